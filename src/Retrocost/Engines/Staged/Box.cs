using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>
/// A vector of variables between two bounds, with the slacks and duals of both. A missing bound is a very distant one,
/// so the passes have no branches. Steps are not stored, since finding them again is faster than fetching them.
/// </summary>
internal struct Box
{
    public const double Distant = 1e30;

    private const double Narrowest = 1e-12;

    public Lanes LowSlack;
    public Lanes HighSlack;
    public Lanes LowDual;
    public Lanes HighDual;

    /// <summary>The coefficient in the objective.</summary>
    public Lanes Price;

    /// <summary>
    /// The predictor's step, whose second-order term the corrector takes out. It is 0 until that is known.
    /// </summary>
    public Lanes Predicted;

    /// <summary>
    /// Starts inside the box, as near to 0 as a largest cost from each bound allows, with centred
    /// duals. A variable with no room is held, far from both bounds.
    /// </summary>
    /// <returns>The value.</returns>
    [MethodImpl(Hot.Inline)]
    public Lanes Start(Lanes lower, Lanes upper, Lanes weight, out Lanes movable)
    {
        var inset = Vector.MinNative((upper - lower) * 0.5, Lanes.One);
        var value = Vector.MaxNative(lower + inset, Vector.MinNative(upper - inset, Lanes.Zero));
        var isHeld = Vector.LessThan<double>(inset, Vector.Create(Narrowest));
        var distant = Vector.Create(Distant);
        Centre(
            Vector.ConditionalSelect(isHeld, distant, Vector.MinNative(value - lower, distant)),
            Vector.ConditionalSelect(isHeld, distant, Vector.MinNative(upper - value, distant)),
            weight
        );
        Price = Vector.AndNot(Price, isHeld);
        Predicted = default;
        movable = Vector.AndNot(Lanes.One, isHeld);
        return value;
    }

    /// <summary>
    /// Moves a share of the way from the start to an earlier optimum, which lies so far off and has this reduced cost.
    /// </summary>
    /// <returns>The sum of the two products.</returns>
    [MethodImpl(Hot.Inline)]
    public Lanes Approach(Lanes distance, Lanes reducedCost, double share, out Lanes move)
    {
        var distant = Vector.Create(Distant);
        var hasLower = Vector.LessThan<double>(LowSlack, distant);
        var hasUpper = Vector.LessThan<double>(HighSlack, distant);
        move = Vector.MaxNative(-LowSlack, Vector.MinNative(HighSlack, distance)) * share;
        LowSlack += move;
        HighSlack -= move;
        LowDual = (LowDual * (1 - share)) + ((Vector.MaxNative(Lanes.Zero, reducedCost) & hasLower) * share);
        HighDual = (HighDual * (1 - share)) + ((Vector.MaxNative(Lanes.Zero, -reducedCost) & hasUpper) * share);
        return (LowSlack * LowDual) + (HighSlack * HighDual);
    }

    /// <summary>
    /// Raises each product slack × dual to <paramref name="mu"/> × barrier weight, through whichever of the two is
    /// nearer to 0.
    /// </summary>
    /// <returns>How far the value moves.</returns>
    [MethodImpl(Hot.Loop)]
    public Lanes BackOff(Lanes weight, double mu)
    {
        var toBound = ToBound(weight, out _);
        var inset = Vector.MinNative((LowSlack + HighSlack) * 0.25, Vector.Create(Math.Sqrt(mu)));
        var inside = Vector.ConditionalSelect(
            Vector.LessThan(LowSlack, HighSlack),
            Vector.MaxNative(Lanes.Zero, inset - LowSlack),
            Vector.MinNative(Lanes.Zero, HighSlack - inset)
        );
        var offLower = Vector.MinNative(inset, weight * mu / LowDual) - LowSlack;
        var offUpper = HighSlack - Vector.MinNative(inset, weight * mu / HighDual);
        var unlessLower = Vector.ConditionalSelect(Vector.GreaterThan(toBound, Lanes.Zero), offUpper, inside);
        var move = Vector.ConditionalSelect(Vector.LessThan(toBound, Lanes.Zero), offLower, unlessLower);
        Centre(LowSlack + move, HighSlack - move, weight * mu);
        return move;
    }

    /// <summary>
    /// Near the optimum: how far each variable still has to go to the bound that it ends on, and whether it ends on
    /// one.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public readonly Lanes ToBound(Lanes weight, out Vector<long> endsOnBound)
    {
        var low = Vector.LessThan(LowSlack * weight, LowDual);
        var high = Vector.LessThan(HighSlack * weight, HighDual);
        endsOnBound = low | high;
        var endsLow = low & (~high | Vector.GreaterThan(LowDual, HighDual));
        return Vector.ConditionalSelect(endsLow, -LowSlack, HighSlack & high.As<long, double>());
    }

