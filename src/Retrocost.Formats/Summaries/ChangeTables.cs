using Retrocost.Common;

namespace Retrocost.Formats.Summaries;

/// <summary>An answer's changes and their sums, as small tables.</summary>
internal static class ChangeTables
{
    public static Summary OfDecisions(Digest digest, int most)
    {
        var answer = digest.Answer;
        var hasShares = !digest.HasParameters;
        string[] columns = hasShares ? ["old", "new", "change", "share"] : ["old", "new", "change"];
        var table = new PlacedTable(answer.Problem, showsAction: true, columns);
        foreach (var decision in digest.Decisions.Take(most))
        {
            string[] cells =
            [
                Figures.Range(decision.Changes.Select(change => change.Old)),
                Figures.Range(decision.Changes.Select(change => change.New)),
                Figures.Range(decision.Changes.Select(change => change.Change), signed: true),
                Figures.Percent(decision.Share),
            ];
            table.Add(
                new(digest.When(decision).Cell, decision.Name, decision.Action),
                cells[..columns.Length],
                decision.Why
            );
        }

        return table.Build(digest.Decisions.Count);
    }

    public static Summary OfFamilies(Digest digest, int most)
    {
        var hasShares = !digest.HasParameters;
        string[] header = ["family", "columns", "each by", "in all", "share"];
        var width = hasShares ? header.Length : header.Length - 1;
        var rows = digest.Families.Take(most).Select(family => new SummaryRow(FamilyCells(family)[..width])).ToList();
        return new(header[..width], 1, rows, digest.Families.Count - rows.Count);
    }

    /// <summary>With parameters, the single changes say little, so they are summed only for one who asks.</summary>
    public static Summary OfSums(Digest digest, Breakdown sums, int most)
    {
        List<(string Name, Func<Tally, string> Cell)> columns = [];
        if (digest.Answer.Changes.Count > 0 && (digest.HasOwnFacets || !digest.HasParameters))
        {
            columns.Add(("changes", tally => $"{tally.Changes.Count:N0}"));
            columns.Add(
                ("each by", tally => tally.Changes.Count > 0 ? Figures.Range(tally.Changes, signed: true) : "")
            );
            columns.Add(("in all", tally => Figures.Signed(tally.Changes.Sum(), Figures.Brief)));
            if (!digest.HasParameters)
                columns.Add(("share", tally => Figures.Percent(tally.Share)));
        }

        if (digest.AllowsLoss)
        {
            columns.Add(("old loss", tally => Words.Number(tally.OldLoss, Figures.Brief)));
            columns.Add(("loss left", tally => Words.Number(tally.Loss, Figures.Brief)));
        }

        string[] header = [.. sums.Facets.Select(facet => facet.Name), .. columns.Select(column => column.Name)];
        var rows = sums.Tallies.Take(most).Select(Row).ToList();
        return new(header, sums.Facets.Count, rows, sums.Tallies.Count - rows.Count);

        SummaryRow Row(Tally tally) => new([.. tally.Levels, .. columns.Select(column => column.Cell(tally))]);
    }

    public static string SumsTitle(Digest digest, Breakdown sums)
    {
        if (!digest.AllowsLoss)
            return $"The changes by {sums.By}";
        var showsChanges = digest.HasOwnFacets || !digest.HasParameters;
        return showsChanges ? $"The changes and the loss by {sums.By}" : $"The loss by {sums.By}";
    }

    private static string[] FamilyCells(ChangeGroup family) =>
        [
            family.Name,
            $"{family.Changes.Count:N0}",
            Figures.Range(family.Changes.Select(change => change.Change), signed: true),
            Figures.Signed(family.Changes.Sum(change => change.Change)),
            Figures.Percent(family.Share),
        ];
}
