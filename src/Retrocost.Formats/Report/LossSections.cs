using Retrocost.Common;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;

namespace Retrocost.Formats.Report;

/// <summary>
/// The sections of a report on where the policy or plan loses: under the old costs, and under the new.
/// </summary>
internal sealed class LossSections(Digest digest, StateCharts? states, HtmlPage page, Plots plots)
{
    private const int MostRows = 12;

    private string Cost => digest.Problem.Wording.Nouns.Cost;
    private string Plan => digest.Problem.Wording.Nouns.Plan;

    /// <summary>For a policy or plan that need only be nearly optimal.</summary>
    public void WriteBeforeAndAfter()
    {
        var tables = digest.LossTables;
        if (tables.Lines.Count > 1)
            page.Section("losses", "Where the loss was, and where it remains", () => DrawLargest(tables));
        if (new LossText(digest).LeavesLoss)
            page.Section("exceptions", tables.ExceptionsTitle, () => WriteExceptions(tables));
    }

    /// <summary>For one that must be optimal, and so loses nothing under the new costs.</summary>
    public void WriteBefore() =>
        page.Section("losses", $"Where the {Plan} loses under the old {Cost}s", WriteAgainstBest);

    private void DrawLargest(LossTables tables)
    {
        var all = tables.Lines;
        var largest = all.OrderByDescending(line => Math.Max(line.OldLoss, line.Loss)).Take(MostRows).ToList();
        var which = all.Count > MostRows ? $" These are the {MostRows} largest of {all.Count:N0}." : "";
        var whole = digest.Places.HasCases
            ? "The whole loss is the mean of the cases' own."
            : "The parts add up to the whole loss.";
        page.Paragraph(whole + which, "note");
        Series old = new($"under the old {Cost}s", largest.Select(line => line.OldLoss), "old");
        Series left = new("under the new", largest.Select(line => line.Loss));
        var labels = largest.Select(tables.TitleOf);
        plots.Draw(new(PlotKind.Rows, "", "loss", old, left) { Labels = labels });
    }

    private void WriteExceptions(LossTables tables)
    {
        page.Table(tables.Exceptions(MostRows));
        page.Paragraph("losses.csv lists them all.", "note");
    }

    private void WriteAgainstBest()
    {
        if (digest.NeedsNoChange)
        {
            page.Paragraph("Nowhere.");
            return;
        }

        if (digest.Comparison.Best is not { } best)
        {
            page.Paragraph("Finding this takes long for this model. The command retrocost forward does it.");
            return;
        }

        if (states is { HasPolicies: true })
        {
            page.Paragraph(states.PoliciesNote, "note");
            page.Chart("policy-chart");
        }

        page.Paragraph(LossesMean(best) + CutShort(best));
        var worst = new ForwardResult { Losses = [.. best.Losses.DistinctBy(loss => loss.Name)] };
        if (worst.Losses.Count < best.Losses.Count)
            page.Paragraph($"Each {digest.Places.NameHeader} is listed once, where it loses most.", "note");
        if (worst.Losses.Count > 0)
            page.Table(ForwardTables.OfLosses(digest.Problem, worst, MostRows));
    }

    private string LossesMean(ForwardResult best)
    {
        if (best.Status != ForwardStatus.Optimal)
            return $"Under the old {Cost}s the program is {Json.Word(best.Status)}, so no {Plan} is best.";
        if (best.Losses.Count == 0)
            return best.PolicyIsOptimal == false ? $"No single place can be named for this {Plan}." : "Nowhere.";
        if (digest.Places.HasActions)
            return "Each loss is that of acting so once, and in the best way afterwards.";
        return "Each loss is a price times how far the plan is from the bound that the best one keeps to.";
    }

    private string CutShort(ForwardResult best)
    {
        if (!digest.Comparison.IsCutShort || best.Horizon is not { } periods)
            return "";

        var totals = Shortfall.Of(digest.Problem, best) is { } loses ? $" Over them, {loses.Clause}." : "";
        return $" Only the first {Words.Count(periods, "period")} count here, so the last of them ignore what follows."
            + totals;
    }
}
