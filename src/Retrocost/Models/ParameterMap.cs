using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>
/// The change in each parameter, measured in money: by about the most that it moves any cost. After the unknowns come
/// a column for each step of a shape, and one for each cost that has limits of its own.
/// </summary>
internal sealed class ParameterMap : CostMap
{
    private readonly PosedProblem problem;
    private readonly IReadOnlyList<Parameter> parameters;
    private readonly CostLimits limits;
    private readonly List<Step> steps;
    private readonly Memo<SparseColumns, SparseColumns> scaled = new();
    private readonly PeriodCache<int[]> limitedCosts;

    public ParameterMap(PosedProblem problem)
    {
        this.problem = problem;
        parameters = problem.Controls.Parameters!;
        limits = new(problem.Controls, double.PositiveInfinity);
        steps = Steps(parameters);
        limitedCosts = new(problem.Timeline, period => Limited(problem.CostsAt(period)));

        var largest = new double[parameters.Count];
        foreach (var features in Enumerable.Range(0, problem.Timeline.Sample).Select(Features).Distinct())
        {
            for (var k = 0; k < features.Entries; k++)
                largest[features.Row[k]] = Math.Max(largest[features.Row[k]], Math.Abs(features.Value[k]));
        }

        // A power of two, so that converting is exact.
        Money = Array.ConvertAll(largest, amount => amount > 0 ? Math.ScaleB(1, Math.ILogB(amount)) : 1);
    }

    /// <summary>For each parameter, the unknown's change for a change of 1.</summary>
    public double[] Money { get; }

    public override int Count => parameters.Count;

    public override bool MeasuresCosts => false;

    public override string Noun => "values of the parameters";

    public override SparseColumns Amounts(int period)
    {
        var features = Features(period);
        return scaled.Get(features, () =>
            new(
                features.Start,
                features.Row,
                Arrays.Of(features.Entries, k => features.Value[k] / Money[features.Row[k]])
            )
        );
    }

    public override double[] FrozenWeights(double[] own)
    {
        var logs = Enumerable
            .Range(0, Money.Length)
            .Where(k => parameters[k].Weight > 0)
            .Select(k => Math.Log(parameters[k].Weight / Money[k]));
        return Arrays.Filled(own.Length, Math.Exp(logs.DefaultIfEmpty(0).Average()));
    }

    public override SharedMeaning Meaning(int column)
    {
        if (column < parameters.Count)
            return new(parameters[column].Name, null, parameters[column].Value, 1 / Money[column]);

        column -= parameters.Count;
        if (column < steps.Count)
            return Meaning(steps[column]);

        column -= steps.Count;
        var period = 0;
        for (; column >= limitedCosts[period].Length; period++)
            column -= limitedCosts[period].Length;

        var cost = limitedCosts[period][column];
        var decision = problem.Wording.DecisionAt(period, cost);
        return new(decision.Name, decision.Action, problem.CostsAt(period).Cost[cost], Period: period);
    }

    public override string? OriginOfLimit(int column, bool isUpper)
    {
        if (column >= parameters.Count)
            return column < parameters.Count + steps.Count ? "the limit comes from shape" : null;

        var parameter = parameters[column];
        return limits.Origin(parameter.Value, parameter.Lower, parameter.Upper, isUpper);
    }

    /// <summary>What rounding has put just beyond a limit, or just out of shape, is moved back.</summary>
    public override double[] ParameterValues(ReadOnlySpan<double> unknowns)
    {
        var values = new double[parameters.Count];
        foreach (var (k, parameter) in parameters.Index())
            values[k] = Math.Clamp(parameter.Value + (unknowns[k] / Money[k]), parameter.Lower, parameter.Upper);

        foreach (var (smaller, larger) in steps)
        {
            var excess = values[smaller] - values[larger];
            var size = Math.Abs(values[smaller]) + Math.Abs(parameters[smaller].Value);
            if (excess > 0 && excess <= Tolerances.Rounding * size)
                values[Math.Max(smaller, larger)] = values[Math.Min(smaller, larger)];
        }

        return values;
    }

