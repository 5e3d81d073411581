using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Models.Losses;

namespace Retrocost.Solving.Inexact;

/// <summary>
/// Minimises a penalty over a few shared unknowns: minimises it over the planes found so far, within a trust region,
/// and adds the plane of the best policy there. The planes serve every later penalty too.
/// </summary>
internal sealed class CuttingPlanes
{
    // With more unknowns, the planes that are needed take longer than an engine does.
    private const int MostUnknowns = 16;
    private const int MostStepsPerUnknown = 200;

    // A step is taken if it gains this share of what the planes promised. The region grows if it gains that share.
    private const double FairGain = 1e-4;
    private const double GoodGain = 0.5;
    private const double Growth = 4;

    private readonly List<LossPlane> planes = [];
    private readonly Action<string>? trace;
    private LossPlane? centre;
    private double radius;

    private CuttingPlanes(BestPolicies policies, Action<string>? trace)
    {
        Policies = policies;
        this.trace = trace;
    }

    public BestPolicies Policies { get; }

    public IReadOnlyList<LossPlane> All => planes;

    /// <summary>Null where there are no shared unknowns or too many, or an engine is asked for.</summary>
    public static CuttingPlanes? For(BestPolicies? policies, SolveOptions options) =>
        policies is { Unknowns: > 0 and <= MostUnknowns } && options.Engine == Engine.Auto
            ? new(policies, options.Trace)
            : null;

    /// <summary>Null where the planes do not settle it, as when the best policy comes never to end.</summary>
    public PenaltySolution? Solve(PenaltyForm form, double tolerance)
    {
        var shared = form.Form.Shared!(form.Form.Timeline.Within(null)).Stage;
        var master = new PlaneMaster(shared, form.Penalty.Multiplier, planes);
        if (centre is null && !Start(master))
            return null;

        for (var step = 0; step < MostStepsPerUnknown * Policies.Unknowns; step++)
        {
            var value = master.ValueAt(centre!);
            if (master.Solve(centre!, radius) is not { } next)
                return null;
            if (next.Gain > Enough(value, tolerance))
            {
                Try(master, next, value);
                continue;
            }

            // The region may hide better values, so only the planes alone can end the search.
            if (master.Solve(centre!, double.PositiveInfinity) is not { } anywhere)
                return null;
            if (anywhere.Gain <= Enough(value, tolerance))
                return Finish(form, anywhere, step);
            radius = LengthOf(anywhere) / Growth;
            Try(master, anywhere, value);
        }

        return null;
    }

    /// <summary>Adds the plane at some values, if the best policy there ends.</summary>
    public LossPlane? Add(double[] unknowns)
    {
        var plane = Policies.PlaneAt(unknowns);
        if (plane is not null)
            planes.Add(plane);
        return plane;
    }

    /// <summary>Planes meet at a vertex exactly, so little is saved by stopping short of it.</summary>
    private static double Enough(double value, double tolerance) =>
        value * Math.Clamp(tolerance / 2, Tolerances.Rounding / 10, Tolerances.Drop);

    /// <summary>Begins at the nearest values that the limits allow.</summary>
    private bool Start(PlaneMaster master)
    {
        if (master.NearestAllowed(Policies.Unknowns) is not { } allowed || Add(allowed) is not { } plane)
            return false;

        centre = plane;
        var steepest = Vectors.Largest(plane.Slope);
        radius = plane.Loss > 0 && steepest > 0 ? plane.Loss / steepest : Policies.Program.Sizes.Usual;
        return true;
    }

    private double LengthOf(MasterSolution step) =>
        step.Unknowns.Zip(centre!.Unknowns, (to, from) => Math.Abs(to - from)).Max();

    private void Try(PlaneMaster master, MasterSolution next, double value)
    {
        var length = LengthOf(next);
        var plane = Add(next.Unknowns);
        var gain = plane is null ? double.NegativeInfinity : value - master.ValueAt(plane);
        if (gain >= FairGain * next.Gain)
            centre = plane;

        if (gain >= GoodGain * next.Gain)
            radius = Math.Max(radius, 2 * length);
        else if (gain < -next.Gain)
            radius = Math.Min(radius, length / 2);
    }

    private PenaltySolution? Finish(PenaltyForm form, MasterSolution solution, int steps)
    {
        trace?.Invoke($"the planes meet after {steps} steps, with {planes.Count} planes in all");
        if (Policies.Bound(form, solution.Mixture, solution.Shared) is not { } bound)
            return null;
        return new(SolveStatus.Optimal, Policies.CostsAt(centre!, bound.Proof.Multipliers), bound);
    }
}
