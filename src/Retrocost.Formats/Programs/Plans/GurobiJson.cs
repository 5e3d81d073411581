using System.Text;
using System.Text.Json;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>Gurobi's JSON solution. It leaves out columns that are 0, and its numbers may be in quotes.</summary>
internal static class GurobiJson
{
    private const int Digits = 15;

    public static Solution Read(SolutionText text, int first)
    {
        using var document = Parse(text, first);
        var root = document.RootElement;
        if (!root.TryGetProperty("SolutionInfo", out var info))
            throw text.Error(first, "this JSON file has no SolutionInfo, as a Gurobi solution would.");

        // A linear program's file has no count of solutions, and a status of 3 to 5 has no optimum.
        var status = Field(info, "Status");
        var hasPlan = Field(info, "SolCount") is { } count ? count != "0" : status is not ("3" or "4" or "5");
        if (!hasPlan)
            throw text.Error(first, $"the solver found no plan: it reports the status {status}.");

        var solution = new Solution(Digits, Feasibility.Coarse);
        foreach (var column in Items(root, "Vars"))
        {
            var name = Field(column, "VarName") ?? throw text.Error(first, OnlyTags);
            solution.Values.Add(text.Value(first, name, Field(column, "X")));
            SolutionText.AddDual(solution.ReducedCosts, first, name, Field(column, "RC"));
        }

        foreach (var row in Items(root, "Constrs"))
            SolutionText.AddDual(solution.Prices, first, Field(row, "ConstrName") ?? "", Field(row, "Pi"));
        return solution;
    }

    private static string OnlyTags =>
        "a column in Vars has no VarName. Gurobi writes only tagged columns once any has a tag, so save the plan as a "
        + ".sol file instead.";

    private static JsonDocument Parse(SolutionText text, int first)
    {
        try
        {
            return JsonDocument.Parse(Encoding.UTF8.GetBytes(string.Join('\n', text.Lines)));
        }
        catch (JsonException exception)
        {
            var at = (int)(exception.LineNumber ?? first);
            throw text.Error(at, "this is not a whole JSON document, so it may be cut short.");
        }
    }

    private static List<JsonElement> Items(JsonElement root, string name) =>
        root.TryGetProperty(name, out var list) && list.ValueKind == JsonValueKind.Array
            ? [.. list.EnumerateArray()]
            : [];

    /// <summary>A text or a number as it is printed, or null if the object has no such field.</summary>
    private static string? Field(JsonElement item, string name)
    {
        if (item.ValueKind != JsonValueKind.Object || !item.TryGetProperty(name, out var field))
            return null;
        return field.ValueKind == JsonValueKind.String ? field.GetString() : field.GetRawText();
    }
}
