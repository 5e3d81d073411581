using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Highs;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>The least and the greatest change in a parameter. Either may be infinite.</summary>
internal readonly record struct ChangeRange(double From, double To);

/// <summary>The end of a parameter's range, and the changes in all parameters there.</summary>
/// <param name="Value">The change at that end, which may be infinite.</param>
/// <param name="Changes">All changes there or, where there is no end, a direction in which they can go on.</param>
internal sealed record RangeEnd(double Value, double[] Changes);

/// <summary>
/// The conditions of a finite program on its prices and parameters. It finds how far one parameter can move: alone,
/// with the limits on what may change left aside, or jointly with the others, within all limits.
/// </summary>
internal sealed class RangeProgram : IDisposable
{
    private const double LargestOwnCost = 1e5;

    // With more rows, the interior point finds the first basis several times as fast as the simplex method.
    private const int FewRows = 10_000;

    private readonly FlatProgram conditions;
    private readonly HighsSolver highs;
    private readonly bool isJoint;
    private readonly Range unknowns;
    private readonly double unit;
    private readonly CancellationToken cancellation;
    private bool hasBasis;

    public RangeProgram(FiniteProgram program, bool isJoint, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        this.isJoint = isJoint;
        unknowns = program.Blocks[program.SharedBlock].Offset..program.Rows;
        unit = UnitOf(program);
        conditions = Conditions(program);
        highs = new HighsSolver()
            .Set("small_matrix_value", 1e-12)
            .Set("dual_feasibility_tolerance", 1e-9)
            .Load(HighsModels.Relaxation(conditions));
    }

    /// <summary>The two ends of a shared unknown's range, or null if no value of it will do.</summary>
    /// <exception cref="OperationCanceledException">The range could not be found, in time or at all.</exception>
    public (RangeEnd From, RangeEnd To)? Of(int unknown)
    {
        var column = unknowns.Start.Value + unknown;
        highs.SetBounds(column, double.NegativeInfinity, double.PositiveInfinity);
        var from = Farthest(column, direction: -1);
        var to = from is null ? null : Farthest(column, direction: 1);
        if (!isJoint)
            highs.SetBounds(column, 0, 0);
        if (from is null)
            return null;
        if (to is null)
            throw new OperationCanceledException();
        return from.Value <= to.Value ? (from, to) : (to, from);
    }

    public void Dispose() => highs.Dispose();

    /// <summary>
    /// Prices are as large as the plan's own costs, and their rounding must stay within HiGHS's tolerance.
    /// </summary>
    private static double UnitOf(FiniteProgram program)
    {
        var stages = program.Groups[..^1].Select(group => group.Stage).Distinct().ToList();
        var own = stages.SelectMany(stage => stage.Cost.Where((_, j) => stage.Position[j] == Position.Own));
        var coarse = own.Select(Math.Abs).DefaultIfEmpty().Max() / LargestOwnCost;
        var fine = HighsModels.Unit(stages.SelectMany(stage => stage.Cost));
        return Math.ScaleB(1, Math.ILogB(Math.Max(fine, coarse)));
    }

    private FlatProgram Conditions(FiniteProgram program)
    {
        var flat = new FlatProgram();
        foreach (var (period, _, box) in program.Blocks)
        {
            var held = period == FiniteProgram.SharedPeriod && !isJoint ? PriceBox.Within(box.Count, 0) : box;
            foreach (var (lower, upper) in held.Lower.Zip(held.Upper))
                flat.Columns.Add(new("") { Lower = lower / unit, Upper = upper / unit });
        }

        foreach (var group in program.Groups)
        {
            for (var j = 0; j < group.Stage.Count; j++)
            {
                var pieces = group.Stage.Split(j, weight: 0);
                var isLimit = group.Period == FiniteProgram.SharedPeriod && group.Stage.Position[j] == Position.Own;
                if ((isLimit && !isJoint) || pieces.IsVacuous)
                    continue;

                var row = new FlatRow("")
                {
                    Lower = (pieces.Target - pieces.DownRoom) / unit,
                    Upper = (pieces.Target + pieces.UpRoom) / unit,
                };
                program.Entries(group, j, row.Terms);
                flat.Rows.Add(row);
            }
        }

        return flat;
    }

    private RangeEnd? Farthest(int column, int direction)
    {
        var costs = new double[conditions.Columns.Count];
        costs[column] = -direction;
        highs.SetCosts(costs);
        string[] methods = hasBasis || conditions.Rows.Count <= FewRows ? ["simplex", "ipm"] : ["ipm", "simplex"];
        foreach (var method in methods)
        {
            var solution = highs.Set("solver", method).Run(cancellation);
            hasBasis = solution.Status == HighsStatus.Optimal;
            switch (solution.Status)
            {
                case HighsStatus.Optimal:
                    return new(solution.Values[column] * unit, solution.Values[unknowns].Times(unit));
                case HighsStatus.Unbounded:
                    return new(direction * double.PositiveInfinity, Ray(column, direction));
                case HighsStatus.Infeasible:
                    return null;
            }
        }

        throw new OperationCanceledException();
    }

    /// <summary>A direction without end meets the conditions with all their finite limits at 0.</summary>
    private double[] Ray(int column, int direction)
    {
        if (!isJoint)
            return Arrays.Of(conditions.Columns.Count, j => j == column ? direction : 0.0)[unknowns];

        var cone = new FlatProgram();
        foreach (var price in conditions.Columns)
            cone.Columns.Add(new("") { Lower = AtZero(price.Lower), Upper = AtZero(price.Upper) });
        foreach (var condition in conditions.Rows)
        {
            cone.Rows.Add(new("") { Lower = AtZero(condition.Lower), Upper = AtZero(condition.Upper) });
            cone.Rows[^1].Terms.AddRange(condition.Terms);
        }

        cone.Columns[column].Lower = direction;
        cone.Columns[column].Upper = direction;
        return HighsModels.Minimise(cone, cancellation).Values?[unknowns] ?? throw new OperationCanceledException();

        static double AtZero(double limit) => double.IsFinite(limit) ? 0 : limit;
    }
}
