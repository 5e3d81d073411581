using System.Globalization;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Summaries;

/// <summary>
/// A small table in the user's words, which the terminal and the report each lay out in their own way.
/// </summary>
/// <param name="Header">The names of the columns.</param>
/// <param name="FirstNumber">The first column of numbers. Those after it hold numbers too.</param>
/// <param name="Rows">The rows that are shown.</param>
/// <param name="Omitted">How many more rows there are.</param>
internal sealed record Summary(string[] Header, int FirstNumber, List<SummaryRow> Rows, int Omitted = 0);

/// <summary>The cells of a row, and a note on it.</summary>
internal sealed record SummaryRow(string[] Cells, string Note = "");

/// <summary>A paragraph for the terminal, or a table under its title.</summary>
/// <param name="Text">The paragraph or the title. Each of its lines is wrapped by itself.</param>
/// <param name="Table">The table, if there is one.</param>
/// <param name="WhereAllAre">What follows the count of omitted rows, such as ", in changes.csv".</param>
internal sealed record Passage(IReadOnlyList<string> Text, Summary? Table = null, string WhereAllAre = "")
{
    public static Passage Paragraph(params IEnumerable<string?> sentences) =>
        new([string.Join(' ', sentences.OfType<string>())]);

    public static Passage Lines(params IEnumerable<string?> lines) => new([.. lines.OfType<string>()]);

    public static Passage Titled(string title, Summary table, string whereAllAre = "") =>
        new([title], table, whereAllAre);
}

/// <summary>
/// Lays passages out as plain text: paragraphs wrapped, and tables with words to the left and numbers to the right.
/// Users' text passes through as text alone.
/// </summary>
internal static class TextLayout
{
    private const int LineWidth = 100;
    private const int TableIndent = 2;
    private const int NoteIndent = 6;

    // One very long name should not push every other row across the screen.
    private const int WidestColumn = 44;

    /// <summary>Writes the passages, with an empty line between them.</summary>
    public static void Write(TextWriter output, IEnumerable<Passage> passages)
    {
        foreach (var (index, passage) in passages.Index())
        {
            if (index > 0)
                output.Write('\n');
            foreach (var line in passage.Text)
                WriteParagraph(output, line);
            if (passage.Table is { } table)
                WriteTable(output, table, passage.WhereAllAre);
        }
    }

    /// <summary>Writes a paragraph, wrapped at spaces.</summary>
    public static void WriteParagraph(TextWriter output, string text, int indent = 0)
    {
        var rest = PlainText.Visible(text).AsSpan();
        do
        {
            var end = EndOfLine(rest, LineWidth - indent);
            output.Write($"{new string(' ', indent)}{rest[..end]}\n");
            rest = rest[end..].TrimStart(' ');
        } while (!rest.IsEmpty);
    }

    private static int EndOfLine(ReadOnlySpan<char> text, int room)
    {
        if (text.Length <= room)
            return text.Length;
        var space = text[..room].LastIndexOf(' ');
        return space > 0 ? space : text.Length;
    }

    private static void WriteTable(TextWriter output, Summary table, string whereAllAre)
    {
        int[] widths = [.. table.Header.Select((_, column) => WidthOfColumn(table, column))];
        WriteLine(table.Header);
        foreach (var row in table.Rows)
        {
            WriteLine(row.Cells);
            if (row.Note.Length > 0)
                WriteParagraph(output, row.Note, NoteIndent);
        }

        if (table.Omitted > 0)
            WriteParagraph(output, $"and {table.Omitted} more{whereAllAre}.", TableIndent);

        void WriteLine(string[] cells)
        {
            var padded = cells.Select((cell, column) => Padded(cell, widths[column], column >= table.FirstNumber));
            output.Write($"{new string(' ', TableIndent)}{string.Join("  ", padded).TrimEnd()}\n");
        }
    }

    private static int WidthOfColumn(Summary table, int column)
    {
        var cells = table.Rows.Select(row => row.Cells[column]).Append(table.Header[column]);
        return Math.Min(WidestColumn, cells.Max(cell => Width(PlainText.Visible(cell))));
    }

    private static string Padded(string cell, int width, bool isNumber)
    {
        var text = PlainText.Visible(cell);
        var padding = new string(' ', Math.Max(0, width - Width(text)));
        return isNumber ? padding + text : text + padding;
    }

    private static int Width(string text) => text.Sum(Width);

    private static int Width(char letter)
    {
        var isAccent = char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format;
        if (isAccent)
            return 0;
        var isEastAsian = letter is (>= '\u2E80' and <= '\uD7A3') or (>= '\uFF01' and <= '\uFF60');
        return isEastAsian ? 2 : 1;
    }
}
