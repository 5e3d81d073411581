using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Estimation;

/// <summary>
/// One row of a log, with its names as numbers among the log's own. What it lacks is <see cref="None"/>.
/// </summary>
/// <param name="Unit">Who decided.</param>
/// <param name="Period">The number of its period's label, or in code the period itself.</param>
/// <param name="State">The state.</param>
/// <param name="Action">The action. A row without one is no decision, and only shows where its unit got to.</param>
/// <param name="Next">The state that followed.</param>
/// <param name="Line">Its line in the file, or in code its place in the sequence, from 1.</param>
/// <param name="Count">How many such decisions it stands for.</param>
/// <param name="IsDone">Whether its move ended the process.</param>
internal readonly record struct LogRow(
    int Unit,
    int Period,
    int State,
    int Action,
    int Next,
    int Line,
    double Count,
    bool IsDone = false
)
{
    public const int None = -1;

    /// <summary>Its sampling weight.</summary>
    public double Weight { get; init; } = 1;

    public bool IsDecision => Action != None && Count > 0;
}

/// <summary>The place of a row in a log, with its unit and its time.</summary>
internal readonly record struct Moment(int Unit, long Time, int Place) : IComparable<Moment>
{
    public int CompareTo(Moment other) => (Unit, Time, Place).CompareTo((other.Unit, other.Time, other.Place));
}

/// <summary>A log as it was given, before it is laid over a process.</summary>
/// <param name="file">Where it is from, or null for a sequence of records.</param>
internal sealed class LogRows(string? file)
{
    public string? File { get; } = file;

    public Names Units { get; } = new();

    public Names States { get; } = new();

    public Names Actions { get; } = new();

    public List<LogRow> Rows { get; } = [];

    /// <summary>Whether the rows have sampling weights.</summary>
    public bool IsWeighted { get; set; }

    /// <summary>The code, such as NA, that stood for the first action that is missing, if it was not empty.</summary>
    public string? MissingAction { get; set; }

    public static LogRows Of(IEnumerable<Decision> decisions)
    {
        var log = new LogRows(file: null);
        foreach (var (place, decision) in decisions.Index())
        {
            var row = new LogRow(
                decision.Unit is null ? LogRow.None : log.Units.Add(decision.Unit),
                decision.Period ?? LogRow.None,
                log.States.Add(decision.State),
                log.Actions.Add(decision.Action),
                decision.NextState is null ? LogRow.None : log.States.Add(decision.NextState),
                place + 1,
                decision.Count
            )
            {
                Weight = decision.SamplingWeight ?? 1,
            };
            log.IsWeighted |= decision.SamplingWeight is not null;
            log.Rows.Add(row);
            if (log.Complaint(decision) is { } complaint)
                throw new InputException([log.Fault(row, complaint)]);
        }

        return log;
    }

    /// <summary>Whether some row that counts has no action.</summary>
    public bool LacksActions() => Rows.Exists(row => row is { Action: LogRow.None, Count: > 0 });

    /// <summary>The rows by unit, then by time, and then as they are listed.</summary>
    public Moment[] InOrder(long[] times)
    {
        var order = Arrays.Of(Rows.Count, place => new Moment(Rows[place].Unit, times[place], place));
        Array.Sort(order);
        return order;
    }

    /// <summary>A unit's last row may lack an action, and only say where it got to.</summary>
    public void ExcuseLastRows(long[] times)
    {
        var order = InOrder(times);
        foreach (var last in order.Where((moment, k) => k + 1 == order.Length || order[k + 1].Unit != moment.Unit))
        {
            if (Rows[last.Place].Action == LogRow.None)
                Rows[last.Place] = Rows[last.Place] with { Count = 0 };
        }
    }

    /// <summary>An error that points at a row.</summary>
    public InputError Fault(LogRow row, string message) =>
        File is null ? new(null, 0, $"decision {row.Line} of the log: {message}") : new(File, row.Line, message);

    public void Report(LogRow row, string message, Diagnostics diagnostics)
    {
        var fault = Fault(row, message);
        diagnostics.Error(fault.File, fault.Line, fault.Message);
    }

    /// <summary>Such as "'cut' in 'old'".</summary>
    public string Describe(LogRow row) => $"{Words.Quote(Actions[row.Action])} in {Words.Quote(States[row.State])}";

    private string? Complaint(Decision decision)
    {
        if (decision.Period < 1)
            return $"the period is {decision.Period}, but periods count from 1.";
        if ((decision.Unit is null) != (Rows[0].Unit == LogRow.None))
            return "some decisions have a unit and some have none. Give one for all, or for none.";
        if ((decision.Period is null) != (Rows[0].Period == LogRow.None))
            return "some decisions have a period and some have none. Give one for all, or for none.";
        return SettingRules.NotNegative("the count", decision.Count)
            ?? SettingRules.NotNegative("the sampling weight", decision.SamplingWeight ?? 1);
    }
}
