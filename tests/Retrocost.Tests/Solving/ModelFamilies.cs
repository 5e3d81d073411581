namespace Retrocost.Tests.Solving;

/// <summary>
/// Seeded decision processes of the kinds that studies bring, each with a rule of thumb as its policy. They have
/// discounts up to 0.999, probabilities down to 10⁻⁹ and up to dozens of actions. The benchmarks use them too.
/// </summary>
internal sealed class ModelFamilies
{
    private const double LeastProbability = 1e-9;

    private static readonly double[] Discounts = [0.9, 0.95, 0.98, 0.995, 0.999];
    private static readonly int[] Cycles = [1, 4, 12];

    private readonly int states;
    private readonly int cycle;

    // Two numbers between 0 and 1: one varies the model's costs, and the other the policy's threshold.
    private readonly double dearness;
    private readonly double caution;

    // The period and the state whose actions are being added.
    private Choices choices = null!;
    private int period;
    private int state;

    private ModelFamilies(int states, int seed)
    {
        var random = new Random(seed);
        this.states = states;
        cycle = Cycles[seed % Cycles.Length];
        dearness = random.NextDouble();
        caution = random.NextDouble();
    }

    /// <summary>Each family adds the actions of one state, and returns the policy's.</summary>
    private static OrderedDictionary<string, Func<ModelFamilies, int>> Families { get; } =
        new()
        {
            ["stock"] = model => model.Stock(),
            ["harvest"] = model => model.Harvest(),
            ["reservoir"] = model => model.Reservoir(),
            ["screening"] = model => model.Screening(),
            ["maintenance"] = model => model.Maintenance(),
            ["admission"] = model => model.Admission(),
            ["routing"] = model => model.Routing(),
            ["savings"] = model => model.Savings(),
            ["battery"] = model => model.Battery(),
            ["epidemic"] = model => model.Epidemic(),
        };

    public static IEnumerable<string> Names => Families.Keys;

    private int Top => states - 1;

    private double Season => 1 + (0.4 * Math.Sin(2 * Math.PI * period / cycle));

    private static double Discount(int seed) => Discounts[seed % Discounts.Length];

    /// <summary>Whether a line of the trace is from other settings or another engine, outside refinement.</summary>
    public static bool IsFallback(string line) =>
        line.Split(": ") is [_, var method, _] && method is not ("staged, standard" or "refinement");

    public static Problem Pose(string family, int states, int seed, Controls? controls = null)
    {
        var model = new ModelFamilies(states, seed);
        var policy = new int[states];
        var process = DecisionProcess.Create(Discount(seed), model.cycle, model.cycle, (period, choices) =>
        {
            model.choices = choices;
            model.period = period;
            for (model.state = 0; model.state < states; model.state++)
                policy[model.state] = Families[family](model);
        });
        return process.WithPolicy((_, state) => $"{policy[int.Parse(state, null)]}", controls);
    }

    private static List<(int Count, double Probability)> Poisson(double mean)
    {
        List<(int, double)> counts = [];
        var logProbability = -mean;
        for (var count = 0; count <= mean || logProbability > Math.Log(LeastProbability); count++)
        {
            if (logProbability > Math.Log(LeastProbability))
                counts.Add((count, Math.Exp(logProbability)));
            logProbability += Math.Log(mean / (count + 1));
        }

        return counts;
    }

    /// <summary>The two whole numbers around a level, in the shares that keep its mean.</summary>
    private static (int Next, double Probability)[] Around(double level, double probability)
    {
        var below = (int)Math.Floor(level);
        return [(below, probability * (below + 1 - level)), (below + 1, probability * (level - below))];
    }

    /// <summary>Moves past either end stop there, and the probabilities are scaled to add up to 1.</summary>
    private void Add(int action, double cost, params IEnumerable<(int Next, double Probability)> moves)
    {
        var merged = moves
            .Where(move => move.Probability > 0)
            .GroupBy(move => Math.Clamp(move.Next, 0, Top), move => move.Probability)
            .ToDictionary(same => $"{same.Key}", same => same.Sum());
        var total = merged.Values.Sum();
        choices.Add($"{state}", $"{action}", cost, merged.Select(move => (move.Key, move.Value / total)));
    }

