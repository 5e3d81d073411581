using Retrocost.Algebra;
using Retrocost.Algebra.Chains;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>A policy, as each choice's probability, and its costs-to-go, for each period of a timeline.</summary>
internal sealed record ValuedPolicy(Timeline Timeline, double[][] Policy, double[][] Values)
{
    public double[] ValuesAt(int period) => Values[Timeline.Listed(period)];
}

/// <summary>Policies, as each choice's probability in each period.</summary>
internal static class Policies
{
    public static double[][] Copy(double[][] policy) => Array.ConvertAll(policy, period => period.ToArray());

    public static bool AreSame(double[][] one, double[][] other) =>
        one.Zip(other).All(pair => pair.First.AsSpan().SequenceEqual(pair.Second));
}

/// <summary>
/// Exact values and occupancies of a fixed policy. The cycle is a linear system; the periods before it follow by
/// induction. On a timeline with no cycle, nothing counts after its last period.
/// </summary>
internal class PolicyValues(ProcessProblem problem, Timeline timeline, CancellationToken cancellation)
{
    private DiscountedSystem? lastCycle;
    private double[][] lastPolicy = [];

    protected ProcessProblem Problem => problem;

    public Timeline Timeline => timeline;

    protected CancellationToken Cancellation => cancellation;

    /// <summary>Whether nothing but reaching an end keeps the values finite.</summary>
    protected bool MustEnd => problem.Discount == 1 && timeline.Repeats;

    /// <summary>The given policy where it matters, and nothing elsewhere.</summary>
    public double[][] GivenPolicy() => Arrays.Of(timeline.Periods, GivenPolicyAt);

    public ValuedPolicy Evaluate(double[][] policy, Func<int, double[]> costAt) => EvaluateAll(policy, [costAt])[0];

    /// <summary>The values of one policy under each of several sets of costs.</summary>
    public ValuedPolicy[] EvaluateAll(double[][] policy, Func<int, double[]>[] costs)
    {
        var cycle = timeline.Repeats ? Cycle(policy) : null;
        return Array.ConvertAll(costs, costAt =>
        {
            var valued = Unvalued(policy);
            if (cycle is not null)
            {
                SolveCycle(valued, cycle, costAt);
            }

            StepBack(valued, costAt, timeline.Lead - 1, 0);
            return valued;
        });
    }

    /// <summary>A choice's cost, and the discounted value of where it leads.</summary>
    public double[] ActionValues(ValuedPolicy valued, int period, double[] cost)
    {
        var next = problem.NextAt(period);
        var later = valued.ValuesAt(period + 1);
        var discount = problem.Discount;
        var values = new double[cost.Length];
        for (var choice = 0; choice < values.Length; choice++)
        {
            values[choice] = cost[choice] + (discount * next.Dot(choice, later));
        }

        return values;
    }

    public double FromStart(ValuedPolicy valued)
    {
        double sum = 0;
        for (var row = 0; row < problem.Start.Length; row++)
        {
            sum += problem.Start[row] * valued.Values[0][row];
        }

        return sum;
    }

    /// <summary>
    /// The discounted probability of each state in each period; in the cycle, summed over its repeats.
    /// </summary>
    public double[][] Occupancies(double[][] policy)
    {
        var arrivals = ZeroForEachState();
        problem.Start.CopyTo(arrivals[0], 0);

        // Rounding may leave a state that is hardly ever reached just below 0.
        return Array.ConvertAll(Visits(policy, arrivals), period => Array.ConvertAll(period, sum => Math.Max(0, sum)));
    }

    /// <summary>The same for each choice.</summary>
    public double[][] ChoiceOccupancies(double[][] policy) => ByChoice(policy, Occupancies(policy));

    /// <summary>Shares out a number for each state among its choices, as the policy does.</summary>
    public double[][] ByChoice(double[][] policy, double[][] states) => Arrays.Of(timeline.Periods, period =>
        {
            var rows = problem.MovesAt(period).Own.Row;
            double[] choices = [.. policy[period]];
            for (var choice = 0; choice < choices.Length; choice++)
                choices[choice] *= states[period][rows[choice]];
            return choices;
        });

    /// <summary>The discounted visits to each state that follow from so many arrivals in each period.</summary>
    public double[][] Visits(double[][] policy, double[][] arrivals)
    {
        var visits = ZeroForEachState();
        StepForward(visits, policy, arrivals, 0, timeline.Periods);
        if (timeline.Repeats)
        {
            // What one turn of the cycle leaves starts all the later turns.
            var later = ZeroForEachState();
            later[timeline.Lead] = Cycle(policy).Solve(visits[timeline.Periods], transposed: false);
            StepForward(later, policy, ZeroForEachState(), timeline.Lead, timeline.Periods);
            for (var period = timeline.Lead; period <= timeline.Periods; period++)
            {
                SmallMatrix.AddMultiple(visits[period], 1, later[period]);
            }
        }

        return visits;
    }

