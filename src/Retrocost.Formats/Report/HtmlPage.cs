using System.Net;
using Retrocost.Common;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Report;

/// <summary>A headline number. The id lets a program find it; one with no value is left out.</summary>
internal readonly record struct Figure(string Id, string Name, double? Value);

/// <summary>Writes a report as one file that needs no network. All text passes through as text alone.</summary>
internal sealed class HtmlPage(TextWriter html)
{
    public const string FileName = "report.html";

    private const string Policy =
        "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:";

    private bool hasCharts;

    /// <summary>The charting library, which is several megabytes and so is decoded once.</summary>
    public static string ChartScript => field ??= Resource("plotly.min.js");

    public static string Escape(string text) => WebUtility.HtmlEncode(PlainText.Visible(text));

    /// <summary>Opens the page with its headline, and the sentences that follow it.</summary>
    public void Begin(string headline, IEnumerable<string?> lead) =>
        html.Write(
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

    /// <summary>Closes the page with the script that draws it, which finds its data through page.js.</summary>
    /// <param name="data">From <see cref="PackedJson"/>.</param>
    /// <param name="script">The name of a script in this folder.</param>
    public void End(string data, string script)
    {
        html.Write($"</main>\n<script id=\"data\" type=\"application/gzip\">{data}</script>\n");
        if (hasCharts)
        {
            html.Write("<script id=\"charting\" type=\"text/plain\">");
            html.Write(ChartScript);
            html.Write("</script>\n");
        }

        html.Write($"<script>{Resource("page.js")}{Resource(script)}</script>\n</body>\n</html>\n");
    }

    public void Section(string id, string title, Action body)
    {
        html.Write($"<section id=\"{id}\">\n<h2>{Escape(title)}</h2>\n");
        body();
        html.Write("</section>\n");
    }

    public void Subtitle(string title) => html.Write($"<h3>{Escape(title)}</h3>\n");

    /// <param name="text">Nothing is written for null.</param>
    /// <param name="kind">"note", "warning", or none.</param>
    public void Paragraph(string? text, string kind = "")
    {
        if (text is not null)
            html.Write($"<p class=\"{kind}\">{Escape(text)}</p>\n");
    }

    public void Command(string command) => html.Write($"<pre>{Escape(command)}</pre>\n");

    public void Tiles(params IEnumerable<Figure> figures) => Figures(figures);

    public void Figures(params IEnumerable<Figure> figures)
    {
        html.Write("<dl class=\"figures\">");
        foreach (var (id, name, value) in figures)
        {
            if (value is { } number)
                html.Write($"<div><dt>{Escape(name)}</dt><dd id=\"{id}\">{Words.Number(number, 7)}</dd></div>");
        }

        html.Write("</dl>\n");
    }

    public void Table(Summary summary)
    {
        var hasNotes = summary.Rows.Exists(row => row.Note.Length > 0);
        html.Write("<div class=\"scroll\"><table><thead><tr>");
        Cells("th", summary.Header, summary.FirstNumber);
        html.Write(hasNotes ? "<th></th></tr></thead><tbody>\n" : "</tr></thead><tbody>\n");
        foreach (var row in summary.Rows)
        {
            html.Write("<tr>");
            Cells("td", row.Cells, summary.FirstNumber);
            html.Write(hasNotes ? $"<td class=\"why\">{Escape(row.Note)}</td></tr>\n" : "</tr>\n");
        }

        html.Write("</tbody></table></div>\n");
        if (summary.Omitted > 0)
            Paragraph($"There {(summary.Omitted == 1 ? "is" : "are")} {summary.Omitted:N0} more.", "note");
    }

    /// <summary>Leaves a place for the script to draw in.</summary>
    public void Chart(string id)
    {
        hasCharts = true;
        html.Write($"<div id=\"{id}\" class=\"chart\"></div>\n");
    }

    /// <summary>Writes markup as it is. Any user's text in it must have been through <see cref="Escape"/>.</summary>
    public void Markup(string markup) => html.Write(markup + "\n");

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private void Cells(string tag, string[] cells, int firstNumber)
    {
        foreach (var (column, cell) in cells.Index())
        {
            var kind = column >= firstNumber ? " class=\"number\"" : "";
            html.Write($"<{tag}{kind}>{Escape(cell)}</{tag}>");
        }
    }
}