    /// <summary>A store with lost sales, which orders up to a level once it runs low.</summary>
    private int Stock()
    {
        var demand = Poisson(Math.Min(12, states / 6.0) * Season);
        var pack = 1 + (states / 70);
        for (var packs = 0; state + (packs * pack) <= Top; packs++)
        {
            var level = state + (packs * pack);
            var left = demand.Sum(sale => sale.Probability * Math.Max(0, level - sale.Count));
            var lost = demand.Sum(sale => sale.Probability * Math.Max(0, sale.Count - level));
            var ordering = packs == 0 ? 0 : 30 + (60 * dearness) + (10 * packs * pack);
            Add(packs, ordering + left + (25 * lost), demand.Select(sale => (level - sale.Count, sale.Probability)));
        }

        return state <= (0.1 + (0.2 * caution)) * states ? ((2 * Top / 3) - state) / pack : 0;
    }

    /// <summary>A fish stock that grows logistically, of which a fixed share is caught.</summary>
    private int Harvest()
    {
        for (var effort = 0; effort < 10; effort++)
        {
            var caught = 0.07 * effort * state;
            var left = state - caught;
            var grown = 0.2 + left + (0.6 * Season * left * (1 - (left / states)));
            var cost = (0.01 * dearness * effort * states) - caught;
            Add(effort, cost, [.. Around(0.8 * grown, 0.25), .. Around(grown, 0.5), .. Around(1.2 * grown, 0.25)]);
        }

        return state < states / 5 ? 0 : 2 + (int)(4 * caution);
    }

    /// <summary>
    /// A reservoir with seasonal inflow, shortages and floods, which releases a share of what it holds.
    /// </summary>
    private int Reservoir()
    {
        var usual = Math.Min(15, states / 8.0);
        var inflow = Poisson(usual * Season);
        var most = Math.Min(state, (int)(2 * usual));
        for (var release = 0; release <= most; release++)
        {
            var level = state - release;
            var flood = inflow.Sum(rain => rain.Probability * Math.Max(0, level + rain.Count - Top));
            var shortage = Math.Max(0, (1.2 * usual) - release);
            var cost = (shortage * shortage) + ((5 + (50 * dearness)) * flood);
            Add(release, cost, inflow.Select(rain => (level + rain.Count, rain.Probability)));
        }

        return Math.Min(most, (int)((1 + (2 * caution)) * usual * state / states));
    }

    /// <summary>The time since the last test for a rare disease, whose last state is the disease found late.</summary>
    private int Screening()
    {
        if (state == Top)
        {
            Add(0, 2000 + (8000 * dearness), (Top, 0.9), (0, 0.1));
            return 0;
        }

        var risk = 1e-7 * Season * Math.Pow(1e4, (double)state / states);
        Add(0, 0.1, (Math.Min(state + 1, Top - 1), 1 - risk), (Top, risk));
        Add(1, 5, (state / 2, 1 - (risk / 3)), (Top, risk / 3));
        Add(2, 20, (0, 1 - (risk / 50)), (Top, risk / 50));
        return state >= (0.2 + (0.5 * caution)) * states ? 2 : 0;
    }

    /// <summary>A machine that wears and may break, and is left alone, repaired or replaced.</summary>
    private int Maintenance()
    {
        var wear = Poisson(states / 40.0);
        int[] starts = [state, state / 2, 0];
        double[] prices = [0, 20 + (20 * dearness), 100];
        foreach (var (action, start) in starts.Index())
        {
            var share = (double)start / states;
            var breaks = 0.05 * Math.Pow(share, 4);
            var worn = wear.Select(step => (start + step.Count, step.Probability * (1 - breaks)));
            Add(action, prices[action] + (10 * Season * share * share) + (300 * breaks), [.. worn, (Top, breaks)]);
        }

        return state >= (0.3 + (0.6 * caution)) * states ? 2 : 0;
    }

