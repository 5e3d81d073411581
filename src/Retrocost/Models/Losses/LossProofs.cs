using Retrocost.Form;

namespace Retrocost.Models.Losses;

/// <summary>Multipliers in a program of a <see cref="PenaltyForm"/>, and what they prove of its value.</summary>
internal sealed record PenaltyBound(PenaltyForm Form, LowerProof Proof, double Value)
{
    /// <summary>
    /// No allowed costs that lose at most the allowance are nearer than this, since distance + μ × loss ≥ the value.
    /// </summary>
    public double OnDistance(double allowance) => Value - (Form.Penalty.Multiplier * allowance);
}

/// <summary>What proves an answer for a policy or plan that need only be nearly optimal.</summary>
internal sealed record LossProofs(LossModel Model)
{
    /// <summary>The share of itself by which a loss may exceed its allowance.</summary>
    public const double Excess = 1e-6;

    /// <summary>The allowance in money. For the least, it is the loss of the new costs.</summary>
    public double? Allowance { get; init; }

    /// <summary>The new costs, and the prices that bound their loss from above.</summary>
    public PricedLoss? New { get; init; }

    /// <summary>The same for the old costs. Null where their loss has no end.</summary>
    public PricedLoss? Old { get; init; }

    /// <summary>What bounds the distance from below.</summary>
    public PenaltyBound? Nearest { get; init; }

    /// <summary>What bounds the least loss from below. Its value is infinite where every loss is without end.</summary>
    public PenaltyBound? Least { get; init; }

    /// <summary>What bounds the old loss from below.</summary>
    public PenaltyBound? OldAtLeast { get; init; }

    /// <summary>No allowed costs lose less. Null where that was not asked, or every loss is without end.</summary>
    public double? LeastLoss
    {
        get
        {
            if (Least is null)
                return New is not null && Model.Problem.Controls.Within == Within.Least ? 0 : null;
            return double.IsInfinity(Least.Value) ? null : Math.Min(Least.Value, New?.Loss ?? Least.Value);
        }
    }

    /// <summary>Whether a bound on the least loss is beyond an allowance by more than rounding.</summary>
    public static bool RulesOut(PenaltyBound least, double allowance) =>
        double.IsInfinity(least.Value)
        || least.Value
            > (allowance * (1 + Excess)) + (least.Proof.Bound().Tolerated * Tolerances.Drop / Tolerances.Condition);

    public static bool Meets(PricedLoss costs, double allowance) =>
        costs.Loss <= (allowance * (1 + Excess)) + costs.Rounding;
}
