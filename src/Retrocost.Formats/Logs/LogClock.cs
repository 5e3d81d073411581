using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Periods;

namespace Retrocost.Formats.Logs;

/// <summary>
/// Works out how long a log's period is: a number, some months, some days or some seconds. That shows which of a
/// unit's rows follow each other, and which have a gap between them.
/// </summary>
internal sealed class LogClock(LogRows log, LogPeriods periods, Diagnostics diagnostics)
{
    private const long SecondsInADay = 86_400;

    private readonly PeriodLabel[] labels = periods.Labels;

    /// <summary>Each row's time, in which periods that follow each other are 1 apart.</summary>
    public long[] Times()
    {
        var (times, guessedStep) = Measure();
        if (guessedStep is not null)
            Say($"when {guessedStep}");
        return times;
    }

    /// <summary>The same if most rows follow each other. Otherwise the times give only their order.</summary>
    public long[] TimesOrOrder()
    {
        var (times, _) = Measure();
        var rows = log.Rows;
        int[] order = [.. Arrays.Indices(times.Length).OrderBy(row => (rows[row].Unit, times[row]))];
        var steps = order
            .Zip(order.Skip(1))
            .Where(pair => rows[pair.First].Unit == rows[pair.Second].Unit)
            .Select(pair => times[pair.Second] - times[pair.First])
            .ToList();
        if (!steps.Contains(0) && 2 * steps.Count(step => step == 1) >= steps.Count)
            return Times();

        Say("in the order of their times, however far apart");
        return Array.ConvertAll(order.Inverse(), place => (long)place);
    }

    private void Say(string how) =>
        diagnostics.Warn("log-step-guessed", log.File, 0, $"a unit's rows are taken to follow each other {how}.");

    private Steps Measure()
    {
        if (labels.Length == 0)
            return new(new long[log.Rows.Count], null);

        RequireOneKind();
        if (labels[0].Kind == LabelKind.Whole)
            return InSteps(Array.ConvertAll(labels, label => label.Year), "number");

        var months = Array.ConvertAll(labels, label => label.Months);
        if (labels[0].Kind != LabelKind.Date)
            return InSteps(months, "month");

        var days = Arrays.Of(labels.Length, DayOf);
        var seconds = Arrays.Of(labels.Length, label => (SecondsInADay * days[label]) + periods.SecondsOf(label));
        var moments = CountOfDistinct(seconds);
        if (CountOfDistinct(months) == moments)
            return InSteps(months, "month");
        return CountOfDistinct(days) == moments ? InSteps(days, "day") : InSteps(seconds, "second");
    }

    private static long GreatestCommonDivisor(long a, long b) => b == 0 ? a : GreatestCommonDivisor(b, a % b);

    private void RequireOneKind()
    {
        if (Array.FindIndex(labels, label => label.Seasons > 0) is >= 0 and var yearless)
            throw periods.Error(
                yearless,
                "has no year, so it is not clear which rows follow each other. Add the year."
            );

        var odd = Array.FindIndex(labels, label =>
            (label.Kind == LabelKind.Whole) != (labels[0].Kind == LabelKind.Whole)
        );
        if (odd >= 0)
            throw periods.Error(odd, "is not of the same kind as the log's first. Use numbers or dates throughout.");
    }

    private long DayOf(int number)
    {
        var label = labels[number];
        var day = Math.Max(1, label.Day);
        var exists = label.Year is >= 1 and <= 9999 && day <= DateTime.DaysInMonth((int)label.Year, label.Month);
        return exists
            ? new DateOnly((int)label.Year, label.Month, day).DayNumber
            : throw periods.Error(number, "is no day of the calendar.");
    }

    /// <summary>How many of the rows can be told apart by their unit and this measure of time.</summary>
    private int CountOfDistinct(long[] times) =>
        log.Rows.Select(row => (row.Unit, times[row.Period])).Distinct().Count();

    /// <summary>The step is the longest by which each unit's rows are whole multiples apart.</summary>
    private Steps InSteps(long[] times, string noun)
    {
        var origins = new long?[Math.Max(1, log.Units.Count)];
        var sinceOrigin = new long[log.Rows.Count];
        long step = 0;
        foreach (var (place, row) in log.Rows.Index())
        {
            var origin = origins[Math.Max(0, row.Unit)] ??= times[row.Period];
            sinceOrigin[place] = times[row.Period] - origin;
            step = GreatestCommonDivisor(Math.Abs(sinceOrigin[place]), step);
        }

        var isAsLabelled = step <= 1 || (labels[0].Kind == LabelKind.Quarter && step == 3);
        var inSteps = Array.ConvertAll(sinceOrigin, time => time / Math.Max(1, step));
        return new(inSteps, isAsLabelled ? null : Apart(step, noun));
    }

    private static string Apart(long step, string noun) =>
        $"their periods are {(noun == "number" ? Words.Number(step) : Words.Count(step, noun))} apart";

    /// <summary>Each row's time in steps, and how long a step is where the labels do not show that.</summary>
    private sealed record Steps(long[] Times, string? GuessedStep);
}
