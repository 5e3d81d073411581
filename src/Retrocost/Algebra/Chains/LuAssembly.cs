using System.Buffers;
using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Chains;

/// <summary>A front as a dense square, row by row, with its own unknowns first. The entries are rented.</summary>
internal sealed record LuSquare(int Node, int Own, int Size, double[] Entries)
{
    /// <summary>After elimination: the own rows in full, and then the own columns of the later rows.</summary>
    public double[] Factors()
    {
        var factors = GC.AllocateUninitializedArray<double>(Own * ((2 * Size) - Own));
        Entries.AsSpan(0, Own * Size).CopyTo(factors);
        for (var row = Own; row < Size; row++)
        {
            Entries.AsSpan(row * Size, Own).CopyTo(factors.AsSpan(Own * (Size + row - Own)));
        }

        return factors;
    }
}

/// <summary>Gathers each front of an LU factorisation from the equations and from what its children left.</summary>
internal sealed class LuAssembly(SparseColumns equations, LuPattern pattern)
{
    private readonly SparseColumns byUnknown = equations.Transposed(equations.Columns);
    private readonly int[] placeOf = pattern.Order.Inverse();
    private readonly ArrayPool<double> pool = ArrayPool<double>.Create(Array.MaxLength, 16);

    // For each place in the order, its row in the front that is being gathered.
    private readonly int[] rowOf = new int[equations.Columns];

    /// <summary>The front, whose children are taken from the top of <paramref name="leftOver"/>.</summary>
    [MethodImpl(Hot.Loop)]
    public LuSquare Gather(int node, Stack<LuSquare> leftOver)
    {
        var first = pattern.Start[node];
        var own = pattern.Start[node + 1] - first;
        var size = own + pattern.Later[node].Length;
        for (var row = 0; row < size; row++)
        {
            rowOf[row < own ? first + row : pattern.Later[node][row - own]] = row;
        }

        var square = new LuSquare(node, own, size, pool.Rent(size * size));
        square.Entries.AsSpan(0, size * size).Clear();
        for (var row = 0; row < own; row++)
        {
            var unknown = pattern.Order[first + row];
            AddLine(equations, unknown, first, square.Entries.AsSpan(row * size), stride: 1);
            AddLine(byUnknown, unknown, first + own, square.Entries.AsSpan(row), stride: size);
        }

        while (leftOver.TryPeek(out var child) && pattern.Parent[child.Node] == node)
        {
            AddChild(square, leftOver.Pop());
        }

        return square;
    }

    /// <summary>Adds a row or a column of the matrix, from a place in the order on.</summary>
    [MethodImpl(Hot.Inline)]
    private void AddLine(SparseColumns lines, int line, int fromPlace, Span<double> into, int stride)
    {
        for (var k = lines.Start[line]; k < lines.Start[line + 1]; k++)
        {
            var place = placeOf[lines.Row[k]];
            if (place >= fromPlace)
            {
                into[stride * rowOf[place]] += lines.Value[k];
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void AddChild(LuSquare square, LuSquare child)
    {
        var later = pattern.Later[child.Node];
        for (var i = 0; i < later.Length; i++)
        {
            var from = child.Entries.AsSpan(((child.Own + i) * child.Size) + child.Own, later.Length);
            var to = square.Entries.AsSpan(rowOf[later[i]] * square.Size, square.Size);
            for (var j = 0; j < from.Length; j++)
            {
                to[rowOf[later[j]]] += from[j];
            }
        }

        pool.Return(child.Entries);
    }
}
