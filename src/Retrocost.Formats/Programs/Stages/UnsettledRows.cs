using Retrocost.Common;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.Stages;

/// <summary>
/// A row repeats as it stands. If it would have reached further back in a longer model, the cycle has begun too early.
/// </summary>
internal static class UnsettledRows
{
    // In two periods, a row that adds up all the past looks like one that reaches back by one.
    private const int PeriodsToShowGrowth = 3;

    public static void Warn(ProgramModel model, Diagnostics diagnostics)
    {
        var growing = Growing(model);
        if (growing.Count > 0)
            diagnostics.Warn("cycle-unsettled", model.File, 0, StillGrowing(model, growing));

        var cutShort = CutShort(model, [.. growing.Select(RowKind.Of)]);
        if (cutShort.Count > 0)
            diagnostics.Warn("cycle-unsettled", model.File, 0, BeginsTooEarly(cutShort));
    }

    /// <summary>
    /// The rows of the last period that go back to a family's very first column, as those before them do.
    /// </summary>
    private static List<ProgramRow> Growing(ProgramModel model)
    {
        var last = model.Timeline.Periods - 1;
        if (model.Reach < PeriodsToShowGrowth - 1)
            return [];

        var firstPeriods = FirstPeriods(model);
        var earlier = Enumerable
            .Range(1, PeriodsToShowGrowth - 1)
            .Select(back => model.PeriodAt(last - back).Rows.SelectMany(row => Anchors(row, last - back)).ToHashSet())
            .ToList();
        return
        [
            .. model
                .PeriodAt(last)
                .Rows.Where(row =>
                    Anchors(row, last).Any(anchor => earlier.TrueForAll(other => other.Contains(anchor)))
                ),
        ];

        IEnumerable<(RowKind Kind, int Family)> Anchors(ProgramRow row, int period)
        {
            var kind = RowKind.Of(row);
            var firstColumns = row.Terms.Where(term => period - term.Lag == firstPeriods[term.Family]);
            return firstColumns.Select(term => (kind, term.Family));
        }
    }

    private static int[] FirstPeriods(ProgramModel model)
    {
        var first = new int[model.Families.Count];
        for (var period = model.Timeline.Periods - 1; period >= 0; period--)
        {
            foreach (var family in model.PeriodAt(period).Families)
                first[family] = period;
        }

        return first;
    }

    /// <summary>
    /// The names of the cycle's rows that stand too near the start to reach as far as others of their kind.
    /// </summary>
    private static List<string> CutShort(ProgramModel model, HashSet<RowKind> except)
    {
        var timeline = model.Timeline;
        if (model.Reach <= timeline.Lead)
            return [];

        Dictionary<RowKind, int> reaches = [];
        foreach (var row in Enumerable.Range(0, timeline.Periods).SelectMany(period => model.PeriodAt(period).Rows))
        {
            var kind = RowKind.Of(row);
            if (!except.Contains(kind))
                reaches[kind] = Math.Max(reaches.GetValueOrDefault(kind), RowKind.Reach(row));
        }

        return
        [
            .. from period in Enumerable.Range(timeline.Lead, timeline.Cycle)
            from row in model.PeriodAt(period).Rows
            where reaches.GetValueOrDefault(RowKind.Of(row)) > period
            select model.NameAt(row.Name, period),
        ];
    }

    private static string StillGrowing(ProgramModel model, List<ProgramRow> rows)
    {
        var names = rows.Select(row => Words.Quote(model.NameAt(row.Name, model.Timeline.Periods - 1)));
        var life = Words.Count(RowKind.Reach(rows[0]) + 1, "period");
        return $"rows like {Words.List(names, 3)} are still growing when the cycle starts: each reaches one period "
            + $"further back than the one before. As they repeat they stop growing, "
            + $"so what they add up lasts only {life}. "
            + "If it should last for ever, carry it in a column, as in total_5 = total_4 + new_5. If that life is "
            + "meant, list one more period to show it.";
    }

    private static string BeginsTooEarly(List<string> rows) =>
        $"the cycle may not be well formed: it begins so early that "
        + $"{Words.List(rows.Select(name => Words.Quote(name)), 3)} "
        + "cannot reach back as other such rows do, so nothing is carried over there when it repeats. List more "
        + "periods before the cycle if something should be.";
}
