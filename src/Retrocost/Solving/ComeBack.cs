using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Results;

namespace Retrocost.Solving;

/// <summary>Takes back into the default cost bound the priced-out actions that turn out to matter.</summary>
internal static class ComeBack
{
    // A multiplier below this share of its period's weights is what an engine leaves of 0.
    private const double LeastMultiplier = 1e-6;

    public static Attempt WidenCostBound(Attempt attempt, Func<PosedProblem, Attempt> search, Diagnostics notes)
    {
        var isDefault = attempt.Problem.Controls.CostBound is null;
        while (Rivals(attempt) is [_, ..] rivals)
        {
            var problem = attempt.Problem;
            var names = rivals.Select(rival => problem.Wording.Describe(rival.Period, rival.Column)).Distinct();
            notes.Warn(
                "priced-out-returns",
                $"Priced out, but back because it would win or miss the margin: {Words.List(names)}."
            );

            var largest = rivals.Max(rival => Math.Abs(problem.CostsAt(rival.Period).Cost[rival.Column]));
            var bound = CostBounds.DefaultFactor * largest;
            if (!isDefault || bound <= problem.CostBound)
                break;
            attempt = search(problem.With(problem.Controls with { CostBound = bound }));
        }
        return attempt;
    }

    /// <summary>The priced-out actions whose conditions hold up the lower bound.</summary>
    private static List<(int Period, int Column)> Rivals(Attempt attempt)
    {
        List<(int Period, int Column)> rivals = [];
        if (attempt.Result.LowerProof is not var (program, multipliers))
            return rivals;
        foreach (var group in program.Groups.Take(program.Periods))
        {
            var least = LeastMultiplier * program.MeanWeight * group.WeightScale;
            for (var column = 0; column < group.Stage.Count; column++)
            {
                if (multipliers[group.Offset + column] > least && attempt.Problem.IsPricedOut(group.Period, column))
                    rivals.Add((group.Period, column));
            }
        }
        return rivals;
    }
}
