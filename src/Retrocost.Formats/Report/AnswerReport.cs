using Retrocost.Common;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Models;

namespace Retrocost.Formats.Report;

/// <summary>The report of an answer: the finding, what changes, where the policy loses, and the proof.</summary>
internal sealed class AnswerReport(Digest digest, HtmlPage page)
{
    private const int MostRows = 12;
    private const int MostSpreads = 6;
    private const int Digits = 10;

    private readonly Answer answer = digest.Answer;
    private readonly PosedProblem problem = digest.Problem;
    private readonly StateCharts? states = StateCharts.For(digest);
    private readonly Plots plots = new(page);

    private string Cost => problem.Wording.Nouns.Cost;
    private string Plan => problem.Wording.Nouns.Plan;

    public void Write()
    {
        var changes = new ChangeSections(digest, states, page, plots);
        var losses = new LossSections(digest, states, page, plots);
        WriteFinding();
        WriteRefusal();
        if (digest.HasParameters && answer.Costs is not null)
            page.Section("parameters", "The parameters", new ParameterSection(digest, page, plots).Write);
        if (digest.Draws is { } draws)
            page.Section("draws", DrawText.Title, () => WriteDraws(draws));
        if (digest.AllowsLoss)
            losses.WriteBeforeAndAfter();
        if (digest.Breakdown is { Tallies.Count: > 0 } sums)
            page.Section("sums", ChangeTables.SumsTitle(digest, sums), () => changes.WriteSums(sums));
        if (answer.Changes.Count > 0)
            changes.WriteOverview(MostRows);
        if (!digest.AllowsLoss)
            losses.WriteBefore();
        if (answer.Changes.Count > 0)
            page.Section("changes", "Every change", changes.WriteList);
        page.Section("proof", "The proof", WriteProof);
        page.End(new AnswerData(digest, states, plots).Pack(), "plots.js", "changes.js", "answer.js");
    }

    private static SummaryRow Row(string key, object value) =>
        new([key, value is double number ? Words.Number(number, Digits) : $"{value}"]);

    private static SummaryRow Row(HorizonBounds step) =>
        new([
            Words.Number(step.Horizon),
            Words.Number(step.LowerBound, Digits),
            step.UpperBound is { } upper ? Words.Number(upper, Digits) : "none",
        ]);

    private void WriteFinding()
    {
        var finding = new Finding(digest);
        page.Begin(finding.Headline, finding.Lead);
        page.Tiles(Tiles());
        foreach (var note in new ProofText(digest).Notes)
            page.Paragraph(note, "note");
        page.Paragraph(Advice.For(digest), "note");
        foreach (var warning in answer.Warnings.Take(MostRows))
            page.Paragraph(warning, "warning");
    }

    /// <summary>Each tile says something of its own, so bounds that meet are one tile.</summary>
    private IEnumerable<Figure> Tiles()
    {
        yield return new("payout", "Payout", answer.Payout);
        foreach (var tile in LossTiles())
            yield return tile;
        yield return new("heldOutLoss", "In a fair test", digest.DrawResults?.HeldOutLoss)
        {
            Note = "evidence, not proof",
        };
        if (answer.Costs is { Changed: > 0 and var changed } && !digest.HasParameters)
        {
            var decisions = Words.Count(digest.Decisions.Count, "decision");
            var note =
                digest.Decisions.Count < changed && problem.Controls.TieAcross is null or [] ? $"of {decisions}" : null;
            yield return new("changedCosts", $"Changed {Cost}s", changed) { Note = note };
        }

        if (!digest.IsPayout)
            yield return new("distance", "Distance", answer.Distance) { Note = HowNear() };
        if (answer.Status is SolveStatus.Stopped or SolveStatus.Truncated)
            yield return new("lowerBound", "Proven lower bound", answer.LowerBound);
    }

    private string? HowNear()
    {
        if (answer is not { Status: SolveStatus.Optimal, Distance: > 0 and var distance })
            return null;
        var lower = Figures.Rounded(answer.LowerBound);
        return lower == Figures.Rounded(distance) ? "proven the least" : $"none is below {lower}";
    }

