using System.Buffers.Binary;
using System.Numerics;
using System.Text;

namespace Retrocost.Formats.Output;

/// <summary>
/// Passes bytes on to another stream, and sums them up as their length and CRC, to tell later whether a file has
/// changed.
/// </summary>
internal sealed class ChecksumStream(Stream target) : Stream
{
    private uint crc;
    private long length;

    public string Checksum => $"{length:x}-{crc:x8}";

    public override bool CanRead => false;
    public override bool CanSeek => false;
    public override bool CanWrite => true;
    public override long Length => length;
    public override long Position
    {
        get => length;
        set => throw new NotSupportedException();
    }

    public static string Of(string path)
    {
        using var file = File.OpenRead(path);
        using var sum = new ChecksumStream(Null);
        file.CopyTo(sum);
        return sum.Checksum;
    }

    public static string OfText(string text)
    {
        using var sum = new ChecksumStream(Null);
        sum.Write(Encoding.UTF8.GetBytes(text));
        return sum.Checksum;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            target.Write(buffer);
        }
        catch (ArgumentOutOfRangeException exception)
        {
            // That is how the runtime reports a limit on the size of files.
            throw new IOException("a file would be larger than this system or drive allows", exception);
        }

        length += buffer.Length;
        for (; buffer.Length >= sizeof(ulong); buffer = buffer[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(buffer));
        }

        foreach (var value in buffer)
        {
            crc = BitOperations.Crc32C(crc, value);
        }
    }

    public override void Flush() => target.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            target.Dispose();
        }

        base.Dispose(disposing);
    }
}
