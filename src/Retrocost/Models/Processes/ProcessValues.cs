using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>The best policy of a decision process and its values, by policy iteration.</summary>
internal sealed class ProcessValues(ProcessProblem problem, Timeline timeline, CancellationToken cancellation)
    : PolicyValues(problem, timeline, cancellation)
{
    // Policy iteration mostly ends within so many rounds. After them, each round also tries a leap.
    private const int RoundsBeforeLeaps = 8;

    /// <summary>
    /// With a discount of 1: the states from which no policy ends, or from which one that never ends does better.
    /// Where there are any, the improvement has returned the last policy that it met before.
    /// </summary>
    public IReadOnlyList<string> NeverEndsFrom { get; private set; } = [];

    /// <param name="costAt">Each period's costs.</param>
    /// <param name="keepPolicy">Whether only the states where the given policy does not matter are free.</param>
    /// <param name="start">The policy to start from, which is changed in place. By default, the given one.</param>
    public ValuedPolicy Improve(Func<int, double[]> costAt, bool keepPolicy, double[][]? start = null) =>
        Improve(costAt, (period, row) => keepPolicy && Problem.Matters(period, row), start ?? GivenPolicy());

    /// <param name="costAt">Each period's costs.</param>
    /// <param name="isKept">Whether a row of a period must keep its actions.</param>
    /// <param name="start">The policy to start from, which is changed in place.</param>
    public ValuedPolicy Improve(Func<int, double[]> costAt, Func<int, int, bool> isKept, double[][] start)
    {
        var valued = Unvalued(start);
        if (MustEnd)
            LeadToAnEnd(valued.Policy, isKept);

        var improvement = new PolicyImprovement(Problem, valued, isKept);
        PolicyLeap? leap = null;
        var wasBeaten = false;
        var hasChanged = Timeline.Repeats;
        for (var round = 0; hasChanged; round++)
        {
            EvaluateCycle(valued, costAt);
            var before = MustEnd ? Policies.Copy(valued.Policy) : null;
            if (round == RoundsBeforeLeaps)
                leap = new(Problem, Timeline, isKept);

            // Leaps go on only while the ordinary steps do, so they cannot go round in circles on rounding.
            var hasLeapt = wasBeaten && leap is not null && Leap(leap, valued, costAt);
            wasBeaten = false;
            for (var period = Timeline.Periods - 1; period >= Timeline.Lead; period--)
                wasBeaten |= Choose(period, needsOneAction: round == 0);

            hasChanged = hasLeapt || wasBeaten;
            NeverEndsFrom = MustEnd ? WaysOut.Of(Problem, Timeline, valued.Policy).Trapped() : [];
            if (NeverEndsFrom.Count > 0)
            {
                before!.CopyTo(valued.Policy, 0);
                EvaluateCycle(valued, costAt);
                break;
            }
        }

        for (var period = Timeline.Lead - 1; period >= 0; period--)
        {
            Choose(period, needsOneAction: true);
        }

        return valued;

        bool Choose(int period, bool needsOneAction)
        {
            Cancellation.ThrowIfCancellationRequested();
            var cost = costAt(period);
            return improvement.Choose(period, cost, ActionValues(valued, period, cost), needsOneAction);
        }
    }

    /// <summary>Takes over what is better in a guess, and says whether anything was.</summary>
    private bool Leap(PolicyLeap leap, ValuedPolicy valued, Func<int, double[]> costAt)
    {
        var guess = Unvalued(leap.Guess(valued, costAt));
        var isNew = !Policies.AreSame(guess.Policy, valued.Policy);
        if (!isNew || (MustEnd && WaysOut.Of(Problem, Timeline, guess.Policy).Trapped().Count > 0))
            return false;

        EvaluateCycle(guess, costAt);
        return leap.TakeBetter(valued, guess);
    }

    /// <summary>Only a policy that ends has values to improve on.</summary>
    private void LeadToAnEnd(double[][] policy, Func<int, int, bool> isKept)
    {
        new WaysOut(Problem, Timeline, IsAllowed).Follow(policy, IsFree);

        bool IsFree(int period, int row) => !isKept(period, row);

        bool IsAllowed(int period, int choice) =>
            policy[period][choice] > 0 || IsFree(period, Problem.MovesAt(period).Own.Row[choice]);
    }
}
