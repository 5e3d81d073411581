using System.Text.Json;
using Retrocost.Common;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Report;

/// <summary>
/// For a process that never changes: the changes across its states, and its policy beside the best one. Many states on
/// a scale are drawn in runs of neighbours. Of many that lie on none, only those that matter most are drawn.
/// </summary>
internal sealed class StateCharts
{
    private const int MostPoints = 400;
    private const int MostSingledOut = 24;
    private const int MostActions = 6;

    private readonly Digest digest;
    private readonly ProcessProblem problem;
    private readonly bool isScale;

    /// <summary>The row of each state of the first period, in the order in which they are drawn.</summary>
    private readonly OrderedDictionary<string, int> rows = [];

    private StateCharts(Digest digest, ProcessProblem problem)
    {
        this.digest = digest;
        this.problem = problem;
        var order = new StateOrder(problem);
        isScale = order.StatesAreScale;
        foreach (var row in order.Rows)
            rows[problem.Wording.RowName(0, row)] = row;
    }

    /// <summary>Whether there is a best policy to draw, and it differs.</summary>
    public bool HasPolicies =>
        digest is { NeedsNoChange: false, AllowsLoss: false } && digest.Comparison.Best is { Losses.Count: > 0 };

    public string? ChangesNote
    {
        get
        {
            string?[] notes =
            [
                digest.Timeline.Periods > 1 ? "Each is the largest change in any period." : null,
                StatesPerPoint > 1
                    ? $"Each point is the largest change in {StatesPerPoint} neighbouring states."
                    : null,
                SinglesOut ? "The states lie on no scale, so these are the most changed, the largest first." : null,
                ChangesByAction.Count > MostActions
                    ? $"These are the {MostActions} most changed of {ChangesByAction.Count} actions."
                    : null,
            ];
            return Array.Exists(notes, note => note is not null) ? string.Join(' ', notes.OfType<string>()) : null;
        }
    }

    public string PoliciesNote
    {
        get
        {
            const string Key =
                "The given policy beside the best one. A dot outside its ring is a state where they differ.";
            if (SinglesOut)
                return $"{Key} The states lie on no scale, so these are the ones that lose most, the largest first.";
            return StatesPerPoint > 1 ? $"{Key} One state in {StatesPerPoint} is drawn." : Key;
        }
    }

    private bool SinglesOut => !isScale && rows.Count > MostSingledOut;

    private int StatesPerPoint => SinglesOut ? 1 : (rows.Count + MostPoints - 1) / MostPoints;

    /// <summary>The most changed action first.</summary>
    private List<IGrouping<string, CostChange>> ChangesByAction =>
        field ??= [
            .. digest
                .Answer.Changes.GroupBy(change => change.Action!)
                .OrderByDescending(action => action.Sum(change => change.Share ?? Math.Abs(change.Change))),
        ];

    public static StateCharts? For(Digest digest) =>
        digest.Problem is ProcessProblem { StatedTimeline.Periods: 1 } process ? new(digest, process) : null;

    public void Write(Utf8JsonWriter json)
    {
        json.WriteBoolean("statesAreScale", isScale);
        WriteChanges(json);
        if (HasPolicies)
            WritePolicies(json);
    }

    /// <summary>The states that each point stands for.</summary>
    private List<string[]> Points(IEnumerable<string> weightiestFirst)
    {
        if (SinglesOut)
            return [.. weightiestFirst.Distinct().Take(MostSingledOut).Chunk(1)];
        return [.. rows.Keys.Chunk(StatesPerPoint)];
    }

    /// <summary>For each of the most changed actions, its largest change at each point.</summary>
    private void WriteChanges(Utf8JsonWriter json)
    {
        var actions = ChangesByAction.Take(MostActions).ToDictionary(action => action.Key);
        var largestFirst = actions
            .Values.SelectMany(action => action)
            .OrderByDescending(change => Math.Abs(change.Change));
        var points = Points(largestFirst.Select(change => change.Name));
        json.Names("changedStates", points.Select(point => point[0]));
        json.Objects("byAction", Summing.InOrder(actions.Keys), action =>
        {
            var byState = actions[action].ToLookup(change => change.Name, change => (double?)change.Change);
            var largest = points.Select(point => point.SelectMany(state => byState[state]).MaxBy(Size));
            json.WriteString("name", PlainText.Visible(Words.Called("action", action)));
            json.Rounded("change", largest);
        });

        static double Size(double? change) => Math.Abs(change!.Value);
    }

    /// <summary>Where the given action is as good as any, it is drawn as the best one too.</summary>
    private void WritePolicies(Utf8JsonWriter json)
    {
        var losses = digest.Comparison.Best!.Losses;
        var better = losses.DistinctBy(loss => loss.Name).ToDictionary(loss => loss.Name, loss => loss.Better);
        var states = Points(losses.Select(loss => loss.Name)).ConvertAll(point => point[0]);
        var actions = Summing.InOrder(problem.Model.Actions.All);
        var given = states.ConvertAll(GivenAction);
        var best = states.Select((state, k) => better.GetValueOrDefault(state) ?? given[k]);
        json.Names("states", states);
        json.Names("actions", actions);
        json.Counts("given", given.Select(action => actions.IndexOf(action!)));
        json.Counts("best", best.Select(action => actions.IndexOf(action!)));
    }

    /// <summary>The action that the policy takes most often, or null if it leaves the state out.</summary>
    private string? GivenAction(string state)
    {
        var moves = problem.MovesAt(0);
        var policy = problem.Model.PeriodAt(0).Policy!;
        var choice = moves.ChoicesOf(rows[state]).MaxBy(known => policy[known]);
        return policy[choice] > 0 ? problem.Model.Actions[moves.Action[choice]] : null;
    }
}
