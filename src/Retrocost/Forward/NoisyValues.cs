using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Forward;

/// <summary>How someone acts who sees each cost through Gumbel noise of scale 1, and expects the same later.</summary>
/// <param name="Probabilities">Each choice's probability, for each period.</param>
/// <param name="LogProbabilities">Their logarithms, which stay exact where the probabilities underflow.</param>
/// <param name="Values">Each state's expected cost-to-go, noise included, for each period and one more.</param>
internal sealed record NoisyPolicy(double[][] Probabilities, double[][] LogProbabilities, double[][] Values);

/// <summary>
/// Solves V(s) = −log Σₐ exp(−Q(s, a)) with Q = c + λPV. Over the cycle this takes Newton's method, each step of which
/// is one linear system; the periods before the cycle follow in one pass.
/// </summary>
internal sealed class NoisyValues(ProcessProblem problem, Timeline timeline, CancellationToken cancellation)
    : PolicyValues(problem, timeline, cancellation)
{
    private const int MostSteps = 100;

    /// <summary>A miss of this share of the values is rounding.</summary>
    private const double Rounding = 2e-15;

    /// <summary>Below this miss a Newton step gains many digits, so one that gains none has met rounding too.</summary>
    private const double Near = 1e-10;

    /// <summary>
    /// No process that ends takes so many steps, so values of so many times the costs are running away.
    /// </summary>
    private const double EndlessSteps = 1e9;

    /// <summary>With a discount of 1, values are finite only where the process can end.</summary>
    public void RequireWayOut()
    {
        if (MustEnd && WaysOut.Of(Problem, Timeline, ByLot()).Trapped() is [_, ..] trapped)
        {
            throw new InputException(
                "a discount of 1 needs a process that can end, but nothing leads to an end from "
                    + $"{Words.List(trapped.Select(state => Words.Quote(state)))}. Set until to a last period, or give "
                    + "a discount below 1, such as 0.99."
            );
        }
    }

    /// <summary>
    /// The noisy policy, or null if the values have no end. That takes a discount of 1, and a loop whose costs are less
    /// than what the noise pays for going round it.
    /// </summary>
    /// <param name="costs">Each period's costs, in units of the noise.</param>
    /// <param name="guess">Values to start from in the cycle's first period. They are overwritten.</param>
    public NoisyPolicy? Solve(double[][] costs, double[]? guess = null)
    {
        var policy = new NoisyPolicy(
            Array.ConvertAll(costs, cost => new double[cost.Length]),
            Array.ConvertAll(costs, cost => new double[cost.Length]),
            ZeroForEachState()
        );
        if (Timeline.Repeats && !SolveCycle(policy, costs, guess ?? FirstValues(costs)))
            return null;

        for (var period = Timeline.Lead - 1; period >= 0; period--)
        {
            Choose(policy, period, costs[period]);
        }

        return policy;
    }

    /// <summary>The discounted visits to each state that follow from making each choice so many times.</summary>
    public double[][] VisitsAfter(double[][] policy, double[][] counts)
    {
        var arrivals = ZeroForEachState();
        var followed = Timeline.Repeats ? Timeline.Periods : Timeline.Periods - 1;
        for (var period = 0; period < followed; period++)
        {
            var next = Problem.NextAt(period);
            var later = arrivals[Timeline.Listed(period + 1)];
            for (var choice = 0; choice < next.Columns; choice++)
            {
                next.AddColumnTo(later, choice, Problem.Discount * counts[period][choice]);
            }
        }

        return Visits(policy, arrivals);
    }

    /// <summary>Fills in the logarithms and probabilities of one state's actions, and returns its value.</summary>
    private static double SoftMinimum(Span<double> actionValues, Span<double> probabilities)
    {
        var least = double.PositiveInfinity;
        foreach (var value in actionValues)
        {
            least = Math.Min(least, value);
        }

        double sum = 0;
        for (var action = 0; action < actionValues.Length; action++)
        {
            probabilities[action] = Math.Exp(least - actionValues[action]);
            sum += probabilities[action];
        }

        var logSum = Math.Log(sum);
        for (var action = 0; action < actionValues.Length; action++)
        {
            probabilities[action] /= sum;
            actionValues[action] = least - actionValues[action] - logSum;
        }

        return least - logSum;
    }

    private double[][] ByLot() => Arrays.Of(Timeline.Periods, period =>
        {
            var moves = Problem.MovesAt(period);
            return Array.ConvertAll(moves.Own.Row, row => 1.0 / moves.CountOf(row));
        });

    /// <summary>With no discount, Newton's method must start from a policy that ends.</summary>
    private double[] FirstValues(double[][] costs) =>
        MustEnd
            ? Evaluate(ByLot(), period => costs[period]).Values[Timeline.Lead]
            : new double[Problem.MovesAt(Timeline.Lead).States.Length];

    private bool SolveCycle(NoisyPolicy policy, double[][] costs, double[] values)
    {
        policy.Values[Timeline.Periods] = values;
        var floor = MustEnd ? -EndlessSteps * (1 - Math.Min(0, costs.Min(cost => cost.Min()))) : double.MinValue;
        var lastMiss = double.PositiveInfinity;
        for (var step = 0; step < MostSteps; step++)
        {
            for (var period = Timeline.Periods - 1; period >= Timeline.Lead; period--)
            {
                Choose(policy, period, costs[period]);
            }

            var afterTurn = policy.Values[Timeline.Lead];
            var residual = Arrays.Of(values.Length, row => afterTurn[row] - values[row]);
            var miss = RelativeSize(residual, values);
            if (double.IsNaN(miss) || values.Min() < floor)
                return false;
            if (miss <= Rounding || (miss <= Near && miss > lastMiss / 4))
                return true;

            SmallMatrix.AddMultiple(values, 1, Cycle(policy.Probabilities).Solve(residual, transposed: true));
            lastMiss = miss;
        }

        return false;
    }

    private static double RelativeSize(double[] residual, double[] values)
    {
        double largest = 0;
        for (var row = 0; row < values.Length; row++)
        {
            largest = Math.Max(largest, Math.Abs(residual[row]) / (1 + Math.Abs(values[row])));
        }

        return largest;
    }

    private void Choose(NoisyPolicy policy, int period, double[] cost)
    {
        Cancellation.ThrowIfCancellationRequested();
        var first = Problem.MovesAt(period).FirstChoice;
        var next = Problem.NextAt(period);
        var later = policy.Values[period + 1];
        var actionValues = policy.LogProbabilities[period];
        var discount = Problem.Discount;
        for (var choice = 0; choice < cost.Length; choice++)
        {
            actionValues[choice] = cost[choice] + (discount * next.Dot(choice, later));
        }

        var values = policy.Values[period];
        for (var row = 0; row < values.Length; row++)
        {
            var choices = first[row]..first[row + 1];
            values[row] = SoftMinimum(actionValues.AsSpan(choices), policy.Probabilities[period].AsSpan(choices));
        }
    }
}
