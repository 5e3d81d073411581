using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>
/// A view of a dense matrix stored as strips of eight rows, each strip column by column. Every kernel then streams
/// through memory with no packing. A triangular matrix stores each strip only as far as the diagonal.
/// </summary>
internal readonly unsafe struct Strips(double* data, int count, int columns, int* first, bool triangular = false)
{
    public const int Height = 8;

    public double* Data { get; } = data;

    /// <summary>The number of strips.</summary>
    public int Count { get; } = count;

    /// <summary>A multiple of <see cref="Height"/>.</summary>
    public int Columns { get; } = columns;

    /// <summary>For each strip, a multiple of 4 before which its columns are all zero. Null when none is known.</summary>
    public int* First { get; } = first;

    public bool Triangular { get; } = triangular;

    public long Length => Strip(Count) - Data;

    public ref double this[int row, int column]
    {
        [MethodImpl(Hot.Inline)]
        get => ref Row(row)[column * Height];
    }

    public static int Pad(int size) => (size + Height - 1) & -Height;

    public static long TriangleLength(long strips) => Height * Height * strips * (strips + 1) / 2;

    /// <summary><see cref="Row"/> for a triangle, in a loop that keeps its start in a register.</summary>
    [MethodImpl(Hot.Inline)]
    public static double* TriangleRow(double* data, nint row) => data + (32 * (row >> 3) * ((row >> 3) + 1)) + (row & 7);

    [MethodImpl(Hot.Inline)]
    public double* Strip(int strip) => Data + (Triangular ? 32L * strip * (strip + 1) : (long)strip * Height * Columns);

    /// <summary>The row's first element. The next ones follow every <see cref="Height"/> numbers.</summary>
    [MethodImpl(Hot.Inline)]
    public double* Row(int row) => Strip(row >> 3) + (row & 7);

    [MethodImpl(Hot.Inline)]
    public int FirstColumn(int strip) => First == null ? 0 : First[strip];

    public Strips Slice(int firstStrip, int strips) => new(Strip(firstStrip), strips, Columns, First == null ? null : First + firstStrip);
}
