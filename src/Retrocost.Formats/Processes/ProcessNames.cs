using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Processes;

/// <summary>The states and actions of a process, by which its other tables are read.</summary>
internal sealed record ProcessNames(Spellings States, Spellings Actions)
{
    /// <summary>The states that the transitions give no actions.</summary>
    public HashSet<int> Ends { get; init; } = [];

    /// <summary>Where the transitions are counted from a log: takes what other tables list and those lack.</summary>
    public Unlogged? Unlogged { get; init; }

    private Memo<string, ILookup<string, int>> ByParts { get; } = new();

    /// <summary>Whether a state's name leaves out some of its parts, as 2|* does.</summary>
    public static bool IsPartial(ReadOnlySpan<char> name) =>
        name.Contains(JoinedRows.Between) && name.Contains(JoinedRows.Any, StringComparison.Ordinal);

    /// <summary>The states, other than ends, that have the parts which such a name gives.</summary>
    public IEnumerable<int> StatesLike(string name)
    {
        var isGiven = Array.ConvertAll(name.Split(JoinedRows.Between), part => part != JoinedRows.Any);
        var states = ByParts.Get(string.Concat(isGiven), () =>
            Enumerable.Range(0, States.Names.Count).Except(Ends).ToLookup(state => GivenParts(States.Names[state]))
        );
        return states[GivenParts(name)];

        string GivenParts(string state) =>
            string.Join(
                JoinedRows.Between,
                state.Split(JoinedRows.Between).Where((_, k) => isGiven.ElementAtOrDefault(k)).Select(Spellings.Key)
            );
    }

    /// <summary>The complaint about a table that has a row for an end.</summary>
    public string HasNoActions(int end) =>
        $"{Words.Quote(States.Names[end])} has a row here, but no actions in the transitions. "
        + "If the process ends there, remove the row: only terminal may list an end. Otherwise give it actions.";

    public string Describe(int state, int action) =>
        $"{Words.Quote(Actions.Names[action])} in {Words.Quote(States.Names[state])}";
}

/// <summary>
/// What other tables list and the transitions lack, where those are counted from a log. Names are quoted.
/// </summary>
internal sealed class Unlogged
{
    /// <summary>The states that the log never reaches.</summary>
    public HashSet<string> States { get; } = [];

    /// <summary>The actions that it never takes in a state where it does take others.</summary>
    public HashSet<string> Choices { get; } = [];
}
