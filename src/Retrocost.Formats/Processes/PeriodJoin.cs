using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Processes;

/// <summary>Joins the tables period by period. Periods in which the same rows hold share their data.</summary>
internal sealed class PeriodJoin(Timeline timeline, ListedMoves listed, ProcessNames names, Diagnostics diagnostics)
{
    public ProcessPeriod[] Join(CostsTable? costs, PolicyTable? policy, FeaturesTable? features)
    {
        var comeFromFeatures = costs is null && listed[0].Costs is null;
        var sheets = comeFromFeatures
            ? ByPeriod(features!.Periods, meeting => SheetOf(features, meeting))
            : ByPeriod(costs?.Periods, meeting => CompleteSheet(costs, meeting));
        var policies = policy is null ? null : ByPeriod(policy.Periods, policy.Probabilities);
        var amounts = features is null ? null : ByPeriod(features.Periods, features.Amounts);
        policy?.WarnOfRounding();
        return Arrays.Of(timeline.Periods, period => new ProcessPeriod(
            listed[PlaceIn(listed.Periods, period)].Moves,
            sheets[period],
            policies?[period],
            amounts?[period]
        ));
    }

    /// <summary>The counts or the sampled models behind the joined periods, or null if there are neither.</summary>
    public MoveEvidence? Evidence(
        ProcessPeriod[] joined,
        IReadOnlyList<string> models,
        CostsTable? costs,
        FeaturesTable? features,
        IReadOnlyList<Parameter> parameters
    )
    {
        var hasCounts = listed[0].Counts is not null;
        if (!hasCounts && models.Count == 0)
            return null;

        var dependsOnOutcome =
            listed[0].Costs is not null || costs?.DependsOnNextState == true || features?.DependsOnNextState == true;
        var stated = Array.ConvertAll(joined, period => new CostedMoves(
            period.Moves,
            period.Costs.Cost,
            period.Features
        ));
        return new(period => stated[timeline.Listed(period)])
        {
            CountsAt = hasCounts ? period => ListedAt(period).Counts! : null,
            Models =
            [
                .. models.Select((name, model) => new SampledModel(name, period => ListedAt(period).Samples[model])),
            ],
            Reprice = dependsOnOutcome ? (period, other) => Reprice(period, other, costs, features) : null,
            Parameters = parameters,
        };
    }

    private PeriodMoves ListedAt(int period) => listed[PlaceIn(listed.Periods, timeline.Listed(period))];

    /// <summary>Joins the tables with other moves. Draws call it from several threads.</summary>
    private CostedMoves Reprice(int period, CostedMoves other, CostsTable? costs, FeaturesTable? features)
    {
        var stated = ListedAt(period);
        var moves = stated with { Moves = other.Moves, Costs = stated.Costs is null ? null : other.Costs };
        lock (diagnostics)
        {
            var comeFromFeatures = costs is null && stated.Costs is null;
            var sheet = comeFromFeatures
                ? SheetOf(features!, With(features!.Periods))
                : CompleteSheet(costs, With(costs?.Periods));
            return new(other.Moves, sheet.Cost, features?.Amounts(With(features.Periods)));
        }

        Meeting With(PeriodColumn? table) => new(listed, moves, PlaceIn(table, timeline.Listed(period)), "");
    }

    /// <summary>With no costs given, each is the sum of its amounts times their parameters' values.</summary>
    private static CostSheet SheetOf(FeaturesTable features, Meeting meeting)
    {
        var amounts = features.Amounts(meeting);
        return new(Arrays.Of(meeting.Moves.Count, choice => amounts.Dot(choice, features.Values)));
    }

    private int PlaceIn(PeriodColumn? table, int period) => table?.Holding(period, timeline.Cycle) ?? 0;

