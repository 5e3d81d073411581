using System.Globalization;
using System.Text.RegularExpressions;
using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>The lines of a solver's file, counted from 0, and what the readers of all solvers do with them.</summary>
internal sealed partial class SolutionText(string path)
{
    public List<string> Lines { get; } = [];

    /// <summary>A line that must be there.</summary>
    public string this[int at] =>
        at < Lines.Count
            ? Lines[at]
            : throw Error(Lines.Count - 1, "the file ends before its last column, so it may be cut short.");

    public static string[] Split(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static int? WholeNumber(string? word) =>
        int.TryParse(word, CultureInfo.InvariantCulture, out var number) ? number : null;

    /// <summary>
    /// A price or a reduced cost. It only helps to judge the plan, so one that cannot be read is left out.
    /// </summary>
    public static void AddDual(List<PlanEntry> duals, int at, string name, string? dual, int? index = null)
    {
        if (PrintedNumber.TryPlain(dual, out var number))
            duals.Add(new(name, number, at + 1, index));
    }

    /// <summary>The first line that begins so, or −1.</summary>
    public int Find(string start, int from = 0) =>
        Lines.FindIndex(from, line => line.StartsWith(start, StringComparison.Ordinal));

    public PlanEntry Value(int at, string name, string? value, int? index = null)
    {
        if (name.Length == 0 || !PrintedNumber.TryPlain(value, out var number))
            throw Error(at, "this line does not hold a column's name and its value.");
        return new(name, number, at + 1, index);
    }

    /// <summary>Counts from the end of the line, because a name may hold spaces.</summary>
    public PlanEntry ValueFromEnd(int at, ReadOnlySpan<string> words, int fromEnd) =>
        words.Length > fromEnd ? Value(at, string.Join(' ', words[..^fromEnd]), words[^fromEnd]) : Value(at, "", null);

    /// <summary>Refuses the file if this line, where there is one, reports that the solver failed.</summary>
    public void RequireSolved(int at)
    {
        if (at >= 0)
            RequireSolved(at, Lines[at]);
    }

    public void RequireSolved(int at, string status)
    {
        if (Unsolved().IsMatch(status))
            throw Error(at, $"the solver found no plan: it reports {Words.Quote(status.Trim())}.");
    }

    public InputException Error(int at, string message) => new(path, at + 1, message);

    // A plan "with unscaled infeasibilities" is still a plan, and is checked like any other.
    [GeneratedRegex(
        @"^(?!# Solution for).*(infeas(?!ibilities)|unbounded|undefined|empty|no solution)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Unsolved();
}
