using Retrocost.Form;
using Retrocost.Highs;

namespace Retrocost.Engines;

/// <summary>Solves a program's dual with HiGHS.</summary>
internal sealed class HighsEngine : IEngine
{
    // Presolve cannot be interrupted, so it is left out where it would take seconds.
    private const int MostPresolved = 50_000;

    // Simplex bases of long chains of periods can be too ill-conditioned to use, so other methods stand ready.
    private static readonly (string Option, string Value)[][] Methods =
    [
        [("solver", "simplex")],
        [("solver", "ipm")],
        [("solver", "simplex"), ("simplex_strategy", "4"), ("presolve", "off")],
        [("solver", "ipm"), ("run_crossover", "off"), ("ipm_optimality_tolerance", "1e-12"), ("presolve", "off")],
    ];

    public Engine Name => Engine.Highs;

    public long Bytes(FiniteProgram program, bool alone) =>
        (1500L * program.Columns)
        + (1500L * program.Rows)
        + program.Groups.Sum(group => group.Terms.Sum(term => 300L * term.Matrix.Entries));

    public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal)
    {
        var bounds = new BestBounds(program);
        var scale = new ProgramScale(program);
        var dual = new Lazy<HighsDual>(() => new(program, scale, tilt: 0));
        foreach (var solution in Attempts(dual, goal.Cancellation))
        {
            var multipliers = dual.Value.Multipliers(solution);
            bounds.Offer(solution.RowDuals, dual.Value.PriceUnit, multipliers, dual.Value.MultiplierUnit);
            bounds.OfferClean(bounds.Prices, 1, Tolerances.Drop);

            if (solution.Status == HighsStatus.Unbounded && !bounds.HasPrices)
                return new Run(bounds, Termination.Infeasible, scale, goal.Cancellation);
            if (bounds.IsWithin(goal.Accuracy))
                break;
        }

        return new Run(bounds, goal.TerminationAt(bounds), scale, goal.Cancellation);
    }

    /// <summary>The result of each method in turn, for as long as the caller wants another.</summary>
    private static IEnumerable<HighsSolution> Attempts(Lazy<HighsDual> dual, CancellationToken cancellation)
    {
        foreach (var method in Methods.TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            var model = dual.Value.Model;
            using var solver = new HighsSolver()
                .Set("primal_feasibility_tolerance", "1e-9")
                .Set("dual_feasibility_tolerance", "1e-9")
                .Set("small_matrix_value", "1e-12")
                .Set("presolve", dual.Value.Program.Columns > MostPresolved ? "off" : "choose");
            Array.ForEach(method, setting => solver.Set(setting.Option, setting.Value));
            var solution = solver.Solve(model, cancellation);
            if (solution.RowDuals.Length == model.RowLower.Length && solution.Values.Length == model.Cost.Count)
                yield return solution;
        }
    }

    /// <summary>
    /// A basic solution is not enough for a vertex: it leaves a price that nothing fixes at 0, in the middle of a tie.
    /// </summary>
    private sealed record Run(
        BestBounds Bounds,
        Termination Termination,
        ProgramScale Scale,
        CancellationToken Cancellation
    ) : IEngineRun
    {
        public void MoveToVertex(double allowance)
        {
            if (Bounds.Upper == 0)
                return;

            foreach (var hair in TieBreak.Hairs)
            {
                var dual = new Lazy<HighsDual>(() => new(Bounds.Program, Scale, hair));
                var solution = Attempts(dual, Cancellation)
                    .FirstOrDefault(found => found.Status == HighsStatus.Optimal);
                if (solution is null)
                    return;

                var isKept = Bounds.OfferClean(solution.RowDuals, dual.Value.PriceUnit, allowance);
                if (isKept)
                    return;
            }
        }

        public void Dispose() { }
    }
}
