using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>A set of periods in words.</summary>
/// <param name="Cell">For a table, such as "60 to 68" or "from 2027 on".</param>
/// <param name="Phrase">For a sentence, such as "at ages 60 to 68".</param>
internal readonly record struct When(string Cell, string Phrase);

/// <summary>Names periods, and sets of them, as the user counts them.</summary>
/// <param name="problem">The problem.</param>
/// <param name="timeline">The timeline that lists the periods, which may be longer than the problem's.</param>
internal sealed class PeriodRanges(PosedProblem problem, Timeline timeline)
{
    public const string Always = "always";

    private const int MostRuns = 3;

    private readonly PeriodLabels labels = timeline.Labels;

    private readonly bool areSeasons =
        HasSeasons(problem.StatedTimeline) && (problem.StatedTimeline.Cycle == timeline.Cycle || !timeline.Repeats);

    private int Seasons => problem.StatedTimeline.Cycle;

    /// <summary>What people call one cycle.</summary>
    private string Round => RoundOf(labels, areSeasons ? Seasons : timeline.Cycle) ?? "cycle";

    /// <summary>One period, given by its label, with its repeats if it has any.</summary>
    public static string Of(string? label, bool repeats, Timeline timeline)
    {
        if (!repeats)
            return label ?? "";
        if (timeline.Periods == 1)
            return Always;
        if (HasSeasons(timeline))
            return $"{label} each {RoundOf(timeline.Labels, timeline.Cycle) ?? "cycle"}";
        return timeline.Cycle == 1 ? $"from {label} on" : $"{label}, repeated {Every(timeline)}";
    }

    /// <summary>Such as "2027", or "2 of year 3" for a month.</summary>
    public string Label(int period) =>
        areSeasons && period >= Seasons ? $"{Season(period)} of {Round} {(period / Seasons) + 1}" : labels[period];

    /// <summary>The label under which a period is summed: a month is the same in every year.</summary>
    public string Season(int period) => labels[areSeasons ? period % Seasons : period];

    /// <param name="listed">Listed periods. Those in the cycle stand for all their repeats.</param>
    public When Of(IEnumerable<int> listed)
    {
        HashSet<int> periods = [.. listed];
        if (!periods.Any(timeline.InCycle))
            return Once([.. periods.Order()]);

        var start = StartOfPattern(periods);
        List<int> earlier = [.. periods.Where(period => period < start).Order()];
        List<int> pattern =
        [
            .. Enumerable.Range(start, timeline.Cycle).Where(p => periods.Contains(timeline.Listed(p))),
        ];
        if (pattern.Count < timeline.Cycle)
            return Recurring(pattern, isFromTheStart: earlier.Count == 0 && (!areSeasons || start == 0));

        var repeating = From(start);
        if (earlier.Count == 0)
            return repeating;

        var once = Once(earlier);
        if (Runs(earlier, Label).Count == 1)
            return new($"{once.Cell}, and {repeating.Cell}", $"{once.Phrase}, and {repeating.Phrase}");
        var others = Words.Count(earlier.Count, $"earlier {labels.StepNoun}");
        return new($"{repeating.Cell}, and {others}", $"{repeating.Phrase}, and in {others}");
    }

    /// <summary>
    /// Whether the labels are the places in one cycle, as months 1 to 12 are, so that there is no 13.
    /// </summary>
    private static bool HasSeasons(Timeline timeline) =>
        timeline is { Lead: 0, Cycle: > 1, Labels: { PerYear: 0, First: <= 1, Step: 1 } };

    private static string? RoundOf(PeriodLabels labels, int cycle) =>
        (labels.Noun, cycle * labels.Step) switch
        {
            ("month", 12) or ("quarter", 4) or ("week", 52) => "year",
            ("day", 7) => "week",
            _ => null,
        };

    private static string Every(Timeline timeline) =>
        $"every {RoundOf(timeline.Labels, timeline.Cycle) ?? Words.Count(timeline.Cycle, timeline.Labels.StepNoun)}";

    private static List<string> Runs(List<int> periods, Func<int, string> label)
    {
        // Within a run of neighbours, a period less its place in the list stays the same.
        var runs = periods.Index().GroupBy(item => item.Item - item.Index, item => item.Item);
        return [.. runs.Select(run => Run(run.First(), run.Last()))];

        string Run(int first, int last) => first == last ? label(first) : $"{label(first)} to {label(last)}";
    }

    /// <summary>The first period from which each is in the set just when the one a cycle later is.</summary>
    private int StartOfPattern(HashSet<int> periods)
    {
        var start = timeline.Lead;
        while (start > 0 && periods.Contains(start - 1) == periods.Contains(start - 1 + timeline.Cycle))
            start--;
        return start;
    }

    private When Once(List<int> periods)
    {
        var runs = Runs(periods, Label);
        var isLaterSeason = areSeasons && periods[^1] >= Seasons;
        if (runs.Count <= (isLaterSeason ? 1 : MostRuns))
            return Listing(string.Join(", ", runs), periods.Count);
        return Counting(periods.Count, $"between {Label(periods[0])} and {Label(periods[^1])}");
    }

    private When From(int start)
    {
        if (start == 0)
            return new(Always, $"in every {labels.StepNoun}");
        var noun = labels.SpeakForThemselves ? "" : labels.Noun + " ";
        return new($"from {Label(start)} on", $"from {noun}{Label(start)} on");
    }

    /// <param name="pattern">The periods of the first cycle that is like all the later ones.</param>
    /// <param name="isFromTheStart">Whether that says all. Otherwise the files have the first cycles.</param>
    private When Recurring(List<int> pattern, bool isFromTheStart)
    {
        var later = isFromTheStart ? "" : ", in the long run";
        if (areSeasons)
        {
            var seasons = Runs([.. pattern.Select(period => period % Seasons).Order()], Season);
            var each = $"each {Round}{later}";
            return seasons.Count <= MostRuns
                ? Listing($"{string.Join(", ", seasons)} {each}", pattern.Count)
                : Counting(pattern.Count, each);
        }

        if (pattern is [var only])
            return Listing($"{FirstRepeats(only)}{(isFromTheStart ? "" : ", and earlier")}", timeline.Cycle);
        var runs = Runs(pattern, Label);
        return runs.Count <= MostRuns
            ? Listing($"{string.Join(", ", runs)}, repeated {Every(timeline)}{later}", pattern.Count)
            : Counting(pattern.Count, $"of every {timeline.Cycle}{later}");
    }

    private string FirstRepeats(int period) => $"{Label(period)}, {Label(period + timeline.Cycle)} and so on";

    private When Listing(string text, int count) => new(text, labels.At(text, areSeveral: count > 1));

    private When Counting(int count, string where)
    {
        var text = $"{Words.Count(count, labels.StepNoun)} {where}";
        return new(text, $"in {text}");
    }
}

/// <summary>Names the time over which a policy or plan is optimal.</summary>
internal static class AllTime
{
    /// <summary>With a space before it. A finite program has none.</summary>
    public static string Of(PosedProblem problem)
    {
        if (problem.Timeline.IsFinite)
            return "";
        return problem.CanEnd ? " to the end" : " for ever";
    }
}
