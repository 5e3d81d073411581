using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Estimation.Optimiser;
using Retrocost.Forward;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation.Forecasting;

/// <summary>A quantity with its slope in the estimates, from which the delta method gives its error.</summary>
internal sealed record Linearised(double Value, double[] Slope)
{
    public Linearised Times(double factor) => new(factor * Value, Slope.Times(factor));

    public Linearised Plus(double multiple, Linearised other)
    {
        double[] slope = [.. Slope];
        SmallMatrix.AddMultiple(slope, multiple, other.Slope);
        return new(Value + (multiple * other.Value), slope);
    }

    public Linearised Over(Linearised total)
    {
        var ratio = Value / total.Value;
        return Plus(-ratio, total).Times(1 / total.Value) with { Value = ratio };
    }
}

/// <summary>What a fitted model predicts, with exact slopes. Types are mixed by their shares.</summary>
internal sealed class Prediction
{
    /// <summary>
    /// Long-run shares are the limit of discounted ones as the discount rises to 1. That holds also where the process
    /// is periodic, falls apart or ends. They are extrapolated from two discounts about this far below 1.
    /// </summary>
    private const double Impatience = 1e-8;

    /// <summary>Shares that differ by more than this under those two discounts are not yet near their limit.</summary>
    private const double MostDrift = 1e-3;

    private readonly FittedModel fitted;
    private readonly ChoiceModel model;
    private readonly Behaviour[] behaviours;
    private readonly CancellationToken cancellation;

    public Prediction(FittedModel fitted, Timeline timeline, CancellationToken cancellation)
    {
        this.fitted = fitted;
        this.cancellation = cancellation;
        model = new(fitted.Problem, timeline, cancellation);
        behaviours =
        [
            .. fitted.Types.Select(type =>
                model.At(GuessOf(type).Coefficients) ?? throw NoisyForward.NeverEnds(fitted.Noise.Value)
            ),
        ];
    }

    private ProcessProblem Problem => fitted.Problem;

    private int Actions => Problem.Model.Actions.Count;

    // With no estimate to be unsure of, the slopes are not worth their work.
    private int Terms => fitted.Covariance.Names.Length > 0 ? model.Terms : 0;

    /// <summary>Each action's share of the discounted decisions from the start, by its number.</summary>
    public Linearised[] SharesFromStart() => SharesOfOccupancies(model.Values);

    public Linearised[] SharesInLongRun()
    {
        var near = SharesOfOccupancies(Patient(1 - Impatience));
        var far = SharesOfOccupancies(Patient(1 - (2 * Impatience)));
        if (near.Zip(far).Any(pair => Math.Abs(pair.First.Value - pair.Second.Value) > MostDrift))
            throw NeverSettles();

        var limits = near.Zip(far, (one, other) => one.Times(2).Plus(-1, other));
        return [.. limits.Select(share => share with { Value = Math.Clamp(share.Value, 0, 1) })];
    }

    /// <summary>Each action's share of the decisions in so many visits to each state, which stay as they are.</summary>
    public Linearised[] SharesIn(double[][] visits) => Shares(_ => visits, follower: null);

    /// <summary>The weighted sum of the states' values, noise included, with the user's sign.</summary>
    /// <param name="weights">Of each state in the first few periods.</param>
    public Linearised MeanValue(double[][] weights) =>
        Mix(type =>
        {
            var behaviour = behaviours[type];
            var inNoise = Sum(weights, behaviour.Policy.Values);
            var slopes = Arrays.Of(Terms, term => Sum(weights, behaviour.Scores.Value.ValueSlopes[term]));
            var inMoney = InEstimates(inNoise, slopes, type).Times(fitted.Noise.Value);
            AddAt(inMoney.Slope, fitted.Noise, inNoise);
            return [inMoney.Times(Problem.Sign)];
        })[0];

    /// <summary>The log-likelihood of decisions, each of which the process offers.</summary>
    public double? LogLikelihood(DecisionLog log)
    {
        var guesses = fitted.Types.Select(GuessOf).ToList();
        if (guesses is [var only])
            return new PooledLikelihood(model, log).At(only)?.Value;

        FitRules.CheckUnitsOfTypes(log, guesses.Count);
        Parameter[] unlimited = [.. fitted.Parameters.Select(parameter => new Parameter(parameter.Name, 0))];
        var unknowns = new Unknowns(unlimited, fitted.Noise.Value, guesses.Count, Arrays.Indices(unlimited.Length));
        var guess = unknowns.Pack(guesses, [.. fitted.Types.Select(type => type.Share.Value)]);
        return new MixtureLikelihood(model, new(log, Problem.Model), unknowns).At(guess)?.Value;
    }

