using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>Costs under which the plan of an integer program is set against its rivals.</summary>
internal sealed class Contest
{
    // A margin is met to this share of itself.
    private const double MarginTolerance = 1e-6;

    private readonly WholePlan plan;
    private readonly double margin;
    private readonly double[] sizes;

    /// <param name="problem">The program.</param>
    /// <param name="costs">The costs, with the user's signs.</param>
    /// <param name="margin">What a rival must lose for each unit of slack that it opens.</param>
    public Contest(ProgramProblem problem, double[] costs, double margin)
    {
        plan = problem.WholePlan;
        this.margin = margin;
        var charged = Arrays.Of(costs.Length, j => (problem.Sign * costs[j]) - (margin * plan.Opening[j]));
        Unit = HighsModels.Unit(costs.Append(margin));
        Objective = charged.Times(1 / Unit);
        sizes = Array.ConvertAll(costs, cost => Math.Abs(cost) / Unit);
        PlanValue = plan.Values.Zip(Objective, (value, cost) => value * cost).Sum();
    }

    /// <summary>The rivals that these costs are known to withstand.</summary>
    public IReadOnlyList<Rival> Known { get; init; } = [];

    /// <summary>By how much, in money, a rival may be better and still not win, if the plan may lose.</summary>
    public double? Allowance { get; init; }

    /// <summary>The money that a unit of <see cref="Objective"/> stands for.</summary>
    public double Unit { get; }

    /// <summary>The costs to minimise, less the margins.</summary>
    public double[] Objective { get; }

    public double PlanValue { get; }

    /// <summary>By how much a rival is better than the plan.</summary>
    public double Gain(Rival rival) => -plan.Steps(rival).Sum(step => Objective[step.Column] * step.Step);

    /// <summary>Whether a rival is better by more than the tolerance on the costs that bear on it.</summary>
    public bool IsWonBy(Rival rival)
    {
        double size = 0;
        double opened = 0;
        double rounding = 0;
        foreach (var (column, step) in plan.Steps(rival))
        {
            size += sizes[column] * Math.Abs(step);
            opened += plan.Opening[column] * step;
            rounding += Math.Abs(Objective[column]) * plan.ErrorOf(column);
        }

        var tolerance = Tolerances.Condition / 2 * size;
        var owed = margin * opened / Unit;
        if (owed > 0)
            tolerance = Math.Max(Math.Min(tolerance, MarginTolerance * owed), Tolerances.Rounding * (size + owed));
        return Gain(rival) > ((Allowance ?? 0) / Unit) + tolerance + rounding;
    }
}

/// <summary>
/// Splits a rival into the parts that share no row. Each is a whole-number plan of its own, and together they ask
/// more of the costs than the rival does, whose good parts could make up for its bad ones.
/// </summary>
internal sealed class RivalPieces(FlatProgram flat)
{
    private readonly List<(int Row, double Value)>[] entries = flat.ByColumn();

    public IEnumerable<Rival> Of(Rival rival)
    {
        // Each of the rival's columns points towards the one that stands for its piece.
        var leader = Arrays.Of(rival.Columns.Length, k => k);
        Dictionary<int, int> firstInRow = [];
        foreach (var (k, column) in rival.Columns.Index())
        {
            foreach (var (row, _) in entries[column])
            {
                firstInRow.TryAdd(row, k);
                leader[Root(leader, k)] = Root(leader, firstInRow[row]);
            }
        }

        return Enumerable
            .Range(0, leader.Length)
            .GroupBy(k => Root(leader, k))
            .Select(piece => new Rival(rival.Columns.Take([.. piece]), rival.Values.Take([.. piece])));
    }

    private static int Root(int[] leader, int k)
    {
        while (leader[k] != k)
        {
            leader[k] = leader[leader[k]];
            k = leader[k];
        }

        return k;
    }
}
