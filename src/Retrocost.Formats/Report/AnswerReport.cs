using Retrocost.Common;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Report;

/// <summary>The report of an answer: the finding, what changes, where the policy loses, and the proof.</summary>
internal sealed class AnswerReport(Digest digest, HtmlPage page)
{
    private const int MostRows = 12;

    private readonly Answer answer = digest.Answer;
    private readonly PosedProblem problem = digest.Answer.Problem;
    private readonly StateCharts? states = StateCharts.For(digest);

    private string Cost => problem.Wording.Nouns.Cost;
    private string Plan => problem.Wording.Nouns.Plan;

    public void Write()
    {
        WriteFinding();
        if (answer.Easings.Count > 0)
            page.Section("easing", "The least easing of the limits that would do", WriteEasings);
        if (answer.Parameters.Count > 0)
            page.Section("parameters", "The parameters", WriteParameters);
        if (answer.Changes.Count > 0)
            new ChangeSections(digest, states, page).WriteOverview(MostRows);
        page.Section("losses", $"Where the {Plan} loses under the old {Cost}s", WriteLosses);
        if (answer.Changes.Count > 0)
            page.Section("changes", "Every change", () => page.Markup(ChangeSections.List));
        page.Section("proof", "The proof", new ProofSection(answer, page).Write);
        page.End(new AnswerData(digest, states).Pack(), "answer.js");
    }

    private void WriteFinding()
    {
        var finding = new Finding(digest);
        var lowerBound = answer.Status == SolveStatus.Infeasible ? (double?)null : answer.LowerBound;
        page.Begin(finding.Headline, finding.Lead);
        page.Figures(
            new("loss", $"The {Plan} loses", digest.Loses?.Loss),
            new("changedCosts", $"Changed {Cost}s", answer.Costs?.Changed),
            new("expectedChange", "Expected change met", answer.ExpectedChange),
            new("distance", ProofText.NameOfDistance(digest) == "payout" ? "Payout" : "Distance", answer.Distance),
            new("lowerBound", "Proven lower bound", lowerBound)
        );
        foreach (var note in new ProofText(digest).Notes)
            page.Paragraph(note, "note");
        page.Paragraph(Advice.For(digest), "note");
        foreach (var warning in answer.Warnings.Take(MostRows))
            page.Paragraph(warning, "warning");
    }

    private void WriteEasings() => page.Table(ChangeTables.OfEasings(answer, 4 * MostRows));

    private void WriteParameters()
    {
        if (ParameterText.OfNearest(digest) is { Rows.Count: > 0 } nearest)
        {
            page.Subtitle("The nearest explanation");
            page.Table(nearest);
        }

        page.Subtitle("Each parameter alone");
        page.Paragraph(
            $"The band holds the values that explain the {Plan} while the others stay as they were.",
            "note"
        );
        foreach (var parameter in answer.Parameters.OrderBy(parameter => parameter.Value == parameter.Old))
            page.Markup(new ParameterRuler(parameter, ParameterText.AloneText(digest, parameter)).Markup);
    }

    private void WriteLosses()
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
            page.Paragraph(PolicyChartNote(states.StatesPerPoint), "note");
            page.Chart("policy-chart");
        }

        page.Paragraph(LossesMean(best) + CutShort(best));
        if (best.Losses.Count > 0)
            page.Table(ForwardTables.OfLosses(problem, best, MostRows));
    }

    private static string PolicyChartNote(int statesPerPoint) =>
        "The given policy beside the best one. A dot outside its ring is a state in which they differ."
        + (statesPerPoint > 1 ? $" One state in {statesPerPoint} is drawn." : "");

    private string LossesMean(ForwardResult best)
    {
        if (best.Status != ForwardStatus.Optimal)
            return $"Under the old {Cost}s the program is {Json.Word(best.Status)}, so no {Plan} is best.";
        if (best.Losses.Count == 0)
            return best.PolicyIsOptimal == false ? $"No single place can be named for this {Plan}." : "Nowhere.";
        if (problem is ProcessProblem)
            return "Each loss is that of acting so once, and in the best way afterwards.";
        return "Each loss is a price times how far the plan is from the bound that the best one keeps to.";
    }

    private string CutShort(ForwardResult best)
    {
        if (!digest.Comparison.IsCutShort || best.Horizon is not { } periods)
            return "";

        var totals = Shortfall.Of(problem, best) is { } loses ? $" Over them, {loses.Clause}." : "";
        return $" Only the first {Words.Count(periods, "period")} count here, so the last of them ignore what follows."
            + totals;
    }
}
