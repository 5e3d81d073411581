using Retrocost.Common;
using Retrocost.Formats.Processes;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Logs;

/// <summary>The alternatives that a long file lists in each state, and whether it marks them as available.</summary>
/// <param name="states">The file's own states.</param>
/// <param name="actions">Its own actions.</param>
/// <param name="file">Its name.</param>
internal sealed class Availability(Names states, Names actions, string file)
{
    private readonly Dictionary<(int State, int Action), (bool IsAvailable, int Line)> listed = [];
    private InputException? contradiction;

    public bool IsListed => listed.Count > 0;

    public IEnumerable<int> States => listed.Keys.Select(choice => choice.State);

    public void Add(int state, int action, bool isAvailable, int line)
    {
        if (!listed.TryAdd((state, action), (isAvailable, line)) && listed[(state, action)].IsAvailable != isAvailable)
            contradiction ??= new(file, line, Contradicts(state, action));
    }

    /// <summary>The process without the actions that are not available.</summary>
    public ProcessModel ApplyTo(ProcessModel model, ProcessNames names, Diagnostics diagnostics)
    {
        if (!IsListed)
            return model;
        if (contradiction is not null)
            throw contradiction;

        Dictionary<(int State, int Action), bool> inModel = [];
        foreach (var ((state, action), (isAvailable, _)) in listed)
            inModel[(names.States.Find(states[state]), names.Actions.Find(actions[action]))] = isAvailable;
        WarnOfUnlisted(model, inModel, diagnostics);
        return inModel.ContainsValue(false) ? model.WithEachPeriod(Available) : model;

        ProcessPeriod Available(ProcessPeriod period)
        {
            var moves = period.Moves;
            var kept = Enumerable
                .Range(0, moves.Count)
                .Where(choice => inModel.GetValueOrDefault((moves.StateOf(choice), moves.Action[choice]), true));
            var left = period.Take([.. kept]);
            foreach (var state in moves.States.Except(left.Moves.States))
                throw new InputException(file, 0, $"no action is available in {Words.Quote(model.States[state])}.");
            return left;
        }
    }

    /// <summary>A row may be left out because its action was not available, or only not chosen.</summary>
    private void WarnOfUnlisted(
        ProcessModel model,
        Dictionary<(int State, int Action), bool> inModel,
        Diagnostics diagnostics
    )
    {
        HashSet<int> logged = [.. inModel.Keys.Select(choice => choice.State)];
        var unlisted = model
            .DistinctPeriods.SelectMany(period =>
                Enumerable
                    .Range(0, period.Moves.Count)
                    .Where(choice => logged.Contains(period.Moves.StateOf(choice)))
                    .Where(choice => !inModel.ContainsKey((period.Moves.StateOf(choice), period.Moves.Action[choice])))
                    .Select(choice => model.Describe(period.Moves, choice))
            )
            .Distinct()
            .ToList();
        if (unlisted.Count == 0)
            return;

        var message =
            $"there is no row for {Words.List(unlisted, most: 3)}, which the model offers all the same. If it was not "
            + "available, add a row with 0 in a column available.";
        diagnostics.Warn("alternatives-not-listed", file, 0, message);
    }

    private string Contradicts(int state, int action) =>
        $"{Words.Quote(actions[action])} in {Words.Quote(states[state])} is available in one decision and not in "
        + $"another, on line {listed[(state, action)].Line}. A state always has the same actions, so make these two "
        + "states, as with --columns state=unit+period.";
}
