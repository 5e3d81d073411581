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

    public bool IsDecision => Action != None && Count > 0;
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
            );
            log.Rows.Add(row);
            if (log.Complaint(decision) is { } complaint)
                throw new InputException([log.Fault(row, complaint)]);
        }

        return log;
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
        return SettingRules.NotNegative("the count", decision.Count);
    }
}
