namespace Retrocost.Results;

/// <summary>What a policy or plan that need only be nearly optimal loses, before and after, and where.</summary>
internal sealed record LossAccount
{
    /// <summary>Null where the objective can be improved without end under the old costs, or the solve stopped first.</summary>
    public required double? OldLoss { get; init; }

    /// <summary>Null where no costs were found.</summary>
    public required double? Loss { get; init; }

    /// <summary>No allowed costs lose less. It is known with least, and where the allowance cannot be met.</summary>
    public required double? LeastLoss { get; init; }

    /// <summary>The allowance in money. With least, it is the loss.</summary>
    public required double? Allowance { get; init; }

    /// <summary>
    /// The allowance's multiplier: one more unit of it saves at most this much distance, and one less adds at least
    /// as much.
    /// </summary>
    public required double? DistancePerLoss { get; init; }

    /// <summary>Every place that loses under the old costs or the new ones, in order of time.</summary>
    public required IReadOnlyList<LossPart> Parts { get; init; }

    /// <summary>For one or two parameters, the loss at values around theirs. It is found when it is first read.</summary>
    public Lazy<LossSurface?> Surface { get; init; } = new(() => null);
}

/// <summary>The loss on a grid of values of one or two parameters.</summary>
/// <param name="Parameters">Their names.</param>
/// <param name="Axes">The values of each, rising.</param>
/// <param name="Losses">The loss at each point, with the last axis running fastest. Infinite where it has no end.</param>
internal sealed record LossSurface(string[] Parameters, double[][] Axes, double[] Losses);
