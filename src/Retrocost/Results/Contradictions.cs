using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Forward.Conditions;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Results;

/// <summary>
/// Reads the decisions that contradict each other from a proof that nothing works. Its multipliers are a way of leaving
/// the plan that pays under all allowed costs, and the decisions are the places at which it leaves.
/// </summary>
internal sealed class Contradictions(Attempt attempt, LowerProof proof)
{
    private const int MostListed = 10;

    // A multiplier below this share of the largest that leaves the plan is rounding.
    private const double LeastShare = 1e-9;

    private readonly PosedProblem problem = attempt.Problem;
    private readonly FiniteProgram program = proof.Program;

    /// <summary>Null unless the problem is infeasible.</summary>
    public static Contradiction? Of(Attempt attempt, CancellationToken cancellation) =>
        attempt.Result is { Status: SolveStatus.Infeasible, LowerProof: { } proof }
            ? new Contradictions(attempt, proof).Read(cancellation)
            : null;

    private Contradiction Read(CancellationToken cancellation)
    {
        var departures = Departures(IsRival);

        // A plan with no rival in the proof cannot break even on its own columns.
        if (departures.Count == 0)
            departures = Departures((group, _) => group.Period != FiniteProgram.SharedPeriod);

        var demands = departures.Take(MostListed).Select(Describe).ToList();
        if (problem is ProcessProblem { Controls.Parameters: not null, Timeline.IsEndless: false } process)
            demands = WithNeeds(process, demands, cancellation);

        var easing = attempt.Result.FeasibilityRelaxation;
        var blamesLimits = !problem.CostMap.HasSharedUnknowns || EasesOnlyUnknowns(easing);
        return new(demands)
        {
            Count = departures.Count,
            LimitsAreToBlame = blamesLimits,
            EasingIsFlat =
                blamesLimits && easing is not null && EasingList.LeadsToFlatAnswer(attempt, easing, cancellation),
        };
    }

    private static bool EasesOnlyUnknowns(FeasibilityRelaxation? easing) =>
        easing is { Limits: [_, ..] } && easing.Limits.TrueForAll(limit => limit.Period == FiniteProgram.SharedPeriod);

    /// <summary>A decision that repeats counts once, with all its multipliers.</summary>
    private List<(int Period, int Column)> Departures(Func<ColumnGroup, int, bool> counts)
    {
        Dictionary<(int Period, int Column), double> sizes = [];
        foreach (var group in program.Groups)
        {
            for (var column = 0; column < group.Stage.Count; column++)
            {
                var size = Math.Abs(proof.Multipliers[group.Offset + column]);
                if (size == 0 || !counts(group, column))
                    continue;

                var place = (problem.Timeline.Listed(group.Period), column);
                sizes[place] = sizes.GetValueOrDefault(place) + size;
            }
        }

        var least = LeastShare * sizes.Values.DefaultIfEmpty().Max();
        return
        [
            .. sizes.Where(pair => pair.Value > least).OrderByDescending(pair => pair.Value).Select(pair => pair.Key),
        ];
    }

    private bool IsRival(ColumnGroup group, int column)
    {
        if (group.Stage.Position[column] is Position.AtLower or Position.AtUpper)
            return true;
        return problem is ProcessProblem process && IsPreferredInLottery(process, group, column);
    }

    /// <summary>Whether the multipliers take more of one action of a randomised policy than its share.</summary>
    private bool IsPreferredInLottery(ProcessProblem process, ColumnGroup group, int choice)
    {
        if (group.Period == FiniteProgram.SharedPeriod || group.Stage.Position[choice] != Position.Own)
            return false;

        var (moves, _, policy, _) = process.Model.PeriodAt(group.Period);
        if (policy![choice] == 1)
            return false;

        var own = PerShare(choice);
        var least = moves.ChoicesOf(moves.Own.Row[choice]).Where(other => policy[other] > 0).Min(PerShare);
        return own - least > LeastShare * Math.Abs(own);

        double PerShare(int other) => proof.Multipliers[group.Offset + other] / policy[other];
    }

