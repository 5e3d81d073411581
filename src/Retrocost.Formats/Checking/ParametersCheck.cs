using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Forward;
using Retrocost.Forward.Conditions;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Results;
using Retrocost.Verification;
using static Retrocost.Verification.ProofWords;

namespace Retrocost.Formats.Checking;

/// <summary>Checks what result.json says of each parameter: its two values and, for a process, its range.</summary>
internal sealed class ParametersCheck(SavedJson listed, Claims claims, Findings findings)
{
    private const string Result = ResultJson.FileName;

    // The end of a range is a ratio of two differences of values, and so has fewer sure digits than they do.
    private const double RangeAgreement = 1e-6;

    /// <param name="input">The problem as it was read.</param>
    public void Check(PosedProblem input)
    {
        var parameters = input.Controls.Parameters ?? [];
        var strangers = listed.Fields.Except(parameters.Select(parameter => parameter.Name));
        foreach (var name in strangers)
            findings.Fail($"In {Result}, {Words.Quote(name)} is no parameter of the problem.");
        if (parameters.Count == 0)
            return;

        foreach (var (k, parameter) in parameters.Index())
            CheckValues(parameter, claims.Parameters.Length > 0 ? claims.Parameters[k] : parameter.Value);

        if (parameters.Any(parameter => listed.Object(parameter.Name).Has("jointFrom")))
            CheckJointRanges(input, parameters);
        if (input is ProcessProblem process && !RangesWereLeftOut(parameters))
        {
            foreach (var (parameter, range) in parameters.Zip(ParameterResults.RangesOf(process, process.Timeline)))
                CheckRange(parameter, range);
            findings.Confirm("Each parameter's new value is the proven one, and its range is right.");
        }
        else
        {
            findings.Confirm("Each parameter's new value is the proven one.");
            findings.CannotCheck($"The parameters' ranges in {Result}, which take solves of their own.");
        }
    }

    /// <summary>A solve that is stopped does not go on to find the ranges.</summary>
    private bool RangesWereLeftOut(IEnumerable<Parameter> parameters) =>
        claims.Status == SolveStatus.Stopped
        && parameters.All(parameter => ClaimsNoRange(listed.Object(parameter.Name)));

    private static bool ClaimsNoRange(SavedJson entry) =>
        !entry.Switch("worksAlone") && entry.NumberOrNull("aloneFrom") is null && entry.NumberOrNull("aloneTo") is null;

    private void CheckValues(Parameter parameter, double proven)
    {
        var entry = listed.Object(parameter.Name);
        var name = Words.Quote(parameter.Name);
        findings.Require(
            entry.Number("old") == parameter.Value,
            $"In {Result}, the old value of {name} is not that in {SavedAnswer.Input}/parameters.csv."
        );

        var size = Math.Min(Math.Abs(proven), Math.Abs(proven - parameter.Value));
        findings.Require(
            Math.Abs(entry.Number("value") - proven) <= Verifier.Agreement * size,
            $"In {Result}, the value of {name} is not that in parameters.csv."
        );
    }

    private void CheckJointRanges(PosedProblem input, IReadOnlyList<Parameter> parameters)
    {
        var ranges = input is ProcessProblem { Controls.Within: null } process
            ? JointRanges.Find(process, new Diagnostics(), CancellationToken.None)
            : null;
        foreach (var (k, parameter) in parameters.Index())
        {
            var entry = listed.Object(parameter.Name);
            if (!entry.Has("jointFrom"))
                continue;

            var value = entry.Number("value");
            var leeway = RangeAgreement * (Math.Abs(parameter.Value) + Math.Abs(value));
            var isOutside =
                value < entry.NumberOrNull("jointFrom") - leeway || value > entry.NumberOrNull("jointTo") + leeway;
            findings.Require(
                !isOutside,
                $"In {Result}, the joint range of {Words.Quote(parameter.Name)} lacks its value."
            );
            if (ranges?[k] is not { } range)
                continue;

            CheckEnd(parameter, entry, "jointFrom", range.From);
            CheckEnd(parameter, entry, "jointTo", range.To);
        }

        if (ranges is null)
            findings.CannotCheck($"The ends of the joint ranges in {Result}, which take solves of their own.");
    }

    private void CheckRange(Parameter parameter, ChangeRange? range)
    {
        var entry = listed.Object(parameter.Name);
        findings.Require(
            entry.Switch("worksAlone") == range.HasValue,
            $"In {Result}, worksAlone is wrong for {Words.Quote(parameter.Name)}."
        );
        CheckEnd(parameter, entry, "aloneFrom", range?.From);
        CheckEnd(parameter, entry, "aloneTo", range?.To);
    }

    private void CheckEnd(Parameter parameter, SavedJson entry, string field, double? change)
    {
        var end = change is { } by && double.IsFinite(by) ? parameter.Value + by : (double?)null;
        var claimed = entry.NumberOrNull(field);
        var leeway = RangeAgreement * (Math.Abs(parameter.Value) + Math.Abs(end ?? 0));
        var agrees = claimed == end || Math.Abs((claimed - end) ?? double.NaN) <= leeway;
        findings.Require(
            agrees,
            $"In {Result}, {field} of {Words.Quote(parameter.Name)} is {Show(claimed)}, but should be {Show(end)}."
        );
    }
}
