using Retrocost.Common;
using Retrocost.Models.Programs;

namespace Retrocost.Forward.Plans;

/// <summary>
/// Turns a plan as it was given into a whole, exact one, in a model that it is feasible for if so asked.
/// </summary>
/// <param name="notes">Where warnings go.</param>
/// <param name="cancellation">Cancels the work.</param>
internal sealed class PlanPreparation(Diagnostics notes, CancellationToken cancellation)
{
    private const string OnlyAsPrinted =
        "the plan is feasible only to its printed precision, so rows and bounds count as tight to that precision.";

    /// <summary>Whether the limits that the plan breaks are moved to it.</summary>
    public bool Widens { get; init; }

    /// <summary>Whether the columns that the plan leaves out were not observed.</summary>
    public bool Completes { get; init; }

    /// <summary>Says what was done to the plan of a model, or to the plans of all its cases.</summary>
    public static void Report(ProgramModel model, Diagnostics notes)
    {
        if (Widening.Listing(model) is { } widened)
            notes.Warn(widened);
        if (!model.IsCompleted)
            return;

        var places = model.Places(model.Timeline.Periods);
        var unlisted = places.FindAll(place => model.PlanAt!(place.Period).IsUnlisted(place.Column));
        var names = unlisted.Select(place => Words.Quote(model.ColumnName(place.Period, place.Column)));
        var message =
            $"the plan is completed at its best in the {Words.Count(unlisted.Count, "column")} that it leaves out: "
            + $"{Words.List(names, 3)}. An answer's plan.csv holds their values.";
        notes.Warn("plan-completed", model.PlanFile, 0, message);
    }

    /// <summary>A plan that is still not feasible is left for the problem to refuse.</summary>
    public ProgramModel Apply(ProgramModel model)
    {
        if (Completes && HasUnlisted(model))
            return Complete(model);

        model = WithPrecision(model);
        if (Widens)
            model = Widening.Apply(model);
        return model.PlanIsRounded && IsFeasible(model) ? TightPoint.Apply(model, notes, cancellation) : model;
    }

    private static bool IsFeasible(ProgramModel model) => PlanPattern.AllBreaches(model).Count == 0;

    private static bool HasUnlisted(ProgramModel model) =>
        Enumerable
            .Range(0, model.Timeline.Periods)
            .Any(period => model.PlanAt!(period).Unlisted?.Contains(true) == true);

    /// <summary>A typed plan is taken as exact, unless it is feasible only as a rounded one.</summary>
    private ProgramModel WithPrecision(ProgramModel model)
    {
        var asRounded = model with { TrustsDigits = false };
        if (!model.TrustsDigits || !asRounded.PlanIsRounded || IsFeasible(model))
            return model;
        if (!IsFeasible(asRounded))
            return Widens ? model : asRounded;

        notes.Warn("feasible-as-printed", model.PlanFile, 0, OnlyAsPrinted);
        return asRounded;
    }

    private ProgramModel Complete(ProgramModel model)
    {
        PlanRefusal.RequireWholeNumbers(model);
        if (Best(model) is { } completed)
            return completed;

        var nearest = Completion.LeastInfeasible(model, cancellation);
        if (!Widens)
            return nearest;

        var widened = Widening.Apply(nearest);
        return Best(widened) ?? widened;
    }

    private ProgramModel? Best(ProgramModel model) =>
        Completion.Best(model, period => model.PeriodAt(period).Costs.Cost, cancellation);
}
