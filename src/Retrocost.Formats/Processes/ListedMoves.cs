using Retrocost.Formats.Periods;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Processes;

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
