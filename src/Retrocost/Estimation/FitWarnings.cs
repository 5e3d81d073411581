using Retrocost.Common;

namespace Retrocost.Estimation;

/// <summary>What a reader of the estimates should know before trusting them.</summary>
internal static class FitWarnings
{
    /// <summary>With fewer units than this, clustered errors are known to come out too small.</summary>
    private const int EnoughUnits = 20;

    /// <summary>An estimate within so many standard errors of another could be the same.</summary>
    private const double WithinChance = 2;

    public static IEnumerable<Warning> OfControls(Controls controls)
    {
        if (controls.Allow != Allow.Both || controls.MaxRelativeChange is not null)
            yield return new(
                "setting-ignored",
                "fit ignores allow and maxRelativeChange. Limit a parameter with its lower and upper."
            );
    }

    public static IEnumerable<Warning> OfEstimates(Fitted fitted, Unknowns unknowns, bool hasErrors, bool isConcave)
    {
        var task = fitted.Task;
        var onLimits = fitted.Parameters.Where((estimate, k) => IsOnLimit(estimate, unknowns.Parameters[k])).ToList();
        if (onLimits.Count > 0)
            yield return OnLimits(Words.List(onLimits.Select(one => Words.Quote(one.Name))));
        if (!hasErrors)
            yield return NoErrors(task.Errors);
        if (task.Errors == StandardErrors.Cluster && task.Log.Units.Count < EnoughUnits)
            yield return new(
                "few-units",
                $"With only {task.Log.Units.Count} units, cluster errors tend to be too small."
            );
        if (task.Log.IsWeighted && task.Errors is StandardErrors.Information or StandardErrors.Outer)
            yield return new("errors-not-robust", "With sampling weights, only robust and cluster errors hold.");
        if (!isConcave)
            yield return NoMaximum();
        if (fitted.LogLikelihood < fitted.LogLikelihoodByChance)
            yield return WorseThanChance();
    }

    /// <param name="fitted">A fit of several types.</param>
    /// <param name="unknowns">What it estimates.</param>
    /// <param name="gain">How much its log-likelihood is above that of a single type.</param>
    /// <param name="confirmations">How many starts led to it.</param>
    public static IEnumerable<Warning> OfTypes(Fitted fitted, Unknowns unknowns, double gain, int confirmations)
    {
        var furtherUnknowns = (unknowns.Types - 1) * (unknowns.Varying.Length + 1);
        if (2 * gain < furtherUnknowns * Math.Log(fitted.Task.Log.Decisions))
            yield return OneTypeWouldDo(gain);

        foreach (var type in fitted.Types)
        {
            if (type.Share.Value < WithinChance * type.Share.StandardError)
                yield return MayBeEmpty(type);
            foreach (var other in fitted.Types.Skip(type.Number))
            {
                if (unknowns.Varying.All(term => CouldBeEqual(fitted, unknowns, term, type, other)))
                    yield return MayBeAlike(type, other);
            }
        }

        if (confirmations == 1 && fitted.Status == FitStatus.Optimal)
            yield return FoundOnce();
    }

    private static bool IsOnLimit(Estimate estimate, Parameter limits) =>
        limits.Lower < limits.Upper && (estimate.Value == limits.Lower || estimate.Value == limits.Upper);

    private static bool CouldBeEqual(Fitted fitted, Unknowns unknowns, int term, FittedType one, FittedType other)
    {
        var covariance = fitted.Covariance;
        var slope = new double[covariance.Names.Length];
        double difference = 0;
        Add(one, 1);
        Add(other, -1);
        return Math.Abs(difference) <= WithinChance * covariance.StandardError(slope);

        void Add(FittedType type, int sign)
        {
            var name = unknowns.NameOf(type.Number - 1, term);
            difference += sign * fitted.Parameters.First(estimate => estimate.Name == name).Value!.Value;
            if (covariance.PlaceOf(name) is >= 0 and var place)
                slope[place] = sign;
        }
    }

    private static Warning OnLimits(string names) =>
        new(
            "estimate-on-limit",
            $"The likelihood would rise past the limit on {names}. "
                + "An estimate on its limit has no standard error, and those of the others take it as known."
        );

    private static Warning NoErrors(StandardErrors kind) =>
        new(
            "no-standard-errors",
            $"There are no {kind.ToString().ToLowerInvariant()} standard errors: "
                + "the logged decisions are of too few kinds for their matrix to have an inverse."
        );

    private static Warning NoMaximum() =>
        new(
            "likelihood-level",
            "The likelihood is level here but does not fall on every side. Try other values to start from."
        );

    private static Warning WorseThanChance() =>
        new(
            "worse-than-chance",
            "The model explains the log worse than choosing by lot would. The noise may be too small for "
                + "the known costs: set it to a scale in their money, or to 'fit'."
        );

    private static Warning OneTypeWouldDo(double gain) =>
        new(
            "types-not-needed",
            $"The types raise the log-likelihood by only {Words.Number(gain, 3)}, and BIC prefers a single type. The "
                + "units may all be alike."
        );

    private static Warning MayBeEmpty(FittedType type) =>
        new("type-empty", $"Type {type.Number} may be empty: its share is within two standard errors of 0.");

    private static Warning MayBeAlike(FittedType one, FittedType other) =>
        new(
            "types-alike",
            $"Types {one.Number} and {other.Number} may be alike: they differ by less than two standard errors."
        );

    private static Warning FoundOnce() =>
        new(
            "maximum-found-once",
            $"Only one of {TypeSearch.Starts} starts led to these estimates, so likelier ones may have been missed. "
                + "Fewer types, or fewer parameters that vary, are easier to tell."
        );
}