    public override SharedPart Part(int? horizon)
    {
        var columns = new SharedColumns();
        AddUnknowns(columns, horizon);
        AddSteps(columns);
        for (var period = 0; period < Math.Min(horizon ?? int.MaxValue, problem.Timeline.Periods); period++)
            AddLimitedCosts(columns, period);

        var prices = PriceBox.Within(parameters.Count, double.PositiveInfinity);
        return Part(columns.Matrix.Build(), [.. columns.Weight], [.. columns.Lower], [.. columns.Upper], prices);
    }

    /// <summary>Each level of a parameter that has a shape, with the level before it.</summary>
    private static List<Step> Steps(IReadOnlyList<Parameter> parameters)
    {
        List<Step> steps = [];
        Dictionary<string, int> lastLevel = [];
        foreach (var (k, parameter) in parameters.Index())
        {
            if (parameter is not { Family: { } family, Shape: not ParameterShape.None })
                continue;
            if (lastLevel.TryGetValue(family, out var before))
                steps.Add(parameter.Shape == ParameterShape.Rising ? new(before, k) : new(k, before));
            lastLevel[family] = k;
        }

        return steps;
    }

    private static int[] Limited(CostSheet sheet)
    {
        if (sheet is { Lower: null, Upper: null })
            return [];
        return Array.FindAll(Arrays.Indices(sheet.Count), column =>
            double.IsFinite(sheet.LowerOf(column)) || double.IsFinite(sheet.UpperOf(column))
        );
    }

    private void AddUnknowns(SharedColumns columns, int? horizon)
    {
        var factors = problem.Weighting.ParameterFactors(horizon);
        foreach (var (k, parameter) in parameters.Index())
        {
            var (least, most) = limits.Combine(parameter.Value, parameter.Lower, parameter.Upper);
            var weight = factors[k] * parameter.Weight / Money[k];
            columns.Matrix.Add(k, 1);
            columns.End(weight, (least - parameter.Value) * Money[k], (most - parameter.Value) * Money[k]);
        }
    }

    private void AddSteps(SharedColumns columns)
    {
        foreach (var step in steps)
        {
            var meaning = Meaning(step);
            columns.Matrix.Add(step.Larger, 1 / (meaning.Unit * Money[step.Larger]));
            columns.Matrix.Add(step.Smaller, -1 / (meaning.Unit * Money[step.Smaller]));
            columns.End(0, 0 - (meaning.Offset / meaning.Unit), double.PositiveInfinity);
        }
    }

    private void AddLimitedCosts(SharedColumns columns, int period)
    {
        var sheet = problem.CostsAt(period);
        foreach (var column in limitedCosts[period])
        {
            columns.Matrix.AddColumn(Amounts(period), column, 1);
            columns.End(0, sheet.LowerOf(column) - sheet.Cost[column], sheet.UpperOf(column) - sheet.Cost[column]);
        }
    }

    /// <summary>The difference of the two values, which may not be negative.</summary>
    private SharedMeaning Meaning(Step step)
    {
        var larger = parameters[step.Larger];
        var smaller = parameters[step.Smaller];
        var unit = 1 / Math.Min(Money[step.Larger], Money[step.Smaller]);
        return new($"{larger.Name} - {smaller.Name}", null, larger.Value - smaller.Value, unit);
    }

    private SparseColumns Features(int period) =>
        problem.StructureAt(period).Features ?? new SparseColumns(new int[problem.CostsAt(period).Count + 1], [], []);

    /// <summary>Two parameters, the first of which may not exceed the second.</summary>
    private readonly record struct Step(int Smaller, int Larger);

    private sealed class SharedColumns
    {
        public SparseColumns.Builder Matrix { get; } = new();
        public List<double> Weight { get; } = [];
        public List<double> Lower { get; } = [];
        public List<double> Upper { get; } = [];

        public void End(double weight, double lower, double upper)
        {
            Matrix.EndColumn();
            Weight.Add(weight);
            Lower.Add(lower);
            Upper.Add(upper);
        }
    }
}
