using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Engines;
using Retrocost.Engines.FirstOrder;
using Retrocost.Engines.Staged;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>Picks the engine for each program from counted work and memory, with another in reserve.</summary>
internal sealed class EngineChoice
{
    // In nanoseconds. Within this much the staged engine is used whatever the others promise, since it is exact.
    private const double ShortSolve = 2e9;

    // A factor that is large enough for the choice to matter runs so many times faster than its count assumes.
    private const double DenseSpeedUp = 4;

    // Refinement closes such a gap sooner than another engine would from the start.
    private const double NearMiss = 1e-5;

    // On a finite program, HiGHS is as quick up to so many columns, and may be quicker than a factor that takes this
    // long.
    private const int FewColumns = 20_000;
    private const double LongSolve = 3e10;

    // The first-order engine's estimate holds only for a process that mixes fast. An order that saves much on dense
    // blocks shows that a long one does not, and that engine must then promise far more.
    private const double DenseShare = 0.5;
    private const double DoubtOfMixing = 20;

    private readonly SolveOptions options;
    private readonly Diagnostics diagnostics;
    private readonly CancellationToken cancellation;
    private readonly StagedEngine estimator;
    private readonly IEngine? standIn;
    private readonly IEngine staged;
    private readonly HighsEngine highs = new();
    private readonly FirstOrderEngine firstOrder;

    // The engines that were left for another, which longer horizons do not try again.
    private readonly HashSet<IEngine> outdone = [];

    /// <param name="options">Which engine is asked for, and the threads and memory that it may take.</param>
    /// <param name="diagnostics">Is told when an engine fails.</param>
    /// <param name="standIn">Takes the place of the staged engine.</param>
    /// <param name="cancellation">Ends the counting.</param>
    public EngineChoice(SolveOptions options, Diagnostics diagnostics, IEngine? standIn, CancellationToken cancellation)
    {
        this.options = options;
        this.cancellation = cancellation;
        this.diagnostics = diagnostics;
        this.standIn = standIn;
        estimator = new(DenseKernels.Widest, options.Threads, cancellation);
        staged = standIn ?? estimator;
        firstOrder = new(options.Tolerance, diagnostics);
        MemoryLimit = options.MemoryLimit ?? SizeLimits.Memory;
        Used = options.Engine == Engine.Auto ? Engine.Staged : options.Engine;
    }

    public long MemoryLimit { get; }

    /// <summary>The engine of the last solve.</summary>
    public Engine Used { get; set; }

    /// <summary>Takes the warnings about engines.</summary>
    public Diagnostics Diagnostics => diagnostics;

    /// <summary>A choice for side jobs such as refinement, whose fallbacks say nothing about the user's problem.</summary>
    public EngineChoice ForSideJobs => field ??= new(options, new Diagnostics(), standIn, cancellation);

    /// <summary>
    /// About the nanoseconds that the staged engine takes on one core. Counting stops at the most that is of interest.
    /// </summary>
    public double StagedWork(FiniteProgram program, double most) => estimator.Work(program, most);

    /// <summary>The engine for programs that are solved side by side, and the memory that they then take.</summary>
    public (IEngine Engine, long Bytes) Plan(FiniteProgram[] programs)
    {
        var fold = programs is [var only] ? FoldedProgram.Of(only) : null;
        var engine = options.Engine switch
        {
            Engine.Staged => staged,
            Engine.FirstOrder => firstOrder,
            Engine.Highs => highs,
            _ => Pick(fold is null ? programs : [fold.Folded]),
        };
        if (fold is not null)
        {
            engine = new FoldingEngine(engine, fold);
        }

        return (engine, Bytes(engine, programs));
    }

    /// <summary>Solves the programs side by side.</summary>
    public IEngineRun[] Solve(IEngine engine, FiniteProgram[] programs, EngineGoal[] goals)
    {
        Used = engine.Name;
        var runs = new IEngineRun[programs.Length];
        try
        {
            using var pool = new WorkerPool(Math.Min(programs.Length, WorkerPool.Usable(options.Threads)));
            pool.Run(programs.Length, (k, _) => runs[k] = engine.Solve(programs[k], null, goals[k]));
            return runs;
        }
        catch
        {
            Array.ForEach(runs, run => run?.Dispose());
            throw;
        }
    }

