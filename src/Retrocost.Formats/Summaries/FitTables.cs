using System.Globalization;
using Retrocost.Common;

namespace Retrocost.Formats.Summaries;

/// <summary>The tables of a fit.</summary>
internal static class FitTables
{
    private const int Digits = 5;
    private const int ErrorDigits = 4;
    private const int MostActions = 4;

    /// <summary>What was estimated: the parameters, and the noise unless it was given.</summary>
    public static IEnumerable<Estimate> Estimated(FitResult fit) =>
        fit.Fitted.Task.Options.Noise is null ? [.. fit.Parameters, fit.Noise] : fit.Parameters;

    public static Summary OfEstimates(FitResult fit)
    {
        var limits = fit.Fitted.Given;
        var rows = Estimated(fit).Select((estimate, k) => Row(estimate, limits.ElementAtOrDefault(k)));
        return new(["parameter", "old", "estimate", "std. error", "95% from", "95% to"], 1, [.. rows]);
    }

    /// <summary>Each type's share of the units, and how often it takes the commonest actions.</summary>
    public static Summary OfTypes(FitResult fit)
    {
        var actions = fit
            .Shares.AggregateBy(share => share.Action, 0.0, (sum, share) => sum + share.Count)
            .OrderByDescending(action => action.Value)
            .Take(MostActions)
            .Select(action => action.Key)
            .ToList();
        var rows = fit.Types.Select(type => new SummaryRow([
            $"{type.Number}",
            Percent(type.Share.Value),
            Percent(type.Share.StandardError),
            .. actions.Select(action => Percent(ShareOf(action, type))),
        ]));
        return new(["type", "of units", "std. error", .. actions], 1, [.. rows]);

        static double ShareOf(string action, FittedType type) =>
            type.Actions.Where(share => share.Action == action).Sum(share => share.Count)
            / type.Actions.Sum(share => share.Count);

        static string Percent(double? share) => share is { } given ? Figures.Percent(given) : "";
    }

    /// <summary>Each action's share of all logged decisions, and the share that the model expects.</summary>
    public static Summary OfActions(FitResult fit, int most)
    {
        var actions = fit.Shares.GroupBy(share => share.Action).ToList();
        var rows = actions
            .Take(most)
            .Select(shares =>
            {
                var count = shares.Sum(share => share.Count);
                var expected = shares.Sum(share => share.Predicted * share.Decisions);
                return new SummaryRow([
                    shares.Key,
                    Tally(count),
                    Figures.Percent(count / fit.Decisions),
                    Figures.Percent(expected / fit.Decisions),
                ]);
            });
        return new(["action", "times", "logged", "predicted"], 1, [.. rows], Math.Max(0, actions.Count - most));
    }

    /// <summary>
    /// The states whose decisions are least like the model's, each with the action that it takes too often.
    /// </summary>
    public static Summary OfWorstStates(FitResult fit, int most)
    {
        var worst = fit
            .Shares.Where(share => share.Logged > share.Predicted)
            .OrderByDescending(Surprise)
            .DistinctBy(share => share.State)
            .Take(most)
            .Select(share => new SummaryRow([
                share.State,
                share.Action,
                Tally(share.Decisions),
                Figures.Percent(share.Logged!.Value),
                Figures.Percent(share.Predicted),
                $"{Surprise(share):0.0}",
            ]));
        return new(["state", "action", "decisions", "logged", "predicted", "surprise"], 2, [.. worst]);
    }

    /// <summary>A number of decisions, which weights can make a fraction.</summary>
    public static string Tally(double count) => count.ToString("#,0.##", CultureInfo.InvariantCulture);

    /// <summary>The deviance residual: about how many standard deviations the count is from what is expected.</summary>
    private static double Surprise(ActionShare share)
    {
        var others = share.Decisions - share.Count;
        var deviance = Summand(share.Count, share.Predicted) + Summand(others, 1 - share.Predicted);
        return Math.Sqrt(2 * Math.Max(0, deviance));

        double Summand(double count, double probability) =>
            count > 0
                ? count * (Math.Log(count / share.Decisions) - Math.Log(Math.Max(probability, double.Epsilon)))
                : 0;
    }

    private static SummaryRow Row(Estimate estimate, Parameter? limits)
    {
        string[] cells =
        [
            estimate.Name,
            Show(estimate.Old, Digits),
            Show(estimate.Value, Digits),
            estimate.StandardError is null ? WhyNoError(estimate, limits) : Show(estimate.StandardError, ErrorDigits),
            Show(estimate.IntervalFrom, ErrorDigits),
            Show(estimate.IntervalTo, ErrorDigits),
        ];
        return new(cells);
    }

    private static string WhyNoError(Estimate estimate, Parameter? limits)
    {
        if (limits is null || (estimate.Value != limits.Lower && estimate.Value != limits.Upper))
            return "";
        return limits.Lower == limits.Upper ? "fixed" : "on its limit";
    }

    private static string Show(double? value, int digits) => value is { } number ? Words.Number(number, digits) : "";
}