    public double[][] ZeroForEachState() =>
        Arrays.Of(timeline.Periods + 1, period => new double[problem.MovesAt(period).States.Length]);

    protected ValuedPolicy Unvalued(double[][] policy) => new(timeline, policy, ZeroForEachState());

    /// <summary>Replaces the cycle's values by those of the policy as it now is.</summary>
    protected void EvaluateCycle(ValuedPolicy valued, Func<int, double[]> costAt) =>
        SolveCycle(valued, Cycle(valued.Policy), costAt);

    /// <summary>The linear system that sums over all turns of the cycle under a policy.</summary>
    protected DiscountedSystem Cycle(double[][] policy)
    {
        var inCycle = policy[timeline.Lead..];
        if (lastCycle is not null && Policies.AreSame(inCycle, lastPolicy))
            return lastCycle;

        lastPolicy = Policies.Copy(inCycle);
        var steps = Arrays.Of(timeline.Cycle, k => Transition(timeline.Lead + k, policy[timeline.Lead + k]));
        lastCycle = new(steps, cancellation, like: lastCycle) { BeforeFactoring = RequireMemory };
        return lastCycle;
    }

    private static void RequireMemory(double bytes)
    {
        if (bytes > SizeLimits.Memory)
        {
            throw new InputException(
                "the values of this process settle too slowly, and to find them directly is past the limit of "
                    + $"{Words.Bytes(SizeLimits.Memory)} of memory. Take a lower discount or a smaller model."
            );
        }
    }

    private void SolveCycle(ValuedPolicy valued, DiscountedSystem cycle, Func<int, double[]> costAt)
    {
        // One turn from values of 0 gives the cycle's own cost; the system adds all later turns.
        var guess = valued.Values[timeline.Lead];
        valued.Values[timeline.Lead] = new double[guess.Length];
        StepBack(valued, costAt, timeline.Periods - 1, timeline.Lead);
        valued.Values[timeline.Lead] = cycle.Solve(valued.Values[timeline.Lead], transposed: true, guess);
        StepBack(valued, costAt, timeline.Periods - 1, timeline.Lead + 1);
    }

    private double[] GivenPolicyAt(int period)
    {
        var moves = problem.MovesAt(period);
        var policy = new double[moves.Count];
        problem.Model.PeriodAt(period).Policy?.CopyTo(policy, 0);
        for (var row = 0; row < moves.States.Length; row++)
        {
            if (!problem.Matters(period, row))
            {
                policy.AsSpan(moves.FirstChoice[row]..moves.FirstChoice[row + 1]).Clear();
            }
        }

        return policy;
    }

    /// <summary>Works out the values of each period from those of the next, from the last given to the first.</summary>
    private void StepBack(ValuedPolicy valued, Func<int, double[]> costAt, int last, int first)
    {
        var discount = problem.Discount;
        for (var period = last; period >= first; period--)
        {
            var moves = problem.MovesAt(period);
            var next = problem.NextAt(period);
            var cost = costAt(period);
            var policy = valued.Policy[period];
            var later = valued.ValuesAt(period + 1);
            var values = new double[moves.States.Length];
            for (var choice = 0; choice < moves.Count; choice++)
            {
                if (policy[choice] != 0)
                {
                    var value = cost[choice] + (discount * next.Dot(choice, later));
                    values[moves.Own.Row[choice]] += policy[choice] * value;
                }
            }

            valued.Values[period] = values;
        }
    }

    /// <summary>Adds each period's arrivals to its visits, and carries those into the next.</summary>
    private void StepForward(double[][] visits, double[][] policy, double[][] arrivals, int first, int end)
    {
        for (var period = first; period < end; period++)
        {
            SmallMatrix.AddMultiple(visits[period], 1, arrivals[period]);
            var rows = problem.MovesAt(period).Own.Row;
            var next = problem.NextAt(period);
            for (var choice = 0; choice < rows.Length; choice++)
            {
                var flow = problem.Discount * policy[period][choice] * visits[period][rows[choice]];
                if (flow != 0)
                {
                    next.AddColumnTo(visits[period + 1], choice, flow);
                }
            }
        }
    }

    private static int EntriesTaken(SparseColumns next, double[] policy)
    {
        var entries = 0;
        for (var choice = 0; choice < next.Columns; choice++)
        {
            if (policy[choice] > 0)
            {
                entries += next.RowsOf(choice).Length;
            }
        }

        return entries;
    }

    private SparseColumns Transition(int period, double[] policy)
    {
        var moves = problem.MovesAt(period);
        var next = problem.NextAt(period);
        var step = new SparseColumns.Builder(EntriesTaken(next, policy));
        for (var row = 0; row < moves.States.Length; row++)
        {
            for (var choice = moves.FirstChoice[row]; choice < moves.FirstChoice[row + 1]; choice++)
            {
                if (policy[choice] > 0)
                {
                    step.AddColumn(next, choice, problem.Discount * policy[choice]);
                }
            }

            step.EndColumn();
        }

        return step.Build();
    }
}
