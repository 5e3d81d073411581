using Retrocost.Common;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.Stages;

/// <summary>
/// A model that was written for a fixed horizon often has a condition that is meant once, such as an empty store at the
/// end or a budget for all periods. In the cycle, that would come round for ever.
/// </summary>
internal sealed class EndConditions(ProgramModel model)
{
    private readonly Timeline timeline = model.Timeline;
    private readonly int last = model.Timeline.Periods - 1;

    // The period a cycle before the last.
    private readonly int earlier = model.Timeline.Lead - 1;

    public void Warn(Diagnostics diagnostics)
    {
        var loneRows = LoneRowsWithoutPeriod();
        foreach (var period in loneRows.Where(rows => rows.Key < last).Take(1))
            Warn(
                $"the period {timeline.Labels[period.Key]}",
                [.. period.Select(row => Describe(row, period.Key))],
                "is meant once"
            );

        List<string> found = [.. loneRows[last].Select(row => Describe(row, last))];
        if (earlier >= 0)
        {
            found.AddRange(NewRows().Select(row => Describe(row, last)));
            found.AddRange(NarrowedColumns().Select(j => $"the bounds of {Words.Quote(model.ColumnName(last, j))}"));
        }

        if (found.Count > 0)
            Warn("the last period", found, "only marks the end of the horizon");

        void Warn(string period, List<string> conditions, string purpose) =>
            diagnostics.Warn("end-condition-repeats", model.File, 0, ComesRound(period, conditions, purpose));
    }

    private string Describe(ProgramRow row, int period) => $"the row {Words.Quote(model.NameAt(row.Name, period))}";

    private string ComesRound(string period, List<string> conditions, string purpose)
    {
        var often = timeline.Cycle == 1 ? "in every period" : $"every {timeline.Cycle} periods";
        return $"only {period} has {Words.List(conditions, 3)}. That comes round again {often} for ever, so remove it "
            + $"if it {purpose}.";
    }

    /// <summary>
    /// Rows that no other period has, though they could have stood a cycle earlier and replace nothing.
    /// </summary>
    private IEnumerable<ProgramRow> NewRows()
    {
        var rows = model.PeriodAt(last).Rows;
        if (rows.Length <= model.PeriodAt(earlier).Rows.Length)
            return [];

        var others = Enumerable.Range(0, last).SelectMany(period => model.PeriodAt(period).Rows);
        var names = others.Select(row => row.Name).ToHashSet();
        return rows.Where(row => row.Name.HasPeriod && !names.Contains(row.Name) && row.Terms.All(ExistsEarlier));
    }

    private bool ExistsEarlier(RowTerm term) =>
        term.Lag <= earlier && model.PeriodAt(earlier - term.Lag).ColumnOf(term.Family) >= 0;

    /// <summary>
    /// By period of the cycle, the rows with no period in their name whose kind it has more of than any other period.
    /// </summary>
    private ILookup<int, ProgramRow> LoneRowsWithoutPeriod()
    {
        var kinds =
            from period in Enumerable.Range(0, last > 0 ? timeline.Periods : 0)
            from row in model.PeriodAt(period).Rows
            where !row.Name.HasPeriod
            group (Period: period, Row: row) by RowKind.Of(row);

        List<(int Period, ProgramRow Row)> lone = [];
        foreach (var kind in kinds)
        {
            var periods = kind.GroupBy(member => member.Period).OrderByDescending(rows => rows.Count()).ToList();
            var standsOut = periods.Count == 1 || periods[0].Count() > periods[1].Count();
            if (standsOut && timeline.InCycle(periods[0].Key))
                lone.Add(periods[0].OrderBy(member => RowKind.Reach(member.Row)).Last());
        }

        return lone.ToLookup(member => member.Period, member => member.Row);
    }

    /// <summary>Columns whose bounds are the same in all other periods, and narrower in the last.</summary>
    private IEnumerable<int> NarrowedColumns()
    {
        var final = model.PeriodAt(last);
        foreach (var (j, family) in final.Families.Index())
        {
            if (BoundsOf(family, earlier) is not { } usual)
                continue;

            var isNewlyFixed = final.Lower[j] == final.Upper[j] && usual.Lower < usual.Upper;
            var isNarrower = final.Lower[j] > usual.Lower || isNewlyFixed;
            if (isNarrower && Enumerable.Range(0, last).All(period => BoundsOf(family, period) == usual))
                yield return j;
        }
    }

    private Bounds? BoundsOf(int family, int period)
    {
        var data = model.PeriodAt(period);
        var column = data.ColumnOf(family);
        return column < 0 ? null : new(data.Lower[column], data.Upper[column]);
    }

    private readonly record struct Bounds(double Lower, double Upper);
}
