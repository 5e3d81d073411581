using Retrocost.Algebra;

namespace Retrocost.Estimation;

internal enum AscentEnd
{
    /// <summary>The steps have shrunk to nothing.</summary>
    Converged,

    /// <summary>The steps go on, but gain nothing.</summary>
    Flat,

    /// <summary>The likelihood still rises as the noise grows without end.</summary>
    EndlessNoise,

    /// <summary>No step gains what it should, or there have been too many.</summary>
    Stalled,
}

/// <summary>Climbs the likelihood, in steps no longer than those over which its quadratic model has held.</summary>
internal sealed class Ascent(Likelihood likelihood, Unknowns unknowns, Baseline baseline, Point start)
{
    private const int MostSteps = 500;

    // Lengths are changes in the log-odds of a typical decision.
    private const double FirstRadius = 10;
    private const double LeastRadius = 1e-10;
    private const double SettledLength = 1e-7;

    /// <summary>A gain for each decision that is as good as none.</summary>
    private const double NoGain = 1e-10;

    /// <summary>Near a maximum, fewer Newton steps than these reach it from where they gain nothing.</summary>
    private const int MostFlatSteps = 6;

    private double radius = FirstRadius;

    /// <summary>The best point so far.</summary>
    public Point Point { get; private set; } = start;

    /// <summary>The last change of the coefficients.</summary>
    public double[] LastChange { get; private set; } = new double[likelihood.Costs.Terms];

    public int Steps { get; private set; }

    /// <summary>Whether the last point was seen to be a maximum, and not a saddle.</summary>
    public bool IsConcave { get; private set; }

    public AscentEnd Climb()
    {
        var flatSteps = 0;
        while (Steps < MostSteps)
        {
            var model = new LocalModel(likelihood, Point, unknowns, baseline);
            IsConcave = model.IsConcave;
            if (Advance(model) is not { } step)
                return AscentEnd.Stalled;

            var isSettled = !step.IsDamped && baseline.Length(step.Change) <= SettledLength;
            flatSteps = model.Gain(step.Change) <= NoGain * likelihood.Decisions ? flatSteps + 1 : 0;
            if (step.SparesNoise && (isSettled || flatSteps == MostFlatSteps))
                return AscentEnd.EndlessNoise;
            if (isSettled)
                return AscentEnd.Converged;
            if (flatSteps == MostFlatSteps)
                return AscentEnd.Flat;
        }

        return AscentEnd.Stalled;
    }

    /// <summary>Follows a flat direction to the limit that it meets, if there is one and nothing is lost.</summary>
    public bool JumpToLimit(double[] direction)
    {
        var room = unknowns.Room(Point.Guess, direction);
        if (room == 0 || double.IsInfinity(room))
            return false;

        var guess = unknowns.Move(Point.Guess, direction, room);
        if (guess.Precision <= 0 || likelihood.At(guess, Point) is not { } there)
            return false;
        if (there.LogLikelihood < Point.LogLikelihood - there.Rounding - (NoGain * likelihood.Decisions))
            return false;

        Point = there;
        Steps++;
        return true;
    }

    /// <summary>Takes the best step that gains, trying shorter ones until one does.</summary>
    private Step? Advance(LocalModel model)
    {
        while (radius >= LeastRadius)
        {
            var step = model.Best(radius);
            var share = Math.Min(1, unknowns.Room(Point.Guess, step.Change));
            var change = step.Change.Times(share);
            var there = likelihood.At(unknowns.Move(Point.Guess, step.Change, share), Point);
            var gain = there is null ? double.NegativeInfinity : there.LogLikelihood - Point.LogLikelihood;
            var benefit = gain + Point.Rounding;
            Resize(baseline.Length(change), benefit, model.Gain(change));
            if (benefit >= 0)
            {
                Point = there!;
                LastChange = change;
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
