using Retrocost.Algebra;

namespace Retrocost.Estimation;

/// <summary>
/// The ways in which the coefficients may move: one for each parameter that is free, and last one for the noise if it
/// is fitted. A parameter that is held keeps its value in money, so its coefficient moves with the known cost's.
/// </summary>
internal sealed class Directions
{
    private readonly int terms;

    public Directions(double[] parameters, bool[] isHeld, bool fitsNoise)
    {
        terms = parameters.Length + 1;
        Free = [.. Enumerable.Range(0, parameters.Length).Where(parameter => !isHeld[parameter])];
        OfNoise = [.. parameters.Select((value, parameter) => isHeld[parameter] ? value : 0), 1];
        FitsNoise = fitsNoise;
    }

    /// <summary>The parameters that are free.</summary>
    public int[] Free { get; }

    /// <summary>How the coefficients move with one over the noise.</summary>
    public double[] OfNoise { get; }

    public bool FitsNoise { get; }

    public int Count => Free.Length + (FitsNoise ? 1 : 0);

    /// <summary>A slope in the coefficients, as one along each direction.</summary>
    public double[] Reduce(double[] slope) =>
        FitsNoise ? [.. slope.Take(Free), SmallMatrix.Dot(OfNoise, slope)] : slope.Take(Free);

    public double[][] Reduce(double[][] matrix)
    {
        var rows = FitsNoise ? [.. matrix.Take(Free), matrix.Times(OfNoise)] : matrix.Take(Free);
        return Array.ConvertAll(rows, Reduce);
    }

    /// <summary>A move along the directions, as one of the coefficients.</summary>
    public double[] Expand(double[] move)
    {
        var coefficients = FitsNoise ? OfNoise.Times(move[^1]) : new double[terms];
        for (var k = 0; k < Free.Length; k++)
        {
            coefficients[Free[k]] = move[k];
        }

        return coefficients;
    }
}
