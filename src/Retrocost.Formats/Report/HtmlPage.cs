using System.Globalization;
using System.Net;
using System.Text;
using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Report;

/// <summary>A headline number. One with no value is left out.</summary>
/// <param name="Id">Its field in result.json, by which verify and other programs find it. Empty if it has none.</param>
/// <param name="Name">What people call it.</param>
/// <param name="Value">The number.</param>
internal readonly record struct Figure(string Id, string Name, double? Value)
{
    /// <summary>What to show in place of the number, such as a percentage.</summary>
    public string? Text { get; init; }

    /// <summary>A few words under it.</summary>
    public string? Note { get; init; }
}

/// <summary>Writes a report as one file that needs no network. All text passes through as text alone.</summary>
internal sealed class HtmlPage(TextWriter output)
{
    public const string FileName = PageSeal.FileName;

    private const int FullDigits = 10;

    // A table with more columns does not fit a phone, where each of its rows is laid out as a card.
    private const int MostNarrowColumns = 4;

    private const string Policy =
        "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:";

    private readonly StringBuilder html = new();
    private bool hasCharts;

    /// <summary>The charting library, which is several megabytes and so is decoded once.</summary>
    public static string ChartScript => field ??= Resource("plotly.min.js");

    public static string Escape(string text) => WebUtility.HtmlEncode(PlainText.Visible(text));

    /// <summary>Opens the page with its headline, and the sentences that follow it.</summary>
    public void Begin(string headline, IEnumerable<string?> lead) =>
        Markup(
            $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <link rel="icon" href="data:,">
            <title>Retrocost: {Escape(headline)}</title>
            <style>{Resource("page.css")}</style>
            </head>
            <body>
            <main>
            <header id="finding">
            <p class="brand">Retrocost report</p>
            <h1>{Escape(headline)}</h1>
            <p class="lead">{Escape(string.Join(' ', lead.OfType<string>()))}</p>
            </header>
            """
        );

    /// <summary>
    /// Closes and writes the page, with the scripts that draw it. They find their data through page.js.
    /// </summary>
    /// <param name="data">From <see cref="PackedJson"/>.</param>
    /// <param name="scripts">The names of scripts in this folder.</param>
    public void End(string data, params string[] scripts)
    {
        const string Closing = "\n</body>\n</html>\n";
        Markup($"</main>\n<script id=\"data\" type=\"application/gzip\">{data}</script>");
        var content = html.ToString();
        var drawing = $"\n<script>{string.Concat(scripts.Prepend("page.js").Select(Resource))}</script>\n";
        output.Write(content);
        if (hasCharts)
        {
            output.Write(PageSeal.ChartingStart);
            output.Write(ChartScript);
            output.Write(PageSeal.ScriptEnd);
        }

        output.Write(drawing + PageSeal.Element(content + drawing + Closing) + Closing);
    }

    public void Section(string id, string title, Action body)
    {
        Markup($"<section id=\"{id}\">\n<h2>{Escape(title)}</h2>");
        body();
        Markup("</section>");
    }

    public void Subtitle(string title) => Markup($"<h3>{Escape(title)}</h3>");

    /// <param name="text">Nothing is written for null.</param>
    /// <param name="kind">"note", "warning", or none.</param>
    public void Paragraph(string? text, string kind = "")
    {
        if (text is not null)
            Markup($"<p class=\"{kind}\">{Escape(text)}</p>");
    }

    public void Command(string command) => Markup($"<pre>{Escape(command)}</pre>");

    /// <summary>The few numbers to take in at a glance, with few digits.</summary>
    public void Tiles(params IEnumerable<Figure> figures) =>
        List("tiles", "data-field", figures, Summaries.Figures.Rounded);

    /// <summary>Numbers in full, for the record.</summary>
    public void Figures(params IEnumerable<Figure> figures) =>
        List("figures", "id", figures, value => Words.Number(value, FullDigits));

    /// <summary>A row's note has a line of its own under it, so that it is never cut off.</summary>
    public void Table(Summary summary)
    {
        var kind = summary.Header.Length > MostNarrowColumns ? "grid wide" : "grid";
        html.Append(
            CultureInfo.InvariantCulture,
            $"<div class=\"scroll\"><table class=\"{kind}\" style=\"--columns:{summary.Header.Length}\">"
        );
        html.Append("<thead><tr>");
        Cells("th", summary.Header, summary);
        Markup("</tr></thead><tbody>");
        foreach (var row in summary.Rows)
        {
            html.Append("<tr>");
            Cells("td", row.Cells, summary);
            Markup(row.Note == "" ? "</tr>" : $"<td class=\"why\">{Escape(row.Note)}</td></tr>");
        }

        Markup("</tbody></table></div>");
        if (summary.Omitted > 0)
            Paragraph($"There {(summary.Omitted == 1 ? "is" : "are")} {summary.Omitted:N0} more.", "note");
    }

    /// <summary>Leaves a place for the script to draw in.</summary>
    public void Chart(string id)
    {
        hasCharts = true;
        Markup($"<div id=\"{id}\" class=\"chart\"></div>");
    }

    /// <summary>Writes markup as it is. Any user's text in it must have been through <see cref="Escape"/>.</summary>
    public void Markup(string markup) => html.Append(markup).Append('\n');

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private void List(string kind, string attribute, IEnumerable<Figure> figures, Func<double, string> show)
    {
        html.Append(CultureInfo.InvariantCulture, $"<dl class=\"{kind}\">");
        foreach (var figure in figures)
        {
            var text = figure.Text ?? (figure.Value is { } value ? show(value) : null);
            if (text is null)
                continue;

            var mark = figure.Id == "" ? "" : $" {attribute}=\"{Escape(figure.Id)}\"";
            var note = figure.Note is null ? "" : $"<dd class=\"note\">{Escape(figure.Note)}</dd>";
            html.Append(
                CultureInfo.InvariantCulture,
                $"<div><dt>{Escape(figure.Name)}</dt><dd{mark}>{Escape(text)}</dd>{note}</div>"
            );
        }

        Markup("</dl>");
    }

    private void Cells(string tag, string[] cells, Summary summary)
    {
        foreach (var (column, cell) in cells.Index())
        {
            var kind = column >= summary.FirstNumber ? " class=\"number\"" : "";
            html.Append(
                CultureInfo.InvariantCulture,
                $"<{tag}{kind} data-name=\"{Escape(summary.Header[column])}\">{Escape(cell)}</{tag}>"
            );
        }
    }
}
