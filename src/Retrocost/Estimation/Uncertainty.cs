using Retrocost.Algebra;

namespace Retrocost.Estimation;

/// <summary>The standard errors at a maximum. Parameters that are on a limit count as known.</summary>
internal sealed class Uncertainty
{
    private readonly Guess guess;
    private readonly Directions directions;
    private readonly SmallCholesky bread;
    private readonly double[][]? filling;

    public Uncertainty(Likelihood likelihood, DecisionLog log, Point point, Directions directions, StandardErrors kind)
    {
        guess = point.Guess;
        this.directions = directions;
        var scores = point.Scores.Value;
        var information =
            kind == StandardErrors.Outer
                ? scores.OuterProduct(likelihood.Counts)
                : scores.Information(likelihood.Visits);
        bread = new SmallCholesky(directions.Reduce(information));
        if (kind == StandardErrors.Cluster)
            filling = directions.Reduce(SquaresOfUnits(likelihood, log, scores));
    }

    /// <summary>Whether the matrix that the errors come from has an inverse.</summary>
    public bool Exists => bread.IsDefinite;

    /// <summary>The noise is one over the known cost's coefficient.</summary>
    public double? OfNoise()
    {
        if (!directions.FitsNoise)
            return null;

        var slope = new double[directions.Count];
        slope[^1] = -1 / (guess.Precision * guess.Precision);
        return Of(slope);
    }

    /// <summary>A parameter is its coefficient over the known cost's.</summary>
    public double? OfParameter(int parameter)
    {
        var direction = Array.IndexOf(directions.Free, parameter);
        if (direction < 0)
            return null;

        var slope = new double[directions.Count];
        slope[direction] = 1 / guess.Precision;
        if (directions.FitsNoise)
            slope[^1] = -guess.Parameters[parameter] / guess.Precision;
        return Of(slope);
    }

    /// <summary>Σ score × scoreᵀ over the units' summed scores, times G / (G − 1) for G units.</summary>
    private static double[][] SquaresOfUnits(Likelihood likelihood, DecisionLog log, Scores scores)
    {
        var terms = likelihood.Costs.Terms;
        var moves = Arrays.Of(likelihood.Counts.Length, likelihood.Problem.MovesAt);
        var sums = Arrays.Of(log.Units, _ => new double[terms]);
        foreach (var entry in log.Entries)
        {
            var choice = moves[entry.Period].Find(entry.State, entry.Action);
            SmallMatrix.AddMultiple(sums[entry.Unit], entry.Count, scores.Of(entry.Period, choice));
        }

        var squares = SmallMatrix.Zero(terms);
        foreach (var sum in sums)
        {
            squares.AddSquare(log.Units / (log.Units - 1.0), sum);
        }

        return squares;
    }

    /// <summary>The standard error of a quantity that has this slope along the directions.</summary>
    private double? Of(double[] slope)
    {
        if (!Exists)
            return null;

        var response = bread.Solve(slope);
        return Math.Sqrt(Math.Max(0, filling?.Quadratic(response) ?? SmallMatrix.Dot(slope, response)));
    }
}
