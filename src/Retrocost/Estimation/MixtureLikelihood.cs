using Retrocost.Algebra;
using Retrocost.Estimation.Optimiser;

namespace Retrocost.Estimation;

/// <summary>
/// The probability of a log's choices where each unit is of one unseen type for good:
/// Σ weight × log Σ share × (the probability of all the unit's choices under that type).
/// </summary>
internal sealed class MixtureLikelihood(ChoiceModel model, UnitHistories histories, Unknowns unknowns)
    : IObjective<LikelihoodPoint>
{
    public LikelihoodPoint? At(Guess guess, LikelihoodPoint? near = null)
    {
        var behaviours = new Behaviour[unknowns.Types];
        for (var type = 0; type < behaviours.Length; type++)
        {
            if (model.At(unknowns.OfType(guess, type).Coefficients, near?.Behaviours[type]) is not { } behaviour)
                return null;
            behaviours[type] = behaviour;
        }

        var point = new MixturePoint(model, histories, unknowns, guess, behaviours);
        return double.IsFinite(point.Value) ? point : null;
    }

    /// <summary>Gives each type an equal part of a single type's metric, and each share that of a decision.</summary>
    public Metric MetricFrom(Metric pooled)
    {
        var even = Arrays.Filled(unknowns.Types, 1.0 / unknowns.Types);
        var matrix = SmallMatrix.Zero(unknowns.Count);
        for (var type = 0; type < unknowns.Types; type++)
        {
            unknowns.AddOfType(matrix, type, Array.ConvertAll(pooled.Matrix, row => row.Times(even[type])));
            matrix.AddSquare(pooled.Terms * even[type], unknowns.ScoreOfShare(even, type));
        }

        return pooled with
        {
            Matrix = matrix,
        };
    }
}

/// <summary>The likelihood of a mixture at one guess, with its exact slopes by Louis's identity.</summary>
internal sealed class MixturePoint : LikelihoodPoint
{
    /// <summary>A unit's chance of a type below this adds nothing but rounding to any sum.</summary>
    private const double NoChance = 1e-20;

    private readonly ChoiceModel model;
    private readonly UnitHistories histories;
    private readonly Unknowns unknowns;
    private readonly double[] shares;
    private readonly double[][] scoresOfShares;

    // The weight of the units that each type is likely to have.
    private readonly double[] members;

    public MixturePoint(
        ChoiceModel model,
        UnitHistories histories,
        Unknowns unknowns,
        Guess guess,
        Behaviour[] behaviours
    )
        : base(guess, behaviours)
    {
        this.model = model;
        this.histories = histories;
        this.unknowns = unknowns;
        shares = unknowns.Shares(guess);
        scoresOfShares = Arrays.Of(Types, type => unknowns.ScoreOfShare(shares, type));
        members = new double[Types];
        Posteriors = Arrays.Of(histories.Units, _ => new double[Types]);
        for (var unit = 0; unit < histories.Units; unit++)
        {
            Value += WeightOf(unit) * Classify(unit);
            SmallMatrix.AddMultiple(members, WeightOf(unit), Posteriors[unit]);
        }
    }

    /// <summary>Each unit's chance of each type, given its choices.</summary>
    public double[][] Posteriors { get; }

    public override double Value { get; }

    public override ChoiceTally[] Tallies => field ??= Arrays.Of(Types, TallyOf);

    public override double[] Gradient => field ??= SumOfScores();

    /// <summary>The information that the log would have if it showed each unit's type.</summary>
    public override double[][] Information =>
        field ??= WithTypesKnown((scores, tally) => scores.Information(tally.Visits));

    public override double[][] Curvature =>
        field ??= WithTypesKnown((scores, tally) => scores.Curvature(tally.Counts, tally.Visits))
            .Plus(-1, MissingInformation());

    public override double[][] InformationInLog => Curvature;

    private int Types => Behaviours.Length;

    public override double[][] OuterProduct() => OuterProductOfUnits();

