namespace Retrocost.Algebra.Sparse;

/// <summary>Chooses an order of elimination by counting the operations that each would take.</summary>
internal static class Orders
{
    // Dissecting takes about as long, for each entry of the graph, as this many operations in each of the
    // factorisations of a solve. It seldom saves more than half of them.
    private const double DissectionPerEntry = 300;

    /// <summary>
    /// The best of the order that the vertices have, minimum degree and nested dissection. Null if each takes too many
    /// operations.
    /// </summary>
    public static EliminationTree? Best(Graph graph, double mostOperations, CancellationToken cancellation)
    {
        EliminationTree? best = null;
        Try(graph.WithHubsLast(graph.HubDegree, out _));
        Try(MinimumDegree.Order(graph, mostOperations, cancellation));
        if (mostOperations > 2 * DissectionPerEntry * graph.Entries)
        {
            Try(NestedDissection.Order(graph, mostOperations, cancellation));
        }

        return best;

        void Try(int[]? order)
        {
            cancellation.ThrowIfCancellationRequested();
            var tree = order is null ? null : new EliminationTree(graph, order);
            if (tree?.Operations <= mostOperations)
            {
                best = tree;
                mostOperations = tree.Operations;
            }
        }
    }
}
