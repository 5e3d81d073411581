using Retrocost.Algebra;
using Retrocost.Engines;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>
/// Makes the changes of weight 0 as small as they can be. The distance does not see them, so an engine may leave them
/// anywhere. A second program weighs them, and lets no other change grow.
/// </summary>
internal static class FreeChanges
{
    // In a larger program they are left to the tie-break on the way to a vertex, which also keeps them small.
    private const int MostColumns = 20_000;

    // An answer stays as it is unless its free changes shrink by this share.
    private const double LeastSaving = 1e-6;

    /// <summary>Replaces a finished search's upper proof, if one with smaller free changes is as near.</summary>
    public static SearchResult Shrink(SearchResult result, CancellationToken cancellation)
    {
        if (result is not { Status: SolveStatus.Optimal or SolveStatus.Truncated, UpperProof: { } proof })
            return result;

        var program = proof.Program;
        if (program.Columns > MostColumns || Size(program, proof.Costs) is not (> 0 and var size))
            return result;

        var groups = Array.ConvertAll(program.Groups, group => Narrowed(program, group, proof.Costs));
        var goal = new EngineGoal(Tolerances.Drop, Alone: true, Threads: 1, CleanPrices: true, null, cancellation);
        using var run = new HighsEngine().Solve(new(program, program.Blocks, groups), start: null, goal);
        if (!run.Bounds.HasPrices)
            return result;

        var before = ProvenCosts.Of(proof.Priced(), proof.Multipliers);
        var after = ProvenCosts.Of(new(program, run.Bounds.Prices, remainders: null), proof.Multipliers);
        var isAsNear = after.ChargedDistance <= before.Distance * (1 + Tolerances.Rounding);
        if (after.Holds && isAsNear && Size(program, after.Costs) < size * (1 - LeastSaving))
            result.UpperProof = after.Proof;
        return result;
    }

    /// <summary>The columns of the shared stage that follow the unknowns only limit them.</summary>
    private static bool IsChange(FiniteProgram program, ColumnGroup group, int column) =>
        group.Period != FiniteProgram.SharedPeriod || column < program.Blocks[^1].Box.Count;

    /// <summary>The sum of the free changes' sizes, each discounted as its period is.</summary>
    private static double Size(FiniteProgram program, double[] costs)
    {
        double size = 0;
        foreach (var group in program.Groups)
        {
            var stage = group.Stage;
            for (var column = 0; column < stage.Count; column++)
            {
                if (stage.Weight[column] == 0 && IsChange(program, group, column))
                    size += group.WeightScale * Math.Abs(costs[group.Offset + column] - stage.Cost[column]);
            }
        }

        return size;
    }

    private static ColumnGroup Narrowed(FiniteProgram program, ColumnGroup group, double[] costs)
    {
        var stage = group.Stage;
        double[] lower = [.. stage.Lower];
        double[] upper = [.. stage.Upper];
        for (var column = 0; column < stage.Count; column++)
        {
            if (stage.Weight[column] == 0)
                continue;

            var nearest = stage.Allowed(column, stage.Cost[column]);
            lower[column] = Math.Min(nearest, costs[group.Offset + column]);
            upper[column] = Math.Max(nearest, costs[group.Offset + column]);
        }

        var weight = Arrays.Of(stage.Count, column => IsChange(program, group, column) ? 1.0 : 0);
        return group with { Stage = stage with { Weight = weight, Lower = lower, Upper = upper } };
    }
}
