namespace Retrocost.Solving;

/// <summary>
/// The sizes and gaps at which the choice of engine, or the recovery from a poor solve, takes another course. A test
/// lowers them to send a small model down a large one's path.
/// </summary>
internal sealed record Thresholds
{
    /// <summary>
    /// A program of up to so many columns takes no time, so it is refined until every digit holds. HiGHS is as quick on
    /// a finite one as any engine.
    /// </summary>
    public int SmallColumns { get; init; } = 20_000;

    /// <summary>
    /// In nanoseconds: the staged engine, which is exact, takes any solve that it needs no longer for.
    /// </summary>
    public double ShortSolve { get; init; } = 2e9;

    /// <summary>
    /// In nanoseconds: on a finite program, HiGHS may be quicker than a factorisation that takes longer.
    /// </summary>
    public double LongSolve { get; init; } = 3e10;

    /// <summary>Iterative refinement closes such a gap sooner than another engine would from the start.</summary>
    public double NearMiss { get; init; } = 1e-5;

    /// <summary>With a cost this many times the usual one, an iterative engine would not see the others.</summary>
    public double CostRange { get; init; } = 1e5;

    /// <summary>The same for HiGHS, which works on a basis and sees more.</summary>
    public double CostRangeOnBasis { get; init; } = 1e10;

    /// <summary>With a cost this many times the smallest, an engine's rounding may look like a change.</summary>
    public double CostSpread { get; init; } = 1e6;

    /// <summary>
    /// Once a program that is not small is proven infeasible, the search for the least easing gets this long.
    /// </summary>
    public TimeSpan RelaxationTime { get; init; } = TimeSpan.FromSeconds(2);
}
