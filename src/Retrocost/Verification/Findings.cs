using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;

namespace Retrocost.Verification;

/// <summary>Collects what the checks of one answer find.</summary>
internal sealed class Findings
{
    private readonly List<string> faults = [];
    private readonly List<string> shown = [];
    private readonly List<string> leftOpen = [];

    public IReadOnlyList<string> Faults => faults;

    public bool IsSound => faults.Count == 0;

    /// <summary>Whether no more faults would be listed, so that a long check may end.</summary>
    public bool IsFull => faults.Count >= Diagnostics.MostErrors;

    public void Fail(string fault)
    {
        if (!IsFull)
            faults.Add(fault);
    }

    public void Require(bool holds, string fault)
    {
        if (!holds)
            Fail(fault);
    }

    /// <summary>Notes what holds if no fault is found.</summary>
    public void Confirm(string fact) => shown.Add(fact);

    /// <summary>Names something that the answer says and that cannot be checked.</summary>
    public void CannotCheck(string claim) => leftOpen.Add(claim);

    public Verdict Verdict(double? tolerance) =>
        new()
        {
            Faults = faults,
            Checked = IsSound ? shown : [],
            Unchecked = leftOpen,
            Tolerance = tolerance,
        };
}

/// <summary>Names the parts of a proof in the user's terms.</summary>
internal static class ProofWords
{
    public static string Show(double? value) => value is { } number ? Words.Number(number, 10) : "null";

    public static string Title(this FiniteProgram program) => $"{program.Kind}({program.Horizon})";

    public static string ColumnName(this PosedProblem problem, ColumnGroup group, int column) =>
        group.Period == FiniteProgram.SharedPeriod
            ? $"shared change {column + 1}"
            : problem.Wording.Describe(group.Period, column);

    public static string RowName(this PosedProblem problem, FiniteProgram program, int row)
    {
        var (period, offset, _) = program.Blocks.Last(block => block.Offset <= row && block.Box.Count > 0);
        if (period == FiniteProgram.SharedPeriod)
            return $"shared change {row - offset + 1}";
        return Words.Quote(problem.Wording.RowName(period, row - offset)) + problem.Wording.InPeriod(period);
    }
}
