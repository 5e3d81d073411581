using Retrocost.Common;
using Retrocost.Formats.Text;
using Retrocost.Models;

namespace Retrocost.Formats.Tables;

/// <summary>The parameters, with their present values, weights and limits.</summary>
internal static class ParametersTable
{
    private static readonly Role By = new("by", "");
    private static readonly Role ShapeOfLevels = new("shape", "");

    // In a saved table, each level of a parameter has a row of its own, which names the parameter here.
    private static readonly Role LevelOf = new("level_of", "");

    private static readonly TableShape Shape = new(
        [Role.Parameter, Role.Value],
        [Role.Weight, Role.Lower, Role.Upper, By, ShapeOfLevels, LevelOf]
    );

    /// <param name="source">The table.</param>
    /// <param name="controls">The controls that their limits must agree with.</param>
    /// <param name="context">Where errors go.</param>
    /// <param name="mayLackValues">
    /// Whether a value is 0 unless it is given, as for parameters that are to be fitted.
    /// </param>
    public static List<Parameter> Read(
        TableSource source,
        Controls controls,
        ReadContext context,
        bool mayLackValues = false
    )
    {
        Role[] nameAlone = [Role.Parameter];
        using var table = new Table(source, mayLackValues ? Shape with { ShortForms = [nameAlone] } : Shape, context);
        List<Parameter> parameters = [];
        Dictionary<string, int> lines = [];
        while (table.Next())
        {
            var errorsBefore = context.Diagnostics.ErrorCount;
            var parameter = Freezing.Apply(WithLevels(ReadRow(table, mayLackValues), table, source));
            var isReadable = context.Diagnostics.ErrorCount == errorsBefore;
            if (parameter.Name.Length == 0)
            {
                table.Error("the parameter has no name.");
            }
            else if (lines.TryGetValue(parameter.Name, out var earlier))
            {
                var name = Words.Quote(parameter.Name);
                table.Error($"the parameter {name} is listed twice, on lines {earlier} and {table.Line}.");
            }
            else if (isReadable && SettingRules.Check(parameter, controls) is { } complaint)
            {
                table.Error(complaint);
            }

            lines.TryAdd(parameter.Name, table.Line);
            parameters.Add(parameter);
        }

        table.RequireRows();
        return parameters;
    }

    public static void Write(IEnumerable<Parameter> parameters, TextWriter writer)
    {
        List<Parameter> rows = [.. parameters];
        var hasLevels = rows.Exists(parameter => parameter.By is not null);
        string[] ofLevels = hasLevels ? [By.Name, ShapeOfLevels.Name, LevelOf.Name] : [];
        using var table = new CsvWriter(writer, ["parameter", "value", "weight", "lower", "upper", .. ofLevels]);
        foreach (var parameter in rows)
        {
            table.Text(parameter.Name).Number(parameter.Value).Number(parameter.Weight);
            table.Number(parameter.Lower).Number(parameter.Upper);
            if (hasLevels)
                table.Text(parameter.By ?? "").Text(Word(parameter.Shape)).Text(parameter.Family ?? "");
            table.End();
        }
    }

    private static string Word(ParameterShape shape) =>
        shape switch
        {
            ParameterShape.Rising => "rising",
            ParameterShape.Falling => "falling",
            _ => "",
        };

    private static Parameter WithLevels(Parameter parameter, Table table, TableSource source)
    {
        var by = Text(table, By);
        var family = Text(table, LevelOf);
        var isNamedAsLevel =
            parameter.Name.StartsWith($"{family}[", StringComparison.Ordinal) && parameter.Name.EndsWith(']');
        if (family is not null && (by is null || !isNamedAsLevel))
        {
            table.Error($"a level of {Words.Quote(family)} needs by, and a name such as {family}[60].");
            return parameter;
        }

        return parameter with
        {
            By = by,
            Shape = ReadShape(table),
            Family = family,
            Origin = by is not null && family is null ? (source.Name, table.Line) : null,
        };
    }

    private static ParameterShape ReadShape(Table table)
    {
        var word = Text(table, ShapeOfLevels) ?? "none";
        switch (Spellings.Bare(word))
        {
            case "rising" or "increasing":
                return ParameterShape.Rising;
            case "falling" or "decreasing":
                return ParameterShape.Falling;
            case "none" or "free":
                return ParameterShape.None;
            default:
                table.Error($"the shape is {Words.Quote(word)}, but must be rising, falling or empty.");
                return ParameterShape.None;
        }
    }

    /// <summary>Null for an empty cell, also as R and pandas write one.</summary>
    private static string? Text(Table table, Role role)
    {
        var cell = table[table.Header[role]];
        return cell is "" or "NA" or "NaN" or "nan" or "None" ? null : cell.ToString();
    }

    private static Parameter ReadRow(Table table, bool mayLackValue)
    {
        var (weight, lower, upper) = table.Controls();
        var name = table[table.Header[Role.Parameter]].ToString();
        var column = table.Header[Role.Value];
        return new(name, mayLackValue && table[column].IsEmpty ? 0 : table.Number(column, "value"))
        {
            Weight = double.IsNaN(weight) ? 1 : weight,
            Lower = double.IsNaN(lower) ? double.NegativeInfinity : lower,
            Upper = double.IsNaN(upper) ? double.PositiveInfinity : upper,
        };
    }
}
