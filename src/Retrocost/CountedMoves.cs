using Retrocost.Common;
using Retrocost.Estimation;

namespace Retrocost;

/// <summary>Where a log shows one action in one state to lead.</summary>
/// <param name="State">The state.</param>
/// <param name="Action">The action.</param>
/// <param name="Next">Each next state with its share of the moves, as <see cref="Choices"/> takes them.</param>
public sealed record CountedMoves(string State, string Action, IReadOnlyList<(string State, double Probability)> Next)
{
    /// <summary>
    /// Counts the moves in a log, pooled over the periods. A decision leads to its <see cref="Decision.NextState"/>, or
    /// else to the state of its unit's decision in the very next period.
    /// </summary>
    /// <param name="log">The decisions, in any order.</param>
    /// <param name="ends">The states in which the process ends.</param>
    /// <exception cref="InputException">The log does not show what follows a decision or a state.</exception>
    public static IReadOnlyList<CountedMoves> From(IEnumerable<Decision> log, params IReadOnlyCollection<string> ends)
    {
        var rows = LogRows.Of(log);
        var counts = new MoveCounts(rows, Times, ends.Contains, new Diagnostics());
        var byChoice = counts.Seen.GroupBy(
            move => (State: rows.States[move.First.State], Action: rows.Actions[move.First.Action]),
            move => (rows.States[move.Next], move.Probability)
        );
        return [.. byChoice.Select(moves => new CountedMoves(moves.Key.State, moves.Key.Action, [.. moves]))];

        long[] Times() => [.. rows.Rows.Select(row => (long)row.Period)];
    }
}
