namespace Retrocost.Solving.Draws;

/// <summary>
/// Draws counts at random. It has its own generator, SplitMix64, so that a seed gives the same draws everywhere, and
/// each stream of a seed is independent of the others.
/// </summary>
internal sealed class CountSampler(int seed, long stream)
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    // A probability this far below the likeliest one could not be drawn with 53 bits.
    private const double Negligible = 1e-17;

    private readonly List<double> weights = [];
    private ulong state = Mix(Mix((ulong)seed + Step) + (ulong)stream);

    /// <summary>As many moves again, each of which has an outcome with its share of the counts.</summary>
    public double[] Redraw(double[] counts)
    {
        var drawn = new double[counts.Length];
        var unseen = counts.Sum();
        var moves = unseen;
        for (var k = 0; k < counts.Length; k++)
        {
            drawn[k] = unseen == counts[k] ? moves : Binomial(moves, counts[k] / unseen);
            moves -= drawn[k];
            unseen -= counts[k];
        }

        return drawn;
    }

    /// <summary>Half of the moves, rounded down, taken without replacement.</summary>
    public double[] Half(double[] counts)
    {
        var taken = new double[counts.Length];
        var later = counts.Sum();
        var wanted = Math.Floor(later / 2);
        for (var k = 0; k < counts.Length; k++)
        {
            later -= counts[k];
            taken[k] = Hypergeometric(wanted, counts[k], later);
            wanted -= taken[k];
        }

        return taken;
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    private double Uniform()
    {
        state += Step;
        return Math.ScaleB(Mix(state) >> 11, -53);
    }

    private double Binomial(double trials, double chance)
    {
        var odds = chance / (1 - chance);
        var mode = Math.Floor((trials + 1) * chance);
        return Invert(0, trials, mode, k => (trials - k) / (k + 1) * odds);
    }

    /// <summary>How many of those taken are of one kind, among so many of that kind and so many others.</summary>
    private double Hypergeometric(double taken, double own, double others)
    {
        var mode = Math.Floor((taken + 1) * (own + 1) / (own + others + 2));
        return Invert(Math.Max(0, taken - others), Math.Min(taken, own), mode, k =>
            (own - k) * (taken - k) / ((k + 1) * (others - taken + k + 1))
        );
    }

    /// <summary>Works outwards from the likeliest count, which needs no factorials and about √n steps.</summary>
    /// <param name="least">The least count.</param>
    /// <param name="most">The greatest.</param>
    /// <param name="mode">The likeliest.</param>
    /// <param name="ratio">The probability of k + 1 over that of k.</param>
    private double Invert(double least, double most, double mode, Func<double, double> ratio)
    {
        mode = Math.Clamp(mode, least, most);
        weights.Clear();
        weights.Add(1);
        var first = mode;
        while (first > least && weights[^1] > Negligible)
            weights.Add(weights[^1] / ratio(--first));
        weights.Reverse();
        for (var k = mode; k < most && weights[^1] > Negligible; k++)
            weights.Add(weights[^1] * ratio(k));

        var left = Uniform() * weights.Sum();
        var place = 0;
        while (place < weights.Count - 1 && left >= weights[place])
            left -= weights[place++];
        return first + place;
    }
}
