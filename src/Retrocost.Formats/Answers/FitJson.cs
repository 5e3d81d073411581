using System.Text.Json;
using Retrocost.Formats.Logs;
using Retrocost.Formats.Output;

namespace Retrocost.Formats.Answers;

/// <summary>
/// The results of a fit and of a what-if, for programs to read. Fields may be added, but never removed or changed.
/// </summary>
internal static class FitJson
{
    /// <summary>The field that only the result of a fit has.</summary>
    public const string Mark = "logLikelihood";

    public const string Counted = "transitionsCounted";

    public static void Write(TextWriter output, FitResult fit) => Json.WriteObject(output, json =>
        {
            json.WriteNumber("formatVersion", ResultJson.FormatVersion);
            json.WriteString("status", Json.Word(fit.Status));
            json.WriteString("estimatesAre", Sense(fit));
            json.Object("parameters", () =>
            {
                foreach (var parameter in fit.Parameters)
                    Write(json, parameter.Name, parameter);
            });
            Write(json, fit.Noise.Name, fit.Noise);
            json.Object("types", () =>
            {
                foreach (var type in fit.Types)
                    Write(json, $"{type.Number}", type.Share);
            });
            json.WriteString("errors", Json.Word(fit.Errors));
            json.Object("covariance", () =>
            {
                foreach (var (name, row) in fit.Covariance)
                    WriteByName(json, name, row.Select(entry => (entry.Key, (double?)entry.Value)));
            });
            json.Number(Mark, fit.LogLikelihood);
            json.Number("aic", fit.Aic);
            json.Number("bic", fit.Bic);
            json.Number("decisions", fit.Decisions);
            json.WriteString("timeline", fit.Fitted.Task.Problem.Periods);
            json.WriteBoolean(Counted, fit.CodedWarnings.Any(one => one.Code == ImpliedTransitions.CountedCode));
            json.Values("diagnosis", fit.Diagnosis, json.WriteStringValue);
            json.Number("solveSeconds", fit.Fitted.Time.TotalSeconds);
            ResultJson.WriteWarnings(json, fit.CodedWarnings);
        });

    public static string Sense(FitResult fit) => fit.AreRewards ? "rewards" : "costs";

    /// <summary>The fields that a what-if adds to those of any process that is solved as it stands.</summary>
    public static void WriteForecast(Utf8JsonWriter json, Forecast forecast)
    {
        json.WriteString("over", Json.Word(forecast.Over));
        WriteSide(json, forecast, figure => figure.After, withShares: false);
        if (forecast.ExpectedValue.Before is not null)
        {
            json.Object("before", () => WriteSide(json, forecast, figure => figure.Before!, withShares: true));
            json.Object("change", () => WriteSide(json, forecast, figure => figure.Change!, withShares: true));
        }

        if (forecast.Decisions is not null)
        {
            json.Number(Mark, forecast.LogLikelihood);
            json.Number("decisions", forecast.Decisions);
        }
    }

    private static void WriteSide(
        Utf8JsonWriter json,
        Forecast forecast,
        Func<BeforeAndAfter, Predicted> side,
        bool withShares
    )
    {
        if (withShares)
            WriteByName(json, "shares", forecast.Shares.Select(share => (share.Name, (double?)side(share).Value)));
        WriteByName(json, "shareErrors", forecast.Shares.Select(share => (share.Name, side(share).StandardError)));
        json.Number("expectedValue", side(forecast.ExpectedValue).Value);
        json.Number("expectedValueError", side(forecast.ExpectedValue).StandardError);
    }

    private static void WriteByName(Utf8JsonWriter json, string field, IEnumerable<(string, double?)> numbers) =>
        json.Object(field, () =>
        {
            foreach (var (name, number) in numbers)
                json.Number(name, number);
        });

    private static void Write(Utf8JsonWriter json, string field, Estimate estimate) => json.Object(field, () =>
        {
            json.Number("old", estimate.Old);
            json.Number("value", estimate.Value);
            json.Number("standardError", estimate.StandardError);
            json.Number("intervalFrom", estimate.IntervalFrom);
            json.Number("intervalTo", estimate.IntervalTo);
        });
}
