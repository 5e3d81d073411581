namespace Retrocost.Tests.Estimation;

/// <summary>A machine that wears and is replaced, with a plain second way to work out how its owner acts.</summary>
/// <param name="Discount">The discount.</param>
/// <param name="Periods">The periods listed, in each of which a replacement has its own price.</param>
/// <param name="Repeat">How many of them go on for ever, or 0 if the last one ends the process.</param>
internal sealed record Machine(double Discount = 0.9, int Periods = 1, int Repeat = 1)
{
    private const int Grades = 5;
    private const string Scrap = "scrap";

    public static Parameter[] Unknown { get; } = [new("disruption", 0), new("wear", 0)];

    /// <summary>The chance that running a machine ends the process.</summary>
    public double Breakdown { get; init; }

    /// <summary>What one unit of money is worth.</summary>
    public double Money { get; init; } = 1;

    public DecisionProcess Process() =>
        Repeat == 0
            ? DecisionProcess.CreateFinite(Discount, Periods, Describe)
            : DecisionProcess.Create(Discount, Periods, Repeat, Describe);

    /// <summary>The probability of replacing, by listed period and grade, from going back over many periods.</summary>
    public double[][] Replacing(double disruption, double wear, double noise)
    {
        var replacing = new double[Periods][];
        var later = new double[Grades];
        for (var period = Repeat == 0 ? Periods : 400; period >= 1; period--)
        {
            var listed = Listed(period);
            var values = new double[Grades];
            replacing[listed - 1] = new double[Grades];
            for (var grade = 0; grade < Grades; grade++)
            {
                var onward = (0.4 * later[grade]) + (0.6 * later[Worse(grade)]);
                var run = (Money * grade / 4) + (wear * grade) + (Discount * (1 - Breakdown) * onward);
                var replace = Price(listed) + disruption + (Discount * later[0]);
                var odds = Math.Exp((run - replace) / noise);
                replacing[listed - 1][grade] = odds / (1 + odds);
                values[grade] = run - (noise * Math.Log(1 + odds));
            }

            later = values;
        }

        return replacing;
    }

    public List<Decision> Simulate(int seed, int units, double disruption = 2, double wear = 0.5, double noise = 1)
    {
        var random = new Random(seed);
        var replacing = Replacing(disruption, wear, noise);
        List<Decision> log = [];
        for (var unit = 0; unit < units; unit++)
        {
            var grade = random.Next(Grades);
            for (var period = 1; period <= (Repeat == 0 ? Periods : 12); period++)
            {
                var replaces = random.NextDouble() < replacing[Listed(period) - 1][grade];
                log.Add(new($"{grade}", replaces ? "replace" : "run") { Unit = $"m{unit}", Period = period });
                if (replaces)
                    grade = 0;
                else if (random.NextDouble() < 0.6)
                    grade = Worse(grade);
            }
        }

        return log;
    }

    /// <summary>The logarithm of each decision's probability.</summary>
    public double[] LogProbabilities(List<Decision> log, double disruption, double wear, double noise)
    {
        var replacing = Replacing(disruption, wear, noise);
        return [.. log.Select(decision => Math.Log(Probability(decision)))];

        double Probability(Decision decision)
        {
            var replaces = replacing[Listed(decision.Period!.Value) - 1][decision.State[0] - '0'];
            return decision.Action == "replace" ? replaces : 1 - replaces;
        }
    }

    private static int Worse(int grade) => Math.Min(grade + 1, Grades - 1);

    private int Listed(int period) =>
        period <= Periods ? period : Periods - Repeat + 1 + ((period - Periods - 1) % Repeat);

    private double Price(int period) => Money * (2 + Math.Sin(period));

    private void Describe(int period, Choices choices)
    {
        for (var grade = 0; grade < Grades; grade++)
        {
            var lasts = 1 - Breakdown;
            (string, double)[] next = [($"{grade}", 0.4 * lasts), ($"{Worse(grade)}", 0.6 * lasts), (Scrap, Breakdown)];
            choices.Add($"{grade}", "run", Money * grade / 4, next).MovesWith("wear", grade);
            choices.Add($"{grade}", "replace", Price(period), ("0", 1)).MovesWith("disruption");
        }
    }
}
