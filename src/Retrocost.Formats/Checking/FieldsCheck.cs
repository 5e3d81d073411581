using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Results;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>Checks the fields of result.json that follow from the new costs, and names those that do not.</summary>
internal sealed class FieldsCheck(SavedJson result, PosedProblem input, Claims claims, Findings findings)
{
    private const string Result = ResultJson.FileName;

    /// <summary>Every other field is named as not checked, so a new one cannot pass in silence.</summary>
    private static readonly string[] CheckedFields =
    [
        "formatVersion",
        "status",
        "lowerBound",
        "upperBound",
        "distance",
        "tolerance",
        "horizon",
        "timeline",
        "history",
        "changedCosts",
        "parameters",
        "expectedChange",
    ];

    private readonly List<string> leftOpen = [.. result.Fields.Except(CheckedFields)];

    /// <param name="changedCosts">How many costs differ between the folder's two problems.</param>
    /// <param name="attempt">The problem with its proof.</param>
    public void Check(int changedCosts, Attempt attempt)
    {
        findings.Require(
            result.NumberOrNull("distance") == claims.Upper,
            $"In {Result}, distance is not the same as upperBound."
        );
        findings.Require(
            result.Count("changedCosts") == changedCosts,
            $"In {Result}, changedCosts is {result.Count("changedCosts")}, but {changedCosts} differ."
        );
        findings.Require(
            result.Text("timeline") == input.Periods,
            $"In {Result}, timeline is not that of the problem, which is: {input.Periods}."
        );
        CheckExpectedChange();
        CheckEasing();
        CheckFlat(attempt);
        if (result.Has("agreement") && result.NumberOrNull("agreement") is null)
            leftOpen.Remove("agreement");

        var checkedHere = result.Fields.Except(leftOpen).Except(["formatVersion", "parameters", "easing", "agreement"]);
        findings.Confirm($"In {Result}: {Words.List(checkedHere, int.MaxValue)}.");
        findings.CannotCheck($"In {Result}: {Words.List(leftOpen, 10)}.");
    }

    private static string Show(double? value) => value is { } number ? Words.Number(number, 10) : "null";

    private void CheckExpectedChange()
    {
        var claimed = result.NumberOrNull("expectedChange");
        var change = claims.CostsAt is null ? null : ExpectedChanges.For(input, claims.Timeline!, claims.CostsAt);
        var actual = change?.Signed;
        findings.Require(
            claimed == actual || IsNear(claimed - actual, change),
            $"In {Result}, expectedChange is {Show(claimed)}, but following the policy meets {Show(actual)}."
        );
    }

    /// <summary>Rises and falls may cancel, so rounding is a share of their sizes and not of their sum.</summary>
    private static bool IsNear(double? difference, ExpectedChanges? change) =>
        difference is { } gap && Math.Abs(gap) <= Verifier.Agreement * change!.InSize;

    /// <summary>Whether a program's answer is flat takes solves of its own.</summary>
    private void CheckFlat(Attempt attempt)
    {
        if (input is not ProcessProblem || !result.Has("flat"))
            return;
        leftOpen.Remove("flat");
        var costs = attempt.Result.UpperProof is null ? null : new NewCosts(attempt);
        var isFlat = FlatAnswers.Judge(attempt, costs) != Flatness.NotFlat;
        findings.Require(result.Switch("flat") == isFlat, $"In {Result}, flat is wrong for these costs.");
    }

    private void CheckEasing()
    {
        if (claims.Status == SolveStatus.Infeasible)
            return;

        leftOpen.Remove("easing");
        findings.Require(
            result.Objects("easing").Count == 0,
            $"In {Result}, easing lists limits, but the problem is not infeasible."
        );
    }
}
