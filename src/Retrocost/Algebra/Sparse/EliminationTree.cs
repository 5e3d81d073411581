using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>
/// What an order of elimination leads to, found without forming the factor. A column's parent is the first row below
/// its diagonal. Columns are renumbered so that each subtree is a range, which changes nothing in the factor.
/// </summary>
internal sealed class EliminationTree
{
    public const int None = -1;

    public EliminationTree(Graph graph, int[] order)
    {
        Graph = graph;
        var parent = FindParents(graph, order);
        var postorder = Postorder(parent, Arrays.Indices(order.Length));
        Order = order.Take(postorder);
        Parent = Renumbered(parent, postorder);
        Below = CountBelow();
        foreach (double below in Below)
        {
            Operations += (below + 1) * (below + 1);
        }
    }

    public Graph Graph { get; }

    /// <summary>The vertex of each column.</summary>
    public int[] Order { get; }

    public int[] Parent { get; }

    /// <summary>How many entries each column of the factor has below its diagonal.</summary>
    public int[] Below { get; }

    /// <summary>The additions and multiplications of one factorisation.</summary>
    public double Operations { get; }

    /// <summary>
    /// The nodes of a forest with each subtree together and its root last. Parents must follow their children.
    /// </summary>
    /// <param name="parent">The parent of each node.</param>
    /// <param name="priority">All nodes, parents after their children, in the order that siblings are to have.</param>
    public static int[] Postorder(int[] parent, int[] priority)
    {
        var sizes = new int[parent.Length];
        for (var node = 0; node < parent.Length; node++)
        {
            sizes[node]++;
            if (parent[node] != None)
            {
                sizes[parent[node]] += sizes[node];
            }
        }

        // Each node hands out the places before its own to its children, from the last.
        var postorder = new int[parent.Length];
        var freeEnd = new int[parent.Length];
        var rootsEnd = parent.Length;
        for (var k = priority.Length - 1; k >= 0; k--)
        {
            var node = priority[k];
            ref var end = ref parent[node] == None ? ref rootsEnd : ref freeEnd[parent[node]];
            postorder[end - 1] = node;
            freeEnd[node] = end - 1;
            end -= sizes[node];
        }

        return postorder;
    }

    /// <summary>The parents, once the nodes are numbered by their places in an order.</summary>
    public static int[] Renumbered(int[] parent, int[] order)
    {
        var places = order.Inverse();
        var renumbered = new int[parent.Length];
        for (var node = 0; node < parent.Length; node++)
        {
            renumbered[places[node]] = parent[node] == None ? None : places[parent[node]];
        }

        return renumbered;
    }

    /// <summary>Liu's method: each row adopts the roots of the trees that it has entries in.</summary>
    private static int[] FindParents(Graph graph, int[] order)
    {
        var places = order.Inverse();
        var parent = Arrays.Filled(order.Length, None);
        var ancestor = Arrays.Indices(order.Length);
        for (var row = 0; row < order.Length; row++)
        {
            foreach (var vertex in graph.Neighbours(order[row]))
            {
                var root = places[vertex] < row ? Root(ancestor, places[vertex]) : row;
                if (root != row)
                {
                    parent[root] = row;
                    ancestor[root] = row;
                }
            }
        }

        return parent;
    }

    /// <summary>The end of a chain of ancestors, which is halved on the way.</summary>
    [MethodImpl(Hot.Inline)]
    private static int Root(int[] ancestor, int node)
    {
        while (ancestor[node] != node)
        {
            ancestor[node] = ancestor[ancestor[node]];
            node = ancestor[node];
        }

        return node;
    }

    /// <summary>
    /// After Gilbert, Ng and Peyton. A row of the factor covers the paths from its entries in the matrix up to its own
    /// column. With 1 at each entry, and −1 where its path meets the one before and at the row itself, the sum over a
    /// subtree counts the rows that pass through its root.
    /// </summary>
    private int[] CountBelow()
    {
        var places = Order.Inverse();
        var counts = new int[Order.Length];
        var lastEntry = Arrays.Filled(Order.Length, None);
        var ancestor = Arrays.Indices(Order.Length);
        for (var column = 0; column < Order.Length; column++)
        {
            foreach (var vertex in Graph.Neighbours(Order[column]))
            {
                var row = places[vertex];
                if (row > column)
                {
                    counts[column]++;
                    counts[lastEntry[row] == None ? row : Root(ancestor, lastEntry[row])]--;
                    lastEntry[row] = column;
                }
            }

            if (Parent[column] != None)
            {
                ancestor[column] = Parent[column];
                counts[Parent[column]] += counts[column];
            }
        }

        return counts;
    }
}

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
