using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost;

/// <summary>Collects what can be done in one period of a <see cref="DecisionProcess"/>.</summary>
public sealed class Choices
{
    private readonly ProcessDraft draft;
    private readonly int period;
    private readonly List<Choice> added = [];

    internal Choices(ProcessDraft draft, int period)
    {
        this.draft = draft;
        this.period = period;
    }

    /// <summary>
    /// Adds an action to a state, with its cost and the probability of each next state. A next state that has no
    /// actions in any period ends the process. With a discount of 0, the next states may be left out.
    /// </summary>
    public CostEntry Add(
        string state,
        string action,
        double cost,
        params IEnumerable<(string State, double Probability)> next
    ) => Add(state, action, cost, [.. next], isReward: false);

    /// <summary>Like the method for costs, with a reward. A model has rewards or costs, not both.</summary>
    public CostEntry AddReward(
        string state,
        string action,
        double reward,
        params IEnumerable<(string State, double Probability)> next
    ) => Add(state, action, reward, [.. next], isReward: true);

    /// <summary>
    /// Says what a state is worth on reaching it as an end, or after the last period: a cost or a reward, like the
    /// model's other numbers. It holds in all periods, and is 0 unless it is set.
    /// </summary>
    public void SetTerminal(string state, double value)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(state);
        draft.SetTerminal(state, value);
    }

    /// <summary>
    /// Fixes the order of the states and the actions, which is otherwise that in which they are added.
    /// </summary>
    internal void Number(string[] states, string[] actions)
    {
        Array.ForEach(states, state => draft.States.Add(state));
        Array.ForEach(actions, action => draft.Actions.Add(action));
    }

    /// <summary>
    /// Names the parts of a state whose name joins their values with |, as M|60 does for "sex" and "age". It holds in
    /// all periods. <see cref="Parameter.By"/> and <see cref="Controls.TieAcross"/> may then name a part.
    /// </summary>
    public void SetStateParts(params IReadOnlyList<string> names) => draft.Parts = new([.. names]);

    internal DescribedPeriod Build()
    {
        if (added.Count == 0)
            throw new InputException($"period {period} has no choices.");

        added.Sort((one, other) => one.Key.CompareTo(other.Key));
        var next = new SparseColumns.Builder();
        var done = new SparseColumns.Builder();
        foreach (var (place, choice) in added.Index())
        {
            if (place > 0 && added[place - 1].Key == choice.Key)
            {
                var name = Name(draft.States[choice.State], draft.Actions[choice.Action]);
                throw new InputException($"{name} is added twice.");
            }

            foreach (var (state, probability) in choice.Next.Where(outcome => outcome.Probability > 0))
                next.Add(draft.States.Add(state), probability);
            next.EndColumn();

            // A choice that leads nowhere ends the process where it is.
            if (choice.Next.Length == 0)
                done.Add(choice.State, 1);
            done.EndColumn();
        }

        int[] states = [.. added.Select(choice => choice.State)];
        int[] actions = [.. added.Select(choice => choice.Action)];
        var anyEnds = added.Exists(choice => choice.Next.Length == 0);
        var moves = new Moves(states, actions, next.Build()) { Done = anyEnds ? done.Build() : null };
        return new(moves, [.. added.Select(choice => choice.Entry)]);
    }

    private CostEntry Add(
        string state,
        string action,
        double cost,
        (string State, double Probability)[] next,
        bool isReward
    )
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(state);
        ArgumentException.ThrowIfNullOrWhiteSpace(action);
        draft.HasRewards ??= isReward;
        if (draft.HasRewards != isReward)
            throw new InputException($"{Name(state, action)} mixes costs and rewards. Use one of them throughout.");
        if (double.IsNaN(cost))
            throw new InputException($"{Name(state, action)} has a cost that is not a number.");
        if (!Array.TrueForAll(next, outcome => outcome.Probability >= 0))
            throw new InputException($"{Name(state, action)} has a negative probability.");

        var sum = next.Sum(outcome => outcome.Probability);
        var needsNoMoves = next.Length == 0 && !draft.LooksAhead;
        if (!needsNoMoves && !ProcessDraft.AddsUpToOne(sum))
        {
            throw new InputException(
                $"the probabilities of {Name(state, action)} add up to {Words.Number(sum, 12)}, not 1."
            );
        }

        var entry = new CostEntry(cost);
        added.Add(new(draft.States.Add(state), draft.Actions.Add(action), entry, next));
        return entry;
    }

    private string Name(string state, string action) =>
        $"{Words.Quote(action)} in {Words.Quote(state)} in period {period}";

    private sealed record Choice(int State, int Action, CostEntry Entry, (string State, double Probability)[] Next)
    {
        public (int State, int Action) Key => (State, Action);
    }
}

/// <summary>One period as its author described it: the choices, and the cost of each.</summary>
internal sealed record DescribedPeriod(Moves Moves, CostEntry[] Entries);
