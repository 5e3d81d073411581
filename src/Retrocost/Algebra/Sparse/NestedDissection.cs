using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>
/// George's nested dissection: a separator cuts the graph in two and goes last, and each side is ordered likewise.
/// A separator is the set of vertices at one distance from a far corner, which suits states that lie on a grid.
/// </summary>
internal sealed class NestedDissection
{
    // A region of this size is about one supernode, so its order does not matter.
    private const int SmallRegion = 12;
    private const int MostUneven = 10;
    private const double HubTimesMean = 6;

    // The distances of vertices that a search may still reach, and of those outside its region.
    private const int Unreached = -1;
    private const int Outside = -2;

    private readonly Graph graph;
    private readonly int[] order;
    private readonly int[] distance;

    // The vertices that the last search reached, by distance, and where each distance begins among them.
    private readonly int[] reached;
    private readonly int[] levelStart;
    private readonly Stack<Region> regions = new();
    private int levels;

    private NestedDissection(Graph graph)
    {
        this.graph = graph;
        order = graph.WithHubsLast(HubDegree(graph), out var ordinary);
        distance = Arrays.Filled(graph.Vertices, Outside);
        reached = new int[graph.Vertices];
        levelStart = new int[graph.Vertices + 2];
        Defer(0, ordinary);
    }

    /// <summary>The vertices in order of elimination, or null once that is sure to take too many operations.</summary>
    public static int[]? Order(Graph graph, double mostOperations, CancellationToken cancellation)
    {
        var search = new NestedDissection(graph);
        double operations = 0;
        while (search.regions.TryPop(out var region))
        {
            cancellation.ThrowIfCancellationRequested();
            operations += Math.Pow(search.Divide(region), 3) / 3;
            if (operations > mostOperations)
            {
                return null;
            }
        }

        return search.order;
    }

    /// <summary>
    /// A state that many lead to, such as a new machine, is a short cut between them all. Distances through it would
    /// hide the grid, so far fewer neighbours make a hub here than elsewhere.
    /// </summary>
    private static int HubDegree(Graph graph)
    {
        var meanDegree = (double)graph.Entries / Math.Max(1, graph.Vertices);
        return (int)Math.Min(graph.HubDegree, HubTimesMean * meanDegree);
    }

    /// <summary>Divides a region into smaller ones, and returns the size of the separator that this takes.</summary>
    private int Divide(Region region)
    {
        var members = order.AsSpan(region.Start, region.Count);
        Mark(members, Unreached);
        var separator = 0;
        if (Search(members[0], 0) < members.Length)
        {
            SplitIntoComponents(region);
        }
        else
        {
            separator = Separate(region);
        }

        Mark(members, Outside);
        return separator;
    }

    private void SplitIntoComponents(Region region)
    {
        var members = order.AsSpan(region.Start, region.Count);
        var done = levelStart[levels];
        Defer(region.Start, done);
        foreach (var v in members)
        {
            if (distance[v] == Unreached)
            {
                var end = Search(v, done);
                Defer(region.Start + done, end - done);
                done = end;
            }
        }

        reached.AsSpan(0, done).CopyTo(members);
    }

    /// <summary>
    /// Orders a connected region, which has just been searched, as near side, far side and separator.
    /// </summary>
    private int Separate(Region region)
    {
        var members = order.AsSpan(region.Start, region.Count);
        var corner = Corner();
        Mark(members, Unreached);
        Search(corner, 0);
        if (levels < 3)
        {
            return members.Length;
        }

        var level = BestLevel(members.Length);
        var near = levelStart[level];
        var separator = 0;
        reached.AsSpan(0, near).CopyTo(members);
        foreach (var v in Level(level))
        {
            members[LeadsOn(v) ? members.Length - ++separator : near++] = v;
        }

        var far = reached.AsSpan(levelStart[level + 1]..members.Length);
        far.CopyTo(members[near..]);
        Defer(region.Start, near);
        Defer(region.Start + near, far.Length);
        return separator;
    }

    /// <summary>
    /// Lists the vertices by their distance from one, from a place in the list on, and returns its end.
    /// </summary>
    private int Search(int source, int start)
    {
        var end = start;
        reached[end++] = source;
        distance[source] = 0;
        levelStart[0] = start;
        for (levels = 0; levelStart[levels] < end; levels++)
        {
            levelStart[levels + 1] = end;
            foreach (var v in Level(levels))
            {
                foreach (var other in graph.Neighbours(v))
                {
                    if (distance[other] == Unreached)
                    {
                        distance[other] = levels + 1;
                        reached[end++] = other;
                    }
                }
            }
        }

        return end;
    }

    /// <summary>Of the farthest vertices, the one with the fewest neighbours in the region.</summary>
    private int Corner()
    {
        var corner = 0;
        var fewest = int.MaxValue;
        foreach (var v in Level(levels - 1))
        {
            var inside = 0;
            foreach (var other in graph.Neighbours(v))
            {
                inside += distance[other] == Outside ? 0 : 1;
            }

            if (inside < fewest)
            {
                corner = v;
                fewest = inside;
            }
        }

        return corner;
    }

    /// <summary>The level that is smallest for the pairs of vertices that it parts.</summary>
    private int BestLevel(int count)
    {
        var best = levels - 2;
        double mostParted = 0;
        for (var level = 1; level < levels - 1; level++)
        {
            // Where states move anywhere, slivers look best, and cutting them off one by one would never end.
            var isSliver = levelStart[level + 1] < count / MostUneven;
            if (isSliver)
                continue;
            var parted = (double)levelStart[level] * (count - levelStart[level + 1]) / Level(level).Length;
            if (parted > mostParted)
            {
                best = level;
                mostParted = parted;
            }
        }

        return best;
    }

    [MethodImpl(Hot.Inline)]
    private bool LeadsOn(int v)
    {
        foreach (var other in graph.Neighbours(v))
        {
            if (distance[other] > distance[v])
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Hot.Inline)]
    private Span<int> Level(int level) => reached.AsSpan(levelStart[level]..levelStart[level + 1]);

    [MethodImpl(Hot.Inline)]
    private void Mark(Span<int> members, int mark)
    {
        foreach (var v in members)
        {
            distance[v] = mark;
        }
    }

    private void Defer(int start, int count)
    {
        if (count > SmallRegion)
        {
            regions.Push(new(start, count));
        }
    }

    /// <summary>A stretch of the order whose vertices are yet to be arranged.</summary>
    private sealed record Region(int Start, int Count);
}
