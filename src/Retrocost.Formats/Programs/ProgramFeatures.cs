using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Programs.Plans;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs;

/// <summary>
/// How much each cost of a program moves with each parameter: by an amount, or by a share of the cost itself.
/// Where patterns overlap, the later row holds, and a row for one case holds over those for all.
/// </summary>
internal sealed class ProgramFeatures
{
    private static readonly Role Share = new("share", "shares fraction proportion", isNumber: true);

    // Here "name" heads the column's name, so it cannot head the parameter's.
    private static readonly Role ParameterName = new("parameter", "parameters param feature");

    private readonly Table table;
    private readonly ProgramModel model;
    private readonly ColumnFinder columns;
    private readonly Spellings parameters;
    private readonly Spellings cases;
    private readonly Dictionary<(int Column, int Parameter), double>[] amounts;
    private readonly Dictionary<(int Column, int Parameter), double> inOneCase = [];
    private readonly Dictionary<(string Name, int Parameter, int? Case), int> lines = [];

    private ProgramFeatures(Table table, ProgramModel model, ColumnFinder columns, Spellings parameters)
    {
        this.table = table;
        this.model = model;
        this.parameters = parameters;
        this.columns = columns;
        cases = Spellings.Of(model.Cases?.Names ?? []);
        amounts = Arrays.Of(model.Timeline.Periods, _ => new Dictionary<(int Column, int Parameter), double>());
    }

    /// <summary>The model with the table's features.</summary>
    public static ProgramModel Apply(
        TableSource source,
        ProgramModel model,
        IReadOnlyList<Parameter> parameters,
        ReadContext context
    )
    {
        var columns = new ColumnFinder(model);
        var names = Spellings.Of(parameters.Select(parameter => parameter.Name));
        var shape = new TableShape([Role.Column, ParameterName], [Role.Amount, Share, PlanTable.Case])
        {
            IsKnownName = name => columns.IsColumn(name) || names.Find(name) >= 0,
        };
        using var table = new Table(source, shape, context);
        if (table.Header[Role.Amount] < 0 && table.Header[Share] < 0)
            throw new InputException(table.File, table.Header.Line, "the header needs a column 'amount' or 'share'.");

        var features = new ProgramFeatures(table, model, columns, names);
        while (table.Next())
            features.ReadRow();
        table.RequireRows();
        foreach (var (place, amount) in features.inOneCase)
            features.amounts[0][place] = amount;
        if (context.Diagnostics.ErrorCount == 0)
            features.WarnOfIdleParameters(context.Diagnostics);
        return model.WithPeriods(period => model.PeriodAt(period).WithFeatures(features.amounts[period]));
    }

    private void ReadRow()
    {
        if (!TryCase(out var own))
            return;

        var places = columns.Find(table, own);
        var parameter = table.Known(table.Header[ParameterName], parameters, "parameter");
        if (FilledColumn() is not { } role || parameter < 0)
            return;

        var number = table.Number(table.Header[role], role.Name);
        if (double.IsNaN(number))
            return;

        var name = table[table.Header[Role.Column]].ToString();
        if (SettingRules.Ordinary($"the {role.Name}", number) is { } complaint)
            table.Error(complaint);
        else if (!lines.TryAdd((name, parameter, own), table.Line))
            table.Error(Twice(name, lines[(name, parameter, own)]));

        foreach (var (period, column) in places)
        {
            var unit = role == Share ? model.PeriodAt(period).Costs.Cost[column] : 1;
            var into = own is null ? amounts[period] : inOneCase;
            into[(column, parameter)] = number * unit;
        }
    }

    /// <summary>The row's case, which is null for all. False after an error.</summary>
    private bool TryCase(out int? own)
    {
        own = null;
        var column = table.Header[PlanTable.Case];
        if (table[column] is "" || (table[column] is "NA" && cases.Find("NA") < 0))
            return true;

        if (model.Cases is null)
            table.Error($"this row is for the case {Words.Quote(table[column])}, but the plan has no column 'case'.");
        else
            own = table.Known(column, cases, "case");
        return own >= 0;
    }

    /// <summary>Whether the row gives an amount or a share, or null after an error.</summary>
    private Role? FilledColumn()
    {
        var filled = Array.FindAll([Role.Amount, Share], role => table[table.Header[role]] is not ("" or "NA"));
        if (filled is [var only])
            return only;

        table.Error($"this row has {(filled.Length == 0 ? "no amount and no" : "an amount and a")} share. Give one.");
        return null;
    }

    private string Twice(string name, int firstLine) =>
        $"{Words.Quote(name)} has two rows for the same parameter, on lines {firstLine} and {table.Line}. Keep one.";

    private void WarnOfIdleParameters(Diagnostics diagnostics)
    {
        var moving = amounts.SelectMany(period => period).Where(entry => entry.Value != 0);
        var idle = Enumerable
            .Range(0, parameters.Names.Count)
            .Except(moving.Select(entry => entry.Key.Parameter))
            .Select(parameter => Words.Quote(parameters.Names[parameter]))
            .ToList();
        if (idle.Count == 0)
            return;

        var hint =
            table.Header[Share] < 0 ? "" : " A share of a cost of 0 is 0: if the cost is in an equation, use expand.";
        diagnostics.Warn("idle-parameter", table.File, 0, $"no cost moves with {Words.List(idle)}.{hint}");
    }
}
