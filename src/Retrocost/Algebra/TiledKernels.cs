using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>The dense kernels that factor and multiply matrices, for one vector width.</summary>
[SkipLocalsInit]
internal sealed unsafe class TiledKernels<TSimd, TVector> : VectorKernels<TSimd, TVector>
    where TSimd : ISimd<TVector>
    where TVector : unmanaged
{
    // Three strips of this depth stay in the first-level cache while the other factor streams past.
    private const int Depth = 128;

    private static int TileRows => 3 * TSimd.Width;

    [MethodImpl(Hot.Loop)]
    public override void AddOuterProduct(Strips c, Strips a, Strips b, double scale)
    {
        for (var depth = 0; depth < a.Columns; depth += Depth)
        {
            var to = Math.Min(depth + Depth, a.Columns);
            for (var end = a.Count * Height; end > 0; end -= TileRows)
            {
                var row = Math.Max(0, end - TileRows);
                var from = Math.Max(depth, FirstColumn(a, row, end));
                var columns = c.Triangular ? Strips.PadColumns(end) : c.Columns;
                for (var column = 0; column < columns && from < to; column += 4)
                {
                    var top = c.Triangular ? Math.Max(row, column & -TSimd.Width) : row;
                    var start = Math.Max(from, b.FirstColumn(column >> 3));
                    Update(c, a, b.Row(column), new(top, end, column), start, to, scale);
                }
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    public override void Factor(Strips triangle, double* pivotFloor, double* next = null, long upcoming = 0)
    {
        var rows = triangle.Columns;
        var corner = stackalloc double[4 * Height];
        var fetchedPerStep = (4 * upcoming / Math.Max(1, rows)) + 1;
        for (var column = 0; column < rows; column += 4)
        {
            for (var row = column & -TSimd.Width; row < rows; row += TileRows)
            {
                var tile = new Tile(row, Math.Min(rows, row + TileRows), column);
                Update(triangle, triangle, triangle.Row(column), tile, 0, column, -1);
            }

            // The corner's square roots leave the memory idle.
            for (var end = next + fetchedPerStep; upcoming > 0 && next < end; next += Height)
            {
                Cache.FetchForLater(next);
            }

            var diagonal = triangle.Row(column) + (column * Height);
            FactorCorner(diagonal, pivotFloor + column, corner);
            for (var row = (column + 4) & -TSimd.Width; row < rows; row += TSimd.Width)
            {
                Tiles<TSimd, TVector>.Divide(triangle.Row(row) + (column * Height), corner);
            }

            for (var k = 0; k < 4 * Height; k += Height)
            {
                Unsafe.CopyBlock(diagonal + k, corner + k, 4 * sizeof(double));
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    public override void AddSpread(Strips source, int firstRow, int endRow, int* places, double* target) =>
        Spreading<TSimd, TVector>.Add(source, firstRow, endRow, places, target);

    [MethodImpl(Hot.Loop)]
    public override void SolveRight(Strips below, Strips factor)
    {
        var rows = below.Count * Height;
        var row = 0;
        while (row < rows)
        {
            // Four vectors run faster as two and two than as three and one.
            var end = rows - row == 4 * TSimd.Width ? row + (2 * TSimd.Width) : Math.Min(rows, row + TileRows);
            var from = FirstColumn(below, row, end);
            for (var column = from; column < below.Columns; column += 4)
            {
                var factorRow = factor.Row(column);
                Update(below, below, factorRow, new(row, end, column), from, column, -1);
                for (var part = row; part < end; part += TSimd.Width)
                {
                    Tiles<TSimd, TVector>.Divide(below.Row(part) + (column * Height), factorRow + (column * Height));
                }
            }

            row = end;
        }
    }

    /// <summary>The first column with an entry in the rows of a tile, which span at most three strips.</summary>
    [MethodImpl(Hot.Inline)]
    private static int FirstColumn(in Strips a, int row, int end)
    {
        var middle = (row + end - 1) >> 1;
        return Math.Min(a.FirstColumn(row >> 3), Math.Min(a.FirstColumn(middle >> 3), a.FirstColumn((end - 1) >> 3)));
    }

    /// <summary>c += scale × a bᵀ on one tile, over a range of a's columns.</summary>
    [MethodImpl(Hot.Inline)]
    private static void Update(in Strips c, in Strips a, double* b, Tile tile, int from, int to, double scale)
    {
        if (from >= to || tile.Row >= tile.End)
        {
            return;
        }

        var second = tile.Row + TSimd.Width;
        var third = second + TSimd.Width;
        var at = tile.Column * Height;
        var a0 = a.Row(tile.Row);
        var c0 = c.Row(tile.Row) + at;
        if (second >= tile.End)
        {
            Tiles<TSimd, TVector>.One(a0, b, from, to, c0, scale);
            return;
        }

        var a1 = a.Row(second);
        var c1 = c.Row(second) + at;
        if (third >= tile.End)
        {
            Tiles<TSimd, TVector>.Two(a0, a1, b, from, to, c0, c1, scale);
            return;
        }

        Tiles<TSimd, TVector>.Three(a0, a1, a.Row(third), b, from, to, c0, c1, c.Row(third) + at, scale);
    }

    /// <summary>Factors a 4 × 4 corner into l, whose columns lie as in a strip.</summary>
    [MethodImpl(Hot.Tile)]
    private static void FactorCorner(double* a, double* floor, double* l)
    {
        var d0 = l[0] = Pivot(a[0], floor[0]);
        var l10 = l[1] = a[1] * d0;
        var l20 = l[2] = a[2] * d0;
        var l30 = l[3] = a[3] * d0;
        var d1 = l[9] = Pivot(a[9] - (l10 * l10), floor[1]);
        var l21 = l[10] = (a[10] - (l20 * l10)) * d1;
        var l31 = l[11] = (a[11] - (l30 * l10)) * d1;
        var d2 = l[18] = Pivot(a[18] - (l20 * l20) - (l21 * l21), floor[2]);
        var l32 = l[19] = (a[19] - (l30 * l20) - (l31 * l21)) * d2;
        l[27] = Pivot(a[27] - (l30 * l30) - (l31 * l31) - (l32 * l32), floor[3]);
        l[8] = l[16] = l[17] = l[24] = l[25] = l[26] = 0;
    }

    // A pivot that rounding has made negative is as large as that rounding, which its floor may not be.
    [MethodImpl(Hot.Inline)]
    private static double Pivot(double pivot, double floor) =>
        1 / Math.Sqrt(pivot > floor ? pivot : floor + (16 * Math.Abs(pivot)));
}

/// <summary>Four columns, and the rows from one to before an end, which are at most three vectors.</summary>
internal readonly record struct Tile(int Row, int End, int Column);
