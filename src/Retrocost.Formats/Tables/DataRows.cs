using System.Collections.Frozen;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>Walks over a table's rows of data, past empty rows, comments, rules, units and totals.</summary>
internal sealed class DataRows(TableBody body) : IDisposable
{
    private readonly int[] nameColumns = body.NameColumns;
    private readonly int[] numberColumns = body.NumberColumns;
    private readonly int width = WidthOf(body);
    private readonly int[] sheetColumns = body.Source.IsSheet ? [.. body.Header.InUse] : [];
    private readonly int labelColumn = body.NameColumns.FirstOrDefault(-1);

    /// <summary>The cells of the current row.</summary>
    public Rows Cells { get; } = body.Open();

    /// <summary>The rows of data so far.</summary>
    public int Count { get; private set; }

    public bool Next()
    {
        while (Cells.Next())
        {
            if (IsOrdinary() || IsData())
            {
                Count++;
                RequireValues();
                return true;
            }
        }

        return false;
    }

    public void Dispose() => Cells.Dispose();

    /// <summary>The cells that a row may fill.</summary>
    private static int WidthOf(TableBody body)
    {
        if (body.Source.IsSheet)
        {
            return int.MaxValue;
        }

        // Past the last header, a cell may be the decimals of a number that a comma has split.
        var cells = body.Header.Cells;
        return body.Header.Separator == ',' ? Array.FindLastIndex(cells, cell => cell.Length > 0) + 1 : cells.Length;
    }

    /// <summary>
    /// A quick test that nearly every row passes: it has all its names, or its one name and a number.
    /// </summary>
    private bool IsOrdinary()
    {
        foreach (var column in nameColumns)
        {
            if (Cells[column].IsEmpty)
            {
                return false;
            }
        }

        var hasEnough = nameColumns.Length > 1 || (numberColumns.Length > 0 && StartsWithDigit(numberColumns[0]));
        var fits = Cells.Count <= width || (Cells.Count - 1 == width && Cells[width].IsEmpty);
        return Count > 0 && hasEnough && fits && !Totals.IsWord(Cells[labelColumn]);
    }

    private void RequireValues()
    {
        foreach (var column in sheetColumns)
        {
            if (Cells.Fault(column) is { } fault)
            {
                throw new InputException(body.Source.Name, Cells.Line, fault);
            }
        }
    }

    private bool StartsWithDigit(int column) => Cells[column] is [>= '0' and <= '9', ..];

    private bool IsData()
    {
        var cells = Cells.ToArray();
        var filled = Array.FindAll(cells, cell => cell.Length > 0);
        if (Array.TrueForAll(filled, IsRule))
        {
            return false;
        }

        var names = Array.ConvertAll(nameColumns, column => Cells[column].ToString());
        var hasNumber = Array.Exists(numberColumns, column => PrintedNumber.TryParse(Cells[column], out _, out _));
        var isComment = cells[0].StartsWith('#') && !hasNumber && (filled.Length == 1 || names.Contains(""));
        if (isComment)
        {
            return false;
        }

        if (!hasNumber && IsUnits(names))
        {
            return LeaveOut("units");
        }

        if (IsTotal(filled[0], names))
        {
            return LeaveOut("totals");
        }

        var isTooLong = Array.FindLastIndex(cells, cell => cell.Length > 0) >= width;
        if (isTooLong)
        {
            body.Context.Diagnostics.Error(body.Source.Name, Cells.Line, TooLong());
        }

        return !isTooLong;
    }

    /// <summary>A line such as Markdown draws below the header.</summary>
    private static bool IsRule(string cell) => cell.Length >= 3 && !cell.AsSpan().ContainsAnyExcept("-:=");

    private bool IsUnits(string[] names) =>
        Count == 0
        && Array.TrueForAll(names, name => name is "" or "-" or ['(' or '[', .., ')' or ']'])
        && (numberColumns.Length > 0 || names.Contains(""));

    private bool IsTotal(string firstFilled, string[] names)
    {
        if (names.Length == 0 || body.Context.IsSaved)
        {
            return false;
        }

        var isKnown = body.Shape.IsKnownName;
        if (isKnown is not null && Totals.IsWord(names[0]) && !isKnown(names[0]))
        {
            return true;
        }

        // R fills the other names of a total with a dash or NA.
        var labels = Array.FindAll(names, name => name is not ("" or "-" or "NA"));
        var lacksNames = names.Contains("") || (labels.Length == 1 && names.Length > 2);
        var isSubtotal = Array.Exists(labels, label => Totals.IsLabel(label) && isKnown?.Invoke(label) != true);
        return lacksNames && (isSubtotal || (labels.Length <= 1 && Totals.IsLabel(firstFilled)));
    }

    private bool LeaveOut(string what)
    {
        body.Context.Diagnostics.Warn(
            "row-left-out",
            body.Source.Name,
            Cells.Line,
            $"this row is taken for {what}, and left out."
        );
        return false;
    }

    private string TooLong() =>
        $"this row has more cells than the header's {width}."
        + (body.Header.Separator == ',' ? " Put quotes around a name or a number that holds a comma." : "");
}

/// <summary>The words with which spreadsheets, R and pandas label a row of totals.</summary>
internal static class Totals
{
    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> Labels = FrozenSet
        .Create(
            StringComparer.OrdinalIgnoreCase,
            ["total", "totals", "sum", "grand total", "grand_total", "grandtotal", "subtotal", "all", "summe", "gesamt"]
        )
        .GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsWord(ReadOnlySpan<char> cell) => Labels.Contains(cell.TrimEnd(':'));

    /// <summary>Also a subtotal, which Excel labels as in "worn Total".</summary>
    public static bool IsLabel(string cell) =>
        IsWord(cell)
        || IsWord(Text.Spellings.Bare(cell))
        || cell.EndsWith(" total", StringComparison.OrdinalIgnoreCase);
}
