using System.Runtime.InteropServices;
using Retrocost.Common;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.ModelFiles;

/// <summary>Reads the sections of an MPS file that speak of rows: ROWS, COLUMNS, RHS and RANGES.</summary>
internal sealed class MpsMatrix(MpsLines lines, ProgramDraft draft)
{
    private const int Objective = SeenEntries.Objective;
    private const int Ignored = -2;

    private readonly Names rowNames = new();
    private readonly List<int> rowOfName = [];
    private readonly List<RowLimits> limits = [];
    private readonly SeenEntries entries = new(draft.Program);
    private readonly HashSet<(string Section, int Row)> seenSides = [];
    private readonly MpsSets sideSets = new("RHS", draft);
    private readonly MpsSets rangeSets = new("RANGES", draft);

    // The row that is the objective. Unless the file names it, that is the first of type N.
    private string? objectiveName;

    /// <summary>Whether the columns being read are between the markers of integers.</summary>
    public bool InIntegers { get; set; }

    public void NameObjective(string name)
    {
        if (objectiveName is not null && objectiveName != name)
            throw lines.Error($"the objective is {Words.Quote(objectiveName)} already. Put one OBJNAME before ROWS.");
        objectiveName = name;
    }

    public void ReadRow(string type, string name)
    {
        if (type is not ("N" or "L" or "G" or "E"))
            throw lines.Error($"the row type {Words.Quote(type)} is not N, L, G or E.");
        if (!rowNames.TryAdd(name))
            throw lines.Error($"the row {Words.Quote(name)} is declared twice.");

        if (type != "N")
        {
            rowOfName.Add(limits.Count);
            limits.Add(new(type[0]));
            draft.Program.Rows.Add(new FlatRow(name, lines.Number));
            return;
        }

        objectiveName ??= name;
        rowOfName.Add(name == objectiveName ? Objective : Ignored);
        if (name != objectiveName)
        {
            var objective = Words.Quote(objectiveName);
            draft.Warn(
                "objective-guessed",
                0,
                $"the objective is {objective}; the other N rows bind nothing and are left out."
            );
        }
    }

    /// <summary>Reads a column's name, and one or two pairs of a row and a coefficient.</summary>
    public void ReadEntries(string[] fields)
    {
        var column = draft.Column(fields[0], lines.Number);
        if (InIntegers)
            draft.Program.Columns[column].IsInteger = true;

        for (var at = 1; at < fields.Length; at += 2)
        {
            var row = Row(fields[at]);
            var value = draft.Coefficient(lines.ValueOf(fields[at + 1]), lines.Number);
            if (row == Ignored)
                continue;
            if (!entries.Add(row, column, value))
                throw GivenTwice("COLUMNS", fields[at]);

            if (row == Objective)
                draft.Program.Columns[column].Cost = value;
            else if (value != 0)
                draft.Program.Rows[row].Terms.Add((column, value));
        }
    }

    /// <summary>Reads a line of RHS or RANGES: perhaps a set, and then one or two pairs of a row and a value.</summary>
    public void ReadSides(string section, string[] fields)
    {
        var hasSet = fields.Length % 2 == 1;
        var sets = section == "RHS" ? sideSets : rangeSets;
        if (!sets.Uses(hasSet ? fields[0] : ""))
            return;

        for (var at = hasSet ? 1 : 0; at < fields.Length; at += 2)
            ReadSide(section, fields[at], lines.ValueOf(fields[at + 1]));
    }

    /// <summary>Turns each row's type, side and range into its two limits.</summary>
    public void Finish()
    {
        if (objectiveName is not null && !rowOfName.Contains(Objective))
            throw NoSuchObjective(objectiveName);
        foreach (var (row, stated) in draft.Program.Rows.Zip(limits))
            stated.ApplyTo(row);
    }

