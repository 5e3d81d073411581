using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Retrocost.Algebra;
using Retrocost.Engines.FirstOrder;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// Reflected Halpern steps on the changes u to the basic columns and the rivals' multipliers x, in one vector:
/// u′ = prox(u − T Kᵀx / ω), x′ = prox(x + ω Σ (K(2u′ − u) + old leads)), z ← (k (2z′ − z) + z₀) / (k + 1).
/// A step is two passes over memory. The forward sweep moves u, and the backward sweep moves x.
/// </summary>
internal sealed unsafe class SweepIteration
{
    private const int StepsBetweenChecks = 16;

    private readonly SweepGrid grid;
    private readonly ForwardSweep<MoveChanges> forward;
    private readonly BackwardSweep<MoveMultipliers> backward;
    private readonly Restarts restarts = new(firstBalance: 1);
    private readonly float* point;
    private readonly float* anchor;
    private readonly float* sizes;

    public SweepIteration(SweepGrid grid, WorkerPool pool, CancellationToken cancellation)
    {
        this.grid = grid;
        point = grid.NewVector();
        anchor = grid.NewVector();
        sizes = grid.NewVector();
        Result = grid.NewVector();
        new StepSizes(grid, pool, sizes, point, anchor, Result).Find(cancellation);

        // Multipliers are in their own period's weight, so they grow as they pass to the next.
        forward = new(grid, pool, 1 / grid.WeightDecay);
        backward = new(grid, pool, 1);
    }

    /// <summary>z′ of the last step that was checked. Most of its changes are exactly 0.</summary>
    public float* Result { get; }

    public int Steps => restarts.Steps;

    /// <summary>How far below their upper limits the rivals' costs are asked to stay, in the grid's unit.</summary>
    public float Clearance { get; set; }

    /// <summary>Goes on to the first check at or after so many steps in all.</summary>
    /// <returns>False if the point has overflowed.</returns>
    public bool Run(int limit, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            restarts.CountStep();
            var isChecked = restarts.SinceAnchor == 1 || restarts.SinceAnchor % StepsBetweenChecks == 0;
            var squares = Step(isChecked);
            if (!isChecked)
                continue;
            if (!double.IsFinite(squares))
                return false;

            if (restarts.IsDue(squares))
                Restart();
            if (Steps >= limit)
                break;
        }