    /// <summary>
    /// Linearises the aim that each slack × dual becomes <paramref name="goal"/>, less a share of the predictor's
    /// second-order term.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public readonly Barrier Aim(Lanes goal, double share)
    {
        var trusted = Predicted * share;
        var perBoth = Lanes.One / (LowSlack * HighSlack);
        var perLow = perBoth * HighSlack;
        var perHigh = perBoth * LowSlack;
        var lowRate = LowDual * perLow;
        var highRate = HighDual * perHigh;
        return new()
        {
            PerLow = perLow,
            PerHigh = perHigh,
            LowRate = lowRate,
            HighRate = highRate,
            LowAim = (goal + (trusted * (LowDual + (lowRate * Predicted)))) * perLow,
            HighAim = (goal - (trusted * (HighDual - (highRate * Predicted)))) * perHigh,
        };
    }

    /// <summary>Notes how far a step can be followed, and what it does to the products.</summary>
    [MethodImpl(Hot.Inline)]
    public readonly void Measure(in Barrier barrier, Lanes step, Lanes perWeight, ref StepMeter meter)
    {
        var lowChange = LowChange(barrier, step);
        var highChange = HighChange(barrier, step);
        meter.Primal = Vector.MaxNative(meter.Primal, Vector.MaxNative(-step * barrier.PerLow, step * barrier.PerHigh));

        // Few duals set a new limit, and the others need no division.
        var atLimit = Vector.MinNative(lowChange + (LowDual * meter.Dual), highChange + (HighDual * meter.Dual));
        if (Vector.LessThanAny(atLimit, Lanes.Zero))
        {
            meter.Dual = Vector.MaxNative(meter.Dual, -Vector.MinNative(lowChange / LowDual, highChange / HighDual));
        }

        var weighted = step * perWeight;
        meter.PerPrimal += weighted * (LowDual - HighDual);
        meter.PerDual += ((LowSlack * lowChange) + (HighSlack * highChange)) * perWeight;
        meter.PerBoth += weighted * (lowChange - highChange);
    }

    /// <summary>
    /// Takes a stride along a step, and returns the sum of the two products. A slack or a dual stops where its product
    /// would fall below the floor. That leaves a residual in one equation, which the next iteration takes up.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public Lanes Advance(in Barrier barrier, Lanes step, in Stride stride, Lanes weight, out Lanes move)
    {
        var floor = weight * stride.Floor;
        var lowDual = LowDual + (LowChange(barrier, step) * stride.Dual);
        var highDual = HighDual + (HighChange(barrier, step) * stride.Dual);
        var lowLeast = Least(LowSlack, floor, LowDual, lowDual);
        var highLeast = Least(HighSlack, floor, HighDual, highDual);
        move = Vector.MinNative(Vector.MaxNative(step * stride.Primal, lowLeast - LowSlack), HighSlack - highLeast);
        var lowSlack = Vector.MaxNative(lowLeast, LowSlack + move);
        var highSlack = Vector.MaxNative(highLeast, HighSlack - move);
        LowDual = Vector.MaxNative(lowDual, Least(LowDual, floor, LowSlack, lowSlack));
        HighDual = Vector.MaxNative(highDual, Least(HighDual, floor, HighSlack, highSlack));
        LowSlack = lowSlack;
        HighSlack = highSlack;
        Predicted = default;
        return (lowSlack * LowDual) + (highSlack * HighDual);
    }

    /// <summary>
    /// How far one factor of a product may fall, given the other before and after the step. It is never made to rise.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private static Lanes Least(Lanes own, Lanes floor, Lanes before, Lanes after) =>
        Vector.MinNative(own, floor / Vector.MaxNative(before, after));

    [MethodImpl(Hot.Inline)]
    private readonly Lanes LowChange(in Barrier barrier, Lanes step) =>
        barrier.LowAim - LowDual - (barrier.LowRate * step);

    [MethodImpl(Hot.Inline)]
    private readonly Lanes HighChange(in Barrier barrier, Lanes step) =>
        barrier.HighAim - HighDual + (barrier.HighRate * step);

    [MethodImpl(Hot.Inline)]
    private void Centre(Lanes toLower, Lanes toUpper, Lanes product)
    {
        LowSlack = toLower;
        HighSlack = toUpper;
        LowDual = product / toLower;
        HighDual = product / toUpper;
    }
}

/// <summary>
/// A box's two barriers to first order: after a step, the lower dual is its aim less its rate times the step.
/// </summary>
internal struct Barrier
{
    public Lanes PerLow;
    public Lanes PerHigh;
    public Lanes LowRate;
    public Lanes HighRate;
    public Lanes LowAim;
    public Lanes HighAim;

    public readonly Lanes Curvature => LowRate + HighRate;

    public readonly Lanes Force => LowAim - HighAim;
}
