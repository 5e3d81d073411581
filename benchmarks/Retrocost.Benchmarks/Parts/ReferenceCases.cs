using System.Text.Json;
using Retrocost.Benchmarks.Workloads;
using static Retrocost.Benchmarks.Markdown;

namespace Retrocost.Benchmarks.Parts;

/// <summary>The reference cases that have a target, if their folder lies beside the repository.</summary>
internal static class ReferenceCases
{
    private static readonly string Shared = ReferenceProblem.Root;

    public static void Run(Bench bench)
    {
        if (!Directory.Exists(Shared))
        {
            Console.WriteLine("The reference cases were not found beside the repository.");
            return;
        }

        Header("What", "Measured", "Target");
        var before = Directory.GetCurrentDirectory();
        Directory.SetCurrentDirectory(Path.Combine(Shared, "cases"));
        Process("`forest`", bench.Tool.Typical("solve", "forest"), 0.25);
        Process("`bus-0.9999` to the default tolerance", bench.Tool.Run("solve", "bus-0.9999"), 15);
        var cases = JsonSerializer.Deserialize<Case[]>(File.ReadAllText("expected.json"), JsonSerializerOptions.Web)!;
        Slowest(bench, "`controls`", cases.Where(item => item.Group == "controls"));
        Slowest(bench, "Netlib", cases.Where(item => item.Args[1].Contains("netlib", StringComparison.Ordinal)));

        Directory.SetCurrentDirectory(Path.Combine(Shared, "studies"));
        Solve("`sepsis`", bench.Tool.Typical("solve", "sepsis"), 0.5);
        var discounted = bench.Tool.Typical("solve", "sepsis", "--discount", "0.999", "--tie", "time");
        Solve("`sepsis` at a discount of 0.999", discounted, 0.5);
        var engines = bench.Tool.Typical("fit", "engines", "--discount", "0.9999");
        Solve("`engines`", engines, 0.05);
        Process("`engines`", engines, 0.4);
        Process("`dear-coal`", bench.Tool.Typical("solve", "dear-coal"), 3);
        Directory.SetCurrentDirectory(before);
    }

    private static void Solve(string what, Measured run, double seconds) =>
        Row($"{what}, solve", run.Outcome, Target($"{seconds} s", run.IsDone && run.SolveSeconds <= seconds));

    private static void Process(string what, Measured run, double seconds) =>
        Row(
            $"{what}, whole process",
            Seconds(run.Seconds),
            Target($"{seconds} s", run.IsDone && run.Seconds <= seconds)
        );

    private static void Slowest(Bench bench, string group, IEnumerable<Case> cases)
    {
        var runs = cases.Select(item => (Name: Path.GetFileName(item.Args[1]), Run: bench.Tool.Run(item.Args)));
        var (name, slowest) = runs.MaxBy(named => named.Run.Seconds);
        Process($"The slowest {group} case, `{name}`", slowest, 2);
    }

    private sealed record Case(string Group, string[] Args);
}
