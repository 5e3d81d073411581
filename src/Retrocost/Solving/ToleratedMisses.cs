using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Engines;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>
/// The nearest change may fall on a small cost, where a large one could have taken it within its tolerance. The plan is
/// then optimal already. To find out, this weighs each miss by its column's tolerance and solves again.
/// </summary>
internal static class ToleratedMisses
{
    private const double RoughGap = 1e-3;

    /// <summary>Prices at which every old cost meets its condition, or null if none are found.</summary>
    public static UpperProof? Find(FiniteProgram program, EngineChoice engines, EngineGoal goal)
    {
        var reweighed = Reweighed(program);
        var plan = engines.Plan([reweighed]);
        if (plan.Bytes > engines.MemoryLimit)
            return null;

        var sideGoal = goal.TracedAs("is it optimal already") with { Alone = true, OnProgress = null };
        using var solution = new ProgramSolution(reweighed, start: null, sideGoal);
        new Recovery(engines, [solution], RoughGap).Solve(plan);
        if (solution.Bounds.Costs?.Proof is not { } found)
            return null;

        var costs = ProvenCosts.Of(new(program, found.Prices, found.Remainders), multipliers: null);
        return costs is { Holds: true, Distance: 0 } ? costs.Proof : null;
    }

    private static FiniteProgram Reweighed(FiniteProgram program)
    {
        var stages = new Memo<Stage, Stage>();
        var groups = Array.ConvertAll(program.Groups, group =>
            group with
            {
                Stage = stages.Get(group.Stage, () => Reweighed(group.Stage, program.Sizes)),
            }
        );
        var blocks = Array.ConvertAll(program.Blocks, block =>
            block.Period == FiniteProgram.SharedPeriod
                ? block with
                {
                    Box = PriceBox.Within(block.Box.Count, 0),
                }
                : block
        );
        return new(program, blocks, groups);
    }

    private static Stage Reweighed(Stage stage, CostSizes sizes) =>
        stage with
        {
            Weight = Array.ConvertAll(stage.Cost, cost => 1 / ConditionCheck.Tolerance(sizes, stage.Margin, cost)),
            Lower = Arrays.Filled(stage.Count, double.NegativeInfinity),
            Upper = Arrays.Filled(stage.Count, double.PositiveInfinity),
        };
}
