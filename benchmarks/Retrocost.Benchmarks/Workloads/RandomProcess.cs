namespace Retrocost.Benchmarks.Workloads;

/// <summary>
/// Costs, moves and the policy are drawn anew for every period. A single period gets a lasting change.
/// </summary>
internal sealed record RandomProcess(int States, int Actions, int NextStates, int Periods) : Workload
{
    public static RandomProcess Dense { get; } = new(States: 50, Actions: 5, NextStates: 50, Periods: 100);

    public static RandomProcess Sparse { get; } = new(States: 100, Actions: 5, NextStates: 5, Periods: 100);

    /// <summary>The last period of a process that goes through its periods again and again until then.</summary>
    public int? Until { get; init; }

    public override string Name => IsLasting ? $"random-{States}" : $"random-{States}x{NextStates}x{Until ?? Periods}";

    public override int? Horizon => IsLasting || Until is not null ? null : Periods;

    public override double Tolerance
    {
        get
        {
            if (Until is not null)
                return RoughTolerance;
            return States >= 100_000 ? 1e-4 : base.Tolerance;
        }
    }

    public override double MostSeconds => 120;

    private bool IsLasting => Periods == 1;

    public static RandomProcess Lasting(int states) => new(states, Actions: 4, NextStates: 5, Periods: 1);

    public static RandomProcess Cycling(int states) =>
        new(states, Actions: 4, NextStates: 5, Periods: 4) { Until = 60 };

    protected override void Write(string folder)
    {
        var settings = IsLasting ? "\"discount\": 0.95, \"tie\": \"time\"" : "\"discount\": 0.95";
        if (Until is not null)
            settings += $", \"repeat\": {Periods}, \"until\": {Until}";
        using var files = new ProcessFiles(folder, settings, hasPeriods: true);
        var random = new Random(1);
        var targets = Enumerable.Range(0, States).ToArray();
        for (var period = 1; period <= Periods; period++)
        {
            for (var state = 0; state < States; state++)
            {
                files.Policy.WriteLine($"{period},{state},{random.Next(Actions)}");
                for (var action = 0; action < Actions; action++)
                {
                    var choice = $"{period},{state},{action}";
                    files.Costs.WriteLine($"{choice},{random.NextDouble()}");
                    WriteMoves(files.Transitions, choice, targets, random);
                }
            }
        }
    }

    /// <summary>Shuffles distinct next states to the front of <paramref name="targets"/>, and weighs them.</summary>
    private void WriteMoves(StreamWriter transitions, string choice, int[] targets, Random random)
    {
        var weights = new double[NextStates];
        for (var k = 0; k < NextStates; k++)
        {
            var other = random.Next(k, States);
            (targets[k], targets[other]) = (targets[other], targets[k]);
            weights[k] = random.NextDouble();
        }

        var sum = weights.Sum();
        for (var k = 0; k < NextStates; k++)
        {
            transitions.WriteLine($"{choice},{targets[k]},{weights[k] / sum}");
        }
    }
}
