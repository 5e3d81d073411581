using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Summaries;

namespace Retrocost.Formats.Report;

/// <summary>The report of a fit: the estimates, the log beside the model, and where they differ most.</summary>
internal sealed class FitReport(FitResult fit, HtmlPage page)
{
    private const int MostRows = 12;

    private readonly FitText text = new(fit);
    private readonly FitCharts charts = new(fit);

    public void Write()
    {
        page.Begin(text.Headline, text.HasEstimates ? [text.Likelihood, text.Sense, text.Scale] : [text.Likelihood]);
        foreach (var warning in fit.Warnings.Take(MostRows))
            page.Paragraph(warning, "warning");
        if (fit.Diagnosis.Count > 0)
            page.Section("diagnosis", "Why, and what to do", WriteDiagnosis);
        if (text.HasEstimates)
        {
            page.Section("estimates", text.EstimatesTitle, WriteEstimates);
            if (fit.Types.Count > 0)
                page.Section("types", FitText.TypesTitle, WriteTypes);
            page.Section("shares", "The log beside the model", WriteShares);
            page.Section("worst", "Where the model fits worst", WriteWorst);
            page.Section("next", "What to ask next", WriteNext);
        }

        page.End(charts.Pack(), "fit.js");
    }

    private void WriteDiagnosis()
    {
        foreach (var message in fit.Diagnosis)
            page.Paragraph(char.ToUpperInvariant(message[0]) + message[1..]);
    }

    private void WriteEstimates()
    {
        page.Table(FitTables.OfEstimates(fit));
        page.Paragraph($"The intervals hold if the model is right, and the log is long. {text.Timeline}", "note");
        page.Figures(
            new Figure(FitJson.Mark, "Log-likelihood", fit.LogLikelihood),
            new Figure("aic", "AIC", fit.Aic),
            new Figure("bic", "BIC", fit.Bic)
        );
    }

    private void WriteTypes()
    {
        page.Table(FitTables.OfTypes(fit));
        page.Paragraph(
            "Lines are each type's choices under the model. Dots of the same colour are the log's, with each unit "
                + "counted by its chance of being of that type, which units.csv lists. Grey crosses are the whole log.",
            "note"
        );
        page.Markup("""<p class="controls"><label>Action <select id="type-action"></select></label></p>""");
        page.Chart("type-chart");
    }

    private void WriteShares()
    {
        page.Table(FitTables.OfActions(fit, MostRows));
        page.Subtitle("Across the states");
        var pooled = charts.StatesPerPoint > 1 ? $" Each point pools {charts.StatesPerPoint} neighbouring states." : "";
        page.Paragraph(
            "Dots are the share of a state's logged decisions that take the action, and the line is the model's. The "
                + $"bars count those decisions: a dot over a short bar says little.{pooled}",
            "note"
        );
        page.Markup("""<p class="controls"><label>Action <select id="action"></select></label></p>""");
        page.Chart("share-chart");
        page.Subtitle("By what the model predicts");
        page.Paragraph(
            "Decisions with like predictions are pooled, which also shows the fit where each state has only a few. "
                + "A good model keeps close to the diagonal.",
            "note"
        );
        page.Chart("calibration-chart");
    }

    private void WriteWorst()
    {
        var worst = FitTables.OfWorstStates(fit, MostRows);
        if (worst.Rows.Count == 0)
        {
            page.Paragraph("Nowhere: it predicts the logged shares exactly.");
            return;
        }

        page.Table(worst);
        page.Paragraph($"{FitText.SurpriseMeans} shares.csv has every state.", "note");
    }

    private void WriteNext()
    {
        if (fit.Parameters is [var first, ..])
        {
            page.Paragraph("How would the choices shift if a parameter had another value? In this folder, run:");
            var setting = $"{first.Name}={Words.Number(first.Value!.Value / 2, 2)}";
            var isPlain = first.Name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');
            var problem = fit.Fitted.Task.Problem;
            var over = problem.Discount > 0 && !problem.CanEnd ? "long-run" : "log";
            page.Command($"retrocost forward . --set {(isPlain ? setting : "PARAMETER=VALUE")} --over {over}");
        }

        page.Paragraph("What is the cheapest incentive for another habit? List it as state and action in wanted.csv:");
        page.Command(
            $"retrocost solve . --policy wanted.csv --distance payout{(fit.Types.Count > 0 ? " --type 1" : "")}"
        );
    }
}
