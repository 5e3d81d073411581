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
