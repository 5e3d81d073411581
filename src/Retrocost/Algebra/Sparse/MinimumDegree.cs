using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>
/// The approximate minimum degree order of Amestoy, Davis and Duff. Eliminating a vertex joins all its neighbours, and
/// that clique is kept as a list under the vertex's number. Vertices that come to have the same neighbours are merged.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = Buckets.None;

    private readonly Vertex[] vertices;
    private readonly Clique[] cliques;

    // For each vertex its cliques, and then the neighbours that it shares no clique with. A list never grows.
    private readonly int[] lists;
    private readonly Buckets byDegree;
    private readonly Buckets byHash;
    private readonly int[] order;

    // The vertices of the clique that is being formed.
    private readonly int[] joined;
    private readonly int[] comparisons;
    private int joinedCount;
    private int comparison;
    private int placed;
    private int remaining;

    private MinimumDegree(Graph graph)
    {
        vertices = new Vertex[graph.Vertices];
        cliques = new Clique[graph.Vertices];
        lists = new int[graph.Entries];
        byDegree = new(graph.Vertices);
        byHash = new(graph.Vertices);
        joined = new int[graph.Vertices];
        comparisons = new int[graph.Vertices];
        order = graph.WithHubsLast(graph.HubDegree, out remaining);
        var start = 0;
        foreach (var v in order.AsSpan(0, remaining))
        {
            var degree = graph.Degree(v);
            graph.Neighbours(v).CopyTo(lists.AsSpan(start));
            vertices[v] = new()
            {
                Start = start,
                Length = degree,
                Weight = 1,
                JoinedBy = None,
                NextMerged = None,
                LastMerged = v,
            };
            byDegree.Add(v, degree);
            start += degree;
        }
    }

    /// <summary>The vertices in order of elimination, or null once that is sure to take too many operations.</summary>
    public static int[]? Order(Graph graph, double mostOperations, CancellationToken cancellation)
    {
        var search = new MinimumDegree(graph);
        double operations = 0;
        while (search.remaining > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var before = search.placed;
            double degree = search.Eliminate(search.byDegree.Least());
            operations += (search.placed - before) * degree * degree;
            // The pivot's clique is still to come, and every other vertex has at least as many neighbours.
            var toCome = degree * degree * Math.Max(degree / 3, search.remaining / 4.0);
            if (operations + toCome > mostOperations)
            {
                return null;
            }
        }

        return search.order;
    }

    /// <summary>Returns the size of the clique that the pivot leaves.</summary>
    private int Eliminate(int pivot)
    {
        byDegree.Remove(pivot);
        Place(pivot);
        JoinNeighbours(pivot);
        CountOutsiders(pivot);
        var members = joined.AsSpan(0, joinedCount);
        foreach (var v in members)
        {
            Prune(v, pivot);
        }

        foreach (var v in members)
        {
            if (vertices[v].Weight > 0)
            {
                MergeTwins(v);
            }
        }

        return CloseClique(pivot);
    }

    [MethodImpl(Hot.Inline)]
    private Span<int> CliquesOf(in Vertex vertex) => lists.AsSpan(vertex.Start, vertex.Cliques);

    [MethodImpl(Hot.Inline)]
    private Span<int> ListOf(in Vertex vertex) => lists.AsSpan(vertex.Start, vertex.Length);

    [MethodImpl(Hot.Inline)]
    private void Place(int v)
    {
        remaining -= vertices[v].Weight;
        vertices[v].Weight = 0;
        for (var merged = v; merged != None; merged = vertices[merged].NextMerged)
        {
            order[placed++] = merged;
        }
    }

    /// <summary>Gathers the pivot's neighbours. Its cliques are part of the new one, and go.</summary>
    private void JoinNeighbours(int pivot)
    {
        joinedCount = 0;
        foreach (var clique in CliquesOf(vertices[pivot]))
        {
            Join(cliques[clique].Members, pivot);
            cliques[clique].Members = null;
        }

        Join(ListOf(vertices[pivot])[vertices[pivot].Cliques..], pivot);
    }

    [MethodImpl(Hot.Inline)]
    private void Join(ReadOnlySpan<int> neighbours, int pivot)
    {
        foreach (var v in neighbours)
        {
            ref var vertex = ref vertices[v];
            if (vertex.Weight > 0 && vertex.JoinedBy != pivot)
            {
                vertex.JoinedBy = pivot;
                joined[joinedCount++] = v;
                byDegree.Remove(v);
            }
        }
    }

    /// <summary>Finds how much of each clique that overlaps the new one lies outside it.</summary>
    private void CountOutsiders(int pivot)
    {
        foreach (var v in joined.AsSpan(0, joinedCount))
        {
            foreach (var number in CliquesOf(vertices[v]))
            {
                ref var clique = ref cliques[number];
                clique.Outside = (clique.CountedFor == pivot ? clique.Outside : clique.Size) - vertices[v].Weight;
                clique.CountedFor = pivot;
            }
        }
    }

    /// <summary>Replaces whatever the new clique covers in a vertex's list by that clique.</summary>
    private void Prune(int v, int pivot)
    {
        ref var vertex = ref vertices[v];
        var list = ListOf(vertex);
        var kept = 0;
        long outside = 0;
        uint hash = 0;
        foreach (var number in list[..vertex.Cliques])
        {
            ref var clique = ref cliques[number];
            if (clique.Members is null || clique.Outside == 0)
            {
                clique.Members = null;
                continue;
            }

            outside += clique.Outside;
            hash += (uint)number;
            list[kept++] = number;
        }

        var keptCliques = kept;
        foreach (var other in list[vertex.Cliques..])
        {
            if (vertices[other].Weight > 0 && vertices[other].JoinedBy != pivot)
            {
                outside += vertices[other].Weight;
                hash += (uint)other;
                list[kept++] = other;
            }
        }

        if (outside == 0)
        {
            // It has no neighbours but the pivot's, so eliminating it now adds nothing.
            Place(v);
            return;
        }

        list[kept] = list[keptCliques];
        list[keptCliques] = pivot;
        vertex.Cliques = keptCliques + 1;
        vertex.Length = kept + 1;
        vertex.Outside = (int)Math.Min(outside, byDegree.KeyOf(v));
        byHash.Add(v, (int)(hash % (uint)vertices.Length));
    }

    /// <summary>Merges into a vertex all the others that have the same list.</summary>
    private void MergeTwins(int v)
    {
        byHash.Remove(v);
        ref var vertex = ref vertices[v];
        for (var other = byHash.First(byHash.KeyOf(v)); other != None; other = byHash.After(other))
        {
            ref var twin = ref vertices[other];
            if (twin.Length == vertex.Length && AreSame(ListOf(vertex), ListOf(twin)))
            {
                byHash.Remove(other);
                vertex.Weight += twin.Weight;
                twin.Weight = 0;
                vertices[vertex.LastMerged].NextMerged = other;
                vertex.LastMerged = twin.LastMerged;
            }
        }
    }

    private bool AreSame(Span<int> one, Span<int> other)
    {
        comparison++;
        foreach (var item in one)
        {
            comparisons[item] = comparison;
        }

        foreach (var item in other)
        {
            if (comparisons[item] != comparison)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Stores the new clique, files its members under their new degrees, and returns its size.</summary>
    private int CloseClique(int pivot)
    {
        var count = 0;
        var size = 0;
        foreach (var v in joined.AsSpan(0, joinedCount))
        {
            if (vertices[v].Weight > 0)
            {
                size += vertices[v].Weight;
                joined[count++] = v;
            }
        }

        var members = joined.AsSpan(0, count).ToArray();
        foreach (var v in members)
        {
            byDegree.Add(v, Math.Min(vertices[v].Outside + size, remaining) - vertices[v].Weight);
        }

        cliques[pivot] = new()
        {
            Members = members,
            Size = size,
            CountedFor = None,
        };
        return size;
    }

    private struct Vertex
    {
        public int Start;
        public int Length;

        /// <summary>How many items of its list are cliques.</summary>
        public int Cliques;

        /// <summary>The rows that it stands for: 0 once it is eliminated or merged, and for a hub.</summary>
        public int Weight;

        /// <summary>The last pivot that it was a neighbour of.</summary>
        public int JoinedBy;

        /// <summary>At most so many of its neighbours lie outside that pivot's clique.</summary>
        public int Outside;

        public int NextMerged;
        public int LastMerged;
    }

    private struct Clique
    {
        /// <summary>Null once it is part of a later clique.</summary>
        public int[]? Members;

        public int Size;

        /// <summary>How much of it lies outside the clique of the pivot <see cref="CountedFor"/>.</summary>
        public int Outside;

        public int CountedFor;
    }
}
