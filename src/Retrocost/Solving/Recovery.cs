using Retrocost.Algebra;
using Retrocost.Engines;
using Retrocost.Form;
using Retrocost.Solving.Refining;

namespace Retrocost.Solving;

/// <summary>
/// Solves one horizon's programs, and holds all that is done when an engine falls short. In order:
/// <list type="number">
/// <item>The first engine runs on the programs side by side.</item>
/// <item>Where it stalls, the reserves follow one by one: other settings, then other engines.</item>
/// <item>What the best run returns is checked exactly.</item>
/// <item>Where that is not close or not sure enough, iterative refinement goes on from it.</item>
/// <item>A small program that still falls short is refined from the origin.</item>
/// </list>
/// Where the costs range too widely for an engine, the last step comes first. Nothing is recovered at a horizon whose
/// two programs are seen to have different values, since only a longer horizon helps there.
/// </summary>
internal sealed class Recovery
{
    private readonly EngineChoice engines;
    private readonly Thresholds thresholds;
    private readonly ProgramSolution[] solutions;
    private readonly double tolerance;

    /// <param name="engines">Ranks the engines.</param>
    /// <param name="solutions">First the program that gives the answer, and last the one that bounds it.</param>
    /// <param name="tolerance">The relative gap to reach between them.</param>
    public Recovery(EngineChoice engines, ProgramSolution[] solutions, double tolerance)
    {
        this.engines = engines;
        this.solutions = solutions;
        this.tolerance = tolerance;
        thresholds = engines.Thresholds;
    }

    /// <summary>Whether every row must balance closely however large the programs are, as a ray's must.</summary>
    public bool NeedsCloseBalance { get; init; }

    /// <summary>
    /// Where no other horizon will follow: the allowance for a large program to move to a vertex at once, which spares
    /// proving its costs twice.
    /// </summary>
    public double? VertexAllowance { get; init; }

    private ProgramSolution Above => solutions[0];

    private ProgramSolution Below => solutions[^1];

    /// <summary>Each program's own gap. Two of them leave room for what lies between their values.</summary>
    private double Gap => solutions.Length == 1 ? tolerance : tolerance / 4;

    private bool IsCancelled => Above.Goal.Cancellation.IsCancellationRequested;

    public void Solve(EnginePlan plan)
    {
        var isInRange = IsInRange(plan.First.Engine.Name);
        if (!isInRange)
        {
            RefineFromOrigin();
            if (!FallsShort() || IsCancelled)
                return;
        }

        RunFirstEngine(plan.First);
        foreach (var solution in solutions)
            RunReserves(solution, plan);
        Prove();
        if (ValuesAreApart())
            return;

        RefineFromRuns();
        if (isInRange && IsSmall(Above) && FallsShort())
            RefineFromOrigin();
    }

    private bool IsSmall(ProgramSolution solution) => engines.IsSmall(solution.Program);

    private bool IsInRange(Engine engine)
    {
        var range = engine == Engine.Highs ? thresholds.CostRangeOnBasis : thresholds.CostRange;
        return Above.Program.Sizes.Largest <= range * Above.Program.Sizes.Usual;
    }

    private void RunFirstEngine(Method method)
    {
        engines.Used = method.Engine.Name;
        using var pool = new WorkerPool(Math.Min(solutions.Length, WorkerPool.Usable(Above.Goal.Threads)));
        pool.Run(solutions.Length, (k, _) => solutions[k].Try(method));
    }

    private void RunReserves(ProgramSolution solution, EnginePlan plan)
    {
        foreach (var reserve in plan.Reserves)
        {
            if (!NeedsReserve(solution))
                return;

            var from = solution.Method!.Engine.Name;
            var isOtherEngine = reserve.Engine.Name != from;
            if (isOtherEngine && IsNearMiss(solution))
                return;
            if (reserve.Bytes([solution.Program]) > engines.MemoryLimit - plan.Bytes)
                continue;

            var isBetter = solution.Try(reserve);

            // An interior point that had nothing to converge to has not failed.
            var isExcused = from == Engine.Staged && solution.Run!.Termination == Termination.Infeasible;
            if (isOtherEngine && !isExcused)
                engines.NoteFallback(solution.Program, from, reserve.Engine.Name, isBetter);
        }
    }

    private bool NeedsReserve(ProgramSolution solution)
    {
        var run = solution.Run!;
        var willDo = solution != Above && Meet(run.Bounds.Lower, Above.Run!.Bounds.Upper);
        return run.Termination == Termination.Stalled && !willDo && !ValuesAreApart() && !IsCancelled;
    }

    /// <summary>Whether a lower bound will do, however far it is from its own program's value.</summary>
    private bool Meet(double lower, double upper) =>
        Above.Program.Kind == ProgramKind.Cycle && Tolerances.RelativeGap(lower, upper) <= tolerance;

    private bool IsNearMiss(ProgramSolution solution) =>
        solution.Run!.Bounds.IsWithin(tolerance)
        || (solution.Method!.Engine.Name == Engine.Staged && solution.Run.Bounds.Gap <= thresholds.NearMiss);

