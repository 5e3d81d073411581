using Retrocost.Algebra;

namespace Retrocost.Estimation.Optimiser;

/// <summary>
/// Values to try, and a positive scale. The objective is a function of their products, the coefficients, in which a
/// logit is nearly concave. The bounds are on the values, which are kept apart so that they can meet a bound exactly.
/// </summary>
internal sealed record Guess(double[] Values, double Scale)
{
    /// <summary>Each value times the scale, and last the scale itself.</summary>
    public double[] Coefficients => [.. Values.Times(Scale), Scale];
}

/// <summary>All that the optimiser sees of the objective at one guess. Slopes are in the coefficients.</summary>
internal interface IPoint
{
    Guess Guess { get; }

    double Value { get; }

    /// <summary>How far rounding may have moved the value.</summary>
    double Rounding { get; }

    double[] Gradient { get; }

    /// <summary>Minus the second derivative.</summary>
    double[][] Curvature { get; }

    /// <summary>A stand-in for the curvature that is never negative, and so is safe far from a maximum.</summary>
    double[][] Information { get; }
}

/// <summary>A function to maximise.</summary>
internal interface IObjective<TPoint>
    where TPoint : class, IPoint
{
    /// <summary>The function at a guess, or null if it has no value there.</summary>
    /// <param name="guess">The values to try.</param>
    /// <param name="near">A point nearby, which may save work.</param>
    TPoint? At(Guess guess, TPoint? near = null);
}

/// <summary>Measures a change of the coefficients in one unit that they all share.</summary>
/// <param name="Matrix">A curvature that is typical of the objective.</param>
/// <param name="Terms">How many terms the objective is a sum of.</param>
internal sealed record Metric(double[][] Matrix, double Terms)
{
    /// <summary>For a logit, by how much the change moves the log-odds of a typical decision.</summary>
    public double Length(double[] change) => Math.Sqrt(Math.Max(0, Matrix.Quadratic(change)) / Terms);
}
