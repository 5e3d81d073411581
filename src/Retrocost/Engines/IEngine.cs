using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines;

/// <summary>What is asked of one solve.</summary>
/// <param name="Accuracy">The relative gap to reach.</param>
/// <param name="Alone">Whether no other program is solved beside this one, so that it may take all threads.</param>
/// <param name="Threads">The threads that the whole job may use.</param>
/// <param name="CleanPrices">Whether the prices will become an answer.</param>
/// <param name="OnProgress">Called as the bounds improve.</param>
/// <param name="Cancellation">Ends the solve early, with the bounds reached.</param>
internal sealed record EngineGoal(
    double Accuracy,
    bool Alone,
    int Threads,
    bool CleanPrices,
    Action<BestBounds>? OnProgress,
    CancellationToken Cancellation
)
{
    /// <summary>A gap that meets the tolerance, so that a large solve need not start again to get below it.</summary>
    public double SufficientGap { get; init; }

    /// <summary>The threads that fall to this solve, and have a core.</summary>
    public int UsableThreads => Math.Max(1, WorkerPool.Usable(Threads) / (Alone ? 1 : 2));
}

/// <summary>
/// Solves finite programs. Nothing that it returns is trusted: <see cref="BestBounds"/> proves what it can.
/// </summary>
internal interface IEngine
{
    Engine Name { get; }

    /// <summary>About how much memory a solve takes.</summary>
    long Bytes(FiniteProgram program, bool alone);

    IEngineRun Solve(FiniteProgram program, EngineGoal goal);
}

/// <summary>A finished solve, which keeps its workspace until it is known whether its prices are the answer.</summary>
internal interface IEngineRun : IDisposable
{
    BestBounds Bounds { get; }

    /// <summary>
    /// Among equally near prices, moves to ones that change few costs, giving up at most this share of the distance.
    /// </summary>
    void MoveToVertex(double allowance);
}
