using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>A process, a log of the decisions made in it, and how to fit the one to the other.</summary>
internal sealed record FitTask(ProcessProblem Problem, DecisionLog Log, FitOptions Options)
{
    /// <summary>Sampling weights make the information no measure of the errors.</summary>
    public StandardErrors Errors =>
        Options.StatedErrors ?? (Log.IsWeighted ? StandardErrors.Robust : StandardErrors.Information);
}

/// <summary>All that a fit found. <see cref="FitResult"/> shows it to users.</summary>
/// <param name="Task">What was asked.</param>
/// <param name="Status">How the fit ended.</param>
internal sealed record Fitted(FitTask Task, FitStatus Status)
{
    public required IReadOnlyList<Estimate> Parameters { get; init; }

    /// <summary>For each of <see cref="Parameters"/>, what was given of it, such as its limits.</summary>
    public required IReadOnlyList<Parameter> Given { get; init; }

    public required Estimate Noise { get; init; }

    /// <summary>Empty where one type was fitted.</summary>
    public IReadOnlyList<FittedType> Types { get; init; } = [];

    public Covariance Covariance { get; init; } = Covariance.None;

    public double? LogLikelihood { get; init; }

    /// <summary>What the log-likelihood would be if each state's actions were equally likely.</summary>
    public double LogLikelihoodByChance { get; init; }

    /// <summary>How many numbers were free to be estimated.</summary>
    public int DegreesOfFreedom { get; init; }

    public IReadOnlyList<string> Diagnosis { get; init; } = [];

    public IReadOnlyList<ActionShare> Shares { get; init; } = [];

    public required IReadOnlyList<Warning> Warnings { get; init; }

    /// <summary>The process with the fitted parameters, costs and noise of the first type, if there are any.</summary>
    public ProcessProblem? Problem { get; init; }

    public int Steps { get; init; }

    public TimeSpan Time { get; init; }

    public Fitted With(IEnumerable<Warning> more) => this with { Warnings = [.. Warnings, .. more] };
}

/// <summary>Turns where a search ended into what users are told.</summary>
internal sealed class FitBuilder(FitTask task, Unknowns unknowns, ChoiceTally tally)
{
    public Fitted Optimal(LikelihoodPoint point, int steps, Covariance covariance) =>
        WithEstimates(FitStatus.Optimal, point, covariance) with
        {
            Steps = steps,
        };

    public Fitted Stopped(LikelihoodPoint point, int steps, string why)
    {
        var message =
            $"the search ended after {Words.Count(steps, "step")}, because {why}. These are the "
            + "likeliest values so far, and have no standard errors.";
        return WithEstimates(FitStatus.Stopped, point, Covariance.None) with { Steps = steps, Diagnosis = [message] };
    }

    public Fitted WithoutEstimates(FitStatus status, List<string> why) =>
        new(task, status)
        {
            Parameters = [.. unknowns.Parameters.Select(given => new Estimate(given.Name, given.Value, null, null))],
            Given = unknowns.Parameters,
            Noise = new(Unknowns.NoiseName, task.Options.Noise, task.Options.Noise, null),
            LogLikelihoodByChance = tally.LogLikelihoodByChance(),
            DegreesOfFreedom = unknowns.Bounds.All().Count,
            Diagnosis = why,
            Warnings = [.. task.Problem.Warnings, .. FitWarnings.OfControls(task.Problem.Controls)],
        };

    /// <summary>The shares of all types together. A state that the log lacks mixes them as the units do.</summary>
    private static List<ActionShare> Pooled(List<ActionShare>[] byType, double[] shares)
    {
        return [.. Enumerable.Range(0, byType[0].Count).Select(k => Sum(Array.ConvertAll(byType, rows => rows[k])))];

        ActionShare Sum(ActionShare[] parts)
        {
            var decisions = parts.Sum(part => part.Decisions);
            var weights = decisions > 0 ? Array.ConvertAll(parts, part => part.Decisions / decisions) : shares;
            var predicted = SmallMatrix.Dot(weights, Array.ConvertAll(parts, part => part.Predicted));
            return parts[0] with
            {
                Decisions = decisions,
                Count = parts.Sum(part => part.Count),
                Predicted = predicted,
            };
        }
    }

    private Fitted WithEstimates(FitStatus status, LikelihoodPoint point, Covariance covariance)
    {
        var guess = point.Guess;
        var noise = task.Options.Noise ?? 1 / guess.Scale;
        var given = WithoutEstimates(status, []);
        var byType = Arrays.Of(unknowns.Types, type =>
            StateShares.Of(task.Problem.Model, point.Tallies[type], point.Behaviours[type].Policy.Probabilities)
        );
        var controls = task.Problem.Controls with { Noise = noise };
        return given with
        {
            Parameters = Arrays.Of(given.Parameters.Count, k =>
                given.Parameters[k] with
                {
                    Value = guess.Values[k],
                    StandardError = covariance.StandardError(given.Parameters[k].Name),
                }
            ),
            Noise = given.Noise with { Value = noise, StandardError = ErrorOf(Unknowns.NoiseName, covariance) },
            Types = point is MixturePoint mixture
                ? Arrays.Of(unknowns.Types, type => Describe(mixture, type, byType[type], covariance))
                : [],
            Covariance = covariance,
            LogLikelihood = point.Value,
            Shares = byType is [var only] ? only : Pooled(byType, unknowns.Shares(guess)),
            Problem = ParameterValues.Set(task.Problem, unknowns.OfType(guess, 0).Values, controls),
        };
    }

    private double? ErrorOf(string name, Covariance covariance) =>
        covariance.StandardError(Covariance.Distinct(name, unknowns.Parameters.Select(parameter => parameter.Name)));

    private FittedType Describe(MixturePoint point, int type, List<ActionShare> actions, Covariance covariance)
    {
        var name = Unknowns.ShareName(type);
        var share = new Estimate(name, null, unknowns.Shares(point.Guess)[type], ErrorOf(name, covariance));
        var names = task.Problem.Controls.Parameters!.Select(parameter => parameter.Name);
        var values = names.Zip(unknowns.OfType(point.Guess, type).Values).ToDictionary();
        var chances = task.Log.Units.Zip(point.Posteriors.Select(ofUnit => ofUnit[type])).ToDictionary();
        return new(type + 1, share, values, chances, actions);
    }
}
