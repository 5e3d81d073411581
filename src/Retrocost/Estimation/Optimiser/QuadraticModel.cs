using Retrocost.Algebra;

namespace Retrocost.Estimation.Optimiser;

/// <summary>A change of the coefficients.</summary>
/// <param name="Change">How far each moves.</param>
/// <param name="IsDamped">Whether it was shortened to stay where the quadratic model is trusted.</param>
/// <param name="SparesScale">Whether it was kept from taking the scale to 0 or below.</param>
internal sealed record TrialStep(double[] Change, bool IsDamped, bool SparesScale);

/// <summary>The quadratic model of the objective near one point, and the best step that it allows.</summary>
internal sealed class QuadraticModel
{
    /// <summary>One step may take away this share of the scale, which must stay above 0.</summary>
    private const double MostScaleLost = 0.9;

    /// <summary>A value leaves its bound only if the slope promises a move of this length.</summary>
    private const double LeastRelease = 1e-13;

    private const double LeastDamping = 1e-24;

    /// <summary>Once scoring promises less than this gain for each term, Newton's method takes over.</summary>
    private const double NearGain = 1e-3;

    /// <summary>The first share of information that is mixed into a curvature which is not definite.</summary>
    private const double LeastBlend = 1.0 / 256;

    private readonly Guess guess;
    private readonly ValueLimits bounds;
    private readonly Metric metric;
    private readonly double[] gradient;
    private readonly bool[] isHeld;
    private readonly double[][] curvature;

    public QuadraticModel(IPoint point, ValueLimits bounds, Metric metric)
    {
        guess = point.Guess;
        this.bounds = bounds;
        this.metric = metric;
        gradient = point.Gradient;
        isHeld = Arrays.Of(guess.Values.Length, StaysOnBound);

        // The information is safe far away. The true curvature converges faster nearby.
        curvature = point.Information;
        if (Gain(Best(double.PositiveInfinity).Change) < NearGain * metric.Terms)
        {
            IsConcave = IsDefinite(point.Curvature);
            curvature = IsConcave ? point.Curvature : Blend(point.Curvature, point.Information);
        }
    }

    /// <summary>Whether the point is near a stationary one, and the objective falls away on all sides.</summary>
    public bool IsConcave { get; }

    /// <summary>The maximum of a quadratic model over a subspace, after a move that is fixed beforehand.</summary>
    public static double[]? Maximise(double[] gradient, double[][] curvature, Subspace subspace, double[] fixedMove)
    {
        var factor = new SmallCholesky(subspace.Reduce(curvature));
        if (!factor.IsDefinite)
            return null;

        double[] slope = [.. gradient];
        SmallMatrix.AddMultiple(slope, -1, curvature.Times(fixedMove));
        var move = subspace.Expand(factor.Solve(subspace.Reduce(slope)));
        SmallMatrix.AddMultiple(move, 1, fixedMove);
        return move;
    }

    /// <summary>The gain that the model expects of a change.</summary>
    public double Gain(double[] change) => SmallMatrix.Dot(gradient, change) - (curvature.Quadratic(change) / 2);

    /// <summary>The best step that is no longer than the radius. Adding some of the metric shortens it.</summary>
    public TrialStep Best(double radius)
    {
        for (double damping = 0; double.IsFinite(damping); damping = Math.Max(LeastDamping, 4 * damping))
        {
            if (WithinBounds(damping) is { } step && metric.Length(step.Change) <= Math.Min(radius, double.MaxValue))
                return step;
        }

        return new(new double[gradient.Length], IsDamped: true, SparesScale: false);
    }

    /// <summary>
    /// The definite matrix between the two that is about nearest to the exact one. Steps on the information alone
    /// would creep away from a saddle, of which a mixture has many.
    /// </summary>
    private double[][] Blend(double[][] exact, double[][] information)
    {
        var difference = information.Plus(-1, exact);
        for (var share = LeastBlend; share < 1; share *= 2)
        {
            var blend = exact.Plus(share, difference);
            if (IsDefinite(blend))
                return blend;
        }

        return information;
    }

    private bool IsDefinite(double[][] matrix) => new SmallCholesky(SubspaceWith(isHeld).Reduce(matrix)).IsDefinite;

    private bool StaysOnBound(int place)
    {
        var slack = LeastRelease * Math.Sqrt(metric.Terms * metric.Matrix[place][place]);
        var canRise = !bounds.IsBlocked(guess, place, 1);
        var canFall = !bounds.IsBlocked(guess, place, -1);
        var isReleased = (canRise && gradient[place] > slack) || (canFall && gradient[place] < -slack);
        return !(canRise && canFall) && !isReleased;
    }

    private Subspace SubspaceWith(bool[] held) => new(guess.Values, held, bounds.IsScaleFree);

    /// <summary>Holds one value after another that the step would push through the bound that it is on.</summary>
    private TrialStep? WithinBounds(double damping)
    {
        var damped = curvature.Plus(damping, metric.Matrix);
        bool[] held = [.. isHeld];
        while (Toward(damped, held, isDamped: damping > 0) is { } step)
        {
            var blocked = Enumerable
                .Range(0, held.Length)
                .FirstOrDefault(k => bounds.IsBlocked(guess, k, ValueLimits.ChangeOf(guess, k, step.Change)), -1);
            if (blocked < 0)
                return step;

            held[blocked] = true;
        }

        return null;
    }

    private TrialStep? Toward(double[][] damped, bool[] held, bool isDamped)
    {
        var subspace = SubspaceWith(held);
        var change = Maximise(gradient, damped, subspace, new double[gradient.Length]);
        var mostLost = MostScaleLost * guess.Scale;
        var sparesScale = change is not null && change[^1] < -mostLost;
        if (sparesScale)
        {
            var valuesAlone = new Subspace(guess.Values, held, isScaleFree: false);
            change = Maximise(gradient, damped, valuesAlone, subspace.OfScale.Times(-mostLost));
        }

        return change is null || !Array.TrueForAll(change, double.IsFinite) ? null : new(change, isDamped, sparesScale);
    }
}
