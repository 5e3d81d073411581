using Retrocost.Algebra;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>One row of a log, with its names as the numbers that the process gives them.</summary>
/// <param name="Unit">Who decided, counted from 0.</param>
/// <param name="Period">The listed period whose data held at the time.</param>
/// <param name="State">The state.</param>
/// <param name="Action">The action taken there.</param>
/// <param name="Count">How many times.</param>
internal readonly record struct LogEntry(int Unit, int Period, int State, int Action, double Count);

/// <summary>The decisions that were made in a process. Each names an action that its state has in its period.</summary>
internal sealed class DecisionLog(IReadOnlyList<LogEntry> entries)
{
    public IReadOnlyList<LogEntry> Entries { get; } = entries;

    public double Decisions { get; } = entries.Sum(entry => entry.Count);

    /// <summary>How many units the log names, or 0 if it does not say who decided.</summary>
    public int Units { get; init; }

    /// <summary>The file that messages about the log point to.</summary>
    public string? File { get; init; }

    /// <summary>How often each choice was made, for each listed period.</summary>
    public double[][] Tally(ProcessModel model)
    {
        var moves = Arrays.Of(model.Timeline.Periods, period => model.PeriodAt(period).Moves);
        var counts = Array.ConvertAll(moves, choices => new double[choices.Count]);
        foreach (var entry in Entries)
        {
            counts[entry.Period][moves[entry.Period].Find(entry.State, entry.Action)] += entry.Count;
        }

        return counts;
    }
}