    private T[] ByPeriod<T>(PeriodColumn? table, Func<Meeting, T> read)
    {
        var hasPeriods = listed.Periods.Exists || table?.Exists == true;
        Memo<(int, int), T> made = new();
        return Arrays.Of(timeline.Periods, period =>
        {
            var movesPlace = PlaceIn(listed.Periods, period);
            var place = PlaceIn(table, period);
            var when = hasPeriods ? $" in period {timeline.Labels[period]}" : "";
            return made.Get((movesPlace, place), () => read(new(listed, listed[movesPlace], place, when)));
        });
    }

    private CostSheet CompleteSheet(CostsTable? costs, Meeting meeting)
    {
        var moves = meeting.Moves;
        var sheet = costs?.Sheet(meeting) ?? new(meeting.Period.Costs!) { File = moves.File, Lines = moves.Lines };
        for (var choice = 0; choice < sheet.Count; choice++)
        {
            if (double.IsNaN(sheet.Cost[choice]))
            {
                diagnostics.Error(sheet.File, sheet.LineOf(choice), Missing(costs, meeting, choice));
            }
        }

        return sheet;
    }

    private string Missing(CostsTable? costs, Meeting meeting, int choice)
    {
        var moves = meeting.Moves;
        var what = names.Describe(moves.StateOf(choice), moves.Action[choice]);
        var origin = costs is null
            ? ""
            : $", which {Path.GetFileName(moves.File)} lists on line {moves.Lines![choice]}";
        return $"there is no {costs?.Noun ?? "cost or reward"} for {what}{meeting.When}{origin}. "
            + "Give one, even if it is 0.";
    }
}

/// <summary>A listed period of some table, together with the transitions that hold at the same time.</summary>
/// <param name="All">The transitions of all periods.</param>
/// <param name="Period">Those of this one.</param>
/// <param name="Place">The table's listed period.</param>
/// <param name="When">" in period 2026" for messages, or nothing if there are no periods.</param>
internal sealed record Meeting(ListedMoves All, PeriodMoves Period, int Place, string When)
{
    public Moves Moves => Period.Moves;
}

/// <summary>One listed period of the transitions.</summary>
/// <param name="Moves">Its choices, and where they lead.</param>
/// <param name="Costs">The costs that the table itself gives them, NaN where it gives none; or null.</param>
internal sealed record PeriodMoves(Moves Moves, double[]? Costs)
{
    // A huge cost is the usual way to say that an action does not exist.
    private const double Huge = 1e6;

    /// <summary>The actions whose probabilities are all 0, which are not among the moves.</summary>
    public HashSet<(int State, int Action)> Impossible { get; init; } = [];

    /// <summary>The counts that the probabilities come from, if the table has counts.</summary>
    public CountedPeriod? Counts { get; init; }

    /// <summary>The sampled models' own, where these moves are their mean.</summary>
    public CostedMoves[] Samples { get; init; } = [];

    /// <summary>Whether a cost is given, and is that of an action which exists.</summary>
    public static bool IsOrdinary(double cost) => Math.Abs(cost) < Huge;

    public static string LeadsNowhere(string choice) =>
        $"the probabilities of {choice} add up to 0, not 1. If the action is impossible, give it an infinite cost or "
        + "a reward of -inf, or remove its rows. If it ends the process, lead it to a state that has no actions.";
}

/// <summary>The moves of each period that the transitions list.</summary>
internal sealed class ListedMoves(PeriodColumn periods, PeriodMoves[] byPlace)
{
    private HashSet<(int State, int Action)>? available;

    public PeriodColumn Periods { get; } = periods;

    public PeriodMoves this[int place] => byPlace[place];

    /// <summary>Whether any period has this action in this state.</summary>
    public bool IsEverAvailable(int state, int action)
    {
        available ??= [.. byPlace.SelectMany(period => Choices(period.Moves))];
        return available.Contains((state, action));
    }

    private static IEnumerable<(int State, int Action)> Choices(Moves moves) =>
        moves.Action.Select((action, choice) => (moves.StateOf(choice), action));
}
