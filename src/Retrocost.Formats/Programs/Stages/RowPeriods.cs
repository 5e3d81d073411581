using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.Stages;

/// <summary>
/// Gives each row of a staged program a period, and a name for every time that it comes round. A row belongs to the
/// latest period of its columns, unless its name gives a later one and is no serial number.
/// </summary>
internal sealed class RowPeriods
{
    private readonly FlatProgram flat;
    private readonly ColumnPeriods columns;
    private readonly SplitNames names;

    // The period that each name gives, which may be off the timeline.
    private readonly long?[] named;
    private readonly int[] latest;

    public RowPeriods(FlatProgram flat, SplitNames names, ColumnPeriods columns)
    {
        this.flat = flat;
        this.names = names;
        this.columns = columns;
        long?[] periods = [.. names.Spellings.Select(columns.Calendar.PeriodOf)];
        named = Array.ConvertAll(names.SpellingOf, spelling => periods[spelling]);
        latest = Arrays.Of(named.Length, LatestOf);

        var members = Enumerable.Range(0, named.Length).ToLookup(i => names.FamilyOf[i]);
        var numberings = Arrays.Of(names.Families.Count, family => NumberingOf([.. members[family]], family));
        PeriodOf = Arrays.Of(named.Length, i =>
            numberings[names.FamilyOf[i]] == Numbering.ByPeriod ? (int)named[i]!.Value : latest[i]
        );
        NameOf = new NamePattern[named.Length];
        foreach (var (family, pattern) in names.Patterns(PeriodOf).Index())
            Name([.. members[family]], numberings[family], pattern);
    }

    private enum Numbering
    {
        /// <summary>Each name gives its row's period.</summary>
        ByPeriod,

        /// <summary>
        /// Each name gives a period that is equally far before its row's, as when the rows look ahead.
        /// </summary>
        Behind,

        /// <summary>
        /// The names give periods past the last, and would be <see cref="ByPeriod"/> in a longer model.
        /// </summary>
        PastTheEnd,

        /// <summary>The names have serial numbers, or none.</summary>
        None,
    }

    public int[] PeriodOf { get; }

    public NamePattern[] NameOf { get; }

    private int LatestOf(int i)
    {
        var terms = flat.Rows[i].Terms;
        if (terms.Count == 0)
            return named[i] >= 0 && named[i] < columns.Timeline.Periods ? (int)named[i]!.Value : 0;

        var period = 0;
        foreach (var term in terms)
            period = Math.Max(period, columns.PeriodOf[term.Column]);
        return period;
    }

    private Numbering NumberingOf(int[] rows, int family)
    {
        if (Array.Exists(rows, i => named[i] is null) || rows.DistinctBy(i => named[i]).Count() < rows.Length)
            return Numbering.None;

        var leastAhead = rows.Min(Ahead);
        var mostAhead = rows.Max(Ahead);
        if (leastAhead == 0 && mostAhead == 0)
            return Numbering.ByPeriod;
        if (IsSerial(names.Families[family]))
            return Numbering.None;
        if (leastAhead < 0)
            return leastAhead == mostAhead ? Numbering.Behind : Numbering.None;
        if (!AreAlike(rows))
            return Numbering.None;
        return Array.Exists(rows, i => named[i] >= columns.Timeline.Periods)
            ? Numbering.PastTheEnd
            : Numbering.ByPeriod;
    }

    /// <summary>How many periods the row's name is ahead of its columns.</summary>
    private long Ahead(int i) => named[i]!.Value - latest[i];

    /// <summary>The names that PuLP, Gurobi, GLPK, and CPLEX, JuMP and linopy give to rows that have none.</summary>
    private static bool IsSerial(NameFamily family) => family is { Prefix: "_C" or "R" or "r_" or "c", Suffix: "" };

    /// <summary>
    /// Whether some family of columns is in all the rows, as it is where they state one rule over time.
    /// </summary>
    private bool AreAlike(int[] rows)
    {
        HashSet<int>? shared = null;
        foreach (var row in rows.Select(i => flat.Rows[i]).Where(row => row.Terms.Count > 0))
        {
            var families = row.Terms.Select(term => columns.FamilyOf[term.Column]);
            shared ??= [.. families];
            shared.IntersectWith(families);
        }

        return shared?.Count != 0;
    }

    private void Name(int[] rows, Numbering numbering, NamePattern pattern)
    {
        if (numbering is Numbering.ByPeriod or Numbering.Behind)
        {
            var shifted = numbering == Numbering.Behind ? pattern with { Shift = Ahead(rows[0]) } : pattern;
            Array.ForEach(rows, i => NameOf[i] = shifted);
            return;
        }

        // An answer may list more periods, and must read back the same. Copies of a row show that its number is no
        // period, but only a row at the start of the cycle is sure to have one there.
        var timeline = columns.Timeline;
        var mustShowPeriod =
            numbering == Numbering.PastTheEnd && !Array.Exists(rows, i => PeriodOf[i] == timeline.Lead);
        foreach (var i in rows)
        {
            var name = flat.Rows[i].Name;
            NameOf[i] = NamePattern.Whole(
                mustShowPeriod ? $"{name}_at_{timeline.Labels[PeriodOf[i]]}" : name,
                PeriodOf[i]
            );
        }
    }
}

/// <summary>
/// What the rows that state one rule in different periods have in common: their name but for the period or, where it
/// has none, their direction and the families of the columns that they use in their own period.
/// </summary>
internal readonly record struct RowKind(NamePattern? Name, bool HasLower, bool HasUpper, string Families)
{
    public static RowKind Of(ProgramRow row)
    {
        if (row.Name.HasPeriod)
            return new(row.Name, false, false, "");

        var families = row.Terms.Where(term => term.Lag == 0).Select(term => term.Family).Order();
        return new(null, double.IsFinite(row.Lower), double.IsFinite(row.Upper), string.Join(' ', families));
    }

    /// <summary>How many periods the row reaches back.</summary>
    public static int Reach(ProgramRow row) => row.Terms.Length == 0 ? 0 : row.Terms.Max(term => term.Lag);
}
