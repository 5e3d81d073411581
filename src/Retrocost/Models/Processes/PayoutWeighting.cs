using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Processes;

/// <summary>Weighs each cost by how often the policy meets it, so that the distance is what is paid out.</summary>
internal sealed class PayoutWeighting(ProcessProblem problem) : Weighting(problem)
{
    private PayoutClosing? closing;

    public override void Prepare(InverseForm form, CancellationToken cancellation)
    {
        problem.Occupancies.Prepare(cancellation);
        if (form.Tail.ClosingStage is not null)
            Closing(form, cancellation);
    }

    public override double[] Totals(Timeline timeline, int period)
    {
        var sheet = Problem.CostsAt(period);
        var occupancies = problem.Occupancies.On(timeline)[period];
        return Arrays.Of(sheet.Count, choice => occupancies[choice] * sheet.WeightOf(choice));
    }

    public override InverseForm ApplyTo(InverseForm form) =>
        form with
        {
            Tail = form.Tail.WithSummedWeights(Totals, period => Closing(form, default).At(period)),
        };

    public override double[] ParameterFactors(int? horizon)
    {
        var timeline = horizon is { } periods ? Problem.Timeline.First(periods) : Problem.Timeline;
        var factors = new double[Problem.Controls.Parameters!.Count];
        for (var period = 0; period < timeline.Periods; period++)
        {
            var features = Problem.StructureAt(period).Features;
            foreach (var (choice, occupancy) in problem.Occupancies.On(timeline)[period].Index())
            {
                foreach (var (parameter, amount) in features?.EntriesOf(choice) ?? [])
                    factors[parameter] += occupancy * Math.Abs(amount);
            }
        }
        return factors;
    }

    private PayoutClosing Closing(InverseForm form, CancellationToken cancellation) =>
        closing ??= new(problem, form.StageAt, cancellation);
}
