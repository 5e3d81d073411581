using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>What the controls come to for one decision process.</summary>
internal static class ProcessControls
{
    /// <summary>Checks them against the model, and fills in the defaults that depend on it.</summary>
    public static Controls WithDefaults(Controls controls, ProcessModel model)
    {
        if (controls.PriceBound is not null)
        {
            throw new InputException(
                "priceBound is for staged programs. The prices of a decision process are bounded through costBound."
            );
        }

        if (controls.Distance == DistanceKind.Payout)
            controls = ForPayout(controls, model);

        // With weights that never fall, only lasting changes have a finite distance.
        var mustLast = model.MustReachAnEnd && controls is { WeightDecay: null or 1, Parameters: null };
        return mustLast ? controls with { TieOverTime = true } : controls;
    }

    public static IEnumerable<Warning> Ignored(Controls controls, ProcessModel model)
    {
        if (controls is { Distance: DistanceKind.Payout, WeightDecay: not null } && !model.MustReachAnEnd)
            yield return new(
                "setting-ignored",
                "weightDecay is ignored, because a payout weighs each change by how often it is met."
            );
        if (controls is { Parameters: not null, CostBound: not null })
            yield return new(
                "setting-ignored",
                "costBound is ignored, because costs move only through the parameters."
            );
    }

    private static Controls ForPayout(Controls controls, ProcessModel model)
    {
        if (model.Timeline.IsEndless)
            throw new InputException("a payout needs a process that repeats or ends. Use the distance sum.");
        if (controls.StatesAllow || controls.Parameters is not null)
            return controls;
        return controls with { Allow = model.Maximise ? Allow.Increase : Allow.Decrease };
    }
}

/// <summary>
/// Says which decisions share one change, where a tie goes across states, actions or parts of the state.
/// </summary>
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
