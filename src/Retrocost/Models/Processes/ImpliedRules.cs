using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>Fills in what the author of a process may leave unsaid.</summary>
internal static class ImpliedRules
{
    public static ProcessModel Apply(ProcessModel model, Diagnostics diagnostics)
    {
        WarnOfUnmetTerminalValues(model, diagnostics);
        return IdleStates.AsEnds(model).WithEachPeriod(TakeOnlyActions);
    }

    private static void WarnOfUnmetTerminalValues(ProcessModel model, Diagnostics diagnostics)
    {
        if (model.Timeline.HasLastPeriod || model.Terminal.Count == 0)
            return;

        var unmet = model.Terminal.Keys.Where(state => model.TerminalOf(state) != 0).Except(model.Ends);
        var endedAt = model.DistinctPeriods.SelectMany(period => period.Moves.Done?.Row ?? []);
        var names = unmet.Except(endedAt).Select(state => Words.Quote(model.States[state])).ToList();
        if (names.Count > 0)
        {
            diagnostics.Warn(
                "terminal-unused",
                $"The terminal value of {Words.List(names)} never counts, because the process does not end there. "
                    + "Set until to give it a last period, or remove a state's actions to make it an end."
            );
        }
    }

    /// <summary>A state with a single action needs no policy.</summary>
    private static ProcessPeriod TakeOnlyActions(ProcessPeriod period)
    {
        if (period.Policy is not { } given)
            return period;

        double[]? completed = null;
        for (var row = 0; row < period.Moves.States.Length; row++)
        {
            var choice = period.Moves.FirstChoice[row];
            if (period.Moves.CountOf(row) == 1 && given[choice] == 0)
            {
                completed ??= [.. given];
                completed[choice] = 1;
            }
        }

        return completed is null ? period : period with { Policy = completed };
    }
}
