using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>The columns that a state stands in. Its name joins their cells, as in M|no|120.</summary>
/// <param name="Names">Their headers, as the user spells them. None where a state is one name.</param>
internal sealed record StateParts(IReadOnlyList<string> Names)
{
    public const char Between = '|';

    /// <summary>Stands for every value of a part, or for every state or action.</summary>
    public const string Any = "*";

    // The headers that written tables have a use for.
    private static readonly string[] Reserved = (
        "period state action name nextstate probability done cost reward weight lower upper parameter amount value "
        + "old new change share repeats why limit needed loss best occupancy count"
    ).Split(' ');

    public static StateParts None { get; } = new([]);

    public int Count => Names.Count;

    /// <summary>
    /// The headers in written tables. A part called weight is headed state_weight, so none is there twice.
    /// </summary>
    public IEnumerable<string> Headers =>
        Names.Select(name => Reserved.Contains(Facet.Bare(name)) ? "state_" + name : name);

    /// <summary>
    /// One value for each part. A name that is not made of as many, such as an end's, stands for each.
    /// </summary>
    public string[] Of(string state) => Fits(state) ? state.Split(Between) : [.. Names.Select(_ => state)];

    /// <summary>Whether a name is made of as many values as there are parts.</summary>
    public bool Fits(string state) => state.AsSpan().Count(Between) == Count - 1;
}

internal enum FacetKind
{
    Period,
    State,
    Action,
    Part,
}

/// <summary>Something that tells decisions apart: the period, the state, the action or a part of the state.</summary>
/// <param name="Name">What the user calls it.</param>
/// <param name="Kind">Which of those it is.</param>
/// <param name="Part">For a part of the state, its place among the parts.</param>
internal sealed record Facet(string Name, FacetKind Kind, int Part = -1)
{
    /// <summary>The parts of the state, then the state, the action and the period.</summary>
    public static List<Facet> All(ProcessModel model) =>
        [
            .. model.Parts.Names.Select((name, part) => new Facet(name, FacetKind.Part, part)),
            new("state", FacetKind.State),
            new("action", FacetKind.Action),
            new(model.Timeline.Labels.Header, FacetKind.Period),
        ];

    /// <summary>
    /// The facet of this name, however it is capitalised or spaced. The period is also period or time.
    /// </summary>
    public static Facet? Find(ProcessModel model, string name)
    {
        var all = All(model);
        return all.Find(facet => Bare(facet.Name) == Bare(name)) ?? (Bare(name) is "period" or "time" ? all[^1] : null);
    }

    /// <summary>Like <see cref="Find"/>, for a name that a setting gives.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static Facet Named(ProcessModel model, string name, string setting) =>
        Find(model, name) ?? throw new InputException(Unknown(model, name, setting));

    /// <summary>The complaint about a setting that names no facet.</summary>
    public static string Unknown(ProcessModel model, string name, string setting)
    {
        var names = All(model).ConvertAll(facet => facet.Name);
        var known = Words.List(names.Select(other => Words.Quote(other)), most: 12);
        return $"{setting} names {Words.Quote(name)}, which is not the period, the state, the action or a part of the "
            + $"state.{Words.DidYouMean(name, names)} There are {known}.";
    }

    /// <summary>A name in the form in which it is compared.</summary>
    public static string Bare(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>All its values, as they were first listed.</summary>
    public IEnumerable<string> Levels(ProcessModel model) =>
        Kind switch
        {
            FacetKind.Period => Enumerable.Range(0, model.Timeline.Sample).Select(n => model.Timeline.Labels[n]),
            FacetKind.State => model.States.All,
            FacetKind.Action => model.Actions.All,
            _ => model.States.All.Select(state => model.Parts.Of(state)[Part]).Distinct(),
        };

    /// <summary>Its value at one choice of a period, such as 60 for an age.</summary>
    public string LevelAt(ProcessModel model, int period, int choice)
    {
        var moves = model.PeriodAt(period).Moves;
        return Kind switch
        {
            FacetKind.Period => model.Timeline.Labels[period],
            FacetKind.State => model.States[moves.StateOf(choice)],
            FacetKind.Action => model.Actions[moves.Action[choice]],
            _ => model.Parts.Of(model.States[moves.StateOf(choice)])[Part],
        };
    }
}
