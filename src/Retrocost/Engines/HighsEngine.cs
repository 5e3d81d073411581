using Retrocost.Form;
using Retrocost.Highs;

namespace Retrocost.Engines;

/// <summary>One of HiGHS's methods.</summary>
internal sealed record HighsSettings(string Title, params (string Option, string Value)[] Options)
{
    /// <summary>
    /// Simplex bases of long chains of periods can be too ill-conditioned to use, so others stand ready.
    /// </summary>
    public static HighsSettings[] InOrder { get; } =
    [
        new("simplex", ("solver", "simplex")),
        new("interior point", ("solver", "ipm")),
        new(
            "interior point without crossover",
            ("solver", "ipm"),
            ("run_crossover", "off"),
            ("ipm_optimality_tolerance", "1e-12"),
            ("presolve", "off")
        ),
    ];
}

/// <summary>Solves a program's dual with HiGHS.</summary>
internal sealed class HighsEngine(HighsSettings settings) : IEngine
{
    // Presolve cannot be interrupted, so it is left out where it would take seconds. On a finite program it removes
    // most rows quickly. On a chain of periods it finds little, and searches long for dependent rows.
    private const int MostPresolvedInFinite = 1_000_000;
    private const int MostPresolvedInChain = 50_000;

    public HighsEngine()
        : this(HighsSettings.InOrder[0]) { }

    public Engine Name => Engine.Highs;

    public long Bytes(FiniteProgram program, bool alone) =>
        (1500L * program.Columns) + (1500L * program.Rows) + (300L * program.EntryCount);

    public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal)
    {
        var mostPresolved = program.Form.Timeline.IsFinite ? MostPresolvedInFinite : MostPresolvedInChain;

        // The dual always has the solution 0, so HiGHS need not solve again to tell unbounded from infeasible.
        var solver = new HighsSolver()
            .Set("primal_feasibility_tolerance", "1e-9")
            .Set("dual_feasibility_tolerance", "1e-9")
            .Set("small_matrix_value", "1e-12")
            .Set("allow_unbounded_or_infeasible", "true")
            .Set("presolve", program.Columns > mostPresolved ? "off" : "choose");
        foreach (var (option, value) in settings.Options)
            solver.Set(option, value);

        var run = new HighsRun(program, solver, goal);
        run.Solve();
        return run;
    }

    private sealed class HighsRun(FiniteProgram program, HighsSolver solver, EngineGoal goal) : IEngineRun
    {
        private readonly ProgramScale scale = new(program);

        public BestBounds Bounds { get; } = new(program);

        public Termination Termination { get; private set; } = Termination.Cancelled;

        public void Solve()
        {
            if (goal.Cancellation.IsCancellationRequested)
                return;

            var dual = new HighsDual(program, scale, perturbation: 0);
            var solution = solver.Solve(dual.Model, goal.Cancellation);
            if (solution.RowDuals.Length == program.Rows && solution.Values.Length == dual.Model.Cost.Count)
            {
                Bounds.Offer(solution.RowDuals, dual.PriceUnit, dual.Multipliers(solution), dual.MultiplierUnit);
                Bounds.OfferClean(Bounds.Prices, 1, Tolerances.Drop);
            }

            var isUnbounded = solution.Status is HighsStatus.Unbounded or HighsStatus.NoOptimum;
            Termination = isUnbounded && !Bounds.HasPrices ? Termination.Infeasible : goal.TerminationAt(Bounds);
        }

        /// <summary>
        /// A basic solution is not enough for a vertex: it leaves a price that nothing fixes at 0, in the middle of a
        /// tie. The perturbation only moves the dual's bounds, so the simplex method goes on from its last basis.
        /// </summary>
        public void MoveToVertex(double allowance)
        {
            if (Bounds.Upper == 0 || !Bounds.HasPrices)
                return;

            foreach (var perturbation in TieBreak.Perturbations)
            {
                var dual = new HighsDual(program, scale, perturbation);
                if (dual.Model.Cost.Count == 0)
                    return;

                for (var column = 0; column < dual.Model.Cost.Count; column++)
                    solver.SetBounds(column, dual.Model.Lower[column], dual.Model.Upper[column]);
                var solution = solver.Run(goal.Cancellation);
                if (solution.Status != HighsStatus.Optimal)
                    return;

                var isKept = Bounds.OfferClean(solution.RowDuals, dual.PriceUnit, allowance);
                if (isKept)
                    return;
            }
        }

        public void Dispose() => solver.Dispose();
    }
}
