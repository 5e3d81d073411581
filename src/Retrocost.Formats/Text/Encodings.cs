using System.Buffers;
using System.Text;

namespace Retrocost.Formats.Text;

/// <summary>Finds a text file's encoding from its first bytes.</summary>
internal static class Encodings
{
    private const int Western = 1252;
    private const int Cyrillic = 1251;
    private const int Japanese = 932;
    private const int Korean = 949;
    private const int Chinese = 936;

    /// <summary>UTF-8, in which a stray byte counts as Windows-1252, as after an edit in an older program.</summary>
    private static readonly Encoding LenientUtf8 = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ReplacementFallback,
        new WesternFallback()
    );

    public static Encoding? Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(name.Trim().AsSpan().TrimStart("cpCP"), out var page)
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name.Trim());
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static Encoding Detect(ReadOnlySpan<byte> head, string path, ReadContext context)
    {
        if (Wide(head) is { } wide)
        {
            return wide;
        }

        if (IsMostlyUtf8(head))
        {
            return LenientUtf8;
        }

        if (context.CodePage is null)
        {
            context.CodePage = Page(Guess(head));
            context.Diagnostics.Warn(
                "encoding-guessed",
                path,
                0,
                $"the file is not Unicode, and was read as {context.CodePage.WebName}. "
                    + "If its names look wrong, set encoding, or save it as UTF-8."
            );
        }

        return context.CodePage.CodePage == Western ? LenientUtf8 : context.CodePage;
    }

    private static bool IsMostlyUtf8(ReadOnlySpan<byte> rest)
    {
        var valid = 0;
        var invalid = 0;
        while (rest.IndexOfAnyExceptInRange((byte)0, (byte)127) is >= 0 and var at)
        {
            var status = Rune.DecodeFromUtf8(rest[at..], out _, out var length);
            if (status == OperationStatus.Done)
                valid++;
            else if (status == OperationStatus.InvalidData)
                invalid++;
            rest = rest[(at + length)..];
        }
        return invalid == 0 || valid > invalid;
    }

    private static Encoding? Wide(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    // A wrong guess changes only how names look, because every file of a problem gets the same one.
    private static int Guess(ReadOnlySpan<byte> head)
    {
        head = head[..Math.Max(1, head.LastIndexOfAny((byte)'\n', (byte)'\r'))];
        var japanese = Decode(head, Japanese);
        var hasKana = japanese.AsSpan().ContainsAnyInRange('\u3041', '\u30FF');
        if (hasKana)
            return Japanese;
        if (!HasWholeForeignWords(head))
            return Western;
        if (LooksCyrillic(head))
            return Cyrillic;
        if (Decode(head, Korean) is { Length: > 0 } korean && korean.All(IsAsciiOrHangul))
            return Korean;
        if (Decode(head, Chinese).Length > 0)
            return Chinese;
        return japanese.Length > 0 ? Japanese : Western;

        static bool IsAsciiOrHangul(char letter) => letter is < '\u0080' or (>= '\uAC00' and <= '\uD7A3');
    }

    /// <summary>
    /// Western accents come one or two at a time. Other scripts have most of their bytes in longer runs.
    /// </summary>
    private static bool HasWholeForeignWords(ReadOnlySpan<byte> head)
    {
        const int LongRun = 3;
        var high = 0;
        var inLongRuns = 0;
        var run = 0;
        foreach (var value in head)
        {
            run = value >= 0x80 ? run + 1 : 0;
            high += Math.Sign(run);
            if (run >= LongRun)
                inLongRuns += run == LongRun ? LongRun : 1;
        }
        return 2 * inLongRuns >= high;
    }

    /// <summary>Every byte beyond ASCII is a Cyrillic letter, and most are small ones.</summary>
    private static bool LooksCyrillic(ReadOnlySpan<byte> head)
    {
        var smallLessCapital = 0;
        foreach (var value in head)
        {
            if (value is >= 0xE0 or 0xB8 or 0xB3)
                smallLessCapital++;
            else if (value is >= 0xC0 or 0xA8)
                smallLessCapital--;
            else if (value >= 0x80)
                return false;
        }
        return smallLessCapital > 0;
    }

    /// <summary>The text in this code page, or nothing if it is not valid there.</summary>
    private static string Decode(ReadOnlySpan<byte> bytes, int page)
    {
        var marking = new DecoderReplacementFallback("\uFFFD");
        var text = CodePagesEncodingProvider
            .Instance.GetEncoding(page, EncoderFallback.ReplacementFallback, marking)!
            .GetString(bytes);
        return text.Contains('\uFFFD') ? "" : text;
    }

    private static Encoding Page(int page) => CodePagesEncodingProvider.Instance.GetEncoding(page)!;

    private sealed class WesternFallback : DecoderFallback
    {
        public override int MaxCharCount => 1;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer();

        private sealed class Buffer : DecoderFallbackBuffer
        {
            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                text = Page(Western).GetString(bytesUnknown);
                next = 0;
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious()
            {
                if (next == 0)
                    return false;
                next--;
                return true;
            }
        }
    }
}
