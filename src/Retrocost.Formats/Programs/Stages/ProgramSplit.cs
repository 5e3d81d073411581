using System.Text.RegularExpressions;
using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.Stages;

/// <summary>The rows and columns of a file, sorted into periods. A finite program is one period.</summary>
internal sealed class ProgramSplit
{
    private const int PeriodsJudged = 60;

    private readonly FlatProgram flat;
    private readonly int[] periodOf;
    private readonly int[] familyOf;
    private readonly List<int>[] columns;
    private readonly List<ProgramRow>[] rows;

    private ProgramSplit(FlatProgram flat, Timeline timeline, NamePattern[] families, int[] periodOf, int[] familyOf)
    {
        this.flat = flat;
        this.periodOf = periodOf;
        this.familyOf = familyOf;
        Timeline = timeline;
        Families = families;
        rows = Arrays.Of(timeline.Periods, _ => new List<ProgramRow>());
        columns = Arrays.Of(timeline.Periods, _ => new List<int>());
        for (var j = 0; j < periodOf.Length; j++)
            columns[periodOf[j]].Add(j);
    }

    public Timeline Timeline { get; }

    public IReadOnlyList<NamePattern> Families { get; }

    /// <summary>The most periods that a row reaches back.</summary>
    public int Reach { get; private set; }

    public static ProgramSplit Finite(FlatProgram flat)
    {
        var count = flat.Columns.Count;
        var families = Arrays.Of(count, j => NamePattern.Plain(flat.Columns[j].Name));
        var split = new ProgramSplit(flat, Timeline.Finite, families, new int[count], Arrays.Of(count, j => j));
        foreach (var row in flat.Rows)
            split.Add(row, NamePattern.Plain(row.Name), 0);
        return split;
    }

    /// <param name="flat">The program.</param>
    /// <param name="pattern">The setting periodPattern.</param>
    /// <param name="repeat">How many of the last periods repeat.</param>
    /// <param name="diagnostics">Where warnings go.</param>
    public static ProgramSplit Staged(FlatProgram flat, Regex? pattern, int repeat, Diagnostics diagnostics)
    {
        var columnNames = flat.Columns.ConvertAll(column => column.Name);
        var rowNames = flat.Rows.ConvertAll(row => row.Name);
        var rule = new PeriodRule(columnNames, pattern);
        var columns = new ColumnPeriods(flat, new(columnNames, rule.Columns), repeat);
        var rows = new RowPeriods(flat, new(rowNames, rule.InRows(rowNames)), columns);

        var checks = new PeriodChecks(flat, columns, diagnostics);
        checks.CheckColumns(rule);
        if (pattern is null)
            checks.RefuseSerialColumns(rows);

        var split = new ProgramSplit(flat, columns.Timeline, columns.Families, columns.PeriodOf, columns.FamilyOf);
        foreach (var (i, row) in flat.Rows.Index())
        {
            // With neither a column nor a period in its name, a row has no place. It only matters if it cannot hold.
            var saysNothing = row is { Terms: [], Lower: <= 0, Upper: >= 0 } && !rows.NameOf[i].HasPeriod;
            if (!saysNothing)
                split.Add(row, rows.NameOf[i], rows.PeriodOf[i]);
        }

        return split;
    }

    public int PeriodOf(int column) => periodOf[column];

    /// <summary>
    /// Whether most costs fall by the discount from period to period, as if they had been discounted.
    /// </summary>
    public bool LooksDiscounted(double discount)
    {
        var series = columns
            .Take(PeriodsJudged)
            .SelectMany(period => period)
            .Where(j => flat.Columns[j].Cost != 0)
            .GroupBy(j => familyOf[j])
            .Where(family => family.Count() > 1)
            .ToList();
        return 2 * series.Count(family => FallsByDiscount(family.First(), family.Last())) > series.Count;

        bool FallsByDiscount(int first, int last)
        {
            var fall = Math.Log(flat.Columns[last].Cost / flat.Columns[first].Cost);
            var discounting = (periodOf[last] - periodOf[first]) * Math.Log(discount);
            return fall / discounting is > 0.7 and < 1.3;
        }
    }

    public ProgramPeriod[] Periods(CostSheet costs) => Arrays.Of(columns.Length, period =>
        {
            int[] own = [.. columns[period]];
            return new ProgramPeriod(
                familyOf.Take(own),
                Array.ConvertAll(own, j => flat.Columns[j].Lower),
                Array.ConvertAll(own, j => flat.Columns[j].Upper),
                costs.Take(own),
                [.. rows[period]]
            );
        });

    public PlanPeriod[] Periods(PlanPeriod whole) => Array.ConvertAll(columns, own => whole.Take([.. own]));

    private void Add(FlatRow row, NamePattern name, int period)
    {
        var terms = new RowTerm[row.Terms.Count];
        for (var k = 0; k < terms.Length; k++)
        {
            var (column, coefficient) = row.Terms[k];
            terms[k] = new(period - periodOf[column], familyOf[column], coefficient);
            Reach = Math.Max(Reach, terms[k].Lag);
        }

        rows[period].Add(new(name, row.Lower, row.Upper, terms));
    }
}
