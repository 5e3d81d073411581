using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Estimation;

/// <summary>What a process and its log must be like to be fitted.</summary>
internal static class FitRules
{
    public const int MostParameters = 300;

    /// <summary>
    /// For each choice and parameter: its amount, and its score and value's slope under three policies.
    /// </summary>
    private const int BytesForEachScore = 56;

    public static void Check(FitTask task)
    {
        var (problem, log, options) = task;
        var parameters = problem.Controls.Parameters?.Count ?? 0;
        if (options.Noise is { } noise)
            SettingRules.Require(SettingRules.Positive("noise", noise));
        if (parameters == 0 && options.Noise is not null)
            throw NothingToFit();
        if (parameters > MostParameters)
            throw new InputException(
                $"there are {parameters} parameters, past the limit of {MostParameters} for a fit."
            );
        if (options.Errors == StandardErrors.Cluster && log.Units < 2)
            throw TooFewUnits(log);

        var choices = Enumerable
            .Range(0, problem.Model.Timeline.Periods)
            .Sum(period => (long)problem.MovesAt(period).Count);
        if (BytesForEachScore * (parameters + 1.0) * choices > SizeLimits.Memory)
            throw TooLarge(choices, parameters);
    }

    public static InputException ValuesHaveNoEnd() =>
        new(
            "with a discount of 1, someone who expects noise would go round in circles for ever at every value of the "
                + "parameters tried, because the noise pays more than the circle costs. Give values under which every "
                + "circle is dear, a smaller noise, or a discount below 1."
        );

    private static InputException NothingToFit() =>
        new("there is nothing to estimate. Give features, which say how each cost moves with each parameter.");

    private static InputException TooFewUnits(DecisionLog log)
    {
        var lack = log.Units == 0 ? "the log does not say who made each decision" : "the log has only one";
        return new(
            log.File,
            0,
            $"cluster errors need at least two units, and {lack}. Give it a unit column, or take information errors."
        );
    }

    private static InputException TooLarge(long choices, int parameters) =>
        new(
            $"{Words.Count(parameters, "parameter")} over {Words.Count(choices, "choice")} are past the limit of "
                + $"{Words.Bytes(SizeLimits.Memory)} of memory. Take fewer parameters, states or periods."
        );
}
