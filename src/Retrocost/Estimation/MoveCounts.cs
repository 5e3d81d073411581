using System.Runtime.InteropServices;
using Retrocost.Common;

namespace Retrocost.Estimation;

/// <summary>A move that a log shows.</summary>
/// <param name="First">The first row that makes it, which has its state and action.</param>
/// <param name="Next">Where it leads.</param>
/// <param name="Count">How often it is made.</param>
/// <param name="Probability">Its share of the moves counted from that state and action.</param>
internal readonly record struct SeenMove(LogRow First, int Next, double Count, double Probability);

/// <summary>Counts where each action leads, from each row's next state or else from its unit's next row.</summary>
internal sealed class MoveCounts
{
    private readonly LogRows log;
    private readonly Diagnostics diagnostics;
    private readonly Dictionary<(int State, int Action), double> totals = [];
    private readonly Dictionary<(int State, int Action, int Next, bool IsDone), (LogRow First, double Count)> moves =
    [];

    /// <param name="log">The rows.</param>
    /// <param name="times">Each row's time, in which periods that follow each other are 1 apart.</param>
    /// <param name="isEnd">Whether the process is known to end in a state, by its name.</param>
    /// <param name="diagnostics">Where errors go.</param>
    public MoveCounts(LogRows log, Func<long[]> times, Predicate<string> isEnd, Diagnostics diagnostics)
    {
        this.log = log;
        this.diagnostics = diagnostics;
        int[] next = [.. log.Rows.Select(row => row.Next)];
        if (NeedsNextRows())
            FillFromNextRows(next, times());

        foreach (var (place, row) in log.Rows.Index())
        {
            if (row.IsDecision && (next[place] != LogRow.None || row.IsDone))
                Add(row, next[place] == LogRow.None ? row.State : next[place]);
        }

        RequireMovesOnward(isEnd);
        diagnostics.ThrowIfAny();
    }

    /// <summary>How many moves were counted.</summary>
    public double Total => totals.Values.Sum();

    /// <summary>How many rows are followed by a later one of their unit, but not in the very next period.</summary>
    public int Gaps { get; private set; }

    public IEnumerable<SeenMove> Seen =>
        moves.Select(move => new SeenMove(
            move.Value.First,
            move.Key.Next,
            move.Value.Count,
            move.Value.Count / totals[(move.Key.State, move.Key.Action)]
        ));

    /// <summary>Whether rows lack a next state, and the log says enough to find it.</summary>
    private bool NeedsNextRows()
    {
        if (!log.Rows.Exists(row => row is { IsDecision: true, Next: LogRow.None, IsDone: false }))
            return false;
        if (log.Rows[0] is not { Unit: LogRow.None, Period: LogRow.None })
            return true;
        if (log.Rows.Exists(row => row.Next != LogRow.None))
            return false;

        throw new InputException(
            log.File,
            0,
            "there are no transitions, and the log does not show what follows each decision. Give transitions, or give "
                + "each decision its next_state, or its unit and period. With a discount of 0 none are needed."
        );
    }

    private void FillFromNextRows(int[] next, long[] times)
    {
        var rows = log.Rows;
        var order = log.InOrder(times);
        for (var k = 1; k < order.Length; k++)
        {
            var earlier = order[k - 1];
            var later = order[k];
            if (earlier.Unit != later.Unit || next[earlier.Place] != LogRow.None || rows[earlier.Place].IsDone)
                continue;

            // Without periods, a unit's rows follow each other as they are listed.
            var step = rows[earlier.Place].Period == LogRow.None ? 1 : later.Time - earlier.Time;
            if (step == 0)
                log.Report(rows[later.Place], SamePeriod(rows[earlier.Place]), diagnostics);
            else if (step == 1)
                next[earlier.Place] = rows[later.Place].State;
            else
                Gaps++;
        }

        diagnostics.ThrowIfAny();
    }

    private void Add(LogRow row, int next)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(totals, (row.State, row.Action), out _) += row.Count;
        var key = (row.State, row.Action, next, row.IsDone);
        ref var move = ref CollectionsMarshal.GetValueRefOrAddDefault(moves, key, out var wasSeen);
        if (!wasSeen)
            move.First = row;
        move.Count += row.Count;
    }

    private void RequireMovesOnward(Predicate<string> isEnd)
    {
        HashSet<int> settled = [.. log.Rows.Where(row => row.IsDecision).Select(row => row.State)];
        foreach (var move in Seen.Where(move => !move.First.IsDone))
        {
            if (settled.Add(move.Next) && !isEnd(log.States[move.Next]))
                log.Report(move.First, NoDecisionIn(move), diagnostics);
        }

        HashSet<(int State, int Action)> counted = [.. totals.Keys];
        foreach (var row in log.Rows.Where(row => row.IsDecision))
        {
            if (counted.Add((row.State, row.Action)) && !isEnd(log.States[row.State]))
                log.Report(row, NoMoveFrom(row), diagnostics);
        }
    }

    private string SamePeriod(LogRow earlier)
    {
        var whose =
            earlier.Unit == LogRow.None
                ? "the log names no units, and"
                : $"the unit {Words.Quote(log.Units[earlier.Unit])}";
        var other = log.File is null ? "decision" : "line";
        return $"{whose} has another row in this period, on {other} {earlier.Line}, so it is not clear which state "
            + "follows which. Give each unit one row in a period, or give each row its next_state.";
    }

    private string NoDecisionIn(SeenMove move) =>
        $"{log.Describe(move.First)} leads to {Words.Quote(log.States[move.Next])}, where the log has no decision, so "
        + "its moves cannot be counted. Merge it with a state like it, or give transitions. If the process ends there, "
        + "list it in terminal.";

    private string NoMoveFrom(LogRow row) =>
        $"the log never shows what follows {log.Describe(row)}: each such row is its unit's last, or comes before a "
        + "gap. Give it a next_state, merge the state with one like it, or give transitions.";
}
