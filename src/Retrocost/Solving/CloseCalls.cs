using Retrocost.Common;
using Retrocost.Results;

namespace Retrocost.Solving;

/// <summary>Solves the other readings of a plan that is known only roughly, and warns where one matters.</summary>
internal static class CloseCalls
{
    // Two answers that each meet the tolerance may differ by a few times as much.
    private const double Tolerances = 10;

    public static void Weigh(Attempt attempt, SolveOptions options, Diagnostics notes, CancellationToken cancellation)
    {
        var quietly = options with { Progress = null, TimeLimit = null };
        foreach (var (reading, assumption) in attempt.Problem.CloseCalls())
        {
            var other = Solver.Solve(reading, quietly, cancellation, isSideSolve: true);
            if (other.Status != SolveStatus.Stopped && Differs(attempt, other, options.Tolerance))
                notes.Warn("close-call", ChangesTheAnswer(assumption, other));
        }
    }

    private static bool Differs(Attempt attempt, Solved other, double tolerance)
    {
        var lower = attempt.Result.Lower;
        var allowed = Tolerances * tolerance * Math.Max(lower, other.LowerBound);
        return other.Status != attempt.Result.Status || Math.Abs(other.LowerBound - lower) > allowed;
    }

    private static string ChangesTheAnswer(string assumption, Solved other)
    {
        var outcome =
            other.Status == SolveStatus.Infeasible
                ? "no allowed costs would work"
                : $"the distance would be {Words.Number(other.LowerBound)}";
        return $"A close call changes the answer. {assumption}, {outcome}. A plan with more digits would settle it.";
    }
}
