using System.Globalization;
using Retrocost.Algebra;
using Retrocost.Engines;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>
/// One program on its way to a solution: the best run of an engine on it, and what has been proven from that or from
/// refinement. <see cref="Recovery"/> decides what is done to it next.
/// </summary>
internal sealed class ProgramSolution(FiniteProgram program, StartingPoint? start, EngineGoal goal) : IDisposable
{
    private bool isRefined;
    private bool isAtVertex;

    public FiniteProgram Program => program;

    /// <summary>What is asked of an engine. Its trace names the program.</summary>
    public EngineGoal Goal { get; } = goal.TracedAs($"{program.Kind}({program.Horizon})");

    public ProvenBounds Bounds { get; } = new(program);

    /// <summary>Null until an engine has run.</summary>
    public IEngineRun? Run { get; private set; }

    /// <summary>The method of that run.</summary>
    public Method? Method { get; private set; }

    /// <summary>
    /// The program's value as far as is known, or infinity if no solution of it is. A program that only bounds the
    /// answer has no proven costs unless it was refined, so its engine's word is taken.
    /// </summary>
    public double Value =>
        isRefined || Goal.CleanPrices || Run is null ? Bounds.Upper : Math.Min(Bounds.Upper, Run.Bounds.Upper);

    /// <summary>Runs a method from the best point so far, and keeps the better of the two runs.</summary>
    /// <returns>Whether that is the new one.</returns>
    public bool Try(Method method)
    {
        var from = Run is null ? start?.ExtendedTo(program) : StartingPoint.After(Run.Bounds);
        var traced = Goal.TracedAs(method.Title);
        var next = method.Engine.Solve(program, from, traced);
        traced.Trace?.Invoke(Outcome(next));

        var isBetter = Run is null || IsBetter(next, Run);
        var other = isBetter ? Run : next;
        if (isBetter)
        {
            Run = next;
            Method = method;
        }

        if (other is not null)
            Run!.Bounds.TakeLowerFrom(other.Bounds);
        other?.Dispose();
        return isBetter;
    }

    /// <summary>Checks the run's multipliers exactly and, if its prices may become the answer, its costs too.</summary>
    public void Prove(int threads)
    {
        var found = Run!.Bounds;
        using var pool = new WorkerPool(threads);
        pool.Run(2, (half, _) =>
        {
            if (half == 0)
                Bounds.OfferMultipliers(found);
            else if (Goal.CleanPrices)
                Bounds.OfferPrices(found);
        });
        isRefined = false;
    }

    /// <summary>Has the engine move its own prices to a vertex, before they are proven or refined.</summary>
    public void MoveRunToVertex(double allowance)
    {
        if (!isAtVertex && Run is { Termination: not Termination.Refinable, Bounds.HasPrices: true })
            Run.MoveToVertex(allowance);
        isAtVertex = true;
    }

    /// <summary>Among equally near proven costs, moves to ones with few changes.</summary>
    /// <param name="allowance">The share of the distance that may be given up.</param>
    /// <param name="strictly">Whether no miss may be excused.</param>
    public void MoveToVertex(double allowance, bool strictly)
    {
        // Refined costs began at a vertex, and have left the engine's run behind.
        if (isAtVertex || isRefined || Run is null || Bounds.Costs is not { Distance: > 0 } before)
            return;

        MoveRunToVertex(allowance);
        if (Run.Bounds.Prices.AsSpan().SequenceEqual(before.Proof.Prices))
            return;

        var after = ProvenCosts.Of(Run.Bounds);
        var isAsGood = after.ChargedDistance <= before.ChargedDistance * (1 + (2 * allowance));
        if (isAsGood && (strictly ? after.HoldsStrictly : after.Holds))
            Bounds.Costs = after;
    }

    /// <summary>Notes that refinement has had its say, so that only what is proven counts from here on.</summary>
    public void MarkRefined() => isRefined = true;

    public void Dispose() => Run?.Dispose();

    private static bool IsBetter(IEngineRun next, IEngineRun before) =>
        next.Termination == Termination.Infeasible || next.Bounds.Gap < before.Bounds.Gap;

    private static string Outcome(IEngineRun run)
    {
        var ending = run.Termination.ToString().ToLowerInvariant();
        return run.Bounds.HasPrices
            ? string.Create(CultureInfo.InvariantCulture, $"{ending}, gap {run.Bounds.Gap:0.0e0}")
            : $"{ending}, with no costs that work";
    }
}
