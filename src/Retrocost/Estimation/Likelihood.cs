using Retrocost.Algebra;
using Retrocost.Estimation.Optimiser;

namespace Retrocost.Estimation;

/// <summary>
/// A log-likelihood at one guess: what the optimiser needs, what the covariance needs, and how each type acts.
/// Slopes are worked out only if they are asked for.
/// </summary>
internal abstract class LikelihoodPoint(Guess guess, Behaviour[] behaviours) : IPoint
{
    private const double RoundingOfValues = 1e-14;

    public Guess Guess => guess;

    /// <summary>How each type acts.</summary>
    public Behaviour[] Behaviours => behaviours;

    /// <summary>The decisions that each type is likely to have made.</summary>
    public abstract ChoiceTally[] Tallies { get; }

    public abstract double Value { get; }

    public abstract double[] Gradient { get; }

    public abstract double[][] Curvature { get; }

    public abstract double[][] Information { get; }

    /// <summary>The matrix whose inverse is the covariance of the coefficients, if the model is right.</summary>
    public abstract double[][] InformationInLog { get; }

    public double Rounding => RoundingOfValues * (Behaviours.Zip(Tallies, SizeOfTerms).Sum() - Value);

    /// <summary>Σ score × scoreᵀ over the observations that the likelihood takes to be independent.</summary>
    public abstract double[][] OuterProduct();

    /// <summary>Σ score × scoreᵀ over the units' summed scores.</summary>
    public abstract double[][] OuterProductOfUnits();

    private static double SizeOfTerms(Behaviour behaviour, ChoiceTally tally)
    {
        var size = tally.Decisions;
        foreach (var (period, visits) in tally.Visits.Index())
            size += SmallMatrix.Dot(visits, Array.ConvertAll(behaviour.Policy.Values[period], Math.Abs));
        return size;
    }
}

/// <summary>The probability of a log's choices where all units are alike, so that only their tally matters.</summary>
internal sealed class PooledLikelihood(ChoiceModel model, DecisionLog log) : IObjective<LikelihoodPoint>
{
    public ChoiceModel Model => model;

    public DecisionLog Log => log;

    public ChoiceTally Tally { get; } = log.Tally(model.Problem.Model);

    public UnitHistories Histories => field ??= new(log, model.Problem.Model);

    public LikelihoodPoint? At(Guess guess, LikelihoodPoint? near = null)
    {
        if (model.At(guess.Coefficients, near?.Behaviours[0]) is not { } behaviour)
            return null;

        var value = Tally.Counts.Zip(behaviour.Policy.LogProbabilities, (x, y) => SmallMatrix.Dot(x, y)).Sum();
        return double.IsFinite(value) ? new Point(this, guess, behaviour, value) : null;
    }

    private sealed class Point(PooledLikelihood likelihood, Guess guess, Behaviour behaviour, double value)
        : LikelihoodPoint(guess, [behaviour])
    {
        private readonly ChoiceTally tally = likelihood.Tally;

        public override ChoiceTally[] Tallies => [tally];

        public override double Value => value;

        public override double[] Gradient => field ??= Scores.Gradient(tally.Counts);

        public override double[][] Curvature => field ??= Scores.Curvature(tally.Counts, tally.Visits);

        public override double[][] Information => field ??= Scores.Information(tally.Visits);

        public override double[][] InformationInLog => Information;

        private Scores Scores => Behaviours[0].Scores.Value;

        public override double[][] OuterProduct()
        {
            var process = likelihood.Model.Problem.Model;
            return Scores.OuterProduct(likelihood.Log.Sum(process, entry => entry.WeightedCount * entry.Weight));
        }

        public override double[][] OuterProductOfUnits()
        {
            var squares = SmallMatrix.Zero(likelihood.Model.Terms);
            var sum = new double[squares.Length];
            for (var unit = 0; unit < likelihood.Histories.Units; unit++)
            {
                Array.Clear(sum);
                foreach (var (period, choice, count, weight) in likelihood.Histories[unit])
                    SmallMatrix.AddMultiple(sum, count * weight, Scores.Of(period, choice));
                squares.AddSquare(1, sum);
            }

            return squares;
        }
    }
}
