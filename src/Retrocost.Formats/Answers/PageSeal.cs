using System.Security.Cryptography;
using System.Text;

namespace Retrocost.Formats.Answers;

/// <summary>
/// The mark by which a report shows that its text is as it was written, wherever it is copied to. It leaves out white
/// space, which copying may change, and the charting library, which says nothing and is long.
/// </summary>
internal static class PageSeal
{
    public const string FileName = "report.html";

    public const string ChartingStart = "<script id=\"charting\" type=\"text/plain\">";
    public const string ScriptEnd = "</script>";

    private const string SealStart = "<script id=\"seal\" type=\"text/plain\">";

    /// <summary>The element that seals a page.</summary>
    /// <param name="page">All of the page but that element and the charting library.</param>
    public static string Element(string page) => SealStart + Digest(page) + ScriptEnd;

    /// <summary>Null for a page that has no seal.</summary>
    public static bool? IsIntact(string page)
    {
        var (unsealed, seal) = Cut(Cut(page, ChartingStart).Remainder, SealStart);
        return seal is null ? null : seal == Digest(unsealed);
    }

    private static string Digest(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var kept = 0;
        foreach (var letter in bytes)
        {
            if (letter > ' ')
                bytes[kept++] = letter;
        }

        return Convert.ToHexStringLower(SHA256.HashData(bytes.AsSpan(0, kept)));
    }

    /// <summary>Takes out the script element that begins so, if there is one.</summary>
    private static (string Remainder, string? Content) Cut(string page, string opening)
    {
        var start = page.IndexOf(opening, StringComparison.Ordinal);
        var end = start < 0 ? -1 : page.IndexOf(ScriptEnd, start, StringComparison.Ordinal);
        if (end < 0)
            return (page, null);
        return (page[..start] + page[(end + ScriptEnd.Length)..], page[(start + opening.Length)..end]);
    }
}
