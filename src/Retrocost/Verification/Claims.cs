using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Verification;

/// <summary>What an answer says.</summary>
/// <param name="Status">Its status.</param>
/// <param name="Lower">Its lower bound.</param>
/// <param name="Upper">Its upper bound.</param>
/// <param name="Tolerance">How closely its bounds were to meet.</param>
/// <param name="Timeline">The timeline of its costs.</param>
/// <param name="CostsAt">Its costs, with the user's signs.</param>
/// <param name="Parameters">The new value of each parameter.</param>
internal sealed record Claims(
    SolveStatus Status,
    double Lower,
    double? Upper,
    double Tolerance,
    Timeline? Timeline,
    Func<int, double[]>? CostsAt,
    double[] Parameters
)
{
    /// <summary>What it says of the loss, where the policy or plan need only be nearly optimal.</summary>
    public LossClaims Loss { get; init; } = new(null, null, null, null);
}

/// <summary>What an answer offers as proof.</summary>
/// <param name="Lower">The multipliers that bound the distance, where the plan must be exactly optimal.</param>
/// <param name="Upper">The prices that go with the new costs.</param>
/// <param name="Losses">All the rest, where it need only be nearly so.</param>
internal sealed record Evidence(LowerProof? Lower, UpperProof? Upper, LossCertificate? Losses = null);
