using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Form;

/// <summary>
/// Where the plan stands on a column, which fixes its condition on the column's priced value v and cost d.
/// </summary>
internal enum Position : byte
{
    /// <summary>Between its bounds, or an action of the policy: v = d.</summary>
    Own,

    /// <summary>At its lower bound, or any other action: v + margin ≤ d.</summary>
    AtLower,

    /// <summary>At its upper bound: v − margin ≥ d.</summary>
    AtUpper,

    /// <summary>An action in a state that the policy never reaches: v ≤ d.</summary>
    Unreached,

    /// <summary>No condition.</summary>
    Fixed,
}

/// <summary>
/// A period's entries, times a factor, in the rows of a period that many ahead or of the shared unknowns.
/// </summary>
internal readonly record struct Link(int Ahead, SparseColumns Matrix, double Factor)
{
    public const int Shared = -1;
}

/// <summary>The limits on one period's prices.</summary>
internal sealed record PriceBox(double[] Lower, double[] Upper)
{
    public int Count => Lower.Length;

    public static PriceBox Within(int count, double bound) =>
        new(Arrays.Filled(count, -bound), Arrays.Filled(count, bound));

    public double NearestToZero(int row) => Math.Clamp(0, Lower[row], Upper[row]);

    /// <summary>The limit at which a row's total is worth least.</summary>
    [MethodImpl(Hot.Inline)]
    public double Cheapest(int row, double total) => total > 0 ? Lower[row] : Upper[row];
}

/// <summary>The columns of one period, as a minimisation in that period's own money.</summary>
internal sealed record Stage(
    Link[] Links,
    double[] Cost,
    double[] Weight,
    double[] Lower,
    double[] Upper,
    Position[] Position,
    double Margin
)
{
    public int Count => Cost.Length;

    /// <summary>
    /// What each column is sure to cost besides, through terminal values that never change. Null for 0.
    /// </summary>
    public double[]? Terminal { get; init; }

    /// <summary>Some of the columns, without their links.</summary>
    public Stage Take(int[] columns) =>
        new(
            [],
            Cost.Take(columns),
            Weight.Take(columns),
            Lower.Take(columns),
            Upper.Take(columns),
            Position.Take(columns),
            Margin
        )
        {
            Terminal = Terminal?.Take(columns),
        };

    /// <summary>The condition compares v + this with the cost.</summary>
    [MethodImpl(Hot.Inline)]
    public double ShiftOf(int column) => Terminal is null ? MarginOf(column) : MarginOf(column) - Terminal[column];

    /// <summary>The margin with its sign.</summary>
    [MethodImpl(Hot.Inline)]
    public double MarginOf(int column) =>
        Position[column] switch
        {
            Form.Position.AtLower => Margin,
            Form.Position.AtUpper => -Margin,
            _ => 0,
        };

    [MethodImpl(Hot.Inline)]
    public bool CostMayExceedValue(int column) => Position[column] is not (Form.Position.Own or Form.Position.AtUpper);

    [MethodImpl(Hot.Inline)]
    public bool ValueMayExceedCost(int column) => Position[column] is Form.Position.AtUpper or Form.Position.Fixed;

    [MethodImpl(Hot.Inline)]
    public double Allowed(int column, double cost)
    {
        if (cost < Lower[column])
            return Lower[column];
        return cost > Upper[column] ? Upper[column] : cost;
    }

    /// <summary>The allowed cost d at which w|d − c| − x d is least: the nearest to c, unless x outweighs w.</summary>
    [MethodImpl(Hot.Inline)]
    public double CostFavouredBy(int column, DoubleDouble multiplier, double weight)
    {
        if (multiplier.Beyond(weight) > 0)
            return Upper[column];
        return multiplier.Beyond(-weight) < 0 ? Lower[column] : Allowed(column, Cost[column]);
    }

    /// <summary>
    /// The cost nearest to <paramref name="cost"/> that meets the column's condition, whatever its limits.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public double Meeting(int column, double cost, double value)
    {
        var edge = value + ShiftOf(column);
        var isMet = cost > edge ? CostMayExceedValue(column) : ValueMayExceedCost(column);
        return isMet ? cost : edge;
    }

    /// <summary>
    /// The column as v + α − β = target, where α lowers the cost and β raises it. A slack is free and has no end.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public Pieces Split(int column, double weight)
    {
        var cost = Allowed(column, Cost[column]);
        var slackBelow = CostMayExceedValue(column);
        var slackAbove = ValueMayExceedCost(column);
        return new(
            cost - ShiftOf(column),
            slackBelow ? 0 : weight,
            slackBelow ? double.PositiveInfinity : cost - Lower[column],
            slackAbove ? 0 : weight,
            slackAbove ? double.PositiveInfinity : Upper[column] - cost
        );
    }
}

/// <summary>See <see cref="Stage.Split"/>.</summary>
internal readonly record struct Pieces(double Target, double DownPrice, double DownRoom, double UpPrice, double UpRoom)
{
    /// <summary>Beyond this a multiplier would prove nothing, since the value could fall without end.</summary>
    public double LeastMultiplier => double.IsInfinity(DownRoom) ? 0 - DownPrice : double.NegativeInfinity;

    public double MostMultiplier => double.IsInfinity(UpRoom) ? UpPrice : double.PositiveInfinity;

    /// <summary>Whether every value suits the column at no price.</summary>
    public bool IsVacuous => DownPrice == 0 && UpPrice == 0 && double.IsInfinity(DownRoom) && double.IsInfinity(UpRoom);
}

/// <summary>
/// Unknowns that act in every period, such as parameters, and the columns that carry their weights and limits.
/// </summary>
internal sealed record SharedPart(Stage Stage, PriceBox Prices);

/// <summary>The one form that every model turns into. Periods count from 0.</summary>
internal sealed record InverseForm
{
    public required Timeline Timeline { get; init; }

    public required double Discount { get; init; }

    /// <summary>
    /// The share of the future that still counts a period later: the discount, or else what has not ended.
    /// </summary>
    public required double Persistence { get; init; }

    public required double WeightDecay { get; init; }

    /// <summary>The weight decay where it is what makes the weights fall, and otherwise 0.</summary>
    public double FallingWeightDecay => WeightDecay < 1 ? WeightDecay : 0;

    public required Func<int, Stage> StageAt { get; init; }

    public required Func<int, PriceBox> PricesAt { get; init; }

    /// <summary>
    /// The shared unknowns, with the weights and limits of the first so many periods or, for null, of all.
    /// </summary>
    public Func<int?, SharedPart>? Shared { get; init; }

    /// <summary>What follows the horizon. By default, what the timeline alone says.</summary>
    public Tail Tail
    {
        get => field ?? Tail.Of(Timeline);
        init;
    }
}
