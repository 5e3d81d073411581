using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>
/// The columns of A, sorted by the front that assembles them. A column adds θ a aᵀ to A Θ Aᵀ, and all of that lies in
/// the front of its earliest row, so the product itself is never formed.
/// </summary>
internal sealed unsafe class FrontColumns
{
    // The entries that a part of a front's assembly should add, and how many it should find in each column.
    private const long AddsPerPart = 100_000;
    private const long EntriesPerPart = 5;

    // The weights lie scattered, so each is fetched so many columns before its turn.
    private const int ColumnsAhead = 16;

    // By front: its first column, with the end of the last, and the parts that its assembly is worth.
    private readonly int[] firstColumn;
    private readonly int[] parts;

    // By column: its place among the weights θ, and its first entry, with the end of the last.
    private readonly int* weightIndex;
    private readonly int* start;

    // By entry. Rows are numbered within the front, and ascend.
    private readonly int* rows;
    private readonly double* values;

    public FrontColumns(SquareMatrix matrix, Supernodes nodes, Workspace memory)
    {
        var entries = matrix.Entries;
        weightIndex = memory.Integers(entries.Columns + ColumnsAhead);
        start = memory.Integers(entries.Columns + 1);
        rows = memory.Integers(entries.Entries);
        values = memory.Doubles(entries.Entries);
        parts = new int[nodes.Count];
        var places = nodes.Order.Inverse();
        var byFront = ByFront(entries, nodes);
        firstColumn = byFront.Start;
        var rowInFront = new int[places.Length];
        for (var node = 0; node < nodes.Count; node++)
        {
            nodes.NumberRows(node, rowInFront);
            long adds = 0;
            for (var j = firstColumn[node]; j < firstColumn[node + 1]; j++)
            {
                var column = byFront.Row[j];
                weightIndex[j] = matrix.ColumnPlaces[column];
                start[j + 1] = start[j];
                for (var k = entries.Start[column]; k < entries.Start[column + 1]; k++)
                {
                    rows[start[j + 1]] = rowInFront[places[entries.Row[k]]];
                    values[start[j + 1]++] = entries.Value[k];
                    adds += start[j + 1] - start[j];
                }

                SortRows(j);
            }

            var count = start[firstColumn[node + 1]] - start[firstColumn[node]];
            parts[node] = 1 + (int)Math.Min(adds / AddsPerPart, adds / (1 + (EntriesPerPart * count)));
        }
    }

    /// <summary>How many parts a front's assembly is cut into.</summary>
    [MethodImpl(Hot.Inline)]
    public int Parts(int node) => parts[node];

    /// <summary>Adds a front's columns to it, in the strips that fall to one part.</summary>
    [MethodImpl(Hot.Loop)]
    public void AddTo(Front front, int node, double* theta, int part)
    {
        var triangle = front.Whole.Data;
        var partCount = (uint)parts[node];
        for (nint j = firstColumn[node], last = firstColumn[node + 1]; j < last; j++)
        {
            Cache.Fetch(theta + weightIndex[j + ColumnsAhead]);
            var weight = theta[weightIndex[j]];
            var row = rows + start[j];
            var value = values + start[j];
            for (nint a = 0, count = start[j + 1] - start[j]; a < count; a++)
            {
                if (partCount > 1 && (uint)row[a] / Strips.Height % partCount != part)
                {
                    continue;
                }

                var to = Strips.TriangleRow(triangle, row[a]);
                var multiple = weight * value[a];
                front.Diagonal[row[a]] += multiple * value[a];
                for (nint b = 0; b <= a; b++)
                {
                    var at = to + ((nint)row[b] * Strips.Height);
                    *at = double.MultiplyAddEstimate(multiple, value[b], *at);
                }
            }
        }
    }

    /// <summary>A matrix whose column for each front has the numbers of that front's columns as its rows.</summary>
    private static SparseColumns ByFront(SparseColumns entries, Supernodes nodes)
    {
        var fronts = new int[entries.Columns];
        for (var column = 0; column < fronts.Length; column++)
        {
            fronts[column] = int.MaxValue;
            foreach (var vertex in entries.RowsOf(column))
            {
                fronts[column] = Math.Min(fronts[column], nodes.NodeOf[vertex]);
            }
        }

        return SparseColumns.Selecting(fronts).Transposed(nodes.Count);
    }

    private void SortRows(int column)
    {
        var count = start[column + 1] - start[column];
        SparseColumns.Sort(new(rows + start[column], count), new(values + start[column], count));
    }
}
