using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Losses;
using static Retrocost.Verification.ProofWords;

namespace Retrocost.Verification;

/// <summary>What an answer says of the loss, where the policy or plan need only be nearly optimal.</summary>
internal sealed record LossClaims(double? OldLoss, double? Loss, double? LeastLoss, double? Allowance);

/// <summary>Multipliers, and the penalty in whose program they stand.</summary>
internal sealed record PenaltyMultipliers(PenaltyForm Form, LowerProof Proof);

/// <summary>The certificate of such an answer, as it is given. Each part may be missing.</summary>
/// <param name="Model">The problem.</param>
/// <param name="New">The prices that bound the loss of the new costs.</param>
/// <param name="Old">Those that bound the loss of the old costs.</param>
/// <param name="Nearest">The multipliers that bound the distance.</param>
/// <param name="Least">Those that bound the least loss.</param>
/// <param name="OldAtLeast">Those that bound the old loss.</param>
internal sealed record LossCertificate(
    LossModel Model,
    UpperProof? New,
    UpperProof? Old,
    PenaltyMultipliers? Nearest,
    PenaltyMultipliers? Least,
    PenaltyMultipliers? OldAtLeast
)
{
    public static LossCertificate Of(LossProofs proofs) =>
        new(
            proofs.Model,
            proofs.New?.Proof,
            proofs.Old?.Proof,
            Of(proofs.Nearest),
            Of(proofs.Least),
            Of(proofs.OldAtLeast)
        );

    private static PenaltyMultipliers? Of(PenaltyBound? bound) => bound is null ? null : new(bound.Form, bound.Proof);
}

/// <summary>Checks the losses that an answer claims, and works out the bounds on its distance.</summary>
internal sealed class LossCheck(LossCertificate given, Claims claims, Findings findings)
{
    private readonly LossModel model = given.Model;
    private readonly PosedProblem problem = given.Model.Problem;
    private readonly LossClaims said = claims.Loss;

    private bool SeeksLeast => problem.Controls.Within == Within.Least;

    /// <summary>The horizon that the answer is cut to, or null if it speaks of all time.</summary>
    private int? Horizon => (given.Old ?? given.New)?.Program is { CoversAllTime: false } cut ? cut.Horizon : null;

    /// <summary>The prices of an upper proof, with only the conditions that no loss can stand in for.</summary>
    public UpperProof WithConditions(UpperProof proof) =>
        new(new FiniteProgram(model.Conditions(), proof.Program.Kind, proof.Program.Horizon), proof.Prices, null)
        {
            Remainders = proof.Remainders,
        };

    /// <summary>Checks all but the new costs' own conditions and limits, and returns what is proven.</summary>
    public LossProofs Check()
    {
        var old = CheckOldLoss();
        var found = given.New is { } proof && claims.CostsAt is not null ? NewLoss(proof) : null;
        Require("loss", said.Loss, found?.Loss, found?.Rounding ?? 0);

        var allowance = SeeksLeast ? found?.Loss : model.Allowance(Horizon);
        if (said.Allowance is not null || found is not null || given.Nearest is not null)
            Require("allowance", said.Allowance, allowance, found?.Rounding ?? 0);
        if (found is not null && !LossProofs.Meets(found, allowance!.Value * (1 + Tolerances.Drop)))
            findings.Fail($"The loss of {Show(found.Loss)} is beyond the allowance of {Show(allowance)}.");

        var proofs = new LossProofs(model)
        {
            Allowance = SeeksLeast ? said.Allowance : allowance,
            New = found,
            Old = old,
            Nearest = allowance is null ? null : Recompute(given.Nearest),
            Least =
                said.LeastLoss is null && claims.Status == SolveStatus.Infeasible
                    ? WithoutEnd()
                    : Recompute(given.Least),
        };
        CheckLeast(proofs);
        return proofs;
    }

    private PricedLoss NewLoss(UpperProof proof)
    {
        var program = proof.Program;
        if (program.SharedBlock >= 0)
            return new(model, proof.Priced());
        double[] costs =
        [
            .. program.Groups.SelectMany(group => claims.CostsAt!(group.Period).Select(cost => problem.Sign * cost)),
        ];
        return new(model, proof.Priced(), costs);
    }

