using System.Buffers;
using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.ModelFiles;

internal enum TokenKind
{
    End,
    Name,
    Number,
    Sign,
    Comparison,
    Colon,
    Symbol,
}

/// <param name="Kind">What it is.</param>
/// <param name="Text">Its text; a comparison is one of &lt;, &gt; and =.</param>
/// <param name="Value">A number's value, or 1 or −1 for a sign.</param>
/// <param name="Line">Its line.</param>
/// <param name="StartsLine">Whether it is the first on its line, as a section's keyword must be.</param>
internal readonly record struct Token(TokenKind Kind, string Text, double Value, int Line, bool StartsLine)
{
    /// <summary>How many characters stand before it on its line.</summary>
    public int Indent { get; init; }

    public bool Is(string word) => Text.Equals(word, StringComparison.OrdinalIgnoreCase);
}

/// <summary>Splits an LP file into tokens, one at a time.</summary>
internal sealed class LpTokens(LpLines lines, ProgramDraft draft)
{
    private const string Operators = "+-<>=:*^[]−≤≥";
    private const char EndOfFileMark = '\u001A';
    private const int LongestKeyword = 16;

    private static readonly SearchValues<char> DigitsAndPoint = SearchValues.Create("0123456789.");

    private readonly List<Token> ahead = [];
    private int at;
    private int lastLine;
    private bool ended;

    /// <summary>The indent of the last heading.</summary>
    public int HeadingIndent { get; set; }

    /// <summary>The token so many places on, which stays to be taken.</summary>
    public Token this[int index]
    {
        get
        {
            while (ahead.Count <= index)
                ahead.Add(Scan());
            return ahead[index];
        }
    }

    public Token Take()
    {
        var token = this[0];
        ahead.RemoveAt(0);
        return token;
    }

    /// <summary>The heading of a section, if one comes next.</summary>
    public LpHeading Heading()
    {
        var token = this[0];
        if (token.Kind == TokenKind.End)
            return new(LpSection.End, Tokens: 0);
        if (token is not { Kind: TokenKind.Name, StartsLine: true, Text.Length: <= LongestKeyword })
            return default;
        if (char.IsAsciiDigit(token.Text[^1]))
            return default;

        var first = token.Text.ToUpperInvariant();
        var second = this[1].StartsLine ? "" : this[1].Text.ToUpperInvariant();
        var isListedColumn = token.Indent > HeadingIndent && draft.Find(token.Text) >= 0;
        return isListedColumn || IsUsedAsName(first, second) ? default : LpKeywords.Heading(first, second);
    }

    /// <summary>Takes the name and the colon before a row, if it has them.</summary>
    public string? TakeLabel()
    {
        var isLabel = this[0].Kind is TokenKind.Name or TokenKind.Number && this[1].Kind == TokenKind.Colon;
        if (!isLabel || Heading().Section == LpSection.Rows)
            return null;

        var name = Take().Text;
        Take();
        return name;
    }

    public string TakeComparison() =>
        this[0].Kind == TokenKind.Comparison ? Take().Text : throw Unexpected("+, -, <=, >= or =");

    /// <summary>The comparison with its two sides swapped.</summary>
    public static string Reversed(string comparison) =>
        comparison switch
        {
            "<" => ">",
            ">" => "<",
            _ => "=",
        };

    /// <summary>The error for a next token that is not what the format wants here.</summary>
    public InputException Unexpected(string wanted)
    {
        var found = this[0].Kind == TokenKind.End ? this[0].Text : Words.Quote(this[0].Text);
        return new(lines.Path, this[0].Line, $"expected {wanted} but found {found}.");
    }

    /// <summary>Followed on its line by a comparison, a sign or a colon, a keyword names a column or a row.</summary>
    private bool IsUsedAsName(string word, string next) =>
        next switch
        {
            "<" or ">" or "=" or "FREE" => true,
            ":" => !this[2].StartsLine,
            "+" or "-" => word is not ("SEMI" or "ST" or "S.T."),
            _ => false,
        };

