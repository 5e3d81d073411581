using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>Says which decisions share one change, where a tie goes across states, actions or parts of the state.</summary>
internal sealed class TieGroups
{
    private readonly ProcessModel model;
    private readonly List<Facet> across;
    private readonly bool tiesActions;

    // The states with what is tied across left open, as in *|*|120, and the number of each state's own.
    private readonly Names patterns = new();
    private readonly List<int> patternOfState = [];

    /// <exception cref="InputException">One of the names is nothing that the process has.</exception>
    public TieGroups(ProcessModel model, IEnumerable<string> names)
    {
        this.model = model;
        across = [.. names.Select(name => Facet.Named(model, name, "tie"))];
        tiesActions = across.Exists(facet => facet.Kind == FacetKind.Action);
    }

    public long KeyOf(Moves moves, int choice) =>
        Moves.Key(PatternOf(moves.StateOf(choice)), tiesActions ? 0 : moves.Action[choice]);

    public SharedMeaning MeaningOf(Moves moves, int choice) =>
        new(
            patterns[PatternOf(moves.StateOf(choice))],
            tiesActions ? StateParts.Any : model.Actions[moves.Action[choice]]
        );

    /// <summary>A process that never repeats gains states as its periods are built.</summary>
    private int PatternOf(int state)
    {
        while (patternOfState.Count <= state)
            patternOfState.Add(patterns.Add(Pattern(model.States[patternOfState.Count])));
        return patternOfState[state];
    }

    private string Pattern(string state)
    {
        if (across.Exists(facet => facet.Kind == FacetKind.State))
            return StateParts.Any;
        if (!across.Exists(facet => facet.Kind == FacetKind.Part))
            return state;

        var values = model.Parts.Of(state);
        foreach (var facet in across.Where(facet => facet.Kind == FacetKind.Part))
            values[facet.Part] = StateParts.Any;
        return string.Join(StateParts.Between, values);
    }
}