        return true;
    }

    [MethodImpl(Hot.Inline)]
    private static Vector256<float> Clamp(Vector256<float> x, Vector256<float> least, Vector256<float> most) =>
        Vector256.MinNative(Vector256.MaxNative(x, least), most);

    /// <summary>Keeps z′, and returns the move's squares in the metric of the steps.</summary>
    [MethodImpl(Hot.Inline)]
    private static Vector256<float> Record(
        float* result,
        Vector256<float> to,
        Vector256<float> from,
        Vector256<float> step
    )
    {
        // Empty places have no step.
        const float LeastStep = 1e-30f;
        to.Store(result);
        return (to - from) * (to - from) / Vector256.MaxNative(step, Vector256.Create(LeastStep));
    }

    private double Step(bool isChecked)
    {
        var balance = (float)restarts.Balance;
        var anchorShare = 1f / (restarts.SinceAnchor + 1);
        var vectors = new Places(point, anchor, sizes, grid.OldLeads, isChecked ? Result : null, null);
        var squares = forward.Run(new(vectors, 1 / balance));
        return squares + backward.Run(new(vectors, balance, anchorShare, Clearance));
    }

    [MethodImpl(Hot.Loop)]
    private void Restart()
    {
        double changes = 0;
        double multipliers = 0;
        foreach (var period in grid.Periods)
        {
            var rivals = period.Offset + period.Layout.Stride;
            changes += period.WeightScale * MoveAnchor(period.Offset, rivals);
            multipliers += period.WeightScale * MoveAnchor(rivals, period.Offset + period.Layout.Places);
        }

        grid.Copy(Result, point);
        restarts.Rebalance(multipliers, changes);
        restarts.Restart();
    }

    /// <summary>Moves some of the anchor's places to the result, and returns the squared distance.</summary>
    [MethodImpl(Hot.Loop)]
    private float MoveAnchor(nint first, nint end)
    {
        var squares = Vector256<float>.Zero;
        for (var place = first; place < end; place += SlicedMatrix.Width)
        {
            var from = Vector256.Load(anchor + place);
            squares += Record(anchor + place, Vector256.Load(Result + place), from, Vector256.Load(sizes + place));
        }

        return Vector256.Sum(squares);
    }

    /// <summary>The vectors of a step. The result is null unless the step is checked.</summary>
    private readonly struct Places(
        float* point,
        float* anchor,
        float* sizes,
        float* leads,
        float* result,
        PlaceLimits* limits
    )
    {
        public readonly float* Point = point;
        public readonly float* Anchor = anchor;
        public readonly float* Sizes = sizes;
        public readonly float* OldLeads = leads;
        public readonly float* Result = result;
        public readonly PlaceLimits* Limits = limits;

        [MethodImpl(Hot.Inline)]
        public Places In(GridPeriod period)
        {
            var offset = period.Offset;
            var own = Result is null ? null : Result + offset;
            return new(Point + offset, Anchor + offset, Sizes + offset, OldLeads + offset, own, period.Limits);
        }
    }

    /// <summary>Shrinks each change towards 0 and clips it to its room. It leaves 2u′ − u in place of u.</summary>
    private readonly struct MoveChanges(Places at, float inverseBalance) : ISweepWork<MoveChanges>
    {
        [MethodImpl(Hot.Inline)]
        public MoveChanges In(GridPeriod period) => new(at.In(period), inverseBalance);

        public double WeightOf(GridPeriod period) => period.WeightScale;

        [MethodImpl(Hot.Inline)]
        public Vector256<float> Read(nint place) => Vector256.Load(at.Point + place);

        [MethodImpl(Hot.Inline)]
        public Vector256<float> Write(nint place, Vector256<float> result)
        {
            var limits = GridPeriod.At(at.Limits, place);
            var change = Vector256.Load(at.Point + place);
            var step = inverseBalance * Vector256.Load(at.Sizes + place);
            var wanted = Vector256.MultiplyAddEstimate(step, result, change);
            var shrunk = wanted - Clamp(wanted, -step * limits->DownPrice, step * limits->UpPrice);
            var next = Clamp(shrunk, -limits->DownRoom, limits->UpRoom);
            (next + next - change).Store(at.Point + place);
            return at.Result is null ? Vector256<float>.Zero : Record(at.Result + place, next, change, step);
        }
    }

    /// <summary>Moves each multiplier by its rival's lead, and draws both halves of the point to the anchor.</summary>
    private readonly struct MoveMultipliers(Places at, float balance, float anchorShare, float clearance)
        : ISweepWork<MoveMultipliers>
    {
        [MethodImpl(Hot.Inline)]
        public MoveMultipliers In(GridPeriod period) => new(at.In(period), balance, anchorShare, clearance);

        public double WeightOf(GridPeriod period) => period.WeightScale;

        [MethodImpl(Hot.Inline)]
        public Vector256<float> Read(nint place)
        {
            var reflected = Vector256.Load(at.Point + place);
            StoreNext(place, reflected);
            return reflected;
        }

        [MethodImpl(Hot.Inline)]
        public Vector256<float> Write(nint place, Vector256<float> result)
        {
            var limits = GridPeriod.At(at.Limits, place);
            var multiplier = Vector256.Load(at.Point + place);
            var step = balance * Vector256.Load(at.Sizes + place);
            var wanted = Vector256.MultiplyAddEstimate(step, result + Vector256.Load(at.OldLeads + place), multiplier);

            // A multiplier stays within its prices until the cost's change has used up its room.
            var priced = Clamp(wanted, -limits->DownPrice, limits->UpPrice);
            var upRoom = limits->UpRoom - Vector256.Create(clearance);
            var next = Clamp(priced, wanted - (step * upRoom), wanted + (step * limits->DownRoom));
            StoreNext(place, next + next - multiplier);
            return at.Result is null ? Vector256<float>.Zero : Record(at.Result + place, next, multiplier, step);
        }

        [MethodImpl(Hot.Inline)]
        private void StoreNext(nint place, Vector256<float> reflected) =>
            (reflected + (anchorShare * (Vector256.Load(at.Anchor + place) - reflected))).Store(at.Point + place);
    }
}
