using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Processes;

/// <summary>
/// Settles which spellings in a transitions table are one name. 'Old' and 'old' are two states only if the table really
/// uses both: each has an action of its own whose probabilities add up. Two such actions must also share a state.
/// </summary>
internal sealed class TransitionNames
{
    private readonly TransitionRows rows;
    private readonly ReadContext context;

    public TransitionNames(TransitionRows rows, ReadContext context)
    {
        this.rows = rows;
        this.context = context;
        var states = new Names();
        var actions = new Names();
        StateOf = Merge(rows.States, states, run => run.State, _ => default);
        ActionOf = Merge(rows.Actions, actions, run => run.Action, run => new(run.Period, StateOf[run.State]));
        var acting = new Spellings(states);
        NextOf = [.. rows.NextStates.All.Select(name => rows.IsMatrix ? acting.FindHeader(name) : acting.Find(name))];
        var ends = AddEnds(acting);
        Names = new(new Spellings(states), new Spellings(actions)) { Ends = ends };
    }

    public ProcessNames Names { get; }

    /// <summary>The state that each spelling of a state stands for.</summary>
    public int[] StateOf { get; }

    /// <summary>The action that each spelling of an action stands for.</summary>
    public int[] ActionOf { get; }

    /// <summary>The state that each spelling of a next state stands for.</summary>
    public int[] NextOf { get; }

    public bool HasUnknownStates { get; private set; }

    /// <summary>Reports the ends whose names look like slips, apart from those that the terminal table lists.</summary>
    public void ReportSlips(IEnumerable<int> listed)
    {
        var doubtful = Names.Ends.Except(listed).ToHashSet();
        if (doubtful.Count == 0)
        {
            return;
        }

        var states = Names.States.Names;
        var slips = new Slips(states.All.Where((_, state) => !doubtful.Contains(state)));
        foreach (var (next, state) in NextOf.Index().DistinctBy(spelling => spelling.Item))
        {
            if (doubtful.Contains(state) && slips.Complaint(states[state]) is { } complaint)
            {
                context.Diagnostics.Error(rows.File, rows.NextLines[next], complaint);
            }
        }
    }

    /// <summary>Makes an end of each next state that is entered but unknown, and returns their numbers.</summary>
    private HashSet<int> AddEnds(Spellings acting)
    {
        var isEntered = new bool[NextOf.Length];
        for (var outcome = 0; outcome < rows.Next.Count; outcome++)
        {
            isEntered[rows.Next[outcome]] = true;
        }

        Dictionary<string, int> ends = [];
        foreach (var (next, name) in rows.NextStates.All.Index().Where(spelling => isEntered[spelling.Index]))
        {
            if (NextOf[next] == Spellings.Ambiguous)
            {
                HasUnknownStates = true;
                context.Diagnostics.Error(rows.File, rows.NextLines[next], acting.Complaint("next state", name));
            }
            else if (NextOf[next] == Spellings.Unknown)
            {
                NextOf[next] = ends.TryGetValue(KeyOf(name), out var end) ? end : acting.Names.Add(name);
                ends[KeyOf(name)] = NextOf[next];
            }
        }

        return [.. ends.Values];
    }

    private string KeyOf(string name) => context.IsSaved ? name : Spellings.Key(name);

    /// <summary>Adds a name for each set of spellings that are one, and returns each spelling's number.</summary>
    private int[] Merge(Names spelt, Names merged, Func<Run, int> spellingOf, Func<Run, Scope> scopeOf)
    {
        var keys = new Names();
        var keyOf = Arrays.Of(spelt.Count, spelling => keys.Add(KeyOf(spelt[spelling])));
        var apart = keys.Count == spelt.Count ? [] : KeysUsedApart(keyOf, spellingOf, scopeOf);
        var numberOfKey = Arrays.Filled(keys.Count, -1);
        var numbers = new int[spelt.Count];
        for (var spelling = 0; spelling < numbers.Length; spelling++)
        {
            var key = keyOf[spelling];
            if (numberOfKey[key] < 0 || apart.Contains(key))
            {
                numberOfKey[key] = merged.Add(spelt[spelling]);
            }

            numbers[spelling] = numberOfKey[key];
            WarnIfUnproven(spelt[spelling], merged[numbers[spelling]]);
        }

        return numbers;
    }

    /// <summary>Counts add up to nothing in particular, so they cannot show that 'Co' and 'CO' are two names.</summary>
    private void WarnIfUnproven(string spelling, string name)
    {
        var differInCase = spelling != name && spelling.Equals(name, StringComparison.OrdinalIgnoreCase);
        if (rows.Chances != Chances.Counts || !differInCase)
            return;
        var warning = $"{Words.Quote(spelling)} is taken for {Words.Quote(name)}. If they are two names, rename one.";
        context.Diagnostics.Warn("names-merged", rows.File, 0, warning);
    }

    private HashSet<int> KeysUsedApart(int[] keyOf, Func<Run, int> spellingOf, Func<Run, Scope> scopeOf)
    {
        var spellingsOfKey = keyOf.CountBy(key => key).ToDictionary();
        var doubtfulRuns = Enumerable
            .Range(0, rows.Runs.Count)
            .Where(run => spellingsOfKey[keyOf[spellingOf(rows.Runs[run])]] > 1);
        var wholeChoices = doubtfulRuns
            .GroupBy(run => (rows.Runs[run].Model, rows.Runs[run].Period, rows.Runs[run].State, rows.Runs[run].Action))
            .Where(IsWhole)
            .Select(runs => rows.Runs[runs.First()]);
        return wholeChoices
            .GroupBy(run => (Key: keyOf[spellingOf(run)], Scope: scopeOf(run)))
            .Where(alike => alike.DistinctBy(spellingOf).Count() > 1)
            .Select(alike => alike.Key.Key)
            .ToHashSet();
    }

    private bool IsWhole(IEnumerable<int> runs) =>
        ProbabilitySums.AddsUp(runs.Sum(rows.Sum), runs.Sum(run => rows.Runs[run].Rounding));

    /// <summary>Where two spellings must both be used to count as two names.</summary>
    private readonly record struct Scope(int Period, int State);
}
