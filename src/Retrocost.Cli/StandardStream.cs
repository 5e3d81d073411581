namespace Retrocost.Cli;

/// <summary>
/// Standard output or error, which may be closed or full. It notes the first fault and drops what follows, so that a
/// message that cannot be shown never ends the work.
/// </summary>
/// <param name="open">Opens the stream itself, which is done at the first write.</param>
internal sealed class StandardStream(Func<Stream> open) : OutputStream
{
    private Stream? target;

    /// <summary>Why a write failed, if one has.</summary>
    public string? Fault { get; private set; }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (Fault is not null || buffer.IsEmpty)
            return;

        try
        {
            target ??= open();
            target.Write(buffer);
        }
        catch (Exception exception) when (Cause(exception) is { } cause)
        {
            Fault = cause;
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            target?.Dispose();
        base.Dispose(disposing);
    }

    private static string? Cause(Exception exception) =>
        exception switch
        {
            UnauthorizedAccessException => "it is closed",
            ArgumentOutOfRangeException => "its file has reached the limit on the size of files",
            IOException => exception.Message.TrimEnd('.'),
            _ => null,
        };
}

/// <summary>A stream that can only be written, and that has no buffer.</summary>
internal abstract class OutputStream : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public abstract override void Write(ReadOnlySpan<byte> buffer);

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
