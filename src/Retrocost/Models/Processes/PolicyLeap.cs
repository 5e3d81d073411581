using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>
/// Guesses a far better policy for the cycle. A step of policy iteration carries news of a prize by one state, so along
/// a chain it takes as many steps as there are states. A Gauss-Seidel sweep that meets each state after those it leads
/// to carries the news all the way.
/// </summary>
/// <remarks>
/// States that the sweep has not yet met are taken to gain as much as the one at hand. Where the only cycles are moves
/// that stay in place, the guess is the best policy. Elsewhere it may be worse, and must be evaluated.
/// </remarks>
internal sealed class PolicyLeap
{
    // A gain below this share of the values is left to the ordinary steps, which know how to judge rounding.
    private const double LeastGain = 1e-9;

    private readonly ProcessProblem problem;
    private readonly Timeline timeline;
    private readonly Func<int, int, bool> isKept;
    private readonly List<Place> order = [];

    /// <param name="problem">The process.</param>
    /// <param name="timeline">A timeline on which it repeats.</param>
    /// <param name="isKept">Whether a row of a period must keep its actions.</param>
    public PolicyLeap(ProcessProblem problem, Timeline timeline, Func<int, int, bool> isKept)
    {
        this.problem = problem;
        this.timeline = timeline;
        this.isKept = isKept;
        var isSeen = ForEachState(false);
        foreach (var period in Cycle)
        {
            for (var row = 0; row < isSeen[period].Length; row++)
                AddInPostorder(new(period, row), isSeen);
        }
    }

    private IEnumerable<int> Cycle => Enumerable.Range(timeline.Lead, timeline.Cycle);

    /// <summary>Each call sweeps the other way, since a prize may lie at either end of a chain.</summary>
    /// <param name="valued">A policy with its exact values.</param>
    /// <param name="costAt">Each period's costs.</param>
    public double[][] Guess(ValuedPolicy valued, Func<int, double[]> costAt)
    {
        var guess = Policies.Copy(valued.Policy);
        var costs = Arrays.Of(timeline.Periods, period => timeline.InCycle(period) ? costAt(period) : []);
        var gains = ForEachState(double.NaN);
        foreach (var place in order)
            gains[place.Period][place.Row] = Choose(place, guess[place.Period], costs[place.Period], valued, gains);

        order.Reverse();
        return guess;
    }

    /// <summary>
    /// Takes the other policy's action and value wherever that is lower. The mix is as good as both everywhere.
    /// </summary>
    /// <returns>Whether any action has changed.</returns>
    public bool TakeBetter(ValuedPolicy valued, ValuedPolicy other)
    {
        var hasChanged = false;
        foreach (var (period, row) in order)
        {
            var value = other.Values[period][row];
            if (!IsClear(valued.Values[period][row] - value, value))
                continue;

            var choices = problem.MovesAt(period).FirstChoice;
            var own = choices[row]..choices[row + 1];
            var better = other.Policy[period].AsSpan(own);
            hasChanged |= !better.SequenceEqual(valued.Policy[period].AsSpan(own));
            better.CopyTo(valued.Policy[period].AsSpan(own));
            valued.Values[period][row] = value;
        }

        return hasChanged;
    }

    private static bool IsClear(double gain, double value) => gain > LeastGain * Math.Abs(value);

    /// <summary>Puts a state's best action into the policy, and returns by how much its value falls.</summary>
    private double Choose(Place place, double[] policy, double[] costs, ValuedPolicy valued, double[][] gains)
    {
        var moves = problem.MovesAt(place.Period);
        var first = moves.FirstChoice[place.Row];
        var end = moves.FirstChoice[place.Row + 1];
        var best = first;
        var bestGain = double.NegativeInfinity;
        double ownGain = 0;
        for (var choice = first; choice < end; choice++)
        {
            var gain = Gain(place, choice, costs[choice], valued, gains);
            ownGain += policy[choice] * gain;
            if (gain > bestGain)
            {
                best = choice;
                bestGain = gain;
            }
        }

        if (isKept(place.Period, place.Row) || !IsClear(bestGain - ownGain, valued.Values[place.Period][place.Row]))
            return ownGain;

        policy.AsSpan(first..end).Clear();
        policy[best] = 1;
        return bestGain;
    }

    private double Gain(Place place, int choice, double cost, ValuedPolicy valued, double[][] gains)
    {
        var next = problem.NextAt(place.Period);
        var later = timeline.Listed(place.Period + 1);
        var gain = valued.Values[place.Period][place.Row] - cost;
        double alike = 0;
        for (var k = next.Start[choice]; k < next.Start[choice + 1]; k++)
        {
            var share = problem.Discount * next.Value[k];
            var laterGain = gains[later][next.Row[k]];
            gain -= share * valued.Values[later][next.Row[k]];
            if (double.IsNaN(laterGain))
                alike += share;
            else
                gain += share * laterGain;
        }

        return 1 - alike > LeastGain ? gain / (1 - alike) : gain;
    }

    /// <summary>A depth-first search, with a stack of its own since a chain may be very long.</summary>
    private void AddInPostorder(Place root, bool[][] isSeen)
    {
        Stack<(Place Place, int Entry)> path = [];
        Enter(root);
        while (path.TryPop(out var top))
        {
            var (place, entry) = top;
            var next = problem.NextAt(place.Period);
            if (entry == next.Start[problem.MovesAt(place.Period).FirstChoice[place.Row + 1]])
            {
                order.Add(place);
                continue;
            }

            path.Push((place, entry + 1));
            Enter(new(timeline.Listed(place.Period + 1), next.Row[entry]));
        }

        void Enter(Place place)
        {
            if (isSeen[place.Period][place.Row])
                return;
            isSeen[place.Period][place.Row] = true;
            var firstChoice = problem.MovesAt(place.Period).FirstChoice[place.Row];
            path.Push((place, problem.NextAt(place.Period).Start[firstChoice]));
        }
    }

    private T[][] ForEachState<T>(T value) =>
        Arrays.Of(timeline.Periods, period =>
            Arrays.Filled(timeline.InCycle(period) ? problem.MovesAt(period).States.Length : 0, value)
        );

    private readonly record struct Place(int Period, int Row);
}
