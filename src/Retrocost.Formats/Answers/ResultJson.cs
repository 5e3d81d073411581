using System.Text.Json;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Answers;

/// <summary>The result of a solve, for programs to read. Fields may be added, but never removed or changed.</summary>
internal static class ResultJson
{
    public const string FileName = "result.json";
    public const int FormatVersion = 1;

    /// <summary>The tables of the folder have the rest of a longer list.</summary>
    public const int MostListed = 1000;

    public static void Write(TextWriter output, Digest digest) => Json.WriteObject(output, json =>
        {
            var answer = digest.Answer;
            json.WriteNumber("formatVersion", FormatVersion);
            WriteBounds(json, answer);
            json.WriteNumber("changedCosts", answer.Costs?.Changed ?? 0);
            json.Object("parameters", () => WriteParameters(json, answer.Parameters));
            WriteEasings(json, answer.Easings);
            if (answer.Contradiction is { } contradiction)
                json.Object("contradiction", () => WriteContradiction(json, contradiction));
            json.Number("expectedChange", answer.ExpectedChange);
            json.Number("payout", answer.Payout);
            json.WriteBoolean("flat", answer.IsFlat);
            json.Number("agreement", answer.Agreement);
            WriteLosses(json, digest);
            if (digest.HasOwnFacets)
                WriteSums(json, digest);
            if (digest.DrawResults is { } draws)
                WriteDraws(json, draws);
            if (answer.Problem is ProgramProblem { Model.Widened: [_, ..] widened })
                WriteWidened(json, widened);
            json.Number("solveSeconds", answer.SolveTime.TotalSeconds);
            WriteWarnings(json, answer.CodedWarnings);
        });

    /// <summary>The messages, and their codes in the same order.</summary>
    public static void WriteWarnings(Utf8JsonWriter json, IReadOnlyList<Warning> warnings)
    {
        json.Values("warnings", warnings, warning => json.WriteStringValue(warning.Message));
        json.Values("warningCodes", warnings, warning => json.WriteStringValue(warning.Code));
    }

    public static void WritePlace(Utf8JsonWriter json, string? period, string name, string? action, bool repeats)
    {
        json.WriteString("period", period);
        json.WriteString("name", name);
        if (action is not null)
            json.WriteString("action", action);
        json.WriteBoolean("repeats", repeats);
    }

