using Retrocost.Common;

namespace Retrocost.Estimation;

/// <summary>What a reader of the estimates should know before trusting them.</summary>
internal static class FitWarnings
{
    /// <summary>With fewer units than this, clustered errors are known to come out too small.</summary>
    private const int EnoughUnits = 20;

    public static IEnumerable<Warning> OfControls(Controls controls)
    {
        if (controls.Allow != Allow.Both || controls.MaxRelativeChange is not null)
            yield return new(
                "setting-ignored",
                "fit ignores allow and maxRelativeChange. Limit a parameter with its lower and upper."
            );
    }

    public static IEnumerable<Warning> OfEstimates(Fitted fitted, Uncertainty errors, Ascent ascent)
    {
        var onLimits = fitted
            .Problem!.Controls.Parameters?.Where(IsOnLimit)
            .Select(one => Words.Quote(one.Name))
            .ToList();
        if (onLimits is [_, ..])
        {
            yield return new(
                "estimate-on-limit",
                $"The likelihood would rise past the limit on {Words.List(onLimits)}. An estimate on its "
                    + "limit has no standard error, and those of the others take it as known."
            );
        }

        if (!errors.Exists)
        {
            yield return new(
                "no-standard-errors",
                $"There are no {fitted.Task.Options.Errors.ToString().ToLowerInvariant()} standard errors: "
                    + "the logged decisions are of too few kinds for their matrix to have an inverse."
            );
        }

        if (fitted.Task.Options.Errors == StandardErrors.Cluster && fitted.Task.Log.Units < EnoughUnits)
            yield return new(
                "few-units",
                $"With only {fitted.Task.Log.Units} units, cluster errors tend to be too small."
            );
        if (!ascent.IsConcave)
            yield return new(
                "likelihood-level",
                "The likelihood is level here but does not fall on every side. Try other values to start " + "from."
            );
        if (fitted.LogLikelihood < fitted.LogLikelihoodByChance)
        {
            yield return new(
                "worse-than-chance",
                "The model explains the log worse than choosing by lot would. The noise may be too small for "
                    + "the known costs: set it to a scale in their money, or to 'fit'."
            );
        }
    }

    private static bool IsOnLimit(Parameter parameter) =>
        parameter.Lower < parameter.Upper && (parameter.Value == parameter.Lower || parameter.Value == parameter.Upper);
}