    private Demand Describe((int Period, int Column) place)
    {
        var (period, column) = place;
        if (period == FiniteProgram.SharedPeriod)
            return new(attempt.Builder.Shared!.Meaning(column).Name)
            {
                Otherwise = "it would be better",
                Place = place,
            };

        var decision = problem.Wording.DecisionAt(period, column);
        return new(decision.Name)
        {
            Period = ChangeList.Label(problem, period),
            Action = problem is ProcessProblem process ? ActionTaken(process, period, column) : null,
            Rival = decision.Action,
            Otherwise = problem.Wording.Temptation(period, column),
            Place = place,
        };
    }

    private static string? ActionTaken(ProcessProblem process, int period, int rival)
    {
        var (moves, _, policy, _) = process.Model.PeriodAt(period);
        var taken = moves.ChoicesOf(moves.Own.Row[rival]).Where(choice => choice != rival && policy![choice] > 0);
        return taken.Select(choice => process.Model.Actions[moves.Action[choice]]).FirstOrDefault();
    }

    private List<Demand> WithNeeds(ProcessProblem process, List<Demand> demands, CancellationToken cancellation)
    {
        try
        {
            var solver = new ProcessValues(process, process.Timeline, cancellation);
            var given = LinearValues.OfGivenPolicy(process, solver);
            var values = given.With(PolicyOfProof(process, given.Policy), solver);
            return demands.ConvertAll(demand =>
            {
                var (period, choice) = demand.Place;
                var margin = attempt.Builder.Form.StageAt(period).MarginOf(choice);
                return WithNeed(demand, values.ConditionOn(period, choice, margin));
            });
        }
        catch (OperationCanceledException)
        {
            return demands;
        }
    }

    /// <summary>The given policy, and off its path the actions that the multipliers take, or else the best.</summary>
    private double[][] PolicyOfProof(ProcessProblem process, double[][] given)
    {
        var policy = Policies.Copy(given);
        var flows = Array.ConvertAll(policy, period => new double[period.Length]);
        foreach (var group in program.Groups.Take(program.Periods))
        {
            var listed = flows[process.Timeline.Listed(group.Period)];
            Vectors.Add(listed, 1, proof.Multipliers.AsSpan(group.Offset, listed.Length));
        }

        foreach (var (period, own) in flows.Index())
        {
            var moves = process.MovesAt(period);
            var totals = moves.SumByState(own);
            foreach (var (choice, row) in moves.Own.Row.Index())
            {
                if (!process.Matters(period, row) && totals[row] > 0)
                    policy[period][choice] = own[choice] / totals[row];
            }
        }

        return policy;
    }

    /// <summary>Puts a condition on the unknown changes as one on the parameters' values.</summary>
    private Demand WithNeed(Demand demand, Condition condition)
    {
        var meanings = Arrays.Of(condition.Rates.Length, problem.CostMap.Meaning);
        var rates = Arrays.Of(meanings.Length, k => condition.Rates[k] / meanings[k].Unit);
        var main = rates.MaxBy(Math.Abs);
        var bearing = Enumerable.Range(0, rates.Length).Where(k => rates[k] != 0).ToList();
        demand = demand with { Factors = bearing.ToDictionary(k => meanings[k].Name, k => rates[k] / main) };
        if (main == 0)
            return demand;

        // A bound that differs from 0 by less than the rounding of what it is worked out from is 0.
        var atOldValues = bearing.Sum(k => rates[k] * meanings[k].Offset);
        var difference = atOldValues - condition.Constant;
        var bound = Math.Abs(difference) > Tolerances.Rounding * Math.Abs(atOldValues) ? difference / main : 0;
        return main > 0 ? demand with { AtLeast = bound } : demand with { AtMost = bound };
    }
}
