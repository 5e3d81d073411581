using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models.Processes;

namespace Retrocost.Forward;

/// <summary>Solves a decision process as it stands, and finds where its policy loses.</summary>
internal sealed class ProcessForward
{
    private const double BytesPerChoice = 100;
    private const double BytesPerState = 1500;

    // The share of a value that its rounding may come to.
    private const double Rounding = 1e-14;

    private readonly ProcessProblem problem;
    private readonly Timeline timeline;
    private readonly ProcessValues solver;
    private readonly ValuedPolicy optimal;
    private readonly double[][] given;

    // Whether some choice of the policy is too close to another for 16 digits to tell which is better.
    private bool isInDoubt;

    private ProcessForward(ProcessProblem problem, Timeline timeline, CancellationToken cancellation)
    {
        this.problem = problem;
        this.timeline = timeline;
        solver = new(problem, timeline, cancellation);
        optimal = solver.Improve(problem.SignedCostsAt, keepPolicy: false);
        given = solver.GivenPolicy();
        if (solver.NeverEndsFrom.Count > 0)
            throw BestPolicyNeverEnds(solver.NeverEndsFrom);
    }

    /// <param name="problem">The process.</param>
    /// <param name="horizon">The periods that count, or null for all.</param>
    /// <param name="needsNoChange">Whether the policy is optimal for ever, judged with more digits.</param>
    /// <param name="cancellation">Cancels the work.</param>
    public static ForwardResult Solve(
        ProcessProblem problem,
        int? horizon,
        Func<bool> needsNoChange,
        CancellationToken cancellation
    )
    {
        if (horizon is not { } periods || problem.Timeline.IsOver(periods))
            return Solve(problem, problem.Timeline, horizon: null, needsNoChange, cancellation);

        var first = problem.MovesAt(0);
        if (periods * ((BytesPerChoice * first.Count) + (BytesPerState * first.States.Length)) >= SizeLimits.Memory)
            throw HorizonTooLong(periods);
        return Solve(problem, problem.Timeline.First(periods), horizon, needsNoChange: null, cancellation);
    }

    private static ForwardResult Solve(
        ProcessProblem problem,
        Timeline timeline,
        int? horizon,
        Func<bool>? needsNoChange,
        CancellationToken cancellation
    )
    {
        if (problem.Controls.Noise is not { } noise)
            return WithoutNoise();
        return new NoisyForward(problem, timeline, noise, cancellation).Result(
            horizon,
            problem.HasPlan ? WithoutNoise() : null
        );

        ForwardResult WithoutNoise() =>
            new ProcessForward(problem, timeline, cancellation).Result(horizon, needsNoChange);
    }

    private static InputException HorizonTooLong(int periods) =>
        new(
            $"a horizon of {Words.Count(periods, "period")} is past the limit of {Words.Bytes(SizeLimits.Memory)} "
                + "of memory. Take a shorter one."
        );

    private static InputException BestPolicyNeverEnds(IEnumerable<string> states) =>
        new(
            "a discount of 1 needs a best policy that ends, but it never ends from "
                + $"{Words.List(states.Select(state => Words.Quote(state)))}. "
                + "Give --horizon, set until to a last period, or give a discount below 1, such as 0.99."
        );

    private ForwardResult Result(int? horizon, Func<bool>? needsNoChange)
    {
        var occupancies = solver.Occupancies(optimal.Policy);
        List<PeriodValue> plan = [];
        List<PeriodValue> prices = [];
        List<Loss> losses = [];
        for (var period = 0; period < timeline.Periods; period++)
        {
            var label = timeline.Labels[period];
            var repeats = timeline.InCycle(period);
            foreach (var (row, value) in optimal.Values[period].Index())
            {
                var state = problem.Wording.RowName(period, row);
                plan.Add(new(label, state, Action(period, BestChoice(period, row)), occupancies[period][row], repeats));
                prices.Add(new(label, state, null, problem.WithUsersSign(value), repeats));
            }

            losses.AddRange(LossesIn(period));
        }

        var hasValue = problem.HasPlan && GivenPolicyHasValue();
        var isOptimal = hasValue && losses.Count == 0;
        if (isOptimal && isInDoubt && needsNoChange is not null)
            isOptimal = needsNoChange();
        return new()
        {
            PolicyIsOptimal = problem.HasPlan ? isOptimal : null,
            Horizon = horizon,
            Objective = FromStart(optimal),
            GivenObjective = hasValue ? FromStart(solver.Evaluate(given, problem.SignedCostsAt)) : null,
            Values = problem.ByName(optimal.Values[0]),
            Plan = plan,
            Prices = prices,
            Losses = [.. losses.OrderByDescending(loss => loss.Amount)],
        };
    }

    private IEnumerable<Loss> LossesIn(int period)
    {
        var rows = problem.MovesAt(period).Own.Row;
        var cost = problem.SignedCostsAt(period);
        var actionValues = solver.ActionValues(optimal, period, cost);
        foreach (var choice in Enumerable.Range(0, cost.Length).Where(choice => given[period][choice] > 0))
        {
            var best = BestChoice(period, rows[choice]);
            var loss = actionValues[choice] - actionValues[best];
            var bearing = Math.Max(Math.Abs(cost[choice]), Math.Abs(cost[best]));
            var tolerated = Tolerances.Condition * Math.Max(bearing, problem.SmallestCost);
            var rounding = Rounding * Math.Abs(actionValues[choice]);
            if (rounding > tolerated)
                isInDoubt |= problem
                    .MovesAt(period)
                    .ChoicesOf(rows[choice])
                    .Any(other => other != choice && actionValues[other] < actionValues[choice] + rounding);
            if (loss <= Math.Max(tolerated, rounding))
                continue;

            var state = problem.Wording.RowName(period, rows[choice]);
            var label = timeline.Labels[period];
            yield return new(
                label,
                state,
                Action(period, choice),
                Action(period, best),
                loss,
                timeline.InCycle(period)
            );
        }
    }

    /// <summary>With no discount, a policy that may never end has none.</summary>
    private bool GivenPolicyHasValue() =>
        problem.Discount < 1 || !timeline.Repeats || WaysOut.Of(problem, timeline, given).Trapped().Count == 0;

    private int BestChoice(int period, int row) =>
        Array.IndexOf(optimal.Policy[period], 1.0, problem.MovesAt(period).FirstChoice[row]);

    private string Action(int period, int choice) => problem.Model.Actions[problem.MovesAt(period).Action[choice]];

    private double FromStart(ValuedPolicy valued) =>
        problem.WithUsersSign(solver.FromStart(valued)) + problem.TerminalAtStart;
}

/// <summary>Costs-to-go as users see them.</summary>
internal static class StateValues
{
    // Adding 0 turns −0 into 0.
    public static double WithUsersSign(this ProcessProblem problem, double cost) => (problem.Sign * cost) + 0.0;

    /// <summary>The first period's values by the name of their state, and after them those of the ends.</summary>
    public static Dictionary<string, double> ByName(this ProcessProblem problem, double[] firstValues)
    {
        Dictionary<string, double> values = [];
        foreach (var (row, value) in firstValues.Index())
            values[problem.Wording.RowName(0, row)] = problem.WithUsersSign(value);
        foreach (var end in problem.Model.Ends.Order())
            values.TryAdd(problem.Model.States[end], problem.Model.TerminalOf(end));
        return values;
    }
}
