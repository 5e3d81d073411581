namespace Retrocost.Form;

/// <summary>The tolerances that answers are held to. Each is a share, so none has a unit.</summary>
internal static class Tolerances
{
    /// <summary>A condition holds when it misses by at most this share of its column's cost.</summary>
    public const double Condition = 1e-7;

    /// <summary>A margin is met to this share of itself.</summary>
    public const double Margin = 1e-6;

    /// <summary>A change below this share of a cost is dropped, and the cost comes back as it was.</summary>
    public const double Drop = 1e-9;

    /// <summary>Costs this close are the same number, reached by different roundings.</summary>
    public const double Rounding = 1e-11;

    /// <summary>The last digit of a double.</summary>
    public const double LastDigit = 2.3e-16;

    /// <summary>Where a price has no bound, its row must balance to this share of its terms.</summary>
    public const double Residual = 1e-8;

    /// <summary>A relative gap below this is the limit of an engine's arithmetic, not its failure.</summary>
    public const double Precision = 1e-7;

    /// <summary>The gap between two bounds, as a share of the upper one.</summary>
    public static double RelativeGap(double lower, double upper)
    {
        if (double.IsInfinity(upper))
            return upper;
        return upper > 0 ? (upper - Math.Max(lower, 0)) / upper : 0;
    }
}
