using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>A policy that is given in code: the actions for a period and a state, each with its probability.</summary>
internal sealed class PolicyFunction(Func<int, string, IEnumerable<(string Action, double Probability)>> policy)
{
    /// <summary>From one that names a single action, or none.</summary>
    public static PolicyFunction Of(Func<int, string, string?> policy) =>
        new((period, state) => policy(period, state) is { } action ? [(action, 1)] : []);

    public ProcessModel AddTo(ProcessModel model)
    {
        var cache = new PeriodCache<ProcessPeriod>(model.Timeline, period =>
            model.PeriodAt(period) with
            {
                Policy = Follow(model, period),
            }
        );
        return model with { PeriodAt = period => cache[period] };
    }

    private static InputException NoSuchAction(ProcessModel model, int period, int row, string action)
    {
        var moves = model.PeriodAt(period).Moves;
        var known = moves.ChoicesOf(row).Select(choice => Words.Quote(model.Actions[moves.Action[choice]]));
        var where = Where(model, period, moves.States[row]);
        return new($"the policy takes {Words.Quote(action)} {where}, where the actions are {Words.List(known)}.");
    }

    private static string Where(ProcessModel model, int period, int state) =>
        $"in {Words.Quote(model.States[state])} {model.Timeline.Labels.At(period)}";

    private double[] Follow(ProcessModel model, int period)
    {
        var moves = model.PeriodAt(period).Moves;
        var probabilities = new double[moves.Count];
        foreach (var (row, state) in moves.States.Index())
        {
            double sum = 0;
            foreach (var (action, probability) in policy(period + 1, model.States[state]))
            {
                var choice = moves.Find(state, model.Actions.Find(action));
                if (choice < 0)
                    throw NoSuchAction(model, period, row, action);
                SettingRules.Require(SettingRules.NotNegative("a probability of the policy", probability));
                probabilities[choice] += probability;
                sum += probability;
            }

            if (sum != 0 && !ProcessDraft.AddsUpToOne(sum))
            {
                var where = Where(model, period, state);
                throw new InputException(
                    $"the policy's probabilities {where} add up to {Words.Number(sum, 12)}, not 1."
                );
            }
        }

        return probabilities;
    }
}
