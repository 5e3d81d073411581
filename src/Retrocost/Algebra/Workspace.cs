using System.Runtime.InteropServices;

namespace Retrocost.Algebra;

/// <summary>Zeroed, aligned memory outside the managed heap, all freed together. Any thread may take some.</summary>
internal sealed unsafe partial class Workspace : IDisposable
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int UseHugePages = 14;
    private const long SmallChunk = 1 << 16;
    private const long LargeChunk = 16 * HugePage;

    private readonly Lock gate = new();

    // Each chunk begins with the address of the one before.
    private void** lastChunk;
    private byte* next;
    private long left;
    private long taken;

    public double* Doubles(long count) => (double*)Take(count * sizeof(double));

    public int* Integers(long count) => (int*)Take(count * sizeof(int));

    public void Dispose()
    {
        while (lastChunk != null)
        {
            var chunk = lastChunk;
            lastChunk = (void**)*chunk;
            NativeMemory.Free(chunk);
        }

        left = 0;
    }

    private byte* Take(long bytes)
    {
        using var alone = gate.EnterScope();

        // The extra line keeps arrays of equal length from falling into the same cache sets.
        bytes = ((bytes + CacheLine - 1) & -CacheLine) + CacheLine;
        if (bytes > left)
        {
            // Chunks grow with what is taken, and leave room for a few more arrays like this one.
            var roomy = 4 * bytes < LargeChunk ? 4 * bytes : bytes;
            Grow(Math.Max(roomy, Math.Clamp(taken, SmallChunk, LargeChunk)));
        }

        var start = next;
        next += bytes;
        left -= bytes;
        taken += bytes;
        return start;
    }

    private void Grow(long bytes)
    {
        long alignment = bytes >= HugePage ? HugePage : CacheLine;
        bytes = (bytes + alignment - 1) & -alignment;
        var chunk = (void**)NativeMemory.AllocZeroed((nuint)(bytes + alignment));
        *chunk = lastChunk;
        lastChunk = chunk;
        next = (byte*)(((nint)chunk + alignment) & -alignment);
        left = bytes;
        if (alignment == HugePage && OperatingSystem.IsLinux())
        {
            // Faulting in small pages would cost as much as several iterations.
            _ = Advise(next, (nuint)bytes, UseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);
}
