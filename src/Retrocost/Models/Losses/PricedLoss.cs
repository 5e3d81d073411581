using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Models.Losses;

/// <summary>One term of a loss.</summary>
/// <param name="Period">Its period.</param>
/// <param name="Index">The column or row, or for an integer program the case.</param>
/// <param name="IsRow">Whether it is a row.</param>
/// <param name="WantsLess">Whether it presses on the lower bound, so that less would be better.</param>
/// <param name="Amount">The slack times what presses on it.</param>
internal readonly record struct LossTerm(int Period, int Index, bool IsRow, bool WantsLess, double Amount);

/// <summary>Costs and prices, with the distance and the bound on the loss that they give. Solving and verifying share it.</summary>
internal sealed class PricedLoss
{
    private readonly LossModel model;
    private readonly List<LossTerm> terms = [];
    private double sum;
    private bool isOptimal = true;

    /// <param name="model">The problem.</param>
    /// <param name="priced">The prices, in a program of the model's own form.</param>
    /// <param name="costs">Each column's cost. Those of the shared columns are filled in.</param>
    public PricedLoss(LossModel model, PricedColumns priced, double[] costs)
    {
        this.model = model;
        Priced = priced;
        Costs = costs;
        var timeline = LossModel.TimelineOf(Program);
        foreach (var group in Program.Groups.Take(Program.Periods))
        {
            var slack = model.Totals(timeline, group.Period);
            AddColumns(group, slack.Columns);
            AddRows(Program.Blocks[group.Period], slack.Rows);
        }

        if (Program.SharedBlock >= 0)
            AddShared(Program.Groups[^1]);
        Distance =
            Program.Groups.Sum(DistanceOf) + (model.Form.Tail.DistanceBeyond(Program.Kind, Program.Horizon) ?? 0);
    }

    /// <summary>Costs that move through the shared unknowns alone, or not at all.</summary>
    public PricedLoss(LossModel model, PricedColumns priced)
        : this(model, priced, [.. priced.Program.Groups.SelectMany(group => group.Stage.Cost)]) { }

    public PricedColumns Priced { get; }

    public FiniteProgram Program => Priced.Program;

    public double[] Costs { get; }

    /// <summary>The multipliers that explain the changes, if any are known.</summary>
    public double[]? Multipliers { get; init; }

    public double Distance { get; }

    /// <summary>The plan loses no more than this. It is 0 where the plan is optimal, to the tolerance on each condition.</summary>
    public double Loss => isOptimal ? 0 : sum;

    /// <summary>The same sum, even where all its terms are tolerated.</summary>
    public double ExactLoss => sum;

    /// <summary>How far writing the costs and prices as doubles may have moved the loss.</summary>
    public double Rounding { get; private set; }

    /// <summary>The terms that are more than an engine leaves behind.</summary>
    public IReadOnlyList<LossTerm> Terms => isOptimal ? [] : terms;

    /// <summary>For an integer program, the most by which a known rival wins in each case.</summary>
    public double[] CaseLosses { get; private set; } = [];

    /// <summary>The number of the rival that does.</summary>
    public int[] BestRivals { get; private set; } = [];

    public UpperProof Proof =>
        new(Program, Priced.Prices, Multipliers) { Remainders = Priced.Remainders, Costs = Costs };

    /// <summary>The same costs and prices in a longer program of the same kind.</summary>
    public PricedLoss In(FiniteProgram longer)
    {
        if (longer.Horizon == Program.Horizon)
            return this;

        var timeline = LossModel.TimelineOf(Program);
        var prices = Spread(Priced.Prices, Rows(Program), Rows(longer));
        var remainders = Priced.Remainders is { } given ? Spread(given, Rows(Program), Rows(longer)) : null;
        var costs = Spread(Costs, Columns(Program), Columns(longer));
        return new(model, new(longer, prices, remainders), costs);

        // After the horizon of a model that never repeats, costs and prices are 0.
        double[] Spread(double[] numbers, Range[] from, Range[] to)
        {
            var spread = new double[to[^1].End.Value];
            for (var period = 0; period < longer.Periods; period++)
            {
                if (timeline.Listed(period) < Program.Periods)
                    numbers.AsSpan(from[timeline.Listed(period)]).CopyTo(spread.AsSpan(to[period]));
            }

            if (Program.SharedBlock >= 0)
                numbers.AsSpan(from[^1]).CopyTo(spread.AsSpan(to[^1]));
            return spread;
        }

        static Range[] Rows(FiniteProgram program) => [.. program.Blocks.Select(block => block.Offset..block.End)];

        static Range[] Columns(FiniteProgram program) => [.. program.Groups.Select(group => group.Offset..group.End)];
    }

