using Retrocost.Common;

namespace Retrocost.Formats.Summaries;

/// <summary>
/// What is lost at one place, or in one case, as the files list it. What a model does not have is empty.
/// </summary>
internal sealed record LossRow(Place Place, string Better, double OldLoss, double Loss, bool Repeats = false)
{
    private const int MostBetter = 3;

    public static LossRow Of(LossPart part, Places places)
    {
        var place = new Place(part.Case ?? part.Period ?? "", places.InCase(part.Name).Name, part.Action ?? "");
        return new(place, part.Better, part.OldLoss, part.Loss, part.Repeats);
    }

    /// <summary>Each case's own loss, in the order of the cases. The whole loss is their mean.</summary>
    public static List<LossRow> ByCase(IEnumerable<LossPart> parts, Places places)
    {
        var rows = parts.ToLookup(part => part.Case, part => Of(part, places));
        var cases = places.Cases.Count;
        return [.. places.Cases.Select(name => Whole(name, [.. rows[name]]))];

        LossRow Whole(string name, List<LossRow> own)
        {
            var largest = own.Where(row => row.Loss > 0).OrderByDescending(row => row.Loss).Take(MostBetter);
            var better = Words.List(largest.Select(row => row.Instead));
            return new(
                new(name, "", ""),
                better,
                cases * own.Sum(row => row.OldLoss),
                cases * own.Sum(row => row.Loss)
            );
        }
    }

    /// <summary>The rows that losses.csv chooses from: the cases where there are any, and else the parts.</summary>
    public static IEnumerable<LossRow> Listed(IEnumerable<LossPart> parts, Places places) =>
        places.HasCases ? ByCase(parts, places) : parts.Select(part => Of(part, places));

    /// <summary>Such as "more gas".</summary>
    private string Instead => Better is "more" or "less" ? $"{Better} {Place.Name}" : Better;
}

/// <summary>Where the loss was and where it remains, with one line for each decision, column, row or case.</summary>
internal sealed class LossTables(Digest digest)
{
    private readonly Places places = digest.Places;

    public string ExceptionsTitle =>
        places.HasCases
            ? "The exceptions, which are the cases that still lose"
            : $"The exceptions, where the {digest.Problem.Wording.Nouns.Plan} still loses";

    /// <summary>Each line is over all its periods, and says in which of them a loss remains.</summary>
    public List<LossRow> Lines => field ??= places.HasCases ? LossRow.ByCase(digest.LossParts, places) : ByDecision();

    /// <summary>The lines at which a loss remains, the largest first.</summary>
    public Summary Exceptions(int most)
    {
        var exceptions = Lines.Where(line => line.Loss > 0).OrderByDescending(line => line.Loss).ToList();
        var whole = exceptions.Sum(line => line.Loss);
        string[] columns = ["old loss", "loss left", "share"];
        if (places.HasCases || digest.Problem.IsInteger)
        {
            var rows = exceptions
                .Take(most)
                .Select(line => new SummaryRow([TitleOf(line), .. Cells(line)], Note(line)));
            return new([places.HasCases ? "case" : "", .. columns], 1, [.. rows], Math.Max(0, exceptions.Count - most));
        }

        var table = new PlacedTable(digest.Problem, showsAction: true, ["better", .. columns]);
        foreach (var line in exceptions.Take(most))
            table.Add(line.Place, [line.Better, .. Cells(line)]);
        var summary = table.Build(exceptions.Count);
        return summary with { FirstNumber = summary.FirstNumber + 1 };

        string[] Cells(LossRow line) =>
            [
                digest.Answer.OldLoss is null ? "" : Words.Number(line.OldLoss, Figures.Brief),
                Words.Number(line.Loss, Figures.Brief),
                Figures.Percent(line.Loss / whole),
            ];

        static string Note(LossRow line) => $"better: {line.Better}";
    }

    /// <summary>A line as a chart labels it.</summary>
    public string TitleOf(LossRow line) =>
        places.HasCases ? line.Place.When : Places.Title(line.Place.Name, line.Place.Action);

    private List<LossRow> ByDecision() =>
        [.. digest.LossParts.GroupBy(part => (NameOf(part), part.Action, part.IsRow)).Select(same => Line([.. same]))];

    private LossRow Line(List<LossPart> parts)
    {
        var remaining = parts.Where(part => part.Loss > 0).Select(part => part.Place.Period).ToList();
        var when = places.HasPeriods && remaining.Count > 0 ? digest.LossPeriods.Of(remaining).Cell : "";
        var largest = parts.MaxBy(part => part.Loss)!;
        var place = new Place(when, NameOf(largest), largest.Action);
        return new(place, largest.Better, parts.Sum(part => part.OldLoss), parts.Sum(part => part.Loss));
    }

    /// <summary>A column or row without its period, so that all its periods share a line.</summary>
    private string NameOf(LossPart part)
    {
        if (places is not { HasPeriods: true, HasActions: false })
            return part.Name;
        var (period, index) = part.Place;
        return part.IsRow ? places.RowTitle(period, index) : digest.Problem.Wording.DecisionAt(period, index).Title;
    }
}
