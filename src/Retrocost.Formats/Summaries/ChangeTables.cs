using Retrocost.Common;

namespace Retrocost.Formats.Summaries;

/// <summary>An answer's changes and easings, with one line for each decision.</summary>
internal static class ChangeTables
{
    public static Summary OfDecisions(Digest digest, int most)
    {
        var answer = digest.Answer;
        var hasShares = answer.Parameters.Count == 0;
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
                new(digest.When(decision), decision.Name, decision.Action),
                cells[..columns.Length],
                decision.Why
            );
        }

        return table.Build(digest.Decisions.Count);
    }

    public static Summary OfFamilies(Digest digest, int most)
    {
        var hasShares = digest.Answer.Parameters.Count == 0;
        string[] header = ["family", "columns", "each by", "in all", "share"];
        var width = hasShares ? header.Length : header.Length - 1;
        var rows = digest.Families.Take(most).Select(family => new SummaryRow(FamilyCells(family)[..width])).ToList();
        return new(header[..width], 1, rows, digest.Families.Count - rows.Count);
    }

    public static Summary OfEasings(Answer answer, int most)
    {
        var decisions = answer
            .Easings.GroupBy(easing => (easing.Title, easing.Action, IsShared: easing.PeriodIndex < 0))
            .Select(same => same.ToList())
            .OrderByDescending(same => same.Sum(easing => Math.Abs(easing.Needed - easing.Limit)))
            .ToList();
        var table = new PlacedTable(answer.Problem, showsAction: true, "limit", "needed");
        foreach (var easings in decisions.Take(most))
        {
            string[] cells =
            [
                Figures.Range(easings.Select(easing => easing.Limit)),
                Figures.Range(easings.Select(easing => easing.Needed)),
            ];
            table.Add(new(When(answer, easings), easings[0].Title, easings[0].Action), cells, easings[^1].Why);
        }

        return table.Build(decisions.Count);
    }

    private static string[] FamilyCells(ChangeGroup family) =>
        [
            family.Name,
            $"{family.Changes.Count:N0}",
            Figures.Range(family.Changes.Select(change => change.Change), signed: true),
            Figures.Signed(family.Changes.Sum(change => change.Change)),
            Figures.Percent(family.Share),
        ];

    private static string When(Answer answer, List<LimitEasing> easings)
    {
        if (easings[0].PeriodIndex < 0)
            return answer.Problem.Controls.TieOverTime ? "the lasting change" : PeriodRanges.Always;
        return PeriodRanges.Of([.. easings.Select(easing => easing.PeriodIndex).Distinct()], EasingTimeline(answer));
    }

    private static Timeline EasingTimeline(Answer answer)
    {
        var timeline = answer.Problem.Timeline;
        if (answer.Parameters.Count > 0 || answer.Attempt.Result.FeasibilityRelaxation is not { Program: { } program } easing)
            return timeline;
        return timeline with { Lead = easing.Lead, Cycle = program.Periods - program.Horizon };
    }
}
