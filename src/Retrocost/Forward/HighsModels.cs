using System.Runtime.InteropServices;
using Retrocost.Highs;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>Puts programs as HiGHS takes them.</summary>
internal static class HighsModels
{
    // HiGHS's tolerances are absolute, so ordinary costs are scaled to this, well above them.
    private const double OrdinaryCost = 100;

    // HiGHS takes much larger costs for infinite.
    private const double LargestCost = 1e18;

    /// <summary>The program with no costs, and with no column held to whole numbers.</summary>
    public static HighsModel Relaxation(FlatProgram flat)
    {
        var model = new HighsModel([.. flat.Rows.Select(row => row.Lower)], [.. flat.Rows.Select(row => row.Upper)]);
        foreach (var (column, entries) in flat.Columns.Zip(flat.ByColumn()))
            model.AddColumn(0, column.Lower, column.Upper, CollectionsMarshal.AsSpan(entries));
        return model;
    }

    /// <summary>Minimises a program's own costs, over whole numbers where it has integer columns.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static SearchOutcome Minimise(FlatProgram flat, CancellationToken cancellation)
    {
        double[] costs = [.. flat.Columns.Select(column => column.Cost)];
        var isInteger = flat.Columns.Exists(column => column.IsInteger);
        var outcome = isInteger ? AmongWholeNumbers(flat, costs, cancellation) : Linear(flat, costs, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return outcome;
    }

    /// <summary>An integer solver that proves its optimum, with no gap allowed.</summary>
    public static HighsSolver IntegerSolver() =>
        new HighsSolver()
            .Set("mip_rel_gap", 0)
            .Set("mip_abs_gap", 1e-7)
            .Set("mip_feasibility_tolerance", 1e-8)
            .Set("small_matrix_value", 1e-12)
            .Set("mip_heuristic_run_feasibility_jump", "false");

    /// <summary>
    /// The same for a search that already knows a plan that is nearly the best. Heuristics that solve programs of their
    /// own, restarts, strong branching and a large pool of cuts then take most of the time, and gain little.
    /// </summary>
    public static HighsSolver RivalSolver() =>
        IntegerSolver()
            .Set("mip_heuristic_run_rins", "false")
            .Set("mip_heuristic_run_rens", "false")
            .Set("mip_heuristic_run_root_reduced_cost", "false")
            .Set("mip_allow_restart", "false")
            .Set("mip_pscost_minreliable", 0)
            .Set("mip_pool_soft_limit", 10)
            .Set("mip_pool_age_limit", 5)
            .Set("mip_lp_age_limit", 5);

    /// <summary>
    /// What to divide costs by. It goes by the smaller ones, so that penalties do not hide them, and not by the very
    /// smallest, which may be rounding.
    /// </summary>
    public static double Unit(IEnumerable<double> costs)
    {
        var sizes = costs.Select(Math.Abs).Where(size => size > 0).Order().ToList();
        if (sizes.Count == 0)
            return 1;

        var least = sizes[^1] * OrdinaryCost / LargestCost;
        sizes.RemoveAll(size => size < least * 10);
        return Math.ScaleB(1, Math.ILogB(sizes[sizes.Count / 10] / OrdinaryCost));
    }

    private static SearchOutcome AmongWholeNumbers(FlatProgram flat, double[] costs, CancellationToken cancellation)
    {
        using var solver = new IntegerSolver(flat, cancellation);
        solver.SetObjective(costs);
        return solver.Minimise(known: null);
    }

    /// <summary>Only a run without presolve is believed when it finds no optimum.</summary>
    private static SearchOutcome Linear(FlatProgram flat, double[] costs, CancellationToken cancellation)
    {
        using var highs = new HighsSolver().Set("primal_feasibility_tolerance", 1e-9).Set("small_matrix_value", 1e-12);
        highs.Load(Relaxation(flat)).SetCosts(costs);
        var solution = highs.Run(cancellation);
        if (solution.Status != HighsStatus.Optimal)
            solution = highs.Set("presolve", "off").Run(cancellation);
        return new(solution.Status, solution.Status == HighsStatus.Optimal ? solution.Values : null);
    }
}
