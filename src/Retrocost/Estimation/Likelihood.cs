using Retrocost.Algebra;
using Retrocost.Forward;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>A guess, how people would act if it were true, and how likely the log would then be.</summary>
/// <param name="Guess">The values tried.</param>
/// <param name="Policy">The probability of each choice.</param>
/// <param name="LogLikelihood">Of the logged choices.</param>
/// <param name="Rounding">How far rounding may have moved the log-likelihood.</param>
/// <param name="Scores">The slopes, which are worked out only for the guesses that the search accepts.</param>
internal sealed record Point(
    Guess Guess,
    NoisyPolicy Policy,
    double LogLikelihood,
    double Rounding,
    Lazy<Scores> Scores
);

/// <summary>The probability of a log's choices, as a function of the parameters and the noise.</summary>
internal sealed class Likelihood
{
    private const double RoundingOfValues = 1e-14;

    private readonly NoisyValues values;

    public Likelihood(ProcessProblem problem, DecisionLog log, CancellationToken cancellation)
    {
        values = new(problem, problem.Model.Timeline, cancellation);
        values.RequireWayOut();
        Problem = problem;
        Decisions = log.Decisions;
        Costs = new LinearCosts(problem);
        Counts = log.Tally(problem.Model);
        Visits = Arrays.Of(Counts.Length, period => problem.MovesAt(period).SumByState(Counts[period]));
    }

    public ProcessProblem Problem { get; }

    public LinearCosts Costs { get; }

    public double Decisions { get; }

    /// <summary>How often the log makes each choice, for each period.</summary>
    public double[][] Counts { get; }

    /// <summary>How often the log is in each state, for each period.</summary>
    public double[][] Visits { get; }

    /// <summary>The likelihood at a guess, or null if the values of the states have no end there.</summary>
    /// <param name="guess">The values to try.</param>
    /// <param name="near">A point nearby, whose slopes predict the values of the states.</param>
    public Point? At(Guess guess, Point? near = null)
    {
        var coefficients = guess.Coefficients;
        var timeline = Problem.Model.Timeline;
        var predicted = near is not null && timeline.Repeats ? Predict(near, coefficients, timeline.Lead) : null;
        if (values.Solve(Costs.At(coefficients), predicted) is not { } policy)
            return null;

        double logLikelihood = 0;
        double sizeOfValues = 0;
        for (var period = 0; period < Counts.Length; period++)
        {
            logLikelihood += SmallMatrix.Dot(Counts[period], policy.LogProbabilities[period]);
            sizeOfValues += SmallMatrix.Dot(Visits[period], Array.ConvertAll(policy.Values[period], Math.Abs));
        }

        if (!double.IsFinite(logLikelihood))
            return null;

        var rounding = RoundingOfValues * (sizeOfValues + Decisions - logLikelihood);
        return new(guess, policy, logLikelihood, rounding, new(() => ScoresUnder(policy.Probabilities)));
    }

    /// <summary>The log-likelihood if each state's actions were equally likely.</summary>
    public double ByChance()
    {
        double sum = 0;
        for (var period = 0; period < Visits.Length; period++)
        {
            var moves = Problem.MovesAt(period);
            sum -= SmallMatrix.Dot(Visits[period], Arrays.Of(moves.States.Length, row => Math.Log(moves.CountOf(row))));
        }

        return sum;
    }

    public Scores ScoresUnder(double[][] policy) => new(Problem, values, Costs, policy);

    private static double[] Predict(Point near, double[] coefficients, int period)
    {
        double[] predicted = [.. near.Policy.Values[period]];
        var old = near.Guess.Coefficients;
        for (var term = 0; term < old.Length; term++)
        {
            SmallMatrix.AddMultiple(
                predicted,
                coefficients[term] - old[term],
                near.Scores.Value.ValueSlopes[term][period]
            );
        }

        return predicted;
    }
}