    private PricedLoss? CheckOldLoss()
    {
        if (given.Old is not { } proof)
        {
            Require("old loss", said.OldLoss, null, 0);
            if (claims.Status != SolveStatus.Stopped)
                AllowLossWithoutEnd();
            return null;
        }

        var old = new PricedLoss(model, proof.Priced());
        CheckOldPrices(proof);
        Require("old loss", said.OldLoss, old.Loss, old.Rounding);
        var atLeast = Recompute(given.OldAtLeast)?.Value ?? 0;
        findings.Require(
            old.Loss - atLeast <= (LossProofs.Excess * old.Loss) + old.Rounding,
            $"The old loss is given as {Show(said.OldLoss)}, but the multipliers prove only {Show(atLeast)}."
        );
        return old;
    }

    private void AllowLossWithoutEnd()
    {
        if (problem is { HasActions: true, MustReachAnEnd: false })
            findings.Fail("The certificate has no prices for the old loss, which is finite in this process.");
        else
            findings.CannotCheck("That the old costs let the objective improve without end.");
    }

    private void CheckOldPrices(UpperProof proof)
    {
        var conditions = WithConditions(proof);
        var program = conditions.Program;
        var coversLead = program.Kind != ProgramKind.Cycle || program.Horizon >= problem.Timeline.Lead;
        var isUpperBound = program.Kind is ProgramKind.Cycle or ProgramKind.Truncation && coversLead;
        var coversAsMuch = program.CoversAllTime || claims.Upper is null || problem.Timeline.IsEndless;
        var unknowns = program.SharedBlock < 0 ? [] : proof.Prices[program.Blocks[^1].Offset..];
        var holds = isUpperBound && coversAsMuch && !unknowns.AsSpan().ContainsAnyExcept(0);
        findings.Require(holds && CostsCheck.HoldForOldCosts(conditions), "The old prices do not bound the old loss.");
    }

    private void CheckLeast(LossProofs proofs)
    {
        var scale = model.Scale(proofs.Old?.Loss, Horizon);
        Require("least loss", said.LeastLoss, proofs.LeastLoss, Tolerances.Drop * scale);
        if (claims.Status == SolveStatus.Infeasible)
        {
            var isShown = proofs.Least is { } least && LossProofs.RulesOut(least, proofs.Allowance ?? double.MaxValue);
            findings.Require(isShown, "The multipliers do not prove that no allowed costs lose little enough.");
        }
        else if (SeeksLeast && claims.Status != SolveStatus.Stopped && proofs.New is { } found)
        {
            var allowed = ((claims.Tolerance + Tolerances.Drop) * scale) + found.Rounding;
            findings.Require(
                found.Loss - proofs.LeastLoss <= allowed,
                $"The loss of {Show(found.Loss)} is not within the tolerance of the least, {Show(proofs.LeastLoss)}."
            );
        }
    }

    private PenaltyBound? Recompute(PenaltyMultipliers? multipliers)
    {
        if (multipliers is not var (form, proof))
            return null;
        var bound = new MultipliersCheck(problem, findings, form).Recompute(proof, weighted: true);
        return bound is { Balances: true } ? new(form, proof, Math.Max(0, bound.Value)) : null;
    }

    /// <summary>The bound of multipliers that show that no allowed costs have a loss with an end.</summary>
    private PenaltyBound? WithoutEnd()
    {
        if (given.Least is not var (form, proof))
            return null;
        var bound = new MultipliersCheck(problem, findings, form).Recompute(proof, weighted: false);
        return bound is { ShowsInfeasible: true } ? new(form, proof, double.PositiveInfinity) : null;
    }

    private void Require(string name, double? claimed, double? proven, double rounding)
    {
        var agrees =
            claimed is { } number && proven is { } other ? Verifier.Agree(number, other, rounding) : claimed == proven;
        findings.Require(agrees, $"The {name} is given as {Show(claimed)}, but the certificate has {Show(proven)}.");
    }
}
