using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation.Forecasting;

/// <summary>The ways in which a what-if changes a process: other amounts, and actions taken away.</summary>
internal static class ProcessChanges
{
    /// <summary>Moves the costs of a process whose amounts have been replaced, while its costs have not.</summary>
    /// <param name="changed">The process with the new amounts.</param>
    /// <param name="old">The same with the amounts that the costs include.</param>
    public static ProcessProblem WithCostsOfNewAmounts(ProcessProblem changed, ProcessProblem old)
    {
        double[] values = [.. ChoiceModel.ParametersOf(old).Select(parameter => parameter.Value)];
        return WithPeriods(changed, Moved);

        ProcessPeriod Moved(int period)
        {
            var now = changed.Model.PeriodAt(period);
            var before = old.Model.PeriodAt(old.Model.Timeline.Listed(period));
            var costs = Arrays.Of(now.Moves.Count, choice =>
            {
                var oldChoice = before.Moves.Find(now.Moves.StateOf(choice), now.Moves.Action[choice]);
                var change = now.Features!.Dot(choice, values) - before.Features!.Dot(oldChoice, values);
                return now.Costs.Cost[choice] + change;
            });
            return now with { Costs = now.Costs.WithCosts(costs) };
        }
    }

    /// <summary>Replaces each amount, and moves the costs with it.</summary>
    public static ProcessProblem WithAmounts(ProcessProblem problem, Func<FeatureAmount, double>? newAmount)
    {
        var parameters = ChoiceModel.ParametersOf(problem);
        var model = problem.Model;
        if (newAmount is null || parameters.Count == 0)
            return problem;
        return WithCostsOfNewAmounts(WithPeriods(problem, Replaced), problem);

        ProcessPeriod Replaced(int period)
        {
            var old = model.PeriodAt(period);
            var features = new SparseColumns.Builder();
            for (var choice = 0; choice < old.Moves.Count; choice++)
            {
                var state = model.States[old.Moves.StateOf(choice)];
                var action = model.Actions[old.Moves.Action[choice]];
                var amounts = new double[parameters.Count];
                foreach (var (parameter, amount) in old.Features!.EntriesOf(choice))
                    amounts[parameter] = amount;
                foreach (var (place, parameter) in parameters.Index())
                {
                    var amount = newAmount(new(period + 1, state, action, parameter.Name, amounts[place]));
                    SettingRules.Require(SettingRules.Ordinary("a new amount", amount));
                    if (amount != 0)
                        features.Add(place, amount);
                }

                features.EndColumn();
            }

            return old with
            {
                Features = features.Build(),
            };
        }
    }

    /// <summary>The process in which these actions do not exist. A policy that takes one of them goes too.</summary>
    public static ProcessProblem Without(ProcessProblem problem, IReadOnlyList<string> actions)
    {
        if (actions.Count == 0)
            return problem;

        var model = problem.Model;
        HashSet<int> removed = [.. actions.Select(action => NumberOf(action, model))];
        var keepsPolicy = model.DistinctPeriods.All(period => !TakesAny(period, removed));
        var smaller = model.WithEachPeriod(period =>
        {
            var moves = period.Moves;
            var left = period.Take([
                .. Enumerable.Range(0, moves.Count).Where(k => !removed.Contains(moves.Action[k])),
            ]);
            if (left.Moves.States.Length < moves.States.Length)
                throw NoActionLeft(actions, moves.States.Except(left.Moves.States), model);
            return keepsPolicy ? left : left with { Policy = null };
        });
        return new(smaller, problem.Controls, problem.Warnings);
    }

    private static ProcessProblem WithPeriods(ProcessProblem problem, Func<int, ProcessPeriod> periodAt)
    {
        var periods = new PeriodCache<ProcessPeriod>(problem.Model.Timeline, periodAt);
        return new(problem.Model with { PeriodAt = period => periods[period] }, problem.Controls, problem.Warnings);
    }

    private static bool TakesAny(ProcessPeriod period, HashSet<int> actions) =>
        period.Moves.Action.Where((_, choice) => period.Policy?[choice] > 0).Any(actions.Contains);

    private static int NumberOf(string action, ProcessModel model)
    {
        if (model.Actions.Find(action) is >= 0 and var number)
            return number;

        var hint = Words.DidYouMean(action, model.Actions.All);
        var known = Words.List(model.Actions.All.Select(name => Words.Quote(name)), most: 10);
        throw new InputException($"there is no action {Words.Quote(action)} to take away.{hint} Known are {known}.");
    }

    private static InputException NoActionLeft(
        IEnumerable<string> actions,
        IEnumerable<int> states,
        ProcessModel model
    ) =>
        new(
            $"without {Words.List(actions.Select(action => Words.Quote(action)))}, no action is left in "
                + $"{Words.List(states.Select(state => Words.Quote(model.States[state])))}. Keep one, or give those "
                + "states another."
        );
}
