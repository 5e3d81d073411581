using Retrocost.Benchmarks.Workloads;
using static Retrocost.Benchmarks.Markdown;
using static Retrocost.Benchmarks.PeerMethod;

namespace Retrocost.Benchmarks.Parts;

/// <summary>The workloads of each part that has targets, and those targets.</summary>
internal static class Goals
{
    private const double Gigabyte = 1000;

    // Only the program as stated has the limits on parameters, which decide whether it is feasible.
    private static readonly PeerMethod[] Stated = [InteriorPoint.OnStatedForm, Simplex.OnStatedForm];

    public static void Small(Bench bench) =>
        AgainstHighs.Run(
            bench,
            new(RandomProcess.Dense, [Simplex, InteriorPoint]) { TimesFaster = 30, Megabytes = 500 },
            new(RandomProcess.Sparse, [InteriorPoint]) { TimesFaster = 80, Megabytes = 500 },
            new(Replacement.Buses, [InteriorPoint]) { TimesFaster = 15, Megabytes = 500 }
        );

    public static void Large(Bench bench)
    {
        AgainstHighs.Run(
            bench,
            new(new Queues(30, QueueChange.Lasting), [InteriorPoint, Simplex]) { Seconds = 0.1 },
            new(new Queues(100, QueueChange.Lasting), [InteriorPoint]) { TimesFaster = 15 },
            new(new Queues(316, QueueChange.Lasting), [InteriorPoint]) { Seconds = 15, Megabytes = 1500 },
            new(Replacement.Wide, [Simplex, InteriorPoint]) { TimesFaster = 5 },
            new(RandomProcess.Lasting(2_000), [FirstOrder, InteriorPoint]) { TimesFaster = 8 },
            new(RandomProcess.Lasting(100_000), [FirstOrder]) { Seconds = 90, Megabytes = 1500 }
        );
        Forward(bench, new Queues(316, QueueChange.Lasting), 3);
    }

    public static void Parameters(Bench bench) =>
        RunScaled(
            bench,
            new(new Guideline(), Stated) { Seconds = 1 },
            new(new ReferenceProblem("doses", "questions/doses"), Stated) { Seconds = 1 },
            new(new Queues(316, QueueChange.TwoParameters), [InteriorPoint]) { Seconds = 2 }
        );

    public static void Sweeps(Bench bench) =>
        RunScaled(
            bench,
            new(new Queues(30, QueueChange.Seasons), [InteriorPoint, FirstOrder]) { Seconds = 3 },
            new(new Queues(100, QueueChange.Seasons), [FirstOrder]) { Seconds = 30, Megabytes = Gigabyte },
            new(RandomProcess.Cycling(10_000), [FirstOrder]) { Seconds = 20, Megabytes = Gigabyte },
            new(new Queues(30, QueueChange.EachPeriod), [FirstOrder]) { Seconds = 30 }
        );

    public static void LargestSweeps(Bench bench) =>
        RunScaled(bench, new Goal(new Queues(316, QueueChange.Seasons), []) { Seconds = 300 });

    /// <summary>Many actions with a discount near 1, and a long chain.</summary>
    public static void Awkward(Bench bench)
    {
        var corridor = new Corridor(100_000);
        RunScaled(
            bench,
            new(new Store(), [InteriorPoint]) { Seconds = 5 },
            new(corridor with { Flags = "--distance payout" }, []) { Seconds = 2 }
        );
        Forward(bench, corridor, 2 * bench.Slowness);
    }

    public static void Programs(Bench bench) =>
        RunScaled(
            bench,
            new(new ReferenceProblem("energy", "data/pypsa/energy.json") { Allow = Allow.Decrease }, Stated)
            {
                Seconds = 2,
            },
            new(new ReferenceProblem("scigrid", "data/pypsa/scigrid.json"), Stated)
            {
                Seconds = 30,
                TimesFaster = 1 / 1.5,
            },
            new(new MiplibProblem("gt2"), []) { Seconds = 4.5 },
            new(new MiplibProblem("p0201"), []) { Seconds = 5.5 },
            new(new MiplibProblem("mod008"), []) { Seconds = 5.5 },
            new(new MiplibProblem("pp08a"), []) { Seconds = 11.5 }
        );

    /// <summary>Policies and plans that are only nearly optimal. The two sizes show how the time grows.</summary>
    public static void Inexact(Bench bench) =>
        AgainstHighs.Run(
            bench,
            new(new Guideline { Flags = "--within least" }, []) { Seconds = 2 },
            new(new Dispatch(100), []),
            new(new Dispatch(1000), []) { Seconds = 10, Megabytes = Gigabyte }
        );

    public static void Draws(Bench bench)
    {
        var chance = new ReferenceProblem("chance", "questions/chance") { Flags = "--draws 100" };
        if (!chance.Exists)
        {
            Console.WriteLine("The sepsis counts were not found beside the repository.");
            return;
        }

        // The time of a solve leaves its draws out, so the whole process counts.
        Header("What", "Measured", "Target");
        Growth.Limited("100 draws of the sepsis counts", bench.Tool.Run(bench.SolveCommand(chance)), 30, Gigabyte);
    }

    private static void RunScaled(Bench bench, params Goal[] goals)
    {
        Console.WriteLine($"The targets in seconds are scaled by {bench.Slowness:0.00} for this machine.\n");
        AgainstHighs.Run(bench, Array.ConvertAll(goals, goal => goal with { Seconds = goal.Seconds * bench.Slowness }));
    }

    /// <summary>A further row of the table, for the whole process of `forward`.</summary>
    private static void Forward(Bench bench, Workload workload, double seconds)
    {
        var run = bench.Tool.Typical("forward", bench.Folder(workload), "--time-limit", $"{workload.MostSeconds}");
        var target = Target($"process {seconds:0.##} s", run.IsDone && run.Seconds <= seconds);
        Row($"`forward` on {workload.Name}", "", "", Seconds(run.Seconds), $"{run.Megabytes:0} MB", "", "", target);
    }
}
