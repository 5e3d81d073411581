using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using static Retrocost.Verification.ProofWords;

namespace Retrocost.Verification;

/// <summary>Checks the new costs against an answer's prices: every price, limit and condition.</summary>
internal sealed class CostsCheck(PosedProblem problem, Claims claims, UpperProof proof, Findings findings)
{
    private readonly FiniteProgram program = proof.Program;
    private readonly PricedColumns priced = proof.Priced();
    private readonly ConditionCheck conditions = new(proof.Program.Sizes);

    /// <summary>How far writing each new cost as a double may have moved the distance.</summary>
    public double Rounding { get; private set; }

    /// <summary>Whether prices are within their boxes, and the old costs meet every condition at them.</summary>
    public static bool HoldForOldCosts(UpperProof proof)
    {
        var priced = proof.Priced();
        var check = new ConditionCheck(proof.Program.Sizes);
        var periods = proof.Program.Periods;
        return proof.Program.Blocks.Take(periods).All(IsInBox) && proof.Program.Groups.Take(periods).All(Meets);

        bool IsInBox(PriceBlock block) =>
            Enumerable
                .Range(0, block.Box.Count)
                .All(row =>
                {
                    var price = proof.Prices[block.Offset + row];
                    return Verifier.IsAtMostRounded(
                        price,
                        Math.Clamp(price, block.Box.Lower[row], block.Box.Upper[row])
                    );
                });

        bool Meets(ColumnGroup group) =>
            group
                .Stage.Cost.Index()
                .All(cost =>
                    priced.Passes(check, group, cost.Index, priced.Miss(group, cost.Index, cost.Item), cost.Item)
                );
    }

    /// <summary>The distance of the new costs, or null if the prices are not about them.</summary>
    public double? Distance()
    {
        var later = program.Form.Tail.DistanceBeyond(program.Kind, program.Horizon);
        if (later is null || !CoversTheCosts())
        {
            findings.Fail($"{program.Title()} does not cover all the periods of the new costs.");
            return null;
        }

        Array.ForEach(program.Blocks, CheckPrices);
        if (problem.Controls.Parameters is { } parameters)
            CheckParameters(parameters);
        var distance = program.Groups.Sum(Distance);
        findings.Require(
            conditions.ExcusesStand(distance),
            "The prices are too coarse for the smallest costs: the conditions on those miss by more than is tolerated."
        );
        return later + distance;
    }

    private bool CoversTheCosts()
    {
        if (claims.CostsAt is null || program.Kind is ProgramKind.Average or ProgramKind.Closed)
            return false;
        if (program.Kind != ProgramKind.Cycle)
            return true;
        return problem.Timeline.Repeats
            && claims.Timeline is { Repeats: true } timeline
            && Math.Max(timeline.Lead, problem.Timeline.Lead) <= program.Horizon
            && problem.Timeline.Cycle % timeline.Cycle == 0;
    }

    private void CheckPrices(PriceBlock block)
    {
        var (lower, upper) = block.Box;
        for (var row = 0; row < lower.Length && !findings.IsFull; row++)
        {
            var price = proof.Prices[block.Offset + row];
            if (Verifier.IsAtMostRounded(price, Math.Clamp(price, lower[row], upper[row])))
                continue;
            findings.Fail(
                $"The price of {problem.RowName(program, block.Offset + row)} is {Show(price)}, "
                    + $"outside {Show(lower[row])} to {Show(upper[row])}."
            );
        }
    }

    private void CheckParameters(IReadOnlyList<Parameter> parameters)
    {
        if (claims.Parameters.Length != parameters.Count)
        {
            findings.Fail("The new parameters are not those of the problem.");
            return;
        }
        var money = new ParameterMap(problem).Money;
        foreach (var (k, parameter) in parameters.Index())
        {
            var value = parameter.Value + (proof.Prices[program.Blocks[^1].Offset + k] / money[k]);
            findings.Require(
                Verifier.Agree(claims.Parameters[k], value, Tolerances.Rounding * Math.Abs(parameter.Value)),
                $"The parameter {Words.Quote(parameter.Name)} is given as {Show(claims.Parameters[k])}, "
                    + $"but the proof is for {Show(value)}."
            );
        }
    }

    private double Distance(ColumnGroup group)
    {
        var stage = group.Stage;
        var costs = group.Period == FiniteProgram.SharedPeriod ? null : claims.CostsAt!(group.Period);
        double distance = 0;
        for (var column = 0; column < stage.Count; column++)
        {
            var old = stage.Cost[column];
            var claimed = costs is null ? SharedCost(group, column) : problem.Sign * costs[column];
            var movesWithUnknowns = costs is not null && program.SharedBlock >= 0;
            if (movesWithUnknowns)
                CheckSharedMove(group, column, claimed);

            // The priced value already holds any shared change, so the condition is then on the old cost.
            var cost = movesWithUnknowns ? old : claimed;
            CheckCondition(group, column, cost, claimed);
            if (cost == old)
                continue;
            var weight = group.WeightScale * stage.Weight[column];
            distance += weight * Math.Abs(cost - old);
            Rounding += weight * Tolerances.LastDigit * Math.Abs(cost);
        }
        return distance;
    }

    /// <summary>A shared column's cost is not written down: it is the nearest that its value leaves it.</summary>
    private double SharedCost(ColumnGroup group, int column)
    {
        var old = group.Stage.Cost[column];
        if (priced.Miss(group, column, old) == 0)
            return old;
        return group.Stage.Allowed(column, priced.Edge(group, column).Rounded);
    }

    private void CheckSharedMove(ColumnGroup group, int column, double claimed)
    {
        var old = group.Stage.Cost[column];
        var moved = (proof.SharedChange(group, column) + old).Rounded;
        var leeway = ConditionCheck.Tolerance(program.Sizes, group.Stage.Margin, moved) / 10;
        var agrees = Math.Abs(claimed - moved) <= leeway + (4 * Tolerances.LastDigit * Math.Abs(old));
        if (!agrees)
            Complain(group, column, claimed, "is not what the tied change or the parameters make it", moved);
    }

    private void CheckCondition(ColumnGroup group, int column, double cost, double claimed)
    {
        var allowed = group.Stage.Allowed(column, cost);
        if (allowed != cost && !priced.Passes(conditions, group, column, allowed - cost, cost))
            Complain(group, column, claimed, "is beyond its limit", allowed);
        var miss = priced.Miss(group, column, cost);
        if (miss != 0 && !priced.Passes(conditions, group, column, miss, cost))
            Complain(
                group,
                column,
                claimed,
                "does not meet its condition: at these prices it must reach",
                claimed + miss
            );
    }

    private void Complain(ColumnGroup group, int column, double cost, string complaint, double needed)
    {
        var sign = group.Period == FiniteProgram.SharedPeriod ? 1 : problem.Sign;
        findings.Fail(
            $"The new {problem.Wording.Nouns.Cost} of {problem.ColumnName(group, column)}, {Show(sign * cost)}, "
                + $"{complaint}: {Show(sign * needed)}."
        );
    }
}
