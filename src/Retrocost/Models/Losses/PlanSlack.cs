using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Models.Losses;

/// <summary>How far the plan is above each lower bound and below each upper one. Infinite where there is no bound.</summary>
internal sealed record Slack(double[] AboveLower, double[] BelowUpper)
{
    public static Slack None { get; } = new([], []);

    public int Count => AboveLower.Length;
}

/// <summary>The slack of one period's columns, and that of its priced rows where they may have any.</summary>
internal sealed record PeriodSlack(Slack Columns, Slack Rows);

/// <summary>
/// What a loss is measured with. At any prices, the loss is at most the sum of each slack times the reduced cost or
/// price that presses on it, and at the best prices it equals that.
/// </summary>
internal abstract class PlanSlack
{
    public static PlanSlack Of(PosedProblem problem) =>
        problem is ProcessProblem process ? new PolicySlack(process) : new ProgramSlack((ProgramProblem)problem);

    /// <summary>A period's slacks, discounted to the start and summed over its repeats on a timeline.</summary>
    public abstract PeriodSlack Totals(Timeline timeline, int period);

    /// <summary>
    /// The same sum of slacks that repeat from the timeline's lead on, falling as the weights do, and that are nowhere
    /// above the true ones.
    /// </summary>
    public abstract PeriodSlack Floor(Timeline timeline, int period);

    /// <summary>The plan's objective under the old costs, over the periods of a timeline, with the user's sign.</summary>
    public abstract double Objective(Timeline timeline);
}

/// <summary>A policy's slack is how often it takes each action. No action has an upper bound.</summary>
internal sealed class PolicySlack(ProcessProblem problem) : PlanSlack
{
    private readonly Memo<int, double[]> unbounded = new();
    private readonly Memo<Timeline, double[][]> floors = new();

    public override PeriodSlack Totals(Timeline timeline, int period) => Of(problem.Occupancies.On(timeline)[period]);

    public override PeriodSlack Floor(Timeline timeline, int period) =>
        Of(floors.Get(timeline, () => OccupancyFloor.Of(problem, timeline))[period - timeline.Lead]);

    public override double Objective(Timeline timeline)
    {
        double sum = 0;
        foreach (var (period, taken) in problem.Occupancies.On(timeline).Index())
            sum += taken.Zip(problem.SignedCostsAt(period), (occupancy, cost) => occupancy * cost).Sum();
        return (problem.Sign * sum) + problem.TerminalAtStart;
    }

    private PeriodSlack Of(double[] taken)
    {
        var noBound = unbounded.Get(taken.Length, () => Arrays.Filled(taken.Length, double.PositiveInfinity));
        return new(new(taken, noBound), Slack.None);
    }
}

/// <summary>A plan's slack in its bounds and inequalities. What counts as tight has none.</summary>
internal sealed class ProgramSlack(ProgramProblem problem) : PlanSlack
{
    private readonly ProgramModel model = problem.Model;
    private readonly Memo<int, PeriodSlack> ownPeriods = new();

    public override PeriodSlack Totals(Timeline timeline, int period)
    {
        var turns = Turns(timeline, period).Select(turn => (Own: At(turn.Period), turn.Factor)).ToList();
        return new(
            Sum([.. turns.Select(turn => (turn.Own.Columns, turn.Factor))]),
            Sum([.. turns.Select(turn => (turn.Own.Rows, turn.Factor))])
        );
    }

    /// <summary>Slacks repeat once no row reaches back out of the cycle, and must fall no faster than the weights.</summary>
    public override PeriodSlack Floor(Timeline timeline, int period)
    {
        var repeats = period >= model.SettledTimeline.Lead && problem.WeightDecay <= model.Discount;
        var factor = repeats ? FactorOf(period) / (1 - Math.Pow(problem.WeightDecay, timeline.Cycle)) : 0;
        var own = At(period);
        return new(Sum([(own.Columns, factor)]), Sum([(own.Rows, factor)]));
    }

    public override double Objective(Timeline timeline)
    {
        var sum = model.Constant;
        for (var period = 0; period < timeline.Periods; period++)
        {
            var own = problem.PlanValues(period).Zip(problem.CostsAt(period).Cost, (value, cost) => value * cost).Sum();
            sum += own * Turns(timeline, period).Sum(turn => turn.Factor);
        }

        return sum;
    }

    private static Slack Sum(List<(Slack Own, double Factor)> turns)
    {
        var count = turns[0].Own.Count;
        var sum = new Slack(new double[count], new double[count]);
        foreach (var (own, factor) in turns)
        {
            for (var k = 0; k < count; k++)
            {
                sum.AboveLower[k] += Discounted(own.AboveLower[k], factor);
                sum.BelowUpper[k] += Discounted(own.BelowUpper[k], factor);
            }
        }

        return sum;
    }

    // A factor may underflow to 0, and a bound that is missing stays so.
    private static double Discounted(double slack, double factor) => double.IsInfinity(slack) ? slack : factor * slack;

    private static Slack Between(Tight[] tight, Func<int, (double Lower, double Value, double Upper)> place)
    {
        var slack = new Slack(new double[tight.Length], new double[tight.Length]);
        for (var k = 0; k < tight.Length; k++)
        {
            var (lower, value, upper) = place(k);
            if (!tight[k].HasFlag(Tight.Lower))
                slack.AboveLower[k] = Math.Max(0, value - lower);
            if (!tight[k].HasFlag(Tight.Upper))
                slack.BelowUpper[k] = Math.Max(0, upper - value);
        }

        return slack;
    }

    /// <summary>
    /// The periods that a period stands for. Rows that reach back out of the cycle have other slacks the first time
    /// round, so those turns are counted one by one.
    /// </summary>
    private IEnumerable<Turn> Turns(Timeline timeline, int period)
    {
        if (!timeline.InCycle(period))
        {
            yield return new(period, FactorOf(period));
            yield break;
        }

        for (; period < model.SettledTimeline.Lead; period += timeline.Cycle)
            yield return new(period, FactorOf(period));
        yield return new(period, FactorOf(period) / (1 - Math.Pow(model.Discount, timeline.Cycle)));
    }

    private double FactorOf(int period) => model.CaseWeight * Math.Pow(model.Discount, period);

    private PeriodSlack At(int period)
    {
        var timeline = problem.Timeline;
        var settled = timeline.Repeats ? timeline with { Lead = timeline.Lead + model.Reach } : timeline;
        var listed = settled.Listed(period);
        return ownPeriods.Get(listed, () => Measure(listed));
    }

    private PeriodSlack Measure(int period)
    {
        var data = model.PeriodAt(period);
        var pattern = problem.Standing[period];
        var values = problem.PlanValues(period);
        var priced = problem.PricedRows(period);
        return new(
            Between(pattern.Columns, column => (data.Lower[column], values[column], data.Upper[column])),
            Between(pattern.Rows.Take(priced), k => RowPlace(priced[k]))
        );

        (double, double, double) RowPlace(int row) =>
            (data.Rows[row].Lower, problem.Activity(period, row), data.Rows[row].Upper);
    }

    private sealed record Turn(int Period, double Factor);
}
