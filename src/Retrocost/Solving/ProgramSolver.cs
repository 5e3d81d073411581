using Retrocost.Algebra;
using Retrocost.Engines;
using Retrocost.Form;
using Retrocost.Solving.Refining;

namespace Retrocost.Solving;

/// <summary>
/// Solves one horizon's programs: runs an engine, checks what it returns exactly, and refines whatever falls short.
/// The first program gives the answer. A second one only bounds it from below.
/// </summary>
internal sealed class ProgramSolver(EngineChoice engines, double tolerance) : IDisposable
{
    // With a cost this many times the usual one, an engine would not see the others. HiGHS works on a basis, and sees
    // more.
    private const double MostTimesUsual = 1e5;
    private const double MostTimesUsualOnBasis = 1e10;

    // With one this many times the smallest, it may leave dust that looks like a change.
    private const double MostTimesSmallest = 1e6;

    // A program of up to so many columns takes no time to refine.
    private const int FewColumns = 20_000;

    private IEngineRun[] runs = [];

    // Whether the costs are at a vertex already, or come from refinement, which leaves no run to move.
    private bool isFinal;

    /// <summary>Whether every row must balance closely however large the programs are.</summary>
    public bool IsThorough { get; init; }

    /// <summary>
    /// Where no other horizon will follow: the allowance for a move to a vertex that is made at once, which spares
    /// proving the costs twice.
    /// </summary>
    public double? VertexAllowance { get; init; }

    /// <summary>The bounds of the program that gives the answer.</summary>
    public ProvenBounds Above { get; private set; } = null!;

    /// <summary>Those of the program that bounds it from below, which may be the same.</summary>
    public ProvenBounds Below { get; private set; } = null!;

    /// <summary>The value of the lower program as far as is known, or infinity if no solution of it is.</summary>
    public double LowerProgramValue { get; private set; }

    public void Solve(IEngine engine, FiniteProgram[] programs, EngineGoal[] goals)
    {
        Above = new(programs[0]);
        Below = programs.Length == 1 ? Above : new(programs[1]);
        var gap = programs.Length == 1 ? tolerance : tolerance / 4;
        var sizes = programs[0].Sizes;
        var isWithinSight =
            sizes.Largest <= sizes.Usual * (engine.Name == Engine.Highs ? MostTimesUsualOnBasis : MostTimesUsual);
        Settle(isWithinSight ? engines.Solve(engine, programs, goals) : [], goals, gap);

        // Where one way falls short, the other often does not.
        var mayTryOtherWay = (!isWithinSight || IsSmall(programs[0])) && !goals[0].Cancellation.IsCancellationRequested;
        if (mayTryOtherWay && FallsShort(gap))
            Settle(isWithinSight ? [] : engines.Solve(engine, programs, goals), goals, gap);
    }

    /// <summary>
    /// Among equally near answers, moves to one that changes few costs. See <see cref="IEngineRun"/>.
    /// </summary>
    public void MoveToVertex(double allowance)
    {
        if (isFinal || Above.Costs is not { Distance: > 0 } before)
            return;

        runs[0].MoveToVertex(allowance);
        if (runs[0].Bounds.Prices.AsSpan().SequenceEqual(before.Proof.Prices))
            return;

        var after = CostsOf(runs[0].Bounds);
        var isAsGood = after.ChargedDistance <= before.ChargedDistance * (1 + (2 * allowance));
        if (isAsGood && (IsSmall(Above.Program) ? after.HoldsStrictly : after.Holds))
            Above.Costs = after;
    }

    public void Dispose() => Array.ForEach(runs, run => run.Dispose());

    private static bool IsSmall(FiniteProgram program) => program.Columns <= FewColumns;

    private static bool IsWide(FiniteProgram program) =>
        IsSmall(program) && program.Sizes.Largest > MostTimesSmallest * program.Sizes.Smallest;

    private static PricedColumns Priced(BestBounds found) => new(found.Program, [.. found.Prices], null);

    private static ProvenCosts CostsOf(BestBounds found) => ProvenCosts.Of(Priced(found), found.Multipliers);

    private bool FallsShort(double gap)
    {
        if (Above.Ray is not null || Above.Upper == 0)
            return false;
        var lowerIsOpen =
            Below != Above && Below.Ray is null && Below.GapTo(Math.Min(LowerProgramValue, Above.Upper)) > gap;
        return Above.Gap > gap || lowerIsOpen;
    }

