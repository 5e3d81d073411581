using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Highs;
using Retrocost.Models.Programs;

namespace Retrocost.Forward.Plans;

/// <summary>Gives the columns of a plan that were not observed their best values, with the others held.</summary>
internal static class Completion
{
    private const string Unsolved =
        "HiGHS could not complete the plan. The model's numbers may span too many orders of magnitude; "
        + "rescale its rows and columns.";

    /// <summary>The best completion under these costs, or null if none is feasible.</summary>
    /// <param name="model">The model, with the plan that is to be completed.</param>
    /// <param name="costsAt">Each listed period's costs.</param>
    /// <param name="cancellation">Cancels the work.</param>
    public static ProgramModel? Best(ProgramModel model, Func<int, double[]> costsAt, CancellationToken cancellation)
    {
        // A typed plan is exact, unless it can be completed only as a rounded one.
        var exact = model.PlanIsRounded ? null : Best(model, costsAt, isRounded: false, cancellation);
        return exact ?? Best(model, costsAt, isRounded: true, cancellation);
    }

    /// <summary>The best completion under other costs of a plan that is complete, or null if none is found.</summary>
    public static ProgramModel? Again(ProgramModel model, Func<int, double[]> costsAt, CancellationToken cancellation)
    {
        if (model.Cases is not { } cases)
            return Best(model, costsAt, cancellation);

        var costs = costsAt(0);
        var values = Enumerable
            .Range(0, cases.Count)
            .SelectMany(k =>
            {
                var own = cases.Slice(model, k);
                return (Best(own, _ => costs[cases.ColumnsOf(k)], cancellation) ?? own).PlanAt!(0).Value;
            });
        return model.WithPlan([model.PlanAt!(0) with { Value = [.. values] }]) with { AsPrinted = null };
    }

    /// <summary>The completion that breaks the rows least, for a plan that has no feasible one.</summary>
    public static ProgramModel LeastInfeasible(ProgramModel model, CancellationToken cancellation)
    {
        var listed = new ListedProgram(model);
        var flat = listed.Flat;
        var columns = flat.Columns.Count;
        HoldObserved(listed, isRounded: false);
        flat.Columns.ForEach(column => column.Cost = 0);
        foreach (var row in flat.Rows)
        {
            var scale = row.Terms.Select(term => Math.Abs(term.Value)).Where(size => size > 0).DefaultIfEmpty(1).Max();
            row.Terms.AddRange([(flat.Columns.Count, scale), (flat.Columns.Count + 1, -scale)]);
            flat.Columns.AddRange([new("") { Cost = 1 }, new("") { Cost = 1 }]);
        }

        var values = HighsModels.Minimise(flat, cancellation).Values
            ?? throw new InputException(model.File, 0, Unsolved);
        return listed.WithValues(values[..columns]) with { IsCompleted = true };
    }

    private static ProgramModel? Best(
        ProgramModel model,
        Func<int, double[]> costsAt,
        bool isRounded,
        CancellationToken cancellation
    )
    {
        var listed = new ListedProgram(model);
        if (!HoldObserved(listed, isRounded))
            return null;

        var objective = listed.Objective(costsAt);
        var outcome = Minimise(listed.Flat, objective.Times(1 / HighsModels.Unit(objective)), cancellation);

        // Where no completion is best, the costs must change, and any will do to start from.
        if (outcome.Status is HighsStatus.Unbounded or HighsStatus.NoOptimum)
            outcome = Minimise(listed.Flat, new double[objective.Length], cancellation);
        return outcome.Status switch
        {
            HighsStatus.Optimal => listed.WithValues(outcome.Values!) with { IsCompleted = true },
            HighsStatus.Infeasible => null,
            _ => throw new InputException(model.File, 0, Unsolved),
        };
    }

    private static SearchOutcome Minimise(FlatProgram flat, double[] objective, CancellationToken cancellation)
    {
        foreach (var (column, cost) in flat.Columns.Zip(objective))
            column.Cost = cost;
        return HighsModels.Minimise(flat, cancellation);
    }

    /// <summary>
    /// Narrows the bounds of the observed columns to their values. False if one breaks its own bounds.
    /// </summary>
    private static bool HoldObserved(ListedProgram listed, bool isRounded)
    {
        var plan = listed.Plan;
        var areWithinBounds = true;
        foreach (var (j, column) in listed.Flat.Columns.Index().Where(item => !plan.IsUnlisted(item.Index)))
        {
            var value = plan.Value[j];
            var mayMove = isRounded && !column.IsInteger;
            var radius = mayMove ? (plan.Error?[j] ?? 0) + (Tolerances.Drop * Math.Abs(value)) : 0;
            var onBound = radius + (Tolerances.Residual * (1 + Math.Abs(value)));
            areWithinBounds &= value >= column.Lower - onBound && value <= column.Upper + onBound;
            if (Math.Abs(value - column.Lower) <= onBound)
                column.Upper = column.Lower;
            else if (Math.Abs(value - column.Upper) <= onBound)
                column.Lower = column.Upper;
            else
                (column.Lower, column.Upper) = (value - radius, value + radius);
        }

        return areWithinBounds;
    }
}
