using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Retrocost.Formats.Output;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Report;

/// <summary>The kinds of small chart that plots.js draws.</summary>
internal enum PlotKind
{
    /// <summary>A group of upright bars at each label.</summary>
    Bars,

    /// <summary>A group of lying bars at each label, for labels that are long.</summary>
    Rows,

    /// <summary>A line over the labels for each series.</summary>
    Curve,

    /// <summary>One series against the first of the axes, with marks on it.</summary>
    Line,

    /// <summary>One series over the grid of two axes, with marks on it.</summary>
    Surface,

    /// <summary>A histogram of one series, with marks on it.</summary>
    Spread,
}

/// <summary>Some numbers under a name.</summary>
/// <param name="Name">The name.</param>
/// <param name="Values">The numbers, with null where there is none.</param>
/// <param name="Style">"old", "new", "rise", "fall" or "limit", which have the same look in every chart.</param>
internal sealed record Series(string Name, IEnumerable<double?> Values, string Style = "new")
{
    public Series(string name, IEnumerable<double> values, string style = "new")
        : this(name, values.Select(value => (double?)value), style) { }
}

/// <summary>A small chart, described by its numbers alone.</summary>
/// <param name="Kind">How it is drawn.</param>
/// <param name="Across">The title of the axis of labels, or of the first axis.</param>
/// <param name="Up">The title of the other.</param>
/// <param name="Series">What is drawn.</param>
internal sealed record Plot(PlotKind Kind, string Across, string Up, params Series[] Series)
{
    public IEnumerable<string> Labels { get; init; } = [];

    public double[][] Axes { get; init; } = [];

    /// <summary>Points to mark. Each one's values are its coordinates.</summary>
    public Series[] Marks { get; init; } = [];
}

/// <summary>Places small charts on a page, and keeps their numbers for its script.</summary>
internal sealed class Plots(HtmlPage page)
{
    private readonly List<Plot> plots = [];

    public void Draw(Plot plot)
    {
        page.Chart($"plot-{plots.Count}");
        plots.Add(plot);
    }

    public void Write(Utf8JsonWriter json) => json.Objects("plots", plots, plot =>
        {
            json.WriteString("kind", Json.Word(plot.Kind));
            json.Names("titles", [plot.Across, plot.Up]);
            json.Names("labels", plot.Labels);
            json.Objects("axes", plot.Axes, axis => json.Rounded("values", axis.Select(value => (double?)value), "G9"));
            Write(json, "series", plot.Series);
            Write(json, "marks", plot.Marks);
        });

    private static void Write(Utf8JsonWriter json, string name, Series[] all) => json.Objects(name, all, series =>
        {
            json.WriteString("name", PlainText.Visible(series.Name));
            json.WriteString("style", series.Style);
            json.Rounded("values", series.Values);
        });
}

/// <summary>
/// The data that a report's script draws, packed so that the page stays small and no name can act as markup.
/// </summary>
internal static class PackedJson
{
    public static string Of(Action<Utf8JsonWriter> members)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal, leaveOpen: true))
            zip.Write(Encoding.UTF8.GetBytes(Json.Object(members, indented: false)));
        return Convert.ToBase64String(packed.GetBuffer().AsSpan(0, (int)packed.Length));
    }

    public static void Names(this Utf8JsonWriter json, string name, IEnumerable<string> names) =>
        json.Values(name, names, text => json.WriteStringValue(PlainText.Visible(text)));

    public static void Counts(this Utf8JsonWriter json, string name, IEnumerable<int> counts) =>
        json.Values(name, counts, json.WriteNumberValue);

    /// <summary>Numbers with no more digits than a reader needs.</summary>
    public static void Rounded(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<double?> values,
        string format = "G6"
    ) => json.Values(name, values, value => json.WriteRawValue(Spell(value, format), skipInputValidation: true));

    private static string Spell(double? value, string format) =>
        value is { } number && double.IsFinite(number) ? number.ToString(format, CultureInfo.InvariantCulture) : "null";
}
