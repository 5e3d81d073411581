using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>
/// The normal matrix with a dense block for each period, assembled as the factorisation asks for them.
/// </summary>
internal sealed unsafe class BlockNormalMatrix : INormalMatrix, IBlockSource
{
    private readonly Iterate point;
    private readonly BlockPattern pattern;
    private readonly DenseKernels kernels;
    private readonly BlockCholesky cholesky;
    private readonly List<Pair>[] pairs;
    private readonly int[] offsets;
    private readonly double*[] scratch;

    public BlockNormalMatrix(StagedWorkspace workspace, FactorScope scope, BlockPattern pattern)
    {
        this.pattern = pattern;
        point = workspace.Point;
        kernels = workspace.Kernels;
        offsets = point.Layout.RowStart.Take(scope.Blocks);
        pairs = Arrays.Of(offsets.Length, _ => new List<Pair>());
        var places = scope.Places(point.Program);
        foreach (var group in scope.Groups)
        {
            AddPairs(group, workspace.Matrix.Terms[group], places);
        }

        var longest = ScratchLength(point.Program, scope);
        scratch = [workspace.Memory.Doubles(longest), workspace.Memory.Doubles(longest)];
        cholesky = new BlockCholesky(this, pattern, offsets, kernels, workspace.Memory, workspace.WorkerPool);
    }

    /// <summary>The numbers that each half needs aside, for a group's values or for a product of two terms.</summary>
    public static long ScratchLength(FiniteProgram program, FactorScope scope)
    {
        long longest = 0;
        foreach (var group in program.Groups.Take(scope.Groups))
        {
            longest = Math.Max(longest, Strips.Pad(group.Stage.Count));
            foreach (var left in group.Terms)
            {
                foreach (var right in group.Terms)
                {
                    longest = Math.Max(longest, ScratchLength(program, left, right));
                }
            }
        }

        return longest;
    }

    public void FactorAndSolve(NativeVector x, CancellationToken cancellation) => cholesky.Factor(x.Data, cancellation);

    public void Solve(NativeVector x) => cholesky.Solve(x.Data);

    [MethodImpl(Hot.Loop)]
    public void Fill(int row, int column, Strips target, int half, PoolKernels kernels)
    {
        if (row == column)
        {
            for (var i = 0; i < target.Columns; i++)
            {
                target[i, i] = point.Diagonal[offsets[row] + i];
            }
        }

        foreach (var pair in pairs[column])
        {
            if (pair.Row == row)
            {
                Add(pair, column, target, scratch[half], kernels);
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    public void SubtractProduct(int row, int column, double* x, double* y, int half)
    {
        var isBelowDiagonal = pattern.Rank[row] > pattern.Rank[column];
        var later = isBelowDiagonal ? row : column;
        var values = scratch[half];
        foreach (var pair in pairs[isBelowDiagonal ? column : row])
        {
            if (pair.Row != later)
            {
                continue;
            }

            NativeMemory.Clear(values, (nuint)pair.Columns * sizeof(double));
            (isBelowDiagonal ? pair.Right : pair.Left).AddValues(x, values, 1);
            var theta = point.Theta.Data + pair.Offset;
            for (var j = 0; j < pair.Columns; j += Vector<double>.Count)
            {
                (Vector.Load(values + j) * Vector.Load(theta + j)).Store(values + j);
            }

            (isBelowDiagonal ? pair.Left : pair.Right).AddTotals(values, y, -pair.Factor);
        }
    }

    /// <summary>Room for a scaled dense term, or for a block that no kernel writes directly.</summary>
    private static long ScratchLength(FiniteProgram program, Term left, Term right)
    {
        var rows = program.Blocks[left.Block].Box.Count;
        var columns = program.Blocks[right.Block].Box.Count;
        var isRightDense = TermEntries.IsDense(right.Matrix, columns);
        if (isRightDense && TermEntries.IsDense(left.Matrix, rows))
        {
            return TermEntries.Length(left.Matrix, rows);
        }

        var isIndirect = isRightDense || (left.Block == right.Block && left.Matrix != right.Matrix);
        return isIndirect ? (long)Strips.Pad(rows) * Strips.Pad(columns) : 0;
    }

    [MethodImpl(Hot.Inline)]
    private static void AddCross(Strips rectangle, TermEntries left, PackedColumns right, double* theta, double scale)
    {
        if (left.Packed is null)
        {
            right.AddCrossFromRight(rectangle, left.Dense, theta, scale);
        }
        else
        {
            left.Packed.AddCross(rectangle, right, theta, scale);
        }
    }

    private void AddPairs(int group, StagedTerm[] terms, int[] places)
    {
        var start = point.Layout.ColumnStart[group];
        var columns = point.Layout.ColumnStart[group + 1] - start;
        foreach (var left in terms)
        {
            foreach (var right in terms)
            {
                var row = places[left.Block];
                var column = places[right.Block];
                if (row >= 0 && column >= 0 && pattern.Rank[row] >= pattern.Rank[column])
                {
                    pairs[column]
                        .Add(new(row, left.Entries, right.Entries, left.Factor * right.Factor, start, columns));
                }
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void Add(Pair pair, int column, Strips target, double* room, PoolKernels shared)
    {
        var left = pair.Left;
        var right = pair.Right;
        var theta = point.Theta.Data + pair.Offset;
        if (left.Packed is null && right.Packed is null)
        {
            var weighted = new Strips(room, left.Dense.Count, left.Dense.Columns);
            kernels.ScaleColumns(left.Dense, theta, weighted);
            shared.AddOuterProduct(target, weighted, right.Dense, pair.Factor);
        }
        else if (target.Triangular && left == right)
        {
            left.Packed!.AddSquare(target.Data, theta, pair.Factor);
        }
        else if (!target.Triangular && right.Packed is not null)
        {
            AddCross(target, left, right.Packed, theta, pair.Factor);
        }
        else
        {
            // The kernels write only rectangles, and take a dense term only on the left.
            var isSwapped = right.Packed is null;
            var rows = pattern.Sizes[isSwapped ? column : pair.Row];
            var columns = pattern.Sizes[isSwapped ? pair.Row : column];
            var product = new Strips(room, Strips.Covering(rows), Strips.Pad(columns));
            product.Clear();
            AddCross(product, isSwapped ? right : left, (isSwapped ? left : right).Packed!, theta, pair.Factor);
            target.Add(product, isSwapped);
        }
    }

    /// <summary>
    /// Two terms of a group, whose product falls in the left's block row and the right's block column.
    /// </summary>
    private sealed record Pair(int Row, TermEntries Left, TermEntries Right, double Factor, int Offset, int Columns);
}
