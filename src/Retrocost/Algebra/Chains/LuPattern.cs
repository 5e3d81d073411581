using Retrocost.Algebra.Sparse;

namespace Retrocost.Algebra.Chains;

/// <summary>
/// The fronts in which a matrix is factored. They follow its pattern joined with that of its transpose.
/// </summary>
/// <param name="Order">The unknown at each place in the order of elimination.</param>
/// <param name="Start">
/// The first place of each front, with the end of the last. Children come before their parent.
/// </param>
/// <param name="Parent">The front that takes over what each one leaves.</param>
/// <param name="Later">For each front, the later places that it touches, ascending.</param>
internal sealed record LuPattern(int[] Order, int[] Start, int[] Parent, int[][] Later)
{
    // What an operation of the symmetric factorisation, and an unknown, take here in nanoseconds.
    private const double PerOperation = 0.3;
    private const double PerUnknown = 400;

    /// <summary>About how many nanoseconds a factorisation takes.</summary>
    public double Work { get; private init; }

    public long Bytes { get; private init; }

    private Graph? Graph { get; init; }

    /// <summary>One dense front.</summary>
    public static LuPattern Dense(int size) =>
        new(
            Arrays.Of(size, i => i),
            [0, size],
            [Supernodes.None],
            [
                [],
            ]
        );

    /// <summary>The pattern in the best order, or null if even that would take more work.</summary>
    public static LuPattern? Of(SparseColumns matrix, double mostWork, CancellationToken cancellation)
    {
        var graph = Symmetric(matrix);
        if (Orders.Best(graph, mostWork / PerOperation, cancellation) is not { } tree)
        {
            return null;
        }

        var nodes = new Supernodes(tree);
        var widest = nodes.Shapes.Max(shape => (long)shape.Rows);
        return new(nodes.Order, nodes.Start, nodes.Parent, nodes.RowsBelow)
        {
            Graph = graph,
            Work = (PerOperation * nodes.Operations) + (PerUnknown * matrix.Columns),
            Bytes = sizeof(double) * ((2 * nodes.StoredLength) + (4 * widest * widest)),
        };
    }

    /// <summary>Whether it has room for every entry of a matrix.</summary>
    public bool Holds(SparseColumns matrix)
    {
        for (var column = 0; Graph is not null && column < matrix.Columns; column++)
        {
            foreach (var row in matrix.RowsOf(column))
            {
                if (row != column && Graph.Neighbours(column).BinarySearch(row) < 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private static Graph Symmetric(SparseColumns matrix)
    {
        var transposed = matrix.Transposed(matrix.Columns);

        var builder = new SparseColumns.Builder(2 * matrix.Entries);
        for (var column = 0; column < matrix.Columns; column++)
        {
            builder.AddColumn(matrix, column, 1);
            builder.AddColumn(transposed, column, 1);
            builder.EndColumn();
        }

        var sum = builder.Build();
        var start = new int[matrix.Columns + 1];
        var neighbours = new int[sum.Entries];
        for (var column = 0; column < matrix.Columns; column++)
        {
            start[column + 1] = start[column];
            foreach (var row in sum.RowsOf(column))
            {
                if (row != column)
                {
                    neighbours[start[column + 1]++] = row;
                }
            }
        }

        return new(start, neighbours);
    }
}
