using System.Numerics;
using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Chains;

/// <summary>
/// The LU factors of a discounted system, which needs no pivoting. Each front gathers some equations, and what its
/// children left, into a dense square, eliminates its own unknowns, and leaves the rest to its parent.
/// </summary>
internal sealed class SparseLu
{
    private readonly LuPattern pattern;

    // For each front, row by row: its own rows of both factors in full, and then L's entries in its later rows.
    private readonly double[][] factors;

    /// <param name="equations">A column for each equation.</param>
    /// <param name="pattern">The fronts.</param>
    /// <param name="cancellation">Ends it with an exception.</param>
    public SparseLu(SparseColumns equations, LuPattern pattern, CancellationToken cancellation)
    {
        this.pattern = pattern;
        factors = new double[pattern.Parent.Length][];
        var assembly = new LuAssembly(equations, pattern);
        Stack<LuSquare> leftOver = [];
        for (var node = 0; node < factors.Length; node++)
        {
            var square = assembly.Gather(node, leftOver);
            for (var row = 1; row < square.Size; row++)
            {
                cancellation.ThrowIfCancellationRequested();
                Eliminate(square, row);
            }

            factors[node] = square.Factors();
            leftOver.Push(square);
        }
    }

    /// <summary>Solves the equations if <paramref name="asGiven"/>, and otherwise their transpose.</summary>
    public double[] Solve(double[] b, bool asGiven)
    {
        var x = b.Take(pattern.Order);
        var local = new double[x.Length];
        for (var node = 0; node < factors.Length; node++)
        {
            SolveFront(node, x, local, asGiven, isForward: true);
        }

        for (var node = factors.Length - 1; node >= 0; node--)
        {
            SolveFront(node, x, local, asGiven, isForward: false);
        }

        for (var place = 0; place < x.Length; place++)
        {
            local[pattern.Order[place]] = x[place];
        }

        return local;
    }

    /// <summary>Takes the pivot rows above out of one row, four at a time, and leaves their multiples in it.</summary>
    [MethodImpl(Hot.Loop)]
    private static unsafe void Eliminate(LuSquare square, int rowNumber)
    {
        const int Group = 4;
        var size = square.Size;
        var pivots = Math.Min(rowNumber, square.Own);
        fixed (double* entries = square.Entries)
        {
            var row = entries + ((long)rowNumber * size);
            for (var first = 0; first < pivots; first += Group)
            {
                // Pivot rows are taken out one by one only as far as the group goes, or to the end if it is short.
                var end = first + Group <= pivots ? first + Group : size;
                for (var k = first; k < Math.Min(first + Group, pivots); k++)
                {
                    var pivotRow = entries + ((long)k * size);
                    var multiple = row[k] /= pivotRow[k];
                    for (var j = k + 1; j < end; j++)
                    {
                        row[j] -= multiple * pivotRow[j];
                    }
                }

                if (end < size)
                {
                    SubtractFour(row + end, row + first, entries + ((long)first * size) + end, size, size - end);
                }
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private static unsafe void SubtractFour(double* row, double* multiples, double* first, nint stride, nint length)
    {
        var (a, b, c, d) = (multiples[0], multiples[1], multiples[2], multiples[3]);
        var second = first + stride;
        var third = second + stride;
        var fourth = third + stride;
        nint j = 0;
        for (; j + Vector<double>.Count <= length; j += Vector<double>.Count)
        {
            var sum = (a * Vector.Load(first + j)) + (b * Vector.Load(second + j));
            sum += (c * Vector.Load(third + j)) + (d * Vector.Load(fourth + j));
            (Vector.Load(row + j) - sum).Store(row + j);
        }

        for (; j < length; j++)
        {
            row[j] -= (a * first[j]) + (b * second[j]) + ((c * third[j]) + (d * fourth[j]));
        }
    }

    [MethodImpl(Hot.Loop)]
    private void SolveFront(int node, double[] x, double[] scratch, bool asGiven, bool isForward)
    {
        var own = x.AsSpan(pattern.Start[node]..pattern.Start[node + 1]);
        var later = pattern.Later[node];
        var local = scratch.AsSpan(0, own.Length + later.Length);
        own.CopyTo(local);
        for (var i = 0; i < later.Length; i++)
        {
            local[own.Length + i] = x[later[i]];
        }

        var factor = new LuFront(factors[node], own.Length, local.Length);
        if (isForward)
        {
            factor.Forward(local, asGiven);
        }
        else
        {
            factor.Backward(local, asGiven);
        }

        local[..own.Length].CopyTo(own);
        for (var i = 0; i < later.Length; i++)
        {
            x[later[i]] = local[own.Length + i];
        }
    }
}
