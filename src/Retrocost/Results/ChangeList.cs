using Retrocost.Models;

namespace Retrocost.Results;

/// <summary>Names and explains each changed cost.</summary>
internal sealed class ChangeList
{
    public const string OutsideLimits = "its old value is outside its limits";

    private readonly PosedProblem problem;
    private readonly NewCosts costs;
    private readonly Reasons? reasons;
    private readonly double costBound;
    private readonly List<CostChange> changes;

    private ChangeList(Attempt attempt, NewCosts costs)
    {
        problem = attempt.Problem;
        this.costs = costs;
        var proof = attempt.Result.UpperProof!;
        reasons = proof.Multipliers is null ? null : new Reasons(problem, proof.Program, proof.Multipliers);
        costBound = problem.CostBound;
        changes = new(costs.Changed);
    }

    public static List<CostChange> Of(Attempt attempt, NewCosts costs)
    {
        var list = new ChangeList(attempt, costs);
        for (var period = 0; period < costs.Periods.Count; period++)
        {
            list.AddPeriod(period);
        }

        return list.changes;
    }

    /// <summary>A period's label. A finite program has none.</summary>
    public static string? Label(PosedProblem problem, int period) =>
        problem.Timeline.IsFinite ? null : problem.Timeline.Labels[period];

    private void AddPeriod(int period)
    {
        var sheet = problem.CostsAt(period);
        var values = costs.Periods[period];
        var weights = costs.WeightsAt(period);
        var label = Label(problem, period);
        for (var j = 0; j < values.Length; j++)
        {
            if (values[j] == sheet.Cost[j])
            {
                continue;
            }

            var decision = problem.Wording.DecisionAt(period, j);
            var change = new CostChange(decision.Name, decision.Title)
            {
                Period = label,
                Action = decision.Action,
                Old = sheet.Cost[j],
                New = values[j],
                Share = Share(weights[j] * Math.Abs(values[j] - sheet.Cost[j])),
                Repeats = costs.Timeline.InCycle(period),
                Why = Why(sheet, period, j),
                Place = (period, j),
                Family = decision.Family,
            };
            changes.Add(change);
        }
    }

    /// <summary>With parameters, the distance is theirs and no cost has a share of it.</summary>
    private double? Share(double weightedChange)
    {
        if (!problem.CostMap.MeasuresCosts)
            return null;
        return costs.Distance > 0 ? weightedChange / costs.Distance : 0;
    }

    private string Why(CostSheet sheet, int period, int column)
    {
        var old = sheet.Cost[column];
        if (old < sheet.LowerOf(column) || old > sheet.UpperOf(column) || Math.Abs(old) > costBound)
            return OutsideLimits;
        return reasons?.OfChange(period, column, costs.Unknowns) ?? "";
    }
}
