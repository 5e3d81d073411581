using System.Diagnostics;
using Retrocost.Benchmarks.Workloads;
using static Retrocost.Benchmarks.Markdown;

namespace Retrocost.Benchmarks.Parts;

/// <summary>
/// How time and memory grow with the model, and how near the kernels and the reader come to their limits.
/// </summary>
internal static class Growth
{
    public static void Kernels()
    {
        Header("What", "Measured", "Target");
        using var factorisation = new Factorisation(256);
        var rate = factorisation.Rate();
        var peak = Factorisation.Peak();
        var measured = $"{rate:0} of {peak:0} GFlop/s, {rate / peak:0%}";
        Row("Block factorisation at 256 states, one core", measured, Target("50%", rate >= peak / 2));
    }

    public static void Run(Bench bench)
    {
        Header("What", "Measured", "Target");
        var sparse = bench.Solve(RandomProcess.Sparse);
        TenTimes("sparse, 100 to 1,000 periods", sparse, bench.Solve(RandomProcess.Sparse with { Periods = 1000 }));

        var buses = bench.Solve(Replacement.Buses);
        var longer = bench.Tool.Typical("solve", bench.Folder(Replacement.Buses), "--horizon", "4000");
        TenTimes("replacement, 400 to 4,000 periods, with the costs of period 400 from then on", buses, longer);
        var drifting = bench.Solve(Replacement.Buses with { Periods = 4000 });
        TenTimes("replacement, 400 to 4,000 periods, with costs that go on drifting", buses, drifting);

        var wide = bench.Solve(new RandomProcess(States: 500, Actions: 5, NextStates: 5, Periods: 200));
        Limited("500 states, 5 actions, 5 next states, 200 periods", wide, 30, 1500);
        Limited("Staged program, 200 rows a period, 1,000 periods", bench.Solve(new Production(200, 1000)), 10, 2000);
    }

    public static void MillionStates(Bench bench)
    {
        const double MostSeconds = 300;
        Header("What", "Solve", "Process", "Memory", "Target");
        var folder = bench.Folder(new Queues(1000, QueueChange.Lasting));
        var run = bench.Tool.Run("solve", folder, "--time-limit", $"{MostSeconds}");
        var target = Target($"{MostSeconds} s", run.IsDone);
        Row("Two queues of a million states", run.Outcome, Seconds(run.Seconds), $"{run.Megabytes:0} MB", target);
    }

    public static void Studies(Bench bench)
    {
        Header("What", "Measured", "Target");
        var log = new SimulatedLog(States: 10_000, Parameters: 10, Rows: 1_000_000);
        Limited(
            "`fit` on a million rows, 10,000 states and 10 parameters",
            bench.Tool.Run("fit", bench.Folder(log)),
            20,
            1000
        );
        Limited("Lot sizing with 24 periods, an integer program", bench.Solve(new LotSizing(24)), 10, 1000);
    }

    public static void Reading(Bench bench)
    {
        Header("What", "Measured", "Target");
        var folder = bench.Folder(new RandomProcess(States: 200, Actions: 5, NextStates: 50, Periods: 200));
        var clock = Stopwatch.StartNew();
        var lines = File.ReadLines(Path.Combine(folder, "transitions.csv")).Count(line => line.Split(',').Length == 5);
        Row($"Reading {lines:N0} lines with ReadLines and Split alone", Seconds(clock.Elapsed.TotalSeconds), "");
        Limited("Reading them as a problem", bench.Tool.Run("forward", folder, "--horizon", "1"), 5, 1000);
    }

    /// <summary>A row for a whole process with limits on its time and memory.</summary>
    public static void Limited(string what, Measured run, double seconds, double megabytes)
    {
        var isMet = run.IsDone && run.Seconds <= seconds && run.Megabytes <= megabytes;
        Row(what, $"{Seconds(run.Seconds)}, {run.Megabytes:0} MB", Target($"{seconds} s, {megabytes} MB", isMet));
    }

    private static void TenTimes(string what, Measured few, Measured many)
    {
        var solve = many.SolveSeconds / few.SolveSeconds;
        var process = many.Seconds / few.Seconds;
        var memory = many.Megabytes / few.Megabytes;
        string[] targets = [Target("12×", solve <= 12), Target("12×", process <= 12), Target("11×", memory <= 11)];
        Row(what, $"solve {solve:0.0}×, process {process:0.0}×, memory {memory:0.0}×", string.Join(", ", targets));
    }
}
