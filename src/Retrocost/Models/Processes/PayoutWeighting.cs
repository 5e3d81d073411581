using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Processes;

/// <summary>Weighs each cost by how often the policy meets it, so that the distance is what is paid out.</summary>
internal sealed class PayoutWeighting(ProcessProblem problem) : Weighting(problem)
{
    private readonly Memo<Timeline, double[][]> byTimeline = new();

    /// <summary>How often the policy takes each of a period's choices, discounted, with the period's repeats.</summary>
    public double[] Occupancies(Timeline timeline, int period) =>
        byTimeline.Get(timeline, () => Follow(timeline))[period];

    public override double[] Totals(Timeline timeline, int period)
    {
        var sheet = Problem.CostsAt(period);
        var occupancies = Occupancies(timeline, period);
        return Arrays.Of(sheet.Count, choice => occupancies[choice] * sheet.WeightOf(choice));
    }

    public override InverseForm ApplyTo(InverseForm form)
    {
        var closing = new PayoutClosing(problem, this, form.StageAt);
        return form with { Tail = form.Tail.WithSummedWeights(Totals, closing.At) };
    }

    public override double[] ParameterFactors(int? horizon)
    {
        var timeline = horizon is { } periods ? Problem.Timeline.First(periods) : Problem.Timeline;
        var factors = new double[Problem.Controls.Parameters!.Count];
        for (var period = 0; period < timeline.Periods; period++)
        {
            var features = Problem.StructureAt(period).Features;
            foreach (var (choice, occupancy) in Occupancies(timeline, period).Index())
            {
                foreach (var (parameter, amount) in features?.EntriesOf(choice) ?? [])
                    factors[parameter] += occupancy * Math.Abs(amount);
            }
        }
        return factors;
    }

    private double[][] Follow(Timeline timeline)
    {
        var values = new PolicyValues(problem, timeline, CancellationToken.None);
        return values.ChoiceOccupancies(values.GivenPolicy());
    }
}
