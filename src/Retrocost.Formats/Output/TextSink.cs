using System.Buffers;
using System.Text;

namespace Retrocost.Formats.Output;

/// <summary>Passes UTF-8 on to a writer of text, piece by piece.</summary>
internal sealed class TextSink(TextWriter output) : IBufferWriter<byte>
{
    private const int PieceLength = 1 << 14;

    private readonly Decoder decoder = Encoding.UTF8.GetDecoder();
    private byte[] bytes = [];
    private char[] characters = [];

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        var length = Math.Max(sizeHint, PieceLength);
        if (bytes.Length < length)
        {
            bytes = new byte[length];
            characters = new char[Encoding.UTF8.GetMaxCharCount(length)];
        }

        return bytes;
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public void Advance(int count)
    {
        var decoded = decoder.GetChars(bytes.AsSpan(0, count), characters, flush: false);
        output.Write(characters, 0, decoded);
    }
}
