using Retrocost.Common;

namespace Retrocost.Formats.Tables;

/// <summary>A table's header row: where it is, how it is separated, and which column is which.</summary>
internal sealed class Header(HeaderRow row)
{
    private readonly Dictionary<string, int> columns = [];
    private readonly bool[] isTaken = new bool[row.Cells.Length];

    public string[] Cells => row.Cells;

    /// <summary>The cells in the bare form in which they are compared.</summary>
    public string[] Bare => row.Bare;

    public int Line => row.Line;

    public char Separator => row.Separator;

    /// <summary>In a matrix, the columns that stand for next states or actions. Otherwise null.</summary>
    public int[]? Keys { get; private set; }

    /// <summary>A column of months or quarters that goes with the years in the period column, or −1.</summary>
    public int PartOfYear { get; private set; } = -1;

    /// <summary>Sets of columns that are read as one name. A part that the table lacks is −1.</summary>
    public List<int[]> Joined { get; } = [];

    /// <summary>The headers of the state's parts, for <see cref="Text.ReadContext.StateParts"/>.</summary>
    public string[] StateParts { get; set; } = [];

    /// <summary>
    /// A column with the state's whole name beside those of its parts, as in the tables we write, or −1.
    /// </summary>
    public int WholeState { get; set; } = -1;

    /// <summary>Why the roles are in doubt, if they are.</summary>
    public string? Doubt { get; set; }

    /// <summary>How many roles have a column.</summary>
    public int Roles => columns.Count;

    /// <summary>The columns that have no role.</summary>
    public IEnumerable<int> Free => Enumerable.Range(0, Cells.Length).Where(column => !isTaken[column]);

    /// <summary>The columns that are read.</summary>
    public IEnumerable<int> InUse =>
        columns.Values.Concat(Joined.SelectMany(parts => parts)).Concat(Keys ?? []).Append(PartOfYear);

    /// <summary>The columns that have no role and are more than row numbers, notes or totals.</summary>
    public IEnumerable<int> Unread => Free.Where(column => !Bystanders.Includes(Bare[column]));

    /// <summary>The first few cells, for a message.</summary>
    public string Listing => Words.List(Cells.Select(cell => Words.Quote(cell)), 8);

    /// <summary>The role's column, or −1.</summary>
    public int this[Role role] => columns.TryGetValue(role.Name, out var column) ? column : -1;

    /// <summary>Whether the source has a row with all of these columns.</summary>
    public static bool Exists(TableSource source, Role[] roles) =>
        HeaderRow.In(source).Any(row => Array.TrueForAll(roles, role => Array.Exists(row.Bare, role.Matches)));

    public bool Has(Role role) => this[role] >= 0;

    public bool HasAll(Role[] roles) => Array.TrueForAll(roles, Has);

    /// <summary>The free columns whose bare header passes the test.</summary>
    public List<int> Find(Func<string, bool> test) => [.. Free.Where(column => test(Bare[column]))];

    public void Give(Role role, int column)
    {
        columns[role.Name] = column;
        Take(column);
    }

    /// <summary>Gives a role to several columns together. It is then read from the first that is there.</summary>
    public void Give(Role role, int[] parts)
    {
        var present = Array.FindAll(parts, column => column >= 0);
        Array.ForEach(present, Take);
        Give(role, present[0]);
        if (parts.Length > 1)
        {
            Joined.Add(parts);
        }
    }

    /// <summary>Where the columns that could be the period hold a year and its month or quarter, joins those.</summary>
    public bool TryGiveYearAndPart(List<int> candidates)
    {
        var years = candidates.FindAll(column => Bare[column] is "year" or "jahr");
        var parts = candidates.FindAll(column => Bare[column] is "month" or "quarter" or "monat");
        if (years is not [var year] || parts is not [var part])
        {
            return false;
        }

        Give(Role.Period, year);
        PartOfYear = part;
        Take(part);
        return true;
    }

    public void GiveKeys(int[] keys)
    {
        Keys = keys;
        Array.ForEach(keys, Take);
    }

    /// <summary>Marks a column as dealt with.</summary>
    public void Take(int column) => isTaken[column] = true;
}
