using System.Globalization;
using System.Text;

namespace Retrocost.Formats.Text;

/// <summary>Shows users' text as text.</summary>
internal static class PlainText
{
    /// <summary>
    /// Spells out line breaks, terminal codes and marks of direction, which would otherwise act on what shows them.
    /// </summary>
    public static string Visible(string text)
    {
        var shown = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            if (ActsOnDisplay(letter))
                shown.Append(SpeltOut(letter));
            else
                shown.Append(letter);
        }
        return shown.ToString();
    }

    private static bool ActsOnDisplay(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static string SpeltOut(char letter) =>
        letter switch
        {
            '\n' => "\\n",
            '\r' => "\\r",
            '\t' => "\\t",
            _ => "\\u" + ((int)letter).ToString("x4", CultureInfo.InvariantCulture),
        };
}

/// <summary>
/// Keeps a spreadsheet from taking a name such as =1+1 for a formula. We write it in quotes after an apostrophe, and
/// take that off again when we read it in quotes. Without quotes the apostrophe is part of the name, as it is in
/// folders that version 0.1 wrote.
/// </summary>
internal static class TextMark
{
    public const char Apostrophe = '\'';

    /// <summary>Also a name that only looks marked needs the mark, so that it keeps its own apostrophe.</summary>
    public static bool IsNeeded(ReadOnlySpan<char> name)
    {
        var rest = name.TrimStart(Apostrophe);
        var opensFormula = rest.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..];
        return (opensFormula || rest is ['\t' or '\r', ..]) && !PrintedNumber.TryPlain(rest, out _);
    }

    public static bool IsOn(ReadOnlySpan<char> cell) => cell is [Apostrophe, ..] && IsNeeded(cell);
}
