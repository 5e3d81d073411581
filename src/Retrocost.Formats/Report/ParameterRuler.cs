using System.Globalization;
using Retrocost.Common;

namespace Retrocost.Formats.Report;

/// <summary>
/// Draws one parameter on a scale of its own: its old value, its new one, and the range that works alone.
/// </summary>
internal sealed class ParameterRuler
{
    // The marks keep to the middle of the scale, which leaves room for their labels and for a range without end.
    private const double Margin = 14;

    private readonly ParameterResult parameter;
    private readonly string range;
    private readonly double least;
    private readonly double most;

    public ParameterRuler(ParameterResult parameter, string range)
    {
        this.range = range;
        this.parameter = parameter;
        double?[] marks = [parameter.Old, parameter.Value, parameter.AloneFrom, parameter.AloneTo];
        least = marks.Min()!.Value;
        most = marks.Max()!.Value;
    }

    public string Markup =>
        $"<div class=\"ruler\"><p><b>{HtmlPage.Escape(parameter.Name)}</b> "
        + $"<span class=\"note\">alone: {range}</span></p>"
        + $"<div class=\"scale\">{Band()}{Mark("old", parameter.Old)}{NewMark()}</div></div>";

    private static string Percent(double percent) => percent.ToString("0.#", CultureInfo.InvariantCulture) + "%";

    private double Position(double value) =>
        most == least ? 50 : Margin + ((100 - (2 * Margin)) * (value - least) / (most - least));

    private string Band()
    {
        if (!parameter.WorksAlone)
            return "";

        var left = parameter.AloneFrom is { } from ? Position(from) : 0;
        var right = parameter.AloneTo is { } to ? Position(to) : 100;
        return $"<span class=\"band\" style=\"left:{Percent(left)};width:{Percent(right - left)}\"></span>";
    }

    private string NewMark() => parameter.Value == parameter.Old ? "" : Mark("new", parameter.Value);

    private string Mark(string kind, double value) =>
        $"<span class=\"mark {kind}\" style=\"left:{Percent(Position(value))}\">"
        + $"<span>{kind} {Words.Number(value, 4)}</span></span>";
}
