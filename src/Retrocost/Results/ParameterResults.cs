using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Forward;
using Retrocost.Models.Processes;

namespace Retrocost.Results;

/// <summary>Each parameter's new value, and the range of it that would do alone.</summary>
internal static class ParameterResults
{
    public static ParameterResult[] Of(Attempt attempt, NewCosts? costs, CancellationToken cancellation = default)
    {
        if (attempt.Problem.Controls.Parameters is not { } parameters)
            return [];

        var ranges = AloneRanges(attempt, cancellation);
        var values = costs is null ? null : attempt.Problem.CostMap.ParameterValues(costs.Unknowns);
        return Arrays.Of(parameters.Count, k =>
        {
            var parameter = parameters[k];
            var old = parameter.Value;
            var range = ranges?[k];
            var joint = attempt.JointRanges?[k];
            return new ParameterResult(parameter.Name)
            {
                Family = parameter.Family,
                Level = parameter.Level,
                Old = old,
                Value = values?[k] ?? old,
                HasRange = ranges is not null,
                WorksAlone = range is not null,
                AloneFrom = IfFinite(old + range?.From),
                AloneTo = IfFinite(old + range?.To),
                HasJointRange = joint is not null,
                JointFrom = IfFinite(WithinLimits(old + joint?.From, parameter)),
                JointTo = IfFinite(WithinLimits(old + joint?.To, parameter)),
            };
        });
    }

    public static ChangeRange?[] RangesOf(ProcessProblem problem, Timeline timeline) =>
        ParameterRange.FindAll(problem, timeline, CancellationToken.None);

    /// <summary>
    /// A solve that has been stopped does not go on to find them. One that has ended has done as much.
    /// </summary>
    private static ChangeRange?[]? AloneRanges(Attempt attempt, CancellationToken cancellation)
    {
        if (attempt.Problem is not ProcessProblem process)
            return attempt.Ranges;

        var isCutShort = attempt.Result.Status == SolveStatus.Stopped && cancellation.IsCancellationRequested;
        return isCutShort ? null : RangesOf(process, Solved(attempt));
    }

    /// <summary>In a model that never repeats, a range is that of the periods solved.</summary>
    private static Timeline Solved(Attempt attempt)
    {
        var timeline = attempt.Problem.Timeline;
        return timeline.IsEndless ? timeline.First(Math.Max(1, attempt.Result.Horizon)) : timeline;
    }

    /// <summary>A limit less the old value, added to that value again, may be off in its last digit.</summary>
    private static double? WithinLimits(double? value, Parameter parameter) =>
        value is { } number ? Math.Clamp(number, parameter.Lower, parameter.Upper) : null;

    private static double? IfFinite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
