using Retrocost.Algebra;
using Retrocost.Estimation.Optimiser;

namespace Retrocost.Estimation;

/// <summary>Where the search starts, so that the user need not say.</summary>
internal static class FirstGuess
{
    /// <summary>
    /// A fitted noise starts at no more than would let the known costs move the log-odds by this much.
    /// </summary>
    private const double LeastEffectOfCosts = 0.01;

    private const int MostRises = 12;

    /// <summary>One scoring step from equal probabilities. It offsets as much of large known costs as it can.</summary>
    public static Guess FromBaseline(Unknowns unknowns, Baseline baseline)
    {
        var precision = 1 / unknowns.Noise ?? Precision(unknowns.Bounds.All(), baseline);
        var parametersAlone = (unknowns.Bounds with { IsScaleFree = false }).All();
        var known = parametersAlone.OfScale.Times(precision);
        var coefficients = QuadraticModel.Maximise(baseline.Gradient, baseline.Information, parametersAlone, known)!;
        return new(unknowns.Bounds.Clamp(coefficients[..^1].Times(1 / precision)), precision);
    }

    /// <summary>
    /// The better of that guess and the old values, or null if no guess gives the states finite values.
    /// </summary>
    public static LikelihoodPoint? Best(PooledLikelihood likelihood, Unknowns unknowns, Guess fromBaseline)
    {
        var old = fromBaseline with { Values = unknowns.Old };
        var better = new[] { likelihood.At(fromBaseline), likelihood.At(old) }
            .OfType<LikelihoodPoint>()
            .MaxBy(point => point.Value);
        return better
            ?? Dearer(likelihood, unknowns, old)
                .Select(guess => likelihood.At(guess))
                .OfType<LikelihoodPoint>()
                .FirstOrDefault();
    }

    private static double Precision(Subspace all, Baseline baseline)
    {
        var none = new double[baseline.Gradient.Length];
        var scored = QuadraticModel.Maximise(baseline.Gradient, baseline.Information, all, none)![^1];
        return Math.Max(scored, LeastEffectOfCosts / baseline.Metric.Length(all.OfScale));
    }

    /// <summary>Ever higher costs and ever less noise, under which going round in circles stops paying.</summary>
    private static IEnumerable<Guess> Dearer(PooledLikelihood likelihood, Unknowns unknowns, Guess old)
    {
        var costOfOne = Arrays.Of(old.Values.Length, parameter =>
        {
            var amounts = likelihood.Model.AmountsOf(parameter).SelectMany(period => period).ToArray();
            var squares = SmallMatrix.Dot(amounts, amounts);
            return squares > 0 ? amounts.Sum() / squares : 0;
        });
        for (var rise = 0; rise < MostRises; rise++)
        {
            var level = Math.Pow(3, rise);
            if (unknowns.FitsNoise)
                yield return old with
                {
                    Scale = level * old.Scale,
                };

            yield return old with
            {
                Values = unknowns.Bounds.Clamp(costOfOne.Times(level / old.Scale)),
            };
        }
    }
}
