using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>In a model that never repeats: the distance of setting every cost past the horizon to 0.</summary>
internal sealed class EndlessTail(PosedProblem problem)
{
    private readonly EndlessBounds stated = problem.Endless!;

    /// <summary>Why that gives no upper bound, as far as the periods have been built.</summary>
    public string? NoBoundBecause { get; private set; } = RuledOutBecause(problem);

    /// <summary>Checks one cost, whose new value may lie between these limits, against what was stated.</summary>
    public void Admit(int period, int column, double least, double most)
    {
        var cost = problem.CostsAt(period).Cost[column];
        if (!(Math.Abs(cost) <= stated.CostBound))
            throw BeyondTheBound(problem.Wording.CostOf(period, column), cost);
        if (least > 0 || most < 0)
            NoBoundBecause ??= ZeroIsNotAllowed(problem.Wording.CostOf(period, column));
    }

    /// <summary>See <see cref="Tail.DistanceBeyond"/>.</summary>
    public double? Distance(int horizon, Stage next)
    {
        if (NoBoundBecause is not null)
            return null;

        var later = stated.LaterWeights!(horizon);
        var nextAlone = next.Weight.Sum() * Math.Pow(problem.WeightDecay, horizon);
        if (!double.IsFinite(later) || later < nextAlone * (1 - 1e-9))
            throw Understated(horizon, later, nextAlone);
        return later * stated.CostBound;
    }

    private static string? RuledOutBecause(PosedProblem problem)
    {
        if (problem.Endless!.LaterWeights is null)
            return "the sum of the later weights was not stated";
        if (problem.Controls.Margin > 0)
            return "later costs of 0 would leave no margin";
        return problem.CostMap.HasSharedUnknowns ? "tied costs and parameters cannot set the later costs to 0" : null;
    }

    private static string ZeroIsNotAllowed(string name) =>
        $"later costs would be set to 0, which the limits on {name} do not allow";

    private InputException BeyondTheBound(string name, double cost) =>
        new($"{name} is {Words.Number(cost)}, beyond the stated cost bound of {Words.Number(stated.CostBound)}.");

    private static InputException Understated(int horizon, double later, double nextAlone) =>
        new(
            $"the weights after period {horizon} are stated to add up to {Words.Number(later)}, "
                + $"but those of period {horizon + 1} alone add up to {Words.Number(nextAlone)}."
        );
}
