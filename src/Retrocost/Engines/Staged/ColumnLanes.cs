using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>
/// A vector of columns, each with the equation v + α − β = target. Their numbers lie together, so a pass reads one
/// stream.
/// </summary>
internal struct ColumnLanes
{
    private const int Ahead = 16;

    /// <summary>α. Its lower bound is 0, so it is its own lower slack unless it is held at 0.</summary>
    public Box Down;

    /// <summary>β, likewise.</summary>
    public Box Up;

    /// <summary>x.</summary>
    public Lanes Multiplier;

    /// <summary>Δx.</summary>
    public Lanes MultiplierStep;

    public Lanes Target;

    /// <summary>By how much the equation misses.</summary>
    public Lanes Excess;

    /// <summary>
    /// About the weight of the period, as the settings make it. Aiming products at μ times this makes late periods
    /// converge with early ones.
    /// </summary>
    public Lanes BarrierWeight;

    /// <summary>What δ is multiplied by. It is infinite where there is no equation.</summary>
    public Lanes RegularisationScale;

    /// <summary>β − α.</summary>
    public readonly Lanes Change
    {
        [MethodImpl(Hot.Inline)]
        get => (Up.LowSlack & Moves(Up)) - (Down.LowSlack & Moves(Down));
    }

    /// <summary>Asks for the columns that a pass will reach a little after these.</summary>
    [MethodImpl(Hot.Inline)]
    public static unsafe void FetchAfter(ColumnLanes* column)
    {
        var at = (byte*)(column + Ahead);
        Cache.FetchThree(at);
        Cache.FetchThree(at + (sizeof(ColumnLanes) / 3));
        Cache.FetchThree(at + (2 * sizeof(ColumnLanes) / 3));
    }

    [MethodImpl(Hot.Inline)]
    public readonly Response AimDown(double goal, double share) =>
        Respond(Down, Down.Aim(BarrierWeight * goal, share), -Multiplier);

    [MethodImpl(Hot.Inline)]
    public readonly Response AimUp(double goal, double share) =>
        Respond(Up, Up.Aim(BarrierWeight * goal, share), Multiplier);

    /// <summary>Near the optimum: whether α or β ends on a bound or is held, and its value there.</summary>
    [MethodImpl(Hot.Inline)]
    public static Vector<long> Rests(in Box side, Lanes weight, out Lanes value)
    {
        value = (side.LowSlack + side.ToBound(weight, out var endsOnBound)) & Moves(side);
        return endsOnBound | ~Moves(side).As<double, long>();
    }

    [MethodImpl(Hot.Inline)]
    private static Response Respond(in Box side, in Barrier barrier, Lanes push) =>
        new()
        {
            Barrier = barrier,
            InverseCurvature = (Lanes.One / barrier.Curvature) & Moves(side),
            Force = barrier.Force + (push - side.Price),
        };

    /// <summary>All bits set where the variable is not held.</summary>
    [MethodImpl(Hot.Inline)]
    private static Lanes Moves(in Box side) => Vector.LessThan<double>(side.LowSlack, Vector.Create(Box.Distant));
}

/// <summary>How α or β answers the forces on it.</summary>
internal struct Response
{
    public Barrier Barrier;
    public Lanes InverseCurvature;
    public Lanes Force;

    /// <summary>Its step if the multiplier stayed.</summary>
    public readonly Lanes FreeStep
    {
        [MethodImpl(Hot.Inline)]
        get => Force * InverseCurvature;
    }

    [MethodImpl(Hot.Inline)]
    public readonly Lanes Step(Lanes morePush) => (Force + morePush) * InverseCurvature;
}

/// <summary>A vector of rows, each with its price in a box.</summary>
internal struct RowLanes
{
    public Box Box;

    /// <summary>Δy.</summary>
    public Lanes Step;

    public Lanes BarrierWeight;

    /// <summary>1, or 0 for a price that is held where it is.</summary>
    public Lanes Movable;
}
