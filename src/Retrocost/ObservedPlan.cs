using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost;

/// <summary>
/// The plan that was followed in one case of a finite <see cref="LinearProgram"/>, and what differed from the model in
/// that case. See <see cref="LinearProgram.WithPlans"/>.
/// </summary>
/// <param name="name">The case's name.</param>
/// <param name="plan">Each column's value, or null for one that was not observed and is to be completed.</param>
public sealed class ObservedPlan(string name, Func<string, double?> plan)
{
    private readonly Dictionary<string, double> rightHandSides = [];
    private readonly Dictionary<string, (double Lower, double Upper)> bounds = [];
    private readonly Dictionary<string, double> costs = [];
    private readonly Dictionary<(string Column, string Parameter), double> amounts = [];

    internal string Name => name;

    internal Func<string, double?> Plan => plan;

    /// <summary>Gives an equation or an inequality another right-hand side.</summary>
    public ObservedPlan Rhs(string row, double value)
    {
        SettingRules.Require(SettingRules.Ordinary($"the right-hand side of {InCase(row)}", value));
        rightHandSides[row] = value;
        return this;
    }

    /// <summary>Gives a column other bounds.</summary>
    public ObservedPlan Bounds(string column, double lower = 0, double upper = double.PositiveInfinity)
    {
        SettingRules.Require(SettingRules.Range($"the column {InCase(column)}", lower, upper));
        bounds[column] = (lower, upper);
        return this;
    }

    /// <summary>Gives a column another old cost.</summary>
    public ObservedPlan Cost(string column, double cost)
    {
        SettingRules.Require(SettingRules.Ordinary($"the cost of {InCase(column)}", cost));
        costs[column] = cost;
        return this;
    }

    /// <summary>
    /// Makes a column's cost move with a parameter by this amount, in place of any that the model gives.
    /// </summary>
    public ObservedPlan MovesWith(string column, string parameter, double amount = 1)
    {
        SettingRules.Require(SettingRules.Ordinary("an amount", amount));
        amounts[(column, parameter)] = amount;
        return this;
    }

    /// <summary>The model as it was in this case.</summary>
    internal ProgramModel ModelFrom(ProgramModel common)
    {
        var draft = new CaseDraft(common);
        var columns = ColumnNames(common);
        var rows = draft.Rows.Select(row => row.Name.Title).ToList();
        foreach (var (row, value) in rightHandSides)
        {
            if (!draft.TrySetRhs(Find("row", row, rows), value))
                throw new InputException($"the row {InCase(row)} has two limits, and so no one right-hand side.");
        }

        foreach (var (column, (lower, upper)) in bounds)
        {
            var j = Find("column", column, columns);
            draft.Lower[j] = lower;
            draft.Upper[j] = upper;
        }

        foreach (var (column, cost) in costs)
            draft.Costs[Find("column", column, columns)] = cost;
        return draft.Model();
    }

    /// <summary>The model with this case's own amounts among its features.</summary>
    internal ProgramModel WithAmounts(ProgramModel model, IReadOnlyList<Parameter>? parameters)
    {
        if (amounts.Count == 0)
            return model;

        var columns = ColumnNames(model);
        var names = parameters?.Select(parameter => parameter.Name).ToList() ?? [];
        var data = model.PeriodAt(0);
        Dictionary<(int Column, int Parameter), double> all = [];
        foreach (var ((column, parameter), amount) in amounts)
            all[(Find("column", column, columns), Find("parameter", parameter, names))] = amount;
        for (var j = 0; j < columns.Count; j++)
        {
            foreach (var (parameter, amount) in data.Features!.EntriesOf(j))
                all.TryAdd((j, parameter), amount);
        }

        var changed = data.WithFeatures(all);
        return model with { PeriodAt = _ => changed };
    }

    private static List<string> ColumnNames(ProgramModel model) => [.. model.Families.Select(column => column.Title)];

    private int Find(string noun, string wanted, List<string> known) =>
        known.IndexOf(wanted) is >= 0 and var number
            ? number
            : throw new InputException($"there is no {noun} {InCase(wanted)}.{Words.DidYouMean(wanted, known)}");

    private string InCase(string what) => $"{Words.Quote(what)} in the case {Words.Quote(name)}";
}
