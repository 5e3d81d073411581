using Retrocost.Highs;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>
/// Looks for rivals that beat the plan of one integer program, near the plan first: a near rival is quicker to find,
/// and asks more of the costs.
/// </summary>
internal sealed class NeighbourhoodSearch : IDisposable
{
    private const int Growth = 4;
    private const int NodesNearby = 200;
    private const double Farthest = 1e9;

    // Each step takes a small solve in every round, which pays only while they are few beside the program's size.
    private const double MostStepWork = 1e6;

    // In the objective's unit, a gain that is worth stopping at.
    private const double ClearGain = 1e-2;

    private readonly FlatProgram flat;
    private readonly WholePlan plan;
    private readonly int[] integers;
    private readonly RivalPieces pieces;
    private readonly IntegerSolver solver;
    private readonly CancellationToken cancellation;

    // The moves of one integer column by one that are not known to be infeasible.
    private readonly List<(int Column, double Value)> steps = [];
    private double radius = 2;

    public NeighbourhoodSearch(ProgramProblem problem, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        flat = problem.Model.Flatten(1);
        plan = problem.WholePlan;
        integers = problem.Model.Integers;
        pieces = new RivalPieces(flat);
        solver = new IntegerSolver(flat, cancellation);
        if ((double)integers.Length * (flat.Columns.Count + flat.Rows.Count) <= MostStepWork)
            steps.AddRange(integers.SelectMany(StepsOf));
    }

    /// <summary>New rivals that win: none if the plan is optimal, and null if the search could not tell.</summary>
    public List<Rival>? Winners(Contest contest)
    {
        if (Array.TrueForAll(contest.Objective, cost => cost == 0))
            return [];

        solver.SetObjective(contest.Objective);
        if (OneStepAway(contest) is [_, ..] adjacent)
            return adjacent;

        // Once a neighbourhood has held no winner, it seldom does again.
        for (; radius < integers.Length / 2.0 && !cancellation.IsCancellationRequested; radius *= Growth)
        {
            if (Within(radius, contest) is [_, ..] nearby)
                return nearby;
        }

        return Anywhere(contest, contest.PlanValue - ClearGain);
    }

    /// <summary>The best plan, if it is a new winner. Null if the search could not tell.</summary>
    public List<Rival>? BestWinner(Contest contest)
    {
        solver.SetObjective(contest.Objective);
        return Anywhere(contest, double.NegativeInfinity);
    }

    public void Dispose() => solver.Dispose();

    private IEnumerable<(int Column, double Value)> StepsOf(int j) =>
        new[] { plan.Values[j] - 1, plan.Values[j] + 1 }
            .Where(value => flat.Columns[j].Lower <= value && value <= flat.Columns[j].Upper)
            .Select(value => (j, value));

    private List<Rival> OneStepAway(Contest contest)
    {
        List<Rival> winners = [];
        double[] values = [.. plan.Values];
        foreach (var step in steps.ToList().TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            values[step.Column] = step.Value;
            if (solver.BestLike(values) is { } best)
                winners.AddRange(WinnersIn(best, contest) ?? []);
            else
                steps.Remove(step);
            values[step.Column] = plan.Values[step.Column];
        }

        return winners;
    }

    /// <summary>Winners among the plans whose integer columns have moved by about so much in all.</summary>
    private List<Rival>? Within(double distance, Contest contest)
    {
        List<Interval> box = [];
        var moved = new FlatRow("moved") { Upper = distance };
        foreach (var j in integers)
        {
            var column = flat.Columns[j];
            var value = plan.Values[j];
            box.Add(new(j, value - distance, value + distance));
            if (value != column.Lower && value != column.Upper)
                continue;

            var inward = value == column.Lower ? 1 : -1;
            moved.Terms.Add((j, inward));
            moved.Upper += inward * value;
        }

        flat.Rows.Add(moved);
        var model = solver.Restricted(box);
        flat.Rows.RemoveAt(flat.Rows.Count - 1);
        var target = contest.PlanValue - ((contest.Allowance ?? 0) / contest.Unit) - ClearGain;
        using var highs = HighsModels.IntegerSolver().Set("objective_target", target).Load(model);
        highs.Set("mip_max_nodes", NodesNearby).StartFrom(plan.Values);
        var solution = highs.Run(cancellation);
        return solution.IsFeasible && solver.BestLike(solution.Values) is { } best ? WinnersIn(best, contest) : [];
    }

    private List<Rival>? Anywhere(Contest contest, double target)
    {
        var outcome = solver.Minimise(plan.Values, target);
        var winners = WinnersIn(outcome.Values!, contest);
        if (winners is not [])
            return winners;

        return outcome.Status switch
        {
            HighsStatus.Optimal => [],
            HighsStatus.ReachedTarget => Anywhere(contest, double.NegativeInfinity),
            HighsStatus.Unbounded or HighsStatus.NoOptimum => FarAway(contest),
            _ => null,
        };
    }

    /// <summary>Where plans get better without end, a winner lies in some box around the plan.</summary>
    private List<Rival>? FarAway(Contest contest)
    {
        for (var distance = radius; distance < Farthest && !cancellation.IsCancellationRequested; distance *= Growth)
        {
            if (Within(distance, contest) is [_, ..] winners)
                return winners;
        }

        return null;
    }

    /// <summary>
    /// The new winners that a plan holds. Null if rounding spoils them all. With an allowance, the parts of a rival may
    /// each gain less than that and still gain more together, so it stays whole.
    /// </summary>
    private List<Rival>? WinnersIn(double[] values, Contest contest)
    {
        var rival = plan.RivalAt(values);
        var parts = contest.Allowance is null ? pieces.Of(rival) : [rival];
        var winners = parts.Where(part => contest.IsWonBy(part) && !contest.Known.Any(part.IsNear)).ToList();
        var sound = winners.FindAll(winner => plan.Fault(winner) is null);
        return sound.Count == 0 && winners.Count > 0 ? null : sound;
    }
}