    /// <param name="found">An engine's run on each program, or none, to refine from the origin.</param>
    /// <param name="goals">What was asked for each.</param>
    /// <param name="gap">The relative gap to reach.</param>
    private void Settle(IEngineRun[] found, EngineGoal[] goals, double gap)
    {
        if (found.Length > 0)
            runs = found;
        SettleAnswer(found.FirstOrDefault(), goals[0], gap);
        if (Below == Above)
            LowerProgramValue = Above.Upper;
        else
            SettleLower(found.LastOrDefault(), goals[1], gap);
    }

    private void SettleAnswer(IEngineRun? run, EngineGoal goal, double gap)
    {
        if (VertexAllowance is { } allowance && !IsSmall(Above.Program) && run?.Bounds.Gap <= allowance)
        {
            run.MoveToVertex(allowance);
            isFinal = true;
        }

        var costs = Prove(run, goal);
        if (run is not null && costs is not null)
        {
            if (costs.Holds && costs.ChargedDistance < Above.ChargedUpper)
                Above.Costs = costs;
            var isClean = !IsSmall(Above.Program) || Above.Costs is { HoldsStrictly: true };
            var isSure = Above.Upper == 0 || (!IsWide(Above.Program) && IsInBalance(Above));
            if (Above.Gap <= gap && isClean && isSure)
                return;

            // Refinement stays near where it starts, so it should start at a vertex if the engine can reach one.
            if (!isFinal && run.Termination != Termination.Refinable)
                run.MoveToVertex(Tolerances.Drop);
        }
        isFinal = true;
        Refine(Above, run, goal, gap);
    }

    /// <summary>Takes in a run's lower bound, and returns the costs that its prices lead to, if it has any.</summary>
    private ProvenCosts? Prove(IEngineRun? run, EngineGoal goal)
    {
        ProvenCosts? costs = null;
        using var pool = new WorkerPool(IsSmall(Above.Program) ? 1 : Math.Min(2, WorkerPool.Usable(goal.Threads)));
        pool.Run(2, (half, _) =>
        {
            if (half == 0)
                TakeLower(Above, run);
            else if (run is { Bounds.HasPrices: true })
                costs = CostsOf(run.Bounds);
        });
        return costs;
    }

    private void SettleLower(IEngineRun? run, EngineGoal goal, double gap)
    {
        TakeLower(Below, run);
        LowerProgramValue = Math.Min(Below.Upper, run?.Bounds.Upper ?? double.PositiveInfinity);
        if (Above.Upper == 0)
            return;

        // The engine's own upper bound will do here, since it only says whether refinement could help.
        var nearest = Math.Min(LowerProgramValue, Above.Upper);
        var isClose = Below.GapTo(nearest) * nearest <= gap * Above.Upper && double.IsFinite(LowerProgramValue);
        var isSure = Above.Costs is null || IsInBalance(Below);
        if (isClose && isSure && !IsWide(Below.Program))
            return;

        Refine(Below, run, goal, gap);
        LowerProgramValue = Below.Upper;
    }

    private static void TakeLower(ProvenBounds bounds, IEngineRun? run)
    {
        if (run?.Bounds is not { } found)
            return;
        var proof = new LowerProof(bounds.Program, found.Multipliers);
        bounds.Offer(proof, proof.Bound(), found.Prices);
        bounds.Ray ??= found.Ray?.OfInfeasibility();
    }

    private IEngineRun? SolveAlone(FiniteProgram program, EngineGoal goal)
    {
        var (engine, bytes) = engines.ForSideJobs.Plan([program]);
        if (bytes > engines.MemoryLimit)
            return null;
        var sideGoal = goal with { Alone = true, OnProgress = null, SufficientGap = 0 };
        return engines.ForSideJobs.Solve(engine, [program], [sideGoal])[0];
    }

    private bool IsInBalance(ProvenBounds bounds) => bounds.BalancesClosely || !(IsThorough || IsSmall(bounds.Program));

    private void Refine(ProvenBounds bounds, IEngineRun? run, EngineGoal goal, double gap)
    {
        var isThorough = IsThorough || run is null || IsSmall(bounds.Program);
        var hasNoSolution =
            bounds.Ray is not null || (run is { Termination: Termination.Infeasible } && !IsSmall(bounds.Program));
        if ((hasNoSolution && bounds.Costs is null) || goal.Cancellation.IsCancellationRequested)
            return;

        var aim = isThorough ? Math.Min(gap / 4, Tolerances.Precision) : gap;
        var refiner = new Refiner(bounds, closeUp => SolveAlone(closeUp, goal), goal, aim, isThorough);
        if (run is { Bounds.HasPrices: true })
            refiner.From(new(Priced(run.Bounds), new(bounds.Program, run.Bounds.Multipliers)));
        else
            refiner.FromOrigin();
    }
}
