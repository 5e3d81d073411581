using Retrocost.Highs;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>Limits on one integer column, beside its own.</summary>
internal readonly record struct Interval(int Column, double Lower, double Upper);

/// <summary>How a search ended, and the best plan that it found, with its integer columns whole.</summary>
internal sealed record SearchOutcome(HighsStatus Status, double[]? Values);

/// <summary>
/// Minimises over the whole-number plans of a program, and guards against two faults of HiGHS. Its presolve may call a
/// feasible program infeasible, and a plan that it finds may leak through a big M.
/// </summary>
internal sealed class IntegerSolver : IDisposable
{
    /// <summary>In the objective's unit, a difference that is the solver's own noise.</summary>
    public const double Noise = 1e-5;

    private const int MostBranches = 2000;

    // Most of a short search is its root, so it goes on past its target for a better plan, which saves later searches.
    private const int LeastNodes = 2000;

    // How much worse than a known plan the search may look, as a share of that plan's value.
    private const double CutoffRoom = 1e-6;

    private readonly FlatProgram flat;
    private readonly int[] integers;
    private readonly CancellationToken cancellation;

    // The linear program that is left once the integer columns are held.
    private readonly HighsSolver rest;
    private double[] objective;

    public IntegerSolver(FlatProgram flat, CancellationToken cancellation)
    {
        this.flat = flat;
        this.cancellation = cancellation;
        integers = [.. Enumerable.Range(0, flat.Columns.Count).Where(j => flat.Columns[j].IsInteger)];
        objective = new double[flat.Columns.Count];
        rest = new HighsSolver()
            .Set("primal_feasibility_tolerance", 1e-9)
            .Set("small_matrix_value", 1e-12)
            .Set("presolve", "off")
            .Load(HighsModels.Relaxation(flat));
    }

    public Func<HighsSolver> NewSolver { get; init; } = HighsModels.IntegerSolver;

    /// <summary>The plans that the searches under this objective came across. They may leak.</summary>
    public List<double[]> Met { get; } = [];

    public void SetObjective(double[] costs)
    {
        Met.Clear();
        objective = costs;
        rest.SetCosts(costs);
    }

    public double ValueOf(double[] values) => values.Zip(objective, (value, cost) => value * cost).Sum();

    /// <summary>The best plan whose integer columns have these values, rounded. Null if there is none.</summary>
    public double[]? BestLike(double[] values)
    {
        foreach (var j in integers)
            rest.SetBounds(j, Math.Round(values[j]), Math.Round(values[j]));
        var solution = rest.Run(cancellation);
        if (solution.Status == HighsStatus.Infeasible)
            return null;

        double[] best = [.. solution.Status == HighsStatus.Optimal ? solution.Values : values];
        foreach (var j in integers)
            best[j] = Math.Round(values[j]) + 0.0;
        return best;
    }

    /// <summary>The best plan, or an early one that reaches a target.</summary>
    /// <param name="known">A plan that is known to be feasible, if there is one. The outcome is no worse.</param>
    /// <param name="target">An objective that is low enough.</param>
    public SearchOutcome Minimise(double[]? known, double target = double.NegativeInfinity)
    {
        var best = known;
        var least = known is null ? double.PositiveInfinity : ValueOf(known);
        Stack<Interval[]> open = new([
            [],
        ]);
        for (var branches = 0; open.TryPop(out var branch); branches++)
        {
            if (branches == MostBranches)
                return new(HighsStatus.ReachedLimit, best);

            var solution = Search(branch, branch.Length == 0 ? known : null, target);
            Met.AddRange(solution.Met);
            if (solution.IsFeasible && BestLike(solution.Values) is { } whole && ValueOf(whole) < least)
            {
                best = whole;
                least = ValueOf(whole);
            }

            if (least <= target)
                return new(HighsStatus.ReachedTarget, best);
            if (solution.Status is not (HighsStatus.Optimal or HighsStatus.ReachedTarget or HighsStatus.Infeasible))
                return new(solution.Status, best);
            if (solution.Status == HighsStatus.Infeasible || solution.Objective >= least - Noise)
                continue;

            // What HiGHS found is better than any whole plan like it, so it leaks.
            if (Leakiest(solution.Values, branch) is { } column)
                Array.ForEach(Around(column, Math.Round(solution.Values[column])), part =>
                    open.Push([.. branch, part])
                );
            else if (solution.Status == HighsStatus.ReachedTarget)
                return Minimise(best);
        }

        return new(best is null ? HighsStatus.Infeasible : HighsStatus.Optimal, best);
    }

    /// <summary>The program within these limits, as HiGHS takes it.</summary>
    public HighsModel Restricted(IEnumerable<Interval> intervals)
    {
        var model = HighsModels.Relaxation(flat);
        model.Integers.AddRange(integers);
        model.Cost.Clear();
        model.Cost.AddRange(objective);
        foreach (var (column, lower, upper) in intervals)
        {
            model.Lower[column] = Math.Max(model.Lower[column], lower);
            model.Upper[column] = Math.Min(model.Upper[column], upper);
        }

        return model;
    }

    public void Dispose() => rest.Dispose();

    private static Interval[] Around(int column, double whole) =>
        [
            new(column, double.NegativeInfinity, whole - 1),
            new(column, whole + 1, double.PositiveInfinity),
            new(column, whole, whole),
        ];

    /// <summary>The integer column that is least whole, of those that this branch does not hold.</summary>
    private int? Leakiest(double[] values, Interval[] branch)
    {
        var held = branch.Where(interval => interval.Lower == interval.Upper).Select(interval => interval.Column);
        var leaking = integers.Except(held).Where(j => values[j] != Math.Round(values[j])).ToList();
        return leaking.Count == 0 ? null : leaking.MaxBy(j => Math.Abs(values[j] - Math.Round(values[j])));
    }

    /// <summary>
    /// Given a plan to start from, HiGHS returns it as optimal when its presolve finds no plan at all. So it gets only
    /// that plan's value, as a cutoff, and must find one as good itself. If it cannot, it runs again without presolve.
    /// </summary>
    private HighsSolution Search(Interval[] branch, double[]? known, double target)
    {
        var model = Restricted(branch);
        if (integers.Any(j => model.Lower[j] > model.Upper[j]))
            return new(HighsStatus.Infeasible, double.NaN, [], [], []);

        var cutoff = known is null ? double.PositiveInfinity : Cutoff(ValueOf(known));
        using var highs = NewSolver().StopAt(target, LeastNodes).Set("objective_bound", cutoff);
        var solution = highs.Load(model).Run(cancellation);
        var isWorseThanKnown = solution.Status == HighsStatus.Optimal && solution.Objective > cutoff;
        if (!isWorseThanKnown && solution.Status is not (HighsStatus.Infeasible or HighsStatus.Failed))
            return solution;

        using var plain = NewSolver().StopAt(target, LeastNodes).Set("presolve", "off");
        plain.Load(model);
        if (known is not null)
            plain.StartFrom(known);
        return plain.Run(cancellation);
    }

    private static double Cutoff(double value) => value + (CutoffRoom * Math.Abs(value)) + (100 * Noise);
}
