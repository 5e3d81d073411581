using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Forward;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>How someone acts whose costs have these coefficients.</summary>
/// <param name="Coefficients">What multiplies each term of the <see cref="ChoiceModel"/>.</param>
/// <param name="Policy">The probability of each choice.</param>
/// <param name="Scores">Its slopes, which are worked out only if they are asked for.</param>
internal sealed record Behaviour(double[] Coefficients, NoisyPolicy Policy, Lazy<Scores> Scores);

/// <summary>
/// The dynamic logit: from the coefficients of the costs to the probability of each choice. It knows of no log.
/// The costs, in units of the noise, are a sum of terms: each parameter's amounts times parameter / noise, and last the
/// known cost times 1 / noise. The known cost is what remains with every parameter at 0. Rewards are negated.
/// </summary>
internal sealed class ChoiceModel
{
    /// <summary>A known cost of this share of the numbers that it is left from is their rounding.</summary>
    private const double Rounding = 1e-14;

    private readonly double[][][] terms;

    /// <param name="problem">The process.</param>
    /// <param name="timeline">Its own timeline, or the first periods of that.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    public ChoiceModel(ProcessProblem problem, Timeline timeline, CancellationToken cancellation)
    {
        Problem = problem;
        Timeline = timeline;
        Values = new(problem, timeline, cancellation);
        Values.RequireWayOut();
        double[] old = [.. ParametersOf(problem).Select(parameter => parameter.Value)];
        terms = Arrays.Of(old.Length + 1, _ => ZeroForEachChoice());
        for (var period = 0; period < timeline.Periods; period++)
        {
            Split(period, old);
        }
    }

    public ProcessProblem Problem { get; }

    public Timeline Timeline { get; }

    public NoisyValues Values { get; }

    public int Terms => terms.Length;

    /// <summary>The known cost of each period and choice.</summary>
    public double[][] KnownCosts => terms[^1];

    /// <summary>The parameters that the costs move with, whether or not a solve may change them.</summary>
    public static IReadOnlyList<Parameter> ParametersOf(ProcessProblem problem) =>
        problem.Controls.Parameters ?? problem.Model.HeldParameters ?? [];

    /// <summary>One term's amount for each period and choice.</summary>
    public double[][] AmountsOf(int term) => terms[term];

    public double[][] ZeroForEachChoice() =>
        Arrays.Of(Timeline.Periods, period => new double[Problem.MovesAt(period).Count]);

    /// <summary>The behaviour, or null if the values of the states have no end.</summary>
    /// <param name="coefficients">What multiplies each term.</param>
    /// <param name="near">A behaviour nearby, whose slopes predict the values of the states.</param>
    public Behaviour? At(double[] coefficients, Behaviour? near = null)
    {
        var predicted = near is not null && Timeline.Repeats ? PredictValues(near, coefficients) : null;
        return Values.Solve(CostsAt(coefficients), predicted) is { } policy
            ? new(coefficients, policy, new(() => new Scores(this, policy.Probabilities)))
            : null;
    }

    private double[][] CostsAt(double[] coefficients)
    {
        var costs = ZeroForEachChoice();
        for (var term = 0; term < Terms; term++)
        {
            for (var period = 0; period < costs.Length; period++)
            {
                SmallMatrix.AddMultiple(costs[period], coefficients[term], terms[term][period]);
            }
        }

        return costs;
    }

    private double[] PredictValues(Behaviour near, double[] coefficients)
    {
        double[] predicted = [.. near.Policy.Values[Timeline.Lead]];
        for (var term = 0; term < Terms; term++)
        {
            var change = coefficients[term] - near.Coefficients[term];
            SmallMatrix.AddMultiple(predicted, change, near.Scores.Value.ValueSlopes[term][Timeline.Lead]);
        }

        return predicted;
    }

    private void Split(int period, double[] old)
    {
        var costs = Problem.SignedCostsAt(period);
        var features = Problem.Model.PeriodAt(period).Features;
        for (var choice = 0; choice < costs.Length; choice++)
        {
            var known = costs[choice];
            var size = Math.Abs(known);
            foreach (var (parameter, amount) in features?.EntriesOf(choice) ?? [])
            {
                terms[parameter][period][choice] = Problem.Sign * amount;
                known -= Problem.Sign * amount * old[parameter];
                size += Math.Abs(amount * old[parameter]);
            }

            KnownCosts[period][choice] = Math.Abs(known) > Rounding * size ? known : 0;
        }
    }
}
