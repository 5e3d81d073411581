using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>Lays the rows of a log over a process, and reports the decisions that the process does not offer.</summary>
/// <param name="log">The rows.</param>
/// <param name="model">The process.</param>
/// <param name="diagnostics">Where errors and warnings go.</param>
internal sealed class LogBinding(LogRows log, ProcessModel model, Diagnostics diagnostics)
{
    private readonly HashSet<(int State, int Action)> reported = [];

    /// <summary>For each of the log's states, its number in the process, or a negative number.</summary>
    public int[] StateOf { get; init; } = [.. log.States.All.Select(name => model.States.Find(name))];

    public int[] ActionOf { get; init; } = [.. log.Actions.All.Select(name => model.Actions.Find(name))];

    /// <summary>Whether it matters in which period a decision was made.</summary>
    public static bool NeedsPeriods(ProcessModel model)
    {
        if (model.Timeline.HasLastPeriod)
            return model.Timeline.Periods > 1;

        var first = model.PeriodAt(0);
        return !model.DistinctPeriods.All(period => AreSame(first, period));
    }

    /// <param name="periodOf">A row's period, counted from 0. It is asked only where periods matter.</param>
    public DecisionLog Bind(Func<LogRow, long> periodOf)
    {
        var needsPeriods = NeedsPeriods(model);
        var moves = Arrays.Of(model.Timeline.Periods, period => model.PeriodAt(period).Moves);
        var unitOf = Arrays.Filled(log.Units.Count, LogRow.None);
        List<string> units = [];
        List<LogEntry> entries = new(log.Rows.Count);
        List<LogRow> atEnds = [];
        foreach (var row in log.Rows.Where(row => row is { Count: > 0, Weight: > 0 }))
        {
            if (model.Ends.Contains(StateOf[row.State]))
            {
                if (row.IsDecision)
                    atEnds.Add(row);
                continue;
            }

            var period = needsPeriods ? Listed(row, periodOf) : 0;
            if (period < 0 || !IsOffered(row, moves[period], needsPeriods ? period : null))
                continue;
            if (row.Unit != LogRow.None && unitOf[row.Unit] == LogRow.None)
            {
                unitOf[row.Unit] = units.Count;
                units.Add(log.Units[row.Unit]);
            }

            var unit = row.Unit == LogRow.None ? 0 : unitOf[row.Unit];
            entries.Add(new(unit, period, StateOf[row.State], ActionOf[row.Action], row.Count, row.Weight));
        }

        if (atEnds.Count > 0)
            diagnostics.Warn("decisions-at-ends", log.Fault(atEnds[0], LeftOutAtEnds(atEnds)).ToString());
        diagnostics.ThrowIfAny();
        return entries.Count > 0
            ? new(entries, log.IsWeighted) { Units = units, File = log.File }
            : throw new InputException(log.File, 0, "the log holds no decisions.");
    }

    private static bool AreSame(ProcessPeriod one, ProcessPeriod other) =>
        one.Moves.SameAs(other.Moves)
        && one.Costs.Cost.AsSpan().SequenceEqual(other.Costs.Cost)
        && one.Features?.SameAs(other.Features!) != false;

    /// <summary>The listed period whose data hold in a row's, or −1 after an error.</summary>
    private int Listed(LogRow row, Func<LogRow, long> periodOf)
    {
        if (row.Period == LogRow.None)
            throw NoPeriods();

        var timeline = model.Timeline;
        var period = periodOf(row);
        if (period >= 0 && period < timeline.Periods)
            return (int)period;
        if (period >= 0 && timeline.Repeats)
            return timeline.Lead + (int)((period - timeline.Lead) % timeline.Cycle);

        if (reported.Add((LogRow.None, row.Period)))
        {
            var where = period < 0 ? "before the first" : "after the last";
            log.Report(row, $"this period is {where} of the model, whose periods are {timeline}.", diagnostics);
        }

        return -1;
    }

    private bool IsOffered(LogRow row, Moves moves, int? period)
    {
        var state = StateOf[row.State];
        if (state >= 0 && row.IsDecision && moves.Find(state, ActionOf[row.Action]) >= 0)
            return true;

        // A long log repeats a fault many times, which would hide the others.
        if (reported.Add((row.State, state < 0 ? LogRow.None : row.Action)))
            log.Report(row, NotOffered(row, moves, period), diagnostics);
        return false;
    }

    private string NotOffered(LogRow row, Moves moves, int? period)
    {
        var name = log.States[row.State];
        if (StateOf[row.State] < 0)
            return $"unknown state {Words.Quote(name)}.{Words.DidYouMean(name, model.States.All)}";

        if (!row.IsDecision)
        {
            var lack = log.MissingAction is { } code ? $"missing ({Words.Quote(code)})" : "empty";
            return $"the action is {lack}. Name it, also where nothing was done, or remove the row.";
        }

        var when = period is { } listed ? $" in period {model.Timeline.Labels[listed]}" : "";
        var at = moves.RowOf(StateOf[row.State]);
        if (at < 0)
            return $"the log has a decision in {Words.Quote(name)}, which has no actions{when}.";

        var known = moves.ChoicesOf(at).Select(choice => Words.Quote(model.Actions[moves.Action[choice]]));
        return $"the log takes {log.Describe(row)}, where the actions{when} are {Words.List(known)}.";
    }

    private InputException NoPeriods() =>
        new(
            log.File,
            0,
            "the log does not say in which period each decision was made, and here that matters: the model's periods "
                + $"are {model.Timeline}. Give each decision its period."
        );

    private string LeftOutAtEnds(List<LogRow> rows)
    {
        var ends = rows.Select(row => row.State).Distinct().Select(state => Words.Quote(log.States[state]));
        return $"nothing is decided at an end, so the log's {Words.Count(rows.Count, "row")} in {Words.List(ends)} "
            + $"{(rows.Count == 1 ? "is" : "are")} left out.";
    }
}
