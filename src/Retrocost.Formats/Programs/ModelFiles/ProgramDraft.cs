using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.ModelFiles;

/// <summary>A program while either format is read: its names, and the rules that both formats share.</summary>
internal sealed class ProgramDraft(string path)
{
    // Solvers write this, or more, for infinity.
    private const double Infinite = 1e20;

    private readonly Dictionary<int, int> boundLines = [];

    // They count only if this reading of the file succeeds.
    private readonly Diagnostics notes = new();

    public string Path => path;

    public FlatProgram Program { get; } = new() { File = path };

    public Names ColumnNames { get; } = new();

    public int WarningCount => notes.Warnings.Count;

    /// <summary>Makes a bound infinite if it is large enough to mean that.</summary>
    public static double Widen(double bound) =>
        Math.Abs(bound) >= Infinite ? Math.Sign(bound) * double.PositiveInfinity : bound;

    /// <summary>The column's number, or −1.</summary>
    public int Find(ReadOnlySpan<char> name) => ColumnNames.Find(name);

    public string Hint(string name) => Words.DidYouMean(name, ColumnNames.All);

    /// <summary>The column's number. It is added if it is new.</summary>
    public int Column(string name, int line)
    {
        var column = ColumnNames.Add(name);
        if (column == Program.Columns.Count)
            Program.Columns.Add(new(ColumnNames[column], line));
        return column;
    }

    /// <summary>Returns the value, unless it is too large for a coefficient.</summary>
    public double Coefficient(double value, int line)
    {
        if (SettingRules.Ordinary("a coefficient", value) is { } complaint)
            throw new InputException(path, line, complaint);
        return value;
    }

    /// <summary>Sets the bounds that are not null.</summary>
    public void Bound(int column, double? lower, double? upper, int line)
    {
        if (lower is { } least)
            Program.Columns[column].Lower = Widen(least);
        if (upper is { } most)
            Program.Columns[column].Upper = Widen(most);
        boundLines[column] = line;
    }

    public bool HasBounds(int column) => boundLines.ContainsKey(column);

    public void Warn(string code, int line, string message) => notes.Warn(code, path, line, message);

    public InputException NotLinear(string feature, int line) =>
        new(
            path,
            line,
            $"the model has {feature}, and Retrocost takes only linear programs. Remove them from the model."
        );

    /// <summary>Passes the warnings on, and checks that every row and column has room between its limits.</summary>
    public FlatProgram Finish(Diagnostics diagnostics)
    {
        notes.Warnings.ForEach(diagnostics.Warn);
        foreach (var (number, line) in boundLines)
        {
            var column = Program.Columns[number];
            if (IsEmpty(column.Lower, column.Upper))
            {
                var hint = column.Lower == 0 ? " A lower bound is 0 unless another is given, such as -inf." : "";
                diagnostics.Error(path, line, NothingFits("column", column.Name, column.Lower, column.Upper) + hint);
            }
        }

        foreach (var row in Program.Rows.Where(row => IsEmpty(row.Lower, row.Upper)))
            diagnostics.Error(path, row.Line, NothingFits("row", row.Name, row.Lower, row.Upper));

        diagnostics.ThrowIfAny();
        if (Program.Columns.Count == 0)
            throw new InputException(path, 0, "the model has no columns.");
        return Program;
    }

    private static bool IsEmpty(double lower, double upper) =>
        !(lower <= upper) || double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper);

    private static string NothingFits(string kind, string name, double lower, double upper) =>
        $"the {kind} {Words.Quote(name)} must lie between {Words.Number(lower)} and {Words.Number(upper)}, "
        + "which nothing does.";
}
