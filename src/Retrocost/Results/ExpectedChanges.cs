using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Results;

/// <summary>The expected present value of the changes that are met by following the policy from the start.</summary>
/// <param name="Signed">With rises and falls cancelling.</param>
/// <param name="InSize">With each change taken at its size.</param>
internal sealed record ExpectedChanges(double Signed, double InSize)
{
    /// <summary>Null for a linear program.</summary>
    public static ExpectedChanges? For(PosedProblem problem, Timeline timeline, Func<int, double[]> costsAt)
    {
        if (problem is not ProcessProblem process)
            return null;
        if (
            Enumerable
                .Range(0, timeline.Periods)
                .All(period => costsAt(period).AsSpan().SequenceEqual(problem.CostsAt(period).Cost))
        )
            return new(0, 0);

        var values = new PolicyValues(process, timeline, CancellationToken.None);
        var occupancies = values.ChoiceOccupancies(values.GivenPolicy());
        double signed = 0;
        double inSize = 0;
        for (var period = 0; period < timeline.Periods; period++)
        {
            var old = problem.CostsAt(period).Cost;
            var costs = costsAt(period);
            for (var choice = 0; choice < costs.Length; choice++)
            {
                var met = occupancies[period][choice] * (costs[choice] - old[choice]);
                signed += met;
                inSize += Math.Abs(met);
            }
        }
        return new(signed, inSize);
    }
}