    /// <summary>The costs and prices a share of the way to another's. Distance and loss are convex along it.</summary>
    public PricedLoss Towards(PricedLoss other, double share)
    {
        var program = other.Program.Horizon > Program.Horizon ? other.Program : Program;
        var from = In(program);
        var to = other.In(program);
        var prices = Arrays.Of(program.Rows, row =>
            from.Priced.Price(row) + ((to.Priced.Price(row) - from.Priced.Price(row)) * share)
        );
        var isRefined = from.Priced.Remainders is not null || to.Priced.Remainders is not null;
        var priced = new PricedColumns(
            program,
            Array.ConvertAll(prices, price => price.Rounded),
            isRefined ? Array.ConvertAll(prices, price => price.Remainder) : null
        );
        var costs = Arrays.Of(program.Columns, j => from.Costs[j] + (share * (to.Costs[j] - from.Costs[j])));
        return new(model, priced, costs) { Multipliers = from.Multipliers ?? to.Multipliers };
    }

    private void AddColumns(ColumnGroup group, Slack slack)
    {
        for (var column = 0; column < slack.Count; column++)
        {
            var cost = Costs[group.Offset + column];
            var reducedCost = -Priced.Edge(group, column).Beyond(cost);
            Add(new(group.Period, column, IsRow: false, reducedCost > 0, Math.Abs(reducedCost)), slack, cost);
        }
    }

    private void AddRows(PriceBlock block, Slack slack)
    {
        for (var row = 0; row < slack.Count; row++)
        {
            var price = Priced.Prices[block.Offset + row];
            Add(new(block.Period, row, IsRow: true, price > 0, Math.Abs(price)), slack, cost: 0);
        }
    }

    /// <summary>What presses on a missing bound is a condition that misses, which is judged as ever.</summary>
    private void Add(LossTerm pressure, Slack slacks, double cost)
    {
        var slack = pressure.WantsLess ? slacks.AboveLower[pressure.Index] : slacks.BelowUpper[pressure.Index];
        if (slack is > 0 and < double.PositiveInfinity)
            Add(pressure, slack, cost);
    }

    private void Add(LossTerm pressure, double slack, double cost)
    {
        var tolerance = ConditionCheck.Tolerance(Program.Sizes, margin: 0, cost);
        sum += slack * pressure.Amount;
        Rounding += slack * tolerance * (Tolerances.Rounding / Tolerances.Condition);
        isOptimal &= pressure.Amount <= tolerance;
        if (pressure.Amount > tolerance * (Tolerances.Drop / Tolerances.Condition))
            terms.Add(pressure with { Amount = slack * pressure.Amount });
    }

    private void AddShared(ColumnGroup group)
    {
        var stage = group.Stage;
        var firstRival = stage.Count - model.Rivals.Count;
        for (var column = 0; column < stage.Count; column++)
            Costs[group.Offset + column] = stage.Allowed(column, Priced.Edge(group, column).Rounded);
        if (!model.IsInteger)
            return;

        CaseLosses = new double[model.Cases];
        BestRivals = new int[model.Cases];
        var sizes = new double[model.Cases];
        foreach (var (k, rival) in model.Rivals.Index())
        {
            var cost = stage.Cost[firstRival + k];
            var gain = Priced.Edge(group, firstRival + k).Beyond(cost) / rival.Scale;
            if (gain <= CaseLosses[rival.Case])
                continue;
            CaseLosses[rival.Case] = gain;
            BestRivals[rival.Case] = k;
            sizes[rival.Case] = Math.Abs(cost) / rival.Scale;
        }

        foreach (var (k, loss) in CaseLosses.Index())
            Add(new(Period: 0, k, IsRow: false, WantsLess: false, loss), 1.0 / model.Cases, sizes[k]);
    }

    private double DistanceOf(ColumnGroup group)
    {
        double distance = 0;
        for (var column = 0; column < group.Stage.Count; column++)
            distance += group.Stage.Weight[column] * Math.Abs(Costs[group.Offset + column] - group.Stage.Cost[column]);
        return group.WeightScale * distance;
    }
}
