using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Retrocost.Algebra;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// A sparse matrix in single precision, in slices of eight columns that are multiplied together. Where neighbouring
/// states move alike, a slice's entries lie on a few diagonals, and each diagonal takes one load instead of eight.
/// </summary>
internal sealed unsafe class SlicedMatrix
{
    /// <summary>The columns of a slice. A diagonal may also reach this far beyond either end of a vector.</summary>
    public const int Width = 8;

    // Gathering one entry of each column takes about as long as this many diagonals.
    private const int DiagonalsPerGather = 4;

    private readonly Slice* slices;

    /// <param name="matrix">The entries. Its columns are a multiple of <see cref="Width"/>.</param>
    /// <param name="memory">Holds the copy.</param>
    public SlicedMatrix(SparseColumns matrix, Workspace memory)
    {
        var count = matrix.Columns / Width;
        slices = (Slice*)memory.Integers((long)count * sizeof(Slice) / sizeof(int));
        var diagonals = new int[]?[count];
        long layers = 0;
        long indices = 0;
        for (var k = 0; k < count; k++)
        {
            var depth = Depth(matrix, k * Width);
            diagonals[k] = Diagonals(matrix, k * Width, DiagonalsPerGather * depth);
            slices[k].IsDiagonal = diagonals[k] is not null;
            slices[k].Layers = diagonals[k]?.Length ?? depth;
            layers += slices[k].Layers;
            indices += slices[k].Indices;
        }

        var values = (float*)memory.Integers(layers * Width);
        var rows = memory.Integers(indices);
        for (var k = 0; k < count; k++)
        {
            slices[k].Values = values;
            slices[k].Rows = rows;
            Fill(slices[k], matrix, k * Width, diagonals[k]);
            values += slices[k].Layers * Width;
            rows += slices[k].Indices;
        }
    }

    /// <summary>The products of one slice's columns with y.</summary>
    [MethodImpl(Hot.Inline)]
    public Vector256<float> Dot(nint index, float* y)
    {
        var slice = slices + index;
        var values = slice->Values;
        var rows = slice->Rows;
        var end = values + ((nint)slice->Layers * Width);
        var sums = Vector256<float>.Zero;
        if (slice->IsDiagonal)
        {
            for (; values < end; values += Width, rows++)
                sums = Vector256.MultiplyAddEstimate(Vector256.Load(y + *rows), Vector256.Load(values), sums);
            return sums;
        }

        // The gather instruction is no quicker than this on most processors, and far slower on some.
        for (; values < end; values += Width, rows += Width)
        {
            var at = (uint*)rows;
            var low = Vector128.Create(y[at[0]], y[at[1]], y[at[2]], y[at[3]]);
            var high = Vector128.Create(y[at[4]], y[at[5]], y[at[6]], y[at[7]]);
            sums = Vector256.MultiplyAddEstimate(Vector256.Create(low, high), Vector256.Load(values), sums);
        }

        return sums;
    }

    private static int Depth(SparseColumns matrix, int first)
    {
        var depth = 0;
        for (var column = first; column < first + Width; column++)
            depth = Math.Max(depth, matrix.Start[column + 1] - matrix.Start[column]);
        return depth;
    }

    /// <summary>Each diagonal's row in the slice's first column, ascending. Null if there are too many.</summary>
    [MethodImpl(Hot.Loop)]
    private static int[]? Diagonals(SparseColumns matrix, int first, int most)
    {
        // A column's rows ascend, so this merges eight sorted lists.
        Span<int> next = stackalloc int[Width];
        matrix.Start.AsSpan(first, Width).CopyTo(next);
        List<int> found = [];
        while (found.Count <= most)
        {
            var least = int.MaxValue;
            for (var lane = 0; lane < Width; lane++)
            {
                var end = matrix.Start[first + lane + 1];
                if (next[lane] < end && found.Count > 0 && matrix.Row[next[lane]] - lane == found[^1])
                    next[lane]++;
                if (next[lane] < end)
                    least = Math.Min(least, matrix.Row[next[lane]] - lane);
            }

            if (least == int.MaxValue)
                return [.. found];
            found.Add(least);
        }

        return null;
    }

    [MethodImpl(Hot.Loop)]
    private static void Fill(Slice slice, SparseColumns matrix, int first, int[]? diagonals)
    {
        for (var lane = 0; lane < Width; lane++)
        {
            var layer = 0;
            for (var k = matrix.Start[first + lane]; k < matrix.Start[first + lane + 1]; k++, layer++)
            {
                if (diagonals is null)
                {
                    slice.Rows[(layer * Width) + lane] = matrix.Row[k];
                }
                else
                {
                    while (diagonals[layer] != matrix.Row[k] - lane)
                        layer++;
                    slice.Rows[layer] = diagonals[layer];
                }

                slice.Values[(layer * Width) + lane] = (float)matrix.Value[k];
            }
        }
    }

    /// <summary>A layer holds one entry of each column, and zeros where a column has none.</summary>
    private struct Slice
    {
        public float* Values;
        public int* Rows;
        public int Layers;
        public bool IsDiagonal;

        public readonly int Indices => IsDiagonal ? Layers : Layers * Width;
    }
}
