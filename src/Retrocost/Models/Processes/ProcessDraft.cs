using System.Text.RegularExpressions;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>What all the periods of a process that is described in code share.</summary>
internal sealed class ProcessDraft(Timeline timeline)
{
    private readonly Dictionary<int, double> terminal = [];
    private readonly HashSet<int> withTerminal = [];

    /// <summary>Whether it matters where an action leads.</summary>
    public bool LooksAhead { get; init; } = true;

    public Names States { get; } = new();

    public Names Actions { get; } = new();

    public StateParts Parts { get; set; } = StateParts.None;

    /// <summary>Whether the model speaks of rewards, once that is known.</summary>
    public bool? HasRewards { get; set; }

    public IReadOnlyDictionary<int, double> Terminal => terminal;

    public static bool AddsUpToOne(double sum) => Math.Abs(sum - 1) <= 1e-9;

    public void SetTerminal(string name, double value)
    {
        var what = $"the terminal value of {Words.Quote(name)}";
        SettingRules.Require(SettingRules.Ordinary(what, value));
        if (timeline.IsEndless && value != 0)
        {
            throw new InputException(
                $"{what} must be 0 in a process that never repeats. Add it to the costs of the moves that lead there."
            );
        }

        var state = States.Add(name);
        if (terminal.GetValueOrDefault(state, value) != value)
            throw new InputException($"{what} is set to two different numbers, but it never changes.");
        terminal[state] = value;
        withTerminal.Add(state);
    }

    /// <summary>
    /// The states that have no actions in any period. Where the periods never repeat, nothing shows that, so the ends
    /// are those that are given a terminal value as the periods are described.
    /// </summary>
    public IReadOnlySet<int> Ends(Func<int, Moves> movesAt)
    {
        if (timeline.IsEndless)
            return withTerminal;

        var ends = Enumerable.Range(0, States.Count).ToHashSet();
        var periods = Enumerable.Range(0, timeline.Periods).Select(movesAt).Distinct().ToList();
        foreach (var moves in periods)
            ends.ExceptWith(moves.States);
        if (ends.Count > 0)
            CheckNames(ends, [.. periods.SelectMany(moves => moves.Next.Row)]);
        return ends;
    }

    /// <summary>Where states have parts, the name of each that has actions must have them all.</summary>
    public void CheckParts(Moves moves)
    {
        var names = moves.States.Select(state => States[state]);
        if (Parts.Count > 1 && names.FirstOrDefault(name => !Parts.Fits(name)) is { } misfit)
        {
            throw new InputException(
                $"the state {Words.Quote(misfit)} must have a value for each of its parts, "
                    + $"as in {string.Join(StateParts.Between, Parts.Names)}."
            );
        }
    }

    private void CheckNames(HashSet<int> ends, HashSet<int> entered)
    {
        var undeclared = ends.Except(withTerminal).ToHashSet();
        var slips = new Slips(States.All.Where((_, state) => !undeclared.Contains(state)));
        foreach (var state in ends)
        {
            var name = States[state];
            if (undeclared.Contains(state))
                SettingRules.Require(slips.Complaint(name));
            else if (terminal[state] != 0 && !entered.Contains(state))
                throw new InputException($"{Words.Quote(name)} has a terminal value, but nothing leads there.");
        }
    }
}

/// <summary>
/// Tells the name of an end from a slip for another state's. Names that differ only in digits are no slips.
/// </summary>
internal sealed partial class Slips(IEnumerable<string> states)
{
    // Each search goes through all the states. A model with more kinds of end than this was not typed by hand.
    private const int MostSearches = 200;

    private readonly ILookup<string, string> byLetters = states.ToLookup(Letters, StringComparer.OrdinalIgnoreCase);
    private int searches;

    /// <summary>The complaint, if a state that is entered but has no actions looks like a slip.</summary>
    public string? Complaint(string name) =>
        Meant(name) is { } meant
            ? $"the next state {Words.Quote(name)} is unknown: it has no actions of its own. "
                + $"Did you mean {Words.Quote(meant)}? If the process ends there, give it a terminal value, even of 0."
            : null;

    private static string Letters(string name) => Digits().Replace(name, "");

    private string? Meant(string name)
    {
        var letters = Letters(name);
        if (letters.Length == 0 || byLetters.Contains(letters) || searches == MostSearches)
            return null;

        searches++;
        return Words.Nearest(name, byLetters.SelectMany(alike => alike));
    }

    [GeneratedRegex(@"^[-+]?[0-9.]+$|[0-9]+")]
    private static partial Regex Digits();
}
