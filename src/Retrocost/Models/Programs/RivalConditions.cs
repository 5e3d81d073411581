using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Models.Programs;

/// <summary>
/// Adds a column for each rival of an integer program to the unknown changes. It is the step from the plan to that
/// rival, which the plan does not take, so its condition says that the rival is no better under the new costs.
/// </summary>
internal sealed class RivalConditions(ProgramProblem problem, CostMap changes) : CostMap
{
    private int firstRival = int.MaxValue;

    /// <summary>What a rival's column is multiplied by. It is a power of two, so that scaling is exact.</summary>
    public static double ScaleOf(WholePlan plan, Rival rival)
    {
        var longest = plan.Steps(rival).Select(step => Math.Abs(step.Step)).DefaultIfEmpty(0).Max();
        return longest > 0 ? Math.ScaleB(1, -Math.ILogB(longest)) : 1;
    }

    public override SparseColumns Amounts(int period) => changes.Amounts(period);

    public override double[] FrozenWeights(double[] own) => changes.FrozenWeights(own);

    public override SharedMeaning Meaning(int column) =>
        column < firstRival ? changes.Meaning(column) : new($"rival {column - firstRival + 1}", null);

    public override SharedPart Part(int? horizon)
    {
        var part = changes.Part(horizon);
        var stage = part.Stage;
        firstRival = stage.Count;
        var matrix = new SparseColumns.Builder();
        for (var column = 0; column < stage.Count; column++)
        {
            matrix.AddColumn(stage.Links[0].Matrix, column, 1);
            matrix.EndColumn();
        }

        var costs = problem.Rivals.Select(rival => AddColumn(matrix, rival)).ToArray();
        var weight = stage.Weight.Where(own => own > 0).DefaultIfEmpty(1).Average();
        return part with
        {
            Stage = stage with
            {
                Links = [new Link(Link.Shared, matrix.Build(), 1)],
                Cost = [.. stage.Cost, .. costs],
                Weight = [.. stage.Weight, .. Arrays.Filled(costs.Length, weight)],
                Lower = [.. stage.Lower, .. costs],
                Upper = [.. stage.Upper, .. costs],
                Position = [.. stage.Position, .. Arrays.Filled(costs.Length, Position.AtLower)],
            },
        };
    }

    /// <summary>Adds what the step saves with each unknown, and returns what it costs now, beyond the margin.</summary>
    private double AddColumn(SparseColumns.Builder matrix, Rival rival)
    {
        var plan = problem.WholePlan;
        var amounts = changes.Amounts(0);
        var old = problem.CostsAt(0).Cost;
        var cost = new RoundedSum();
        Dictionary<int, RoundedSum> savings = [];
        var scale = ScaleOf(plan, rival);
        foreach (var (j, step) in plan.Steps(rival))
        {
            cost = cost.Plus((problem.Sign * old[j]) - (problem.Controls.Margin * plan.Opening[j]), step);
            for (var k = amounts.Start[j]; k < amounts.Start[j + 1]; k++)
            {
                var saving = savings.GetValueOrDefault(amounts.Row[k]);
                savings[amounts.Row[k]] = saving.Plus(-problem.Sign * amounts.Value[k], step, plan.ErrorOf(j));
            }
        }

        foreach (var (unknown, saving) in savings)
            matrix.Add(unknown, scale * saving.Value);
        matrix.EndColumn();
        return scale * cost.Value;
    }
}
