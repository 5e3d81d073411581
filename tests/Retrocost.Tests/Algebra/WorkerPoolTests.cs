using Retrocost.Algebra;

namespace Retrocost.Tests.Algebra;

public sealed class WorkerPoolTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void Every_part_runs_once_and_so_does_every_part_that_it_shares(int threads)
    {
        using var pool = new WorkerPool(threads);
        for (var parts = 0; parts < 40; parts++)
        {
            var runs = new int[parts * 5];
            pool.Run(parts, (part, thread) =>
                pool.Share(thread, 5, (inner, _) => Interlocked.Increment(ref runs[(5 * part) + inner]))
            );
            Assert.All(runs, count => Assert.Equal(1, count));
        }
    }

    [Fact]
    public void More_than_two_threads_work_at_once_each_under_its_own_number()
    {
        using var pool = new WorkerPool(4);
        using var meeting = new Barrier(4);
        var met = new bool[4];
        pool.Run(4, (_, thread) => met[thread] = meeting.SignalAndWait(TimeSpan.FromMinutes(1)));
        Assert.All(met, Assert.True);
    }

    [Fact]
    public void A_failure_reaches_the_caller_and_the_team_works_on()
    {
        using var pool = new WorkerPool(3);
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            pool.Run(9, (part, _) => ArgumentOutOfRangeException.ThrowIfEqual(part, 6))
        );
        var sum = 0;
        pool.Run(9, (part, _) => Interlocked.Add(ref sum, part));
        Assert.Equal(36, sum);
    }
}
