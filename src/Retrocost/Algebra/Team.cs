using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Retrocost.Algebra;

/// <summary>
/// Runs the two halves of a job, on two threads or on one. The halves are the same either way, so results do not
/// depend on the thread count.
/// </summary>
internal sealed class Team : IDisposable
{
    private static readonly TimeSpan SpinBeforeSleep = TimeSpan.FromMilliseconds(5);

    private readonly SemaphoreSlim started = new(0), finished = new(0);
    private readonly Thread? helper;
    private Action<int>? job;
    private ExceptionDispatchInfo? failure;

    public Team(bool twoThreads)
    {
        if (twoThreads)
        {
            helper = new Thread(Help) { IsBackground = true };
            helper.Start();
        }
    }

    public void Run(Action<int> half)
    {
        if (helper is null)
        {
            half(0);
            half(1);
            return;
        }

        job = half;
        started.Release();
        try
        {
            half(0);
        }
        finally
        {
            Await(finished);
        }

        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    public void Dispose()
    {
        job = null;
        started.Release();
        helper?.Join();
        started.Dispose();
        finished.Dispose();
    }

    // Jobs last microseconds, less than it takes to wake a sleeping thread. Yielding lets the other half run if it shares this core.
    private static void Await(SemaphoreSlim signal)
    {
        var started = Stopwatch.GetTimestamp();
        for (var spins = 1; signal.CurrentCount == 0 && Stopwatch.GetElapsedTime(started) < SpinBeforeSleep; spins++)
        {
            Thread.SpinWait(2);
            if (spins % 64 == 0)
            {
                Thread.Yield();
            }
        }

        signal.Wait();
    }

    private void Help()
    {
        for (Await(started); job is { } half; Await(started))
        {
            try
            {
                half(1);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }

            finished.Release();
        }
    }
}
