using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.ModelFiles;

/// <summary>
/// Takes the lines of an MPS file apart: at spaces in the free form, and by position in the fixed one.
/// </summary>
internal sealed class MpsLines(TextLines lines, bool isFixed)
{
    private const int FixedWidth = 61;

    private static readonly Range[] FixedFields = [1..3, 4..12, 14..22, 24..36, 39..47, 49..FixedWidth];

    private readonly List<string> words = [];

    public int Number => lines.Number;

    public ReadOnlySpan<char> Current => lines.Current.TrimEnd();

    /// <summary>Moves to the next line, which there must be, and returns its words.</summary>
    public string[] Next() =>
        NextOrEnd()
        ?? throw Error(Number == 0 ? "the file is empty." : "the file ends before ENDATA, so it may be cut short.");

    public string[]? NextOrEnd()
    {
        if (!lines.Next())
            return null;

        words.Clear();
        var line = lines.Current;
        var start = 0;
        for (var end = 0; end <= line.Length; end++)
        {
            if (end < line.Length && !char.IsWhiteSpace(line[end]))
                continue;
            if (end > start)
                words.Add(line[start..end].ToString());
            start = end + 1;
        }

        return [.. words];
    }

    /// <summary>
    /// The fields of a line of data. In the fixed form, they are not its words: a name may hold spaces.
    /// </summary>
    public string[] Fields(string[] words)
    {
        if (!isFixed)
            return words;

        var line = Current.ToString().PadRight(FixedWidth);
        if (Enumerable.Range(0, FixedWidth).Any(at => line[at] != ' ' && !IsInField(at)))
            throw Error("this line does not keep to the columns of fixed MPS.");
        return [.. FixedFields.Select(field => line[field].Trim()).Where(field => field.Length > 0)];
    }

    /// <summary>A number, which may have Fortran's D for its exponent, or be infinite.</summary>
    public double ValueOf(string field)
    {
        if (PrintedNumber.TryPlain(field, out var number))
            return number.Value;
        if (PrintedNumber.TryPlain(field.Replace('D', 'E').Replace('d', 'e'), out number))
            return number.Value;
        if (field.TrimStart('+', '-').ToUpperInvariant() is "INF" or "INFINITY")
            return field[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        throw Error($"{Words.Quote(field)} is not a number.");
    }

    public InputException Error(string message) => lines.Error(message);

    private static bool IsInField(int at) =>
        Array.Exists(FixedFields, field => at >= field.Start.Value && at < field.End.Value);
}
