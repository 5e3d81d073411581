namespace Retrocost.Algebra.Sparse;

/// <summary>Supernodes that one thread takes in turn: a subtree, less the branches that fork off within it.</summary>
/// <param name="First">The first supernode.</param>
/// <param name="Root">The last, whose front waits for the branch that it joins.</param>
/// <param name="Feeders">The roots of the branches that join it. They are the first children of one supernode.</param>
/// <param name="Stage">One more than the latest stage of its feeders.</param>
internal sealed record Branch(int First, int Root, int[] Feeders, int Stage);

/// <summary>
/// Cuts a forest of supernodes into branches for several threads, and sizes the room for their fronts. A front takes
/// its children in the same order however the forest is cut, so the factor does not depend on the threads.
/// </summary>
internal sealed class Schedule
{
    private const int None = Supernodes.None;
    private const int BranchesPerThread = 8;

    private readonly Supernodes nodes;
    private readonly List<List<Branch>> stages = [];

    public Schedule(Supernodes nodes, int threads)
    {
        this.nodes = nodes;
        Threads = threads;
        FirstChild = Arrays.Filled(nodes.Count, None);
        NextSibling = Arrays.Filled(nodes.Count, None);
        Stack = new int[nodes.Count];
        for (var node = nodes.Count - 1; node >= 0; node--)
        {
            var parent = nodes.Parent[node];
            if (parent != None)
            {
                NextSibling[node] = FirstChild[parent];
                FirstChild[parent] = node;
                Stack[node] = 1 - Stack[parent];
            }
        }

        Cut(threads == 1 ? double.PositiveInfinity : nodes.Work / (BranchesPerThread * threads));
        Stages = new Branch[stages.Count][];
        for (var stage = 0; stage < Stages.Length; stage++)
        {
            Stages[stage] = [.. stages[stage]];
            foreach (var branch in Stages[stage])
            {
                Measure(branch);
            }
        }
    }

    public int Threads { get; }

    /// <summary>The branches of a stage are independent, and their feeders are in earlier stages.</summary>
    public Branch[][] Stages { get; }

    public int[] FirstChild { get; }

    public int[] NextSibling { get; }

    /// <summary>
    /// Which of a thread's two stacks a front goes on. A child's is the other, so it can be taken off first.
    /// </summary>
    public int[] Stack { get; }

    /// <summary>The numbers that each stack must hold.</summary>
    public long[] StackLengths { get; } = new long[2];

    /// <summary>The numbers that all stacks and the waiting fronts hold together.</summary>
    public long Length => (Threads * (StackLengths[0] + StackLengths[1])) + WaitingLength;

    private long WaitingLength { get; set; }

    /// <summary>
    /// A subtree with at least this much work is heavy, and heavy siblings are the roots of branches.
    /// </summary>
    private void Cut(double heavy)
    {
        // The heavy subtrees that are complete and have not met their parent, each as the branch at its top so far.
        List<Branch> open = [];
        var sizes = Arrays.Filled(nodes.Count, 1);
        var lightStart = 0;
        for (var node = 0; node < nodes.Count; node++)
        {
            var isRoot = nodes.Parent[node] == None;
            if (!isRoot)
            {
                sizes[nodes.Parent[node]] += sizes[node];
            }

            if (nodes.SubtreeWork[node] >= heavy)
            {
                open.Add(Grow(open, node, node + 1 - sizes[node]));
                lightStart = node + 1;
            }

            if (isRoot && open.Count > 0)
            {
                Close(open[0]);
                open.Clear();
            }
            else if (isRoot && IsEnough(lightStart, node, heavy))
            {
                Close(new(lightStart, node, [], Stage: 0));
                lightStart = node + 1;
            }
        }
    }

    /// <summary>Whether these small whole trees make a branch. They are the last trees, and fall in size.</summary>
    private bool IsEnough(int first, int root, double heavy) =>
        root == nodes.Count - 1 || root - first >= nodes.Count * (heavy / nodes.Work);

    /// <summary>Takes a heavy node's heavy children off the list, and returns the branch that ends in it.</summary>
    private Branch Grow(List<Branch> open, int node, int subtreeStart)
    {
        var children = open.FindAll(branch => branch.Root >= subtreeStart);
        open.RemoveRange(open.Count - children.Count, children.Count);
        if (children.Count < 2)
        {
            return children.Count == 0 ? new(subtreeStart, node, [], Stage: 0) : children[0] with { Root = node };
        }

        var feeders = new int[children.Count];
        var stage = 0;
        for (var k = 0; k < feeders.Length; k++)
        {
            Close(children[k]);
            feeders[k] = children[k].Root;
            stage = Math.Max(stage, children[k].Stage + 1);
        }

        return new(feeders[^1] + 1, node, feeders, stage);
    }

    private void Close(Branch branch)
    {
        while (stages.Count <= branch.Stage)
        {
            stages.Add([]);
        }

        stages[branch.Stage].Add(branch);
    }

    /// <summary>Follows the stacks through a branch. A front is opened once its first child is done.</summary>
    private void Measure(Branch branch)
    {
        var heights = new long[2];
        if (branch.Feeders.Length > 0)
        {
            Open(nodes.Parent[branch.Feeders[0]]);
        }

        for (var node = branch.First; node <= branch.Root; node++)
        {
            if (FirstChild[node] == None)
            {
                Open(node);
            }

            var parent = nodes.Parent[node];
            if (node == branch.Root || parent == None)
            {
                continue;
            }

            if (FirstChild[parent] == node)
            {
                Open(parent);
            }

            heights[Stack[node]] -= nodes.Shapes[node].Length;
        }

        // The root of a whole tree is factored where it is stored.
        void Open(int node)
        {
            var length = nodes.Parent[node] == None ? 0 : nodes.Shapes[node].Length;
            if (node == branch.Root)
            {
                WaitingLength += length;
                return;
            }

            heights[Stack[node]] += length;
            StackLengths[Stack[node]] = Math.Max(StackLengths[Stack[node]], heights[Stack[node]]);
        }
    }
}
