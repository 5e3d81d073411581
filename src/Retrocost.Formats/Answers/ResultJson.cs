using System.Text.Json;
using Retrocost.Formats.Output;

namespace Retrocost.Formats.Answers;

/// <summary>The result of a solve, for programs to read. Fields may be added, but never removed or changed.</summary>
internal static class ResultJson
{
    public const string FileName = "result.json";
    public const int FormatVersion = 1;

    private const int MostListed = 1000;

    public static void Write(TextWriter output, Answer answer) => Json.WriteObject(output, json =>
        {
            json.WriteNumber("formatVersion", FormatVersion);
            json.WriteString("status", Json.Word(answer.Status));
            json.Number("lowerBound", answer.LowerBound);
            json.Number("upperBound", answer.UpperBound);
            json.Number("distance", answer.Distance);
            json.Number("tolerance", answer.Tolerance);
            json.WriteNumber("horizon", answer.Horizon);
            json.WriteString("engine", Json.Word(answer.Engine));
            json.WriteString("timeline", answer.Problem.Periods);
            json.Objects("history", answer.History, step =>
            {
                json.WriteNumber("horizon", step.Horizon);
                json.Number("lowerBound", step.LowerBound);
                json.Number("upperBound", step.UpperBound);
            });
            json.WriteNumber("changedCosts", answer.Costs?.Changed ?? 0);
            json.Object("parameters", () => WriteParameters(json, answer.Parameters));
            json.Objects("easing", answer.Easings.Take(MostListed), easing =>
            {
                WritePlace(json, easing.Period, easing.Name, easing.Action, easing.Repeats);
                json.Number("limit", easing.Limit);
                json.Number("needed", easing.Needed);
                json.WriteString("why", easing.Why);
            });
            json.Number("expectedChange", answer.ExpectedChange);
            json.WriteBoolean("flat", answer.IsFlat);
            json.Number("agreement", answer.Agreement);
            json.Number("solveSeconds", answer.SolveTime.TotalSeconds);
            json.Values("warnings", answer.Warnings, json.WriteStringValue);
        });

    public static void WritePlace(Utf8JsonWriter json, string? period, string name, string? action, bool repeats)
    {
        json.WriteString("period", period);
        json.WriteString("name", name);
        if (action is not null)
        {
            json.WriteString("action", action);
        }

        json.WriteBoolean("repeats", repeats);
    }

    private static void WriteParameters(Utf8JsonWriter json, IEnumerable<ParameterResult> parameters)
    {
        foreach (var parameter in parameters)
        {
            json.WriteStartObject(parameter.Name);
            json.Number("old", parameter.Old);
            json.Number("value", parameter.Value);
            json.WriteBoolean("worksAlone", parameter.WorksAlone);
            json.Number("aloneFrom", parameter.AloneFrom);
            json.Number("aloneTo", parameter.AloneTo);
            json.WriteEndObject();
        }
    }
}
