using Retrocost.Benchmarks.Workloads;
using static Retrocost.Benchmarks.Markdown;

namespace Retrocost.Benchmarks.Parts;

/// <summary>This build beside another. They take turns, so that a change in the machine's load meets both.</summary>
internal static class AgainstBaseline
{
    // Each build gets about this long on a workload, in at least the fewest turns and at most the most.
    private const double SecondsOfTurns = 8;
    private const int FewestTurns = 3;
    private const int MostTurns = 25;

    // Two medians of the same build differ by about this much.
    private const double Noise = 1.05;

    private static readonly Workload[] Workloads =
    [
        RandomProcess.Dense,
        RandomProcess.Sparse,
        Replacement.Buses,
        Replacement.Wide,
        new Queues(100, QueueChange.Lasting),
        new Queues(316, QueueChange.Lasting),
        RandomProcess.Lasting(2_000),
    ];

    public static void Run(Bench bench)
    {
        if (bench.Baseline is not { } baseline)
        {
            Console.WriteLine("Set RETROCOST_BASELINE to the command of another build to compare with it.");
            return;
        }

        Header("Workload", "Solve", "Baseline's solve", "Process", "Baseline's process", "Target");
        foreach (var workload in Workloads)
        {
            var command = bench.SolveCommand(workload);
            List<Measured> ours = [];
            List<Measured> theirs = [];
            while (NeedsAnotherTurn(theirs))
            {
                ours.Add(bench.Tool.Run(command));
                theirs.Add(baseline.Run(command));
            }

            bench.Compare(ours[0].Lower, theirs[0].Lower, 2 * workload.Tolerance);
            double[] times =
            [
                Median(ours, run => run.SolveSeconds),
                Median(theirs, run => run.SolveSeconds),
                Median(ours, run => run.Seconds),
                Median(theirs, run => run.Seconds),
            ];
            Row([workload.Name, .. times.Select(Seconds), Target("no slower", times[0] <= Noise * times[1])]);
        }
    }

    private static bool NeedsAnotherTurn(List<Measured> runs) =>
        runs.Count < FewestTurns || (runs.Count < MostTurns && runs.Sum(run => run.Seconds) < SecondsOfTurns);

    private static double Median(List<Measured> runs, Func<Measured, double> time) =>
        runs.Select(time).Order().ElementAt(runs.Count / 2);
}
