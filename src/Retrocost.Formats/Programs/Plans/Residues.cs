using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>How a plan stands to the nearer limit of a row or a column.</summary>
/// <param name="Room">The distance to that limit, which is negative beyond it.</param>
/// <param name="Size">The sum of the sizes of the terms.</param>
/// <param name="Rounding">How far printing may have moved the value.</param>
/// <param name="IsEquation">Whether the two limits are the same.</param>
internal readonly record struct Clearance(double Room, double Size, double Rounding, bool IsEquation)
{
    /// <summary>The room as a share of the size, with a floor under that.</summary>
    public double Share => Room / (1 + Size);

    public static Clearance OfColumn(FlatColumn column, double value, double rounding) =>
        Between(column.Lower, column.Upper, value, Math.Abs(value), rounding);

    public static Clearance OfRow(FlatRow row, List<FlatColumn> columns, PlanPeriod plan)
    {
        Level level = default;
        foreach (var (j, coefficient) in row.Terms)
        {
            level = columns[j].IsInteger
                ? level.PlusWhole(coefficient, plan.Value[j])
                : level.Plus(coefficient, plan.Value[j], plan.Error![j]);
        }

        return Between(row.Lower, row.Upper, level.Value, level.Size, level.Error);
    }

    private static Clearance Between(double lower, double upper, double value, double size, double rounding) =>
        new(Math.Min(value - lower, upper - value), size, rounding, IsEquation: lower == upper);
}

/// <summary>
/// A solver counts a limit as met, or as binding, when its plan is near enough. This finds those limits, and widens the
/// errors of the plan's values until they cover the difference, so that the limits are tight for us too.
/// </summary>
/// <param name="program">The model.</param>
/// <param name="plan">The solver's plan, whose errors are those of printing.</param>
/// <param name="feasibility">The solver's tolerance.</param>
/// <param name="readDuals">Gives the duals, which few plans need.</param>
internal sealed class Residues(FlatProgram program, PlanPeriod plan, Feasibility feasibility, Func<Duals> readDuals)
{
    // A tolerance holds in the solver's scaled and presolved model, and grows on the way back.
    private const double Unscaling = 10;

    private readonly double[] errors = plan.Error!;

    // How far each column is from the bound that it is taken to be on.
    private readonly double[] offBound = new double[plan.Value.Length];

    public void Cover()
    {
        Clearance[] slacks =
        [
            .. program.Columns.Select((column, j) => Clearance.OfColumn(column, plan.Value[j], errors[j])),
            .. program.Rows.Select(row => Clearance.OfRow(row, program.Columns, plan)),
        ];
        var barrier = BarrierOf(slacks);
        var columns = program.Columns.Count;
        for (var k = 0; k < slacks.Length; k++)
        {
            if (!IsWithinTolerance(slacks[k]) && barrier?.IsResidue(k) != true)
                continue;

            if (k < columns)
                CoverColumn(k, slacks[k]);
            else
                CoverRow(program.Rows[k - columns], slacks[k]);
        }
    }

    private BarrierResidues? BarrierOf(Clearance[] slacks)
    {
        if (program.Columns.Exists(column => column.IsInteger) || !slacks.Any(BarrierResidues.MayBeResidue))
            return null;

        var objectiveSize = program.Columns.Select((column, j) => Math.Abs(column.Cost * plan.Value[j])).Sum();
        return new(slacks, readDuals(), objectiveSize, program.Columns.Select(column => column.Cost));
    }

    private bool IsWithinTolerance(Clearance slack)
    {
        var outside = (Unscaling * feasibility.Absolute) + (feasibility.Relative * slack.Size);
        var tolerance = slack.Room < 0 ? outside : feasibility.Absolute;
        return Math.Abs(slack.Room) <= slack.Rounding + tolerance;
    }

    private void CoverColumn(int column, Clearance slack)
    {
        if (program.Columns[column].IsInteger)
            return;

        offBound[column] = Math.Abs(slack.Room);
        errors[column] = Math.Max(errors[column], offBound[column]);
    }

    /// <summary>
    /// The row's largest term takes up what the row misses by, and also what its other columns are off their bounds,
    /// since it has made up for that. The latter shows when the plan repeats and the row gets other neighbours.
    /// </summary>
    private void CoverRow(FlatRow row, Clearance slack)
    {
        var missed = Math.Max(0, Math.Abs(slack.Room) - slack.Rounding);
        foreach (var (column, coefficient) in row.Terms)
            missed += Math.Abs(coefficient) * offBound[column];
        var movable = row.Terms.FindAll(term => term.Value != 0 && !program.Columns[term.Column].IsInteger);
        if (missed == 0 || movable.Count == 0)
            return;

        var largest = movable.MaxBy(term => (Math.Abs(term.Value * plan.Value[term.Column]), Math.Abs(term.Value)));
        errors[largest.Column] += missed / Math.Abs(largest.Value);
    }
}
