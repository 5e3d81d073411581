using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Models.Losses;
using Retrocost.Verification;

namespace Retrocost.Results;

/// <summary>All that a solve found. The public answer is a face over this, and explains each member.</summary>
internal sealed record Solved(Attempt Attempt, NewCosts? Costs)
{
    private readonly Lazy<IReadOnlyList<CostChange>> changes = new(() =>
        Costs is null ? [] : ChangeList.Of(Attempt, Costs)
    );

    public SolveStatus Status => Attempt.Result.Status;
    public IReadOnlyList<CostChange> Changes => changes.Value;
    public required double LowerBound { get; init; }
    public required double? UpperBound { get; init; }
    public required double Tolerance { get; init; }
    public required Engine Engine { get; init; }
    public required IReadOnlyList<HorizonBounds> History { get; init; }
    public required IReadOnlyList<ParameterResult> Parameters { get; init; }
    public required IReadOnlyList<LimitEasing> Easings { get; init; }
    public required Contradiction? Contradiction { get; init; }
    public required double? ExpectedChange { get; init; }
    public required double? Payout { get; init; }
    public required bool IsFlat { get; init; }

    /// <summary>What to say where a flat answer has erased the objective, or null.</summary>
    public required FlatText? Erased { get; init; }

    /// <summary>Null where the policy or plan had to be exactly optimal.</summary>
    public LossAccount? Losses { get; init; }

    public DrawResults? Draws { get; init; }

    /// <summary>It takes a solve of its own, which is made when it is first read.</summary>
    public required Lazy<Comparison> Comparison { get; init; }

    /// <summary>Whether any engine ran. Where none did, <see cref="Engine"/> is only the one that would have.</summary>
    public required bool HasUsedEngine { get; init; }

    public required TimeSpan SolveTime { get; init; }
    public required IReadOnlyList<Warning> Warnings { get; init; }
}

/// <summary>The best policy or plan under the old costs, beside which the given one is shown.</summary>
/// <param name="Best">The model solved as it stands, or null where that was out of reach.</param>
/// <param name="IsCutShort">
/// Whether that is over the listed periods alone, whose last ones ignore what follows, as for a staged program.
/// </param>
/// <param name="Detour">Where it is cut short: the best plan that rejoins the given one, if that saves anything.</param>
internal sealed record Comparison(ForwardResult? Best, bool IsCutShort, Detour? Detour)
{
    /// <summary>What the given policy or plan loses over all time, or null if that is not known.</summary>
    public double? OldLoss
    {
        get
        {
            if (IsCutShort || Best is not { GivenObjective: { } given, Objective: { } best })
                return null;
            return Best.PolicyIsOptimal == true ? 0 : Math.Abs(given - best);
        }
    }
}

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
