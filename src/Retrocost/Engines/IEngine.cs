using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines;

/// <summary>Why a solve ended.</summary>
internal enum Termination
{
    /// <summary>The gap is as close as was asked, or at least sufficient.</summary>
    Converged,

    /// <summary>The program has no solution. Only <see cref="BestBounds.Ray"/> proves that.</summary>
    Infeasible,

    /// <summary>It stopped short, but so near that iterative refinement is quicker than another solve.</summary>
    Refinable,

    /// <summary>More iterations would not close the gap.</summary>
    Stalled,

    Cancelled,
}

/// <summary>What is asked of one solve.</summary>
/// <param name="Accuracy">The relative gap to reach, where that comes cheaply.</param>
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
    /// <summary>The gap that the user's tolerance needs. A large solve need not pay for a closer one.</summary>
    public double SufficientGap { get; init; }

    /// <summary>Takes a line on each attempt within the solve. The caller reports the solve as a whole.</summary>
    public Action<string>? Trace { get; init; }

    /// <summary>The threads that fall to this solve, and have a core.</summary>
    public int UsableThreads => Math.Max(1, WorkerPool.Usable(Threads) / (Alone ? 1 : 2));

    /// <summary>The same goal, with a name in front of each line of its trace.</summary>
    public EngineGoal TracedAs(string name) =>
        Trace is { } trace ? this with { Trace = line => trace($"{name}: {line}") } : this;

    /// <summary>How a solve that stops with these bounds has ended.</summary>
    public Termination TerminationAt(BestBounds bounds)
    {
        if (bounds.Infeasible)
            return Termination.Infeasible;
        if (bounds.IsWithin(Math.Max(Accuracy, SufficientGap)))
            return Termination.Converged;
        return Cancellation.IsCancellationRequested ? Termination.Cancelled : Termination.Stalled;
    }
}

/// <summary>
/// Solves finite programs. Nothing that it returns is trusted: <see cref="BestBounds"/> proves what it can.
/// </summary>
internal interface IEngine
{
    Engine Name { get; }

    /// <summary>About how much memory a solve takes.</summary>
    long Bytes(FiniteProgram program, bool alone);

    /// <param name="program">What to solve.</param>
    /// <param name="start">A guess at its solution, which an engine may pass over.</param>
    /// <param name="goal">How closely.</param>
    IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal);
}

/// <summary>A finished solve, which keeps its workspace until it is known whether its prices are the answer.</summary>
internal interface IEngineRun : IDisposable
{
    BestBounds Bounds { get; }

    Termination Termination { get; }

    /// <summary>
    /// Among equally near prices, moves to ones that change few costs, giving up at most this share of the distance.
    /// </summary>
    void MoveToVertex(double allowance);
}
