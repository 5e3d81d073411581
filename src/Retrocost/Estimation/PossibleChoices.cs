using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>
/// Drops the actions that an infinite cost rules out. Those that are only very dear stay: a log may still take them,
/// and their parameters may yet make them cheap.
/// </summary>
internal static class PossibleChoices
{
    public static ProcessModel Of(ProcessModel model, Diagnostics diagnostics)
    {
        HashSet<string> dropped = [];
        var possible = model.WithEachPeriod(period => Drop(model, period, dropped));
        _ = possible.PeriodAt(model.Timeline.Periods - 1);
        if (dropped.Count > 0)
            diagnostics.Warn("priced-out", $"Dropped as priced out, being infinite: {Words.List(dropped)}.");
        return possible;
    }

    private static ProcessPeriod Drop(ProcessModel model, ProcessPeriod period, HashSet<string> dropped)
    {
        var (moves, costs, _, _) = period;
        if (Array.TrueForAll(costs.Cost, SettingRules.IsOrdinary))
            return period;

        var choices = Enumerable.Range(0, moves.Count);
        foreach (var choice in choices.Where(choice => !IsFinite(choice)))
        {
            var isBad = model.Maximise == (costs.Cost[choice] < 0);
            if (!isBad || !moves.ChoicesOf(moves.Own.Row[choice]).Any(IsFinite))
            {
                var what = $"{model.Describe(moves, choice)} is priced at {Words.Number(costs.Cost[choice])}";
                var why = isBad ? "its state has no other action" : "that makes it infinitely good";
                throw new InputException(
                    costs.File,
                    costs.LineOf(choice),
                    $"{what}, but {why}. Give it a finite value."
                );
            }

            dropped.Add(model.Describe(moves, choice));
        }

        return period.Take([.. choices.Where(IsFinite)]);

        bool IsFinite(int choice) => SettingRules.IsOrdinary(costs.Cost[choice]);
    }
}
