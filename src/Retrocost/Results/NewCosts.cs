using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;

namespace Retrocost.Results;

/// <summary>
/// The costs that an upper proof leads to, with the user's signs, on the shortest timeline that holds them.
/// </summary>
internal sealed class NewCosts
{
    // A new cost is rounded to so many digits where that shifts it by no more than this share.
    private const int TidyDigits = 9;
    private const double TidyShift = 1e-13;

    private readonly PosedProblem problem;
    private readonly Weighting weighting;
    private readonly CostSizes sizes;
    private readonly List<double[]> periods = [];

    public NewCosts(Attempt attempt)
    {
        problem = attempt.Problem;
        weighting = attempt.Builder.Weighting;
        var proof = attempt.Result.UpperProof!;
        var program = proof.Program;
        sizes = program.Sizes;
        if (problem.CostMap.HasSharedUnknowns)
        {
            var (_, offset, box) = program.Blocks[^1];
            var stage = program.Groups[^1].Stage;
            Unknowns = Arrays.Of(box.Count, k => stage.Allowed(k, Tidy(proof.Prices[offset + k], old: 0)));
        }

        for (var period = 0; period < program.Periods; period++)
            periods.Add(Read(proof, program.Groups[period]));

        var cycle = problem.Timeline.Cycle;
        var listed = Math.Max(program.Horizon, problem.Timeline.Lead) + cycle;
        while (!problem.Timeline.IsEndless && periods.Count < listed)
            periods.Add(problem.CostsAt(periods.Count).Cost);

        if (cycle > 0)
            StartCycleEarly(cycle);
        Timeline = problem.Timeline with { Lead = periods.Count - cycle };
        Measure(program);
    }

    /// <summary>For a model that never repeats, only the periods listed.</summary>
    public Timeline Timeline { get; }

    public IReadOnlyList<double[]> Periods => periods;

    /// <summary>The shared unknowns, if there are any.</summary>
    public double[]? Unknowns { get; }

    /// <summary>The distance on <see cref="Timeline"/>.</summary>
    public double Distance { get; private set; }

    public int Changed { get; private set; }

    /// <summary>The size of the largest cost that has changed.</summary>
    public double Largest { get; private set; }

    public double[] At(int period) => periods[Timeline.Listed(period)];

    /// <summary>What a change of 1 in each of a period's costs adds to the distance, with all its repeats.</summary>
    public double[] WeightsAt(int period) => weighting.Totals(Timeline, period);

    /// <summary>The costs that differ from the old ones, in order of time.</summary>
    public IEnumerable<(int Period, int Column)> ChangedPlaces()
    {
        foreach (var (period, costs) in periods.Index())
        {
            var old = problem.CostsAt(period).Cost;
            for (var column = 0; column < costs.Length; column++)
            {
                if (costs[column] != old[column])
                    yield return (period, column);
            }
        }
    }

    private double[] Read(UpperProof proof, ColumnGroup group)
    {
        var old = problem.CostsAt(group.Period).Cost;
        double[]? changed = null;
        for (var column = 0; column < old.Length; column++)
        {
            var cost = NewCost(proof, group, column);
            if (cost != group.Stage.Cost[column])
                (changed ??= [.. old])[column] = (problem.Sign * cost) + 0.0;
        }

        return changed ?? old;
    }

    private double NewCost(UpperProof proof, ColumnGroup group, int column)
    {
        var old = group.Stage.Cost[column];
        if (Unknowns is null)
            return group.Stage.Allowed(column, Tidy(proof.Costs[group.Offset + column], old));
        return Tidy((proof.SharedChange(group, column) + old).Rounded, old);
    }

    /// <summary>2.9 rather than 2.9000000000000004, and 0 rather than what rounding leaves of it.</summary>
    private double Tidy(double cost, double old)
    {
        if (cost == old || cost == 0)
            return cost;
        if (Math.Abs(cost) <= Math.Min(Leeway(0, old), Tolerances.Rounding * Math.Abs(old)))
            return 0;

        var size = Math.Max(Math.Abs(cost), Math.Min(Math.Abs(old), sizes.Usual));
        var decimals = TidyDigits - 1 - (int)Math.Floor(Math.Log10(size));
        var power = Math.Pow(10, Math.Abs(decimals));
        var rounded = decimals < 0 ? Math.Round(cost / power) * power : Math.Round(cost * power) / power;
        var mostShift = Math.Min(Leeway(cost, old), TidyShift * (size + sizes.Usual));
        return Math.Abs(rounded - cost) <= mostShift ? rounded : cost;
    }

    /// <summary>How far a new cost may be shifted with no harm to its condition or to the distance.</summary>
    private double Leeway(double cost, double old)
    {
        var tolerance = ConditionCheck.Tolerance(sizes, problem.Controls.Margin, cost);
        return Math.Min(tolerance / 20, Tolerances.Drop / 2 * Math.Abs(cost - old));
    }

    /// <summary>Drops the last periods for as long as they only repeat those a cycle before.</summary>
    private void StartCycleEarly(int cycle)
    {
        while (periods.Count > problem.Timeline.Periods && AreSame(periods.Count - 1 - cycle, periods.Count - 1))
        {
            periods[^(cycle + 1)] = periods[^1];
            periods.RemoveAt(periods.Count - 1);
        }
    }

    private bool AreSame(int earlier, int later)
    {
        var old = problem.CostsAt(earlier).Cost;
        for (var column = 0; column < old.Length; column++)
        {
            var cost = periods[earlier][column];
            var rounding = Tolerances.Rounding * (sizes.Usual + Math.Abs(old[column]) + Math.Abs(cost));
            if (Math.Abs(cost - periods[later][column]) > Math.Min(rounding, Leeway(cost, old[column])))
                return false;
        }

        return true;
    }

    private void Measure(FiniteProgram program)
    {
        for (var period = 0; period < periods.Count; period++)
        {
            var old = problem.CostsAt(period).Cost;
            var costs = periods[period];
            var weights = WeightsAt(period);
            double sum = 0;
            for (var j = 0; j < costs.Length; j++)
            {
                sum += weights[j] * Math.Abs(costs[j] - old[j]);
                if (costs[j] == old[j])
                    continue;
                Changed++;
                Largest = Math.Max(Largest, Math.Abs(costs[j]));
            }

            Distance += sum;
        }

        if (Unknowns is not null)
        {
            var weights = program.Groups[^1].Stage.Weight;
            Distance = 0;
            for (var k = 0; k < Unknowns.Length; k++)
                Distance += weights[k] * Math.Abs(Unknowns[k]);
        }
    }
}
