using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>
/// The dense kernels for one thread of a pool, on matrices of any size. Large ones are cut into bands of rows, which
/// idle threads help with, and into panels of columns, which fit in the cache. Cancelling leaves nothing of use.
/// </summary>
internal sealed unsafe class PoolKernels
{
    // The matrix may be singular. Each diagonal entry is lifted by this share of itself, and its pivot kept above that.
    private const double Rounding = 2e-15;

    private const int Height = Strips.Height;
    private const int BandStrips = 6;
    private const int PanelStrips = 16;
    private const int PanelColumns = PanelStrips * Height;

    // A triangle of up to so many columns stays in the second-level cache.
    private const int ColumnsInCache = 2 * PanelColumns;

    // The multiplications from which a job is worth handing out.
    private const long LeastShared = 1_500_000;

    private readonly DenseKernels kernels;
    private readonly WorkerPool pool;
    private readonly int thread;
    private readonly PartWork multiplyBand;
    private readonly PartWork solveBand;

    // The arguments of the job that is being shared.
    private Strips target;
    private Strips left;
    private Strips right;
    private double scale;

    public PoolKernels(DenseKernels kernels, WorkerPool pool, int thread)
    {
        this.kernels = kernels;
        this.pool = pool;
        this.thread = thread;
        multiplyBand = MultiplyBand;
        solveBand = SolveBand;
    }

    public CancellationToken Cancellation { get; set; }

    /// <summary>Lifts a pivot by the rounding of its entry in the matrix, and returns its floor.</summary>
    [MethodImpl(Hot.Inline)]
    public static double Lift(ref double pivot, double entry)
    {
        pivot += entry * Rounding;
        return entry > 0 ? entry * Rounding : 1;
    }

    /// <summary>c += multiple × a bᵀ.</summary>
    [MethodImpl(Hot.Loop)]
    public void AddOuterProduct(in Strips c, in Strips a, in Strips b, double multiple)
    {
        if ((long)a.Count * Height * a.Columns * c.Columns < LeastShared)
        {
            kernels.AddOuterProduct(c, a, b, multiple);
            return;
        }

        target = c;
        left = a;
        right = b;
        scale = multiple;
        pool.Share(thread, Bands(a), multiplyBand);
    }

    /// <summary>below ← below L⁻ᵀ.</summary>
    [MethodImpl(Hot.Loop)]
    public void SolveRight(in Strips below, in Strips factor)
    {
        if ((long)below.Count * Height * below.Columns * below.Columns < LeastShared)
        {
            kernels.SolveRight(below, factor);
            return;
        }

        target = below;
        right = factor;
        pool.Share(thread, Bands(below), solveBand);
    }

    /// <summary>See <see cref="DenseKernels.Factor"/>.</summary>
    [MethodImpl(Hot.Loop)]
    public void Factor(in Strips triangle, double* pivotFloor, double* next = null, long upcoming = 0)
    {
        var rest = triangle;
        while (rest.Columns > ColumnsInCache && !Cancellation.IsCancellationRequested)
        {
            var corner = rest.Corner(0, PanelStrips);
            var below = rest.Part(PanelStrips, rest.Count - PanelStrips, 0, PanelColumns);
            rest = rest.Corner(PanelStrips, below.Count);
            kernels.Factor(corner, pivotFloor);
            SolveRight(below, corner);
            AddOuterProduct(rest, below, below, -1);
            pivotFloor += PanelColumns;
        }

        if (!Cancellation.IsCancellationRequested)
        {
            kernels.Factor(rest, pivotFloor, next, upcoming);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static int Bands(in Strips matrix) => (matrix.Count + BandStrips - 1) / BandStrips;

    [MethodImpl(Hot.Loop)]
    private void MultiplyBand(int part, int _)
    {
        // The lowest bands of a triangle are the longest, so they start first.
        var first = (Bands(left) - 1 - part) * BandStrips;
        var band = left.Slice(first, Math.Min(BandStrips, left.Count - first));
        var end = target.Triangular ? first * Height : target.Columns;
        for (var column = 0; column < end && !Cancellation.IsCancellationRequested; column += PanelColumns)
        {
            var columns = Math.Min(PanelColumns, end - column);
            var panel = right.Slice(column / Height, Strips.Covering(columns));
            kernels.AddOuterProduct(target.Part(first, band.Count, column, columns), band, panel, scale);
        }

        if (target.Triangular)
        {
            kernels.AddOuterProduct(target.Corner(first, band.Count), band, right.Slice(first, band.Count), scale);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void SolveBand(int part, int _)
    {
        var first = part * BandStrips;
        var band = target.Slice(first, Math.Min(BandStrips, target.Count - first));
        if (band.Columns <= ColumnsInCache)
        {
            kernels.SolveRight(band, right);
            return;
        }

        for (var column = 0; column < band.Columns && !Cancellation.IsCancellationRequested; column += PanelColumns)
        {
            var panel = band.Part(0, band.Count, column, Math.Min(PanelColumns, band.Columns - column));
            var strips = Strips.Covering(panel.Columns);
            var solved = band.LeftOf(column);
            kernels.AddOuterProduct(panel, solved, right.Part(column / Height, strips, 0, column), -1);
            kernels.SolveRight(panel, right.Corner(column / Height, strips));
        }
    }
}
