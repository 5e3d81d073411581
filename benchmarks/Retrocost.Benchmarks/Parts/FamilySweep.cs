using System.Collections.Concurrent;
using Retrocost.Tests.Solving;

namespace Retrocost.Benchmarks.Parts;

/// <summary>
/// Ten seeded families of decision processes at the default settings. Each should end optimal with no fallback to
/// other settings or another engine.
/// </summary>
internal static class FamilySweep
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(30);

    // A seed sets the discount and the cycle. The largest models have no seasons and get lasting changes: with a
    // discount near 1, a change in every period takes thousands of periods.
    private static readonly Size[] Sizes =
    [
        new(States: 20, Seeds: [1, 2, 3, 4], IsTied: false),
        new(States: 60, Seeds: [6, 10], IsTied: false),
        new(States: 500, Seeds: [3, 9], IsTied: true),
    ];

    public static void Run(Bench _)
    {
        Console.WriteLine("| Family | Solves | Optimal | With a fallback | Slowest |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (var family in ModelFamilies.Names)
        {
            var runs = Sizes.SelectMany(size => size.Seeds.Select(seed => Solve(family, size, seed))).ToList();
            var optimal = runs.Count(run => run.IsOptimal);
            var fallbacks = runs.Count(run => run.FellBack);
            var slowest = Markdown.Seconds(runs.Max(run => run.Seconds));
            Console.WriteLine($"| {family} | {runs.Count} | {optimal} | {fallbacks} | {slowest} |");
        }
    }

    private static Outcome Solve(string family, Size size, int seed)
    {
        var trace = new ConcurrentQueue<string>();
        var problem = ModelFamilies.Pose(family, size.States, seed, new() { TieOverTime = size.IsTied });
        var answer = problem.NearestCosts(new() { Trace = trace.Enqueue, TimeLimit = TimeLimit });
        return new(
            answer.Status == SolveStatus.Optimal,
            trace.Any(ModelFamilies.IsFallback),
            answer.SolveTime.TotalSeconds
        );
    }

    private sealed record Size(int States, int[] Seeds, bool IsTied);

    private sealed record Outcome(bool IsOptimal, bool FellBack, double Seconds);
}