    private static void WriteBounds(Utf8JsonWriter json, Answer answer)
    {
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
            if (parameter.HasJointRange)
            {
                json.Number("jointFrom", parameter.JointFrom);
                json.Number("jointTo", parameter.JointTo);
            }

            json.WriteEndObject();
        }
    }

    private static void WriteEasings(Utf8JsonWriter json, IEnumerable<LimitEasing> easings) =>
        json.Objects("easing", easings.Take(MostListed), easing =>
        {
            WritePlace(json, easing.Period, easing.Name, easing.Action, easing.Repeats);
            json.Number("limit", easing.Limit);
            json.Number("needed", easing.Needed);
            json.WriteString("why", easing.Why);
        });

    private static void WriteContradiction(Utf8JsonWriter json, Contradiction contradiction)
    {
        json.WriteNumber("count", contradiction.Count);
        json.WriteBoolean("limitsAreToBlame", contradiction.LimitsAreToBlame);
        json.Objects("demands", contradiction.Demands, demand =>
        {
            json.WriteString("period", demand.Period);
            json.WriteString("name", demand.Name);
            json.WriteString("action", demand.Action);
            json.WriteString("rival", demand.Rival);
            json.WriteString("otherwise", demand.Otherwise);
            if (demand.Factors is not { } factors)
                return;

            json.Object("factors", () => factors.ToList().ForEach(factor => json.Number(factor.Key, factor.Value)));
            json.Number("atLeast", demand.AtLeast);
            json.Number("atMost", demand.AtMost);
        });
    }

    private static void WriteLosses(Utf8JsonWriter json, Digest digest)
    {
        var answer = digest.Answer;
        json.Number("oldLoss", digest.OldLoss);
        json.Number("loss", answer.Loss);
        json.Number("leastLoss", answer.LeastLoss);
        json.Number("allowance", answer.Allowance);
        json.Number("distancePerLoss", answer.DistancePerLoss);
        json.Objects("exceptions", answer.Exceptions.Take(MostListed), part =>
        {
            if (part.Case is not null)
                json.WriteString("case", part.Case);
            WritePlace(json, part.Period, digest.Places.InCase(part.Name).Name, part.Action, part.Repeats);
            json.WriteString("better", part.Better);
            json.Number("oldLoss", part.OldLoss);
            json.Number("loss", part.Loss);
        });
        if (digest.Places.HasCases)
            json.Object("cases", () => WriteCases(json, digest));
    }

    private static void WriteCases(Utf8JsonWriter json, Digest digest)
    {
        foreach (var row in LossRow.ByCase(digest.LossParts, digest.Places))
        {
            json.WriteStartObject(row.Place.When);
            json.Number("oldLoss", digest.Answer.OldLoss is null ? null : row.OldLoss);
            json.Number("loss", digest.Answer.Loss is null ? null : row.Loss);
            json.WriteEndObject();
        }
    }

    private static void WriteDraws(Utf8JsonWriter json, DrawResults draws)
    {
        json.Number("heldOutLoss", draws.HeldOutLoss);
        json.Number("seed", draws.Seed);
        json.WriteNumber("redrawn", draws.Redrawn);
        json.Object("spreads", () =>
        {
            WriteSpread(json, "distance", draws.Distance);
            WriteSpread(json, "oldLoss", draws.OldLoss);
            WriteSpread(json, "loss", draws.Loss);
            json.Named("parameters", draws.Parameters, spread => WriteSpread(json, spread));
        });
        json.Named("draws", draws.All.Select(draw => KeyValuePair.Create(draw.Name, draw)), draw =>
        {
            json.WriteString("status", Json.Word(draw.Status));
            json.Number("distance", draw.Distance);
            json.Number("oldLoss", draw.OldLoss);
            json.Number("loss", draw.Loss);
            json.Named("parameters", draw.Parameters, value => json.Number("value", value));
        });
    }

    private static void WriteSpread(Utf8JsonWriter json, string name, Spread? spread)
    {
        if (spread is null)
            json.WriteNull(name);
        else
            json.Object(name, () => WriteSpread(json, spread));
    }

    private static void WriteSpread(Utf8JsonWriter json, Spread spread)
    {
        json.Number("median", spread.Median);
        json.Number("from", spread.From);
        json.Number("to", spread.To);
    }

    /// <summary>An object that has an object for each item, under the item's name.</summary>
    private static void Named<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<KeyValuePair<string, T>> items,
        Action<T> members
    )
    {
        json.WriteStartObject(name);
        foreach (var (key, item) in items)
            json.Object(key, () => members(item));
        json.WriteEndObject();
    }

    private static void WriteWidened(Utf8JsonWriter json, IEnumerable<MovedLimit> widened) =>
        json.Objects("widened", widened.Take(MostListed), limit =>
        {
            json.WriteString("name", limit.Name);
            json.WriteString("kind", limit.IsRow ? "row" : "bound");
            json.Number("old", limit.Old);
            json.Number("new", limit.New);
        });

    private static void WriteSums(Utf8JsonWriter json, Digest digest)
    {
        var (facets, tallies) = digest.Breakdown!;
        json.Values("by", facets, facet => json.WriteStringValue(facet.Name));
        json.Objects("sums", tallies, tally =>
        {
            json.Values("levels", tally.Levels, json.WriteStringValue);
            json.WriteNumber("changes", tally.Changes.Count);
            json.Number("change", tally.Changes.Sum());
            json.Number("share", digest.HasParameters ? null : tally.Share);
            json.Number("oldLoss", digest.AllowsLoss ? tally.OldLoss : null);
            json.Number("loss", digest.AllowsLoss ? tally.Loss : null);
        });
    }
}
