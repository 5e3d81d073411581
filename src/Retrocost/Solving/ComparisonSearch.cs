using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Models.Programs;
using Retrocost.Results;

namespace Retrocost.Solving;

/// <summary>
/// Finds the <see cref="Comparison"/>. Whether it is tried goes by the model's size and the solve's status, and never
/// by a clock of its own, so an answer reads the same on a busy machine.
/// </summary>
internal static class ComparisonSearch
{
    // Someone who has stopped a solve waits only for a model that is solved in a moment.
    private const long MostColumnsAfterStop = 20_000;

    public static Comparison Find(PosedProblem problem, SolveStatus status, CancellationToken cancellation)
    {
        var staged = problem.Timeline.IsFinite ? null : problem as ProgramProblem;
        var none = new Comparison(Best: null, IsCutShort: staged is not null, Detour: null);
        var wasStopped = status == SolveStatus.Stopped;
        if (problem.Timeline.IsEndless || (wasStopped && !IsQuick(problem)))
            return none;

        var limit = wasStopped ? CancellationToken.None : cancellation;
        var plain = problem;
        if (problem.Controls is not { Noise: null, Within: null })
            plain = problem.With(problem.Controls with { Noise = null, Within = null });
        var periods = staged?.StatedTimeline.Periods;
        return none with
        {
            Best = IfSolved(() => ForwardSolver.Solve(plain, periods, limit)),
            Detour = staged is null ? null : IfSolved(() => Detour.Best(staged, limit)),
        };
    }

    private static bool IsQuick(PosedProblem problem)
    {
        var columns = Enumerable.Range(0, problem.Timeline.Periods).Sum(period => (long)problem.CostsAt(period).Count);
        return columns <= MostColumnsAfterStop && !problem.IsInteger;
    }

    /// <summary>The answer stands without its comparison.</summary>
    private static T? IfSolved<T>(Func<T?> solve)
        where T : class
    {
        try
        {
            return solve();
        }
        catch (Exception exception) when (exception is OperationCanceledException or InputException)
        {
            return null;
        }
    }
}
