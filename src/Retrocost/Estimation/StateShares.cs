using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>Sets the log beside the model, state by state.</summary>
internal static class StateShares
{
    /// <summary>
    /// Each action's logged and predicted share, with each period counted as often as the log is in it.
    /// </summary>
    public static List<ActionShare> Of(ProcessModel model, ChoiceTally tally, double[][] policy)
    {
        var decisions = new double[model.States.Count];
        var periodsListed = new int[model.States.Count];
        Dictionary<(int State, int Action), ActionSums> sums = [];
        for (var period = 0; period < policy.Length; period++)
        {
            var moves = model.PeriodAt(period).Moves;
            foreach (var (row, state) in moves.States.Index())
            {
                var visits = tally.Visits[period][row];
                decisions[state] += visits;
                periodsListed[state]++;
                foreach (var choice in moves.ChoicesOf(row))
                {
                    var key = (state, moves.Action[choice]);
                    sums[key] = sums.GetValueOrDefault(key)
                        .With(tally.Counts[period][choice], visits, policy[period][choice]);
                }
            }
        }

        return
        [
            .. sums.OrderBy(entry => entry.Key).Select(entry => Share(entry.Key.State, entry.Key.Action, entry.Value)),
        ];

        ActionShare Share(int state, int action, ActionSums sum)
        {
            var predicted =
                decisions[state] > 0 ? sum.Expected / decisions[state] : sum.Probability / periodsListed[state];
            return new(model.States[state], model.Actions[action], decisions[state], sum.Count, predicted);
        }
    }

    /// <summary>
    /// Over the periods: how often the log takes an action, how often it should, and its probabilities.
    /// </summary>
    private readonly record struct ActionSums(double Count, double Expected, double Probability)
    {
        public ActionSums With(double count, double visits, double probability) =>
            new(Count + count, Expected + (visits * probability), Probability + probability);
    }
}
