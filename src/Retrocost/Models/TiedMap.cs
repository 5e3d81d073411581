using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>One lasting change for each set of tied costs, which weighs as much as they all do together.</summary>
internal sealed class TiedMap : CostMap
{
    private readonly PosedProblem problem;
    private readonly Dictionary<long, int> numbers = [];
    private readonly List<(int Period, int Column)> firstCosts = [];
    private readonly PeriodCache<SparseColumns> amounts;

    public TiedMap(PosedProblem problem)
    {
        this.problem = problem;
        amounts = new(problem.Timeline, period =>
            SparseColumns.Selecting(Arrays.Of(problem.CostsAt(period).Count, column => Number(period, column)))
        );
    }

    public override int Count => CountWithin(problem.Timeline.Periods);

    public override string Noun => "lasting change";

    public override SparseColumns Amounts(int period) => amounts[period];

    public override double[] FrozenWeights(double[] own) => own;

    public override SharedMeaning Meaning(int column) =>
        problem.TieMeaning(firstCosts[column].Period, firstCosts[column].Column);

    public override SharedPart Part(int? horizon)
    {
        var timeline = horizon is { } last ? problem.Timeline.First(last) : problem.Timeline;
        var count = CountWithin(timeline.Periods);
        var weight = new double[count];
        var lower = Arrays.Filled(count, double.NegativeInfinity);
        var upper = Arrays.Filled(count, double.PositiveInfinity);
        for (var period = 0; period < timeline.Periods; period++)
        {
            foreach (var (column, total) in problem.Weighting.Totals(timeline, period).Index())
                weight[amounts[period].Row[column]] += total;
            Narrow(lower, upper, period);
        }

        // Any box around the limits is valid, and a finite one makes every set of multipliers a proof.
        var room = Arrays.Of(count, k => upper[k] - lower[k] + problem.TypicalCost);
        var box = new PriceBox(Arrays.Of(count, k => lower[k] - room[k]), Arrays.Of(count, k => upper[k] + room[k]));
        return Part(SparseColumns.Selecting(Arrays.Of(count, k => k)), weight, lower, upper, box);
    }

    /// <summary>Unknowns are numbered as they first appear, so those of the first periods come first.</summary>
    private int CountWithin(int periods)
    {
        var count = 0;
        for (var period = 0; period < Math.Min(periods, problem.Timeline.Periods); period++)
            count = 1 + amounts[period].Row.Largest(floor: count - 1);
        return count;
    }

    /// <summary>Narrows the limits on the lasting changes to what one period's costs allow.</summary>
    private void Narrow(double[] lower, double[] upper, int period)
    {
        var sheet = problem.CostsAt(period);
        var unknowns = amounts[period].Row;
        for (var j = 0; j < sheet.Count; j++)
        {
            var k = unknowns[j];
            var (least, most) = problem.Limits.Combine(problem, period, sheet, j);
            lower[k] = Math.Max(lower[k], least - sheet.Cost[j]);
            upper[k] = Math.Min(upper[k], most - sheet.Cost[j]);
            if (lower[k] - upper[k] > 1e-12 * (Math.Abs(lower[k]) + Math.Abs(sheet.Cost[j])))
                throw Contradiction(period, j, lower[k], upper[k]);
            lower[k] = Math.Min(lower[k], upper[k]);
        }
    }

    private InputException Contradiction(int period, int column, double least, double most) =>
        new(
            problem.CostsAt(period).File,
            problem.CostsAt(period).LineOf(column),
            $"with tie, the limits on {problem.Wording.Describe(period, column)} contradict those of "
                + (problem.Controls.TieAcross is [_, ..] ? "the costs tied to it: " : "earlier periods: ")
                + $"its one lasting change would have to be at least {Words.Number(least)} "
                + $"and at most {Words.Number(most)}."
        );

    private int Number(int period, int column)
    {
        var key = problem.TieKey(period, column);
        if (numbers.TryAdd(key, firstCosts.Count))
            firstCosts.Add((period, column));
        return numbers[key];
    }
}