    private void ReadSide(string section, string name, double value)
    {
        var row = Row(name);
        if (row == Ignored)
            return;
        if (!seenSides.Add((section, row)))
            throw GivenTwice(section, name);

        if (row != Objective && section == "RHS")
            limits[row] = limits[row] with { Side = ProgramDraft.Widen(value) };
        else if (row != Objective)
            limits[row] = limits[row] with { Range = ProgramDraft.Widen(value) };
        else if (section == "RHS")
            draft.Program.Constant = 0 - draft.Coefficient(value, lines.Number);
    }

    private int Row(string name)
    {
        var number = rowNames.Find(name);
        if (number < 0)
            throw lines.Error($"{Words.Quote(name)} is not a row.{Words.DidYouMean(name, rowNames.All)}");
        return rowOfName[number];
    }

    private InputException NoSuchObjective(string name)
    {
        var others = rowNames.All.Where((_, row) => rowOfName[row] == Ignored).Select(row => Words.Quote(row)).ToList();
        var advice = others.Count > 0 ? $"Name {Words.List(others)}." : "Add one, or remove OBJNAME.";
        return new(draft.Path, 0, $"OBJNAME is {Words.Quote(name)}, but no row of type N is. {advice}");
    }

    private InputException GivenTwice(string section, string row) =>
        lines.Error($"{section} gives this value for the row {Words.Quote(row)} a second time.");

    private readonly record struct RowLimits(char Type, double Side = 0, double? Range = null)
    {
        public void ApplyTo(FlatRow row)
        {
            var width = Math.Abs(Range ?? (Type == 'E' ? 0 : double.PositiveInfinity));
            var sideIsLower = Type == 'G' || (Type == 'E' && Range > 0);
            var reach = sideIsLower ? width : -width;
            var otherEnd = double.IsInfinity(reach) ? reach : Side + reach;
            row.Lower = sideIsLower ? Side : otherEnd;
            row.Upper = sideIsLower ? otherEnd : Side;
        }
    }
}

/// <summary>
/// A section of an MPS file may hold several named sets of values, of which the first is the model's.
/// </summary>
internal sealed class MpsSets(string section, ProgramDraft draft)
{
    private string? first;

    /// <summary>Whether the values of this set count. Those with no set's name do.</summary>
    public bool Uses(string name)
    {
        if (name.Length == 0)
            return true;

        first ??= name;
        if (name != first)
            draft.Warn("set-ignored", 0, $"{section} has several sets; only the first, {Words.Quote(first)}, is used.");
        return name == first;
    }
}

/// <summary>
/// Finds a coefficient that an MPS file gives twice. While the columns come in order, as they nearly always do, that
/// takes no set of all entries.
/// </summary>
internal sealed class SeenEntries(FlatProgram program)
{
    /// <summary>The number that stands for the objective among the rows.</summary>
    public const int Objective = -1;

    // For the objective and then each row: one past the last column with an entry there.
    private readonly List<int> reached = [];
    private readonly HashSet<(int Row, int Column)> seen = [];
    private bool isInOrder = true;

    /// <summary>Notes an entry that the program is about to get, and says whether it is new.</summary>
    public bool Add(int row, int column, double value)
    {
        CollectionsMarshal.SetCount(reached, program.Rows.Count + 1);
        var lastColumn = reached[row + 1] - 1;
        if (isInOrder && column < lastColumn)
            RecallAll();
        if (!isInOrder)
            return seen.Add((row, column));

        // The program keeps no zeros, so they could not be recalled from it.
        if (value == 0)
            seen.Add((row, column));
        reached[row + 1] = column + 1;
        return column > lastColumn;
    }

    private void RecallAll()
    {
        isInOrder = false;
        foreach (var (i, row) in program.Rows.Index())
            seen.UnionWith(row.Terms.Select(term => (i, term.Column)));
        foreach (var (j, column) in program.Columns.Index())
        {
            if (column.Cost != 0)
                seen.Add((Objective, j));
        }
    }
}
