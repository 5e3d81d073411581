using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Retrocost.Algebra;

namespace Retrocost.Engines.Sweeps;

/// <summary>What a sweep reads and what it does with its results, eight places at a time, in the same pass.</summary>
internal interface ISweepWork<TSelf>
    where TSelf : struct
{
    /// <summary>The same work in one period, whose own places the other members are then given.</summary>
    TSelf In(GridPeriod period);

    /// <summary>What a period's squares count for in their sum.</summary>
    double WeightOf(GridPeriod period);

    Vector256<float> Read(nint place);

    /// <summary>Takes a result, and returns any squares that the sweep is to add up.</summary>
    Vector256<float> Write(nint place, Vector256<float> result);
}

/// <summary>
/// A pass through the periods. Each needs the whole of the one before it, so the threads share one period at a time.
/// </summary>
internal abstract unsafe class Sweep<TWork>
    where TWork : struct, ISweepWork<TWork>
{
    // Adding and subtracting this rounds away what would become subnormal as it spreads, and slow some processors.
    private const float Flush = 1e-18f;

    private readonly WorkerPool pool;
    private readonly PartWork runPart;
    private readonly float[] partSquares;
    private GridPeriod period;
    private TWork work;

    protected Sweep(SweepGrid grid, WorkerPool pool)
    {
        this.pool = pool;
        Periods = grid.Periods;
        period = Periods[0];
        runPart = RunPart;
        partSquares = new float[Periods.Max(each => each.Layout.Parts)];
        Earlier = grid.NewPeriodVector();
        Current = grid.NewPeriodVector();
    }

    protected GridPeriod[] Periods { get; }

    /// <summary>What the period that was swept last has passed on.</summary>
    protected float* Earlier { get; private set; }

    protected float* Current { get; private set; }

    [MethodImpl(Hot.Inline)]
    protected static Vector256<float> Flushed(Vector256<float> numbers) =>
        numbers + Vector256.Create(Flush) - Vector256.Create(Flush);

    /// <summary>Sweeps one period, and returns its weighted squares.</summary>
    [MethodImpl(Hot.Loop)]
    protected double Run(GridPeriod next, in TWork whole)
    {
        period = next;
        work = whole.In(next);
        pool.Run(next.Layout.Parts, runPart);
        double squares = 0;
        for (var part = 0; part < next.Layout.Parts; part++)
            squares += partSquares[part];

        var filled = Current;
        Current = Earlier;
        Earlier = filled;
        return whole.WeightOf(next) * squares;
    }

    /// <summary>Sweeps the states from first to end, which are whole slices.</summary>
    protected abstract Vector256<float> RunStates(GridPeriod period, TWork work, nint first, nint end);

    [MethodImpl(Hot.Loop)]
    private void RunPart(int part, int thread)
    {
        nint slices = period.Layout.Stride / SlicedMatrix.Width;
        var first = slices * part / period.Layout.Parts * SlicedMatrix.Width;
        var end = slices * (part + 1) / period.Layout.Parts * SlicedMatrix.Width;
        partSquares[part] = Vector256.Sum(RunStates(period, work, first, end));
    }
}

/// <summary>
/// K: reads changes u to the basic columns, finds the prices y = u + λ P y′ from the last period back, and writes for
/// each rival how much its priced value y − λ P y′ gains.
/// </summary>
/// <param name="grid">The process.</param>
/// <param name="pool">The threads.</param>
/// <param name="scale">Multiplies the discount.</param>
internal sealed unsafe class BackwardSweep<TWork>(SweepGrid grid, WorkerPool pool, double scale)
    : Sweep<TWork>(grid, pool)
    where TWork : struct, ISweepWork<TWork>
{
    /// <summary>Returns the weighted sum of the work's squares.</summary>
    [MethodImpl(Hot.Loop)]
    public double Run(in TWork work)
    {
        // The prices of a cycle after the last period are held.
        new Span<float>(Earlier, Periods[^1].Layout.NextStates).Clear();
        double squares = 0;
        for (var period = Periods.Length - 1; period >= 0; period--)
            squares += Run(Periods[period], work);
        return squares;
    }

    [MethodImpl(Hot.Loop)]
    protected override Vector256<float> RunStates(GridPeriod period, TWork work, nint first, nint end)
    {
        var moves = period.Moves;
        var later = Earlier;
        var prices = Current;
        var discount = Vector256.Create((float)(scale * period.Layout.Discount));
        for (var state = first; state < end; state += SlicedMatrix.Width)
        {
            var price = Vector256.MultiplyAddEstimate(discount, moves.Dot(state >>> 3, later), work.Read(state));
            Flushed(price).Store(prices + state);
        }

        var squares = Vector256<float>.Zero;
        nint stride = period.Layout.Stride;
        for (nint slot = stride, places = period.Layout.Places; slot < places; slot += stride)
        {
            for (var state = first; state < end; state += SlicedMatrix.Width)
            {
                var onward = discount * moves.Dot((slot + state) >>> 3, later);
                squares += work.Write(slot + state, Vector256.Load(prices + state) - onward);
            }
        }

        return squares;
    }
}

/// <summary>
/// −Kᵀ: reads the rivals' multipliers, and from the first period on writes those of the basic columns that balance
/// each state: what flows in, less what its rivals take.
/// </summary>
/// <param name="grid">The process.</param>
/// <param name="pool">The threads.</param>
/// <param name="scale">Multiplies the discount.</param>
internal sealed unsafe class ForwardSweep<TWork>(SweepGrid grid, WorkerPool pool, double scale)
    : Sweep<TWork>(grid, pool)
    where TWork : struct, ISweepWork<TWork>
{
    private GridPeriod? before;

    /// <summary>Returns the weighted sum of the work's squares.</summary>
    [MethodImpl(Hot.Loop)]
    public double Run(in TWork work)
    {
        before = null;
        double squares = 0;
        foreach (var period in Periods)
        {
            squares += Run(period, work);
            before = period;
        }

        return squares;
    }

    [MethodImpl(Hot.Loop)]
    protected override Vector256<float> RunStates(GridPeriod period, TWork work, nint first, nint end)
    {
        var arrivals = before?.Arrivals;
        var earlier = Earlier;
        var multipliers = Current;
        var discount = Vector256.Create((float)(scale * (before?.Layout.Discount ?? 0)));
        nint stride = period.Layout.Stride;
        nint places = period.Layout.Places;
        var squares = Vector256<float>.Zero;
        for (var state = first; state < end; state += SlicedMatrix.Width)
        {
            var rest = arrivals is null ? Vector256<float>.Zero : discount * arrivals.Dot(state >>> 3, earlier);
            for (var place = state + stride; place < places; place += stride)
            {
                var multiplier = work.Read(place);
                multiplier.Store(multipliers + place);
                rest -= multiplier;
            }

            Flushed(rest).Store(multipliers + state);
            squares += work.Write(state, rest);
        }

        return squares;
    }
}
