using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Results;

/// <summary>The expected present value of the changes that are met by following the policy or plan.</summary>
/// <param name="Signed">With rises and falls cancelling.</param>
/// <param name="InSize">With each change taken at its size.</param>
internal sealed record ExpectedChanges(double Signed, double InSize)
{
    /// <summary>Null for a linear program, unless a payout is asked for.</summary>
    public static ExpectedChanges? For(PosedProblem problem, Timeline timeline, Func<int, double[]> costsAt)
    {
        if (problem is ProgramProblem && problem.Controls.Distance != DistanceKind.Payout)
            return null;
        var periods = Enumerable.Range(0, timeline.Periods);
        if (periods.All(period => costsAt(period).AsSpan().SequenceEqual(problem.CostsAt(period).Cost)))
            return new(0, 0);

        double signed = 0;
        double inSize = 0;
        foreach (var (period, amounts) in AmountsTaken(problem, timeline).Index())
        {
            var old = problem.CostsAt(period).Cost;
            var costs = costsAt(period);
            for (var column = 0; column < costs.Length; column++)
            {
                var met = amounts[column] * (costs[column] - old[column]);
                signed += met;
                inSize += Math.Abs(met);
            }
        }

        return new(signed, inSize);
    }

    /// <summary>How much of each column is taken in each period, discounted, with the period's repeats.</summary>
    private static double[][] AmountsTaken(PosedProblem problem, Timeline timeline)
    {
        if (problem is ProcessProblem process)
            return process.Occupancies.On(timeline);

        var model = ((ProgramProblem)problem).Model;
        return Arrays.Of(timeline.Periods, period =>
        {
            var repeats = timeline.InCycle(period) ? 1 / (1 - Math.Pow(model.Discount, timeline.Cycle)) : 1;
            return model.PlanAt!(period).Value.Times(model.CaseWeight * repeats * Math.Pow(model.Discount, period));
        });
    }
}
