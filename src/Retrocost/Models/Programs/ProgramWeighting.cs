using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Programs;

/// <summary>
/// The weights of a program that has cases or measures a payout. A change that all cases share counts once, and a
/// payout multiplies each weight by the size of the column's value in the plan.
/// </summary>
internal sealed class ProgramWeighting(ProgramProblem problem) : Weighting(problem)
{
    private bool IsPayout => Problem.Controls.Distance == DistanceKind.Payout;

    public override double[] Totals(Timeline timeline, int period) => Scaled(base.Totals(timeline, period), period);

    /// <summary>The plan repeats with the data, so a payout's weights do too, and the stages can carry them.</summary>
    public override InverseForm ApplyTo(InverseForm form)
    {
        var stages = new PeriodCache<Stage>(form.Timeline, period =>
            form.StageAt(period) with
            {
                Weight = Scaled(form.StageAt(period).Weight, period),
            }
        );
        return form with { StageAt = period => stages[period] };
    }

    public override double[] ParameterFactors(int? horizon)
    {
        if (!IsPayout)
            return base.ParameterFactors(horizon);

        var timeline = horizon is { } periods ? Problem.Timeline.First(periods) : Problem.Timeline;
        var factors = new double[Problem.Controls.Parameters!.Count];
        for (var period = 0; period < timeline.Periods; period++)
        {
            var features = problem.Model.PeriodAt(period).Features!;
            foreach (var (column, use) in Uses(timeline, period).Index())
            {
                foreach (var (parameter, amount) in features.EntriesOf(column))
                    factors[parameter] += use * Math.Abs(amount);
            }
        }

        return factors;
    }

    /// <summary>How much of each of a period's columns the plan uses, discounted, with the period's repeats.</summary>
    public double[] Uses(Timeline timeline, int period)
    {
        var repeats = timeline.InCycle(period) ? 1 / (1 - Math.Pow(Problem.Discount, timeline.Cycle)) : 1;
        var scale = problem.Model.CaseWeight * Math.Pow(Problem.Discount, period) * repeats;
        return Array.ConvertAll(problem.PlanValues(period), value => scale * Math.Abs(value));
    }

    private double[] Scaled(double[] weights, int period)
    {
        var values = problem.PlanValues(period);
        var share = problem.Model.CaseWeight;
        return Arrays.Of(weights.Length, j => share * weights[j] * (IsPayout ? Math.Abs(values[j]) : 1));
    }
}
