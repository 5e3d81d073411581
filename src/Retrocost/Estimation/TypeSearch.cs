using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Estimation.Optimiser;

namespace Retrocost.Estimation;

/// <summary>Searches a mixture's many maxima from seeded starts around the fit of a single type.</summary>
internal sealed class TypeSearch(MixtureLikelihood likelihood, Unknowns unknowns, Metric metricOfOne)
{
    public const int Starts = 10;

    /// <summary>Log-likelihoods within this of each other belong to the same maximum.</summary>
    private const double SameMaximum = 1e-3;

    /// <summary>Types that differ by less than this in the log-odds of a typical decision act the same.</summary>
    private const double SameBehaviour = 1e-2;

    /// <summary>A type that is expected to have fewer units than this has none.</summary>
    private const double NoUnits = 0.5;

    /// <summary>How often a start is moved back towards the single type, where values have no end at it.</summary>
    private const int MostRetreats = 8;

    private readonly Metric metric = likelihood.MetricFrom(metricOfOne);
    private readonly List<double> maxima = [];

    public int Steps { get; private set; }

    /// <summary>How many starts led to the best maximum.</summary>
    public int Confirmations => maxima.Count(value => value >= maxima.Max() - SameMaximum);

    public bool WasInterrupted { get; private set; }

    /// <summary>The best ascent, with its types in order. Null if it was interrupted before the first.</summary>
    public TrustRegion<LikelihoodPoint>? Best(Guess single)
    {
        TrustRegion<LikelihoodPoint>? best = null;
        var random = new Random(1);
        try
        {
            for (var start = 0; start < Starts && !WasInterrupted; start++)
            {
                var first = Start(single, random);
                var ascent = Climb(first, first.Guess);
                maxima.Add(ascent.Point.Value);
                if (best is null || IsBetter(ascent, best))
                    best = ascent;
            }

            // Climbing once more, from the top, puts the ridge and the slopes in the types' order too.
            var ordered = likelihood.At(unknowns.InOrder(best!.Point.Guess));
            return ordered is null ? best : Climb(ordered, Unspread(single));
        }
        catch (OperationCanceledException)
        {
            WasInterrupted = true;
            return best;
        }
    }

    /// <summary>Why there are fewer types than were asked for, if there are.</summary>
    public string? Degeneracy(MixturePoint point)
    {
        var fewer =
            $"So the log shows no more than {Words.Count(unknowns.Types - 1, "type")}. Fit fewer types, or let "
            + "other parameters vary.";
        for (var type = 0; type < unknowns.Types; type++)
        {
            if (point.Posteriors.Sum(chances => chances[type]) < NoUnits)
                return $"one type is empty, and the log cannot settle its {VaryingNames(type)}. {fewer}";
        }

        for (var type = 0; type < unknowns.Types; type++)
        {
            for (var other = type + 1; other < unknowns.Types; other++)
            {
                double[] difference = [.. point.Behaviours[type].Coefficients];
                SmallMatrix.AddMultiple(difference, -1, point.Behaviours[other].Coefficients);
                if (metricOfOne.Length(difference) < SameBehaviour)
                    return $"two types are alike in {VaryingNames(type)} and {VaryingNames(other)}. {fewer}";
            }
        }

        return null;
    }

    /// <summary>Of two ascents to the same height, one that has converged is the better.</summary>
    private static bool IsBetter(TrustRegion<LikelihoodPoint> one, TrustRegion<LikelihoodPoint> other)
    {
        var gain = one.Point.Value - other.Point.Value;
        if (Math.Abs(gain) > SameMaximum)
            return gain > 0;
        return one.End == AscentEnd.Converged && other.End == AscentEnd.Stalled;
    }

    private string VaryingNames(int type) =>
        Words.List(unknowns.Varying.Select(term => Words.Quote(unknowns.NameOf(type, term))));

    private TrustRegion<LikelihoodPoint> Climb(LikelihoodPoint first, Guess origin)
    {
        var ascent = new TrustRegion<LikelihoodPoint>(likelihood, unknowns.Bounds, metric, first);
        ascent.Maximise(origin);
        Steps += ascent.Steps;
        WasInterrupted |= ascent.End == AscentEnd.Interrupted;
        return ascent;
    }

    /// <summary>Types of equal shares, each of which differs from the single type by up to 1 in the log-odds.</summary>
    private LikelihoodPoint Start(Guess single, Random random)
    {
        var offsets = Arrays.Of(unknowns.Types, _ => RandomOffset(random));
        for (var retreat = 0; retreat < MostRetreats; retreat++)
        {
            if (likelihood.At(Spread(single, offsets, Math.Pow(2, -retreat))) is { } point)
                return point;
        }

        return likelihood.At(Unspread(single)) ?? throw FitRules.ValuesHaveNoEnd();
    }

    private Guess Unspread(Guess single) => WithEqualShares(Arrays.Filled(unknowns.Types, single));

    private Guess WithEqualShares(Guess[] types) => unknowns.Pack(types, Arrays.Filled(unknowns.Types, 1.0));

    private Guess Spread(Guess single, double[][] offsets, double multiple)
    {
        var types = Array.ConvertAll(offsets, offset =>
        {
            double[] values = [.. single.Values];
            SmallMatrix.AddMultiple(values, multiple / single.Scale, offset);
            return single with { Values = values };
        });
        return WithEqualShares(types);
    }

    private double[] RandomOffset(Random random)
    {
        var offset = new double[metricOfOne.Matrix.Length];
        foreach (var term in unknowns.Varying)
        {
            var unitLength = Math.Sqrt(metricOfOne.Matrix[term][term] / metricOfOne.Terms);
            offset[term] = ((2 * random.NextDouble()) - 1) / unitLength;
        }

        return offset.Times(random.NextDouble() / metricOfOne.Length(offset));
    }
}
