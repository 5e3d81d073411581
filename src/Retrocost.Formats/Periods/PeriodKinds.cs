using Retrocost.Common;

namespace Retrocost.Formats.Periods;

/// <summary>
/// Works out whether a problem's periods are months, quarters or plain numbers, and that all tables agree.
/// </summary>
/// <param name="tables">The tables that have periods.</param>
/// <param name="labels">The labels of each.</param>
internal sealed class PeriodKinds(PeriodColumn[] tables, PeriodLabel[][] labels)
{
    private const string UseOneKind = "Use one kind of period in all tables.";

    private IEnumerable<PeriodLabel> All => labels.SelectMany(table => table);

    public static string Noun(int perYear) =>
        perYear switch
        {
            12 => "months",
            4 => "quarters",
            _ => "years",
        };

    /// <summary>12, 4, or 0 for plain numbers. Dates are whichever their spacing or their header shows.</summary>
    public int PerYear()
    {
        var perYear = LikeliestPerYear();
        foreach (var (table, own) in tables.Zip(labels))
        {
            RequireKind(table, own, perYear);
            RequireOneDateInEachPeriod(table, own, perYear);
        }
        return perYear;
    }

    /// <summary>
    /// How many periods make a year, where they are plain numbers and a header or a name tells. Otherwise 0.
    /// </summary>
    public int UnitOfNumbers()
    {
        var units = tables
            .Zip(labels, (table, own) => (Table: table, Unit: UnitOf(table, own[0])))
            .Where(known => known.Unit > 0)
            .DistinctBy(known => known.Unit)
            .ToList();
        if (units is not [var one, var other, ..])
            return units.FirstOrDefault().Unit;
        throw new InputException(
            other.Table.File,
            other.Table.Lines[0],
            $"this table counts {Noun(other.Unit)}, but {Path.GetFileName(one.Table.File)} counts {Noun(one.Unit)}. "
                + UseOneKind
        );
    }

    private static int UnitOf(PeriodColumn table, PeriodLabel first)
    {
        if (first.Kind != LabelKind.Whole)
            return 0;
        return first.Seasons > 0 ? first.Seasons : table.PerYear;
    }

    private static void RequireKind(PeriodColumn table, PeriodLabel[] own, int perYear)
    {
        var odd = Array.FindIndex(own, label =>
            (label.Kind, perYear) is (LabelKind.Whole, > 0) or (LabelKind.Quarter, 12)
        );
        if (odd < 0)
            return;
        var kind = perYear == 12 ? "month" : "quarter";
        throw new InputException(
            table.File,
            table.Lines[odd],
            $"the period {Words.Quote(table.Labels[odd])} is not a {kind} with its year, as others are. {UseOneKind}"
        );
    }

    private static void RequireOneDateInEachPeriod(PeriodColumn table, PeriodLabel[] own, int perYear)
    {
        var crowded = Enumerable
            .Range(0, own.Length)
            .Where(at => own[at].Kind == LabelKind.Date)
            .DistinctBy(at => (own[at].Months, own[at].Day))
            .GroupBy(at => own[at].Months / (12 / Math.Max(1, perYear)))
            .FirstOrDefault(same => same.Count() > 1);
        if (crowded?.ToList() is not [var one, var other, ..])
            return;
        throw new InputException(
            table.File,
            table.Lines[other],
            $"the dates {Words.Quote(table.Labels[one])} and {Words.Quote(table.Labels[other])} fall in the same "
                + "period. "
                + "Periods are years, quarters or months; number shorter ones 1, 2, 3."
        );
    }

    private int LikeliestPerYear()
    {
        if (Has(LabelKind.Month))
            return 12;
        if (Has(LabelKind.Quarter))
            return 4;
        var dates = All.Where(label => label.Kind == LabelKind.Date).ToList();
        if (dates.Count == 0)
            return 0;
        if (tables.Max(table => table.PerYear) is > 1 and var headed)
            return headed;
        if (AreSpaced(12) || Has(LabelKind.Whole))
            return 0;
        return AreSpaced(3) ? 4 : 12;

        bool AreSpaced(int months) => dates.TrueForAll(date => (date.Months - dates[0].Months) % months == 0);
    }

    private bool Has(LabelKind kind) => All.Any(label => label.Kind == kind);
}