    private static long Bytes(IEngine engine, FiniteProgram[] programs)
    {
        long bytes = 0;
        foreach (var program in programs)
        {
            bytes += engine.Bytes(program, alone: programs.Length == 1);
        }

        return bytes;
    }

    /// <summary>The best engine that fits in memory or, if none does, the one that needs least.</summary>
    private IEngine Pick(FiniteProgram[] programs)
    {
        var ranked = Ranked(programs);
        for (var k = 0; k < ranked.Length; k++)
        {
            var isLast = k == ranked.Length - 1;
            if ((isLast || !outdone.Contains(ranked[k])) && Bytes(ranked[k], programs) <= MemoryLimit)
            {
                return WithReserves(ranked[k..]);
            }
        }

        return ranked.MinBy(engine => Bytes(engine, programs))!;
    }

    private IEngine[] Ranked(FiniteProgram[] programs)
    {
        if (programs[0].Form.Timeline.IsFinite)
            return FavoursStaged(programs[0]) ? [staged, highs] : [highs];

        return FavoursFirstOrder(programs[0]) ? [firstOrder, staged, highs] : [staged, highs];
    }

    private bool FavoursStaged(FiniteProgram finite) =>
        finite is { Columns: > FewColumns, SharedBlock: < 0 } && estimator.Work(finite, LongSolve) <= LongSolve;

    private bool FavoursFirstOrder(FiniteProgram program)
    {
        var firstOrderWork = FirstOrderEngine.Work(program, options.Tolerance);
        var most = Math.Max(ShortSolve, DenseSpeedUp * firstOrderWork);
        var work = estimator.Work(program, most);
        if (work <= most || program.Periods == 1)
            return work > most;
        var sparseWork = estimator.Work(program, Math.Min(DoubtOfMixing * most, DenseShare * work));
        return sparseWork > DoubtOfMixing * most || sparseWork > DenseShare * work;
    }

    private IEngine WithReserves(IEngine[] ranked) =>
        ranked is [var only] ? only : new FallingBack(ranked[0], WithReserves(ranked[1..]), this);

    /// <summary>An engine, and another that takes over where the first does not converge.</summary>
    private sealed class FallingBack(IEngine first, IEngine reserve, EngineChoice choice) : IEngine
    {
        public Engine Name => first.Name;

        public long Bytes(FiniteProgram program, bool alone) => first.Bytes(program, alone);

        public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal)
        {
            var run = first.Solve(program, start, goal);
            var isNearMiss = first.Name == Engine.Staged && run.Bounds.Gap <= NearMiss;
            var isEnough =
                run.Termination != Termination.Stalled || run.Bounds.IsWithin(choice.options.Tolerance) || isNearMiss;
            if (isEnough || goal.Cancellation.IsCancellationRequested)
            {
                return run;
            }

            try
            {
                var bytes = reserve.Bytes(program, goal.Alone) * (goal.Alone ? 1.0 : 2.0);
                return bytes <= choice.MemoryLimit ? Better(run, reserve.Solve(program, start, goal)) : run;
            }
            catch
            {
                run.Dispose();
                throw;
            }
        }

        private static string Title(IEngine engine) =>
            engine.Name switch
            {
                Engine.Highs => "HiGHS",
                Engine.FirstOrder => "the first-order engine",
                _ => "the staged engine",
            };

        /// <summary>Keeps the better of the two runs, and ends the other.</summary>
        private IEngineRun Better(IEngineRun run, IEngineRun second)
        {
            if (second.Termination == Termination.Infeasible && !run.Bounds.HasPrices && first.Name == Engine.Staged)
            {
                // There was nothing to converge to, so the staged engine has not failed.
                second.Dispose();
                return run;
            }

            var isOutdone = second.Termination == Termination.Infeasible || second.Bounds.Gap < run.Bounds.Gap;
            lock (choice.outdone)
            {
                choice.diagnostics.Warn(
                    "engine-fallback",
                    $"At horizon {run.Bounds.Program.Horizon} {Title(first)} did not converge, "
                        + $"so Retrocost fell back to {Title(reserve)}."
                );
                if (isOutdone)
                {
                    choice.outdone.Add(first);
                    choice.Used = reserve.Name;
                }
            }

            (isOutdone ? run : second).Dispose();
            return isOutdone ? second : run;
        }
    }
}
