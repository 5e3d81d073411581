using Retrocost.Models.Losses;

namespace Retrocost.Solving.Inexact;

/// <summary>
/// What is known of the least distance for an allowance. That is convex in the allowance, so costs on either side of
/// it can be mixed, and each penalty's bound is a line below it.
/// </summary>
internal sealed class Frontier(double allowance)
{
    // Costs that lose more than is allowed.
    private PricedLoss? outside;

    public double Allowance => allowance;

    /// <summary>Costs that lose no more than is allowed.</summary>
    public PricedLoss? Inside { get; private set; }

    public PenaltyBound? Bound { get; private set; }

    public double Lower => Math.Max(0, Bound?.OnDistance(allowance) ?? 0);

    public double Upper => DistanceOf(Inside, outside);

    /// <summary>The multiplier at which the costs on the two sides are equally good, if nearer ones lie outside.</summary>
    public double? Chord =>
        Inside is not null && outside?.Distance < Inside.Distance
            ? (Inside.Distance - outside.Distance) / (outside.ExactLoss - Inside.ExactLoss)
            : null;

    /// <summary>The nearest costs known that meet the allowance.</summary>
    public PricedLoss? Best()
    {
        if (Inside is null || outside is null || ShareOutside(Inside, outside) == 0)
            return Inside;
        return Inside.Towards(outside, ShareOutside(Inside, outside));
    }

    public void Offer(PenaltyBound? bound)
    {
        if (bound is not null && (Bound is null || bound.OnDistance(allowance) > Bound.OnDistance(allowance)))
            Bound = bound;
    }

    public void Offer(PricedLoss? costs)
    {
        if (costs is null)
            return;
        if (!LossProofs.Meets(costs, allowance))
        {
            if (IsBetterOutside(costs))
                outside = costs;
        }
        else if (DistanceOf(costs, outside) <= Upper)
        {
            Inside = costs;
        }
    }

    private bool IsBetterOutside(PricedLoss costs)
    {
        if (outside is null)
            return true;
        return Inside is null ? costs.Loss < outside.Loss : DistanceOf(Inside, costs) <= Upper;
    }

    private double ShareOutside(PricedLoss inside, PricedLoss other)
    {
        // What rounding leaves of the allowance is not worth changing other costs for.
        var room = allowance - inside.ExactLoss;
        if (other.Distance > inside.Distance || room <= inside.Rounding)
            return 0;
        return room / (other.ExactLoss - inside.ExactLoss);
    }

    private double DistanceOf(PricedLoss? inside, PricedLoss? other)
    {
        if (inside is null)
            return double.PositiveInfinity;
        if (other is null)
            return inside.Distance;
        return inside.Distance + (ShareOutside(inside, other) * (other.Distance - inside.Distance));
    }
}
