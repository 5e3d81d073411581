using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>
/// How often following the given policy from the start meets each choice, discounted. The sum over the cycle's repeats
/// takes a linear system, which is solved once: where the cycle starts later, the same sum is only carried forward.
/// </summary>
internal sealed class GivenOccupancies(ProcessProblem problem)
{
    private readonly Memo<Timeline, double[][]> byTimeline = new();

    // The occupancy of each state of the cycle's first period, summed over all its repeats.
    private double[]? cycleSums;

    /// <summary>Does all the work that may take long, so that it can be cancelled.</summary>
    public void Prepare(CancellationToken cancellation)
    {
        if (cycleSums is not null || !problem.Timeline.Repeats)
            return;

        var values = new PolicyValues(problem, problem.Timeline, cancellation);
        cycleSums = values.Occupancies(values.GivenPolicy())[problem.Timeline.Lead];
    }

    /// <summary>
    /// For each period of a timeline, each choice's occupancy; in the cycle, summed over the repeats.
    /// </summary>
    public double[][] On(Timeline timeline) => byTimeline.Get(timeline, () => Follow(timeline));

    private double[][] Follow(Timeline timeline)
    {
        var own = problem.Timeline;
        var hasOwnCycle = timeline.Repeats && timeline.Cycle == own.Cycle && timeline.Lead >= own.Lead;
        var values = new PolicyValues(problem, hasOwnCycle ? own.First(timeline.Periods) : timeline, default);
        var policy = values.GivenPolicy();
        var once = values.Occupancies(policy);
        if (!hasOwnCycle)
            return values.ByChoice(policy, once);

        Prepare(default);
        var arrivals = values.ZeroForEachState();
        arrivals[own.Lead] = cycleSums!;
        var summed = values.Visits(policy, arrivals);
        return values.ByChoice(policy, Arrays.Of(timeline.Periods, n => timeline.InCycle(n) ? summed[n] : once[n]));
    }
}

/// <summary>
/// The given policy's values, with the best actions under the old costs wherever it does not matter. Several steps of a
/// solve start from them, so they are kept. Nobody may change them.
/// </summary>
internal sealed class GivenValues(ProcessProblem problem)
{
    private readonly Memo<Timeline, ValuedPolicy> old = new();
    private readonly Memo<Timeline, ValuedPolicy[]> rates = new();

    /// <summary>Under the old costs, on the solver's timeline.</summary>
    public ValuedPolicy Old(ProcessValues solver) =>
        old.Get(solver.Timeline, () => solver.Improve(problem.SignedCostsAt, keepPolicy: true));

    /// <summary>What each shared unknown adds to those values, for each unit.</summary>
    public ValuedPolicy[] Rates(ProcessValues solver) =>
        rates.Get(solver.Timeline, () =>
            solver.EvaluateAll(Old(solver).Policy, Arrays.Of(problem.CostMap.Count, problem.SignedAmountsOf))
        );
}
