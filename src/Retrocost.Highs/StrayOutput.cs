using System.Runtime.InteropServices;

namespace Retrocost.Highs;

/// <summary>
/// HiGHS 1.12 prints lines for its developers whatever its options say, in integer searches and when it is interrupted,
/// which would spoil a JSON document on standard output. They go through C's buffer, which .NET does not use, so they
/// are dropped there. Windows has no call for that.
/// </summary>
internal static unsafe class StrayOutput
{
    private const int FullyBuffered = 0;
    private const int BufferBytes = 1 << 20;

    private static readonly nint Stream;
    private static readonly delegate* unmanaged<nint, int> Flush;
    private static readonly delegate* unmanaged<nint, void> Purge;
    private static readonly Lock Gate = new();
    private static int running;

    static StrayOutput()
    {
        var stream = Export(OperatingSystem.IsMacOS() ? "__stdoutp" : "stdout");
        var setBuffer = (delegate* unmanaged<nint, void*, int, nuint, int>)Export("setvbuf");
        Flush = (delegate* unmanaged<nint, int>)Export("fflush");
        Purge = (delegate* unmanaged<nint, void>)Export(OperatingSystem.IsMacOS() ? "fpurge" : "__fpurge");
        if (stream == 0 || setBuffer == null || Flush == null || Purge == null)
            return;

        // A terminal would get each line at once. The buffer is C's from here on, and is never freed.
        Stream = *(nint*)stream;
        _ = Flush(Stream);
        _ = setBuffer(Stream, NativeMemory.Alloc(BufferBytes), FullyBuffered, BufferBytes);
    }

    /// <summary>Does the work, and drops what it has printed.</summary>
    public static void DropDuring(Action work)
    {
        lock (Gate)
        {
            // What the host program has printed goes out first. While another run is at work, it could be stray.
            if (Stream != 0 && running == 0)
                _ = Flush(Stream);
            running++;
        }

        work();
        lock (Gate)
        {
            running--;
            if (Stream != 0)
                Purge(Stream);
        }
    }

    private static nint Export(string name) =>
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), name, out var address) ? address : 0;
}
