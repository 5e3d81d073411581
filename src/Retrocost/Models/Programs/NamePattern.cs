using System.Globalization;
using System.IO.Enumeration;
using Retrocost.Common;

namespace Retrocost.Models.Programs;

/// <summary>A name with a gap for the period.</summary>
/// <param name="Prefix">What comes before the period.</param>
/// <param name="Suffix">What comes after it.</param>
/// <param name="Digits">The width that the period is padded to with zeros, or 0 for a name that has no period.</param>
/// <param name="Title">The name without the period.</param>
internal sealed record NamePattern(string Prefix, string Suffix, int Digits, string Title)
{
    public bool HasPeriod => Digits > 0;

    /// <summary>What is added to the period in the name: −1 for a row carry_3 that belongs to period 4.</summary>
    public long Shift { get; init; }

    /// <summary>By period, the names that carry a label in the model's file, such as make(2024)#17.</summary>
    public IReadOnlyDictionary<int, string>? Labelled { get; init; }

    /// <summary>For a name that has no period, the one that it belongs to.</summary>
    private int Home { get; init; }

    /// <summary>A name in a finite program.</summary>
    public static NamePattern Plain(string name) => Whole(name, 0);

    /// <summary>A name that has no period. Where its row comes round again, a label tells the copies apart.</summary>
    public static NamePattern Whole(string name, int period) => new(name, "", 0, name) { Home = period };

    public string At(PeriodLabels labels, int period)
    {
        if (!HasPeriod)
            return period == Home ? Prefix : $"{Prefix}#{LabelOfCopy(labels, period)}";
        return Labelled?.GetValueOrDefault(period) ?? (Prefix + Spell(labels, period) + Suffix);
    }

    private static string LabelOfCopy(PeriodLabels labels, int period) =>
        labels is { PerYear: 0, First: >= 0 } ? labels[period] : (period + 1).ToString(CultureInfo.InvariantCulture);

    private string Spell(PeriodLabels labels, int period)
    {
        var ordinal = labels.First + ((period + Shift) * labels.Step);
        return labels.PerYear > 0
            ? labels.Spell(ordinal)
            : ordinal.ToString($"D{Digits}", CultureInfo.InvariantCulture);
    }
}

/// <summary>A name in which * matches anything.</summary>
internal sealed class Wildcard(string text)
{
    // Only the star is special, so the matcher's other signs are escaped.
    private readonly string expression = text.Replace("\\", "\\\\", StringComparison.Ordinal)
        .Replace("?", "\\?", StringComparison.Ordinal);

    public string Text => text;

    public bool HasStar => text.Contains('*');

    public bool Matches(string name) => FileSystemName.MatchesSimpleExpression(expression, name, ignoreCase: false);
}
