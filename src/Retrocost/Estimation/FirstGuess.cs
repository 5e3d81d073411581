using Retrocost.Algebra;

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
        var precision = 1 / unknowns.Noise ?? Precision(unknowns.All, baseline);
        var parametersAlone = new Directions(unknowns.Old, unknowns.Frozen, fitsNoise: false);
        var known = parametersAlone.OfNoise.Times(precision);
        var coefficients = LocalModel.Maximise(baseline.Gradient, baseline.Information, parametersAlone, known)!;
        return new(unknowns.Clamp(coefficients[..^1].Times(1 / precision)), precision);
    }

    /// <summary>
    /// The better of that guess and the old values, or null if no guess gives the states finite values.
    /// </summary>
    public static Point? Best(Likelihood likelihood, Unknowns unknowns, Guess fromBaseline)
    {
        var old = fromBaseline with { Parameters = unknowns.Old };
        var better = new[] { likelihood.At(fromBaseline), likelihood.At(old) }
            .OfType<Point>()
            .MaxBy(point => point.LogLikelihood);
        return better
            ?? Dearer(likelihood, unknowns, old).Select(guess => likelihood.At(guess)).OfType<Point>().FirstOrDefault();
    }

    private static double Precision(Directions all, Baseline baseline)
    {
        var none = new double[baseline.Gradient.Length];
        var scored = LocalModel.Maximise(baseline.Gradient, baseline.Information, all, none)![^1];
        return Math.Max(scored, LeastEffectOfCosts / baseline.Length(all.OfNoise));
    }

    /// <summary>Ever higher costs and ever less noise, under which going round in circles stops paying.</summary>
    private static IEnumerable<Guess> Dearer(Likelihood likelihood, Unknowns unknowns, Guess old)
    {
        var costOfOne = Arrays.Of(old.Parameters.Length, parameter =>
        {
            var amounts = likelihood.Costs[parameter].SelectMany(period => period).ToArray();
            var squares = SmallMatrix.Dot(amounts, amounts);
            return squares > 0 ? amounts.Sum() / squares : 0;
        });
        for (var rise = 0; rise < MostRises; rise++)
        {
            var level = Math.Pow(3, rise);
            if (unknowns.FitsNoise)
                yield return old with
                {
                    Precision = level * old.Precision,
                };

            yield return old with
            {
                Parameters = unknowns.Clamp(costOfOne.Times(level / old.Precision)),
            };
        }
    }
}
