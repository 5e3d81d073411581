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
