using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>
/// See <see cref="DenseKernels.AddSpread"/>. Places mostly come in runs, so a vector of rows lands in one or two of the
/// target's vectors, and is shuffled into each.
/// </summary>
[SkipLocalsInit]
internal static unsafe class Spreading<TSimd, TVector>
    where TSimd : ISimd<TVector>
    where TVector : unmanaged
{
    private const int Height = Strips.Height;

    [MethodImpl(Hot.Tile)]
    public static void Add(Strips source, int firstRow, int endRow, int* places, double* target)
    {
        for (var top = firstRow; top < endRow; top += TSimd.Width)
        {
            var from = source.Row(top);
            var end = Math.Min(top + TSimd.Width, endRow);
            for (var row = top; row < end; )
            {
                // The rows from here on that land in the same vector.
                var first = row;
                var landing = places[first] & -TSimd.Width;
                TVector indices = default;
                TVector mask = default;
                for (; row < end && places[row] < landing + TSimd.Width; row++)
                {
                    ((long*)&indices)[places[row] - landing] = row - top;
                    ((long*)&mask)[places[row] - landing] = -1;
                }

                var to = Strips.TriangleRow(target, landing);
                AddColumns(from, indices, mask, places, first + 1, to);
                AddCorner(from - top, first, row, places, to - landing);
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private static void AddColumns(double* from, TVector indices, TVector mask, int* places, nint columns, double* to)
    {
        for (nint column = 0; column < columns; column++)
        {
            var at = (TVector*)(to + ((nint)places[column] * Height));
            *at = TSimd.Add(*at, TSimd.Pick(*(TVector*)(from + (column * Height)), indices, mask));
        }
    }

    /// <summary>Adds what these rows have in the columns after the first of them, up to the diagonal.</summary>
    [MethodImpl(Hot.Inline)]
    private static void AddCorner(double* from, nint first, nint end, int* places, double* to)
    {
        for (var column = first + 1; column < end; column++)
        {
            var fromColumn = from + (column * Height);
            var toColumn = to + ((nint)places[column] * Height);
            for (var row = column; row < end; row++)
            {
                toColumn[places[row]] += fromColumn[row];
            }
        }
    }
}
