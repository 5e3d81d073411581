using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Models.Losses;
using Retrocost.Verification;

namespace Retrocost.Results;

/// <summary>A problem as it was finally posed, and how its search ended.</summary>
internal sealed record Attempt(PosedProblem Problem, FormBuilder Builder, SearchResult Result)
{
    /// <summary>Where the policy or plan need only be nearly optimal, these take the place of the lower proof.</summary>
    public LossProofs? Losses { get; init; }

    /// <summary>See <see cref="LossAccount.Surface"/>.</summary>
    public Lazy<LossSurface?> Surface { get; init; } = new(() => null);

    public Evidence Evidence =>
        new(Result.LowerProof, Result.UpperProof, Losses is null ? null : LossCertificate.Of(Losses));

    public bool HasUsedEngine { get; init; } = true;

    /// <summary>For a program, how far each parameter could move alone. Null if that has not been found.</summary>
    public ChangeRange?[]? Ranges { get; init; }

    /// <summary>How far each could while the others move too. Null if that has not been found.</summary>
    public ChangeRange?[]? JointRanges { get; init; }
}
