using System.Text.Json;
using Retrocost.Formats.Output;

namespace Retrocost.Formats.Answers;

/// <summary>
/// A model solved as it stands, for programs to read. Fields may be added, but never removed or changed.
/// </summary>
internal static class ForwardJson
{
    public const string FileName = "forward.json";

    /// <param name="output">Where to.</param>
    /// <param name="problem">The model.</param>
    /// <param name="result">Its solution.</param>
    /// <param name="more">Writes further fields.</param>
    public static void Write(
        TextWriter output,
        Problem problem,
        ForwardResult result,
        Action<Utf8JsonWriter>? more = null
    ) => Json.WriteObject(output, json =>
        {
            json.WriteNumber("formatVersion", ResultJson.FormatVersion);
            json.WriteString("status", Json.Word(result.Status));
            if (result.PolicyIsOptimal is { } isOptimal)
                json.WriteBoolean("policyIsOptimal", isOptimal);
            else
                json.WriteNull("policyIsOptimal");
            json.Number("objective", result.Objective);
            json.Number("dualObjective", result.DualObjective);
            json.Number("givenObjective", result.GivenObjective);
            json.Number("loss", result.Loss);
            WriteCases(json, result.Cases);
            json.Number("horizon", result.Horizon);
            json.WriteString("timeline", problem.Periods);
            if (problem.Posed.HasActions)
                WritePolicy(json, result);
            else
                WriteList(json, "plan", result.Plan, "value");
            WriteList(json, "prices", result.Prices, "value");
            WriteLosses(json, result.Losses);
            more?.Invoke(json);
            json.Values("warnings", problem.Warnings, json.WriteStringValue);
        });

    private static void WriteCases(Utf8JsonWriter json, IReadOnlyList<ForwardCase> cases)
    {
        if (cases.Count == 0)
            return;

        json.WriteStartObject("cases");
        foreach (var own in cases)
        {
            json.WriteStartObject(own.Name);
            json.Number("objective", own.Objective);
            json.Number("oldLoss", own.OldLoss);
            json.Number("loss", own.Loss);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WritePolicy(Utf8JsonWriter json, ForwardResult result)
    {
        json.WriteStartObject("values");
        foreach (var (state, value) in result.Values)
            json.Number(state, value);
        json.WriteEndObject();
        WriteList(json, "policy", result.Plan, "occupancy");
        if (result.Shares.Count == 0)
            return;
        json.WriteStartObject("shares");
        foreach (var (action, share) in result.Shares)
            json.Number(action, share);
        json.WriteEndObject();
    }

    private static void WriteList(Utf8JsonWriter json, string name, IEnumerable<PeriodValue> items, string key) =>
        json.Objects(name, items, item =>
        {
            ResultJson.WritePlace(json, item.Period, item.Name, item.Action, item.Repeats);
            json.Number(key, item.Value);
            if (item.Probability is { } probability)
                json.Number("probability", probability);
        });

    private static void WriteLosses(Utf8JsonWriter json, IEnumerable<Loss> losses) =>
        json.Objects("losses", losses, loss =>
        {
            ResultJson.WritePlace(json, loss.Period, loss.Name, null, loss.Repeats);
            json.WriteString("given", loss.Given);
            json.WriteString("better", loss.Better);
            json.Number("loss", loss.Amount);
        });
}
