namespace Retrocost.Engines.Staged;

/// <summary>Where the iterate starts, and how hard each kind of variable is kept from its bounds on the way.</summary>
/// <param name="Inset">How far inside its box each variable starts, in units of the largest cost. μ starts there too.</param>
/// <param name="OnPrices">The pull on a price, as a multiple of its period's.</param>
/// <param name="OnRivals">The same for a column with a slack.</param>
internal sealed record CentralPath(double Inset, double OnPrices, double OnRivals)
{
    public static CentralPath Usual { get; } = new(Inset: 1, OnPrices: 1, OnRivals: 1);

    /// <summary>
    /// Where states move only to their neighbours, prices differ by many costs, and most rivals are far from winning.
    /// Their sheer number would push the prices against their bounds, and bend the path.
    /// </summary>
    public static CentralPath ForSlowMixing { get; } = new(Inset: 10, OnPrices: 10, OnRivals: 0.3);
}
