using Retrocost.Algebra;

namespace Retrocost.Models.Programs;

/// <summary>
/// The listed periods of a program as one finite program, whose plans are those that stay feasible as they repeat.
/// </summary>
internal sealed class ListedProgram
{
    private readonly ProgramModel model;
    private readonly List<ColumnPlace> places;
    private readonly int[] firstColumn;

    public ListedProgram(ProgramModel model)
    {
        this.model = model;
        var listed = model.Timeline.Periods;
        places = model.Places(listed);
        firstColumn = new int[listed + 1];
        for (var period = 0; period < listed; period++)
            firstColumn[period + 1] = firstColumn[period] + model.PeriodAt(period).Costs.Count;

        Flat = model.Flatten(listed);
        for (var period = listed; period < model.SettledTimeline.Periods; period++)
            Flat.Rows.AddRange(model.PeriodAt(period).Rows.Select(row => Wrapped(period, row)));

        var hasErrors = model.PlanAt!(0).Error is not null;
        Plan = new(Gather((plan, j) => plan.Value[j]), hasErrors ? Gather((plan, j) => plan.Error![j]) : null)
        {
            Rounding = hasErrors ? Gather((plan, j) => (plan.Rounding ?? plan.Error!)[j]) : null,
            Unlisted = Gather((plan, j) => plan.IsUnlisted(j)),
        };
        foreach (var column in model.Integers)
            Plan.Value[column] = Math.Round(Plan.Value[column]);
    }

    public FlatProgram Flat { get; }

    /// <summary>The plan, with its integer columns rounded.</summary>
    public PlanPeriod Plan { get; }

    /// <summary>The present value of each column's cost, with its repeats, as a cost to minimise.</summary>
    public double[] Objective(Func<int, double[]> costsAt)
    {
        var timeline = model.Timeline;
        var costs = Arrays.Of(timeline.Periods, costsAt);
        var repeats = 1 / (1 - Math.Pow(model.Discount, timeline.Cycle));
        var sign = model.Maximise ? -1 : 1;
        return Arrays.Of(places.Count, k =>
        {
            var (period, column) = places[k];
            var scale = Math.Pow(model.Discount, period) * (timeline.InCycle(period) ? repeats : 1);
            return sign * scale * costs[period][column];
        });
    }

    /// <summary>The model with these values as its plan, which are exact.</summary>
    public ProgramModel WithValues(double[] values)
    {
        var plan = Arrays.Of(model.Timeline.Periods, period => new PlanPeriod(
            values[firstColumn[period]..firstColumn[period + 1]],
            null
        )
        {
            Unlisted = model.PlanAt!(period).Unlisted,
        });
        return model.WithPlan(plan) with { TrustsDigits = true, AsPrinted = null };
    }

    private T[] Gather<T>(Func<PlanPeriod, int, T> item) =>
        [.. places.Select(place => item(model.PlanAt!(place.Period), place.Column))];

    /// <summary>A row after the listed periods, in the listed columns that its own repeat.</summary>
    private FlatRow Wrapped(int period, ProgramRow row)
    {
        var wrapped = new FlatRow(model.NameAt(row.Name, period)) { Lower = row.Lower, Upper = row.Upper };
        var terms = row.Terms.Where(term => term.Lag <= period).GroupBy(ColumnOf, term => term.Coefficient);
        wrapped.Terms.AddRange(terms.Select(same => (same.Key, same.Sum())));
        return wrapped;

        int ColumnOf(RowTerm term) =>
            firstColumn[model.Timeline.Listed(period - term.Lag)] + model.ColumnOf(period, row, term);
    }
}
