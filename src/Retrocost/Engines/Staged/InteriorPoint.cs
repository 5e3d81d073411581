namespace Retrocost.Engines.Staged;

/// <summary>Mehrotra's predictor-corrector method.</summary>
internal static class InteriorPoint
{
    private const int MostIterations = 300;

    // Far from the optimum the next iteration makes up for any error in a direction.
    private const double RefineBelow = 1e-4;

    /// <summary>Iterates from a centred start with μ = 1 until <paramref name="isDone"/> says so, given the iteration and μ.</summary>
    /// <param name="point">The iterate, which is moved.</param>
    /// <param name="newton">Its Newton system.</param>
    /// <param name="priceRange">The price bound in units of the largest cost: what an error in a row total is multiplied by.</param>
    /// <param name="isDone">The stopping rule.</param>
    /// <param name="cancellation">Leaves the iterate where it is.</param>
    /// <returns>Whether the iterate and the last factor are still of use.</returns>
    public static bool Run(Iterate point, NewtonSystem newton, double priceRange, Func<int, double, bool> isDone, CancellationToken cancellation)
    {
        double mu = 1;
        for (var iteration = 1; iteration <= MostIterations; iteration++)
        {
            newton.Factor(cancellation);
            if (cancellation.IsCancellationRequested)
            {
                return false;
            }

            var predictor = newton.Direction(0, corrects: false, double.PositiveInfinity);
            double primal = Length(predictor.Primal, 1), dual = Length(predictor.Dual, 1);
            var predicted = mu + (((primal * predictor.PerPrimal) + (dual * predictor.PerDual) + (primal * dual * predictor.PerBoth)) / point.Products);
            var target = mu * Math.Pow(Math.Clamp(predicted / mu, 0.01, 1), 3);

            var corrector = newton.Direction(target, corrects: true, mu < RefineBelow ? 0.01 * mu / priceRange : double.PositiveInfinity);
            if (!double.IsFinite(corrector.PerBoth))
            {
                return false;
            }

            mu = newton.Take(Length(corrector.Primal, 0.99), Length(corrector.Dual, 0.99));
            if (isDone(iteration, mu))
            {
                break;
            }
        }

        return true;
    }

    private static double Length(double reciprocalLimit, double share) => Math.Min(1, share / reciprocalLimit);
}
