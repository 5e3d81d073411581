using Retrocost.Common;

namespace Retrocost.Form;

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

    public Func<Timeline, int, double[]>? Totals
    {
        get => Tail.SummedWeights;
        init => Tail = Tail.WithSummedWeights(value!);
    }

    public Func<int, Stage>? Closing
    {
        get => Tail.ClosingStage;
        init => Tail = Tail.WithSummedWeights(Totals!, value);
    }

    public bool CycleIsExact
    {
        get => Tail.IsExact;
        init => Tail = Tail.Of(Timeline, value);
    }

    public Func<int, double?>? LaterDistance
    {
        get => horizon => Tail.DistanceBeyond(ProgramKind.ZeroTail, horizon);
        init => Tail = Tail.Of(Timeline, Tail.IsExact, value);
    }
}
