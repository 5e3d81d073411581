using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>Chooses the next horizon from how the gap has fallen.</summary>
internal sealed class HorizonGrowth(InverseForm form, double tolerance)
{
    private const double Growth = 4;
    private const double LongestLeap = 8;

    // The share of the tolerance to aim for, so that a slight misjudgement does not cost another solve.
    private const double Aim = 0.7;

    private readonly List<HorizonGap> tried = [];

    // The gap falls at least by this factor each period, in the end.
    private readonly double decay = Math.Max(form.Persistence, form.FallingWeightDecay);

    /// <summary>The periods before the cycle. The gap falls with the periods after them.</summary>
    public int Lead { get; } = form.Timeline.Repeats ? form.Timeline.Lead : 0;

    public bool IsAtStart => tried.Count == 0;

    /// <summary>Whether the last horizon failed to halve the gap.</summary>
    public bool HasStalled => tried is [.., var before, var last] && !(last.Gap < before.Gap / 2);

    /// <summary>The share of the future that still counts after so many periods.</summary>
    public double Remaining(int periods) => Math.Pow(decay, periods);

    public void Note(int horizon, double gap) => tried.Add(new(horizon, gap));

    public int Next()
    {
        var (horizon, gap) = tried[^1];
        double beyond = Math.Max(1, horizon - Lead);

        // A step much shorter than the lead costs a whole solve and gains little.
        var step = Math.Max((Growth - 1) * beyond, Lead / 8.0);
        var fall = Math.Log(gap / (Aim * tolerance));
        if (double.IsFinite(fall))
        {
            var needed = Math.Min(fall / -Math.Log(decay), StepByTrend(fall));
            var isWithinReach = needed <= Math.Max(step, (LongestLeap - 1) * beyond);
            if (isWithinReach)
                step = Math.Max(needed, beyond / 4);
        }

        return (int)Math.Min(horizon + Math.Ceiling(step), int.MaxValue);
    }

    /// <summary>The periods to add for the gap's logarithm to fall so much, if it goes on as it last did.</summary>
    private double StepByTrend(double fall)
    {
        if (tried is not [.., var earlier, var last] || !double.IsFinite(earlier.Gap) || earlier.Gap <= last.Gap)
            return double.PositiveInfinity;

        // The gap falls at first like a power of the horizon, and later geometrically. The truth lies between.
        double beyond = Math.Max(1, last.Horizon - Lead);
        var repeats = fall / Math.Log(earlier.Gap / last.Gap);
        var geometric = repeats * (last.Horizon - earlier.Horizon);
        var power = beyond * (Math.Pow(beyond / Math.Max(0.5, earlier.Horizon - Lead), repeats) - 1);
        return Math.Clamp(power, geometric, Math.Max(geometric, 1.5 * geometric));
    }

    private sealed record HorizonGap(int Horizon, double Gap);
}

/// <summary>How large a horizon's programs are, judged before any is built.</summary>
internal sealed class HorizonSize(InverseForm form, long memoryLimit)
{
    // No engine needs less for a column.
    private const long LeastBytesPerColumn = 250;

    public long LeastBytes(int horizon, int programs) => LeastBytesPerColumn * programs * Columns(horizon);

    public bool MayFit(int horizon, int programs) =>
        LeastBytes(horizon, programs) <= memoryLimit && Columns(horizon) <= SizeLimits.Columns;

    public string NeedsTooMuch(int horizon, long bytes)
    {
        var subject = form.Timeline.IsFinite ? "this program" : $"a horizon of {Words.Count(horizon, "period")}";
        return $"{subject} needs at least {Words.Bytes(bytes)} of memory, past the limit of {Words.Bytes(memoryLimit)}";
    }

    /// <summary>Shortens a step that would make a growing model more than about four times as large.</summary>
    public int Affordable(int horizon, int wanted)
    {
        if (!form.Timeline.IsEndless)
            return wanted;

        var allowed = Math.Max(3 * Columns(horizon), 1000);
        long added = form.StageAt(horizon).Count;
        for (var next = horizon + 1; next < wanted; next++)
        {
            added += form.StageAt(next).Count;
            if (added > allowed)
                return next;
        }

        return Math.Max(wanted, horizon + 1);
    }

    /// <summary>The columns of the first periods. Counting stops once they are too many for the memory.</summary>
    private long Columns(int horizon)
    {
        var timeline = form.Timeline;
        long columns = 0;
        for (var period = 0; period < Math.Min(horizon, timeline.Periods); period++)
        {
            var times = timeline.InCycle(period) ? 1 + ((horizon - 1 - period) / timeline.Cycle) : 1;
            columns += (long)times * form.StageAt(period).Count;
            if (columns * LeastBytesPerColumn > memoryLimit)
                break;
        }

        return columns;
    }
}