    /// <summary>A ward that admits the best so many of three classes of patient, and fewer as it fills.</summary>
    private int Admission()
    {
        double[] rewards = [0, 20, 28, 31];
        var leaves = 0.4 * Math.Min(1, 2.0 * state / states);
        for (var classes = 0; classes < rewards.Length; classes++)
        {
            var arrives = 0.13 * Season * classes;
            var cost = ((1 + (4 * dearness)) * state / states) - (state < Top ? 0.13 * Season * rewards[classes] : 0);
            Add(classes, cost, (state + 1, arrives), (state - 1, leaves), (state, 1 - arrives - leaves));
        }

        return Math.Clamp((int)((3 + (3 * caution)) * (Top - state) / states), 0, 3);
    }

    /// <summary>
    /// A van that crosses a slippery grid with a toll in its middle, along the edges, and starts again.
    /// </summary>
    private int Routing()
    {
        var side = (int)Math.Sqrt(states);
        if (state >= (side * side) - 1)
        {
            Add(0, 1, (0, 1));
            return 0;
        }

        var (row, column) = Math.DivRem(state, side);
        int[] ends = [Cell(row, column + 1), Cell(row + 1, column), Cell(row, column - 1), Cell(row - 1, column)];
        var slip = Math.Pow(10, -1 - (6 * caution));
        foreach (var (action, end) in ends.Index())
        {
            var traffic = 1 + Math.Sin((7 * dearness) + (1.3 * end));
            var cost = 1 + (Season * traffic) - (end == (side * side) - 1 ? 6 * side : 0);
            Add(action, cost, [(end, 1 - slip), .. ends.Select(other => (other, slip / 4))]);
        }

        return column < side - 1 ? 0 : 1;

        int Cell(int down, int across) => (side * Math.Clamp(down, 0, side - 1)) + Math.Clamp(across, 0, side - 1);
    }

    /// <summary>
    /// A household with a risky income and logarithmic utility, which spends a fixed share of its wealth.
    /// </summary>
    private int Savings()
    {
        const int Shares = 20;
        var income = Season * states / 10;
        for (var share = 1; share <= Shares; share++)
        {
            var spent = (double)state * share / Shares;
            var kept = (1 + (0.04 * dearness)) * (state - spent);
            Add(share, -Math.Log(0.1 + spent), [.. Around(kept, 0.05), .. Around(kept + income, 0.95)]);
        }

        return 4 + (int)(8 * caution);
    }

    /// <summary>A battery that faces five prices, and buys below one of them and sells above it.</summary>
    private int Battery()
    {
        const int Prices = 5;
        var (charge, level) = Math.DivRem(state, Prices);
        var full = Top / Prices;
        var price = Season * Math.Pow(1.5 + dearness, level);
        for (var bought = Math.Max(-3, -charge); bought <= Math.Min(3, full - charge); bought++)
        {
            var moves = Enumerable
                .Range(0, Prices)
                .Select(next => ((Prices * (charge + bought)) + next, Math.Pow(0.1, Math.Pow(next - level, 2) / 2)));
            Add(bought, (price * bought) + (0.1 * price * Math.Abs(bought)) + (0.01 * charge), moves);
        }

        return Math.Clamp(1 + (int)(2 * caution) - level, -charge, full - charge);
    }

    /// <summary>The number infected, under measures that tighten in step with it.</summary>
    private int Epidemic()
    {
        var infected = (double)state / states;
        for (var measures = 0; measures < 5; measures++)
        {
            var catches = 1e-6 + (1.5 * Season * infected * (1 - infected) * (1 - (0.2 * measures)));
            var recovers = 0.4 * infected;
            var cost = (100 * infected) + ((0.5 + (3 * dearness)) * measures * measures);
            Add(measures, cost, (state + 1, catches), (state - 1, recovers), (state, 1 - catches - recovers));
        }

        return Math.Min(4, (int)((5 + (10 * caution)) * infected));
    }
}
