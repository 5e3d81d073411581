using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>The dense kernels that apply a matrix to one vector, for one vector width.</summary>
[SkipLocalsInit]
internal abstract unsafe class VectorKernels<TSimd, TVector> : DenseKernels
    where TSimd : ISimd<TVector>
    where TVector : unmanaged
{
    protected const int Height = Strips.Height;

    // How many numbers ahead of its use a matrix is fetched, along its rows.
    private const int Ahead = 768;

    [MethodImpl(Hot.Loop)]
    public override void AddProduct(Strips a, double* x, double* y, double scale)
    {
        for (var strip = 0; strip < a.Count; strip++)
        {
            AddStripProduct(a.Strip(strip), a.FirstColumn(strip), a.Columns, x, y + (strip * Height), scale);
        }
    }

    [MethodImpl(Hot.Loop)]
    public override void AddTransposedProduct(Strips a, double* x, double* y, double scale, long ahead = AheadInStrip)
    {
        for (var column = 0; column < a.Columns; column += 4)
        {
            TVector s0 = default;
            TVector s1 = default;
            TVector s2 = default;
            TVector s3 = default;
            for (var strip = 0; strip < a.Count; strip++)
            {
                if (column >= a.FirstColumn(strip))
                {
                    var entries = a.Strip(strip) + (column * Height);
                    Accumulate(entries, x + (strip * Height), ahead, ref s0, ref s1, ref s2, ref s3);
                }
            }

            y[column] += scale * TSimd.Sum(s0);
            y[column + 1] += scale * TSimd.Sum(s1);
            y[column + 2] += scale * TSimd.Sum(s2);
            y[column + 3] += scale * TSimd.Sum(s3);
        }
    }

    [MethodImpl(Hot.Loop)]
    public override void SolveLower(Strips factor, double* x)
    {
        for (var strip = 0; strip < factor.Count; strip++)
        {
            var part = x + (strip * Height);
            var corner = factor.Strip(strip) + (strip * Height * Height);
            AddStripProduct(factor.Strip(strip), 0, strip * Height, x, part, -1);
            var x0 = part[0];
            var x1 = part[1];
            var x2 = part[2];
            var x3 = part[3];
            Substitute(corner, 1, Height, ref x0, ref x1, ref x2, ref x3);
            var x4 = Less(part[4], corner + 4, Height, x0, x1, x2, x3);
            var x5 = Less(part[5], corner + 5, Height, x0, x1, x2, x3);
            var x6 = Less(part[6], corner + 6, Height, x0, x1, x2, x3);
            var x7 = Less(part[7], corner + 7, Height, x0, x1, x2, x3);
            Substitute(corner + 36, 1, Height, ref x4, ref x5, ref x6, ref x7);
            Store(part, x0, x1, x2, x3);
            Store(part + 4, x4, x5, x6, x7);
        }
    }

    [MethodImpl(Hot.Loop)]
    public override void SolveUpper(Strips factor, double* x, long ahead)
    {
        for (var strip = factor.Count - 1; strip >= 0; strip--)
        {
            TVector s0 = default;
            TVector s1 = default;
            TVector s2 = default;
            TVector s3 = default;
            TVector s4 = default;
            TVector s5 = default;
            TVector s6 = default;
            TVector s7 = default;
            for (var below = factor.Count - 1; below > strip; below--)
            {
                var square = factor.Strip(below) + (strip * Height * Height);
                Accumulate(square, x + (below * Height), ahead, ref s0, ref s1, ref s2, ref s3);
                Accumulate(square + (4 * Height), x + (below * Height), ahead, ref s4, ref s5, ref s6, ref s7);
            }

            var part = x + (strip * Height);
            var corner = factor.Strip(strip) + (strip * Height * Height);
            var x7 = part[7] - TSimd.Sum(s7);
            var x6 = part[6] - TSimd.Sum(s6);
            var x5 = part[5] - TSimd.Sum(s5);
            var x4 = part[4] - TSimd.Sum(s4);
            Substitute(corner + 63, -Height, -1, ref x7, ref x6, ref x5, ref x4);
            var x3 = Less(part[3] - TSimd.Sum(s3), corner + 31, -1, x7, x6, x5, x4);
            var x2 = Less(part[2] - TSimd.Sum(s2), corner + 23, -1, x7, x6, x5, x4);
            var x1 = Less(part[1] - TSimd.Sum(s1), corner + 15, -1, x7, x6, x5, x4);
            var x0 = Less(part[0] - TSimd.Sum(s0), corner + 7, -1, x7, x6, x5, x4);
            Substitute(corner + 27, -Height, -1, ref x3, ref x2, ref x1, ref x0);
            Store(part, x0, x1, x2, x3);
            Store(part + 4, x4, x5, x6, x7);
        }
    }

    [MethodImpl(Hot.Loop)]
    public override void ScaleColumns(Strips source, double* scales, Strips target)
    {
        for (var row = 0; row < source.Count * Height; row += TSimd.Width)
        {
            var from = source.Row(row);
            var to = target.Row(row);
            for (nint column = 0; column < source.Columns; column++)
            {
                *(TVector*)(to + (column * Height)) = TSimd.Multiply(
                    *(TVector*)(from + (column * Height)),
                    TSimd.Broadcast(scales[column])
                );
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private static void Store(double* to, double x0, double x1, double x2, double x3)
    {
        to[0] = x0;
        to[1] = x1;
        to[2] = x2;
        to[3] = x3;
    }

    /// <summary>Solves a 4 × 4 triangle in registers, given how far on its next row and its next column lie.</summary>
    [MethodImpl(Hot.Inline)]
    private static void Substitute(
        double* l,
        int down,
        int across,
        ref double x0,
        ref double x1,
        ref double x2,
        ref double x3
    )
    {
        x0 *= l[0];
        x1 = Less(x1, l[down], x0) * l[down + across];
        x2 = Less(Less(x2, l[2 * down], x0), l[(2 * down) + across], x1) * l[2 * (down + across)];
        var last = l + (3 * down);
        x3 = Less(Less(Less(x3, last[0], x0), last[across], x1), last[2 * across], x2) * last[3 * across];
    }

    [MethodImpl(Hot.Inline)]
    private static double Less(double sum, double* row, int across, double x0, double x1, double x2, double x3) =>
        Less(Less(Less(Less(sum, row[0], x0), row[across], x1), row[2 * across], x2), row[3 * across], x3);

    [MethodImpl(Hot.Inline)]
    private static double Less(double sum, double a, double x) => double.MultiplyAddEstimate(-a, x, sum);

    [MethodImpl(Hot.Inline)]
    private static void AddStripProduct(double* strip, nint from, nint to, double* x, double* y, double scale)
    {
        for (var lane = 0; lane < Height; lane += TSimd.Width)
        {
            TVector s0 = default;
            TVector s1 = default;
            TVector s2 = default;
            TVector s3 = default;
            var a = strip + lane + (from * Height);
            for (var k = from; k < to; k += 4, a += 4 * Height)
            {
                Cache.Fetch(a + Ahead);
                Cache.Fetch(a + Ahead + 8);
                Cache.Fetch(a + Ahead + 16);
                Cache.Fetch(a + Ahead + 24);
                s0 = TSimd.MultiplyAdd(*(TVector*)a, TSimd.Broadcast(x[k]), s0);
                s1 = TSimd.MultiplyAdd(*(TVector*)(a + 8), TSimd.Broadcast(x[k + 1]), s1);
                s2 = TSimd.MultiplyAdd(*(TVector*)(a + 16), TSimd.Broadcast(x[k + 2]), s2);
                s3 = TSimd.MultiplyAdd(*(TVector*)(a + 24), TSimd.Broadcast(x[k + 3]), s3);
            }

            var sum = TSimd.Add(TSimd.Add(s0, s1), TSimd.Add(s2, s3));
            *(TVector*)(y + lane) = TSimd.MultiplyAdd(sum, TSimd.Broadcast(scale), *(TVector*)(y + lane));
        }
    }

    /// <summary>Adds four columns of a strip, times x, to one vector of sums each.</summary>
    [MethodImpl(Hot.Inline)]
    private static void Accumulate(
        double* a,
        double* x,
        long ahead,
        ref TVector s0,
        ref TVector s1,
        ref TVector s2,
        ref TVector s3
    )
    {
        Cache.FetchForLater(a + ahead);
        Cache.FetchForLater(a + ahead + 8);
        Cache.FetchForLater(a + ahead + 16);
        Cache.FetchForLater(a + ahead + 24);
        for (var lane = 0; lane < Height; lane += TSimd.Width)
        {
            var part = *(TVector*)(x + lane);
            s0 = TSimd.MultiplyAdd(*(TVector*)(a + lane), part, s0);
            s1 = TSimd.MultiplyAdd(*(TVector*)(a + lane + 8), part, s1);
            s2 = TSimd.MultiplyAdd(*(TVector*)(a + lane + 16), part, s2);
            s3 = TSimd.MultiplyAdd(*(TVector*)(a + lane + 24), part, s3);
        }
    }
}
