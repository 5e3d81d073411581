using System.Globalization;
using System.Text.RegularExpressions;
using Retrocost.Common;

namespace Retrocost.Formats.Periods;

/// <summary>
/// Periods in bands, such as the ages 60-64, 65-69 and 70+. A band's rows hold from its first period on.
/// </summary>
internal static partial class PeriodBands
{
    /// <summary>
    /// The first period of each of the table's labels, or null unless they are bands and whole numbers.
    /// </summary>
    public static PeriodLabel[]? Parse(PeriodColumn table)
    {
        var matches = table.Labels.All.Select(label => Band().Match(label.Trim())).ToList();
        var hasBand = table.Labels.All.Any(label => PeriodLabel.Parse(label) is null);
        if (!hasBand || !matches.TrueForAll(match => match.Success))
            return null;

        var bands = matches.Select(Read).ToList();
        if (bands.Exists(band => band.Last < band.First))
            return null;
        var ordered = bands.DistinctBy(band => (band.First, band.Last)).OrderBy(band => band.First).ToList();
        foreach (var (earlier, later) in ordered.Zip(ordered.Skip(1)))
            RequireAdjacent(earlier, later, table);
        return [.. bands.Select(band => new PeriodLabel(LabelKind.Whole, band.First))];
    }

    [GeneratedRegex(
        @"^(?:(?<first>[0-9]{1,6})(?:\s*(?:[-–—_]|to)\s*(?<last>[0-9]{1,6})"
            + @"|(?<open>\s*(?:\+|plus|(?:and|or) (?:over|older|above))))?"
            + @"|(?<open>>=|≥)\s*(?<first>[0-9]{1,6})|(?:<|under)\s*(?<below>[0-9]{1,6}))(?:\s*years?)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Band();

    private static Span Read(Match match, int label)
    {
        var first = Number("first") ?? 0;
        var last = match.Groups["open"].Success ? int.MaxValue : Number("last") ?? Number("below") - 1 ?? first;
        return new(first, last, label);

        long? Number(string group) =>
            match.Groups[group].Success ? long.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : null;
    }

    /// <summary>60-65 may be followed by 65-70, which is how bands with open ends are written.</summary>
    private static void RequireAdjacent(Span earlier, Span later, PeriodColumn table)
    {
        if (later.First > earlier.First && later.First - earlier.Last is 0 or 1)
            return;
        var fault = later.First > earlier.Last ? "leave a gap" : "overlap";
        throw new InputException(
            table.File,
            table.Lines[later.Label],
            $"the bands {Words.Quote(table.Labels[earlier.Label])} and {Words.Quote(table.Labels[later.Label])} "
                + $"{fault}. "
                + "Each band must begin where the one before it ends."
        );
    }

    private readonly record struct Span(long First, long Last, int Label);
}
