namespace Retrocost.Formats.Programs.Plans;

/// <summary>The two styles in which HiGHS writes a solution: for programs, and as a table for people.</summary>
internal static class HighsSolutionFile
{
    private const string Columns = "# Columns ";
    private const string Rows = "# Rows ";

    public static Solution Read(SolutionText text, int first)
    {
        text.RequireSolved(text.Lines.FindIndex(first + 1, line => line.Length > 0));
        var header = text.Find(Columns);
        var duals = text.Find("# Dual solution values");
        var isPrimal = header >= 0 && (duals < 0 || header < duals);
        if (!isPrimal || SolutionText.WholeNumber(text[header][Columns.Length..]) is not { } count)
            throw text.Error(first, "this HiGHS file holds no values for the columns.");

        // A negative count marks the sparse form, in which an index follows the value.
        var solution = new Solution(digits: 10, Feasibility.Fine);
        for (var at = header + 1; solution.Values.Count < Math.Abs((long)count); at++)
        {
            if (text[at].Length > 0)
                solution.Values.Add(text.ValueFromEnd(at, SolutionText.Split(text[at]), count < 0 ? 2 : 1));
        }

        // The basis has headings of its own, which are not those of the duals.
        if (duals >= 0 && text.Lines.ElementAtOrDefault(duals + 1) != "None")
        {
            ReadDuals(text, text.Find(Columns, duals), solution.ReducedCosts);
            ReadDuals(text, text.Find(Rows, duals), solution.Prices);
        }

        return solution;
    }

    public static Solution ReadTable(SolutionText text, int first)
    {
        text.RequireSolved(text.Find("Model status"));
        var solution = new Solution(digits: 6, Feasibility.Fine);
        var at = first + 2;
        for (; text[at] != "Rows"; at++)
        {
            var line = TableLine.Of(text[at]);
            solution.Values.Add(text.Value(at, line.Name, line.Value));
            SolutionText.AddDual(solution.ReducedCosts, at, line.Name, line.Dual);
        }

        for (at += 2; at < text.Lines.Count && text[at].Length > 0; at++)
        {
            var line = TableLine.Of(text[at]);
            SolutionText.AddDual(solution.Prices, at, line.Name, line.Dual);
        }

        return solution;
    }

    private static void ReadDuals(SolutionText text, int header, List<PlanEntry> duals)
    {
        for (var at = header + 1; header >= 0 && at < text.Lines.Count && text[at] is [not '#', ..]; at++)
        {
            var words = SolutionText.Split(text[at]);
            SolutionText.AddDual(duals, at, string.Join(' ', words[..^1]), words[^1]);
        }
    }

    private sealed record TableLine(string Name, string? Value, string? Dual)
    {
        /// <summary>The cells are an index, a status, two bounds, the value, the dual, a type and the name.</summary>
        public static TableLine Of(string line)
        {
            string[] cells = [.. SolutionText.Split(line).Skip(1).SkipWhile(IsStatus)];
            return cells is [_, _, var value, .. var between, var name]
                ? new(name, value, between.FirstOrDefault())
                : new("", null, null);
        }

        private static bool IsStatus(string cell) => cell is "BS" or "LB" or "UB" or "FX" or "FR" or "NB";
    }
}
