using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>What a change to each cost adds to the distance. By default, its weight, which falls with time.</summary>
internal class Weighting(PosedProblem problem)
{
    protected PosedProblem Problem => problem;

    public static Weighting Of(PosedProblem problem)
    {
        if (problem.WeightDecay < 1 || problem.Timeline.Stops)
            return new(problem);
        if (problem.Discount == 1)
            return new LastingWeighting(problem);
        throw new InputException(
            "weightDecay may be 1 only with until or a discount of 1. Otherwise the distance has no finite value."
        );
    }

    /// <summary>
    /// The weight of each of a period's costs, summed over all the period's repeats on this timeline.
    /// </summary>
    public virtual double[] Totals(Timeline timeline, int period)
    {
        var repeats = timeline.InCycle(period) ? 1 / (1 - Math.Pow(problem.WeightDecay, timeline.Cycle)) : 1;
        var scale = Math.Pow(problem.WeightDecay, period) * repeats;
        var sheet = problem.CostsAt(period);
        return Arrays.Of(sheet.Count, column => scale * sheet.WeightOf(column));
    }

    /// <summary>Does whatever work on a form's weights may take long, so that it can be cancelled.</summary>
    public virtual void Prepare(InverseForm form, CancellationToken cancellation) { }

    /// <summary>The form with these weights, where the stages' own do not say all. It has no shared unknowns.</summary>
    public virtual InverseForm ApplyTo(InverseForm form) => form;

    /// <summary>
    /// What each parameter's own weight is multiplied by, over all time or the first so many periods.
    /// </summary>
    public virtual double[] ParameterFactors(int? horizon) => Arrays.Filled(problem.Controls.Parameters!.Count, 1.0);
}

/// <summary>
/// With no discount, each lasting change counts once, at the largest weight that its decision has. That weight is
/// spread evenly over the listed periods that have the decision.
/// </summary>
internal sealed class LastingWeighting(PosedProblem problem) : Weighting(problem)
{
    private readonly Memo<Timeline, Dictionary<long, Appearances>> byTimeline = new();

    public override double[] Totals(Timeline timeline, int period)
    {
        var decisions = byTimeline.Get(timeline, () => Count(timeline));
        return Arrays.Of(Problem.CostsAt(period).Count, column =>
        {
            var (periods, weight) = decisions[Problem.DecisionKey(period, column)];
            return weight / periods;
        });
    }

    private Dictionary<long, Appearances> Count(Timeline timeline)
    {
        Dictionary<long, Appearances> decisions = [];
        for (var period = 0; period < timeline.Periods; period++)
        {
            var sheet = Problem.CostsAt(period);
            for (var column = 0; column < sheet.Count; column++)
            {
                var key = Problem.DecisionKey(period, column);
                var (periods, weight) = decisions.GetValueOrDefault(key);
                decisions[key] = new(periods + 1, Math.Max(weight, sheet.WeightOf(column)));
            }
        }

        return decisions;
    }

    private readonly record struct Appearances(int Periods, double LargestWeight);
}
