using System.Globalization;
using Retrocost.Common;
using Retrocost.Formats.Summaries;
using Retrocost.Results;

namespace Retrocost.Formats.Report;

/// <summary>
/// The section of a report on the parameters: their new values, their curves, the loss and their ranges.
/// </summary>
internal sealed class ParameterSection(Digest digest, HtmlPage page, Plots plots)
{
    // The marks keep to the middle of a ruler, which leaves room for their labels and for a range without end.
    private const double RulerMargin = 14;

    private readonly Answer answer = digest.Answer;
    private readonly ParameterText text = new(digest);

    private string Plan => digest.Problem.Wording.Nouns.Plan;

    public void Write()
    {
        if (text.Nearest() is { Rows.Count: > 0 } nearest)
        {
            page.Subtitle(text.NearestTitle);
            page.Table(nearest);
        }

        foreach (var curve in text.Curves)
            DrawCurve(curve);
        if (answer.Solved.Losses?.Surface.Value is { } surface)
            DrawLoss(surface);
        if (!digest.AllowsLoss && text.Singles.Count > 0)
            WriteRanges();
        if (text.Singles.Exists(parameter => parameter.HasJointRange))
            WriteJointRanges();
    }

    private static string Percent(double percent) => percent.ToString("0.#", CultureInfo.InvariantCulture) + "%";

    /// <summary>One parameter on a scale of its own: its old value, its new one, and a range that works.</summary>
    private static string Ruler(ParameterResult parameter, ValueRange range)
    {
        double?[] marks = [parameter.Old, parameter.Value, range.From, range.To];
        var least = marks.Min()!.Value;
        var most = marks.Max()!.Value;
        var left = range.From is { } from ? Position(from) : 0;
        var right = range.To is { } to ? Position(to) : 100;
        var band = $"<span class=\"band\" style=\"left:{Percent(left)};width:{Percent(right - left)}\"></span>";
        var moved = parameter.Value == parameter.Old ? "" : Mark("new", parameter.Value);
        return $"<div class=\"scale\">{band}{Mark("old", parameter.Old)}{moved}</div>";

        double Position(double value) =>
            most == least ? 50 : RulerMargin + ((100 - (2 * RulerMargin)) * (value - least) / (most - least));

        string Mark(string kind, double value) =>
            $"<span class=\"mark {kind}\" style=\"left:{Percent(Position(value))}\">"
            + $"<span>{kind} {Words.Number(value, Figures.Brief)}</span></span>";
    }

    private void DrawCurve(ParameterCurve curve)
    {
        page.Subtitle($"{curve.Name} by {curve.By}");
        Series old = new("old", curve.Values.Select(level => level.Old), "old");
        Series found = new("new", curve.Values.Select(level => level.Value));
        Series least = new("least that would do", curve.Values.Select(level => level.JointFrom), "limit");
        Series most = new("most that would do", curve.Values.Select(level => level.JointTo), "limit");
        Series[] series = curve.Values[0].HasJointRange ? [old, found, least, most] : [old, found];
        var kind = curve.IsOrdered ? PlotKind.Curve : PlotKind.Bars;
        plots.Draw(new(kind, curve.By, curve.Name, series) { Labels = curve.Levels });
    }

    private void DrawLoss(LossSurface surface)
    {
        var parameters = Array.ConvertAll(surface.Parameters, name =>
            answer.Parameters.First(known => known.Name == name)
        );
        Series loss = new("loss", surface.Losses);
        page.Subtitle($"The loss against {Words.List(surface.Parameters)}");
        if (parameters is [var only])
        {
            page.Paragraph($"The lower the line, the better that value explains the {Plan}.", "note");
            var isAllowed = answer is { LeastLoss: null, Allowance: not null };
            Series[] lines = isAllowed
                ? [loss, new("allowance", surface.Axes[0].Select(_ => answer.Allowance), "limit")]
                : [loss];
            Series[] points = [new("old", [only.Old, answer.OldLoss], "old"), new("new", [only.Value, answer.Loss])];
            plots.Draw(new(PlotKind.Line, only.Name, "loss", lines) { Axes = surface.Axes, Marks = points });
            return;
        }

        page.Paragraph($"The paler the ground, the better those values explain the {Plan}.", "note");
        Series[] marks =
        [
            new("old", parameters.Select(parameter => parameter.Old), "old"),
            new("new", parameters.Select(parameter => parameter.Value)),
        ];
        plots.Draw(
            new(PlotKind.Surface, parameters[0].Name, parameters[1].Name, loss) { Axes = surface.Axes, Marks = marks }
        );
    }

    private void WriteRanges()
    {
        page.Subtitle("Each parameter alone");
        if (text.Singles.Exists(parameter => text.Alone(parameter) is not null))
            page.Paragraph(
                $"A band holds the values that make the {Plan} optimal while the others stay as they were.",
                "note"
            );
        foreach (var parameter in text.Singles.OrderBy(parameter => parameter.Value == parameter.Old))
            WriteRange(parameter, $"alone: {text.AloneText(parameter)}", text.Alone(parameter));
    }

    private void WriteJointRanges()
    {
        page.Subtitle(text.JointTitle);
        foreach (var parameter in text.Singles)
        {
            var range = ParameterText.Joint(parameter);
            WriteRange(parameter, range?.ToString() ?? "not found", range);
        }
    }

    /// <summary>A ruler with no band on it would show nothing.</summary>
    private void WriteRange(ParameterResult parameter, string words, ValueRange? range)
    {
        var title =
            $"<p><b>{HtmlPage.Escape(parameter.Name)}</b> <span class=\"note\">{HtmlPage.Escape(words)}</span></p>";
        page.Markup(range is { } band ? $"<div class=\"ruler\">{title}{Ruler(parameter, band)}</div>" : title);
    }
}
