using System.Globalization;

namespace Retrocost.Common;

/// <summary>The wording that messages share.</summary>
internal static class Words
{
    private const int LongestName = 80;

    /// <summary>A number for people: a few significant digits, and no exponent at ordinary sizes.</summary>
    public static string Number(double value, int digits = 6)
    {
        if (double.IsNaN(value))
            return "NaN";
        if (double.IsInfinity(value))
            return value > 0 ? "infinity" : "-infinity";

        var size = Math.Abs(value);
        if (size is < 1e-4 or >= 1e15)
            return (value + 0.0).ToString($"G{digits}", CultureInfo.InvariantCulture).Replace('E', 'e');
        var decimals = Math.Clamp(digits - 1 - (int)Math.Floor(Math.Log10(size)), 0, 15);
        return Math.Round(value, decimals).ToString("0.###############", CultureInfo.InvariantCulture);
    }

    /// <summary>A number that reads back exactly.</summary>
    public static string Exact(double value) =>
        value switch
        {
            double.PositiveInfinity => "inf",
            double.NegativeInfinity => "-inf",
            _ => (value + 0.0).ToString("R", CultureInfo.InvariantCulture),
        };

    public static string Count(long count, string noun) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {noun}{(count == 1 ? "" : "s")}";

    public static string Bytes(double bytes) =>
        bytes >= 1e9 ? $"{Number(bytes / 1e9, 3)} GB" : $"{Number(bytes / 1e6, 3)} MB";

    public static string Quote(ReadOnlySpan<char> name) =>
        name.Length > LongestName ? $"'{name[..LongestName]}...'" : $"'{name}'";

    /// <summary>A name that is a word stands alone. A number or a code needs its noun, as in "state 12".</summary>
    public static string Called(string noun, string name) => IsWord(name) ? name : $"{noun} {name}";

    /// <summary>Such as "'cut' in 'old'", "action '3' in state '12'", or a column's name alone.</summary>
    public static string Decision(string name, string? action)
    {
        if (action is null)
            return Quote(name);
        return $"{Quoted("action", action)} in {Quoted("state", name)}";

        static string Quoted(string noun, string name) => IsWord(name) ? Quote(name) : $"{noun} {Quote(name)}";
    }

    public static string Capitalised(string text) => $"{char.ToUpperInvariant(text[0])}{text[1..]}";

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List(IEnumerable<string> items, int most = 5)
    {
        var all = items.ToList();
        if (all.Count > most)
            return $"{string.Join(", ", all.Take(most))} and {all.Count - most} more";
        return all.Count > 1 ? $"{string.Join(", ", all.SkipLast(1))} and {all[^1]}" : string.Concat(all);
    }

    /// <summary>" Did you mean 'x'?" for the nearest known name, or nothing if none is near.</summary>
    public static string DidYouMean(string name, IEnumerable<string> known) =>
        Nearest(name, known) is { } nearest ? $" Did you mean {Quote(nearest)}?" : "";

    public static string? Nearest(string name, IEnumerable<string> known)
    {
        string? nearest = null;
        var least = name.Length > LongestName ? 0 : Math.Min(3, (name.Length + 1) / 3) + 1;
        foreach (var candidate in known.Take(100_000))
        {
            if (Math.Abs(candidate.Length - name.Length) >= least)
                continue;
            var edits = Edits(name.ToUpperInvariant(), candidate.ToUpperInvariant());
            if (edits < least)
            {
                nearest = candidate;
                least = edits;
            }
        }

        return nearest;
    }

    private static bool IsWord(string name) =>
        name is [var first, _, ..] && char.IsLetter(first) && !name.Contains('|');

    /// <summary>Insertions, deletions, replacements and swaps of neighbours.</summary>
    private static int Edits(string a, string b)
    {
        var before = new int[b.Length + 1];
        int[] last = [.. Enumerable.Range(0, b.Length + 1)];
        var row = new int[b.Length + 1];
        for (var i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(last[j], row[j - 1]) + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                var swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                if (swapped)
                    row[j] = Math.Min(row[j], before[j - 2] + 1);
            }

            (before, last, row) = (last, row, before);
        }

        return last[b.Length];
    }
}
