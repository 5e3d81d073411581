using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>The change in each parameter, measured in money: by about the most that it moves any cost.</summary>
internal sealed class ParameterMap : CostMap
{
    private readonly PosedProblem problem;

    private readonly IReadOnlyList<Parameter> parameters;
    private readonly Memo<SparseColumns, SparseColumns> scaled = new();
    private List<(int Period, int Column)> limited = [];

    public ParameterMap(PosedProblem problem)
    {
        this.problem = problem;

        parameters = problem.Controls.Parameters!;
        Money = new double[parameters.Count];
        for (var period = 0; period < problem.Timeline.Sample; period++)
        {
            var features = Features(period);
            for (var k = 0; k < features.Entries; k++)
            {
                Money[features.Row[k]] = Math.Max(Money[features.Row[k]], Math.Abs(features.Value[k]));
            }
        }

        // A power of two, so that converting is exact.
        Money = Array.ConvertAll(Money, largest => largest > 0 ? Math.ScaleB(1, Math.ILogB(largest)) : 1);
    }

    /// <summary>For each parameter, the unknown's change for a change of 1.</summary>
    public double[] Money { get; }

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
        if (column < Money.Length)
        {
            return new(parameters[column].Name, null, parameters[column].Value, 1 / Money[column]);
        }

        var (period, j) = limited[column - Money.Length];
        var decision = problem.Wording.DecisionAt(period, j);
        return new(decision.Name, decision.Action, problem.CostsAt(period).Cost[j], Period: period);
    }

    public override SharedPart Part(int? horizon)
    {
        var matrix = new SparseColumns.Builder();
        List<double> weight = [];
        List<double> lower = [];
        List<double> upper = [];
        var factors = problem.Weighting.ParameterFactors(horizon);
        var limits = new CostLimits(problem.Controls, double.PositiveInfinity);
        for (var k = 0; k < Money.Length; k++)
        {
            var parameter = parameters[k];
            var (least, most) = limits.Combine(parameter.Value, parameter.Lower, parameter.Upper);
            matrix.Add(k, 1);
            var perUnit = factors[k] * parameter.Weight / Money[k];
            End(perUnit, (least - parameter.Value) * Money[k], (most - parameter.Value) * Money[k]);
        }

        limited = [];
        for (var period = 0; period < Math.Min(horizon ?? int.MaxValue, problem.Timeline.Periods); period++)
        {
            var sheet = problem.CostsAt(period);
            for (var j = 0; j < sheet.Count; j++)
            {
                if (double.IsFinite(sheet.LowerOf(j)) || double.IsFinite(sheet.UpperOf(j)))
                {
                    limited.Add((period, j));
                    matrix.AddColumn(Amounts(period), j, 1);
                    End(0, sheet.LowerOf(j) - sheet.Cost[j], sheet.UpperOf(j) - sheet.Cost[j]);
                }
            }
        }

        return Part(
            matrix.Build(),
            [.. weight],
            [.. lower],
            [.. upper],
            PriceBox.Within(Money.Length, double.PositiveInfinity)
        );

        void End(double columnWeight, double least, double most)
        {
            matrix.EndColumn();
            weight.Add(columnWeight);
            lower.Add(least);
            upper.Add(most);
        }
    }

    private SparseColumns Features(int period) =>
        problem.StructureAt(period).Features ?? new SparseColumns(new int[problem.CostsAt(period).Count + 1], [], []);
}
