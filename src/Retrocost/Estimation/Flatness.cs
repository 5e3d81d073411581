using Retrocost.Algebra;

namespace Retrocost.Estimation;

/// <summary>
/// The directions in which the log has no information left at a point, though it has some at the baseline. There the
/// model predicts for certain every decision that the direction bears on.
/// </summary>
internal sealed class Flatness
{
    /// <summary>Information below this share of the baseline's has vanished.</summary>
    private const double Vanished = 1e-9;

    /// <summary>An unknown with less than this share in the flat directions has none.</summary>
    private const double LeastShare = 1e-4;

    private readonly double[][] metric;
    private readonly SmallCholesky factor;

    public Flatness(Likelihood likelihood, Point point, Directions directions, Baseline baseline)
    {
        Directions = directions;
        metric = directions.Reduce(baseline.Information);
        var information = directions.Reduce(point.Scores.Value.Information(likelihood.Visits));
        factor = new SmallCholesky(information.Plus(Vanished, metric));
        Involved = [.. Enumerable.Range(0, directions.Count).Where(direction => ShareOf(direction) > LeastShare)];
    }

    public Directions Directions { get; }

    /// <summary>The directions of the unknowns that take part in the flat ones.</summary>
    public int[] Involved { get; }

    /// <summary>The part of a change of the coefficients that lies in the flat directions.</summary>
    public double[] PartOf(double[] change)
    {
        double[] move = Directions.FitsNoise
            ? [.. change.Take(Directions.Free), change[^1]]
            : change.Take(Directions.Free);
        var part = Project(Project(move));
        return Directions.Expand(Arrays.Of(part.Length, k => Involved.Contains(k) ? part[k] : 0));
    }

    /// <summary>With information I and baseline B, ε (I + εB)⁻¹ B keeps what is flat and removes the rest.</summary>
    private double[] Project(double[] move) => factor.Solve(metric.Times(move)).Times(Vanished);

    private double ShareOf(int direction)
    {
        var unit = new double[Directions.Count];
        unit[direction] = Vanished;
        return metric.Quadratic(factor.Solve(unit)) * metric[direction][direction];
    }
}
