using System.Net;
using System.Text.RegularExpressions;
using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Output;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Report;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>
/// Checks a fitted folder by its content. A fit has no certificate, so it is made again from the folder's input. One
/// that was stopped is worked out at the estimates that it gives.
/// </summary>
internal sealed partial class SavedFit(string folder, SavedJson result, Findings findings)
{
    private const string Result = ResultJson.FileName;

    private static readonly string[] Checked =
    [
        .. "formatVersion status estimatesAre parameters noise types errors covariance".Split(' '),
        .. "logLikelihood aic bic decisions timeline".Split(' '),
    ];

    public void Check()
    {
        var input = Path.Combine(folder, FitFiles.Input, Manifest.FileName);
        var task = ProblemReader.ReadFit(input, null, new ReadContext { IsSaved = true });
        var isStopped = result.Word<FitStatus>("status") == FitStatus.Stopped;
        if ((isStopped ? AtSavedEstimates(task) : Estimator.Fit(task, default)) is not { } fitted)
        {
            findings.Fail($"In {Result}, the estimates are not ones that the input allows.");
            return;
        }

        var fit = new FitResult(fitted);
        CheckResult(fit);
        if (!findings.IsSound)
            return;

        new FitFilesCheck(folder, fit, findings).Check();
        CheckReport(fitted);
        findings.Confirm(
            isStopped
                ? "The saved log has this likelihood at the saved estimates, and the tables and costs follow from them."
                : "Fitting the saved log again gives the same status, estimates, errors, likelihood, tables and costs."
        );
        if (isStopped)
            findings.CannotCheck("That the estimates are the likeliest: the fit was stopped, and does not claim it.");
        findings.CannotCheck($"In {Result}: {Words.List(result.Fields.Except(Checked), most: 10)}.");
    }

    [GeneratedRegex(@"<script.*|<style.*?</style>|(\s*<[^>]*>\s*)+", RegexOptions.Singleline)]
    private static partial Regex Markup();

    [GeneratedRegex("'.*?'(?=,| and | is an end| are ends)")]
    private static partial Regex QuotedEnd();

    private Fitted? AtSavedEstimates(FitTask task)
    {
        var saved = new SavedEstimates(result);
        var noise = result.Object(Unknowns.NoiseName).Number("value");
        var isPossible = noise > 0 && saved.Shares.All(share => share > 0);
        return isPossible ? Estimator.StoppedAt(task, saved.Values, saved.Shares, noise) : null;
    }

    private void CheckResult(FitResult fit)
    {
        Require(
            result.Word<FitStatus>("status") == fit.Status,
            $"status is not that of the log: {Json.Word(fit.Status)}"
        );
        Require(result.Word<StandardErrors>("errors") == fit.Errors, "errors is not that of the input");
        Require(IsTimelineOf(result.Text("timeline"), fit.Fitted.Task), "timeline is not that of the input");
        Compare(result, "decisions", fit.Decisions, "the log");
        Compare(result, FitJson.Mark, fit.LogLikelihood, "the log");
        CompareAll("parameters", fit.Parameters.ToDictionary(estimate => estimate.Name));
        Compare(result.Object(fit.Noise.Name), fit.Noise);

        // The first release wrote none of the rest.
        if (result.Has("types") || fit.Types.Count > 0)
            CompareAll("types", fit.Types.ToDictionary(type => $"{type.Number}", type => type.Share));
        if (result.Has("estimatesAre"))
            Require(result.Text("estimatesAre") == FitJson.Sense(fit), $"the estimates are {FitJson.Sense(fit)}");
        if (result.Has("aic"))
            Compare(result, "aic", fit.Aic, "the log");
        if (result.Has("bic"))
            Compare(result, "bic", fit.Bic, "the log");
        if (result.Has("covariance"))
            CompareCovariance(fit.Fitted.Covariance);
    }

    /// <summary>The ends are named in the order in which they were read, which saving may change.</summary>
    private static bool IsTimelineOf(string text, FitTask task)
    {
        var model = task.Problem.Model;
        var ends = model.Ends.Select(end => Words.Quote(model.States[end])).ToHashSet();
        var namesEnds = QuotedEnd().Matches(text).All(name => ends.Contains(name.Value));
        var expected = task.Problem.Periods;
        return text == expected || (namesEnds && QuotedEnd().Replace(text, "") == QuotedEnd().Replace(expected, ""));
    }

    private void Require(bool holds, string fault) => findings.Require(holds, $"In {Result}, {fault}.");

    private bool ListsJust(SavedJson saved, IEnumerable<string> names, string what)
    {
        var agrees = saved.Fields.Order(StringComparer.Ordinal).SequenceEqual(names.Order(StringComparer.Ordinal));
        Require(agrees, $"{what} does not list those of the input");
        return agrees;
    }

