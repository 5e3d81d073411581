namespace Retrocost.Benchmarks.Workloads;

/// <summary>What may change in the costs of <see cref="Queues"/>.</summary>
internal enum QueueChange
{
    /// <summary>Each cost in each period.</summary>
    EachPeriod,

    /// <summary>Each cost in each of 60 months, over which the arrivals follow the seasons.</summary>
    Seasons,

    /// <summary>Each cost, by the same amount in every period.</summary>
    Lasting,

    /// <summary>
    /// The cost of a job in the first queue, and of each job by which the queue left waiting is longer.
    /// </summary>
    TwoParameters,
}

/// <summary>One server and two queues, each of 0 to side − 1 jobs. The policy serves the longer one.</summary>
internal sealed record Queues(int Side, QueueChange Change) : Workload
{
    private const double FirstArrives = 0.2;
    private const double SecondArrives = 0.18;
    private const double FirstEnds = 0.45;
    private const double SecondEnds = 0.5;
    private const double Swing = 0.05;
    private const int Months = 12;

    public override string Name =>
        Change switch
        {
            QueueChange.EachPeriod => $"queues-{Side}-untied",
            QueueChange.Seasons => $"seasons-{Side}",
            QueueChange.TwoParameters => $"queues-{Side}-parameters",
            _ => $"queues-{Side}",
        };

    public override double Tolerance =>
        Change is QueueChange.EachPeriod or QueueChange.Seasons ? RoughTolerance : base.Tolerance;

    public override double MostSeconds => Side > 100 && Change == QueueChange.Seasons ? 600 : base.MostSeconds;

    private string Settings =>
        Change switch
        {
            QueueChange.EachPeriod => "\"discount\": 0.95",
            QueueChange.Seasons => $"\"discount\": 0.95, \"repeat\": {Months}, \"until\": {5 * Months}",
            QueueChange.TwoParameters => $"\"discount\": 0.95, {ProcessFiles.WithParameters}",
            _ => "\"discount\": 0.95, \"tie\": \"time\"",
        };

    private IEnumerable<Lengths> States =>
        Enumerable.Range(0, Side * Side).Select(state => new Lengths(state / Side, state % Side));

    protected override void Write(string folder)
    {
        var hasSeasons = Change == QueueChange.Seasons;
        using var files = new ProcessFiles(folder, Settings, hasSeasons);
        if (!hasSeasons)
            WritePeriod(files, "", swing: 0);
        for (var month = 1; hasSeasons && month <= Months; month++)
            WritePeriod(files, $"{month},", Math.Round(Swing * Math.Sin(2 * Math.PI * month / Months), 4));
        if (Change == QueueChange.TwoParameters)
            WriteParameters(folder);
    }

    /// <param name="files">The tables.</param>
    /// <param name="period">What each row begins with.</param>
    /// <param name="swing">The arrivals that go to the first queue instead of the second.</param>
    private void WritePeriod(ProcessFiles files, string period, double swing)
    {
        foreach (var state in States)
        {
            var holding = (1.5 * state.First) + state.Second;
            files.Policy.WriteLine($"{period}{state},{(state.First >= state.Second ? "first" : "second")}");
            files.Costs.WriteLine($"{period}{state},first,{holding}");
            files.Costs.WriteLine($"{period}{state},second,{holding + 0.3}");
            WriteMoves(state, "first", new(state.First - 1, state.Second), FirstEnds);
            WriteMoves(state, "second", new(state.First, state.Second - 1), SecondEnds);
        }

        // At most one event happens in a period. One that would leave the grid leaves the state as it is.
        void WriteMoves(Lengths state, string action, Lengths served, double ends)
        {
            (Lengths Next, double Probability)[] events =
            [
                (new(state.First + 1, state.Second), Math.Round(FirstArrives + swing, 4)),
                (new(state.First, state.Second + 1), Math.Round(SecondArrives - swing, 4)),
                (served, ends),
            ];
            var stays = 1.0;
            foreach (var (next, probability) in events.Where(move => IsOnGrid(move.Next)))
            {
                files.Transitions.WriteLine($"{period}{state},{action},{next},{probability}");
                stays -= probability;
            }

            files.Transitions.WriteLine($"{period}{state},{action},{state},{Math.Round(stays, 12)}");
        }
    }

    private bool IsOnGrid(Lengths state) =>
        Math.Min(state.First, state.Second) >= 0 && Math.Max(state.First, state.Second) < Side;

    private void WriteParameters(string folder)
    {
        using var parameters = ProcessFiles.Table(folder, "parameters", "parameter,value");
        parameters.WriteLine("holding,1.5");
        parameters.WriteLine("neglect,0");
        using var features = ProcessFiles.Table(folder, "features", "state,action,parameter,amount");
        foreach (var state in States)
        {
            features.WriteLine($"{state},first,holding,{state.First}");
            features.WriteLine($"{state},second,holding,{state.First}");
            var shorter = state.First < state.Second ? "first" : "second";
            features.WriteLine($"{state},{shorter},neglect,{Math.Abs(state.First - state.Second)}");
        }
    }

    private readonly record struct Lengths(int First, int Second)
    {
        public override string ToString() => $"q{First}_{Second}";
    }
}
