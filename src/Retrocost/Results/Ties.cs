using Retrocost.Form;
using Retrocost.Models;

namespace Retrocost.Results;

/// <summary>Says whether two sums of costs are level. Where all have become 0, the old costs give the scale.</summary>
internal sealed class Ties
{
    private readonly double smallest = double.PositiveInfinity;

    public Ties(PosedProblem problem, NewCosts costs)
    {
        foreach (var (period, after) in costs.Periods.Index())
        {
            var before = problem.CostsAt(period).Cost;
            for (var column = 0; column < after.Length; column++)
            {
                var size = Math.Abs(before[column] != 0 ? before[column] : after[column]);
                if (size > 0)
                    smallest = Math.Min(smallest, size);
            }
        }
    }

    public bool AreLevel(double one, double other) =>
        Math.Abs(one - other) <= Tolerances.Condition * (smallest + Math.Abs(one) + Math.Abs(other));

    /// <summary>Whether, at the proof's prices, no column that the plan rejects loses.</summary>
    public bool AllRivalsTie(UpperProof proof)
    {
        var values = proof.Program.Values(proof.Prices);
        foreach (var (_, offset, stage, _, _) in proof.Program.Groups)
        {
            for (var column = 0; column < stage.Count; column++)
            {
                if (stage.Position[column] is not (Position.AtLower or Position.AtUpper))
                    continue;

                var value = values[offset + column];
                var cost = stage.Meeting(column, stage.Allowed(column, stage.Cost[column]), value);
                if (stage.Margin > 0 || !AreLevel(cost + (stage.Terminal?[column] ?? 0), value))
                    return false;
            }
        }

        return true;
    }
}
