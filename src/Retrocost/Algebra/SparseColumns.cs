using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Retrocost.Algebra;

/// <summary>A sparse matrix stored by column. Within a column the rows ascend.</summary>
internal sealed unsafe class SparseColumns(int[] start, int[] row, double[] value)
{
    private const int ShortColumn = 100;

    public int[] Start { get; } = start;
    public int[] Row { get; } = row;
    public double[] Value { get; } = value;

    public int Columns => Start.Length - 1;

    public int Entries => Row.Length;

    /// <summary>One entry of 1 in each column, in the given row.</summary>
    public static SparseColumns Selecting(int[] rows) =>
        new(Arrays.Indices(rows.Length + 1), rows, Arrays.Filled(rows.Length, 1.0));

    /// <summary>Puts one column's entries in order of their rows.</summary>
    [MethodImpl(Hot.Loop)]
    public static void Sort(Span<int> rows, Span<double> values)
    {
        // Most columns are short, and the library's sort would first have to be compiled.
        if (rows.Length > ShortColumn)
        {
            SortLong(rows, values);
            return;
        }

        for (var next = 1; next < rows.Length; next++)
        {
            var row = rows[next];
            var value = values[next];
            var at = next;
            for (; at > 0 && rows[at - 1] > row; at--)
            {
                rows[at] = rows[at - 1];
                values[at] = values[at - 1];
            }

            rows[at] = row;
            values[at] = value;
        }
    }

    /// <summary>From entries that come row by row.</summary>
    public static SparseColumns FromRows(int columns, List<(int Column, int Row, double Value)> entries)
    {
        var matrix = new SparseColumns(new int[columns + 1], new int[entries.Count], new double[entries.Count]);
        foreach (var entry in entries)
        {
            matrix.Start[entry.Column + 1]++;
        }

        for (var column = 0; column < columns; column++)
        {
            matrix.Start[column + 1] += matrix.Start[column];
        }

        int[] next = [.. matrix.Start];
        foreach (var (column, row, value) in entries)
        {
            var place = next[column]++;
            matrix.Row[place] = row;
            matrix.Value[place] = value;
        }

        return matrix;
    }

    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<int> RowsOf(int column) => Row.AsSpan(Start[column], Start[column + 1] - Start[column]);

    /// <summary>The given columns, in the given order.</summary>
    public SparseColumns Take(IEnumerable<int> columns)
    {
        var builder = new Builder();
        foreach (var column in columns)
        {
            builder.AddColumn(this, column, 1);
            builder.EndColumn();
        }

        return builder.Build();
    }

    /// <summary>The transpose of a matrix with so many rows.</summary>
    [MethodImpl(Hot.Loop)]
    public SparseColumns Transposed(int rows)
    {
        var transposed = new SparseColumns(new int[rows + 1], new int[Entries], new double[Entries]);
        foreach (var row in Row)
        {
            transposed.Start[row + 1]++;
        }

        for (var row = 0; row < rows; row++)
        {
            transposed.Start[row + 1] += transposed.Start[row];
        }

        int[] next = [.. transposed.Start];
        for (var column = 0; column < Columns; column++)
        {
            for (var k = Start[column]; k < Start[column + 1]; k++)
            {
                var place = next[Row[k]]++;
                transposed.Row[place] = column;
                transposed.Value[place] = Value[k];
            }
        }

        return transposed;
    }

    public SparseColumns Times(SparseColumns right)
    {
        var builder = new Builder();
        for (var column = 0; column < right.Columns; column++)
        {
            for (var k = right.Start[column]; k < right.Start[column + 1]; k++)
            {
                builder.AddColumn(this, right.Row[k], right.Value[k]);
            }

            builder.EndColumn();
        }

        return builder.Build();
    }

    public double Dot(int column, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (var k = Start[column]; k < Start[column + 1]; k++)
        {
            sum += Value[k] * y[Row[k]];
        }

        return sum;
    }

    public void AddColumnTo(double[] y, int column, double multiple)
    {
        for (var k = Start[column]; k < Start[column + 1]; k++)
        {
            y[Row[k]] += multiple * Value[k];
        }
    }

