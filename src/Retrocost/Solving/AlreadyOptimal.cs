using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Solving;

/// <summary>Recognises a policy or plan that obvious prices prove optimal, which needs no engine.</summary>
internal static class AlreadyOptimal
{
    /// <summary>The result with a distance of 0, or null if those prices do not prove it.</summary>
    public static SearchResult? Prove(PosedProblem problem, InverseForm form, CancellationToken cancellation)
    {
        if (ObviousPrices(problem, cancellation) is not { } valuesAt)
            return null;

        var kind = form.Timeline.Repeats ? ProgramKind.Cycle : ProgramKind.Truncation;
        var program = new FiniteProgram(form, kind, Math.Max(1, form.Timeline.Lead));
        if (ProvenCosts.WithNoChange(new(program, AsPrices(program, valuesAt), null)) is not { } costs)
            return null;

        return new()
        {
            Status = SolveStatus.Optimal,
            Upper = 0,
            UpperProof = costs.Proof,
            History = { new(program.Horizon, 0, 0) },
        };
    }

    /// <summary>A policy's own values, or no prices at all, which suit a program that has no objective.</summary>
    private static Func<int, double[]>? ObviousPrices(PosedProblem problem, CancellationToken cancellation) =>
        problem switch
        {
            ProcessProblem { Timeline.IsEndless: false } process => PolicyValues(process, cancellation),
            { Timeline.IsFinite: true } => _ => [],
            _ => null,
        };

    private static Func<int, double[]>? PolicyValues(ProcessProblem process, CancellationToken cancellation)
    {
        try
        {
            return process.GivenValues.Old(new(process, process.Timeline, cancellation)).ValuesAt;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    public static double[] AsPrices(FiniteProgram program, Func<int, double[]> valuesAt)
    {
        var prices = new double[program.Rows];
        foreach (var (period, offset, box) in program.Blocks)
        {
            var values = period == FiniteProgram.SharedPeriod ? new double[box.Count] : valuesAt(period);
            for (var row = 0; row < values.Length; row++)
                prices[offset + row] = Math.Clamp(values[row], box.Lower[row], box.Upper[row]);
        }

        return prices;
    }
}

/// <summary>What the methods that need no engine share.</summary>
internal static class EngineFree
{
    /// <summary>The result, if the two proofs hold and their bounds meet.</summary>
    public static SearchResult? Optimal(LowerProof proof, ProvenCosts costs, double tolerance)
    {
        var bound = proof.Bound();
        if (!costs.Holds || !bound.Balances || Tolerances.RelativeGap(bound.Value, costs.ChargedDistance) > tolerance)
            return null;

        var lower = Math.Clamp(bound.Value, 0, costs.Distance);
        return new()
        {
            Status = SolveStatus.Optimal,
            Lower = lower,
            Upper = costs.Distance,
            LowerProof = proof,
            UpperProof = costs.Proof,
            History = { new(costs.Proof.Program.Horizon, lower, costs.Distance) },
        };
    }
}
