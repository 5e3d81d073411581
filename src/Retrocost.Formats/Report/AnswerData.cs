using System.Text.Json;
using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Report;

/// <summary>The numbers that answer.js draws and lists.</summary>
internal sealed class AnswerData(Digest digest, StateCharts? states, Plots plots)
{
    // What keeps the page under 8 MB, of which the charting library takes about half.
    private const int MostChanges = 120_000;
    private const int MostOldCosts = 100_000;
    private const int MostBytes = 3_500_000;

    private const int MostSeries = 500;

    private readonly Answer answer = digest.Answer;
    private readonly Timeline timeline = digest.Timeline;

    public string Pack()
    {
        for (var most = MostChanges; ; most = most * 3 / 4)
        {
            var packed = PackedJson.Of(json => Write(json, most));
            if (packed.Length <= MostBytes || most == 0)
                return packed;
        }
    }

    private void Write(Utf8JsonWriter json, int most)
    {
        var changes = Largest(most);
        var decisions = ChangeGroup.ByDecision(changes);
        var numbers = decisions.Index().ToDictionary(pair => pair.Item.Changes[0].Family, pair => pair.Index);
        json.WriteString("noun", answer.Problem.Wording.Nouns.Cost);
        json.WriteNumber("total", answer.Changes.Count);
        WriteTimeline(json);
        WriteDecisions(json, decisions);
        WriteChanges(json, changes, numbers);
        json.Objects("series", OldCosts(numbers), costs => json.Rounded("old", costs));
        states?.Write(json);
        plots.Write(json);
        json.Objects("history", answer.History, step =>
        {
            json.WriteNumber("horizon", step.Horizon);
            json.Number("lower", step.LowerBound);
            json.Number("upper", step.UpperBound);
        });
    }

    /// <summary>The titles of those that are drawn, and each column of the place of all of them.</summary>
    private void WriteDecisions(Utf8JsonWriter json, List<ChangeGroup> decisions)
    {
        json.WriteNumber("decisionCount", decisions.Count);
        json.Names(
            "decisions",
            decisions.Take(MostSeries).Select(decision => Places.Title(decision.Name, decision.Action))
        );
        var cells = decisions.ConvertAll(decision =>
            digest.Places.Shown(new("", decision.Name, decision.Action), true)
        );
        var columns = digest.Places.ShownHeader(showsAction: true).Index().Skip(digest.Places.HasPeriods ? 1 : 0);
        json.Objects("places", columns, column =>
        {
            json.WriteString("name", PlainText.Visible(column.Item));
            json.Names("cells", cells.Select(row => row[column.Index]));
        });
    }

    private IReadOnlyList<CostChange> Largest(int most)
    {
        if (answer.Changes.Count <= most)
            return answer.Changes;
        var largest = answer.Changes.OrderByDescending(change => change.Share ?? Math.Abs(change.Change)).Take(most);
        return [.. largest.OrderBy(change => change.Place)];
    }

    /// <summary>Cases take the place of periods in the list of changes.</summary>
    private void WriteTimeline(Utf8JsonWriter json)
    {
        var hasCases = digest.Places.HasCases;
        json.WriteBoolean("hasPeriods", timeline.Periods > 1 || hasCases);
        json.WriteString("periodNoun", hasCases ? "case" : timeline.Labels.Noun);
        json.WriteNumber("lead", timeline.Lead);
        json.WriteNumber("cycle", timeline.Cycle);

        // A last period that goes on for ever is drawn on a little, so that it is seen to.
        var further = timeline.Cycle == 1 ? 3 : 0;
        var labelled = answer.Changes.Count > 0 ? timeline.Periods + further : 0;
        json.Names(
            "labels",
            hasCases ? digest.Places.Cases : Enumerable.Range(0, labelled).Select(digest.Periods.Label)
        );
    }

    private void WriteChanges(Utf8JsonWriter json, IReadOnlyList<CostChange> changes, Dictionary<long, int> numbers)
    {
        var reasons = new Names();
        var cases = Summing.Ranks([.. digest.Places.Cases]);
        json.Counts("period", changes.Select(PeriodOrCase));
        json.Counts("decision", changes.Select(change => numbers[change.Family]));
        json.Rounded("old", changes.Select(change => (double?)change.Old));
        json.Rounded("new", changes.Select(change => (double?)change.New));
        json.Rounded("change", changes.Select(change => (double?)change.Change));
        json.Rounded("share", changes.Select(change => change.Share), "G3");
        json.Counts("why", changes.Select(change => reasons.Add(change.Why)));
        json.Names("reasons", reasons.All);

        int PeriodOrCase(CostChange change) =>
            cases.GetValueOrDefault(digest.Places.InCase(change.Name).Case, change.Place.Period);
    }

    /// <summary>The old cost in every period, for as many of the most changed decisions as there is room for.</summary>
    private double?[][] OldCosts(Dictionary<long, int> numbers)
    {
        if (timeline.Periods == 1 || numbers.Count == 0)
            return [];

        var count = Math.Min(numbers.Count, Math.Clamp(MostOldCosts / timeline.Periods, 1, MostSeries));
        var series = Arrays.Of(count, _ => new double?[timeline.Periods]);
        for (var period = 0; period < timeline.Periods; period++)
        {
            var costs = answer.Problem.CostsAt(period).Cost;
            for (var column = 0; column < costs.Length; column++)
            {
                var family = answer.Problem.DecisionKey(period, column);
                var number = numbers.GetValueOrDefault(family, count);
                if (number < count)
                    series[number][period] = costs[column];
            }
        }

        return series;
    }
}
