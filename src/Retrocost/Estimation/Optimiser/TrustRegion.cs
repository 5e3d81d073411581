using Retrocost.Algebra;

namespace Retrocost.Estimation.Optimiser;

internal enum AscentEnd
{
    /// <summary>At a maximum.</summary>
    Converged,

    /// <summary>On a ridge that meets no bound, along which the objective is level or creeps up for ever.</summary>
    Flat,

    /// <summary>The objective still rises as the scale falls to 0.</summary>
    ScaleVanishes,

    /// <summary>No step gains what it should, or there have been too many.</summary>
    Stalled,

    Interrupted,
}

/// <summary>Maximises within bounds, in steps no longer than those over which a quadratic model has held.</summary>
internal sealed class TrustRegion<TPoint>(IObjective<TPoint> objective, ValueLimits bounds, Metric metric, TPoint start)
    where TPoint : class, IPoint
{
    private const int MostSteps = 500;

    // Lengths are those of the metric.
    private const double FirstRadius = 10;
    private const double LeastRadius = 1e-10;
    private const double ConvergedLength = 1e-7;

    /// <summary>A gain for each term that is as good as none.</summary>
    private const double NoGain = 1e-10;

    /// <summary>Near a maximum, fewer Newton steps than these reach it from where they gain nothing.</summary>
    private const int MostFlatSteps = 6;

    private double radius = FirstRadius;
    private double[] lastChange = new double[metric.Matrix.Length];

    /// <summary>The best point so far.</summary>
    public TPoint Point { get; private set; } = start;

    public AscentEnd End { get; private set; }

    public int Steps { get; private set; }

    /// <summary>Whether the last point was seen to be a maximum, and not a saddle.</summary>
    public bool IsConcave { get; private set; }

    /// <summary>Where the search ended <see cref="AscentEnd.Flat"/>.</summary>
    public Ridge? Ridge { get; private set; }

    /// <summary>Cancelling the objective ends the search at the best point so far.</summary>
    /// <param name="origin">Where the search is taken to have come from, if its last step shows no way.</param>
    public void Maximise(Guess origin)
    {
        try
        {
            End = ClimbAlongRidges(origin);
        }
        catch (OperationCanceledException)
        {
            End = AscentEnd.Interrupted;
        }
    }

    private AscentEnd ClimbAlongRidges(Guess origin)
    {
        while (true)
        {
            var end = Climb();
            if (end is AscentEnd.Converged or AscentEnd.ScaleVanishes)
                return end;

            var flat = new NullSpace(Point, bounds.Inside(Point.Guess), metric);
            if (flat.Involved.Length == 0)
                return end == AscentEnd.Flat && IsConcave ? AscentEnd.Converged : AscentEnd.Stalled;

            var onward = Onward(flat, origin);
            if (JumpToBound(onward))
                continue;

            Ridge = new(flat, onward);
            return AscentEnd.Flat;
        }
    }

    private AscentEnd Climb()
    {
        var flatSteps = 0;
        while (Steps < MostSteps)
        {
            var model = new QuadraticModel(Point, bounds, metric);
            IsConcave = model.IsConcave;
            if (Advance(model) is not { } step)
                return AscentEnd.Stalled;

            var hasConverged = !step.IsDamped && metric.Length(step.Change) <= ConvergedLength;
            flatSteps = model.Gain(step.Change) <= NoGain * metric.Terms ? flatSteps + 1 : 0;
            if (step.SparesScale && (hasConverged || flatSteps == MostFlatSteps))
                return AscentEnd.ScaleVanishes;
            if (hasConverged)
                return AscentEnd.Converged;
            if (flatSteps == MostFlatSteps)
                return AscentEnd.Flat;
        }

        return AscentEnd.Stalled;
    }

    /// <summary>The flat direction in which the search was heading: by its last step, or else by all of them.</summary>
    private double[] Onward(NullSpace flat, Guess origin)
    {
        var onward = flat.PartOf(lastChange);
        if (metric.Length(onward) > 0)
            return onward;

        var travelled = Point.Guess.Coefficients;
        SmallMatrix.AddMultiple(travelled, -1, origin.Coefficients);
        return flat.PartOf(travelled);
    }

    /// <summary>Follows a flat direction to the bound that it meets, if there is one and nothing is lost.</summary>
    private bool JumpToBound(double[] direction)
    {
        var room = bounds.Room(Point.Guess, direction);
        if (room == 0 || double.IsInfinity(room))
            return false;

        var guess = bounds.Move(Point.Guess, direction, room);
        if (guess.Scale <= 0 || objective.At(guess, Point) is not { } there)
            return false;
        if (there.Value < Point.Value - there.Rounding - (NoGain * metric.Terms))
            return false;

        Point = there;
        Steps++;
        return true;
    }

    /// <summary>Takes the best step that gains, trying shorter ones until one does.</summary>
    private TrialStep? Advance(QuadraticModel model)
    {
        while (radius >= LeastRadius)
        {
            var step = model.Best(radius);
            var share = Math.Min(1, bounds.Room(Point.Guess, step.Change));
            var change = step.Change.Times(share);
            var there = objective.At(bounds.Move(Point.Guess, step.Change, share), Point);
            var gain = there is null ? double.NegativeInfinity : there.Value - Point.Value;
            var benefit = gain + Point.Rounding;
            Resize(metric.Length(change), benefit, model.Gain(change));
            if (benefit >= 0)
            {
                Point = there!;
                lastChange = change;
                Steps++;
                return step;
            }
        }

        return null;
    }

    private void Resize(double length, double gain, double expected)
    {
        if (gain < 0 || gain < expected / 4)
            radius = length / 4;
        else if (gain > expected * 3 / 4)
            radius = Math.Max(radius, 8 * length);
    }
}
