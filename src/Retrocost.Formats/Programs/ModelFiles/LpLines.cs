using System.Text.RegularExpressions;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.ModelFiles;

/// <summary>
/// The lines of an LP file, without their comments. A comment ends at its line, as it does for the solvers. People also
/// write \* and *\ round several lines, and that is honoured where those lines could not be read as part of the model.
/// </summary>
internal sealed partial class LpLines(TextLines lines, ProgramDraft draft)
{
    private const int MostLines = 100_000;
    private const string Opener = "\\*";
    private const string Closer = "*\\";

    // The lines that were read to see whether a comment goes on. Their own comments are still in them.
    private readonly Queue<(string Text, int Number)> readAhead = [];
    private string? held;
    private int length;
    private bool hasWarned;

    public string Path => lines.Path;

    public int Number { get; private set; }

    public ReadOnlySpan<char> Current => Whole[..length];

    private ReadOnlySpan<char> Whole => held ?? lines.Current;

    public bool Next()
    {
        if (readAhead.TryDequeue(out var line))
        {
            (held, Number) = line;
        }
        else
        {
            held = null;
            var exists = lines.Next();
            Number = lines.Number;
            if (!exists)
            {
                length = 0;
                return false;
            }
        }

        RemoveComments();
        return true;
    }

    public InputException Error(string message) => new(Path, Number, message);

    private void RemoveComments()
    {
        if (Whole.Contains(Opener, StringComparison.Ordinal))
            held = RemoveClosedComments(Whole.ToString());

        var start = Whole.IndexOf('\\');
        length = start < 0 ? Whole.Length : start;
        if (Whole[length..].StartsWith(Opener))
            SkipRestOfComment();
    }

    private string RemoveClosedComments(string line)
    {
        var closed = ClosedComments().Match(line);
        if (!closed.Success)
            return line;

        var rest = line[closed.Length..];
        if (rest.AsSpan().TrimStart() is [not '\\', ..] && !hasWarned)
            WarnOfTextAfterComment();
        return string.Join(' ', closed.Groups["model"].Captures.Select(text => text.Value).Append(rest));
    }

    private void WarnOfTextAfterComment()
    {
        hasWarned = true;
        draft.Warn(
            "comment-read",
            Number,
            "the text after *\\ is read as part of the model, though solvers take it for comment too."
        );
    }

    /// <summary>Passes over the following lines if the comment that this one leaves open goes on there.</summary>
    private void SkipRestOfComment()
    {
        // Reading ahead stops at any mark, so there is nothing left in the queue when a comment opens.
        while (readAhead.Count < MostLines && lines.Next())
        {
            var line = lines.Current.ToString();
            var close = line.IndexOf(Closer, StringComparison.Ordinal);
            if (close >= 0 && Closes(line.AsSpan(0, close)))
            {
                readAhead.Clear();
                readAhead.Enqueue((line[(close + Closer.Length)..], lines.Number));
                return;
            }

            readAhead.Enqueue((line, lines.Number));
            if (close >= 0 || line.Contains(Opener, StringComparison.Ordinal))
                return;
        }
    }

    /// <summary>
    /// Whether a *\ after this text ends the open comment. One that is in no comment of its own can mean nothing else.
    /// </summary>
    private bool Closes(ReadOnlySpan<char> before)
    {
        if (!before.Contains('\\'))
            return true;

        var between = readAhead.Select(line => line.Text).Append(before.ToString());
        var texts = between.Select(line => line.Split('\\')[0].Trim()).Where(text => text.Length > 0).ToList();
        return texts.Count > 0 && texts.TrueForAll(IsProse);
    }

    private bool IsProse(string text)
    {
        var prose = Prose().Match(text);
        var first = prose.Groups["first"].Value;
        var second = prose.Groups["second"].Value.ToUpperInvariant();
        var isKeyword =
            LpKeywords.Sense(first) is not null
            || LpKeywords.Heading(first.ToUpperInvariant(), second).Section != LpSection.None;
        return prose.Success && !isKeyword && draft.Find(first) < 0;
    }

    [GeneratedRegex(@"^((?<model>[^\\]*)\\\*(?>.*?\*\\))+")]
    private static partial Regex ClosedComments();

    // Two words with nothing between them, and no comparison.
    [GeneratedRegex(@"^[*\s]*(\p{L}+:\s+)?(?<first>\p{L}+)\s+(?<second>\p{L}+)[^<>=]*$")]
    private static partial Regex Prose();
}
