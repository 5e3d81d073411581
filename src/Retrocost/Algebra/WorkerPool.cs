using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Retrocost.Algebra;

/// <summary>
/// One part of a job. The thread's number, below <see cref="WorkerPool.Threads"/>, picks its scratch room.
/// </summary>
internal delegate void PartWork(int part, int thread);

/// <summary>
/// Runs the parts of a job on several threads. Whichever thread is free takes the next part, so nobody waits for a
/// thread that a busy machine has not scheduled. Results do not depend on the number of threads as long as the parts
/// do not: cut the work by its size alone, let each part write numbers of its own, and add those up in order.
/// </summary>
internal sealed class WorkerPool : IDisposable
{
    private readonly Job main = new();

    // For each thread, the job that it has shared out from within a part of the main one.
    private readonly Job[] shared;
    private readonly Thread[] helpers;
    private readonly Signal signal = new();
    private volatile bool isDisposed;

    /// <summary>A pool of exactly so many threads, the calling one among them.</summary>
    public WorkerPool(int threads)
    {
        shared = Arrays.Of(threads, _ => new Job());
        helpers = Arrays.Of(threads - 1, helper => new Thread(() => Help(helper + 1)) { IsBackground = true });
        foreach (var helper in helpers)
        {
            helper.Start();
        }
    }

    /// <summary>Runs every part on the calling thread, and so can be used by many at once.</summary>
    public static WorkerPool Alone { get; } = new(1);

    public int Threads => shared.Length;

    /// <summary>How many of the threads that are allowed have a core to run on.</summary>
    public static int Usable(int allowed) => Math.Clamp(allowed, 1, Environment.ProcessorCount);

    /// <summary>Runs the parts, which start in ascending order, and returns when all are done.</summary>
    [MethodImpl(Hot.Inline)]
    public void Run(int parts, PartWork work) => Lead(main, 0, parts, work);

    /// <summary>From within a part of <see cref="Run"/> on this thread, runs smaller parts with idle threads.</summary>
    [MethodImpl(Hot.Inline)]
    public void Share(int thread, int parts, PartWork work) => Lead(shared[thread], thread, parts, work);

    public void Dispose()
    {
        isDisposed = true;
        signal.Ring();
        foreach (var helper in helpers)
        {
            helper.Join();
        }
    }

    [MethodImpl(Hot.Loop)]
    private void Lead(Job job, int thread, int parts, PartWork work)
    {
        if (helpers.Length == 0 || parts == 1)
        {
            for (var part = 0; part < parts; part++)
            {
                work(part, thread);
            }

            return;
        }

        job.Open(parts, work);
        signal.Ring();
        for (var heard = signal.Rings; !job.IsDone; heard = signal.Rings)
        {
            var hasWorked = job == main ? TryAnyPart(thread) : job.TryPart(thread, signal);
            if (!hasWorked && !job.IsDone)
            {
                signal.Await(heard);
            }
        }

        job.ThrowIfFailed();
    }

    [MethodImpl(Hot.Loop)]
    private void Help(int thread)
    {
        for (var heard = signal.Rings; !isDisposed; heard = signal.Rings)
        {
            if (!TryAnyPart(thread))
            {
                signal.Await(heard);
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private bool TryAnyPart(int thread)
    {
        if (main.TryPart(thread, signal))
        {
            return true;
        }

        foreach (var job in shared)
        {
            if (job.TryPart(thread, signal))
            {
                return true;
            }
        }

        return false;
    }

    private sealed class Job
    {
        // The number of parts in the upper half and the next part in the lower, so that one exchange takes a part.
        private long ticket;
        private int unfinished;
        private PartWork? work;
        private ExceptionDispatchInfo? failure;

        public bool IsDone => Volatile.Read(ref unfinished) == 0;

        [MethodImpl(Hot.Inline)]
        public void Open(int parts, PartWork partWork)
        {
            work = partWork;
            unfinished = parts;
            Volatile.Write(ref ticket, (long)parts << 32);
        }

        /// <summary>Does the next part, unless all are taken.</summary>
        [MethodImpl(Hot.Loop)]
        public bool TryPart(int thread, Signal signal)
        {
            for (var seen = Volatile.Read(ref ticket); (int)seen < seen >> 32; seen = Volatile.Read(ref ticket))
            {
                if (Interlocked.CompareExchange(ref ticket, seen + 1, seen) == seen)
                {
                    Do((int)seen, thread, signal);
                    return true;
                }
            }

            return false;
        }

        [MethodImpl(Hot.Inline)]
        public void ThrowIfFailed() => Interlocked.Exchange(ref failure, null)?.Throw();

        [MethodImpl(Hot.Loop)]
        private void Do(int part, int thread, Signal signal)
        {
            try
            {
                work!(part, thread);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }

            if (Interlocked.Decrement(ref unfinished) == 0)
            {
                signal.Ring();
            }
        }
    }
}
