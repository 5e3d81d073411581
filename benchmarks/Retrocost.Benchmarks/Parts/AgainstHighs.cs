using Retrocost.Benchmarks.Workloads;
using static Retrocost.Benchmarks.Markdown;
using static Retrocost.Benchmarks.PeerMethod;

namespace Retrocost.Benchmarks.Parts;

/// <summary>Each workload beside the best of HiGHS's methods, in the same run.</summary>
internal static class AgainstHighs
{
    // HiGHS's default tolerances allow this much.
    private const double Agreement = 1e-3;

    public static void Small(Bench bench) =>
        Run(
            bench,
            new(RandomProcess.Dense, [Simplex, InteriorPoint]) { TimesFaster = 30, Megabytes = 500 },
            new(RandomProcess.Sparse, [InteriorPoint]) { TimesFaster = 80, Megabytes = 500 },
            new(Replacement.Buses, [InteriorPoint]) { TimesFaster = 15, Megabytes = 500 }
        );

    public static void Large(Bench bench)
    {
        Run(
            bench,
            new(new Queues(30, QueueChange.Lasting), [InteriorPoint, Simplex]) { Seconds = 0.1 },
            new(new Queues(100, QueueChange.Lasting), [InteriorPoint]) { TimesFaster = 15 },
            new(new Queues(316, QueueChange.Lasting), [InteriorPoint]) { Seconds = 15, Megabytes = 1500 },
            new(Replacement.Wide, [Simplex, InteriorPoint]) { TimesFaster = 5 },
            new(RandomProcess.Lasting(2_000), [FirstOrder, InteriorPoint]) { TimesFaster = 8 },
            new(RandomProcess.Lasting(100_000), [FirstOrder]) { Seconds = 90, Megabytes = 1500 },
            new(new Queues(316, QueueChange.TwoParameters), [InteriorPoint]) { Seconds = 10 },
            // No single finite program holds this one, so there is none to hand to HiGHS.
            new(new Queues(30, QueueChange.EachPeriod), [])
        );
        var forward = bench.Tool.Typical("forward", bench.Folder(new Queues(316, QueueChange.Lasting)));
        var target = Target("process 3 s", forward.Seconds <= 3);
        Row("`forward` on queues-316", "", "", Seconds(forward.Seconds), $"{forward.Megabytes:0} MB", "", "", target);
    }

    private static void Run(Bench bench, params Goal[] goals)
    {
        Header("Workload", "Engine", "Solve", "Process", "Memory", "HiGHS's best", "Times faster", "Target");
        foreach (var goal in goals)
        {
            var ours = bench.Solve(goal.Workload);
            var hasPeer = bench.RunsPeer && goal.Methods.Length > 0 && ours.IsDone;
            var best = hasPeer ? Best(bench, goal) : null;

            // A failure says nothing about how long a solve would take.
            var hasTime = best is { IsOptimal: true } or { IsOutOfTime: true };
            var ratio = hasTime ? best?.Seconds / ours.SolveSeconds : null;
            Row(
                goal.Workload.Name,
                ours.Result is null ? "" : ours.Engine,
                ours.Outcome,
                Seconds(ours.Seconds),
                $"{ours.Megabytes:0} MB",
                best is null ? "" : Describe(bench, best, ours),
                best is { IsOutOfTime: true } ? $"over {ratio:0.0}" : $"{ratio:0.0}",
                string.Join(", ", Targets(goal, ours, ratio))
            );
        }
    }

    private static string Describe(Bench bench, PeerRun theirs, Measured ours)
    {
        var time = Seconds(theirs.Seconds);
        if (theirs.IsOutOfTime)
            return $"stopped after {time}";
        if (!theirs.IsOptimal)
            return $"failed after {time} ({theirs.Method})";

        var difference = bench.Compare(ours.Lower, theirs.Value, Agreement);
        return $"{time} ({theirs.Method}; differs by {difference:0e0})";
    }

    private static IEnumerable<string> Targets(Goal goal, Measured ours, double? ratio)
    {
        if (goal.Seconds is { } seconds)
            yield return Target($"{seconds} s", ours.IsDone && ours.SolveSeconds <= seconds);
        if (goal.TimesFaster is { } times)
        {
            var isUnjudged = ours.IsDone && ratio is null;
            yield return isUnjudged ? $"{times} times not measured" : Target($"{times} times", ratio >= times);
        }

        if (goal.Megabytes is { } megabytes)
            yield return Target($"{megabytes} MB", ours.Megabytes <= megabytes);
    }

    /// <summary>
    /// The fastest run that reached the optimum, or else the one that went on longest. Once one method has finished,
    /// the others need only show that they are no faster.
    /// </summary>
    private static PeerRun? Best(Bench bench, Goal goal)
    {
        PeerMethod[] every = [Simplex, InteriorPoint, FirstOrder, Simplex.OnStatedForm, InteriorPoint.OnStatedForm];
        var peer = new Peer(bench.Folder(goal.Workload), goal.Workload.Horizon);
        List<PeerRun> runs = [];
        foreach (var method in bench.RunsEveryPeer ? goal.Methods.Union(every) : goal.Methods)
        {
            runs.Add(peer.Solve(method, Fastest()?.Seconds ?? goal.PeerLimit));
        }

        return Fastest() ?? runs.MaxBy(run => run.Seconds);

        PeerRun? Fastest() => runs.Where(run => run.IsOptimal).MinBy(run => run.Seconds);
    }

    /// <summary>A workload, the methods of HiGHS that do best on it, and the targets for Retrocost.</summary>
    private sealed record Goal(Workload Workload, PeerMethod[] Methods)
    {
        public double? Seconds { get; init; }

        public double? TimesFaster { get; init; }

        public double? Megabytes { get; init; }

        /// <summary>HiGHS gets longer where the target is a ratio to its time.</summary>
        public double PeerLimit => TimesFaster is null ? 20 : 60;
    }
}
