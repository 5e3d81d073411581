using System.IO.Compression;
using System.Text;
using Retrocost.Common;

namespace Retrocost.Formats.Text;

/// <summary>
/// The lines of a text file, gzipped or not, in any common encoding and with any line ends. Every reader goes through
/// this, so the limits on size hold for all of them.
/// </summary>
internal sealed class TextLines : IDisposable
{
    private const int Chunk = 1 << 18;

    private readonly Stream stream;
    private readonly Decoder decoder;
    private readonly long limit;
    private readonly bool isSaved;
    private readonly byte[] bytes = GC.AllocateUninitializedArray<byte>(Chunk);
    private long total;
    private int position;
    private int end;
    private bool exhausted;

    public TextLines(string path, long limit, ReadContext context)
    {
        Path = path;
        this.limit = limit;
        isSaved = context.IsSaved;
        stream = Open(path, limit, context);
        try
        {
            var count = ReadBytes();
            var head = bytes.AsSpan(0, count);
            ForeignFiles.Refuse(head, path);

            decoder = Encodings.Detect(head, path, context).GetDecoder();
            Buffer = new char[2 * (count + 64)];
            Decode(count);
            position = end > 0 && Buffer[0] == '\uFEFF' ? 1 : 0;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string Path { get; }

    /// <summary>The current line's number, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>Holds the current line, from <see cref="Start"/>, until the next one is read.</summary>
    public char[] Buffer { get; private set; }

    public int Start { get; private set; }

    public int Length { get; private set; }

    public ReadOnlySpan<char> Current => Buffer.AsSpan(Start, Length);

    /// <summary>The line end that followed the current line.</summary>
    public ReadOnlySpan<char> Ending => Buffer.AsSpan((Start + Length)..position);

    public static FileStream OpenFile(string path)
    {
        try
        {
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                bufferSize: 0
            );
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (Directory.Exists(path))
                throw new InputException(path, 0, "this is a folder, where a file is needed.");
            var isMissing = exception is FileNotFoundException or DirectoryNotFoundException;
            throw new InputException(
                path,
                0,
                isMissing ? "the file does not exist." : $"the file cannot be read: {exception.Message}"
            );
        }
    }

    /// <summary>Moves to the next line, passing over the fences of a block copied from Markdown.</summary>
    public bool Next()
    {
        while (NextVerbatim())
        {
            var isFence = Current is ['`', '`', '`', .. var language] && !language.TrimEnd().ContainsAny(",;\t ");
            if (!isFence)
            {
                return true;
            }
        }

        return false;
    }

    public bool NextVerbatim()
    {
        for (var searched = 0; ; Fill())
        {
            var found = Buffer.AsSpan((position + searched)..end).IndexOfAny('\n', '\r');
            var at = found < 0 ? end : position + searched + found;
            if (at < end - 1 || exhausted)
            {
                Start = position;
                Length = at - position;
                if (position == end)
                    return false;
                Number++;
                position = Math.Min(end, at + (Buffer.AsSpan(at..end) is ['\r', '\n', ..] ? 2 : 1));
                return true;
            }

            searched = at - position;
        }
    }

    public InputException Error(string message) => new(Path, Number, message);

    public void Dispose() => stream.Dispose();

    private static Stream Open(string path, long limit, ReadContext context)
    {
        var file = OpenFile(path);
        try
        {
            if (!file.CanSeek)
                throw new InputException(path, 0, "this is a pipe or a device. Save its text as a file first.");
            if (file.Length > limit)
                throw FileLimits.TooLarge(path, limit);
            if (!PackedFiles.IsGzip(file))
                return file;

            if (!context.IntactFiles.Contains((path, limit)))
                PackedFiles.RequireIntactGzip(file, path, limit);
            context.IntactFiles.Add((path, limit));
            return new GZipStream(file, CompressionMode.Decompress);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private void Fill()
    {
        var kept = end - position;
        if (kept > FileLimits.Line)
        {
            throw new InputException(
                Path,
                Number + 1,
                $"this line is longer than the limit of {Words.Count(FileLimits.Line, "character")}."
            );
        }

        var count = ReadBytes();
        var target = kept + count + 8 > Buffer.Length ? new char[2 * (kept + count + 8)] : Buffer;
        if (target != Buffer || position > 0)
        {
            Array.Copy(Buffer, position, target, 0, kept);
        }

        Buffer = target;
        position = 0;
        end = kept;
        Decode(count);
    }

    private int ReadBytes()
    {
        try
        {
            var count = stream.ReadAtLeast(bytes, Chunk, throwOnEndOfStream: false);
            total += count;
            if (total > limit)
                throw FileLimits.TooLarge(Path, limit);
            return count;
        }
        catch (Exception exception) when (exception is IOException or InvalidDataException)
        {
            throw new InputException(Path, 0, $"the file cannot be read: {exception.Message}");
        }
    }

    private void Decode(int count)
    {
        exhausted = count < Chunk;
        var decoded = Buffer.AsSpan(
            end,
            decoder.GetChars(bytes.AsSpan(0, count), Buffer.AsSpan(end), flush: exhausted)
        );
        end += decoded.Length;

        // Fixed-width exports pad with NULs, which would otherwise make one name into two.
        if (!isSaved && decoded.Contains('\0'))
            decoded.Replace('\0', ' ');
    }
}

/// <summary>
/// The stated limits on files, unpacked, which docs/limits.md lists. Each is lower where memory is short.
/// </summary>
internal static class FileLimits
{
    public const int Line = 32 << 20;
    public const int TableColumns = 100_000;
    public const long Manifest = 1 << 20;

    public static long Table => Math.Min(2_000_000_000, SizeLimits.Memory);

    public static long Model => Math.Min(500_000_000, SizeLimits.Memory / 8);

    public static long Workbook => Math.Min(500_000_000, SizeLimits.Memory / 4);

    /// <summary>For one NumPy array, which is held whole.</summary>
    public static long Arrays => Math.Min(2_000_000_000, SizeLimits.Memory / 4);

    public static InputException TooLarge(string path, long limit) =>
        new(path, 0, $"the file is larger, unpacked, than the limit of {Words.Bytes(limit)} for its kind.");
}
