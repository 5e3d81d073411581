using System.Globalization;
using System.Text.RegularExpressions;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs;

/// <summary>Finds the period in the name of a row or column.</summary>
internal sealed class PeriodNames
{
    private const int MostDigits = 9;

    private readonly Regex? pattern;
    private readonly Names parts = new();
    private readonly Dictionary<(int Prefix, int Suffix, int Digits), NamePattern> known = [];

    public PeriodNames(string? periodPattern) => pattern = periodPattern is null ? null : new Regex(periodPattern, RegexOptions.CultureInvariant, TimeSpan.FromSeconds(1));

    /// <summary>The period, and the name with a gap in its place. Null if the name holds none.</summary>
    public (long Period, NamePattern Name)? Split(string name)
    {
        var (start, length) = pattern is null ? LastIndex(name) : Captured(name);
        if (length is 0 or > MostDigits || !long.TryParse(name.AsSpan(start, length), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var period))
        {
            return null;
        }

        // A family has many members, and they share one pattern.
        var (prefix, suffix, digits) = (parts.Add(name.AsSpan(0, start)), parts.Add(name.AsSpan(start + length)), name[start] == '0' ? length : 1);
        if (!known.TryGetValue((prefix, suffix, digits), out var family))
        {
            known[(prefix, suffix, digits)] = family = new(parts[prefix], parts[suffix], digits, Title(parts[prefix], parts[suffix]));
        }

        return (period, family);
    }

    /// <summary>The last index that is a whole number, or else the final digits.</summary>
    private static (int Start, int Length) LastIndex(string name)
    {
        for (var end = name.Length; end > 0; end--)
        {
            var start = name.AsSpan(0, end).LastIndexOfAnyExceptInRange('0', '9') + 1;
            var isFraction = (start > 1 && name[start - 1] == '.' && char.IsAsciiDigit(name[start - 2]) && end < name.Length) || name.AsSpan(end) is ['.', >= '0' and <= '9', ..];
            if (start < end && start > 0 && !char.IsLetter(name[start - 1]) && (end == name.Length || !char.IsLetter(name[end])) && !isFraction)
            {
                start -= start > 1 && name[start - 1] == '-' && name[start - 2] is '(' or '[' or ',' ? 1 : 0;
                return (start, end - start);
            }

            end = Math.Min(end, start + 1);
        }

        var digits = name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1;
        return (digits, name.Length - digits);
    }

    private (int Start, int Length) Captured(string name)
    {
        try
        {
            var match = pattern!.Match(name);
            var group = match.Groups.Count > 1 ? match.Groups[1] : match;
            return (group.Index, group.Length);
        }
        catch (RegexMatchTimeoutException)
        {
            throw new InputException($"periodPattern takes too long on the name {Words.Quote(name)}. Write a simpler one.");
        }
    }

    /// <summary>make_3 gives make, and make(2024,plant1) gives make(plant1).</summary>
    private static string Title(string prefix, string suffix)
    {
        var title = (prefix, suffix) switch
        {
            ([.., '(' or '['], [')' or ']', ..]) => prefix[..^1].TrimEnd('_') + suffix[1..],
            ([.., '(' or '['], [',' or '_', ..]) => prefix + suffix[1..],
            ([.., var last], _) when !char.IsLetterOrDigit(last) && last is not (')' or ']') => prefix[..^1] + suffix,
            _ => prefix + suffix,
        };
        return title.Length > 0 ? title : "#";
    }
}
