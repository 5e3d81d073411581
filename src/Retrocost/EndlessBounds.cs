namespace Retrocost;

/// <summary>What must be stated of a model that never repeats, because no finite part of it shows this.</summary>
/// <param name="CostBound">No cost in any period, old or new, is larger in size.</param>
public sealed record EndlessBounds(double CostBound)
{
    /// <summary>
    /// Given N, at least the sum of weight × decayⁿ⁻¹ over all costs of all periods n after N. Giving it also states
    /// that no later cost has limits that exclude 0. Without it, the result is a lower bound only.
    /// </summary>
    public Func<int, double>? LaterWeights { get; init; }

    /// <summary>For a linear program: the most periods that any row reaches back.</summary>
    public int Reach { get; init; } = 1;
}
