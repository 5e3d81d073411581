namespace Retrocost.Benchmarks.Workloads;

/// <summary>
/// Many days of dispatching 50 plants, in zones that can each send only so much. The operator goes by costs with ten
/// hidden surcharges, and by some noise, so each day's plan is only nearly optimal.
/// </summary>
internal sealed record Dispatch(int Cases) : Workload
{
    private const int Plants = 50;
    private const int Parameters = 10;
    private const int Zones = 5;
    private const int Capacity = 20;
    private const int ZoneLimit = 150;
    private const double Noise = 4;

    private const string Manifest = """
        {
          "kind": "lp", "model": "model.lp", "plan": "plan.csv", "cases": "cases.csv",
          "parameters": "parameters.csv", "features": "features.csv", "within": "least"
        }
        """;

    public override string Name => $"dispatch-{Cases}";

    protected override void Write(string folder)
    {
        Directory.CreateDirectory(folder);
        File.WriteAllText(Path.Combine(folder, "problem.json"), Manifest);
        var random = new Random(1);
        double[] costs = [.. Enumerable.Range(0, Plants).Select(_ => (double)random.Next(20, 80))];
        WriteModel(folder, costs);

        using var parameters = ProcessFiles.Table(folder, "parameters", "parameter,value,lower,upper");
        for (var parameter = 0; parameter < Parameters; parameter++)
            parameters.WriteLine($"surcharge{parameter},0,0,100");

        using var cases = ProcessFiles.Table(folder, "cases", "case,name,rhs");
        using var features = ProcessFiles.Table(folder, "features", "case,name,parameter,amount");
        using var plan = ProcessFiles.Table(folder, "plan", "case,name,value");
        for (var day = 1; day <= Cases; day++)
        {
            var demand = random.Next(200, 700);
            cases.WriteLine($"day{day},demand,{demand}");
            var felt = new double[Plants];
            for (var plant = 0; plant < Plants; plant++)
            {
                var parameter = plant % Parameters;
                var amount = random.Next(1, 101) / 100.0;
                features.WriteLine($"day{day},plant{plant},surcharge{parameter},{amount}");
                felt[plant] = costs[plant] + (5 * (parameter + 1) * amount) + (Noise * (random.NextDouble() - 0.5));
            }

            foreach (var (plant, output) in MeritOrder(felt, demand).Index())
                plan.WriteLine($"day{day},plant{plant},{output}");
        }
    }

    private static int ZoneOf(int plant) => plant / (Plants / Zones);

    /// <summary>The cheapest plants run first, which is optimal since the zones do not overlap.</summary>
    private static int[] MeritOrder(double[] costs, int demand)
    {
        var outputs = new int[Plants];
        var sent = new int[Zones];
        foreach (var plant in Enumerable.Range(0, Plants).OrderBy(plant => costs[plant]))
        {
            outputs[plant] = Math.Min(demand, Math.Min(Capacity, ZoneLimit - sent[ZoneOf(plant)]));
            sent[ZoneOf(plant)] += outputs[plant];
            demand -= outputs[plant];
        }

        return outputs;
    }

    private static void WriteModel(string folder, double[] costs)
    {
        using var model = new StreamWriter(Path.Combine(folder, "model.lp"));
        var plants = Enumerable.Range(0, Plants);
        model.WriteLine("Minimize");
        model.WriteLine($" cost: {string.Join(" + ", plants.Select(plant => $"{costs[plant]} plant{plant}"))}");
        model.WriteLine("Subject To");
        model.WriteLine($" demand: {Sum(plants)} = 400");
        foreach (var zone in plants.GroupBy(ZoneOf))
            model.WriteLine($" zone{zone.Key}: {Sum(zone)} <= {ZoneLimit}");
        model.WriteLine("Bounds");
        foreach (var plant in plants)
            model.WriteLine($" plant{plant} <= {Capacity}");
        model.WriteLine("End");

        static string Sum(IEnumerable<int> plants) => string.Join(" + ", plants.Select(plant => $"plant{plant}"));
    }
}
