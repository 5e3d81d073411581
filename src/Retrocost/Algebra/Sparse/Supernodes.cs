namespace Retrocost.Algebra.Sparse;

/// <summary>
/// The pattern of a sparse Cholesky factor, as a forest of supernodes: runs of columns that have the same rows below
/// them. Each subtree is a range of numbers that ends in its root, and siblings come in order of falling work.
/// </summary>
internal sealed class Supernodes
{
    public const int None = EliminationTree.None;

    public Supernodes(EliminationTree tree)
    {
        Graph = tree.Graph;
        Operations = tree.Operations;
        var nodeOf = Number(tree, out var parent, out var shapes);
        var work = SubtreeSums(parent, shapes);
        var postorder = EliminationTree.Postorder(parent, HeaviestFirst(parent, work));
        Parent = EliminationTree.Renumbered(parent, postorder);
        Shapes = shapes.Take(postorder);
        SubtreeWork = work.Take(postorder);
        Start = new int[Count + 1];
        for (var node = 0; node < Count; node++)
        {
            Start[node + 1] = Start[node] + Shapes[node].Own;
            Work += Shapes[node].Work;
            StoredLength += Shapes[node].StoredLength;
            FrontRows += Shapes[node].Rows;
        }

        Order = new int[Graph.Vertices];
        NodeOf = new int[Graph.Vertices];
        var places = postorder.Inverse();
        var next = Start.AsSpan().ToArray();
        for (var column = 0; column < Order.Length; column++)
        {
            var vertex = tree.Order[column];
            NodeOf[vertex] = places[nodeOf[column]];
            Order[next[NodeOf[vertex]]++] = vertex;
        }
    }

    public Graph Graph { get; }

    public int Count => Parent.Length;

    /// <summary>The vertex of each column.</summary>
    public int[] Order { get; }

    /// <summary>The supernode of each vertex.</summary>
    public int[] NodeOf { get; }

    /// <summary>The first column of each supernode, with the end of the last.</summary>
    public int[] Start { get; }

    public int[] Parent { get; }

    public FrontShape[] Shapes { get; }

    /// <summary>
    /// For each supernode, the later columns that it has rows for, ascending. Found when first asked for.
    /// </summary>
    public int[][] RowsBelow => field ??= FindRowsBelow();

    /// <summary>The additions and multiplications of one factorisation, without those on stored zeros.</summary>
    public double Operations { get; }

    /// <summary>The sum of <see cref="FrontShape.Work"/>.</summary>
    public double Work { get; }

    /// <summary>The same over each supernode's subtree.</summary>
    public double[] SubtreeWork { get; }

    /// <summary>How many numbers the factor holds.</summary>
    public long StoredLength { get; }

    /// <summary>The rows of all fronts together.</summary>
    public long FrontRows { get; }

    /// <summary>Writes, for each column that has a row in a supernode's front, which row that is.</summary>
    public void NumberRows(int node, int[] rowInFront)
    {
        for (var own = 0; own < Shapes[node].Own; own++)
        {
            rowInFront[Start[node] + own] = own;
        }

        var row = Shapes[node].BelowStart;
        foreach (var column in RowsBelow[node])
        {
            rowInFront[column] = row++;
        }
    }

    /// <summary>Forms the supernodes, numbered in the order of their last columns, and returns each column's.</summary>
    private static int[] Number(EliminationTree tree, out int[] parent, out FrontShape[] shapes)
    {
        var last = Amalgamation.LastColumns(tree);
        var nodeOf = new int[last.Length];
        var count = 0;
        for (var column = 0; column < last.Length; column++)
        {
            if (last[column] == column)
            {
                nodeOf[column] = count++;
            }
        }

        parent = new int[count];
        shapes = new FrontShape[count];
        for (var column = 0; column < last.Length; column++)
        {
            // The last column has the last word.
            var node = nodeOf[column] = nodeOf[last[column]];
            shapes[node] = new(shapes[node].Own + 1, tree.Below[column]);
            parent[node] = tree.Parent[column] == None ? None : nodeOf[last[tree.Parent[column]]];
        }

        return nodeOf;
    }

    private static double[] SubtreeSums(int[] parent, FrontShape[] shapes)
    {
        var work = new double[parent.Length];
        for (var node = 0; node < parent.Length; node++)
        {
            work[node] += shapes[node].Work;
            if (parent[node] != None)
            {
                work[parent[node]] += work[node];
            }
        }

        return work;
    }

    /// <summary>The nodes from the deepest up, and at each depth by falling work.</summary>
    private static int[] HeaviestFirst(int[] parent, double[] work)
    {
        var depth = new int[parent.Length];
        for (var node = parent.Length - 1; node >= 0; node--)
        {
            depth[node] = parent[node] == None ? 0 : depth[parent[node]] + 1;
        }

        var nodes = Arrays.Indices(parent.Length);
        Array.Sort(nodes, (a, b) => depth[a] != depth[b] ? depth[b] - depth[a] : work[b].CompareTo(work[a]));
        return nodes;
    }

    /// <summary>
    /// Each row is handed up from the supernodes where the matrix has it. Taking the rows in turn sorts them.
    /// </summary>
    private int[][] FindRowsBelow()
    {
        var rows = new int[Count][];
        for (var node = 0; node < Count; node++)
        {
            rows[node] = new int[Shapes[node].Below];
        }

        var found = new int[Count];
        var lastRow = Arrays.Filled(Count, None);
        for (var row = 0; row < Order.Length; row++)
        {
            var own = NodeOf[Order[row]];
            foreach (var vertex in Graph.Neighbours(Order[row]))
            {
                for (var node = NodeOf[vertex]; node < own && lastRow[node] != row; node = Parent[node])
                {
                    lastRow[node] = row;
                    rows[node][found[node]++] = row;
                }
            }
        }

        return rows;
    }
}
