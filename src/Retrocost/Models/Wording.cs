using Retrocost.Common;

namespace Retrocost.Models;

/// <summary>The user's words for a cost and for the plan, such as "reward" and "policy".</summary>
internal readonly record struct Nouns(string Cost, string Plan);

/// <summary>The user's words for a problem's columns and rows.</summary>
internal abstract class Wording(PosedProblem posed)
{
    public abstract Nouns Nouns { get; }

    public abstract ColumnLabel DecisionAt(int period, int column);

    public abstract string RowName(int period, int row);

    /// <summary>What would pay if this column's condition did not hold, such as "wait would beat cut in old".</summary>
    public abstract string Temptation(int period, int column);

    /// <summary>Such as "'cut' in 'old' in period 3".</summary>
    public string Describe(int period, int column)
    {
        var decision = DecisionAt(period, column);
        var name = Words.Decision(decision.Name, decision.Action);
        return decision.Action is null ? name : name + InPeriod(period);
    }

    /// <summary>Such as "the reward of 'cut' in 'old' in period 3".</summary>
    public string CostOf(int period, int column) => $"the {Nouns.Cost} of {Describe(period, column)}";

    /// <summary>With a space before it. Empty where there is only one period.</summary>
    public string InPeriod(int period)
    {
        var isOnlyPeriod = period == 0 && posed.Timeline.Periods == 1;
        return isOnlyPeriod ? "" : $" {posed.Timeline.Labels.At(period)}";
    }
}