    private IEnumerable<Figure> LossTiles()
    {
        if (!digest.AllowsLoss)
        {
            // The least payout is often just what is lost.
            if (
                digest.Loses?.Loss is { } loss
                && (!digest.IsPayout || Figures.Rounded(loss) != Figures.Rounded(digest.Paid))
            )
                yield return new("", $"The {Plan} loses", loss) { Note = $"under the old {Cost}s" };
            yield break;
        }

        yield return new("oldLoss", $"The {Plan} loses", answer.OldLoss) { Note = $"under the old {Cost}s" };
        if (answer.Costs is null)
            yield return new("leastLoss", "It must lose at least", answer.LeastLoss);
        else if (!digest.NeedsNoChange)
            yield return new("loss", "It still loses", answer.Loss) { Note = "under the new" };
        if (!digest.IsPayout && new LossText(digest).Explained is > 0 and var share)
            yield return new("", "Explained", null) { Text = LossText.Share(share), Note = "of the loss" };
    }

    private void WriteRefusal()
    {
        var refusal = new RefusalText(digest);
        if (refusal.Demands() is { Rows.Count: > 0 } demands)
            page.Section("contradiction", refusal.DemandsTitle, () => page.Table(demands));
        if (refusal.Easings(4 * MostRows) is { Rows.Count: > 0 } easings)
            page.Section("easing", RefusalText.EasingsTitle, () => page.Table(easings));
    }

    private void WriteDraws(DrawText draws)
    {
        page.Paragraph(draws.Method + ".");
        page.Table(draws.Table(int.MaxValue));
        foreach (var note in draws.Notes)
            page.Paragraph(note);
        foreach (var figure in draws.Figures.Where(figure => figure.Spread.From < figure.Spread.To).Take(MostSpreads))
        {
            Series[] marks = figure.Value is null ? [] : [new("as given", [figure.Value], "old")];
            if (figure.Name == DrawText.OldLoss && digest.DrawResults!.HeldOutLoss is { } heldOut)
                marks = [.. marks, new("in the fair test", [heldOut], "limit")];
            plots.Draw(
                new(PlotKind.Spread, figure.Name, "draws", new Series("draws", figure.Values)) { Marks = marks }
            );
        }
    }

    private void WriteProof()
    {
        var isInfeasible = answer.Status == SolveStatus.Infeasible;
        page.Figures(
            new("status", "Status", null) { Text = Json.Word(answer.Status) },
            new("lowerBound", "Lower bound", isInfeasible ? null : answer.LowerBound),
            new("distance", "Distance", answer.Distance),
            new("changedCosts", $"Changed {Cost}s", answer.Costs?.Changed),
            new("expectedChange", "Expected change met", answer.ExpectedChange),
            new("oldLoss", "Old loss", answer.OldLoss),
            new("loss", "Loss left", answer.Loss),
            new("leastLoss", "Least loss", answer.LeastLoss)
        );
        if (!isInfeasible && answer.History.DistinctBy(step => step.Horizon).Count() > 1)
            WriteHistory();
        page.Subtitle("Settings");
        page.Table(new(["setting", "value"], 2, [.. Settings()]));
        page.Paragraph("To check the proof, run this in the folder of this report:");
        page.Command("retrocost verify .");
    }

    private void WriteHistory()
    {
        page.Paragraph(
            "The true distance lies between the two bounds. The horizon is the number of periods that were treated one "
                + "by one.",
            "note"
        );
        page.Chart("bounds-chart");
        page.Table(new(["horizon", "lower bound", "upper bound"], 0, [.. answer.History.Select(Row)]));
    }

    private IEnumerable<SummaryRow> Settings()
    {
        foreach (var (key, value) in ProblemWriter.Settings(problem))
            yield return Row(key, value);
        if (problem.Controls.CostBound is null && double.IsFinite(problem.CostBound))
            yield return Row("costBound", problem.CostBound);
        yield return Row("periods", problem.Periods);
        yield return Row("tolerance", answer.Tolerance);
        if (answer.Solved.HasUsedEngine)
            yield return Row("engine", Json.Word(answer.Engine));
    }
}
