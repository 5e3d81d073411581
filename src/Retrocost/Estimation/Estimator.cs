using System.Diagnostics;
using Retrocost.Estimation.Optimiser;

namespace Retrocost.Estimation;

/// <summary>Finds the parameters under which a process's log is most likely, or says why there are none.</summary>
internal sealed class Estimator
{
    /// <summary>Known costs that move the log-odds by more than this can leave every decision certain.</summary>
    private const double Overwhelming = 10;

    /// <summary>How far, in log-odds, a flat direction is followed to see whether it stays flat.</summary>
    private const double FarAway = 1e6;

    private readonly FitTask task;
    private readonly PooledLikelihood pooled;
    private readonly Unknowns ofOneType;
    private readonly Unknowns unknowns;
    private readonly FitBuilder results;

    private Estimator(FitTask task, CancellationToken cancellation)
    {
        FitRules.Check(task);
        this.task = task;
        var (problem, log, options) = task;
        var parameters = problem.Controls.Parameters ?? [];
        pooled = new(new ChoiceModel(problem, problem.Model.Timeline, cancellation), log);
        ofOneType = new(parameters, options.Noise);
        unknowns = new(parameters, options.Noise, options.Types, FitRules.Varying(parameters, options));
        results = new(task, unknowns, pooled.Tally);
    }

    private MixtureLikelihood Mixture => new(pooled.Model, pooled.Histories, unknowns);

    /// <summary>Once the search has begun, cancelling it returns the best estimates so far.</summary>
    public static Fitted Fit(FitTask task, CancellationToken cancellation)
    {
        var start = Stopwatch.GetTimestamp();
        var fitted = new Estimator(task, cancellation).Search();
        return fitted with { Time = Stopwatch.GetElapsedTime(start) };
    }

    /// <summary>What a fit that was stopped at these estimates has found, or null if none can have them.</summary>
    public static Fitted? StoppedAt(FitTask task, Dictionary<string, double> values, double[] shares, double noise)
    {
        var estimator = new Estimator(task, CancellationToken.None);
        var unknowns = estimator.unknowns;
        var names = unknowns.Parameters.Select(parameter => parameter.Name).ToList();
        if (!names.TrueForAll(values.ContainsKey) || Math.Max(1, shares.Length) != unknowns.Types)
            return null;

        IObjective<LikelihoodPoint> likelihood = unknowns.Types > 1 ? estimator.Mixture : estimator.pooled;
        var guess = unknowns.Pack(names.Select(name => values[name]), shares, 1 / (task.Options.Noise ?? noise));
        return likelihood.At(guess) is { } point ? estimator.results.Stopped(point, 0, "it was interrupted") : null;
    }

    private Fitted Search()
    {
        var baseline = new Baseline(pooled.Model, pooled.Tally);
        var diagnosis = new Diagnosis(pooled.Model, pooled.Tally, ofOneType);
        if (diagnosis.Unidentified(baseline) is [_, ..] faults)
            return results.WithoutEstimates(FitStatus.Unidentified, faults);

        var first = FirstGuess.FromBaseline(ofOneType, baseline);
        var start = FirstGuess.Best(pooled, ofOneType, first) ?? throw FitRules.ValuesHaveNoEnd();
        var ascent = new TrustRegion<LikelihoodPoint>(pooled, ofOneType.Bounds, baseline.Metric, start);
        ascent.Maximise(first);
        if (ascent.Ridge is { } ridge && IsPlateau(ascent.Point, ridge.Onward, first, baseline.Metric))
            return results.WithoutEstimates(FitStatus.Unidentified, diagnosis.Plateau(ridge.NullSpace));
        if (RunsAway(ascent, diagnosis) is { } unbounded)
            return unbounded;
        if (unknowns.Types > 1)
            return SearchTypes(ascent, baseline.Metric);

        var fitted = Conclude(ascent, ascent.Steps);
        return fitted.Status == FitStatus.Optimal ? fitted.With(Overdispersion.Of(pooled, ascent.Point)) : fitted;
    }

    private Fitted SearchTypes(TrustRegion<LikelihoodPoint> single, Metric metric)
    {
        var search = new TypeSearch(Mixture, unknowns, metric);
        var best = search.Best(single.Point.Guess) ?? throw new OperationCanceledException();
        var steps = single.Steps + search.Steps;
        if (search.WasInterrupted)
            return results.Stopped(best.Point, steps, "it was interrupted");
        if (search.Degeneracy((MixturePoint)best.Point) is { } fewerTypes)
            return results.WithoutEstimates(FitStatus.Unidentified, [fewerTypes]);

        var diagnosis = new Diagnosis(pooled.Model, pooled.Tally, unknowns);
        var fitted = RunsAway(best, diagnosis) ?? Conclude(best, steps);
        var gain = best.Point.Value - single.Point.Value;
        return fitted.With(FitWarnings.OfTypes(fitted, unknowns, gain, search.Confirmations));
    }

    private Fitted? RunsAway(TrustRegion<LikelihoodPoint> ascent, Diagnosis diagnosis)
    {
        if (ascent.End == AscentEnd.ScaleVanishes)
            return results.WithoutEstimates(FitStatus.Unbounded, diagnosis.EndlessNoise());
        return ascent.Ridge is { } ridge
            ? results.WithoutEstimates(FitStatus.Unbounded, diagnosis.Unbounded(ridge, ascent.Point.Guess))
            : null;
    }

    /// <summary>Whether the likelihood is flat only because the noise is tiny, and falls again further on.</summary>
    private bool IsPlateau(LikelihoodPoint point, double[] onward, Guess first, Metric metric)
    {
        if (ofOneType.FitsNoise || metric.Length(first.Coefficients) < Overwhelming)
            return false;
        if (metric.Length(onward) == 0)
            return true;

        var far = pooled.At(ofOneType.Bounds.Move(point.Guess, onward, FarAway / metric.Length(onward)));
        return far is null || far.Value < point.Value - metric.Terms;
    }

    private Fitted Conclude(TrustRegion<LikelihoodPoint> ascent, int steps)
    {
        if (ascent.End == AscentEnd.Stalled)
            return results.Stopped(ascent.Point, steps, "no step gains what it should");
        if (ascent.End == AscentEnd.Interrupted)
            return results.Stopped(ascent.Point, steps, "it was interrupted");

        try
        {
            var covariance = Covariance.At(ascent.Point, unknowns, task.Errors, task.Log.Units.Count);
            var fitted = results.Optimal(ascent.Point, steps, covariance ?? Covariance.None);
            return fitted.With(FitWarnings.OfEstimates(fitted, unknowns, covariance is not null, ascent.IsConcave));
        }
        catch (OperationCanceledException)
        {
            return results.Stopped(ascent.Point, steps, "it was interrupted");
        }
    }
}