    public override double[][] OuterProductOfUnits()
    {
        var squares = SmallMatrix.Zero(unknowns.Count);
        var byType = Arrays.Of(Types, _ => new double[unknowns.Count]);
        for (var unit = 0; unit < histories.Units; unit++)
            squares.AddSquare(WeightOf(unit) * WeightOf(unit), ScoreOf(unit, byType));
        return squares;
    }

    private double WeightOf(int unit) => histories[unit][0].Weight;

    /// <summary>Fills in a unit's chance of each type, and returns the log-likelihood of its choices.</summary>
    private double Classify(int unit)
    {
        var chances = Posteriors[unit];
        var largest = double.NegativeInfinity;
        for (var type = 0; type < Types; type++)
        {
            var logProbabilities = Behaviours[type].Policy.LogProbabilities;
            var logJoint = Math.Log(shares[type]);
            foreach (var made in histories[unit])
                logJoint += made.Count * logProbabilities[made.Period][made.Choice];
            chances[type] = logJoint;
            largest = Math.Max(largest, logJoint);
        }

        for (var type = 0; type < Types; type++)
            chances[type] = Math.Exp(chances[type] - largest);
        var sum = chances.Sum();
        for (var type = 0; type < Types; type++)
            chances[type] /= sum;
        return largest + Math.Log(sum);
    }

    private ChoiceTally TallyOf(int type)
    {
        var counts = model.ZeroForEachChoice();
        for (var unit = 0; unit < histories.Units; unit++)
        {
            var weight = WeightOf(unit) * Posteriors[unit][type];
            foreach (var made in histories[unit])
                counts[made.Period][made.Choice] += weight * made.Count;
        }

        return new(model.Problem.Model, counts);
    }

    private double[] SumOfScores()
    {
        var sum = new double[unknowns.Count];
        for (var type = 0; type < Types; type++)
        {
            unknowns.AddOfType(sum, type, Behaviours[type].Scores.Value.Gradient(Tallies[type].Counts));
            SmallMatrix.AddMultiple(sum, members[type], scoresOfShares[type]);
        }

        return sum;
    }

    /// <summary>Joins a matrix of each type's choices with that of the shares.</summary>
    private double[][] WithTypesKnown(Func<Scores, ChoiceTally, double[][]> ofChoices)
    {
        var sum = SmallMatrix.Zero(unknowns.Count);
        for (var type = 0; type < Types; type++)
        {
            unknowns.AddOfType(sum, type, ofChoices(Behaviours[type].Scores.Value, Tallies[type]));
            sum.AddSquare(members.Sum() * shares[type], scoresOfShares[type]);
        }

        return sum;
    }

    /// <summary>What is lost by not seeing the types: the variance of each unit's score over them.</summary>
    private double[][] MissingInformation()
    {
        var sum = SmallMatrix.Zero(unknowns.Count);
        var byType = Arrays.Of(Types, _ => new double[unknowns.Count]);
        for (var unit = 0; unit < histories.Units; unit++)
        {
            var mean = ScoreOf(unit, byType);
            for (var type = 0; type < Types; type++)
            {
                if (Posteriors[unit][type] < NoChance)
                    continue;
                SmallMatrix.AddMultiple(byType[type], -1, mean);
                sum.AddSquare(WeightOf(unit) * Posteriors[unit][type], byType[type]);
            }
        }

        return sum;
    }

    /// <summary>A unit's score: the mean of those that it would have as each type, which are filled in too.</summary>
    private double[] ScoreOf(int unit, double[][] byType)
    {
        var mean = new double[unknowns.Count];
        Span<double> ofChoices = stackalloc double[model.Terms];
        for (var type = 0; type < Types; type++)
        {
            if (Posteriors[unit][type] < NoChance)
                continue;

            var scores = Behaviours[type].Scores.Value;
            ofChoices.Clear();
            foreach (var made in histories[unit])
                SmallMatrix.AddMultiple(ofChoices, made.Count, scores.Of(made.Period, made.Choice));
            scoresOfShares[type].CopyTo(byType[type], 0);
            unknowns.AddOfType(byType[type], type, ofChoices);
            SmallMatrix.AddMultiple(mean, Posteriors[unit][type], byType[type]);
        }

        return mean;
    }
}
