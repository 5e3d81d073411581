using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Losses;
using static Retrocost.Verification.ProofWords;

namespace Retrocost.Verification;

/// <summary>Checks an answer's status and bounds against its prices and multipliers. It uses no engine.</summary>
internal sealed class Verifier(PosedProblem problem, Claims claims, Findings findings)
{
    /// <summary>A figure that is claimed and one that is worked out again agree to this share of their size.</summary>
    public const double Agreement = 1e-7;

    private readonly MultipliersCheck multipliers = new(problem, findings);

    /// <returns>What is proven of the loss, where the policy or plan need only be nearly optimal.</returns>
    public static LossProofs? Check(PosedProblem problem, Claims claims, Evidence evidence, Findings findings)
    {
        foreach (var fault in RivalCheck.Faults(problem).Take(Diagnostics.MostErrors))
            findings.Fail(fault);
        if (SettingRules.Tolerance(claims.Tolerance) is { } complaint)
            findings.Fail($"In the result, {complaint}");

        var verifier = new Verifier(problem, claims, findings);
        LossProofs? losses = null;
        if (evidence.Losses is { } given)
            losses = verifier.CheckWithLosses(given);
        else if (claims.Status == SolveStatus.Infeasible)
            verifier.CheckInfeasible(evidence.Lower, evidence.Upper);
        else
            verifier.CheckExact(evidence.Lower, evidence.Upper);
        RivalCheck.Report(problem, claims, findings);
        if (claims.Status is SolveStatus.Optimal or SolveStatus.Truncated)
            findings.Confirm($"The bounds meet within the tolerance of {Show(claims.Tolerance)}.");
        if (losses is { Model.IsInteger: true })
            findings.CannotCheck(
                "The losses are those to the saved rivals. That no other plan gains more rests on a search."
            );
        else if (losses is not null)
            findings.Confirm("The certificate also proves the losses.");
        return losses;
    }

    public static bool Agree(double a, double b, double rounding = 0) =>
        Math.Abs(a - b) <= (Agreement * Math.Max(Math.Abs(a), Math.Abs(b))) + rounding;

    /// <summary>Whether a number and the nearest one within its limits differ in their last digits at most.</summary>
    public static bool IsAtMostRounded(double given, double allowed) =>
        Math.Abs(allowed - given) <= 1e-12 * Math.Abs(given);

    private void CheckInfeasible(LowerProof? lower, UpperProof? upper)
    {
        var isShown = lower is not null && multipliers.Recompute(lower, weighted: false) is { ShowsInfeasible: true };
        findings.Require(isShown, "The multipliers do not prove that the problem is infeasible.");
        RequireNoBounds(upper);
    }

    private void RequireNoBounds(UpperProof? upper)
    {
        findings.Require(claims.Upper is null && upper is null, "An infeasible answer cannot have an upper bound.");
        findings.Require(claims.Lower == 0, "The lower bound of an infeasible answer must be given as 0.");
    }

    private void CheckExact(LowerProof? lowerProof, UpperProof? upperProof)
    {
        var upper = CheckCosts(upperProof);
        var bound = lowerProof is null ? null : multipliers.Recompute(lowerProof, weighted: true);
        var worstRow = bound is { WorstRow: >= 0 } ? problem.RowName(lowerProof!.Program, bound.WorstRow) : null;
        CheckGap(CheckLower(bound is { Balances: true } ? bound.Value : 0, upper, worstRow), upper);
    }

    private LossProofs? CheckWithLosses(LossCertificate given)
    {
        var check = new LossCheck(given, claims, findings);
        var upper = CheckCosts(given.New is null ? null : check.WithConditions(given.New));
        if (!findings.IsSound)
            return null;

        var losses = check.Check();
        if (claims.Status == SolveStatus.Infeasible)
            RequireNoBounds(given.New);
        else
            CheckGap(
                CheckLower(losses.Nearest?.OnDistance(losses.Allowance!.Value) ?? 0, upper, worstRow: null),
                upper
            );
        return losses;
    }

    private ProvenDistance CheckCosts(UpperProof? proof)
    {
        var costs = proof is null ? null : new CostsCheck(problem, claims, proof, findings);
        var upper = new ProvenDistance(costs?.Distance(), costs?.Rounding ?? 0);
        CheckUpper(proof is { Program.CoversAllTime: true } ? upper.Distance : null, upper.Rounding);
        return upper;
    }

    private void CheckGap(double lower, ProvenDistance upper)
    {
        var (distance, rounding) = upper;
        var gap = Tolerances.RelativeGap(lower + rounding, distance ?? double.PositiveInfinity);
        findings.Require(
            claims.Status == SolveStatus.Stopped || gap <= claims.Tolerance + Tolerances.Drop || !findings.IsSound,
            $"The bounds {Show(lower)} and {Show(distance)} do not meet within the tolerance of {Show(claims.Tolerance)}."
        );
        findings.Require(
            claims.Status != SolveStatus.Optimal || claims.Upper is not null,
            "The status is optimal, but there is no upper bound."
        );
        findings.Require(
            claims.Status != SolveStatus.Truncated || claims.Upper is null,
            "The status is truncated, but there is an upper bound."
        );
    }

    private void CheckUpper(double? proven, double rounding)
    {
        var given = $"The upper bound is given as {Show(claims.Upper)}";
        if (proven is not { } distance)
        {
            findings.Require(claims.Upper is null, $"{given}, but no prices prove costs that work for ever.");
            return;
        }
        var agrees = claims.Upper is { } claimed && Agree(claimed, distance, rounding);
        findings.Require(agrees, $"{given}, but the new costs are at a distance of {Show(distance)}.");
    }

    /// <summary>Returns the lower bound that is proven.</summary>
    private double CheckLower(double proven, ProvenDistance upper, string? worstRow)
    {
        var (distance, rounding) = upper;
        var lower = Math.Clamp(proven, 0, distance ?? double.PositiveInfinity);
        if (Agree(claims.Lower, lower, rounding + (Agreement * (distance ?? 0) / 100)))
            return lower;

        var fault = $"The lower bound is given as {Show(claims.Lower)}, but the multipliers prove {Show(lower)}.";
        if (worstRow is not null && lower < claims.Lower)
            fault += $" They are furthest from balance in {worstRow}.";
        findings.Fail(fault);
        return lower;
    }

    /// <summary>The distance of the new costs, if there are any, and how far writing them may have moved it.</summary>
    private sealed record ProvenDistance(double? Distance, double Rounding);
}
