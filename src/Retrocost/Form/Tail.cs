using Retrocost.Common;

namespace Retrocost.Form;

/// <summary>The ways to end a finite program at a horizon N.</summary>
internal enum ProgramKind
{
    /// <summary>The first N periods and every row that they touch: a lower bound.</summary>
    Truncation,

    /// <summary>Truncation, and the weighted average of all later periods: a better lower bound.</summary>
    Average,

    /// <summary>Truncation, and one cycle whose prices wrap round: an upper bound.</summary>
    Cycle,

    /// <summary>Truncation with every later price at 0: an upper bound once the later costs are set to 0.</summary>
    ZeroTail,

    /// <summary>
    /// Truncation, and one period that stands for all later ones: a lower bound where the weights do not repeat.
    /// </summary>
    Closed,
}

/// <summary>What follows the horizon, and which finite programs bound the distance over all time.</summary>
internal sealed record Tail
{
    private Tail(ProgramKind above, ProgramKind below)
    {
        Above = above;
        Below = below;
    }

    /// <summary>Nothing follows, or nothing that is known.</summary>
    public static Tail None { get; } = new(ProgramKind.Truncation, ProgramKind.Truncation);

    /// <summary>The data and the weights repeat for ever.</summary>
    public static Tail Repeating { get; } = new(ProgramKind.Cycle, ProgramKind.Average);

    /// <summary>So do the changes, and prices that repeat lose nothing: Cycle's value is the distance itself.</summary>
    public static Tail Exact { get; } = new(ProgramKind.Cycle, ProgramKind.Cycle);

    /// <summary>The program whose costs are the answer.</summary>
    public ProgramKind Above { get; private init; }

    /// <summary>The program that bounds the distance from below most closely.</summary>
    public ProgramKind Below { get; private init; }

    public bool IsExact => Below == ProgramKind.Cycle;

    /// <summary>
    /// Where the weights do not repeat with the data: those of a period's costs, summed over the period's repeats on a
    /// timeline. They take the place of the stages' own.
    /// </summary>
    public Func<Timeline, int, double[]>? SummedWeights { get; private init; }

    /// <summary>
    /// The last period of a Closed program: columns on one period's prices alone, whose distance is no more than that
    /// of this period and all later ones.
    /// </summary>
    public Func<int, Stage>? ClosingStage { get; private init; }

    /// <summary>
    /// For Average: summed weights that repeat from the horizon on, and are nowhere above the true ones.
    /// </summary>
    public Func<Timeline, int, double[]>? RepeatingWeights { get; private init; }

    private Func<int, double?>? ZeroingDistance { get; init; }

    /// <param name="timeline">The model's periods.</param>
    /// <param name="cycleIsExact">Whether the changes last, and prices can be taken to repeat with them.</param>
    /// <param name="zeroingDistance">
    /// For a model that never repeats: a bound on Σ w|c| after so many periods, or null where 0 is not an allowed cost.
    /// </param>
    public static Tail Of(Timeline timeline, bool cycleIsExact = false, Func<int, double?>? zeroingDistance = null)
    {
        if (timeline.Repeats)
            return cycleIsExact ? Exact : Repeating;
        if (timeline.IsEndless && zeroingDistance is not null)
            return new(ProgramKind.ZeroTail, ProgramKind.Truncation) { ZeroingDistance = zeroingDistance };
        return None;
    }

    /// <summary>
    /// The same with weights that do not repeat. Average is then no lower bound, and is replaced by Closed, or by
    /// Truncation if there is no closing stage.
    /// </summary>
    public Tail WithSummedWeights(Func<Timeline, int, double[]> weights, Func<int, Stage>? closingStage = null)
    {
        if (Above != ProgramKind.Cycle || IsExact)
            return this with { SummedWeights = weights };

        return this with
        {
            Below = closingStage is null ? ProgramKind.Truncation : ProgramKind.Closed,
            SummedWeights = weights,
            ClosingStage = closingStage,
        };
    }

    /// <summary>
    /// The same with summed weights that have such a floor, under which Average is a lower bound again.
    /// </summary>
    public Tail WithRepeatingFloor(Func<Timeline, int, double[]> floor) =>
        Above == ProgramKind.Cycle && !IsExact
            ? this with
            {
                Below = ProgramKind.Average,
                RepeatingWeights = floor,
            }
            : this;

    /// <summary>The tail of a form with the same conditions, but plain weights and other old costs.</summary>
    public Tail Unweighted()
    {
        if (Above != ProgramKind.Cycle)
            return None;
        return IsExact ? Exact : Repeating;
    }

    /// <summary>
    /// The programs to solve at a horizon: first the one that gives the answer, last the one below it.
    /// </summary>
    public ProgramKind[] ProgramsAt(int horizon) =>
        Above == Below || DistanceBeyond(Above, horizon) is null ? [Below] : [Above, Below];

    /// <summary>Whether no allowed costs are nearer than such a program's value.</summary>
    public bool IsLowerBound(ProgramKind kind) => kind == ProgramKind.Truncation || kind == Below;

    /// <summary>
    /// What the periods after a program's own add to the distance of its costs, or null if that is not known.
    /// </summary>
    public double? DistanceBeyond(ProgramKind kind, int horizon) =>
        kind == ProgramKind.ZeroTail ? ZeroingDistance?.Invoke(horizon) : 0;
}
