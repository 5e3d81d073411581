namespace Retrocost.Engines.Staged;

/// <summary>
/// One way to run the interior point method. It aims each product slack × dual at μ times a barrier weight, and these
/// settings mostly say what those weights are.
/// </summary>
/// <param name="Title">What the trace calls it.</param>
internal sealed record InteriorSettings(string Title)
{
    /// <summary>Barrier weights that follow the periods' weights make late periods converge with early ones.</summary>
    public static InteriorSettings Standard { get; } =
        new("standard")
        {
            MayStartWarm = true,
            IsAggressive = true,
            AllowedMiss = 0.03,
            ShareOfDiscount = 1e-3,
            OnPrices = 4,
            OnRivals = 0.5,
        };

    /// <summary>
    /// Where limits bind, late multipliers can far outgrow their weights. The reserves are textbook methods whose
    /// barrier weights fall more slowly, or not at all.
    /// </summary>
    public static InteriorSettings[] InOrder { get; } =
    [Standard, new("cautious") { Power = 0.5 }, new("unweighted") { Power = 0 }];

    /// <summary>A reserve starts cold, since it is given the very point at which another attempt stalled.</summary>
    public bool MayStartWarm { get; private init; }

    /// <summary>Whether to step past the few variables that block the way.</summary>
    public bool IsAggressive { get; private init; }

    /// <summary>
    /// What a column may miss its equation by, over μ. It misses by its regularisation times the move of its
    /// multiplier. So one that hardly moves can have more, which keeps the factor's rounding down.
    /// </summary>
    public double AllowedMiss { get; private init; }

    /// <summary>
    /// A price's barrier weight over its period's. Each price has many columns, whose barriers would otherwise push
    /// the last periods' prices out to their far bounds.
    /// </summary>
    public double OnPrices { get; private init; } = 1;

    /// <summary>The same for a column with a slack. Most rivals are far from winning, yet they are many.</summary>
    public double OnRivals { get; private init; } = 1;

    /// <summary>A period's barrier weight follows its weight, but not below this share of its discount.</summary>
    private double ShareOfDiscount { get; init; } = 1;

    private double Power { get; init; } = 1;

    public InteriorSettings WithSafeSteps() => this with { IsAggressive = false };

    public double BarrierWeight(double weight, double discount) =>
        Math.Pow(Math.Max(weight, ShareOfDiscount * discount), Power);
}
