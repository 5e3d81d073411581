using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>The pattern of a symmetric matrix: a vertex for each row, and an edge for each pair of entries.</summary>
/// <param name="start">Where each vertex's neighbours begin, with the end of the last.</param>
/// <param name="neighbours">Each edge, from both its ends. No vertex is its own neighbour.</param>
internal sealed class Graph(int[] start, int[] neighbours)
{
    public int Vertices => start.Length - 1;

    /// <summary>The length of all the lists of neighbours together.</summary>
    public int Entries => start[^1];

    /// <summary>
    /// A vertex with more neighbours than this, such as a parameter, is a hub in any order, which just puts it last.
    /// </summary>
    public int HubDegree { get; } = (int)Math.Max(16, 10 * Math.Sqrt(start.Length - 1));

    /// <summary>The pattern of A Aᵀ, in which each column of A joins all its rows.</summary>
    public static Graph OfSquare(SparseColumns matrix, int rows, CancellationToken cancellation)
    {
        var byRow = matrix.Transposed(rows);
        var start = new int[rows + 1];
        var neighbours = new int[matrix.Entries + rows];
        var lastJoined = Arrays.Filled(rows, -1);
        var count = 0;
        for (var row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (neighbours.Length - count < rows)
            {
                Array.Resize(ref neighbours, (int)Math.Min(Array.MaxLength, 2L * neighbours.Length));
            }

            lastJoined[row] = row;
            foreach (var column in byRow.RowsOf(row))
            {
                foreach (var other in matrix.RowsOf(column))
                {
                    if (lastJoined[other] != row)
                    {
                        lastJoined[other] = row;
                        neighbours[count++] = other;
                    }
                }
            }

            start[row + 1] = count;
        }

        return new(start, neighbours);
    }

    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<int> Neighbours(int vertex) => neighbours.AsSpan(start[vertex], Degree(vertex));

    [MethodImpl(Hot.Inline)]
    public int Degree(int vertex) => start[vertex + 1] - start[vertex];

    /// <summary>An order to be filled in: the vertices that are no hubs, so many of them, and then the hubs.</summary>
    public int[] WithHubsLast(int hubDegree, out int ordinary)
    {
        var order = new int[Vertices];
        var hubs = 0;
        ordinary = 0;
        for (var vertex = 0; vertex < order.Length; vertex++)
        {
            order[Degree(vertex) > hubDegree ? order.Length - ++hubs : ordinary++] = vertex;
        }

        return order;
    }
}
