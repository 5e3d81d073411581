using Retrocost.Algebra;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>Values to try: the parameters in money, and one over the scale of the noise.</summary>
internal sealed record Guess(double[] Parameters, double Precision)
{
    /// <summary>What multiplies each term of <see cref="LinearCosts"/>.</summary>
    public double[] Coefficients => [.. Parameters.Times(Precision), Precision];
}

/// <summary>
/// The costs in units of the noise, as a sum of terms: each parameter's amounts times parameter / noise, and last the
/// known cost times 1 / noise. The known cost is what remains with every parameter at 0. Rewards are negated.
/// </summary>
internal sealed class LinearCosts
{
    /// <summary>A known cost of this share of the numbers that it is left from is their rounding.</summary>
    private const double Rounding = 1e-14;

    private readonly double[][][] terms;

    public LinearCosts(ProcessProblem problem)
    {
        double[] old = [.. (problem.Controls.Parameters ?? []).Select(parameter => parameter.Value)];
        var periods = problem.Model.Timeline.Periods;
        terms = Arrays.Of(old.Length + 1, _ => Arrays.Of(periods, period => new double[problem.MovesAt(period).Count]));
        for (var period = 0; period < periods; period++)
        {
            Split(problem, period, old);
        }
    }

    public int Terms => terms.Length;

    /// <summary>The number of the known cost's term, which is also the number of parameters.</summary>
    public int Known => terms.Length - 1;

    /// <summary>One term's amount for each period and choice.</summary>
    public double[][] this[int term] => terms[term];

    public double[][] At(double[] coefficients)
    {
        var costs = Array.ConvertAll(terms[0], period => new double[period.Length]);
        for (var term = 0; term < Terms; term++)
        {
            for (var period = 0; period < costs.Length; period++)
            {
                SmallMatrix.AddMultiple(costs[period], coefficients[term], terms[term][period]);
            }
        }

        return costs;
    }

    private void Split(ProcessProblem problem, int period, double[] old)
    {
        var costs = problem.SignedCostsAt(period);
        var features = problem.Model.PeriodAt(period).Features;
        for (var choice = 0; choice < costs.Length; choice++)
        {
            var known = costs[choice];
            var size = Math.Abs(known);
            foreach (var (parameter, amount) in features?.EntriesOf(choice) ?? [])
            {
                terms[parameter][period][choice] = problem.Sign * amount;
                known -= problem.Sign * amount * old[parameter];
                size += Math.Abs(amount * old[parameter]);
            }

            terms[Known][period][choice] = Math.Abs(known) > Rounding * size ? known : 0;
        }
    }
}
