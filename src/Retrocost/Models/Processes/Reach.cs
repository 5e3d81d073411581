using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>The states that the policy can lead to from the start, by period. In the end these repeat too.</summary>
internal sealed class Reach
{
    private readonly List<bool[]> reached;
    private readonly ProcessModel model;
    private readonly Func<int, SparseColumns> nextAt;

    public Reach(ProcessModel model, double[] start, Func<int, SparseColumns> nextAt)
    {
        this.model = model;
        this.nextAt = nextAt;
        reached = [Array.ConvertAll(start, probability => probability > 0)];
        Timeline = model.Timeline.Repeats ? FindRepeat(model.Timeline) : model.Timeline;
    }

    /// <summary>The timeline on which both the model and the states reached repeat.</summary>
    public Timeline Timeline { get; }

    /// <summary>For each row of the period, whether it is reached.</summary>
    public bool[] this[int period] => GrownTo(Timeline.Listed(period));

    /// <summary>Goes round the model's cycle until a turn begins in the same states as an earlier one.</summary>
    private Timeline FindRepeat(Timeline stated)
    {
        Dictionary<string, int> seen = [];
        for (var period = stated.Lead; IsWithinLimits(period); period += stated.Cycle)
        {
            var states = string.Concat(GrownTo(period).Select(state => state ? '1' : '0'));
            if (seen.TryGetValue(states, out var lead))
                return WithShortestLead(stated, lead, cycle: period - lead);
            seen[states] = period;
        }

        throw new InputException(
            model.StartFile,
            0,
            "the set of states that the policy reaches has not begun to repeat after "
                + $"{Words.Count(reached.Count, "period")}, which is past the limit. "
                + "Leave out start, or start from more states."
        );
    }

    private bool IsWithinLimits(int period) =>
        period <= SizeLimits.Periods && (long)period * reached[0].Length <= SizeLimits.Memory / 100;

    private Timeline WithShortestLead(Timeline stated, int lead, int cycle)
    {
        while (lead > stated.Lead && reached[lead - 1].AsSpan().SequenceEqual(reached[lead - 1 + cycle]))
            lead--;
        return stated with { Lead = lead, Cycle = cycle };
    }

    private bool[] GrownTo(int period)
    {
        while (reached.Count <= period)
            reached.Add(After(reached.Count - 1));
        return reached[period];
    }

    private bool[] After(int period)
    {
        var (moves, _, policy, _) = model.PeriodAt(period);
        var next = nextAt(period);
        var states = new bool[model.PeriodAt(period + 1).Moves.States.Length];
        for (var choice = 0; choice < moves.Count; choice++)
        {
            var isTaken = policy![choice] > 0 && reached[period][moves.Own.Row[choice]];
            if (!isTaken)
                continue;

            for (var k = next.Start[choice]; k < next.Start[choice + 1]; k++)
                states[next.Row[k]] = true;
        }

        return states;
    }
}

/// <summary>Where a process starts.</summary>
/// <param name="Probabilities">The probability of each row of the first period.</param>
/// <param name="Terminal">The expected terminal value of starting at an end, with the user's sign.</param>
internal sealed record StartRows(double[] Probabilities, double Terminal)
{
    /// <summary>With no start given, every state that has actions is alike.</summary>
    public static StartRows Of(ProcessModel model, IReadOnlyDictionary<string, double>? start)
    {
        var moves = model.PeriodAt(0).Moves;
        if (moves.Count == 0)
            throw new InputException("the first period has no choices.");
        if (start is null)
            return new(Arrays.Filled(moves.States.Length, 1.0 / moves.States.Length), 0);

        var byRow = new double[moves.States.Length];
        double terminal = 0;
        foreach (var (name, probability) in start)
        {
            var what = $"the probability of starting in {Words.Quote(name)}";
            SettingRules.Require(SettingRules.NotNegative(what, probability));
            var state = model.States.Find(name);
            if (model.Ends.Contains(state))
                terminal += probability * model.TerminalOf(state);
            else if (state >= 0 && moves.RowOf(state) >= 0)
                byRow[moves.RowOf(state)] = probability;
            else
                throw NotAFirstState(model, name);
        }

        var sum = start.Values.Sum();
        if (Math.Abs(sum - 1) > 1e-9)
            throw new InputException($"the probabilities of the start add up to {Words.Number(sum, 12)}, not 1.");
        return new(byRow, terminal);
    }

    private static InputException NotAFirstState(ProcessModel model, string name)
    {
        var hint = Words.DidYouMean(name, model.States.All);
        var message = $"start names {Words.Quote(name)}, which is not a state of the first period.{hint}";
        return new(model.StartFile, 0, message);
    }
}
