using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Processes;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Logs;

/// <summary>Makes the table of transitions that a problem leaves out, so that it is read like any other.</summary>
internal static class ImpliedTransitions
{
    public const string CountedCode = "transitions-counted";

    private static readonly string[] Columns = ["state", "action", "next_state", "count", "done"];

    /// <summary>The moves that a log shows.</summary>
    /// <param name="log">The log.</param>
    /// <param name="terminal">The table that lists the ends, if there is one.</param>
    /// <param name="context">Where errors and warnings go.</param>
    public static TableSource Counted(LogTable log, TableSource? terminal, ReadContext context)
    {
        var rows = log.Rows;
        var diagnostics = context.Diagnostics;
        var ends = terminal is null ? [] : KeysOfStates(terminal, context);
        log.ClearMissingNames(isAction: _ => false, isState: IsEnd);
        var counts = new MoveCounts(rows, log.Times, IsEnd, diagnostics);
        diagnostics.Warn(CountedCode, TakenAsKnown(counts));
        return TableSource.InMemory(rows.File!, Columns, [.. counts.Seen.Select(Row)]);

        bool IsEnd(string state) => ends.Contains(Spellings.Key(state));

        MadeRow Row(SeenMove move) =>
            new(
                move.First.Line,
                rows.States[move.First.State],
                rows.Actions[move.First.Action],
                rows.States[move.Next],
                Words.Exact(move.Count),
                move.First.IsDone ? "true" : ""
            );
    }

    /// <summary>For one who does not look ahead: each action that a table lists, with a move that ends there.</summary>
    /// <param name="source">The features, or else the costs.</param>
    /// <param name="shape">Its columns.</param>
    /// <param name="context">Where errors go.</param>
    public static TableSource Listed(TableSource source, TableShape shape, ReadContext context)
    {
        using var table = new Table(source, shape with { IgnoresOthers = true }, context);
        var periods = new PeriodColumn(table);
        var states = new MergedNames(new Names(), context.IsSaved);
        var actions = new MergedNames(new Names(), context.IsSaved);
        HashSet<(int Period, string State, string Action)> seen = [];
        List<MadeRow> rows = [];
        while (table.Next())
        {
            // A row that holds for every state, or every action, lists no choice.
            var period = periods.Read();
            if (HoldsForAll(table[table.Header[Role.State]]) || HoldsForAll(table[table.Header[Role.Action]]))
                continue;

            var state = states.Of(table[table.Header[Role.State]]);
            var action = actions.Of(table[table.Header[Role.Action]]);
            if (seen.Add((period, state, action)))
                rows.Add(
                    new(table.Line, state, action, state, "1", "true", periods.Exists ? periods.Labels[period] : "")
                );
        }

        table.RequireRows();
        if (rows.Count == 0)
            throw table.HeaderError(
                "with a discount of 0, some rows must name both a state and an action that it has."
            );
        return TableSource.InMemory(source.Name, periods.Exists ? [.. Columns, "period"] : Columns, rows);
    }

    private static bool HoldsForAll(ReadOnlySpan<char> name) => name is "" or "*" || ProcessNames.IsPartial(name);

    private static HashSet<string> KeysOfStates(TableSource source, ReadContext context)
    {
        using var table = new Table(source, new([Role.State], []) { IgnoresOthers = true }, context);
        HashSet<string> keys = [];
        while (table.Next())
            keys.Add(Spellings.Key(table[table.Header[Role.State]].ToString()));
        return keys;
    }

    private static string TakenAsKnown(MoveCounts counts)
    {
        var gaps = counts.Gaps > 0 ? $", none of them across its {Words.Count(counts.Gaps, "gap")}" : "";
        var moves = Words.Count((long)Math.Round(counts.Total), "move");
        return $"The transitions are counted from the log's {moves}{gaps}. "
            + "The standard errors of a fit take them as known.";
    }
}
