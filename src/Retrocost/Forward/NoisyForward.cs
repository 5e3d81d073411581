using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Forward;

/// <summary>How a decision process is run by someone who sees each cost through noise.</summary>
internal sealed class NoisyForward
{
    private readonly ProcessProblem problem;
    private readonly Timeline timeline;
    private readonly double[][] probabilities;
    private readonly double[][] values;
    private readonly double[][] occupancies;

    public NoisyForward(ProcessProblem problem, Timeline timeline, double noise, CancellationToken cancellation)
    {
        this.problem = problem;
        this.timeline = timeline;
        var solver = new NoisyValues(problem, timeline, cancellation);
        solver.RequireWayOut();
        var costs = Arrays.Of(timeline.Periods, period => problem.SignedCostsAt(period).Times(1 / noise));
        var policy = solver.Solve(costs) ?? throw NeverEnds(noise);
        probabilities = policy.Probabilities;
        values = Array.ConvertAll(policy.Values, period => period.Times(noise));
        occupancies = solver.Occupancies(probabilities);
    }

    /// <param name="horizon">The periods that count, or null for all.</param>
    /// <param name="withoutNoise">The verdict on the given policy, if there is one.</param>
    public ForwardResult Result(int? horizon, ForwardResult? withoutNoise)
    {
        var periods = Enumerable.Range(0, timeline.Periods);
        List<PeriodValue> plan = [.. periods.SelectMany(ActionsIn)];
        return new()
        {
            PolicyIsOptimal = withoutNoise?.PolicyIsOptimal,
            Losses = withoutNoise?.Losses ?? [],
            Horizon = horizon,
            Objective = problem.WithUsersSign(SmallMatrix.Dot(problem.Start, values[0])) + problem.TerminalAtStart,
            Values = problem.ByName(values[0]),
            Plan = plan,
            Prices = [.. periods.SelectMany(StatesIn)],
            Shares = Shares(plan),
        };
    }

    /// <summary>The results of several types of decision maker in one process, as those of them all.</summary>
    /// <param name="types">Each type's result.</param>
    /// <param name="weights">Each type's share of the decision makers.</param>
    /// <param name="shares">Each action's share.</param>
    public static ForwardResult Mix(List<ForwardResult> types, double[] weights, Dictionary<string, double> shares)
    {
        var first = types[0];
        var isOne = types.Count == 1;
        return new()
        {
            PolicyIsOptimal = isOne ? first.PolicyIsOptimal : null,
            Losses = isOne ? first.Losses : [],
            Horizon = first.Horizon,
            Objective = Mean(type => type.Objective!.Value),
            Values = first.Values.Keys.ToDictionary(state => state, state => Mean(type => type.Values[state])),
            Plan = isOne ? first.Plan : [.. first.Plan.Select(MeanAction)],
            Prices = isOne ? first.Prices : [.. first.Prices.Select(MeanPrice)],
            Shares = shares,
        };

        double Mean(Func<ForwardResult, double> figure) => types.Select((type, k) => weights[k] * figure(type)).Sum();

        PeriodValue MeanAction(PeriodValue action, int k) =>
            action with
            {
                Value = Mean(type => type.Plan[k].Value),
                Probability = Mean(type => type.Plan[k].Probability!.Value),
            };

        PeriodValue MeanPrice(PeriodValue price, int k) => price with { Value = Mean(type => type.Prices[k].Value) };
    }

    public static InputException NeverEnds(double noise) =>
        new(
            $"with a discount of 1 and a noise of {Words.Number(noise)}, the process would go round in circles for "
                + "ever, because the noise pays more than some circle costs. Give a smaller noise, a discount below "
                + "1, or --horizon."
        );

    private static Dictionary<string, double> Shares(List<PeriodValue> plan)
    {
        var all = plan.Sum(action => action.Value);
        return plan.AggregateBy(action => action.Action!, 0.0, (sum, action) => sum + action.Value)
            .ToDictionary(action => action.Key, action => all > 0 ? action.Value / all : 0);
    }

    private IEnumerable<PeriodValue> ActionsIn(int period)
    {
        var moves = problem.MovesAt(period);
        var label = timeline.Labels[period];
        foreach (var (choice, probability) in probabilities[period].Index())
        {
            var state = problem.Model.States[moves.StateOf(choice)];
            var action = problem.Model.Actions[moves.Action[choice]];
            var occupancy = occupancies[period][moves.Own.Row[choice]] * probability;
            yield return new(label, state, action, occupancy, timeline.InCycle(period)) { Probability = probability };
        }
    }

    private IEnumerable<PeriodValue> StatesIn(int period)
    {
        var label = timeline.Labels[period];
        foreach (var (row, value) in values[period].Index())
        {
            var state = problem.Wording.RowName(period, row);
            yield return new(label, state, null, problem.WithUsersSign(value), timeline.InCycle(period));
        }
    }
}
