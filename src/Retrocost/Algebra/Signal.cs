using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>
/// Tells waiting threads that something has changed. A job can be over in less time than it takes to wake a thread,
/// so a waiter stays awake for a moment, during which it offers its core to any thread that has work. The runtime's
/// semaphore would be recompiled in the middle of a solve, on a further thread that stalls the others.
/// </summary>
internal sealed class Signal
{
    private const int SpinsPerYield = 32;
    private const int MicrosecondsAwake = 300;

    private readonly object gate = new();
    private int rings;
    private int sleepers;

    public int Rings => Volatile.Read(ref rings);

    [MethodImpl(Hot.Loop)]
    public void Ring()
    {
        Interlocked.Increment(ref rings);
        if (Volatile.Read(ref sleepers) > 0)
        {
            lock (gate)
            {
                Monitor.PulseAll(gate);
            }
        }
    }

    /// <summary>Returns once <see cref="Rings"/> differs from what was heard before looking for work.</summary>
    [MethodImpl(Hot.Loop)]
    public void Await(int heard)
    {
        var bedtime = Stopwatch.GetTimestamp() + (MicrosecondsAwake * Stopwatch.Frequency / 1_000_000);
        for (var spins = 1; Rings == heard; spins++)
        {
            if (spins % SpinsPerYield != 0)
            {
                Thread.SpinWait(2);
            }
            else if (Stopwatch.GetTimestamp() < bedtime)
            {
                Thread.Yield();
            }
            else
            {
                Sleep(heard);
            }
        }
    }

    private void Sleep(int heard)
    {
        lock (gate)
        {
            Interlocked.Increment(ref sleepers);
            while (Rings == heard)
            {
                Monitor.Wait(gate);
            }

            Interlocked.Decrement(ref sleepers);
        }
    }
}
