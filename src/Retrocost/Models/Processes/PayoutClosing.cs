using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Models.Processes;

/// <summary>Makes the columns of <see cref="Tail.ClosingStage"/> for a payout.</summary>
/// <remarks>
/// A state's price is the policy's value there under the new costs. So what is paid from that state on is at least
/// the least weight times |price − the policy's old value|. The limits on the costs also bound the price: from below by
/// the policy's value under the lowest costs, and from above by any action's under the highest.
/// </remarks>
internal sealed class PayoutClosing
{
    private readonly ProcessProblem problem;
    private readonly Func<int, Stage> stageAt;
    private readonly double[][] policy;
    private readonly double[][] oldValues;
    private readonly double[][] floors;
    private readonly double[][] ceilings;
    private readonly double[][] leastWeights;

    /// <summary>Does all the work that may take long.</summary>
    public PayoutClosing(ProcessProblem problem, Func<int, Stage> stageAt, CancellationToken cancellation)
    {
        this.problem = problem;
        this.stageAt = stageAt;
        var solver = new ProcessValues(problem, problem.Timeline, cancellation);
        policy = solver.GivenPolicy();
        oldValues = solver.Evaluate(policy, problem.SignedCostsAt).Values;
        floors = OwnBound(solver, stage => stage.Lower, double.NegativeInfinity);
        ceilings = ActionCeilings(solver);
        leastWeights = LeastWeightsAhead();
    }

    public Stage At(int period)
    {
        var listed = problem.Timeline.Listed(period);
        var stage = stageAt(period);
        var rows = problem.MovesAt(period).Own.Row;
        var occupancies = problem.Occupancies.On(problem.Timeline.First(period + 1))[period];
        var cost = new double[stage.Count];
        var lower = new double[stage.Count];
        double[] upper = [.. ceilings[listed]];
        var positions = Arrays.Filled(stage.Count, Position.Own);
        for (var choice = 0; choice < stage.Count; choice++)
        {
            if (stage.Position[choice] == Position.Own)
            {
                cost[choice] = oldValues[listed][rows[choice]];
                lower[choice] = Math.Min(floors[listed][rows[choice]], upper[choice]);
                continue;
            }

            // Another action only keeps the price below its ceiling, which has the margin in it.
            var hasCeiling = double.IsFinite(upper[choice]);
            positions[choice] = hasCeiling ? Position.Unreached : Position.Fixed;
            cost[choice] = lower[choice] = upper[choice] = hasCeiling ? upper[choice] : 0;
        }
        var weight = Arrays.Of(stage.Count, choice => occupancies[choice] * leastWeights[listed][rows[choice]]);
        return new([stage.Links[0]], cost, weight, lower, upper, positions, Margin: 0);
    }

    /// <summary>The most that each choice can be worth, less its margin.</summary>
    private double[][] ActionCeilings(ProcessValues solver)
    {
        var periods = problem.Timeline.Periods;
        if (Enumerable.Range(0, periods).All(period => Array.TrueForAll(stageAt(period).Upper, double.IsFinite)))
        {
            var highest = Arrays.Of(periods, period => Shifted(period, stageAt(period).Upper));
            var best = solver.Improve(period => highest[period], keepPolicy: false);
            return Arrays.Of(periods, period => solver.ActionValues(best, period, highest[period]));
        }

        var own = OwnBound(solver, stage => stage.Upper, double.PositiveInfinity);
        return Arrays.Of(periods, period => Array.ConvertAll(problem.MovesAt(period).Own.Row, row => own[period][row]));
    }

    /// <summary>
    /// The policy's values with each cost at one of its limits. A state that can meet no limit has none.
    /// </summary>
    private double[][] OwnBound(ProcessValues solver, Func<Stage, double[]> limits, double none)
    {
        var periods = problem.Timeline.Periods;
        var finite = Arrays.Of(periods, period =>
            Array.ConvertAll(limits(stageAt(period)), limit => double.IsFinite(limit) ? limit : 0)
        );
        var values = solver.Evaluate(policy, period => Shifted(period, finite[period])).Values;
        var isLimited = LeastAhead((period, choice) => double.IsFinite(limits(stageAt(period))[choice]) ? 1 : 0);
        return Arrays.Of(periods, period => Arrays.Of(values[period].Length, row => Bound(period, row)));

        double Bound(int period, int row) =>
            problem.Matters(period, row) && isLimited[period][row] > 0 ? values[period][row] : none;
    }

    private double[] Shifted(int period, double[] costs)
    {
        var stage = stageAt(period);
        return Arrays.Of(costs.Length, choice => costs[choice] - stage.ShiftOf(choice));
    }

    private double[][] LeastWeightsAhead()
    {
        var least = LeastAhead((period, choice) => problem.CostsAt(period).WeightOf(choice));
        return Array.ConvertAll(least, period =>
            Array.ConvertAll(period, weight => double.IsFinite(weight) ? weight : 0)
        );
    }

    private double[][] LeastAhead(Func<int, int, double> number) => PolicyPaths.LeastAhead(problem, policy, number);
}

/// <summary>What lies along the paths that a policy can take.</summary>
internal static class PolicyPaths
{
    /// <summary>
    /// For each state of each listed period, the least number on any choice that the policy can meet from there.
    /// </summary>
    public static double[][] LeastAhead(ProcessProblem problem, double[][] policy, Func<int, int, double> number)
    {
        var timeline = problem.Timeline;
        var least = Arrays.Of(timeline.Periods, period =>
            Arrays.Filled(problem.MovesAt(period).States.Length, double.PositiveInfinity)
        );
        List<(Place From, double Number)> taken = [];
        List<(Place From, Place To)> steps = [];
        for (var period = 0; period < timeline.Periods; period++)
        {
            var rows = problem.MovesAt(period).Own.Row;
            foreach (var choice in Enumerable.Range(0, rows.Length).Where(choice => policy[period][choice] > 0))
            {
                var from = new Place(period, rows[choice]);
                taken.Add((from, number(period, choice)));
                foreach (var (row, _) in problem.NextAt(period).EntriesOf(choice))
                    steps.Add((from, new(timeline.Listed(period + 1), row)));
            }
        }

        // Each number spreads back to the states that no smaller one has claimed.
        var comesFrom = steps.ToLookup(step => step.To, step => step.From);
        foreach (var (source, value) in taken.OrderBy(choice => choice.Number))
        {
            Stack<Place> waiting = new([source]);
            while (waiting.TryPop(out var place))
            {
                if (least[place.Period][place.Row] <= value)
                    continue;
                least[place.Period][place.Row] = value;
                foreach (var earlier in comesFrom[place])
                    waiting.Push(earlier);
            }
        }
        return least;
    }

    private readonly record struct Place(int Period, int Row);
}
