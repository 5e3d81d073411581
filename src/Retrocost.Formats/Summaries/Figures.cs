using System.Globalization;
using Retrocost.Common;

namespace Retrocost.Formats.Summaries;

/// <summary>Numbers, shares and ranges as people read them.</summary>
internal static class Figures
{
    /// <summary>The digits of a figure in a headline or a tile.</summary>
    public const int Brief = 4;

    private const int FullDigits = 6;
    private const int RangeDigits = 3;
    private const int MostDigits = 15;

    // A range that is narrower than this share of its size is one value, to the digits that we show.
    private const double PointWidth = 1e-5;

    public static string Signed(double value, int digits = FullDigits) =>
        (value > 0 ? "+" : "") + Words.Number(value, digits);

    public static string Percent(double share)
    {
        if (share is > 0 and < 0.001)
            return "<0.1%";
        return $"{Words.Number(Math.Round(100 * share, 1))}%";
    }

    /// <summary>A number to take in at a glance, such as "4,217" or "0.8007".</summary>
    public static string Rounded(double value) =>
        Math.Abs(value) is >= 1000 and < 1e15
            ? value.ToString("N0", CultureInfo.InvariantCulture)
            : Words.Number(value, Brief);

    /// <summary>A number with few digits, but enough to tell it from another.</summary>
    public static string Beside(double value, double other)
    {
        var digits = Brief;
        while (digits < MostDigits && Words.Number(value, digits) == Words.Number(other, digits))
            digits++;
        return Words.Number(value, digits);
    }

    /// <summary>"4000" where the values are all alike, and otherwise such as "2251 to 3351".</summary>
    public static string Range(IEnumerable<double> values, bool signed = false)
    {
        var ends = Ends(values, signed ? Signed : Words.Number, FullDigits);
        return string.Join(" to ", ends);
    }

    /// <summary>"4000" where the values are all alike, and otherwise such as "between 2251 and 3351".</summary>
    public static string Between(IEnumerable<double> values, bool signed = false, int digits = FullDigits)
    {
        var ends = Ends(values, signed ? Signed : Words.Number, digits);
        return ends.Length == 1 ? ends[0] : $"between {ends[0]} and {ends[1]}";
    }

    /// <summary>
    /// A range in which every value works, such as "between 91.1 and 165". Its ends are rounded inwards, so that
    /// they work too.
    /// </summary>
    public static string Inwards(double? from, double? to)
    {
        if (from is not { } least)
            return $"at most {Words.Number(Round(to!.Value, RangeDigits, up: false))}";
        if (to is not { } most)
            return $"at least {Words.Number(Round(least, RangeDigits, up: true))}";

        var isPoint = most - least <= PointWidth * Math.Abs(most);
        for (var digits = RangeDigits; digits < MostDigits && !isPoint; digits++)
        {
            var lower = Round(least, digits, up: true);
            var upper = Round(most, digits, up: false);
            var keepsMostOfIt = upper - lower > 0.8 * (most - least);
            if (keepsMostOfIt)
                return $"between {Words.Number(lower, digits + 2)} and {Words.Number(upper, digits + 2)}";
        }

        return $"only {Words.Number((least + most) / 2)}";
    }

    /// <summary>The one value, or the least and the greatest with as few digits as tell them apart.</summary>
    private static string[] Ends(IEnumerable<double> values, Func<double, int, string> show, int mostDigits)
    {
        var all = values.ToList();
        var least = all.Min();
        var most = all.Max();
        if (show(least, mostDigits) == show(most, mostDigits))
            return [show(least, mostDigits)];

        var digits = RangeDigits;
        while (show(least, digits) == show(most, digits))
            digits++;
        return [show(least, digits), show(most, digits)];
    }

    /// <summary>Rounds one way to so many digits, and never past the units.</summary>
    private static double Round(double value, int digits, bool up)
    {
        if (value == 0)
            return 0;

        var place = Math.Floor(Math.Log10(Math.Abs(value))) + 1 - digits;
        var unit = Math.Pow(10, Math.Min(place, 0));
        var units = value / unit;
        var isWholeButForRounding = Math.Abs(units - Math.Round(units)) <= 1e-9 * Math.Abs(units);
        if (isWholeButForRounding)
            return Math.Round(units) * unit;
        return (up ? Math.Ceiling(units) : Math.Floor(units)) * unit;
    }
}
