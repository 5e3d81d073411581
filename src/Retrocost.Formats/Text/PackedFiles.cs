using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace Retrocost.Formats.Text;

/// <summary>
/// Checks a packed file whole, before any of it is believed. The runtime checks no checksum in a zip file, and takes a
/// gzip file that was cut short for a whole one.
/// </summary>
internal static class PackedFiles
{
    private const int Chunk = 1 << 16;
    private const int ShortestGzip = 18;

    // Nothing packs tighter than this to 1.
    private const int TightestPacking = 1032;

    private static ReadOnlySpan<byte> EndMark => "\0the end of the file\0"u8;

    public static bool IsGzip(FileStream file)
    {
        Span<byte> start = stackalloc byte[2];
        return RandomAccess.Read(file.SafeFileHandle, start, 0) == 2 && start is [0x1F, 0x8B];
    }

    /// <param name="entry">A member of a zip file.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="limit">The most bytes that it may have, unpacked.</param>
    public static void RequireIntact(ZipArchiveEntry entry, string name, long limit)
    {
        if (entry.Length > limit)
            throw FileLimits.TooLarge(name, limit);

        var checksum = new Crc32();
        Unpack(entry.Open, name, limit, bytes => checksum.Append(bytes));
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw Damaged(name, "its checksum is wrong");
    }

    /// <summary>
    /// Unpacks the file with a further member after it. That comes out only if the file's own last member was whole.
    /// </summary>
    public static void RequireIntactGzip(FileStream file, string path, long limit)
    {
        if (file.Length < ShortestGzip)
            throw Damaged(path, "it is cut short");
        if (StatedSize(file) is var stated && stated > limit && stated <= TightestPacking * file.Length)
            throw FileLimits.TooLarge(path, limit);

        using var extended = new MemoryStream();
        file.CopyTo(extended);
        file.Position = 0;
        var ownLength = extended.Length;
        using (var more = new GZipStream(extended, CompressionLevel.Fastest, leaveOpen: true))
            more.Write(EndMark);

        byte[] last = [];
        extended.Position = 0;
        var size = Unpack(
            () => new GZipStream(extended, CompressionMode.Decompress, leaveOpen: true),
            path,
            limit,
            bytes => last = [.. Last(last), .. Last(bytes)]
        );
        if (!last.AsSpan().EndsWith(EndMark) && !IsPadded(extended.GetBuffer().AsSpan(0, (int)ownLength), size))
            throw Damaged(path, "it is cut short");

        static ReadOnlySpan<byte> Last(ReadOnlySpan<byte> bytes) => bytes[Math.Max(0, bytes.Length - EndMark.Length)..];
    }

    /// <summary>Tapes and some servers leave a few bytes after the size with which a whole file ends.</summary>
    private static bool IsPadded(ReadOnlySpan<byte> packed, long size)
    {
        Span<byte> stated = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32LittleEndian(stated, (uint)size);
        var at = packed.LastIndexOf(stated);
        return at > 0 && size > 0 && !packed[(at + stated.Length)..].ContainsAnyExcept("\0\r\n "u8);
    }

    /// <summary>A gzip file ends with the unpacked size of its last member, unless it was cut short.</summary>
    private static long StatedSize(FileStream file)
    {
        Span<byte> size = stackalloc byte[sizeof(uint)];
        RandomAccess.Read(file.SafeFileHandle, size, file.Length - size.Length);
        return BinaryPrimitives.ReadUInt32LittleEndian(size);
    }

    /// <summary>Hands on the unpacked bytes piece by piece, and returns how many there are.</summary>
    private static long Unpack(Func<Stream> open, string name, long limit, Action<ReadOnlySpan<byte>> take)
    {
        var bytes = new byte[Chunk];
        long size = 0;
        try
        {
            using var stream = open();
            while (stream.Read(bytes) is > 0 and var count)
            {
                size += count;
                if (size > limit)
                    throw FileLimits.TooLarge(name, limit);
                take(bytes.AsSpan(0, count));
            }
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException)
        {
            throw Damaged(name, "it is cut short, or does not unpack to its checksum");
        }

        return size;
    }

    private static InputException Damaged(string name, string how) =>
        new(name, 0, $"the packed file is damaged: {how}. Copy, download or save it again.");
}
