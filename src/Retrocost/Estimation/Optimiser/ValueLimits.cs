using Retrocost.Algebra;

namespace Retrocost.Estimation.Optimiser;

/// <summary>The guesses that are allowed.</summary>
/// <param name="Lower">The least of each value.</param>
/// <param name="Upper">The greatest of each value.</param>
/// <param name="IsScaleFree">Whether the scale may move too.</param>
internal sealed record ValueLimits(double[] Lower, double[] Upper, bool IsScaleFree)
{
    /// <summary>Has the sign of a value's change under a step of the coefficients.</summary>
    public static double ChangeOf(Guess guess, int place, double[] step) =>
        step[place] - (guess.Values[place] * step[^1]);

    /// <summary>Every direction that the bounds ever allow.</summary>
    public Subspace All() => new(Lower, Arrays.Of(Lower.Length, k => Lower[k] == Upper[k]), IsScaleFree);

    /// <summary>The directions of the values that are not on a bound.</summary>
    public Subspace Inside(Guess guess)
    {
        var isOnBound = Arrays.Of(Lower.Length, k => IsBlocked(guess, k, 1) || IsBlocked(guess, k, -1));
        return new(guess.Values, isOnBound, IsScaleFree);
    }

    public double[] Clamp(double[] values) => Arrays.Of(values.Length, k => Math.Clamp(values[k], Lower[k], Upper[k]));

    /// <summary>Whether a value is on the bound that lies in the way of a change of this sign.</summary>
    public bool IsBlocked(Guess guess, int place, double change) =>
        (change > 0 && guess.Values[place] >= Upper[place]) || (change < 0 && guess.Values[place] <= Lower[place]);

    /// <summary>The multiple of a step at which it meets the first bound, or infinity if it meets none.</summary>
    public double Room(Guess guess, double[] step) =>
        Arrays.Of(Lower.Length, place => Room(guess, step, place)).Append(double.PositiveInfinity).Min();

    /// <summary>Takes a multiple of a step. A value that meets its bound is put exactly on it.</summary>
    public Guess Move(Guess guess, double[] step, double multiple)
    {
        var scale = guess.Scale + (multiple * step[^1]);
        return new(Clamp(Arrays.Of(Lower.Length, Moved)), scale);

        double Moved(int place)
        {
            if (Room(guess, step, place) <= multiple)
                return BoundAhead(guess, step, place);
            return guess.Values[place] + (multiple * ChangeOf(guess, place, step) / scale);
        }
    }

    private double BoundAhead(Guess guess, double[] step, int place) =>
        ChangeOf(guess, place, step) > 0 ? Upper[place] : Lower[place];

    private double Room(Guess guess, double[] step, int place)
    {
        var bound = BoundAhead(guess, step, place);
        if (ChangeOf(guess, place, step) == 0 || double.IsInfinity(bound))
            return double.PositiveInfinity;

        var multiple = guess.Scale * (bound - guess.Values[place]) / (step[place] - (bound * step[^1]));
        return multiple >= 0 ? multiple : double.PositiveInfinity;
    }
}

/// <summary>
/// The directions in which the coefficients may move: one for each value that is free, and last one for the scale if
/// that is free. The coefficient of a value that is held moves with the scale.
/// </summary>
internal sealed class Subspace(double[] values, bool[] isHeld, bool isScaleFree)
{
    /// <summary>The places of the values that are free.</summary>
    public int[] Free { get; } = [.. Enumerable.Range(0, values.Length).Where(place => !isHeld[place])];

    /// <summary>How the coefficients move with the scale.</summary>
    public double[] OfScale { get; } = [.. values.Select((value, place) => isHeld[place] ? value : 0), 1];

    public bool IsScaleFree => isScaleFree;

    public int Count => Free.Length + (isScaleFree ? 1 : 0);

    /// <summary>A slope in the coefficients, as one along each direction.</summary>
    public double[] Reduce(double[] slope) =>
        isScaleFree ? [.. slope.Take(Free), SmallMatrix.Dot(OfScale, slope)] : slope.Take(Free);

    public double[][] Reduce(double[][] matrix)
    {
        var rows = isScaleFree ? [.. matrix.Take(Free), matrix.Times(OfScale)] : matrix.Take(Free);
        return Array.ConvertAll(rows, Reduce);
    }

    /// <summary>A move along the directions, as one of the coefficients.</summary>
    public double[] Expand(double[] move)
    {
        var coefficients = isScaleFree ? OfScale.Times(move[^1]) : new double[OfScale.Length];
        for (var k = 0; k < Free.Length; k++)
        {
            coefficients[Free[k]] = move[k];
        }

        return coefficients;
    }
}