    public bool SameAs(SparseColumns other) =>
        Start.AsSpan().SequenceEqual(other.Start)
        && Row.AsSpan().SequenceEqual(other.Row)
        && Value.AsSpan().SequenceEqual(other.Value);

    /// <summary>y += scale × A x.</summary>
    [MethodImpl(Hot.Loop)]
    public void AddProduct(double* x, double* y, double scale)
    {
        fixed (int* start = Start)
        fixed (int* row = Row)
        fixed (double* value = Value)
        {
            nint k = 0;
            for (nint column = 0, columns = Columns; column < columns; column++)
            {
                var amount = scale * x[column];
                nint end = start[column + 1];
                for (; k + 3 < end; k += 4)
                {
                    y[row[k]] += amount * value[k];
                    y[row[k + 1]] += amount * value[k + 1];
                    y[row[k + 2]] += amount * value[k + 2];
                    y[row[k + 3]] += amount * value[k + 3];
                }

                for (; k < end; k++)
                {
                    y[row[k]] += amount * value[k];
                }
            }
        }
    }

    /// <summary>v += scale × Aᵀ y.</summary>
    [MethodImpl(Hot.Loop)]
    public void AddTransposedProduct(double* y, double* v, double scale)
    {
        fixed (int* start = Start)
        fixed (int* row = Row)
        fixed (double* value = Value)
        {
            nint k = 0;
            for (nint column = 0, columns = Columns; column < columns; column++)
            {
                double sum = 0;
                nint end = start[column + 1];
                for (; k + 3 < end; k += 4)
                {
                    sum +=
                        (value[k] * y[row[k]])
                        + (value[k + 1] * y[row[k + 1]])
                        + ((value[k + 2] * y[row[k + 2]]) + (value[k + 3] * y[row[k + 3]]));
                }

                for (; k < end; k++)
                {
                    sum += value[k] * y[row[k]];
                }

                v[column] += scale * sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SortLong(Span<int> rows, Span<double> values) => rows.Sort(values);

    internal sealed class Builder(int entries = 0)
    {
        private readonly List<int> start = [0];
        private readonly List<int> rows = new(entries);
        private readonly List<double> values = new(entries);
        private int[] place = [];
        private bool unsorted;

        /// <summary>How many entries the open column has.</summary>
        public int OpenEntries => rows.Count - start[^1];

        /// <summary>Adds to the open column; entries in the same row add up.</summary>
        [MethodImpl(Hot.Loop)]
        public void Add(int row, double value)
        {
            if (row >= place.Length)
            {
                Array.Resize(ref place, Math.Max(2 * place.Length, row + 8));
            }

            var at = place[row];
            if (at >= start[^1] && at < rows.Count && rows[at] == row)
            {
                values[at] += value;
            }
            else if (value != 0)
            {
                unsorted |= rows.Count > start[^1] && rows[^1] > row;
                place[row] = rows.Count;
                rows.Add(row);
                values.Add(value);
            }
        }

        /// <summary>Adds a multiple of another matrix's column to the open one.</summary>
        [MethodImpl(Hot.Loop)]
        public void AddColumn(SparseColumns source, int column, double multiple)
        {
            for (var k = source.Start[column]; k < source.Start[column + 1]; k++)
            {
                Add(source.Row[k], multiple * source.Value[k]);
            }
        }

        [MethodImpl(Hot.Loop)]
        public void EndColumn()
        {
            if (unsorted)
            {
                Sort(CollectionsMarshal.AsSpan(rows)[start[^1]..], CollectionsMarshal.AsSpan(values)[start[^1]..]);
            }

            unsorted = false;
            start.Add(rows.Count);
        }

        public SparseColumns Build() => new([.. start], [.. rows], [.. values]);
    }
}

internal readonly record struct SparseEntry(int Row, double Value);

/// <summary>Reads a sparse matrix plainly, where speed is no concern.</summary>
internal static class SparseEntries
{
    public static IEnumerable<SparseEntry> EntriesOf(this SparseColumns matrix, int column)
    {
        for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
            yield return new(matrix.Row[k], matrix.Value[k]);
    }
}
