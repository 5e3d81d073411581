using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Models.Processes;

namespace Retrocost.Forward.Conditions;

/// <summary>A linear condition on the shared unknowns θ, in money: Constant + Rates · θ ≥ 0.</summary>
/// <param name="Period">The period of the choice that must not win, or the shared period for a limit.</param>
/// <param name="Column">That choice, or the column of the shared stage whose limit this is.</param>
/// <param name="Constant">By how much it holds while nothing changes.</param>
/// <param name="Rates">What each unknown adds to that.</param>
internal sealed record Condition(int Period, int Column, double Constant, double[] Rates)
{
    /// <summary>For a choice: the policy that is followed after it.</summary>
    public double[][]? Policy { get; init; }

    /// <summary>For a limit: whether it is the lower one.</summary>
    public bool IsLower { get; init; }

    public bool IsLimit => Period == FiniteProgram.SharedPeriod;

    public double At(Probe probe) => (probe.IsDirection ? 0 : Constant) + SmallMatrix.Dot(Rates, probe.Unknowns);
}

/// <summary>Values of the unknowns, or a direction in which they go on without end.</summary>
internal sealed record Probe(double[] Unknowns, bool IsDirection = false);

/// <summary>
/// The values of one policy as linear functions of K unknown changes. That takes K + 1 evaluations: one of the old
/// costs, and one of each unknown's amounts.
/// </summary>
internal sealed class LinearValues
{
    // What rounding leaves in a difference of values, as a share of their terms.
    private const double Rounding = 1e-14;

    private readonly ProcessProblem problem;
    private readonly int unknowns;
    private readonly double[][] oldCosts;

    // For each period and state, K + 1 numbers side by side: the rate for each unknown, and then the old value.
    private readonly double[][] values;

    private LinearValues(ProcessProblem problem, ValuedPolicy[] valued)
    {
        this.problem = problem;
        unknowns = valued.Length - 1;
        Policy = valued[0].Policy;
        oldCosts = Arrays.Of(Policy.Length, problem.SignedCostsAt);
        values = Arrays.Of(Policy.Length + 1, period => SideBySide(valued, period));
    }

    public double[][] Policy { get; }

    private int Width => unknowns + 1;

    /// <summary>Of the given policy, in a process that repeats or stops. See <see cref="GivenValues"/>.</summary>
    public static LinearValues OfGivenPolicy(ProcessProblem problem, ProcessValues solver) =>
        new(problem, [.. problem.GivenValues.Rates(solver), problem.GivenValues.Old(solver)]);

    /// <summary>Of another policy, which must not be changed afterwards.</summary>
    public LinearValues With(double[][] policy, PolicyValues solver)
    {
        if (Policies.AreSame(policy, Policy))
            return this;

        var amounts = Arrays.Of(unknowns, problem.SignedAmountsOf);
        return new(problem, solver.EvaluateAll(policy, [.. amounts, period => oldCosts[period]]));
    }

    /// <summary>A period's costs with their terminal values, or for a direction what they gain along it.</summary>
    public double[] CostsAt(int period, Probe probe)
    {
        var amounts = problem.CostMap.Amounts(period);
        var sign = problem.Sign;
        double[] costs = probe.IsDirection ? new double[amounts.Columns] : [.. oldCosts[period]];
        for (var choice = 0; choice < costs.Length; choice++)
            costs[choice] += sign * amounts.Dot(choice, probe.Unknowns);
        return costs;
    }

    /// <summary>The values of a period's states under those costs.</summary>
    public double[] ValuesAt(int period, Probe probe)
    {
        var all = values[problem.Timeline.Listed(period)];
        double[] shares = [.. probe.Unknowns, probe.IsDirection ? 0 : 1];
        var combined = new double[all.Length / Width];
        for (var row = 0; row < combined.Length; row++)
            combined[row] = SmallMatrix.Dot(all.AsSpan(row * Width, Width), shares);
        return combined;
    }

    /// <summary>That a choice is dearer than its state's value by at least a margin.</summary>
    public Condition ConditionOn(int period, int choice, double margin)
    {
        Span<double> sums = new double[2 * Width];
        var lead = sums[..Width];
        var terms = sums[Width..];
        var amounts = problem.CostMap.Amounts(period);
        for (var entry = amounts.Start[choice]; entry < amounts.Start[choice + 1]; entry++)
            lead[amounts.Row[entry]] = problem.Sign * amounts.Value[entry];
        lead[unknowns] = oldCosts[period][choice];

        var next = problem.NextAt(period);
        var later = values[problem.Timeline.Listed(period + 1)];
        for (var entry = next.Start[choice]; entry < next.Start[choice + 1]; entry++)
            Add(lead, terms, problem.Discount * next.Value[entry], later.AsSpan(next.Row[entry] * Width));
        Add(lead, terms, -1, values[period].AsSpan(problem.MovesAt(period).Own.Row[choice] * Width));

        for (var k = 0; k < Width; k++)
        {
            if (Math.Abs(lead[k]) <= Rounding * terms[k])
                lead[k] = 0;
        }

        return new(period, choice, lead[unknowns] - margin, lead[..unknowns].ToArray()) { Policy = Policy };
    }

    private static void Add(Span<double> sums, Span<double> sizes, double share, ReadOnlySpan<double> values)
    {
        for (var k = 0; k < sums.Length; k++)
        {
            var term = share * values[k];
            sums[k] += term;
            sizes[k] += Math.Abs(term);
        }
    }

    private double[] SideBySide(ValuedPolicy[] valued, int period)
    {
        var all = new double[valued[0].Values[period].Length * Width];
        for (var k = 0; k < Width; k++)
        {
            var own = valued[k].Values[period];
            for (var row = 0; row < own.Length; row++)
                all[(row * Width) + k] = own[row];
        }

        return all;
    }
}
