using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Losses;
using static Retrocost.Verification.ProofWords;

namespace Retrocost.Verification;

/// <summary>Works out what an answer's multipliers prove.</summary>
internal sealed class MultipliersCheck(PosedProblem problem, Findings findings, PenaltyForm? penalty = null)
{
    /// <param name="proof">The multipliers.</param>
    /// <param name="weighted">False for a proof that no allowed costs work, which no weight bears on.</param>
    /// <returns>Null if their program does not bound the problem from below.</returns>
    public ProvenLower? Recompute(LowerProof proof, bool weighted)
    {
        var program = proof.Program;
        if (!IsRelaxation(program, weighted))
        {
            findings.Fail($"{program.Title()} is no lower bound for this problem.");
            return null;
        }

        var clipped = LowerProof.Clipped(program, proof.Multiplier, weighted);
        foreach (var group in program.Groups)
            CheckLimits(group, proof.Multipliers, clipped.Multipliers);
        var bound = clipped.Bound(weighted);
        if (!bound.Balances)
            findings.Fail($"The multipliers do not balance in {problem.RowName(program, bound.WorstRow)}.");
        return bound;
    }

    private bool IsRelaxation(FiniteProgram program, bool weighted)
    {
        if (weighted && program.Form.WeightDecay != problem.WeightDecay)
            return false;
        var coversLead = problem.Timeline.Repeats && program.Horizon >= problem.Timeline.Lead;
        var tail = program.Form.Tail;
        var boundsBelow =
            tail.IsLowerBound(program.Kind) || (!weighted && tail.Unweighted().IsLowerBound(program.Kind));
        return program.Kind == ProgramKind.Truncation || (coversLead && boundsBelow);
    }

    private string NameOf(ColumnGroup group, int column)
    {
        if (penalty is null || group.Period == FiniteProgram.SharedPeriod)
            return problem.ColumnName(group, column);
        var (index, isRow) = penalty.SourceOf(group.Period, column);
        return isRow ? Words.Quote(problem.Wording.RowName(group.Period, index)) : problem.ColumnName(group, index);
    }

    private void CheckLimits(ColumnGroup group, double[] given, double[] clipped)
    {
        // A penalty's limits are worked out again, in an order that saving may change.
        var rounding = penalty is null ? 0 : Tolerances.Drop * Vectors.Largest(given.AsSpan(group.Offset..group.End));
        for (var j = group.Offset; j < group.End && !findings.IsFull; j++)
        {
            if (Verifier.IsAtMostRounded(given[j], clipped[j]) || Math.Abs(given[j] - clipped[j]) <= rounding)
                continue;
            findings.Fail(
                $"The multiplier of {NameOf(group, j - group.Offset)} is {Show(given[j])}, "
                    + $"beyond its limit of {Show(clipped[j])}."
            );
        }
    }
}
