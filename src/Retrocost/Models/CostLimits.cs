using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models;

/// <summary>Combines a number's own limits with the controls that hold for all numbers.</summary>
internal sealed class CostLimits(Controls controls, double costBound)
{
    private readonly Allow allow = controls.Allow;
    private readonly double? share = controls.MaxRelativeChange;

    /// <summary>
    /// The limits on one of a problem's costs. The cost bound does not pull in one that is priced out.
    /// </summary>
    public (double Lower, double Upper) Combine(PosedProblem problem, int period, CostSheet sheet, int column)
    {
        var old = sheet.Cost[column];
        var isExempt = Math.Abs(old) > costBound && problem.IsPricedOut(period, column);
        var limits = isExempt ? new CostLimits(controls, double.PositiveInfinity) : this;
        return limits.Combine(old, sheet.LowerOf(column), sheet.UpperOf(column));
    }

    public (double Lower, double Upper) Combine(double old, double lower, double upper)
    {
        var room = share * Math.Abs(old) ?? double.PositiveInfinity;
        lower = Math.Max(Math.Max(lower, -costBound), allow == Allow.Increase ? old : old - room);
        upper = Math.Min(Math.Min(upper, costBound), allow == Allow.Decrease ? old : old + room);

        // 1.1 typed as a limit and 1 + 10% differ in the last bit.
        return lower > upper && lower - upper <= 1e-14 * Math.Abs(upper) ? (upper, upper) : (lower, upper);
    }

    /// <summary>Names the two limits that leave no allowed value, or returns null.</summary>
    public string? Conflict(string name, double old, double lower, double upper)
    {
        var (least, most) = Combine(old, lower, upper);
        if (SettingRules.Range(name, lower, upper) is { } ownConflict)
            return ownConflict;
        if (least <= most)
            return null;
        return $"the limits on {name}, now {Words.Number(old)}, contradict each other: "
            + $"{Source(least, lower, isUpper: false)} keeps it at or above {Words.Number(least)}, "
            + $"and {Source(most, upper, isUpper: true)} at or below {Words.Number(most)}. Ease one of them.";
    }

    /// <summary>Says where a number's limit on one side comes from, since the user may not have set it.</summary>
    public string Origin(double old, double lower, double upper, bool isUpper)
    {
        // A weight of infinity has become limits like these.
        if (lower == old && upper == old)
            return "it is frozen, by a weight of inf or by equal limits";

        var (least, most) = Combine(old, lower, upper);
        return $"the limit comes from {(isUpper ? Source(most, upper, isUpper) : Source(least, lower, isUpper))}";
    }

    /// <summary>The setting that a combined limit comes from, given the number's own limit on that side.</summary>
    private string Source(double limit, double own, bool isUpper)
    {
        if (limit == own)
            return isUpper ? "upper" : "lower";
        if (Math.Abs(limit) == costBound)
            return "costBound";
        var awayFromIt = isUpper ? Allow.Decrease : Allow.Increase;
        return allow == awayFromIt ? "allow" : "maxRelativeChange";
    }
}

/// <summary>The rules for the cost bound, which no new cost exceeds in size.</summary>
internal static class CostBounds
{
    private const double Unbounded = double.PositiveInfinity;
    public const double DefaultFactor = 10;

    public static double Of(PosedProblem problem)
    {
        if (problem.Controls.Parameters is not null)
            return Unbounded;
        if ((problem.Controls.CostBound ?? problem.Endless?.CostBound) is { } stated)
            return stated;
        if (problem.Timeline.IsFinite || problem.Controls.Distance == DistanceKind.Payout)
            return Unbounded;
        return problem.LargestCost > 0 ? DefaultFactor * problem.LargestCost : 1;
    }
}

/// <summary>Turns a weight of infinity into what it means: limits that keep the number as it is.</summary>
internal static class Freezing
{
    /// <summary>A limit that rules the old value out stays, so that the contradiction is reported.</summary>
    public static CostSheet Apply(CostSheet sheet)
    {
        if (sheet.Weight?.Contains(double.PositiveInfinity) != true)
            return sheet;

        return new(sheet.Cost)
        {
            Weight = Array.ConvertAll(sheet.Weight, weight => double.IsInfinity(weight) ? 1 : weight),
            Lower = Arrays.Of(sheet.Count, j =>
                IsFrozen(j) ? Math.Max(sheet.LowerOf(j), sheet.Cost[j]) : sheet.LowerOf(j)
            ),
            Upper = Arrays.Of(sheet.Count, j =>
                IsFrozen(j) ? Math.Min(sheet.UpperOf(j), sheet.Cost[j]) : sheet.UpperOf(j)
            ),
            File = sheet.File,
            Lines = sheet.Lines,
        };

        bool IsFrozen(int column) => double.IsInfinity(sheet.Weight[column]) && double.IsFinite(sheet.Cost[column]);
    }

    public static Controls Apply(Controls controls)
    {
        if (controls.Parameters?.Any(parameter => double.IsPositiveInfinity(parameter.Weight)) != true)
            return controls;
        return controls with { Parameters = [.. controls.Parameters.Select(Apply)] };
    }

    public static Parameter Apply(Parameter parameter)
    {
        if (!double.IsPositiveInfinity(parameter.Weight))
            return parameter;

        return parameter with
        {
            Weight = 1,
            Lower = Math.Max(parameter.Lower, parameter.Value),
            Upper = Math.Min(parameter.Upper, parameter.Value),
        };
    }
}
