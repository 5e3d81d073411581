using Retrocost.Algebra;

namespace Retrocost.Estimation.Optimiser;

/// <summary>The directions in which the objective is flat, and the one in which the search was heading.</summary>
internal sealed record Ridge(NullSpace NullSpace, double[] Onward);

/// <summary>The directions in which no information is left at a point, though the metric has some.</summary>
internal sealed class NullSpace
{
    /// <summary>Information below this share of the metric has vanished.</summary>
    private const double Vanished = 1e-9;

    /// <summary>An unknown with less than this share in the null space has none.</summary>
    private const double LeastShare = 1e-4;

    private readonly double[][] metric;
    private readonly SmallCholesky factor;

    public NullSpace(IPoint point, Subspace subspace, Metric metric)
    {
        Subspace = subspace;
        this.metric = subspace.Reduce(metric.Matrix);
        factor = new SmallCholesky(subspace.Reduce(point.Information).Plus(Vanished, this.metric));
        Involved = [.. Enumerable.Range(0, subspace.Count).Where(direction => ShareOf(direction) > LeastShare)];
    }

    public Subspace Subspace { get; }

    /// <summary>The directions of the subspace that take part in it.</summary>
    public int[] Involved { get; }

    /// <summary>The part of a change of the coefficients that lies in the null space.</summary>
    public double[] PartOf(double[] change)
    {
        double[] move = Subspace.IsScaleFree ? [.. change.Take(Subspace.Free), change[^1]] : change.Take(Subspace.Free);
        var part = Project(Project(move));
        return Subspace.Expand(Arrays.Of(part.Length, k => Involved.Contains(k) ? part[k] : 0));
    }

    /// <summary>With information I and metric B, ε (I + εB)⁻¹ B keeps what is flat and removes the rest.</summary>
    private double[] Project(double[] move) => factor.Solve(metric.Times(move)).Times(Vanished);

    private double ShareOf(int direction)
    {
        var unit = new double[Subspace.Count];
        unit[direction] = Vanished;
        return metric.Quadratic(factor.Solve(unit)) * metric[direction][direction];
    }
}
