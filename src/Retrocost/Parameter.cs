namespace Retrocost;

/// <summary>A named quantity through which costs move. See <see cref="CostEntry.MovesWith"/>.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Value">Its present value, which the costs already include.</param>
public sealed record Parameter(string Name, double Value)
{
    /// <summary>What a change of 1 adds to the distance.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The least new value.</summary>
    public double Lower { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest new value.</summary>
    public double Upper { get; init; } = double.PositiveInfinity;
}
