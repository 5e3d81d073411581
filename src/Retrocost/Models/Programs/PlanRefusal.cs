using Retrocost.Common;

namespace Retrocost.Models.Programs;

/// <summary>Says why a plan is not feasible, and what could help.</summary>
internal static class PlanRefusal
{
    // Integer solvers call a value whole when it is this near.
    private const double WholeWithin = 1e-5;

    public static InputException Of(ProgramModel model, List<Breach> breaches)
    {
        var listed = breaches.FindAll(breach => breach.Period < model.Timeline.Periods);
        return new(model.PlanFile, 0, listed.Count > 0 ? NotFeasible(model, listed) : DoesNotRepeat(model, breaches));
    }

    public static void RequireWholeNumbers(ProgramModel model)
    {
        var values = model.PlanAt!(0).Value;
        var fractions = model
            .Integers.Where(j => Math.Abs(values[j] - Math.Round(values[j])) > WholeWithin)
            .Select(j => $"{Words.Quote(model.ColumnName(0, j))} is {Words.Number(values[j], 10)}")
            .ToList();
        if (fractions.Count > 0)
            throw new InputException(model.PlanFile, 0, NotWhole(fractions));
    }

    private static string Worst(ProgramModel model, List<Breach> breaches) =>
        Words.List(
            breaches.OrderByDescending(breach => breach.Share).Select(breach => breach.Text + Leak(model, breach))
        );

    /// <summary>Names the integer column whose rounding moves a row most, if any is not quite whole.</summary>
    private static string Leak(ProgramModel model, Breach breach)
    {
        if (!breach.IsRow || model.Integers.Length == 0)
            return "";

        var values = model.PlanAt!(0).Value;
        var terms = model.PeriodAt(0).Rows[breach.Index].Terms;
        var rounded = Array.FindAll(terms, term => model.IsInteger(term.Family) && Shift(term) > 0);
        if (rounded.Length == 0)
            return "";

        var column = rounded.MaxBy(Shift).Family;
        return $" once {Words.Quote(model.ColumnName(0, column))} is rounded from {Words.Number(values[column], 10)} "
            + $"to {Words.Number(Math.Round(values[column]), 10)}";

        double Shift(RowTerm term) =>
            Math.Abs(term.Coefficient * (values[term.Family] - Math.Round(values[term.Family])));
    }

    private static bool HasUnlistedColumn(ProgramModel model, Breach breach)
    {
        var period = breach.Period;
        if (!breach.IsRow)
            return model.PlanAt!(period).IsUnlisted(breach.Index);

        var row = model.PeriodAt(period).Rows[breach.Index];
        return row.Terms.Any(term =>
            term.Lag <= period && model.PlanAt!(period - term.Lag).IsUnlisted(model.ColumnOf(period, row, term))
        );
    }

    private static string NotFeasible(ProgramModel model, List<Breach> breaches)
    {
        var fault = $"the plan is not feasible: {Worst(model, breaches)}. Only a feasible plan can be made optimal";
        if (model.IsCompleted)
        {
            return "no values of the columns that it leaves out make the plan feasible. "
                + $"At best, {Worst(model, breaches)}. "
                + "Correct the plan or the model, or give --widen to move those limits to the plan.";
        }

        if (breaches.TrueForAll(breach => HasUnlistedColumn(model, breach)))
        {
            return $"{fault}. The columns that it leaves out are taken as 0: if they were not observed, "
                + "--unlisted free completes them. If the limits are too strict, --widen moves them to the plan.";
        }

        return $"{fault}, so correct the plan or the model, or give --widen to move those limits to the plan.";
    }

    private static string DoesNotRepeat(ProgramModel model, List<Breach> breaches) =>
        $"the plan does not repeat: it is not feasible when its last {Words.Count(model.Timeline.Cycle, "period")} "
        + $"come round again, as {Worst(model, breaches)}. Let it end the cycle as it began it, or change repeat.";

    private static string NotWhole(List<string> fractions) =>
        $"the plan is not feasible: integer columns must be whole numbers, but {Words.List(fractions)}. "
        + "Correct the plan, or give --relax if it is one of the linear relaxation.";
}
