using System.Runtime.CompilerServices;
using Retrocost.Algebra;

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

/// <summary>
/// Judges by how much each column of a program misses its condition, for solving and verifying alike.
/// </summary>
/// <remarks>
/// A column's tolerance comes from its own cost, and never from the prices, so large ones buy no slack. But prices of
/// 16 digits leave a miss on a tiny cost among ordinary ones. That is excused while it cannot show in the distance.
/// </remarks>
internal sealed class ConditionCheck(CostSizes sizes)
{
    // The most that is excused, as a share of the usual cost.
    private const double ExcusedShare = 1e-8;

    private double excusedDistance;

    /// <summary>Whether some miss was beyond its own tolerance.</summary>
    public bool HasExcused { get; private set; }

    /// <summary>By how much a column may miss, given its cost and how far that has moved.</summary>
    [MethodImpl(Hot.Inline)]
    public static double Tolerance(CostSizes sizes, double margin, double cost, double change = 0)
    {
        var byCost = Tolerances.Condition * Math.Max(Math.Abs(cost), sizes.Smallest);
        if (margin == 0)
            return byCost;

        // A new cost can be written no more closely than its last digit.
        var lastDigit = Math.Min(Tolerances.LastDigit * Math.Abs(cost), Tolerances.Margin * Math.Abs(change));
        return Math.Min(byCost, (Tolerances.Margin * margin) + lastDigit);
    }

    /// <summary>Whether a column with this new cost may miss by so much, as far as it alone can tell.</summary>
    public bool Allows(ColumnGroup group, int column, double miss, double cost, double change)
    {
        var margin = group.Stage.Margin;
        if (Math.Abs(miss) <= Tolerance(sizes, margin, cost, change))
            return true;

        var excusable = Math.Min(ExcusedShare * sizes.Usual, margin > 0 ? Tolerances.Margin * margin : double.MaxValue);
        if (!(Math.Abs(miss) <= excusable))
            return false;

        HasExcused = true;
        excusedDistance += group.WeightScale * group.Stage.Weight[column] * Math.Abs(miss);
        return true;
    }

    /// <summary>Whether the misses that were excused are too small, together, to show in this distance.</summary>
    public bool ExcusesStand(double distance) => !HasExcused || excusedDistance < Tolerances.Condition * distance;
}
