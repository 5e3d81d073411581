namespace Retrocost.Benchmarks.Workloads;

/// <summary>
/// A guideline for blood pressure from age 40 to 99, with invented risks: 240 states, and up to four drugs. Its one
/// parameter is what a pill a day is felt to cost, and no value of it makes the guideline exactly optimal.
/// </summary>
internal sealed record Guideline : Workload
{
    private const int FirstAge = 40;
    private const int LastAge = 99;
    private const int Lowest = 110;
    private const int Highest = 180;
    private const int Band = 5;
    private const int MostDrugs = 4;
    private const double Pill = 0.002;

    // A year's quality of life with no history, after a heart attack, after a stroke, and after both.
    private static readonly double[] Quality = [1, 0.94, 0.88, 0.83];

    private static readonly bool[] NoAndYes = [false, true];

    private static readonly (int Step, double Probability)[] Drift = [(-Band, 0.1), (0, 0.68), (Band, 0.22)];

    [Flags]
    private enum History
    {
        None = 0,
        Heart = 1,
        Stroke = 2,
    }

    public override string Name => "pressure";

    private static IEnumerable<Patient> Patients =>
        from isMale in NoAndYes
        from smokes in NoAndYes
        from level in Enumerable.Range(0, 1 + ((Highest - Lowest) / Band))
        from history in Enumerable.Range(0, Quality.Length)
        select new Patient(isMale, smokes, Lowest + (Band * level), (History)history);

    protected override void Write(string folder)
    {
        var settings = $"\"discount\": 0.97, \"until\": {LastAge}, {ProcessFiles.WithParameters}";
        using var files = new ProcessFiles(folder, settings, hasPeriods: true);
        using var parameters = ProcessFiles.Table(folder, "parameters", "parameter,value,lower,upper");
        using var features = ProcessFiles.Table(folder, "features", "state,action,parameter,amount");
        parameters.WriteLine($"pill,{Pill},0,0.1");
        foreach (var patient in Patients)
        {
            var pressures = Treated(patient.Pressure);
            for (var drugs = 1; drugs < pressures.Count; drugs++)
                features.WriteLine($"{patient},{drugs},pill,{drugs}");
            for (var age = FirstAge; age <= LastAge; age++)
                WriteYear(files, age, patient, pressures);
        }
    }

    /// <summary>The pressure under no drugs, one drug and so on, as long as it does not fall too low.</summary>
    private static List<double> Treated(double pressure)
    {
        List<double> pressures = [];
        for (; pressures.Count == 0 || (pressures.Count <= MostDrugs && pressure >= 112); pressure = Lowered(pressure))
            pressures.Add(pressure);
        return pressures;

        static double Lowered(double pressure) => pressure - 9.1 - (0.1 * (pressure - 154));
    }

    private static void WriteYear(ProcessFiles files, int age, Patient patient, List<double> pressures)
    {
        var risk = patient.RiskAt(age);
        var isTreated = patient.Pressure >= 140 || (patient.Pressure >= 130 && risk >= 0.008);
        var enough = pressures.FindIndex(pressure => pressure < 130);
        var advised = enough < 0 ? pressures.Count - 1 : enough;
        files.Policy.WriteLine($"{age},{patient},{(isTreated ? advised : 0)}");
        foreach (var (drugs, pressure) in pressures.Index())
        {
            var choice = $"{age},{patient},{drugs}";
            files.Costs.WriteLine($"{choice},{(Pill * drugs) - Quality[(int)patient.History]}");
            var moves = Moves(age, patient, risk, fall: patient.Pressure - pressure);
            foreach (var (next, probability) in moves)
                files.Transitions.WriteLine($"{choice},{next},{probability}");
            files.Transitions.WriteLine($"{choice},dead,{1 - moves.Values.Sum()}");
        }
    }

    private static Dictionary<Patient, double> Moves(int age, Patient patient, double risk, double fall)
    {
        var heart = 0.6 * risk * Math.Pow(0.6, fall / 20);
        var stroke = 0.4 * risk * Math.Pow(0.45, fall / 20);
        var survives = 1 - (0.00005 * Math.Exp(0.085 * age) * (patient.IsMale ? 1 : 0.7));
        (History Event, double Probability)[] outcomes =
        [
            (History.None, 1 - heart - stroke),
            (History.Heart, 0.75 * heart),
            (History.Stroke, 0.85 * stroke),
        ];
        Dictionary<Patient, double> moves = [];
        foreach (var outcome in outcomes)
        {
            foreach (var (step, probability) in Drift)
            {
                var pressure = Math.Clamp(patient.Pressure + step, Lowest, Highest);
                var next = patient with { Pressure = pressure, History = patient.History | outcome.Event };
                moves[next] = moves.GetValueOrDefault(next) + (survives * outcome.Probability * probability);
            }
        }

        return moves;
    }

    private sealed record Patient(bool IsMale, bool Smokes, int Pressure, History History)
    {
        public double RiskAt(int age)
        {
            var risk = 0.0008 * Math.Exp(0.055 * (age - FirstAge)) * Math.Pow(Pressure / 130.0, 1.8);
            risk *= (Smokes ? 1.9 : 1) * (IsMale ? 1.6 : 1) * (History == History.None ? 1 : 2.5);
            return Math.Min(risk, 0.3);
        }

        public override string ToString() => $"{(IsMale ? 'm' : 'f')}{(Smokes ? 's' : 'n')}_{Pressure}_{(int)History}";
    }
}
