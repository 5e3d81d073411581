using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Logs;

/// <summary>Each type's values of the parameters, of which the setting <c>type</c> picks one.</summary>
internal static class TypeValuesTable
{
    public const string Key = "typeValues";
    public const string FileName = "types.csv";

    private static readonly Role Type = new("type", "", isNumber: true);

    /// <summary>The number of the type that the settings pick, if they pick one.</summary>
    public static int? Picked(Manifest manifest) =>
        (int?)manifest.Number("type", (key, value) => SettingRules.Whole(key, value, FitRules.MostTypes));

    /// <summary>The process with the values and the costs of the type that is picked, if it has types.</summary>
    public static ControlledProcess Apply(ProcessModel model, Controls controls, Manifest manifest, ReadContext context)
    {
        var picked = Picked(manifest);
        if (manifest.Table(Key) is not { } source)
        {
            manifest.Error("type", picked > 1 ? "there is only one type here. Fit several with --types." : null);
            context.Diagnostics.ThrowIfAny();
            return new(model, controls);
        }

        var parameters = controls.Parameters ?? [];
        var types = Read(source, parameters, context);
        if (picked is null || !types.ContainsKey(picked.Value))
        {
            var advice = $"Pick one with --type, from 1 to {types.Count}.";
            manifest.Error(
                "type",
                $"this fit has {Words.Count(types.Count, "type")}, each with its own costs. {advice}"
            );
        }

        context.Diagnostics.ThrowIfAny();
        var problem = new ProcessProblem(model, new Controls { Parameters = parameters, Start = controls.Start }, []);
        var ofType = ParameterValues.Set(problem, types[picked!.Value], problem.Controls);
        return new(ofType.Model, controls with { Parameters = ofType.Controls.Parameters });
    }

    private static Dictionary<int, double[]> Read(
        TableSource source,
        IReadOnlyList<Parameter> parameters,
        ReadContext context
    )
    {
        using var table = new Table(source, new([Type, Role.Parameter, Role.Value], []), context);
        var names = Spellings.Of(parameters.Select(parameter => parameter.Name));
        Dictionary<int, double[]> types = [];
        while (table.Next())
        {
            var type = table.Number(table.Header[Type], "type");
            var parameter = table.Known(table.Header[Role.Parameter], names, "parameter");
            var value = table.Number(table.Header[Role.Value], "value");
            var complaint = SettingRules.Whole("the type", type, FitRules.MostTypes)
                ?? SettingRules.Ordinary("the value", value);
            if (complaint is not null)
                table.Error(complaint);
            if (complaint is not null || parameter < 0)
                continue;

            types.TryAdd((int)type, [.. parameters.Select(given => given.Value)]);
            types[(int)type][parameter] = value;
        }

        table.RequireRows();
        return types;
    }
}
