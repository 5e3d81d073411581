using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>Where a table is.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Separators">The separators to try; a sheet has the one separator 0.</param>
/// <param name="Open">Opens its rows, for a separator.</param>
internal sealed record TableSource(string Name, string Separators, Func<char, Rows> Open)
{
    private const string NoSeparator = "\0";

    /// <summary>Whether its cells come apart already, as those of a sheet or an array do.</summary>
    public bool IsSheet => Separators == NoSeparator;

    public static TableSource OfFile(string path, string table, ReadContext context)
    {
        if (FrameFile.Is(path))
            return FrameFile.Open(path);
        if (Workbook.IsWorkbook(path))
            return Workbook.Read(path).Only(table);
        return new(path, ",;\t| ", separator => new CsvRows(new TextLines(path, FileLimits.Table, context), separator));
    }

    /// <summary>A table whose cells are made as they are read, from something that is not laid out as one.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="header">Its header.</param>
    /// <param name="rows">Its rows. They are enumerated once for each reading.</param>
    public static TableSource InMemory(string name, string[] header, IEnumerable<MadeRow> rows) =>
        OfCells(name, () => new MadeRows(header, rows));

    public static TableSource OfCells(string name, Func<Rows> open) => new(name, NoSeparator, _ => open());

    /// <summary>Every row with its line, for a table that has no header to go by.</summary>
    public List<(int Line, string[] Cells)> ReadAll(char separator)
    {
        List<(int Line, string[] Cells)> all = [];
        using var rows = Open(separator);
        while (rows.Next())
        {
            all.Add((rows.Line, rows.ToArray()));
        }

        return all;
    }
}

/// <summary>A row of a table that is made in memory. Its numbers have decimal points.</summary>
/// <param name="Line">The line that it comes from, or 0.</param>
/// <param name="Cells">Its cells.</param>
internal readonly record struct MadeRow(int Line, params string[] Cells);

/// <summary>The header and the rows of a table that is made in memory.</summary>
internal sealed class MadeRows(string[] header, IEnumerable<MadeRow> rows) : Rows
{
    private readonly IEnumerator<MadeRow> rest = rows.Prepend(new(0, header)).GetEnumerator();
    private string[] cells = [];

    public override ReadOnlySpan<char> this[int column] => (uint)column < (uint)Count ? cells[column] : default;

    public override bool IsStoredNumber(int column) => true;

    public override bool Next()
    {
        if (!rest.MoveNext())
        {
            return false;
        }

        (Line, cells) = rest.Current;
        Count = cells.Length;
        return true;
    }

    public override void Dispose()
    {
        rest.Dispose();
        base.Dispose();
    }
}

/// <summary>The rows of a text file or a sheet, one at a time.</summary>
internal abstract class Rows : IDisposable
{
    /// <summary>The line or sheet row on which the current row begins.</summary>
    public int Line { get; protected set; }

    public int Count { get; protected set; }

    /// <summary>The cell's text; empty outside the row.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool Next();

    /// <summary>Moves on to the row that begins on this line.</summary>
    public void SkipTo(int line)
    {
        while (Next() && Line < line) { }
    }

    /// <summary>Whether a sheet stores the cell as a number, whose point is then a decimal one beyond doubt.</summary>
    public virtual bool IsStoredNumber(int column) => false;

    /// <summary>Why a sheet's cell has no value to read, if it has none.</summary>
    public virtual string? Fault(int column) => null;

    public string[] ToArray() => Algebra.Arrays.Of(Count, column => this[column].ToString());

    public virtual void Dispose() { }
}
