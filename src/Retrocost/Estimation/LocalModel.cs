using Retrocost.Algebra;

namespace Retrocost.Estimation;

/// <summary>A change of the coefficients.</summary>
/// <param name="Change">How far each moves.</param>
/// <param name="IsDamped">Whether it was shortened to stay where the quadratic model is trusted.</param>
/// <param name="SparesNoise">Whether it was kept from taking the noise to infinity or beyond.</param>
internal sealed record Step(double[] Change, bool IsDamped, bool SparesNoise);

/// <summary>The quadratic model of the log-likelihood near one point, and the best step that it allows.</summary>
internal sealed class LocalModel
{
    /// <summary>One step may take away this share of one over the noise, which must stay above 0.</summary>
    private const double MostPrecisionLost = 0.9;

    /// <summary>A parameter leaves its limit only if the slope promises a move of this much in the log-odds.</summary>
    private const double LeastPull = 1e-13;

    private const double LeastDamping = 1e-24;

    /// <summary>Once scoring promises less than this gain for each decision, Newton's method takes over.</summary>
    private const double NearGain = 1e-3;

    private readonly Guess guess;
    private readonly Unknowns unknowns;
    private readonly Baseline baseline;
    private readonly double[] gradient;
    private readonly bool[] isHeld;
    private readonly double[][] curvature;

    public LocalModel(Likelihood likelihood, Point point, Unknowns unknowns, Baseline baseline)
    {
        guess = point.Guess;
        this.unknowns = unknowns;
        this.baseline = baseline;
        var scores = point.Scores.Value;
        gradient = scores.Gradient(likelihood.Counts);
        isHeld = Arrays.Of(guess.Parameters.Length, parameter => StaysOnLimit(parameter, likelihood.Decisions));

        // The information is never negative, so it is safe far away. The true curvature converges faster nearby.
        curvature = scores.Information(likelihood.Visits);
        if (Gain(Best(double.PositiveInfinity).Change) < NearGain * likelihood.Decisions)
        {
            var exact = scores.Curvature(likelihood.Counts, likelihood.Visits);
            IsConcave = new SmallCholesky(DirectionsWith(isHeld).Reduce(exact)).IsDefinite;
            if (IsConcave)
                curvature = exact;
        }
    }

    /// <summary>
    /// Whether the point is near a stationary one, and the likelihood falls away from it on all sides.
    /// </summary>
    public bool IsConcave { get; }

    /// <summary>The maximum of a quadratic model over some directions, after a move that is fixed beforehand.</summary>
    public static double[]? Maximise(double[] gradient, double[][] curvature, Directions directions, double[] fixedMove)
    {
        var factor = new SmallCholesky(directions.Reduce(curvature));
        if (!factor.IsDefinite)
            return null;

        double[] slope = [.. gradient];
        SmallMatrix.AddMultiple(slope, -1, curvature.Times(fixedMove));
        var move = directions.Expand(factor.Solve(directions.Reduce(slope)));
        SmallMatrix.AddMultiple(move, 1, fixedMove);
        return move;
    }

    /// <summary>The gain in log-likelihood that the model expects of a change.</summary>
    public double Gain(double[] change) => SmallMatrix.Dot(gradient, change) - (curvature.Quadratic(change) / 2);

    /// <summary>The best step that is no longer than the radius. Adding some of the baseline shortens it.</summary>
    public Step Best(double radius)
    {
        for (double damping = 0; double.IsFinite(damping); damping = Math.Max(LeastDamping, 4 * damping))
        {
            if (WithinLimits(damping) is { } step && baseline.Length(step.Change) <= Math.Min(radius, double.MaxValue))
                return step;
        }

        return new(new double[gradient.Length], IsDamped: true, SparesNoise: false);
    }

    private bool StaysOnLimit(int parameter, double decisions)
    {
        var slack = LeastPull * Math.Sqrt(decisions * baseline.Information[parameter][parameter]);
        var canRise = !unknowns.IsBlocked(guess, parameter, 1);
        var canFall = !unknowns.IsBlocked(guess, parameter, -1);
        var isPulledOff = (canRise && gradient[parameter] > slack) || (canFall && gradient[parameter] < -slack);
        return !(canRise && canFall) && !isPulledOff;
    }

    private Directions DirectionsWith(bool[] held) => new(guess.Parameters, held, unknowns.FitsNoise);

    /// <summary>Holds one parameter after another that the step would push through the limit that it is on.</summary>
    private Step? WithinLimits(double damping)
    {
        var damped = curvature.Plus(damping, baseline.Information);
        bool[] held = [.. isHeld];
        while (Toward(damped, held, isDamped: damping > 0) is { } step)
        {
            var blocked = Enumerable
                .Range(0, held.Length)
                .FirstOrDefault(k => unknowns.IsBlocked(guess, k, Unknowns.ChangeOf(guess, k, step.Change)), -1);
            if (blocked < 0)
                return step;

            held[blocked] = true;
        }

        return null;
    }

    private Step? Toward(double[][] damped, bool[] held, bool isDamped)
    {
        var directions = DirectionsWith(held);
        var change = Maximise(gradient, damped, directions, new double[gradient.Length]);
        var mostLost = MostPrecisionLost * guess.Precision;
        var sparesNoise = change is not null && change[^1] < -mostLost;
        if (sparesNoise)
        {
            var parametersAlone = new Directions(guess.Parameters, held, fitsNoise: false);
            change = Maximise(gradient, damped, parametersAlone, directions.OfNoise.Times(-mostLost));
        }

        return change is null || !Array.TrueForAll(change, double.IsFinite) ? null : new(change, isDamped, sparesNoise);
    }
}
