using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Programs;

/// <summary>Where a feasible plan stands in every period. A plan that is not feasible is refused.</summary>
internal sealed class PlanStanding
{
    private readonly ProgramModel model;
    private readonly PeriodCache<PlanPattern> patterns;

    public PlanStanding(ProgramModel model, Reading reading)
    {
        this.model = model;
        Reading = reading;
        Timeline = model.Timeline;
        if (model.PlanAt is null || Timeline.IsEndless)
        {
            patterns = new(Timeline, period => Checked([PlanPattern.Of(model, period, reading)])[0]);
            return;
        }

        var settled = model.SettledTimeline;
        PlanRefusal.RequireWholeNumbers(model);
        var all = Checked(Arrays.Of(settled.Periods, period => PlanPattern.Of(model, period, reading)));
        patterns = new(settled, period => all[period]);
        Timeline = Timeline with { Lead = LeastLead(all, settled.Lead) };
    }

    public Reading Reading { get; }

    /// <summary>The timeline on which the plan's pattern repeats.</summary>
    public Timeline Timeline { get; }

    public PlanPattern this[int period] => patterns[period];

    /// <summary>The other readings under which the plan stands otherwise, each with what it assumes.</summary>
    public IEnumerable<(Reading Reading, string Assumption)> CloseCalls()
    {
        if (Reading != Reading.AsStated || Timeline.IsEndless)
            yield break;

        var printed = model.AsPrinted ?? model;
        var isRoundingGuessed = printed is { PlanIsRounded: true, ErrorsAreKnown: false };
        Reading[] others = isRoundingGuessed ? [Reading.Strict, Reading.Loose] : [Reading.Loose];
        foreach (var other in others)
        {
            var names = Enumerable.Range(0, Timeline.Periods).SelectMany(period => Differing(period, other)).ToList();
            if (names.Count > 0)
                yield return (other, Assumption(other, names));
        }
    }

    private static string Assumption(Reading reading, List<string> names)
    {
        var list = Words.List(names.Select(name => Words.Quote(name)), 3);
        return reading == Reading.Strict
            ? $"The plan is tight on {list} only to its printed precision. If there is really some slack"
            : $"The plan is all but tight on {list}. If that slack is only rounding";
    }

    /// <summary>The rows and columns of a period that stand otherwise under the other reading.</summary>
    private IEnumerable<string> Differing(int period, Reading other)
    {
        var mine = patterns[period];
        var theirs = PlanPattern.Of(model.AsPrinted ?? model, period, other);
        var rows = Enumerable.Range(0, mine.Rows.Length).Where(i => mine.Rows[i] != theirs.Rows[i]);
        var columns = Enumerable.Range(0, mine.Columns.Length).Where(j => mine.Columns[j] != theirs.Columns[j]);
        return rows.Select(i => model.RowName(period, i)).Concat(columns.Select(j => model.ColumnName(period, j)));
    }

    private int LeastLead(PlanPattern[] all, int lead)
    {
        while (lead > model.Timeline.Lead && all[lead - 1].SameAs(all[lead - 1 + model.Timeline.Cycle]))
            lead--;
        return lead;
    }

    private PlanPattern[] Checked(PlanPattern[] all)
    {
        var breaches = all.SelectMany(pattern => pattern.Breaches).ToList();
        return breaches.Count == 0 ? all : throw PlanRefusal.Of(model, breaches);
    }
}
