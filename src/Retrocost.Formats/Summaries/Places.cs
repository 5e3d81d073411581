using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Summaries;

/// <summary>Where a row belongs: its periods or its case, its state or column, and its action.</summary>
internal readonly record struct Place(string When, string Name, string? Action = null);

/// <summary>The columns that say where a row belongs. All that tables know of the kind of model is here.</summary>
internal sealed class Places(PosedProblem problem)
{
    private const string CaseStart = " [";

    private readonly ProcessModel? process = (problem as ProcessProblem)?.Model;

    public bool HasActions => process is not null;

    public bool HasPeriods => !problem.Timeline.IsFinite;

    /// <summary>The names of a finite program's observed plans, where it has several.</summary>
    public IReadOnlyList<string> Cases { get; } = problem.CaseNames;

    public bool HasCases => Cases.Count > 0;

    public string NameHeader => HasActions ? "state" : "name";

    public StateParts Parts => process?.Parts ?? StateParts.None;

    /// <summary>All that changes and losses can be summed by.</summary>
    public List<Facet> Facets
    {
        get
        {
            if (process is not null)
                return Facet.All(process);
            return HasPeriods ? [new(problem.Timeline.Labels.Noun, FacetKind.Period)] : [];
        }
    }

    private StateOrder Order => field ??= new((ProcessProblem)problem);

    private HashSet<string> CaseSet => field ??= [.. Cases];

    /// <summary>A decision as a chart labels it, such as "action 3 in state 12".</summary>
    public static string Title(string name, string? action) =>
        action is null ? name : $"{Words.Called("action", action)} in {Words.Called("state", name)}";

    /// <exception cref="InputException">The model has no such facet.</exception>
    public Facet FacetNamed(string name)
    {
        if (process is not null)
            return Facet.Named(process, name, "--by");
        if (Facets is not [var only])
            throw new InputException("--by needs states, actions or periods, and a finite program has none.");
        if (Facet.Bare(name) is "period" or "time" || Facet.Bare(name) == only.Name)
            return only;
        throw new InputException($"--by names {Words.Quote(name)}, but this program can be summed by period alone.");
    }

    /// <summary>
    /// Whether neighbouring levels of a facet are alike, as ages are and the numbers of clusters are not.
    /// </summary>
    public bool IsScale(Facet facet, IEnumerable<string> levels) =>
        facet.Kind switch
        {
            FacetKind.Period => true,
            FacetKind.State => Summing.AreNumbers(levels) && Order.StatesAreScale,
            FacetKind.Action => Summing.AreNumbers(levels) && Order.ActionsAreScale,
            _ => Summing.AreNumbers(levels),
        };

    /// <summary>Takes apart a name such as "coal [day 10]". One that is of no case has an empty one.</summary>
    public (string Case, string Name) InCase(string name)
    {
        for (var at = HasCases ? name.IndexOf(CaseStart, StringComparison.Ordinal) : -1; at >= 0; )
        {
            var inBrackets = name[(at + CaseStart.Length)..];
            if (inBrackets is [.. var known, ']'] && CaseSet.Contains(known))
                return (known, name[..at]);
            at = name.IndexOf(CaseStart, at + 1, StringComparison.Ordinal);
        }

        return ("", name);
    }

    /// <summary>A staged program's row without its period.</summary>
    public string RowTitle(int period, int row) => ((ProgramProblem)problem).PricedRow(period, row).Title;

    /// <summary>For people, a state's parts stand in place of its name.</summary>
    public string[] Shown(Place place, bool showsAction) =>
        Join(place.When, Parts.Count > 0 ? Parts.Of(place.Name) : [place.Name], place.Action, showsAction);

    public string[] ShownHeader(bool showsAction) =>
        Join(problem.Timeline.Labels.Noun, Parts.Count > 0 ? Parts.Names : [NameHeader], "action", showsAction);

    /// <summary>In a file, they stand beside it.</summary>
    public string[] Written(Place place, bool showsAction)
    {
        if (!HasCases)
            return Join(place.When, [place.Name, .. Parts.Of(place.Name)], place.Action, showsAction);
        var (ownCase, name) = InCase(place.Name);
        return [ownCase == "" ? place.When : ownCase, name];
    }

    public string[] WrittenHeader(bool showsAction) =>
        HasCases ? ["case", NameHeader] : Join("period", [NameHeader, .. Parts.Headers], "action", showsAction);

    /// <summary>A facet's header in a file.</summary>
    public string WrittenHeader(Facet facet) =>
        facet.Kind switch
        {
            FacetKind.Part => Parts.Headers.ElementAt(facet.Part),
            FacetKind.Period => "period",
            _ => facet.Name,
        };

    private string[] Join(string when, IEnumerable<string> names, string? action, bool showsAction)
    {
        List<string> cells = HasPeriods ? [when, .. names] : [.. names];
        if (showsAction && HasActions)
            cells.Add(action ?? "");
        return [.. cells];
    }
}

/// <summary>Builds a summary whose rows begin with their place.</summary>
internal sealed class PlacedTable(PosedProblem problem, bool showsAction, params string[] columns)
{
    private readonly Places places = new(problem);
    private readonly List<SummaryRow> rows = [];

    public void Add(Place place, string[] cells, string note = "") =>
        rows.Add(new([.. places.Shown(place, showsAction), .. cells], note));

    /// <param name="total">The rows that there are, shown or not.</param>
    public Summary Build(int total)
    {
        var header = places.ShownHeader(showsAction);
        return new([.. header, .. columns], header.Length, rows, total - rows.Count);
    }
}