    private static InputException NeverSettles() =>
        new("the shares still drift after millions of periods, so there is no long run to speak of. Give a horizon.");

    private static double Sum(double[][] weights, double[][] values) =>
        weights.Zip(values, (x, y) => SmallMatrix.Dot(x, y)).Sum();

    private static void AddAt(double[] slope, Uncertain estimate, double amount)
    {
        if (estimate.Place >= 0)
            slope[estimate.Place] += amount;
    }

    private Guess GuessOf(TypeValues type) => new(type.Values, 1 / fitted.Noise.Value);

    /// <summary>Follows the states of the process under another discount.</summary>
    private NoisyValues Patient(double discount)
    {
        var controls = new Controls { Start = Problem.Controls.Start };
        return new(new(Problem.Model with { Discount = discount }, controls, []), model.Timeline, cancellation);
    }

    private Linearised[] SharesOfOccupancies(NoisyValues follower) => Shares(follower.Occupancies, follower);

    /// <param name="visitsUnder">How often each state is met under a policy.</param>
    /// <param name="follower">Finds the visits that follow from other choices, if visits move with them.</param>
    private Linearised[] Shares(Func<double[][], double[][]> visitsUnder, NoisyValues? follower)
    {
        var totals = Mix(type =>
        {
            var policy = behaviours[type].Policy.Probabilities;
            var counts = Choices(visitsUnder(policy), policy);
            var slopes = Arrays.Of(Terms, term => SlopeOfTotals(behaviours[type], counts, term, follower));
            var ofType = ByAction(counts);
            return Arrays.Of(Actions, k => InEstimates(ofType[k], Array.ConvertAll(slopes, all => all[k]), type));
        });
        var all = totals.Aggregate((sum, total) => sum.Plus(1, total));
        return all.Value > 0 ? Array.ConvertAll(totals, total => total.Over(all)) : totals;
    }

    /// <summary>A term changes the choices in each state, and through them how often later states are met.</summary>
    private double[] SlopeOfTotals(Behaviour behaviour, double[][] counts, int term, NoisyValues? follower)
    {
        var scores = behaviour.Scores.Value;
        var policy = behaviour.Policy.Probabilities;
        var direct = Arrays.Of(counts.Length, period =>
            Arrays.Of(counts[period].Length, choice => counts[period][choice] * scores.Of(period, choice)[term])
        );
        var slope = ByAction(direct);
        if (follower is not null)
            SmallMatrix.AddMultiple(slope, 1, ByAction(Choices(follower.VisitsAfter(policy, direct), policy)));
        return slope;
    }

    private double[][] Choices(double[][] visits, double[][] policy) => Scores.ExpectedCounts(Problem, visits, policy);

    private double[] ByAction(double[][] counts)
    {
        var totals = new double[Actions];
        foreach (var (period, ofPeriod) in counts.Index())
        {
            var actions = Problem.MovesAt(period).Action;
            for (var choice = 0; choice < actions.Length; choice++)
                totals[actions[choice]] += ofPeriod[choice];
        }

        return totals;
    }

    /// <summary>The chain rule, from a type's coefficients, which are its values and 1 over the noise.</summary>
    private Linearised InEstimates(double value, double[] slopeInTerms, int type)
    {
        var slope = new double[fitted.Covariance.Names.Length];
        if (slopeInTerms.Length == 0)
            return new(value, slope);

        var noise = fitted.Noise.Value;
        foreach (var (term, parameter) in fitted.Types[type].Parameters.Index())
            AddAt(slope, parameter, slopeInTerms[term] / noise);
        AddAt(slope, fitted.Noise, -SmallMatrix.Dot(slopeInTerms, behaviours[type].Coefficients) / noise);
        return new(value, slope);
    }

    /// <summary>Σ share × quantity over the types, for each of several quantities.</summary>
    private Linearised[] Mix(Func<int, Linearised[]> quantitiesOf)
    {
        var parts = fitted.Types.Select((type, k) => Array.ConvertAll(quantitiesOf(k), one => Weigh(one, type.Share)));
        return parts.Aggregate((sums, more) => [.. sums.Zip(more, (sum, part) => sum.Plus(1, part))]);

        static Linearised Weigh(Linearised quantity, Uncertain share)
        {
            var weighted = quantity.Times(share.Value);
            AddAt(weighted.Slope, share, quantity.Value);
            return weighted;
        }
    }
}
