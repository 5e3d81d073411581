using System.Globalization;
using System.Text.Json;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Report;

/// <summary>
/// For a process that never changes: the changes across its states, and its policy beside the best one. Where there
/// are too many states to draw, each point stands for a run of neighbours.
/// </summary>
internal sealed class StateCharts
{
    private const int MostPoints = 400;
    private const int MostActions = 6;

    private readonly Digest digest;
    private readonly ProcessProblem problem;

    /// <summary>The rows of the first period, in the order in which they are drawn.</summary>
    private readonly int[] rows;

    private StateCharts(Digest digest, ProcessProblem problem)
    {
        this.digest = digest;
        this.problem = problem;
        rows = InOrder(problem.MovesAt(0).States.Length);
    }

    public int StatesPerPoint => (rows.Length + MostPoints - 1) / MostPoints;

    /// <summary>Whether there is a best policy to draw, and it differs.</summary>
    public bool HasPolicies => !digest.NeedsNoChange && digest.Comparison.Best is { Losses.Count: > 0 };

    public static StateCharts? For(Digest digest) =>
        digest.Answer.Problem is ProcessProblem { StatedTimeline.Periods: 1 } process ? new(digest, process) : null;

    public void Write(Utf8JsonWriter json)
    {
        var drawn = rows.Chunk(StatesPerPoint).Select(run => run[0]).ToList();
        json.Names("states", drawn.Select(Name));
        WriteChanges(json, drawn.Count);
        if (HasPolicies)
            WritePolicies(json, drawn);
    }

    private string Name(int row) => problem.Wording.RowName(0, row);

    /// <summary>States that are all numbers are drawn by size, and others as the model lists them.</summary>
    private int[] InOrder(int count)
    {
        int[] listed = [.. Enumerable.Range(0, count)];
        var sizes = new double[count];
        foreach (var row in listed)
        {
            if (!double.TryParse(Name(row), CultureInfo.InvariantCulture, out sizes[row]))
                return listed;
        }

        return [.. listed.OrderBy(row => sizes[row])];
    }

    /// <summary>For each of the most changed actions, its largest change at each point.</summary>
    private void WriteChanges(Utf8JsonWriter json, int points)
    {
        var pointOf = rows.Index().ToDictionary(place => Name(place.Item), place => place.Index / StatesPerPoint);
        var actions = digest
            .Answer.Changes.GroupBy(change => change.Action!)
            .OrderByDescending(action => action.Sum(change => change.Share ?? Math.Abs(change.Change)))
            .ToList();
        json.WriteNumber("changedActions", actions.Count);
        json.Objects("byAction", actions.Take(MostActions), action =>
        {
            var largest = new double?[points];
            foreach (var change in action)
            {
                var point = pointOf[change.Name];
                if (Math.Abs(change.Change) > Math.Abs(largest[point] ?? 0))
                    largest[point] = change.Change;
            }

            json.WriteString("name", PlainText.Visible(action.Key));
            json.Rounded("change", largest);
        });
    }

    /// <summary>Where the given action is as good as any, it is drawn as the best one too.</summary>
    private void WritePolicies(Utf8JsonWriter json, List<int> drawn)
    {
        var better = digest
            .Comparison.Best!.Losses.DistinctBy(loss => loss.Name)
            .ToDictionary(loss => loss.Name, loss => loss.Better);
        var actions = problem.Model.Actions;
        var given = drawn.ConvertAll(GivenAction);
        var best = drawn.Select(
            (row, k) => better.TryGetValue(Name(row), out var name) ? actions.Find(name) : given[k]
        );
        json.Names("actions", actions.All);
        json.Counts("given", given);
        json.Counts("best", best);
    }

    /// <summary>The number of the action that the policy takes most often, or −1 if it leaves the state out.</summary>
    private int GivenAction(int row)
    {
        var moves = problem.MovesAt(0);
        var policy = problem.Model.PeriodAt(0).Policy!;
        var choice = moves.ChoicesOf(row).MaxBy(known => policy[known]);
        return policy[choice] > 0 ? moves.Action[choice] : -1;
    }
}
