using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.Stages;

/// <summary>Signs that what was taken for the periods in the columns' names is something else.</summary>
internal sealed class PeriodChecks(FlatProgram flat, ColumnPeriods columns, Diagnostics diagnostics)
{
    private Timeline Timeline => columns.Timeline;

    public void CheckColumns(PeriodRule rule)
    {
        var byPeriod = Enumerable.Range(0, flat.Columns.Count).ToLookup(j => columns.PeriodOf[j]);
        RefuseTwins(byPeriod);
        CheckGaps([.. Enumerable.Range(0, Timeline.Periods).Where(period => !byPeriod.Contains(period))]);
        if (rule.NameWithOtherYears is { } name)
        {
            diagnostics.Warn(
                "periods-doubtful",
                flat.File,
                0,
                $"{Words.Quote(name)} seems to hold a year, but its period is taken from a later index, "
                    + "which runs from "
                    + $"{Timeline.Labels[0]}. If the years are the periods, set periodPattern to (\\d{{4}})."
            );
        }
    }

    /// <summary>
    /// Pyomo, linopy and others write x1, x2 and so on unless they are asked for names. That passes for one column in
    /// each period, but the rows' numbers do not agree with it.
    /// </summary>
    public void RefuseSerialColumns(RowPeriods rows)
    {
        var areSerial = columns.Families is [{ Prefix: "x" or "x_" or "X" or "C" or "v", Suffix: "" }];
        if (!areSerial || Array.TrueForAll(rows.NameOf, name => name is { HasPeriod: true, Shift: 0 }))
            return;

        throw new InputException(
            flat.File,
            flat.Columns[0].Line,
            $"the columns have serial numbers, such as {Words.Quote(flat.Columns[0].Name)}, and no periods. Write the "
                + "model with its own names: symbolic_solver_labels=True in Pyomo, explicit_coordinate_names=True in "
                + "linopy. If the numbers are periods, set periodPattern to (\\d+)."
        );
    }

    /// <summary>Such as make_1 and make_01.</summary>
    private void RefuseTwins(ILookup<int, int> byPeriod)
    {
        var lastSeen = Arrays.Filled(columns.Families.Length, -1);
        List<int> twins = [];
        foreach (var j in byPeriod.SelectMany(period => period))
        {
            if (lastSeen[columns.FamilyOf[j]] == columns.PeriodOf[j])
                twins.Add(j);
            lastSeen[columns.FamilyOf[j]] = columns.PeriodOf[j];
        }

        if (twins is not [var first, ..])
            return;

        var title = columns.Families[columns.FamilyOf[first]].Title;
        var more = twins.Count > 1 ? $" The same goes for {Words.Count(twins.Count - 1, "more column")}." : "";
        throw new InputException(
            flat.File,
            flat.Columns[first].Line,
            $"the column {Words.Quote(flat.Columns[first].Name)} is the second {Words.Quote(title)} of its period."
                + $"{more} Write the period in one way."
        );
    }

    private void CheckGaps(List<int> empty)
    {
        var list = Words.List(empty.Select(period => Timeline.Labels[period]));
        if (empty.Exists(Timeline.InCycle))
        {
            throw new InputException(
                flat.File,
                0,
                $"the cycle is not well formed: it is the last {Words.Count(Timeline.Cycle, "period")} up to "
                    + $"{Timeline.Labels[Timeline.Periods - 1]}, but there are no columns in {list}. "
                    + $"{ColumnPeriods.Rule} Periods go up in steps of 1, unless all their steps are the same."
            );
        }

        if (empty.Count > 0)
        {
            diagnostics.Warn(
                "periods-doubtful",
                flat.File,
                0,
                $"there is a gap in the periods: {list} hold no columns, but are discounted all the same. Periods "
                    + "count in larger steps only if all their steps are the same."
            );
        }
    }
}
