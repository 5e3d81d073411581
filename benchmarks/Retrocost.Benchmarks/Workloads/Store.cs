namespace Retrocost.Benchmarks.Workloads;

/// <summary>
/// A store with seasonal demand and lost sales, for ever. Any order that fits is an action, and the policy orders up
/// to a target once the stock is low.
/// </summary>
internal sealed record Store : Workload
{
    private const int Size = 60;
    private const int Reorder = 12;
    private const int Target = 40;
    private const int MostDemand = 150;
    private const double Negligible = 1e-9;

    private const double LostSale = 25;
    private const double PerUnit = 10;
    private const double PerOrder = 60;

    private static readonly int[] MeanDemand = [6, 6, 8, 10, 13, 17, 20, 18, 12, 9, 8, 14];

    public override string Name => "stock";

    protected override void Write(string folder)
    {
        using var files = new ProcessFiles(folder, "\"discount\": 0.995, \"repeat\": 12", hasPeriods: true);
        for (var month = 1; month <= MeanDemand.Length; month++)
        {
            var demand = Poisson(MeanDemand[month - 1]);
            for (var level = 0; level <= Size; level++)
            {
                files.Policy.WriteLine($"{month},{level},{(level <= Reorder ? Target - level : 0)}");
                WriteOrdersUpTo(files, month, level, demand);
            }
        }
    }

    private static double[] Poisson(double mean)
    {
        var probabilities = new double[MostDemand];
        probabilities[0] = Math.Exp(-mean);
        for (var count = 1; count < MostDemand; count++)
            probabilities[count] = probabilities[count - 1] * mean / count;
        return probabilities;
    }

    /// <summary>All orders that bring the stock to one level have the same moves.</summary>
    private static void WriteOrdersUpTo(ProcessFiles files, int month, int level, double[] demand)
    {
        var left = Enumerable
            .Range(0, level)
            .Where(sold => demand[sold] > Negligible)
            .ToDictionary(sold => level - sold, sold => Math.Round(demand[sold], 12));
        if (Math.Round(1 - left.Values.Sum(), 12) is > 0 and var soldOut)
            left[0] = soldOut;

        var lost = demand.Select((probability, count) => probability * Math.Max(0, count - level)).Sum();
        var running = left.Sum(next => next.Key * next.Value) + (LostSale * lost);
        for (var order = 0; order <= level; order++)
        {
            var choice = $"{month},{level - order},{order}";
            files.Costs.WriteLine(
                $"{choice},{Math.Round(running + (PerUnit * order) + (order > 0 ? PerOrder : 0), 6)}"
            );
            foreach (var (stock, probability) in left)
                files.Transitions.WriteLine($"{choice},{stock},{probability}");
        }
    }
}

/// <summary>
/// Walk on to a prize at the far end, or quit at once. The policy quits, and plain policy iteration would improve it
/// by one state in each round.
/// </summary>
internal sealed record Corridor(int States) : Workload
{
    public override string Name => $"corridor-{States}";

    protected override void Write(string folder)
    {
        using var files = new ProcessFiles(folder, "\"discount\": 0.9999", hasPeriods: false);
        for (var state = 0; state < States; state++)
        {
            var isLast = state == States - 1;
            files.Policy.WriteLine($"{state},quit");
            files.Transitions.WriteLine($"{state},walk,{(isLast ? "out" : state + 1)},1");
            files.Transitions.WriteLine($"{state},quit,out,1");
            files.Costs.WriteLine($"{state},walk,{(isLast ? -1000 : 0.001)}");
            files.Costs.WriteLine($"{state},quit,0");
        }
    }
}
