using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Output;
using Retrocost.Models;

namespace Retrocost.Formats.Checking;

/// <summary>The new problem of an answer folder must be its input with other costs, and nothing else changed.</summary>
internal static class SameProblem
{
    /// <summary>How the two differ in more than their costs, or null if they do not.</summary>
    /// <param name="input">The problem as it was read.</param>
    /// <param name="answer">The new problem.</param>
    /// <param name="allowance">The loss that was allowed, which the new problem states in money.</param>
    public static string? Fault(PosedProblem input, PosedProblem answer, double? allowance)
    {
        if (!HaveSameShape(input, answer))
        {
            return $"{Manifest.FileName} does not have the periods and decisions of "
                + $"{SavedAnswer.Input}/{Manifest.FileName}.";
        }

        var expected = Checksums(WithCostsOf(answer, input, allowance));
        var actual = Checksums(answer);
        var differing = actual
            .Keys.Union(expected.Keys)
            .Where(name => expected.GetValueOrDefault(name) != actual.GetValueOrDefault(name))
            .ToList();
        if (differing.Count == 0)
            return null;

        return $"The new problem differs from the one in {SavedAnswer.Input}/ in more than its costs: "
            + $"see {Words.List(differing)}.";
    }

    private static bool HaveSameShape(PosedProblem input, PosedProblem answer) =>
        input.GetType() == answer.GetType()
        && Extends(answer.StatedTimeline, input.StatedTimeline)
        && input.Controls.Parameters?.Count == answer.Controls.Parameters?.Count
        && Enumerable
            .Range(0, answer.StatedTimeline.Periods)
            .All(period => input.CostsAt(period).Count == answer.CostsAt(period).Count);

    /// <summary>New costs may start to repeat later than the old ones, and in a longer cycle.</summary>
    private static bool Extends(Timeline timeline, Timeline old)
    {
        if (old.Stops)
            return timeline == old;
        return timeline.Repeats && timeline.Lead >= old.Lead && timeline.Cycle % old.Cycle == 0;
    }

    private static PosedProblem WithCostsOf(PosedProblem answer, PosedProblem input, double? allowance)
    {
        var controls = input.ControlsAt(answer.Controls.Parameters?.Select(parameter => parameter.Value) ?? []);
        if (controls.Within is not null && allowance is { } amount)
            controls = controls with { Within = Within.Loss(amount) };
        var timeline = answer.StatedTimeline with { Labels = input.StatedTimeline.Labels };
        return input.With(controls, timeline, Arrays.Of(timeline.Periods, period => answer.CostsAt(period).Cost));
    }

    /// <summary>Of the files that the problem would be written as, which hold all that there is to it.</summary>
    private static Dictionary<string, string> Checksums(PosedProblem problem) =>
        OutputFolder.Fill(_ => Stream.Null, create => ProblemWriter.Write(problem, create));
}
