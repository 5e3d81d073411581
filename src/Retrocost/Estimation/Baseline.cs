using Retrocost.Algebra;
using Retrocost.Estimation.Optimiser;
using Retrocost.Models;

namespace Retrocost.Estimation;

/// <summary>
/// What the log would tell if every action were about equally likely. It shows which parameters can be told apart at
/// all, and it measures a step in the one unit that all parameters share: how far it moves the log-odds of a decision.
/// </summary>
internal sealed class Baseline
{
    /// <summary>A score of this share of the values that it is a difference of is their rounding.</summary>
    private const double Rounding = 1e-11;

    /// <summary>A known cost this many times the typical one only says that its action is ruled out.</summary>
    private const double RuledOut = 1e6;

    private readonly ChoiceModel model;
    private readonly ChoiceTally tally;
    private readonly Scores scores;

    public Baseline(ChoiceModel model, ChoiceTally tally)
    {
        this.model = model;
        this.tally = tally;
        scores = new(model, NearlyEqualPolicy());
        Information = scores.Information(tally.Visits);
        Gradient = scores.Gradient(tally.Counts);
        for (var term = 0; term < Gradient.Length; term++)
        {
            if (Information[term][term] <= Rounding * Rounding * SquaredSize(term))
                Erase(term);
        }
    }

    public double[][] Information { get; }

    public double[] Gradient { get; }

    public Metric Metric => new(Information, tally.Decisions);

    /// <summary>Whether a term adds to any cost that the logged states meet, at once or later.</summary>
    public bool IsMet(int term) => SquaredSize(term) > 0;

    private double SquaredSize(int term)
    {
        double sum = 0;
        for (var period = 0; period < tally.Visits.Length; period++)
        {
            var squares = Array.ConvertAll(scores.ValueSlopes[term][period], slope => slope * slope);
            sum += SmallMatrix.Dot(tally.Visits[period], squares);
        }

        return sum;
    }

    private void Erase(int term)
    {
        Gradient[term] = 0;
        for (var other = 0; other < Gradient.Length; other++)
        {
            Information[term][other] = 0;
            Information[other][term] = 0;
        }
    }

    /// <summary>Exactly equal probabilities could hide an effect by symmetry, so these differ a little.</summary>
    private double[][] NearlyEqualPolicy()
    {
        var known = model.KnownCosts;
        var typical = CostSpread.Of(known.Length, period => new CostSheet(known[period])).Median;
        var random = new Random(1);
        return Arrays.Of(known.Length, period =>
        {
            var moves = model.Problem.MovesAt(period);
            var weights = Arrays.Of(moves.Count, choice => IsRuledOut(choice) ? 0 : 4 + random.NextDouble());
            var sums = moves.SumByState(weights);
            return Arrays.Of(moves.Count, choice => weights[choice] / sums[moves.Own.Row[choice]]);

            bool IsRuledOut(int choice) =>
                known[period][choice] > RuledOut * typical
                && tally.Counts[period][choice] == 0
                && moves.ChoicesOf(moves.Own.Row[choice]).Any(other => known[period][other] <= RuledOut * typical);
        });
    }
}
