namespace Retrocost.Engines.Staged;

/// <summary>Where the iterate starts, and how hard each kind of variable is kept from its bounds on the way.</summary>
/// <param name="Inset">How far inside its box each variable starts, in largest costs. μ starts there too.</param>
/// <param name="OnPrices">The pull on a price, as a multiple of its period's.</param>
/// <param name="OnRivals">The same for a column with a slack.</param>
internal sealed record CentralPath(double Inset, double OnPrices, double OnRivals)
{
    public static CentralPath Even { get; } = new(Inset: 1, OnPrices: 1, OnRivals: 1);

    /// <summary>Most rivals are far from winning, yet their sheer number would push the prices aside.</summary>
    public static CentralPath ForManyRivals { get; } = new(Inset: 1, OnPrices: 1, OnRivals: 0.5);

    /// <summary>Where states move only to their neighbours, prices differ by many costs, and go further.</summary>
    public static CentralPath ForSlowMixing { get; } = new(Inset: 10, OnPrices: 10, OnRivals: 0.3);
}
