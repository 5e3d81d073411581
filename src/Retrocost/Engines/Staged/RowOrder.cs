using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>
/// One order for the rows of a chain of blocks, under which their couplings begin with zeros that the factorisation
/// skips. A state that every other can lead to, such as a new machine, spoils the natural order in one direction.
/// </summary>
internal sealed class RowOrder
{
    private const int Samples = 4;
    private const int FewestRows = 24;
    private const int MostRows = 3000;
    private const int Unplaced = -1;

    // The work that another order must save, and the share of entries above which none will.
    private const double LeastSaving = 0.15;
    private const double MostFilled = 0.2;

    private readonly int size;

    // By column, then row: whether a row of the later block is coupled with one of the earlier.
    private readonly bool[] coupled;
    private int entries;

    private RowOrder(int size)
    {
        this.size = size;
        coupled = new bool[size * size];
    }

    private bool IsSparse => entries <= MostFilled * size * size;

    /// <summary>
    /// The place of each row, or null if the natural order is about as good. Any order gives the same solution.
    /// </summary>
    /// <param name="program">The program.</param>
    /// <param name="pattern">Its blocks.</param>
    /// <param name="chain">Some of them, in order of elimination.</param>
    public static int[]? Find(FiniteProgram program, BlockPattern pattern, int[] chain)
    {
        var size = chain.Length < 2 * Samples ? 0 : pattern.Sizes[chain[chain.Length / 2]];
        if (size is < FewestRows or > MostRows)
        {
            return null;
        }

        var order = new RowOrder(size);
        for (var sample = 0; sample < Samples; sample++)
        {
            var at = (int)((sample + 0.5) * (chain.Length - 1) / Samples);
            var earlier = chain[at];
            var later = chain[at + 1];
            var group = Math.Min(earlier, later);
            if (pattern.Sizes[earlier] == size && pattern.Sizes[later] == size && group < program.Groups.Length)
            {
                order.Add(program.Groups[group].Terms, earlier, later);
            }
        }

        return order.IsSparse ? order.Best() : null;
    }

    private void Add(Term[] terms, int earlier, int later)
    {
        foreach (var from in Array.FindAll(terms, term => term.Block == earlier))
        {
            foreach (var to in Array.FindAll(terms, term => term.Block == later))
            {
                Couple(from.Matrix, to.Matrix);
            }
        }
    }

    private void Couple(SparseColumns from, SparseColumns to)
    {
        for (var j = 0; j < from.Columns && IsSparse; j++)
        {
            foreach (var column in from.RowsOf(j))
            {
                foreach (var row in to.RowsOf(j))
                {
                    entries += coupled[(column * size) + row] ? 0 : 1;
                    coupled[(column * size) + row] = true;
                }
            }
        }
    }

    private int[]? Best()
    {
        var fromFirst = Greedy(fromLast: false);
        var fromLast = Greedy(fromLast: true);
        var best = Work(fromFirst) <= Work(fromLast) ? fromFirst : fromLast;
        return Work(best) < (1 - LeastSaving) * Work(Arrays.Indices(size)) ? best : null;
    }

    /// <summary>
    /// King's rule: take next the column that reaches the fewest new rows, and of those one whose own row is reached.
    /// </summary>
    private int[] Greedy(bool fromLast)
    {
        var places = Arrays.Filled(size, Unplaced);
        var fresh = new int[size];
        var reached = new bool[size];
        for (var k = 0; k < coupled.Length; k++)
        {
            fresh[k / size] += coupled[k] ? 1 : 0;
        }

        for (var place = 0; place < size; place++)
        {
            var next = 0;
            var least = int.MaxValue;
            for (var k = 0; k < size; k++)
            {
                var column = fromLast ? size - 1 - k : k;
                var score = (2 * fresh[column]) + (reached[column] ? 0 : 1);
                if (places[column] == Unplaced && score < least)
                {
                    next = column;
                    least = score;
                }
            }

            places[next] = place;
            Reach(next, reached, fresh);
        }

        return places;
    }

    /// <summary>Marks a column's rows as reached, so that they are no longer fresh to any other.</summary>
    [MethodImpl(Hot.Inline)]
    private void Reach(int placed, bool[] reached, int[] fresh)
    {
        for (var row = 0; row < size; row++)
        {
            if (!coupled[(placed * size) + row] || reached[row])
            {
                continue;
            }

            reached[row] = true;
            for (var column = 0; column < size; column++)
            {
                fresh[column] -= coupled[(column * size) + row] ? 1 : 0;
            }
        }
    }

    /// <summary>The work of each strip goes with the square of its length, counted from its first entry.</summary>
    private double Work(int[] places)
    {
        var lengths = new int[Strips.Covering(size)];
        for (var column = 0; column < size; column++)
        {
            for (var row = 0; row < size; row++)
            {
                if (coupled[(column * size) + row])
                {
                    ref var length = ref lengths[places[row] / Strips.Height];
                    length = Math.Max(length, size - places[column]);
                }
            }
        }

        double work = 0;
        foreach (double length in lengths)
        {
            work += length * length;
        }

        return work;
    }
}
