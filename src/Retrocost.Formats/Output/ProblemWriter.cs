using System.Globalization;
using System.Text.Json;
using Retrocost.Formats.Manifests;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Output;

/// <summary>Writes a problem as a manifest and clean files that read back as exactly that problem.</summary>
internal static class ProblemWriter
{
    /// <param name="problem">The problem.</param>
    /// <param name="create">Makes each file.</param>
    /// <param name="forSolvers">
    /// Whether a program that some solver would misread gets a second file that none does.
    /// </param>
    /// <param name="more">Further settings for the manifest.</param>
    public static void Write(
        PosedProblem problem,
        CreateFile create,
        bool forSolvers = false,
        IEnumerable<(string Key, object Value)>? more = null
    )
    {
        var files = problem is ProcessProblem process
            ? new ProcessWriter(process, create).Write()
            : new ProgramWriter((ProgramProblem)problem, create).Write(forSolvers);
        create.Write(
            Manifest.FileName,
            Json.Object(json =>
            {
                foreach (var (key, value) in Settings(problem).Concat(more ?? []))
                    WriteSetting(json, key, value);
                if (problem is ProcessProblem { Model.Parts: { Count: > 0 } parts })
                    WriteList(json, "stateParts", parts.Names);
                foreach (var file in files)
                    json.WriteString(Path.GetFileNameWithoutExtension(file), file);
            })
        );
    }

    /// <summary>The scalar settings that differ from their defaults, each a number or a word.</summary>
    public static IEnumerable<(string Key, object Value)> Settings(PosedProblem problem)
    {
        var controls = problem.Controls;
        var timeline = problem.StatedTimeline;
        var program = (problem as ProgramProblem)?.Model;
        var isPayout = controls.Distance == DistanceKind.Payout;
        var isUsualAllow = controls.Allow == Allow.Both && !isPayout;
        var hasPeriodName = problem is ProcessProblem && timeline.Labels.Header != "period";
        (string Key, object? Value)[] all =
        [
            ("kind", KindOf(problem)),
            ("discount", timeline.IsFinite ? null : program?.StatedDiscount ?? problem.Discount),
            ("repeat", timeline.Cycle > 1 ? (double)timeline.Cycle : null),
            ("until", timeline.HasLastPeriod ? timeline.Labels[timeline.Periods - 1] : null),
            ("distance", isPayout ? Json.Word(controls.Distance) : null),
            ("weightDecay", timeline.IsFinite ? null : controls.WeightDecay),
            ("costBound", controls.CostBound),
            ("priceBound", controls.PriceBound),
            ("within", controls.Within?.Amount ?? (object?)controls.Within?.ToString()),
            ("margin", controls.Margin > 0 ? controls.Margin : null),
            ("allow", isUsualAllow ? null : Json.Word(controls.Allow)),
            ("maxRelativeChange", controls.MaxRelativeChange),
            ("tie", controls.TieOverTime ? string.Join(',', (controls.TieAcross ?? []).Prepend("time")) : null),
            ("noise", controls.Noise),
            ("periodName", hasPeriodName ? timeline.Labels.Header : null),
            ("periodPattern", program?.PeriodPattern),
        ];
        return all.Where(setting => setting.Value is not null).Select(setting => (setting.Key, setting.Value!));
    }

    private static string KindOf(PosedProblem problem)
    {
        if (problem is ProcessProblem)
            return "mdp";
        return problem.StatedTimeline.IsFinite ? "lp" : "staged";
    }

    private static void WriteList(Utf8JsonWriter json, string key, IEnumerable<string> names)
    {
        json.WriteStartArray(key);
        foreach (var name in names)
            json.WriteStringValue(name);
        json.WriteEndArray();
    }

    private static void WriteSetting(Utf8JsonWriter json, string key, object value)
    {
        if (value is double number)
            json.Number(key, number);
        else if (key == "until" && long.TryParse((string)value, out var period))
            json.WriteNumber(key, period);
        else
            json.WriteString(key, Convert.ToString(value, CultureInfo.InvariantCulture));
    }
}