    private void CompareAll(string field, Dictionary<string, Estimate> estimates)
    {
        var saved = result.Object(field);
        if (!ListsJust(saved, estimates.Keys, field))
            return;
        foreach (var (name, estimate) in estimates)
            Compare(saved.Object(name), estimate);
    }

    private void CompareCovariance(Covariance covariance)
    {
        var saved = result.Object("covariance");
        if (!ListsJust(saved, covariance.Names, "covariance"))
            return;
        foreach (var (row, name) in covariance.Names.Index())
        {
            var savedRow = saved.Object(name);
            if (!ListsJust(savedRow, covariance.Names, "covariance"))
                return;
            foreach (var (column, other) in covariance.Names.Index())
            {
                var scale = Math.Sqrt(covariance.Matrix[row][row] * covariance.Matrix[column][column]);
                Compare(
                    savedRow,
                    other,
                    covariance.Matrix[row][column],
                    $"the covariance of {Words.Quote(name)}",
                    scale
                );
            }
        }
    }

    private void Compare(SavedJson saved, Estimate estimate)
    {
        var name = Words.Quote(estimate.Name);
        var scale = estimate.StandardError ?? 0;
        Compare(saved, "old", estimate.Old, name);
        Compare(saved, "value", estimate.Value, name, scale);
        Compare(saved, "standardError", estimate.StandardError, name);
        Compare(saved, "intervalFrom", estimate.IntervalFrom, name, scale);
        Compare(saved, "intervalTo", estimate.IntervalTo, name, scale);
    }

    private void Compare(SavedJson saved, string field, double? found, string whose, double scale = 0)
    {
        var claimed = saved.NumberOrNull(field);
        if (!FitFilesCheck.Agree(claimed, found, scale))
            Require(
                false,
                $"{field} of {whose} is {ProofWords.Show(claimed)}, but the fit gives {ProofWords.Show(found)}"
            );
    }

    /// <summary>Its figures are rounded from the saved ones, which by now are known to hold.</summary>
    private void CheckReport(Fitted fitted)
    {
        var path = Path.Combine(folder, HtmlPage.FileName);
        if (!File.Exists(path))
            return;

        new ReportCheck(folder, findings).Check(result);
        var asSaved = new FitResult(
            fitted with
            {
                Parameters = [.. fitted.Parameters.Select(one => AsSaved(one, result.Object("parameters")))],
                Noise = AsSaved(fitted.Noise, result),
                LogLikelihood = result.NumberOrNull(FitJson.Mark),
            }
        );
        var text = new FitText(asSaved);
        var rows = text.HasEstimates ? FitTables.OfEstimates(asSaved).Rows : [];
        var shown = WebUtility.HtmlDecode(Markup().Replace(File.ReadAllText(path), "\n"));
        var findingsShown = rows.Select(row =>
                string.Join('\n', row.Cells.Where(cell => cell.Length > 0).Select(Shown))
            )
            .Select(row => $"\n{row}\n")
            .Append($"\n{Shown(text.Headline)}\n{text.Likelihood}");
        findings.Require(
            findingsShown.All(finding => shown.Contains(finding, StringComparison.Ordinal)),
            $"{HtmlPage.FileName} does not show the finding and the estimates of {Result}."
        );

        static string Shown(string text) => PlainText.Visible(text).Trim();

        static Estimate AsSaved(Estimate estimate, SavedJson parent) =>
            estimate with
            {
                Value = parent.Object(estimate.Name).NumberOrNull("value"),
                StandardError = parent.Object(estimate.Name).NumberOrNull("standardError"),
            };
    }
}

/// <summary>The estimates in the result of a fit that has some.</summary>
internal sealed class SavedEstimates(SavedJson result)
{
    public Dictionary<string, double> Values { get; } = ValuesIn(result.Object("parameters"));

    /// <summary>The types' shares. There are none where one type was fitted.</summary>
    public double[] Shares { get; } = result.Has("types") ? [.. ValuesIn(result.Object("types")).Values] : [];

    public bool WereMovesCounted => result.Has(FitJson.Counted) && result.Switch(FitJson.Counted);

    /// <summary>Null in a result of the first release, which saved none.</summary>
    public Covariance? ReadCovariance()
    {
        if (!result.Has("covariance"))
            return null;

        var saved = result.Object("covariance");
        string[] names = [.. saved.Fields];
        return new(names, [.. names.Select(saved.Object).Select(row => Array.ConvertAll(names, row.Number))]);
    }

    private static Dictionary<string, double> ValuesIn(SavedJson estimates) =>
        estimates.Fields.ToDictionary(name => name, name => estimates.Object(name).Number("value"));
}
