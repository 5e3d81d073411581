using System.Diagnostics;
using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>Finds the parameters under which a process's log is most likely, or says why there are none.</summary>
internal sealed class Estimator
{
    /// <summary>Known costs that move the log-odds by more than this can leave every decision certain.</summary>
    private const double Overwhelming = 10;

    /// <summary>How far, in log-odds, a flat direction is followed to see whether it stays flat.</summary>
    private const double FarAway = 1e6;

    private readonly FitTask task;
    private readonly Unknowns unknowns;
    private readonly Likelihood likelihood;
    private readonly Baseline baseline;
    private readonly Diagnosis diagnosis;

    private Estimator(FitTask task, CancellationToken cancellation)
    {
        this.task = task;
        unknowns = new(task.Problem.Controls.Parameters ?? [], task.Options.Noise);
        likelihood = new(task.Problem, task.Log, cancellation);
        baseline = new(likelihood);
        diagnosis = new(likelihood, unknowns, baseline);
    }

    /// <summary>Once the search has begun, cancelling it returns the best estimates so far.</summary>
    public static Fitted Fit(FitTask task, CancellationToken cancellation)
    {
        var start = Stopwatch.GetTimestamp();
        FitRules.Check(task);
        var fitted = new Estimator(task, cancellation).Search();
        return fitted with { Time = Stopwatch.GetElapsedTime(start) };
    }

    private Fitted Search()
    {
        if (diagnosis.Unidentified() is [_, ..] faults)
            return Unsettled(FitStatus.Unidentified, faults);

        var first = FirstGuess.FromBaseline(unknowns, baseline);
        var start = FirstGuess.Best(likelihood, unknowns, first) ?? throw FitRules.ValuesHaveNoEnd();
        var ascent = new Ascent(likelihood, unknowns, baseline, start);
        try
        {
            return Climb(ascent, first);
        }
        catch (OperationCanceledException)
        {
            return Stopped(ascent, "it was interrupted");
        }
    }

    private Fitted Climb(Ascent ascent, Guess first)
    {
        while (true)
        {
            var end = ascent.Climb();
            if (end == AscentEnd.Converged)
                return Optimal(ascent);
            if (end == AscentEnd.EndlessNoise)
                return Unsettled(FitStatus.Unbounded, diagnosis.EndlessNoise());

            var guess = ascent.Point.Guess;
            var flat = new Flatness(likelihood, ascent.Point, unknowns.Inside(guess), baseline);
            if (flat.Involved.Length == 0)
            {
                var isAtTop = end == AscentEnd.Flat && ascent.IsConcave;
                return isAtTop ? Optimal(ascent) : Stopped(ascent, "no step gains what it should");
            }

            var onward = Onward(flat, ascent, first);
            if (ascent.JumpToLimit(onward))
                continue;

            return IsPlateau(ascent.Point, onward, first)
                ? Unsettled(FitStatus.Unidentified, diagnosis.Plateau(flat))
                : Unsettled(FitStatus.Unbounded, diagnosis.Unbounded(flat, guess, onward));
        }
    }

    /// <summary>The flat direction in which the search was heading: by its last step, or else by all of them.</summary>
    private double[] Onward(Flatness flat, Ascent ascent, Guess first)
    {
        var onward = flat.PartOf(ascent.LastChange);
        if (baseline.Length(onward) > 0)
            return onward;

        var travelled = ascent.Point.Guess.Coefficients;
        SmallMatrix.AddMultiple(travelled, -1, first.Coefficients);
        return flat.PartOf(travelled);
    }

    /// <summary>Whether the likelihood is flat only because the noise is tiny, and falls again further on.</summary>
    private bool IsPlateau(Point point, double[] onward, Guess first)
    {
        if (unknowns.FitsNoise || baseline.Length(first.Coefficients) < Overwhelming)
            return false;
        if (baseline.Length(onward) == 0)
            return true;

        var far = likelihood.At(unknowns.Move(point.Guess, onward, FarAway / baseline.Length(onward)));
        return far is null || far.LogLikelihood < point.LogLikelihood - likelihood.Decisions;
    }

    private Fitted Optimal(Ascent ascent)
    {
        var point = ascent.Point;
        var errors = new Uncertainty(likelihood, task.Log, point, unknowns.Inside(point.Guess), task.Options.Errors);
        var fitted = Estimates(FitStatus.Optimal, ascent, errors);
        return fitted with { Warnings = [.. fitted.Warnings, .. FitWarnings.OfEstimates(fitted, errors, ascent)] };
    }

    private Fitted Stopped(Ascent ascent, string why)
    {
        var message =
            $"the search ended after {Words.Count(ascent.Steps, "step")}, because {why}. These are the "
            + "likeliest values so far, and have no standard errors.";
        return Estimates(FitStatus.Stopped, ascent, errors: null) with { Diagnosis = [message] };
    }

    private Fitted Estimates(FitStatus status, Ascent ascent, Uncertainty? errors)
    {
        var (values, precision) = ascent.Point.Guess;
        var noise = task.Options.Noise ?? 1 / precision;
        var given = Unsettled(status, []);
        return given with
        {
            Parameters = Arrays.Of(values.Length, k =>
                given.Parameters[k] with
                {
                    Value = values[k],
                    StandardError = errors?.OfParameter(k),
                }
            ),
            Noise = given.Noise with { Value = noise, StandardError = errors?.OfNoise() },
            LogLikelihood = ascent.Point.LogLikelihood,
            Shares = StateShares.Of(likelihood, ascent.Point.Policy.Probabilities),
            Problem = ParameterValues.Set(task.Problem, values, task.Problem.Controls with { Noise = noise }),
            Steps = ascent.Steps,
        };
    }

    private Fitted Unsettled(FitStatus status, List<string> why) =>
        new(task, status)
        {
            Parameters = [.. unknowns.Parameters.Select(given => new Estimate(given.Name, given.Value, null, null))],
            Noise = new(Unknowns.NoiseName, task.Options.Noise, task.Options.Noise, null),
            LogLikelihoodByChance = likelihood.ByChance(),
            Diagnosis = why,
            Warnings = [.. task.Problem.Warnings, .. FitWarnings.OfControls(task.Problem.Controls)],
        };
}
