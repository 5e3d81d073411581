using Retrocost.Common;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;

namespace Retrocost.Formats;

/// <summary>For a program's own messages, so that they read like those of the results.</summary>
public static class MessageText
{
    /// <summary>Spells out whatever in a user's text would act on a terminal, such as an escape code.</summary>
    public static string Visible(string text) => PlainText.Visible(text);

    /// <summary>Writes visible text, wrapped as that of a result is.</summary>
    public static void WriteParagraph(TextWriter output, string text, int indent = 0) =>
        TextLayout.WriteParagraph(output, text, indent);

    /// <summary>A name in quotes, cut short if it is very long.</summary>
    public static string Quote(string name) => Words.Quote(name);

    /// <summary>The items as "a, b and c".</summary>
    public static string List(IEnumerable<string> items) => Words.List(items, int.MaxValue);

    /// <summary>" Did you mean 'x'?" for the nearest known name, or nothing if none is near.</summary>
    public static string DidYouMean(string name, IEnumerable<string> known) => Words.DidYouMean(name, known);

    /// <summary>Where a solve stands, such as "horizon 40: the distance is between 1.5 and 1.6".</summary>
    public static string Progress(HorizonBounds bounds)
    {
        var lower = Words.Number(bounds.LowerBound, 8);
        var range = bounds.UpperBound is { } upper
            ? $"between {lower} and {Words.Number(upper, 8)}"
            : $"at least {lower}";
        return $"horizon {bounds.Horizon}: the distance is {range}";
    }
}
