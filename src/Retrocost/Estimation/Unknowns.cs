using Retrocost.Algebra;
using Retrocost.Estimation.Optimiser;

namespace Retrocost.Estimation;

/// <summary>
/// What is to be estimated, and the one place that knows its layout. The coefficients are each parameter over the
/// noise, once for each type if it varies; then the log-odds of each later type against the first; and last one over
/// the noise, which is the optimiser's scale.
/// </summary>
internal sealed class Unknowns
{
    public const string NoiseName = "noise";

    // For each type, the place of each term of the choice model.
    private readonly int[][] places;

    /// <param name="parameters">The parameters of the process, with their old values.</param>
    /// <param name="noise">The scale of the noise, or null if it is to be estimated.</param>
    /// <param name="types">How many types of unit there are.</param>
    /// <param name="varying">The parameters that have a value for each type. The first gives the types' order.</param>
    public Unknowns(IReadOnlyList<Parameter> parameters, double? noise, int types = 1, int[]? varying = null)
    {
        Noise = noise;
        Varying = varying ?? [];
        places = Arrays.Of(types, _ => new int[parameters.Count + 1]);
        List<Parameter> listed = [];
        foreach (var (term, parameter) in parameters.Index())
        {
            var varies = Varying.Contains(term);
            for (var type = 0; type < types; type++)
            {
                if (varies)
                    listed.Add(parameter with { Name = NameInType(parameter.Name, type) });
                else if (type == 0)
                    listed.Add(parameter);
                places[type][term] = listed.Count - 1;
            }
        }

        Parameters = listed;
        Array.ForEach(places, ofType => ofType[^1] = Count - 1);
        var unbounded = Arrays.Filled(types - 1, double.PositiveInfinity);
        double[] lower = [.. listed.Select(parameter => parameter.Lower), .. unbounded.Times(-1)];
        double[] upper = [.. listed.Select(parameter => parameter.Upper), .. unbounded];
        Bounds = new(lower, upper, FitsNoise);
    }

    /// <summary>The parameters as they are reported: one that varies is listed for each type.</summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    public int[] Varying { get; }

    public double? Noise { get; }

    public ValueLimits Bounds { get; }

    public bool FitsNoise => Noise is null;

    public int Types => places.Length;

    /// <summary>The number of coefficients.</summary>
    public int Count => Parameters.Count + Types;

    /// <summary>The old values of a single type, moved inside their limits.</summary>
    public double[] Old => Bounds.Clamp([.. Parameters.Select(parameter => parameter.Value)]);

    public static string NameInType(string name, int type) => $"{name}[{type + 1}]";

    public static string ShareName(int type) => NameInType("share", type);

    /// <summary>Whose direction this is.</summary>
    public string NameOf(Subspace subspace, int direction)
    {
        if (direction == subspace.Free.Length)
            return NoiseName;

        var place = subspace.Free[direction];
        return place < Parameters.Count ? Parameters[place].Name : ShareName(place - Parameters.Count + 1);
    }

    /// <summary>The name of one type's value of one of the process's own parameters.</summary>
    public string NameOf(int type, int term) => Parameters[places[type][term]].Name;

    /// <summary>The values of the process's own parameters for one type, with the scale.</summary>
    public Guess OfType(Guess guess, int type) => new(guess.Values.Take(places[type][..^1]), guess.Scale);

    /// <summary>Each type's share of the units.</summary>
    public double[] Shares(Guess guess)
    {
        double[] logOdds = [0, .. guess.Coefficients[Parameters.Count..^1]];
        var largest = logOdds.Max();
        var odds = Array.ConvertAll(logOdds, value => Math.Exp(value - largest));
        return odds.Times(1 / odds.Sum());
    }

    /// <summary>The guess with these values of <see cref="Parameters"/>, and these shares.</summary>
    public Guess Pack(IEnumerable<double> values, IReadOnlyList<double> shares, double scale)
    {
        var logOdds = shares.Skip(1).Select(share => Math.Log(share / shares[0]));
        return new(Bounds.Clamp([.. values, .. logOdds.Select(coefficient => coefficient / scale)]), scale);
    }

    /// <summary>The guess of which each type's is given. They agree but in the parameters that vary.</summary>
    public Guess Pack(IReadOnlyList<Guess> types, IReadOnlyList<double> shares)
    {
        var values = new double[Parameters.Count];
        foreach (var (type, guess) in types.Index())
        {
            foreach (var (term, value) in guess.Values.Index())
                values[places[type][term]] = value;
        }

        return Pack(values, shares, types[0].Scale);
    }

    /// <summary>The same mixture, with its types in rising order of the first parameter that varies.</summary>
    public Guess InOrder(Guess guess)
    {
        var types = Arrays.Of(Types, type => OfType(guess, type));
        int[] order = [.. Arrays.Indices(Types).OrderBy(type => types[type].Values[Varying[0]])];
        return Pack(types.Take(order), Shares(guess).Take(order));
    }

    /// <summary>Adds a slope in one type's terms to a slope in all coefficients.</summary>
    public void AddOfType(double[] sum, int type, ReadOnlySpan<double> slope)
    {
        for (var term = 0; term < slope.Length; term++)
            sum[places[type][term]] += slope[term];
    }

    public void AddOfType(double[][] sum, int type, double[][] matrix)
    {
        foreach (var (term, row) in matrix.Index())
            AddOfType(sum[places[type][term]], type, row);
    }

    /// <summary>The slope of the logarithm of one type's share.</summary>
    public double[] ScoreOfShare(double[] shares, int type)
    {
        var score = new double[Count];
        for (var other = 1; other < Types; other++)
            score[Parameters.Count + other - 1] = (other == type ? 1 : 0) - shares[other];
        return score;
    }

    /// <summary>The slope of one of <see cref="Parameters"/>, which is its coefficient over the scale.</summary>
    public double[] SlopeOfParameter(Guess guess, int parameter)
    {
        var slope = new double[Count];
        slope[parameter] = 1 / guess.Scale;
        slope[^1] = -guess.Values[parameter] / guess.Scale;
        return slope;
    }

    public double[] SlopeOfNoise(Guess guess)
    {
        var slope = new double[Count];
        slope[^1] = -1 / (guess.Scale * guess.Scale);
        return slope;
    }
}
