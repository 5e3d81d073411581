using System.Globalization;
using Retrocost.Common;
using Retrocost.Formats.Text;
using Retrocost.Formats.Workbooks;

namespace Retrocost.Formats.Tables;

/// <summary>The sheets of an Excel workbook, as tables.</summary>
internal sealed class Workbook(string path, List<Sheet> sheets)
{
    public IEnumerable<string> SheetNames => sheets.Select(sheet => sheet.Name);

    public static bool IsWorkbook(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".XLSM" or ".XLSB" or ".XLS";

    public static Workbook Read(string path) => new(path, SheetReader.Read(path));

    public TableSource? Sheet(string name)
    {
        var sheet = sheets.Find(sheet => sheet.Name == name)
            ?? sheets.Find(sheet => Spellings.Bare(sheet.Name) == Spellings.Bare(name));
        return sheet is null ? null : Source(sheet);
    }

    /// <summary>The sheet named after the table, or else the only one in use.</summary>
    public TableSource Only(string table)
    {
        if (Sheet(table) is { } named)
        {
            return named;
        }

        if (sheets.FindAll(sheet => !sheet.IsEmpty) is [var only])
        {
            return Source(only);
        }

        var names = Words.List(SheetNames.Select(name => Words.Quote(name)));
        throw new InputException(path, 0, $"the workbook has no sheet named '{table}'. Its sheets are {names}.");
    }

    private TableSource Source(Sheet sheet) => TableSource.OfCells($"{path}[{sheet.Name}]", () => new SheetRows(sheet));
}

/// <summary>The rows of a sheet, with each value as text.</summary>
internal sealed class SheetRows(Sheet sheet) : Rows
{
    private object?[] values = [];
    private string[] texts = [];

    public override ReadOnlySpan<char> this[int column] => (uint)column < (uint)Count ? texts[column] : default;

    public override bool IsStoredNumber(int column) => values.ElementAtOrDefault(column) is double or int;

    public override string? Fault(int column) =>
        (values.ElementAtOrDefault(column) as BadCell)?.Complaint(Sheet.Address(Line - 1, column));

    public override bool Next()
    {
        if (Line == sheet.Rows.Count)
        {
            return false;
        }

        values = sheet.Rows[Line++];
        texts = Array.ConvertAll(values, TextOf);
        Count = texts.Length;
        return true;
    }

    private static string TextOf(object? value) =>
        value switch
        {
            double number => Words.Exact(number),
            DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
        };
}