    /// <summary>
    /// Whether the lower program has a solution that is plainly nearer than any of the upper one's. A difference that
    /// is small beside the usual cost may be an engine's rounding.
    /// </summary>
    private bool ValuesAreApart()
    {
        if (Below == Above || Above.Run is not { Bounds.HasPrices: true } || Below.Run is null)
            return false;

        var usualDistance = Above.Program.Sizes.Usual * Above.Program.MeanWeight;
        var difference = Above.Run.Bounds.Lower - Below.Run.Bounds.Upper;
        var least = Math.Max(tolerance, Tolerances.Precision) * Math.Max(Above.Run.Bounds.Lower, usualDistance);
        return Above.Program.Kind == ProgramKind.Cycle && difference > least;
    }

    private void Prove()
    {
        if (VertexAllowance is { } allowance && !IsSmall(Above) && Above.Run!.Bounds.Gap <= allowance)
            Above.MoveRunToVertex(allowance);

        var threads = IsSmall(Above) ? 1 : Math.Min(2, WorkerPool.Usable(Above.Goal.Threads));
        Above.Prove(threads);
        if (Below != Above)
            Below.Prove(threads: 1);
    }

    private void RefineFromRuns()
    {
        if (!AnswerStands())
        {
            // Refinement stays near where it starts, so it should start at a vertex if the engine can reach one.
            Above.MoveRunToVertex(Tolerances.Drop);
            Refine(Above, Above.Run);
        }

        if (!LowerBoundStands())
            Refine(Below, Below.Run);
    }

    private void RefineFromOrigin()
    {
        Refine(Above, null);
        if (!LowerBoundStands())
            Refine(Below, null);
    }

    private bool AnswerStands()
    {
        var isClean = !IsSmall(Above) || Above.Bounds.Costs is { HoldsStrictly: true };
        var isSure = Above.Bounds.Upper == 0 || (!HasWideSpread(Above) && IsInBalance(Above));
        return Above.Run!.Bounds.HasPrices && Above.Bounds.Gap <= Gap && isClean && isSure;
    }

    private bool LowerBoundStands()
    {
        if (Below == Above || Above.Bounds.Upper == 0)
            return true;

        var nearest = Math.Min(Below.Value, Above.Bounds.Upper);
        var isClose = double.IsFinite(Below.Value) && Below.Bounds.GapTo(nearest) * nearest <= Gap * Above.Bounds.Upper;
        var isSure = Above.Bounds.Costs is null || IsInBalance(Below);
        return (isClose || Meet(Below.Bounds.Lower, Above.Bounds.ChargedUpper)) && isSure && !HasWideSpread(Below);
    }

    private bool FallsShort()
    {
        if (Above.Bounds.Ray is not null || Above.Bounds.Upper == 0)
            return false;

        var nearest = Math.Min(Below.Value, Above.Bounds.Upper);
        var isLowerOpen = Below != Above && Below.Bounds.Ray is null && Below.Bounds.GapTo(nearest) > Gap;
        return Above.Bounds.Gap > Gap || (isLowerOpen && !Meet(Below.Bounds.Lower, Above.Bounds.ChargedUpper));
    }

    private bool HasWideSpread(ProgramSolution solution) =>
        IsSmall(solution) && solution.Program.Sizes.Largest > thresholds.CostSpread * solution.Program.Sizes.Smallest;

    private bool IsInBalance(ProgramSolution solution) =>
        solution.Bounds.BalancesClosely || !(NeedsCloseBalance || IsSmall(solution));

    /// <summary>Refines from an engine's run or, with none that has prices, from the origin.</summary>
    private void Refine(ProgramSolution solution, IEngineRun? run)
    {
        solution.MarkRefined();
        var bounds = solution.Bounds;
        var isSaidInfeasible = run is { Termination: Termination.Infeasible } && !IsSmall(solution);
        var hasNoSolution = (bounds.Ray is not null || isSaidInfeasible) && bounds.Costs is null;
        if (hasNoSolution || IsCancelled)
            return;

        var isThorough = NeedsCloseBalance || run is null || IsSmall(solution);
        var aim = isThorough ? Math.Min(Gap / 4, Tolerances.Precision) : Gap;
        var goal = solution.Goal.TracedAs("refinement");
        var refiner = new Refiner(bounds, correction => SolveCorrection(correction, goal), goal, aim, isThorough);
        if (run is { Bounds.HasPrices: true })
            refiner.From(run.Bounds);
        else
            refiner.FromOrigin();
    }

    /// <summary>A correction need not be exact, since the next one mends what it leaves.</summary>
    private IEngineRun? SolveCorrection(FiniteProgram correction, EngineGoal goal)
    {
        var plan = engines.ForSideJobs.Plan([correction]);
        if (plan.Bytes > engines.MemoryLimit)
            return null;

        var sideGoal = goal with { Alone = true, OnProgress = null, SufficientGap = thresholds.NearMiss };
        var solution = new ProgramSolution(correction, start: null, sideGoal);
        var side = new Recovery(engines.ForSideJobs, [solution], thresholds.NearMiss);
        side.RunFirstEngine(plan.First);

        // On a large correction another engine would take far longer than all that went before.
        var reserves = Array.FindAll(plan.Reserves, reserve =>
            IsSmall(solution) || reserve.Engine.Name == plan.First.Engine.Name
        );
        side.RunReserves(solution, plan with { Reserves = reserves });
        return solution.Run;
    }
}
