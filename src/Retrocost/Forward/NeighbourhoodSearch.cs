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

    // Local moves take a small solve each, or less in a pure integer program. They pay only while they are few.
    private const double MostStepWork = 1e6;
    private const double PureSpeedUp = 10;

    // In the objective's unit, a gain that is worth stopping at.
    private const double ClearGain = 1e-2;

    private readonly FlatProgram flat;
    private readonly WholePlan plan;
    private readonly int[] integers;
    private readonly RivalPieces pieces;
    private readonly IntegerSolver solver;
    private readonly LocalMoves moves;
    private readonly CancellationToken cancellation;
    private double radius = 2;

    public NeighbourhoodSearch(ProgramProblem problem, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        flat = problem.Model.Flatten(1);
        plan = problem.WholePlan;
        integers = problem.Model.Integers;
        pieces = new RivalPieces(flat);
        solver = new IntegerSolver(flat, cancellation) { NewSolver = HighsModels.RivalSolver };
        moves = new LocalMoves(flat, integers, solver);
    }

    /// <summary>New rivals that win: none if the plan is optimal, and null if the search could not tell.</summary>
    public List<Rival>? Winners(Contest contest)
    {
        if (Array.TrueForAll(contest.Objective, cost => cost == 0))
            return [];

        solver.SetObjective(contest.Objective);
        if (ByLocalMoves(contest) is [_, ..] adjacent)
            return adjacent;

        // Once a neighbourhood has held no winner, it seldom does again.
        for (; radius < integers.Length / 2.0 && !cancellation.IsCancellationRequested; radius *= Growth)
        {
            if (Within(radius, contest) is [_, ..] nearby)
                return nearby;
        }

        return Anywhere(contest, contest.PlanValue - ClearGain);
    }

    /// <summary>The same, by one search of the whole program.</summary>
    public List<Rival>? AnyWinners(Contest contest)
    {
        solver.SetObjective(contest.Objective);
        return Anywhere(contest, contest.PlanValue - ClearGain);
    }

    /// <summary>The best plan, if it is a new winner. Null if the search could not tell.</summary>
    public List<Rival>? BestWinner(Contest contest)
    {
        solver.SetObjective(contest.Objective);
        return Anywhere(contest, double.NegativeInfinity);
    }

    public void Dispose() => solver.Dispose();

    /// <summary>
    /// The costs were chosen so that some known rivals just tie with the plan, and any move that improves on one of
    /// those wins. So each round starts from the rivals of the last, and most need no integer search.
    /// </summary>
    private List<Rival> ByLocalMoves(Contest contest)
    {
        var work = (double)integers.Length * (flat.Columns.Count + flat.Rows.Count);
        var starts = (int)(MostStepWork * (moves.IsPure ? PureSpeedUp : 1) / work);
        if (starts == 0)
            return [];

        List<Rival> winners = [];
        foreach (var better in moves.BetterThan(plan.Values, contest.Objective, cancellation))
            winners.AddRange(WinnersIn(better, contest) ?? []);

        if (winners.Count > 0)
            return winners;

        var tied = contest.Known.Reverse().Where(rival => contest.Gain(rival) > -ClearGain).Take(starts - 1);
        var improved = tied.Select(rival =>
            moves.BetterThan(plan.ValuesOf(rival), contest.Objective, cancellation).MinBy(solver.ValueOf)
        );
        return WithOthers(winners, improved.OfType<double[]>(), contest);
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
        using var highs = HighsModels.RivalSolver().StopAt(target, leastNodes: 0).Load(model);
        highs.Set("mip_max_nodes", NodesNearby).StartFrom(plan.Values);
        var solution = highs.Run(cancellation);
        return solution.IsFeasible && solver.BestLike(solution.Values) is { } best ? WinnersIn(best, contest) : [];
    }

    private List<Rival>? Anywhere(Contest contest, double target)
    {
        var outcome = solver.Minimise(plan.Values, target);
        var winners = WinnersIn(outcome.Values!, contest);
        if (winners is [_, ..] && contest.Allowance is null)
            return WithOthers(winners, solver.Met, contest);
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

    /// <summary>Adds the winners among other plans.</summary>
    private List<Rival> WithOthers(List<Rival> winners, IEnumerable<double[]> plans, Contest contest)
    {
        foreach (var values in plans.Where(values => solver.ValueOf(values) < contest.PlanValue))
        {
            if (solver.BestLike(values) is { } best)
                winners.AddRange((WinnersIn(best, contest) ?? []).Where(found => !winners.Exists(found.IsNear)));
        }

        return winners;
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
