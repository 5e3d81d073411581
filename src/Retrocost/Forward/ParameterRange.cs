using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models.Processes;

namespace Retrocost.Forward;

/// <summary>The changes in one parameter that make the policy optimal while the others keep their values.</summary>
internal sealed class ParameterRange
{
    private const int MostRounds = 100;

    // A change that moves the costs by so many times their size stands in for one without end.
    private const double Far = 1e9;

    // What rounding leaves in a difference of values, as a share of their terms.
    private const double ValueRounding = 1e-11;

    private readonly ProcessProblem problem;
    private readonly Timeline timeline;
    private readonly ProcessValues solver;

    // The work is in the cost map's unknown, of which each unit changes the parameter by so much.
    private readonly double unit;
    private readonly Func<int, double[]> amountsAt;
    private Interval exact = Interval.All;

    // The changes at which each condition holds to its tolerance.
    private Interval tolerated = Interval.All;

    private ParameterRange(ProcessProblem problem, Timeline timeline, ProcessValues solver, int parameter)
    {
        this.problem = problem;
        this.timeline = timeline;
        this.solver = solver;
        unit = problem.CostMap.Meaning(parameter).Unit;
        amountsAt = problem.SignedAmountsOf(parameter);
    }

    /// <summary>The range of each parameter, or null where no value of it will do.</summary>
    public static ChangeRange?[] FindAll(ProcessProblem problem, Timeline timeline, CancellationToken cancellation)
    {
        var solver = new ProcessValues(problem, timeline, cancellation);
        var ranges = Arrays.Of(problem.Controls.Parameters!.Count, k => new ParameterRange(
            problem,
            timeline,
            solver,
            k
        ));
        var leads = ranges[0].Advantages(problem.GivenValues.Old(solver), problem.SignedCostsAt);
        foreach (var (range, rates) in ranges.Zip(problem.GivenValues.Rates(solver)))
        {
            range.Narrow(leads, range.Advantages(rates, range.amountsAt));
            if (problem.HasStatesOffPath(timeline))
                range.NarrowAtEnds();
        }

        return Array.ConvertAll(ranges, range => range.Result());
    }

    private ChangeRange? Result()
    {
        if (tolerated.IsEmpty)
            return null;

        // A range of a single point may come out reversed by rounding.
        var from = Math.Min(exact.From, tolerated.To);
        var to = Math.Max(exact.To, tolerated.From);
        return new(unit * Math.Min(from, to), unit * Math.Max(from, to));
    }

    /// <summary>
    /// Once the actions off the policy's path are fixed, each condition is linear in the change. The best of those
    /// actions depend on the change, so each end is cut back with the ones that are best there, until it stays.
    /// </summary>
    private void NarrowAtEnds()
    {
        var far = Far * Largest(problem.SignedCostsAt) / Largest(amountsAt);
        Interval? before = null;
        for (var round = 0; round < MostRounds && exact != before && !tolerated.IsEmpty; round++)
        {
            before = exact;
            NarrowAt(Math.Max(exact.From, -far));
            if (!tolerated.IsEmpty)
                NarrowAt(Math.Min(exact.To, far));
        }
    }

    private void NarrowAt(double change)
    {
        var valued = solver.EvaluateAll(BestOffPath(change), [problem.SignedCostsAt, amountsAt]);
        Narrow(Advantages(valued[0], problem.SignedCostsAt), Advantages(valued[1], amountsAt));
    }

    private double Largest(Func<int, double[]> numbersAt)
    {
        var largest = Enumerable.Range(0, timeline.Periods).Max(period => Vectors.Largest(numbersAt(period)));
        return largest > 0 ? largest : 1;
    }

    /// <summary>The policy, with the best actions at this change wherever it does not matter.</summary>
    private double[][] BestOffPath(double change)
    {
        return solver.Improve(ChangedCosts, keepPolicy: true).Policy;

        double[] ChangedCosts(int period)
        {
            double[] costs = [.. problem.SignedCostsAt(period)];
            Vectors.Add(costs, change, amountsAt(period));
            return costs;
        }
    }

    /// <summary>Narrows the range to where no action beats the policy's values.</summary>
    private void Narrow(double[][] leadsByPeriod, double[][] ratesByPeriod)
    {
        for (var period = 0; period < timeline.Periods; period++)
        {
            var cost = problem.SignedCostsAt(period);
            var leads = leadsByPeriod[period];
            var rates = ratesByPeriod[period];
            var positions = problem.StructureAt(period).Positions;
            for (var choice = 0; choice < cost.Length; choice++)
            {
                if (positions[choice] == Position.Unreached)
                {
                    continue;
                }

                var margin = positions[choice] == Position.AtLower ? problem.Controls.Margin : 0;
                var lead = leads[choice] - margin;
                var tolerance = Tolerances.Condition * (Math.Abs(cost[choice]) + Math.Abs(leads[choice]));
                tolerated = tolerated.Where(lead + tolerance, rates[choice]);
                if (rates[choice] != 0)
                {
                    exact = exact.Where(lead, rates[choice]);
                }
            }
        }
    }

    private double[][] Advantages(ValuedPolicy valued, Func<int, double[]> costAt) =>
        Arrays.Of(timeline.Periods, period => Advantages(valued, period, costAt(period)));

    /// <summary>By how much each choice is dearer than its state's value. What is only rounding is 0.</summary>
    private double[] Advantages(ValuedPolicy valued, int period, double[] cost)
    {
        var rows = problem.MovesAt(period).Own.Row;
        var next = problem.NextAt(period);
        var laterSizes = Array.ConvertAll(valued.ValuesAt(period + 1), Math.Abs);
        var advantages = solver.ActionValues(valued, period, cost);
        for (var choice = 0; choice < advantages.Length; choice++)
        {
            var advantage = advantages[choice] - valued.Values[period][rows[choice]];
            var terms = Math.Abs(cost[choice]) + next.Dot(choice, laterSizes);
            advantages[choice] = Math.Abs(advantage) > ValueRounding * terms ? advantage : 0;
        }

        return advantages;
    }

    private readonly record struct Interval(double From, double To)
    {
        public static Interval All => new(double.NegativeInfinity, double.PositiveInfinity);

        public bool IsEmpty => From > To;

        /// <summary>The part in which lead + rate × change ≥ 0.</summary>
        public Interval Where(double lead, double rate)
        {
            if (rate > 0)
                return this with { From = Math.Max(From, (-lead / rate) + 0.0) };
            if (rate < 0)
                return this with { To = Math.Min(To, (-lead / rate) + 0.0) };
            return lead >= 0 ? this : new(double.PositiveInfinity, double.NegativeInfinity);
        }
    }
}
