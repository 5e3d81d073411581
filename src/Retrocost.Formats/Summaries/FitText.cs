using Retrocost.Common;

namespace Retrocost.Formats.Summaries;

/// <summary>What a fit found, in words: for the terminal, and for the report to use in parts.</summary>
internal sealed class FitText(FitResult fit)
{
    public const string SurpriseMeans =
        "Surprise is the distance from the prediction in standard deviations. Among many states, a few of 2 or 3 come "
        + "by chance; larger ones, or a run of them, call for another parameter.";

    public const string TypesTitle = "The types, and the share of their logged decisions that each action has";

    private const int MostInHeadline = 4;
    private const int WorstShown = 3;

    public bool HasEstimates => fit.LogLikelihood is not null;

    public string Headline =>
        fit.Status switch
        {
            FitStatus.Optimal => $"The log is most likely {AtEstimates()}.",
            FitStatus.Stopped => "The fit stopped early, so these estimates are not final.",
            FitStatus.Unidentified => "The log does not settle the parameters: other values explain it just as well.",
            _ => "The log does not settle the parameters: it is explained ever better as they run away.",
        };

    public string EstimatesTitle =>
        fit.Status == FitStatus.Stopped ? "Estimates so far" : $"Estimates, with {KindOfErrors}";

    /// <summary>Which way the estimates point.</summary>
    public string Sense =>
        $"The estimates are {Cost}s: the higher one is, the {(fit.AreRewards ? "more" : "less")} attractive is an "
        + "action with a positive amount of it.";

    public string? Criteria =>
        fit is { Aic: { } aic, Bic: { } bic } ? $"AIC {Words.Number(aic, 7)}, BIC {Words.Number(bic, 7)}." : null;

    public string? Likelihood =>
        fit.LogLikelihood is { } likelihood
            ? $"Log-likelihood {Words.Number(likelihood, 8)} over {Decisions}; choosing by lot would have "
                + $"{Words.Number(fit.Fitted.LogLikelihoodByChance)}."
            : $"The log has {Decisions}.";

    /// <summary>In what money the estimates are.</summary>
    public string Scale =>
        fit.Fitted.Task.Options.Noise is { } noise
            ? $"The noise is taken to have a scale of {Words.Number(noise)}, which sets the unit of the estimates."
            : $"The noise is estimated, so the estimates are in the money of the known {Cost}s.";

    public string Timeline =>
        $"Discount {Words.Number(fit.Fitted.Task.Problem.Discount, 12)}. Periods: {fit.Fitted.Task.Problem.Periods}.";

    private string KindOfErrors =>
        fit.Errors switch
        {
            StandardErrors.Information when fit.Types.Count > 0 => "standard errors from the likelihood's curvature",
            StandardErrors.Information => "standard errors from the expected information",
            StandardErrors.Outer => "standard errors from the outer product of the scores",
            StandardErrors.Robust => "robust standard errors",
            _ => $"standard errors clustered by {Words.Count(fit.Fitted.Task.Log.Units.Count, "unit")}",
        };

    private string Decisions =>
        $"{FitTables.Tally(fit.Decisions)}{(fit.Fitted.Task.Log.IsWeighted ? " weighted" : "")} "
        + $"decision{(fit.Decisions == 1 ? "" : "s")}";

    private string Cost => fit.Fitted.Task.Problem.Wording.Nouns.Cost;

    /// <param name="folder">Where the fit was saved, if it was.</param>
    public IEnumerable<Passage> Passages(string? folder)
    {
        yield return Passage.Paragraph(Headline);
        if (HasEstimates)
        {
            yield return Passage.Titled($"{EstimatesTitle}:", FitTables.OfEstimates(fit));
            if (fit.Types.Count > 0)
                yield return Passage.Titled($"{TypesTitle}:", FitTables.OfTypes(fit));
            if (FitTables.OfWorstStates(fit, WorstShown) is { Rows.Count: > 0 } worst)
                yield return Passage.Titled("Where the model fits worst (surprise is in standard deviations):", worst);
        }

        yield return Passage.Lines(
            Likelihood,
            Criteria,
            HasEstimates ? Sense : null,
            HasEstimates ? Scale : null,
            Timeline,
            HasEstimates
                ? $"Solved in {fit.Fitted.Time.TotalSeconds:0.00} s, in {Words.Count(fit.Fitted.Steps, "step")}."
                : null,
            folder is null ? null : $"Saved in {folder}. Open {Path.Combine(folder, "report.html")} to explore it."
        );
    }

    private string AtEstimates()
    {
        var estimates = FitTables.Estimated(fit).ToList();
        var types = fit.Types.Count > 0 ? $"with {fit.Types.Count} types " : "";
        if (estimates.Count > MostInHeadline)
            return $"{types}at the {estimates.Count} estimates below";
        return $"{types}if {Words.List(estimates.Select(one => $"{one.Name} is {Words.Number(one.Value!.Value, 4)}"))}";
    }
}
