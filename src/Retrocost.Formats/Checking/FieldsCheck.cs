using System.Text.RegularExpressions;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Formats.Answers;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Results;
using Retrocost.Verification;
using static Retrocost.Verification.ProofWords;

namespace Retrocost.Formats.Checking;

/// <summary>Checks the fields of result.json that follow from the new costs, and names those that do not.</summary>
internal sealed partial class FieldsCheck(SavedJson result, PosedProblem input, Claims claims, Findings findings)
{
    private const string Result = ResultJson.FileName;

    /// <summary>Every other field is named as not checked, so a new one cannot pass in silence.</summary>
    private static readonly string[] CheckedFields =
    [
        "status",
        "lowerBound",
        "upperBound",
        "distance",
        "tolerance",
        "horizon",
        "timeline",
        "history",
        "changedCosts",
        "expectedChange",
        "payout",
        "oldLoss",
        "loss",
        "leastLoss",
        "allowance",
        "distancePerLoss",
        "cases",
    ];

    /// <summary>Those whose checks speak for themselves.</summary>
    private static readonly string[] CheckedElsewhere =
    [
        "formatVersion",
        "parameters",
        "exceptions",
        "by",
        "sums",
        "spreads",
    ];

    private readonly List<string> leftOpen = [.. result.Fields.Except(CheckedFields).Except(CheckedElsewhere)];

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
            IsTheTimeline(result.Text("timeline")),
            $"In {Result}, timeline is not that of the problem, which is: {input.Periods}."
        );
        CheckExpectedChange();
        CheckEasing();
        CheckExactLosses();
        CheckFlat(attempt);

        var claimed = result.Fields.Where(field => !result.IsNull(field)).ToList();
        var checkedHere = claimed.Except(leftOpen).Except(CheckedElsewhere);
        findings.Confirm($"In {Result}: {Words.List(checkedHere, int.MaxValue)}.");
        findings.CannotCheck($"In {Result}: {Words.List(claimed.Intersect(leftOpen), int.MaxValue)}.");
    }

    [GeneratedRegex(@" and (?<more>\d+) more$")]
    private static partial Regex MoreEnds();

    /// <summary>The ends may be named in any order, and a long list of them is cut short.</summary>
    private bool IsTheTimeline(string claimed)
    {
        const string Plural = " are ends";
        if (input is not ProcessProblem { Model: { Ends.Count: > 1 } model })
            return claimed == input.Periods;

        var periods = input.Periods[..(input.Periods.IndexOf("; '", StringComparison.Ordinal) + 2)];
        if (
            !claimed.StartsWith(periods, StringComparison.Ordinal)
            || !claimed.EndsWith(Plural, StringComparison.Ordinal)
        )
            return false;

        var list = claimed[periods.Length..^Plural.Length];
        var more = MoreEnds().Match(list);
        var rest = more.Success ? list[..more.Index] : list;
        List<string> unnamed = [.. model.Ends.Select(end => Words.Quote(model.States[end]))];
        while (rest.Length > 0)
        {
            var named = unnamed.Where(end => rest.StartsWith(end, StringComparison.Ordinal)).MaxBy(end => end.Length);
            if (named is null)
                return false;
            unnamed.Remove(named);
            rest = Separator().Replace(rest[named.Length..], "");
        }

        return $"{unnamed.Count}" == (more.Success ? more.Groups["more"].Value : "0");
    }

    [GeneratedRegex("^(, | and )")]
    private static partial Regex Separator();

    private void CheckExpectedChange()
    {
        var change = claims.CostsAt is null ? null : ExpectedChanges.For(input, claims.Timeline!, claims.CostsAt);
        Require("expectedChange", input.HasActions ? change?.Signed : null);
        if (result.Has("payout"))
            Require("payout", input.Controls.Distance == DistanceKind.Payout ? change?.InSize : null);

        // Rises and falls may cancel, so rounding is a share of their sizes and not of their sum.
        void Require(string field, double? actual)
        {
            var claimed = result.NumberOrNull(field);
            var isNear = claimed - actual is { } gap && Math.Abs(gap) <= Verifier.Agreement * change!.InSize;
            findings.Require(
                claimed == actual || isNear,
                $"In {Result}, {field} is {Show(claimed)}, but following the {input.Wording.Nouns.Plan} meets "
                    + $"{Show(actual)}."
            );
        }
    }

    /// <summary>Whether a program's answer is flat takes solves of its own.</summary>
    private void CheckFlat(Attempt attempt)
    {
        if (!input.HasActions || !result.Has("flat"))
            return;
        leftOpen.Remove("flat");
        var costs = attempt.Result.UpperProof is null ? null : new NewCosts(attempt);
        var isFlat = FlatAnswers.Judge(attempt, costs) != Flatness.NotFlat;
        findings.Require(result.Switch("flat") == isFlat, $"In {Result}, flat is wrong for these costs.");
    }

    /// <summary>
    /// With no allowance, the certificate has no losses. The draws state the old one, which we find again.
    /// </summary>
    private void CheckExactLosses()
    {
        if (input.Controls.Within is not null)
            return;

        var said = claims.Loss;
        findings.Require(
            said is { Loss: null, LeastLoss: null, Allowance: null },
            $"{Result} gives a loss, but the problem allows none, so the certificate proves none."
        );
        if (said.OldLoss is not { } claimed)
            return;

        var best = new Problem(input.With(input.Controls with { Noise = null })).Forward();
        var loss = Math.Abs(best.GivenObjective - best.Objective ?? double.NaN);
        var rounding = Tolerances.Condition * Math.Abs(best.Objective ?? 0);
        findings.Require(
            Verifier.Agree(claimed, loss, rounding),
            $"In {Result}, oldLoss is {Show(claimed)}, but should be {Show(loss)}."
        );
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
