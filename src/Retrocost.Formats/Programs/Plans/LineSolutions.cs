using System.Text.RegularExpressions;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>
/// CBC's file: a number, a name, a value and a dual on each line, and ** before what is infeasible. python-mip writes
/// the column's cost in place of the dual.
/// </summary>
internal static class CbcSolution
{
    private const int Digits = 8;

    public static Solution Read(SolutionText text, int first)
    {
        text.RequireSolved(first);
        var solution = new Solution(Digits, Feasibility.Fine);
        var hasDuals = text[first].Contains("- objective value", StringComparison.Ordinal);
        var last = -1;
        for (var at = first + 1; at < text.Lines.Count; at++)
        {
            var words = SolutionText.Split(text[at].TrimStart(' ', '*'));
            if (words.Length == 0)
                continue;

            var number = SolutionText.WholeNumber(words[0])
                ?? throw text.Error(at, "a line of a CBC solution must begin with the column's number.");

            // When all is printed, the rows come first, and the numbers start again for the columns.
            if (number <= last)
            {
                solution.Prices = solution.ReducedCosts;
                solution.ReducedCosts = [];
                solution.Values = [];
            }

            last = number;
            var value = text.ValueFromEnd(at, words.AsSpan(1), 2);
            solution.Values.Add(value);
            SolutionText.AddDual(solution.ReducedCosts, at, value.Name, hasDuals ? words[^1] : null);
        }

        return solution;
    }
}

/// <summary>The files of SCIP, MIPLIB and Gurobi: a name and a value on each line.</summary>
internal static partial class PairedSolution
{
    private const int Digits = 15;

    public static Solution ReadScip(SolutionText text, int first) => Read(text, first, Feasibility.Scip);

    public static Solution ReadGurobi(SolutionText text, int first) => Read(text, first, Feasibility.Coarse);

    /// <summary>Gurobi's MIP start, which may leave out any column.</summary>
    public static Solution ReadStart(SolutionText text, int first)
    {
        var solution = ReadGurobi(text, first);
        solution.OmitsContinuous = true;
        solution.OmitsIntegers = true;
        return solution;
    }

    private static Solution Read(SolutionText text, int first, Feasibility feasibility)
    {
        text.RequireSolved(first);
        var solution = new Solution(Digits, feasibility);
        for (var at = first; at < text.Lines.Count; at++)
        {
            var line = ObjectiveNote().Replace(text[at], "").Trim();
            if (line.StartsWith("no solution", StringComparison.Ordinal))
                text.RequireSolved(at);
            if (!IsRemark(line))
                solution.Values.Add(text.ValueFromEnd(at, SolutionText.Split(line), 1));
        }

        return solution;
    }

    private static bool IsRemark(string line) =>
        line is "" or ['#' or '=', ..]
        || line.StartsWith("solution status:", StringComparison.Ordinal)
        || line.StartsWith("objective value:", StringComparison.Ordinal);

    [GeneratedRegex(@"\(obj:[^)]*\)\s*$")]
    private static partial Regex ObjectiveNote();
}
