using Retrocost.Benchmarks.Workloads;
using static Retrocost.Benchmarks.Markdown;
using static Retrocost.Benchmarks.PeerMethod;

namespace Retrocost.Benchmarks.Parts;

/// <summary>A workload, the methods of HiGHS that do best on it, and the targets for Retrocost.</summary>
internal sealed record Goal(Workload Workload, PeerMethod[] Methods)
{
    public double? Seconds { get; init; }

    public double? TimesFaster { get; init; }

    public double? Megabytes { get; init; }

    /// <summary>HiGHS gets longer where the target is a ratio to its time.</summary>
    public double PeerLimit => TimesFaster is null ? 20 : 60;
}

/// <summary>Each workload beside the best of HiGHS's methods, in the same run.</summary>
internal static class AgainstHighs
{
    // HiGHS's default tolerances allow this much.
    private const double Agreement = 1e-3;

    public static void Run(Bench bench, params Goal[] goals)
    {
        Header("Workload", "Engine", "Solve", "Process", "Memory", "HiGHS's best", "Times faster", "Target");
        foreach (var goal in goals)
        {
            var title = $"{goal.Workload.Name} {goal.Workload.AllFlags}".Trim();
            if (!goal.Workload.Exists)
            {
                Row(title, "", "its data are not beside the repository", "", "", "", "", "");
                continue;
            }

            var ours = bench.Solve(goal.Workload);
            var hasPeer = bench.RunsPeer && goal.Methods.Length > 0 && ours.IsDone;
            var best = hasPeer ? Best(bench, goal, ours.Horizon) : null;

            // A failure says nothing about how long a solve would take.
            var hasTime = best is { HasVerdict: true } or { IsOutOfTime: true };
            var ratio = hasTime ? best?.Seconds / ours.SolveSeconds : null;
            Row(
                title,
                ours.Result is null ? "" : ours.Engine,
                ours.Outcome,
                Seconds(ours.Seconds),
                $"{ours.Megabytes:0} MB",
                best is null ? "" : Describe(bench, best, ours, goal.Workload.Tolerance),
                best is { IsOutOfTime: true } ? $"over {ratio:0.0}" : $"{ratio:0.0}",
                string.Join(", ", Targets(goal, ours, ratio))
            );
        }
    }

    private static string Describe(Bench bench, PeerRun theirs, Measured ours, double tolerance)
    {
        var time = Seconds(theirs.Seconds);
        if (theirs.IsOutOfTime)
            return $"stopped after {time}";
        if (!theirs.HasVerdict)
            return $"failed after {time} ({theirs.Method})";
        if (ours.IsInfeasible || !theirs.IsOptimal)
        {
            bench.HasDisagreement |= ours.IsInfeasible == theirs.IsOptimal;
            return $"{time} ({theirs.Method}; {(theirs.IsOptimal ? "solved" : "infeasible")})";
        }

        var difference = bench.Compare(ours.Lower, theirs.Value, Agreement + tolerance);
        return $"{time} ({theirs.Method}; differs by {difference:0e0})";
    }

    private static IEnumerable<string> Targets(Goal goal, Measured ours, double? ratio)
    {
        if (goal.Seconds is { } seconds)
            yield return Target($"{seconds:0.##} s", ours.IsDone && ours.SolveSeconds <= seconds);
        if (goal.TimesFaster is { } times)
        {
            var isUnjudged = ours.IsDone && ratio is null;
            yield return isUnjudged
                ? $"{times:0.##} times not measured"
                : Target($"{times:0.##} times", ratio >= times);
        }

        if (goal.Megabytes is { } megabytes)
            yield return Target($"{megabytes} MB", ours.Megabytes <= megabytes);
    }

    /// <summary>
    /// The fastest run that reached a verdict, or else the one that went on longest. Once one method has finished,
    /// the others need only show that they are no faster.
    /// </summary>
    private static PeerRun? Best(Bench bench, Goal goal, int horizon)
    {
        PeerMethod[] every = [Simplex, InteriorPoint, FirstOrder, Simplex.OnStatedForm, InteriorPoint.OnStatedForm];
        var peer = new Peer(bench.Folder(goal.Workload), goal.Workload, horizon);
        List<PeerRun> runs = [];
        foreach (var method in bench.RunsEveryPeer ? goal.Methods.Union(every) : goal.Methods)
        {
            runs.Add(peer.Solve(method, Fastest()?.Seconds ?? goal.PeerLimit));
        }

        return Fastest() ?? runs.MaxBy(run => run.Seconds);

        PeerRun? Fastest() => runs.Where(run => run.HasVerdict).MinBy(run => run.Seconds);
    }
}
