using Retrocost.Algebra;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>One row of a log, with its names as the numbers that the process gives them.</summary>
/// <param name="Unit">Who decided, counted from 0.</param>
/// <param name="Period">The listed period whose data held at the time.</param>
/// <param name="State">The state.</param>
/// <param name="Action">The action taken there.</param>
/// <param name="Count">How many times.</param>
/// <param name="Weight">The sampling weight of each of those times.</param>
internal readonly record struct LogEntry(int Unit, int Period, int State, int Action, double Count, double Weight)
{
    public double WeightedCount => Count * Weight;
}

/// <summary>The decisions that were made in a process. Each names an action that its state has in its period.</summary>
internal sealed class DecisionLog
{
    /// <param name="entries">The decisions. Their weights are scaled in place, to a mean of 1.</param>
    /// <param name="isWeighted">Whether the log gives sampling weights.</param>
    public DecisionLog(List<LogEntry> entries, bool isWeighted)
    {
        Entries = entries;
        IsWeighted = isWeighted;
        Decisions = entries.Sum(entry => entry.Count);
        var meanWeight = entries.Sum(entry => entry.WeightedCount) / Decisions;
        for (var k = 0; k < entries.Count; k++)
        {
            entries[k] = entries[k] with { Weight = entries[k].Weight / meanWeight };
        }
    }

    public IReadOnlyList<LogEntry> Entries { get; }

    public bool IsWeighted { get; }

    public double Decisions { get; }

    /// <summary>The names of the units. There are none if the log does not say who decided.</summary>
    public IReadOnlyList<string> Units { get; init; } = [];

    /// <summary>The file that messages about the log point to.</summary>
    public string? File { get; init; }

    /// <summary>Counts each decision by its weight.</summary>
    public ChoiceTally Tally(ProcessModel model) => new(model, Sum(model, entry => entry.WeightedCount));

    /// <summary>Adds up a figure of the entries, for each listed period and choice.</summary>
    public double[][] Sum(ProcessModel model, Func<LogEntry, double> figure)
    {
        var moves = Arrays.Of(model.Timeline.Periods, period => model.PeriodAt(period).Moves);
        var sums = Array.ConvertAll(moves, choices => new double[choices.Count]);
        foreach (var entry in Entries)
        {
            sums[entry.Period][moves[entry.Period].Find(entry.State, entry.Action)] += figure(entry);
        }

        return sums;
    }
}

/// <summary>How often each choice is made, and each state met, in each listed period.</summary>
internal sealed class ChoiceTally(ProcessModel model, double[][] counts)
{
    public double[][] Counts => counts;

    public double[][] Visits { get; } =
        Arrays.Of(counts.Length, period => model.PeriodAt(period).Moves.SumByState(counts[period]));

    public double Decisions { get; } = counts.Sum(period => period.Sum());

    /// <summary>The log-likelihood if each state's actions were equally likely.</summary>
    public double LogLikelihoodByChance()
    {
        double sum = 0;
        for (var period = 0; period < Visits.Length; period++)
        {
            var moves = model.PeriodAt(period).Moves;
            sum -= SmallMatrix.Dot(Visits[period], Arrays.Of(moves.States.Length, row => Math.Log(moves.CountOf(row))));
        }

        return sum;
    }
}

/// <summary>An entry of a log, by its choice among the moves of its period.</summary>
internal readonly record struct LoggedChoice(int Period, int Choice, double Count, double Weight);

/// <summary>A log's decisions, unit by unit.</summary>
internal sealed class UnitHistories
{
    private readonly LoggedChoice[] choices;
    private readonly int[] first;

    public UnitHistories(DecisionLog log, ProcessModel model)
    {
        Units = log.Units.Count;
        first = new int[Units + 1];
        foreach (var entry in log.Entries)
            first[entry.Unit + 1]++;
        for (var unit = 0; unit < Units; unit++)
            first[unit + 1] += first[unit];

        var moves = Arrays.Of(model.Timeline.Periods, period => model.PeriodAt(period).Moves);
        int[] next = [.. first];
        choices = new LoggedChoice[log.Entries.Count];
        foreach (var entry in log.Entries)
        {
            var choice = moves[entry.Period].Find(entry.State, entry.Action);
            choices[next[entry.Unit]++] = new(entry.Period, choice, entry.Count, entry.Weight);
        }
    }

    public int Units { get; }

    public ReadOnlySpan<LoggedChoice> this[int unit] => choices.AsSpan(first[unit]..first[unit + 1]);
}