    private Token Scan()
    {
        while (!ended)
        {
            var line = lines.Current;
            while (at < line.Length && (char.IsWhiteSpace(line[at]) || line[at] == EndOfFileMark))
                at++;
            if (at < line.Length)
                return Read(line[at..]);

            ended = !lines.Next();
            at = 0;
        }

        return new(TokenKind.End, "the end of the file", 0, lines.Number, StartsLine: true);
    }

    private Token Read(ReadOnlySpan<char> rest) =>
        rest switch
        {
            ['-', '>', ..] => Make(TokenKind.Symbol, 2, "->"),
            ['+', ..] => Make(TokenKind.Sign, 1, "+", 1),
            ['-' or '−', ..] => Make(TokenKind.Sign, 1, "-", -1),
            ['<', '=', ..] or ['=', '<', ..] => Make(TokenKind.Comparison, 2, "<"),
            ['>', '=', ..] or ['=', '>', ..] => Make(TokenKind.Comparison, 2, ">"),
            ['=', '=', ..] => Make(TokenKind.Comparison, 2, "="),
            ['<' or '≤', ..] => Make(TokenKind.Comparison, 1, "<"),
            ['>' or '≥', ..] => Make(TokenKind.Comparison, 1, ">"),
            ['=', ..] => Make(TokenKind.Comparison, 1, "="),
            [':', ..] => Make(TokenKind.Colon, 1, ":"),
            ['*' or '^' or '[' or ']' or '/' or ',' or ';', ..] => Make(TokenKind.Symbol, 1, rest[..1].ToString()),
            [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..] => Number(rest),
            _ => Name(rest),
        };

    private Token Number(ReadOnlySpan<char> rest)
    {
        var length = EndOfDigits(rest, 0);
        if (rest[length..] is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
            length = EndOfDigits(rest, length + 2);

        if (rest[length..] is [',', >= '0' and <= '9', ..])
            throw lines.Error(
                "a number has a comma. An LP file needs a decimal point, and no separator for thousands."
            );
        if (!PrintedNumber.TryPlain(rest[..length], out var number))
            throw lines.Error($"{Words.Quote(rest[..length])} is not a number.");
        return Make(TokenKind.Number, length, rest[..length].ToString(), number.Value);
    }

    private static int EndOfDigits(ReadOnlySpan<char> text, int start)
    {
        var length = text[start..].IndexOfAnyExcept(DigitsAndPoint);
        return length < 0 ? text.Length : start + length;
    }

    private Token Name(ReadOnlySpan<char> rest)
    {
        var name = rest[..NameLength(rest)];

        // lp_solve ends each statement with a semicolon, which would otherwise pass as part of a name.
        if (name is [_, .., ';'])
            name = name[..^1];

        var isInfinity =
            name.Equals("inf", StringComparison.OrdinalIgnoreCase)
            || name.Equals("infinity", StringComparison.OrdinalIgnoreCase);
        return isInfinity
            ? Make(TokenKind.Number, name.Length, name.ToString(), double.PositiveInfinity)
            : Make(TokenKind.Name, name.Length, name.ToString());
    }

    /// <summary>A name ends at a space or an operator, but may hold indices in brackets, as in flow[a,-1].</summary>
    private static int NameLength(ReadOnlySpan<char> rest)
    {
        var depth = 0;
        for (var length = 1; length < rest.Length; length++)
        {
            var letter = rest[length];
            if (char.IsAsciiLetterOrDigit(letter) || letter == '_')
                continue;

            var belongsToIndex = letter == '[' || (depth > 0 && letter is ']' or '-' or ':');
            if (char.IsWhiteSpace(letter) || (!belongsToIndex && Operators.Contains(letter)))
                return length;

            if (letter is '[' or '(')
                depth++;
            else if (letter is ']' or ')' && depth > 0)
                depth--;
        }

        return rest.Length;
    }

    private Token Make(TokenKind kind, int length, string text, double value = 0)
    {
        var token = new Token(kind, text, value, lines.Number, StartsLine: lines.Number != lastLine) { Indent = at };
        at += length;
        lastLine = lines.Number;
        return token;
    }
}
