using Retrocost.Benchmarks.Workloads;
using static Retrocost.Benchmarks.Markdown;

namespace Retrocost.Benchmarks.Parts;

/// <summary>Fits a mixture of types to a long log, in which every parameter differs between them.</summary>
internal static class UnseenTypes
{
    public static void Run(Bench bench)
    {
        Header("What", "Measured", "Target");
        var log = new SimulatedLog(States: 1000, Parameters: 10, Rows: 1_000_000) { Types = 3 };
        var run = bench.Tool.Run("fit", bench.Folder(log), "--types", $"{log.Types}");
        Growth.Limited("`fit --types 3` on a million rows, 1,000 states and 10 parameters", run, 60, 1000);
    }
}
