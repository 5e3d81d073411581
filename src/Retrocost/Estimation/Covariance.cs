using Retrocost.Algebra;
using Retrocost.Estimation.Optimiser;

namespace Retrocost.Estimation;

/// <summary>The covariance of the estimates. What is fixed, or on a limit, counts as known and is not listed.</summary>
internal sealed class Covariance(string[] names, double[][] matrix)
{
    /// <summary>Where there are no standard errors.</summary>
    public static Covariance None { get; } = new([], []);

    public string[] Names => names;

    public double[][] Matrix => matrix;

    /// <summary>At a maximum, or null if the matrix that it comes from has no inverse.</summary>
    public static Covariance? At(LikelihoodPoint point, Unknowns unknowns, StandardErrors kind, int units)
    {
        var free = unknowns.Bounds.Inside(point.Guess);
        var bread = new SmallCholesky(
            free.Reduce(kind == StandardErrors.Outer ? point.OuterProduct() : point.InformationInLog)
        );
        if (!bread.IsDefinite)
            return null;

        var estimates = Slopes(point.Guess, unknowns, free).ToArray();
        var slopes = Array.ConvertAll(estimates, estimate => free.Reduce(estimate.Slope));
        var responses = Array.ConvertAll(slopes, bread.Solve);
        var filling = Filling(point, kind, units) is { } squares ? free.Reduce(squares) : null;
        var right = filling is null ? slopes : Array.ConvertAll(responses, response => filling.Times(response));

        // Taking each pair in one order keeps the matrix symmetric to the last digit.
        var matrix = Arrays.Of(slopes.Length, row =>
            Arrays.Of(slopes.Length, k => SmallMatrix.Dot(responses[Math.Min(row, k)], right[Math.Max(row, k)]))
        );
        return new(Array.ConvertAll(estimates, estimate => estimate.Name), matrix);
    }

    /// <summary>The name under which the noise or a share is listed, which no parameter may have too.</summary>
    public static string Distinct(string name, IEnumerable<string> parameters) =>
        parameters.Contains(name) ? Distinct($"({name})", parameters) : name;

    /// <summary>The place of an estimate, or −1 if it counts as known.</summary>
    public int PlaceOf(string? name) => Array.IndexOf(names, name);

    public double? StandardError(string name) =>
        PlaceOf(name) is >= 0 and var place ? Math.Sqrt(Math.Max(0, matrix[place][place])) : null;

    /// <summary>By the delta method, for a quantity with this slope in the estimates.</summary>
    public double? StandardError(double[] slope) =>
        names.Length > 0 ? Math.Sqrt(Math.Max(0, matrix.Quadratic(slope))) : null;

    private static double[][]? Filling(LikelihoodPoint point, StandardErrors kind, int units) =>
        kind switch
        {
            StandardErrors.Robust => point.OuterProduct(),
            StandardErrors.Cluster => [.. point.OuterProductOfUnits().Select(row => row.Times(units / (units - 1.0)))],
            _ => null,
        };

    /// <summary>Each estimate that has an error, with its slope in the coefficients.</summary>
    private static IEnumerable<(string Name, double[] Slope)> Slopes(Guess guess, Unknowns unknowns, Subspace free)
    {
        var parameters = unknowns.Parameters.Select(parameter => parameter.Name).ToList();
        foreach (var place in free.Free.Where(place => place < parameters.Count))
            yield return (parameters[place], unknowns.SlopeOfParameter(guess, place));
        if (unknowns.FitsNoise)
            yield return (Distinct(Unknowns.NoiseName, parameters), unknowns.SlopeOfNoise(guess));
        if (unknowns.Types == 1)
            yield break;

        var shares = unknowns.Shares(guess);
        foreach (var (type, share) in shares.Index())
        {
            var slope = unknowns.ScoreOfShare(shares, type).Times(share);
            yield return (Distinct(Unknowns.ShareName(type), parameters), slope);
        }
    }
}
