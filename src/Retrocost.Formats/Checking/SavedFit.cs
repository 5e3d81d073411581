using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Output;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>Checks a fitted folder. A fit has no certificate, so it is made again from the folder's input.</summary>
internal sealed class SavedFit(string folder, SavedJson result, Findings findings)
{
    private const string Result = ResultJson.FileName;

    // Two searches for the same maximum agree to this share of a figure, and of its standard error.
    private const double Agreement = 1e-5;

    public void Check()
    {
        var input = Path.Combine(folder, FitFiles.Input, Manifest.FileName);
        var fit = Estimator.Fit(ProblemReader.ReadFit(input, null, new ReadContext { IsSaved = true }), default);
        if (result.Word<FitStatus>("status") == FitStatus.Stopped)
            findings.CannotCheck("The estimates of a fit that was stopped, which are not the likeliest.");
        else
            Compare(fit);

        var written = new WrittenFiles(folder);
        foreach (
            var file in Directory
                .EnumerateFiles(folder)
                .Select(Path.GetFileName)
                .Where(file => written.HasOtherText(file!) && file != Result)
        )
            findings.Fail($"{file} has been edited since it was written, so it may not hold the fit.");
        findings.CannotCheck($"In {Result}: diagnosis, solveSeconds and warnings.");
        findings.CannotCheck("The text of the report and the other tables, but for their being as they were written.");
    }

    private void Compare(Fitted fit)
    {
        findings.Require(
            result.Word<FitStatus>("status") == fit.Status,
            $"In {Result}, status is not that of the log, which is {Json.Word(fit.Status)}."
        );
        findings.Require(
            result.Word<StandardErrors>("errors") == fit.Task.Options.Errors,
            $"In {Result}, errors is not that of the input."
        );
        findings.Require(
            result.Text("timeline") == fit.Task.Problem.Periods,
            $"In {Result}, timeline is not that of the input."
        );
        Compare(result, "decisions", fit.Task.Log.Decisions, "the log");
        Compare(result, FitJson.Mark, fit.LogLikelihood, "the log");

        var listed = result.Object("parameters");
        findings.Require(
            listed.Fields.Count() == fit.Parameters.Count,
            $"In {Result}, the parameters are not those of the input."
        );
        foreach (var estimate in fit.Parameters)
            Compare(listed.Object(estimate.Name), estimate);
        Compare(result.Object(fit.Noise.Name), fit.Noise);
        if (fit.Problem is not null)
            CompareCosts(fit.Problem);
        findings.Confirm("Fitting the saved log again gives the same status, estimates, errors, likelihood and costs.");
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
        var agrees =
            claimed == found || Math.Abs(claimed - found ?? double.NaN) <= Agreement * (Math.Abs(found ?? 0) + scale);
        findings.Require(
            agrees,
            $"In {Result}, {field} of {whose} is {ProofWords.Show(claimed)}, but the fit gives {ProofWords.Show(found)}."
        );
    }

    private void CompareCosts(PosedProblem fitted)
    {
        var saved = ProblemReader.Read(
            Path.Combine(folder, Manifest.FileName),
            null,
            new ReadContext { IsSaved = true },
            Purpose.Forward
        );
        var agrees = Enumerable
            .Range(0, fitted.StatedTimeline.Periods)
            .All(period => AreNear(saved.CostsAt(period).Cost, fitted.CostsAt(period).Cost));
        findings.Require(agrees, $"The costs of {Manifest.FileName} are not the fitted ones.");

        bool AreNear(double[] one, double[] other) =>
            one.Length == other.Length
            && one.Zip(other)
                .All(pair =>
                    Math.Abs(pair.First - pair.Second) <= Agreement * (Math.Abs(pair.Second) + fitted.TypicalCost)
                );
    }
}
