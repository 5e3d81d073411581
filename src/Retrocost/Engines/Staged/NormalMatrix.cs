using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Inverse;

namespace Retrocost.Engines.Staged;

/// <summary>A Θ Aᵀ + D: assembles it block by block for the Cholesky factorisation, and solves with it.</summary>
internal sealed unsafe class NormalMatrix : IBlockSource
{
    private readonly FiniteProgram program;
    private readonly StagedMatrix matrix;
    private readonly DenseKernels kernels;
    private readonly BlockCholesky cholesky;
    private readonly List<Pair>[] pairs;
    private readonly nint[] scaled;

    public NormalMatrix(FiniteProgram program, StagedMatrix matrix, bool fromBothEnds, DenseKernels kernels, Workspace memory, Team team)
    {
        (this.program, this.matrix, this.kernels) = (program, matrix, kernels);
        (Theta, Diagonal) = (new(memory, program.Columns), new(memory, program.Rows));
        var pattern = Pattern(program, fromBothEnds);
        cholesky = new BlockCholesky(pattern, kernels, memory, team);
        scaled = [(nint)memory.Doubles(matrix.LargestDense), (nint)memory.Doubles(matrix.LargestDense)];
        pairs = Arrays.Of(program.Blocks.Length, _ => new List<Pair>());
        for (var g = 0; g < program.Groups.Length; g++)
        {
            var terms = program.Groups[g].Terms;
            for (var left = 0; left < terms.Length; left++)
            {
                for (var right = 0; right < terms.Length; right++)
                {
                    if (pattern.Rank[terms[left].Block] >= pattern.Rank[terms[right].Block])
                    {
                        pairs[terms[right].Block].Add(new(g, left, right));
                    }
                }
            }
        }
    }

    /// <summary>Θ, one number for each column.</summary>
    public Numbers Theta { get; }

    /// <summary>D, one number for each price.</summary>
    public Numbers Diagonal { get; }

    public static BlockPattern Pattern(FiniteProgram program, bool fromBothEnds) => new(
        Array.ConvertAll(program.Blocks, block => block.Box.Count),
        Array.ConvertAll(program.Groups, group => Array.ConvertAll(group.Terms, term => term.Block)),
        program.SharedBlock,
        fromBothEnds);

    public void FactorAndSolve(Numbers x, CancellationToken cancellation) => cholesky.Factor(this, x.Data, cancellation);

    public void Solve(Numbers x) => cholesky.Solve(x.Data);

    [MethodImpl(Hot.Loop)]
    public void Fill(int column, int half)
    {
        var own = cholesky.Block(column, column);
        var block = program.Blocks[column];
        for (var i = 0; i < block.Box.Count; i++)
        {
            own[i, i] = Diagonal[block.Offset + i];
        }

        foreach (var (g, l, r) in pairs[column])
        {
            var group = program.Groups[g];
            Term left = group.Terms[l], right = group.Terms[r];
            Strips target = cholesky.Block(left.Block, column), denseLeft = matrix.Dense[g][l], denseRight = matrix.Dense[g][r];
            var theta = Theta.Data + group.Offset;
            if (denseLeft.Count > 0 && denseRight.Count > 0)
            {
                var weighted = new Strips((double*)scaled[half], denseLeft.Count, denseLeft.Columns, null);
                kernels.ScaleColumns(denseLeft, theta, weighted);
                kernels.AddOuterProduct(target, weighted, denseRight, left.Factor * right.Factor);
            }
            else if (!target.Triangular && (left.Matrix.IsSelection || right.Matrix.IsSelection))
            {
                AddSelected(target, left.Matrix, right.Matrix, theta, left.Factor * right.Factor);
            }
            else if (target.Triangular && left.Matrix == right.Matrix)
            {
                AddSquare(target, left.Matrix, theta, left.Factor * right.Factor);
            }
            else
            {
                AddSparse(target, left.Matrix, right.Matrix, theta, left.Factor * right.Factor);
            }
        }
    }

    /// <summary>target += scale × A Θ Aᵀ. Rows ascend within a column, so each entry pairs with those before it for the lower triangle.</summary>
    [MethodImpl(Hot.Loop)]
    private static void AddSquare(Strips target, SparseColumns matrix, double* theta, double scale)
    {
        fixed (int* start = matrix.Start, row = matrix.Row)
        fixed (double* value = matrix.Value)
        {
            var data = target.Data;
            for (nint column = 0, columns = matrix.Columns; column < columns; column++)
            {
                var weight = scale * theta[column];
                for (nint from = start[column], a = from, end = start[column + 1]; a < end; a++)
                {
                    var entries = Strips.TriangleRow(data, row[a]);
                    var amount = weight * value[a];
                    for (var b = from; b <= a; b++)
                    {
                        entries[(nint)row[b] * Strips.Height] += amount * value[b];
                    }
                }
            }
        }
    }

    /// <summary>target += scale × left Θ rightᵀ for a rectangle, where one of the two selects a single row in each column.</summary>
    [MethodImpl(Hot.Loop)]
    private static void AddSelected(Strips target, SparseColumns left, SparseColumns right, double* theta, double scale)
    {
        var (selection, other) = right.IsSelection ? (right, left) : (left, right);
        fixed (int* selected = selection.Row, start = other.Start, row = other.Row)
        fixed (double* value = other.Value)
        {
            nint k = 0, stride = (nint)target.Columns * Strips.Height;
            var data = target.Data;
            var selectsColumn = right.IsSelection;
            for (nint column = 0, columns = other.Columns; column < columns; column++)
            {
                nint at = selected[column], end = start[column + 1];
                var weight = scale * theta[column];
                var entries = data + (selectsColumn ? at * Strips.Height : ((at >> 3) * stride) + (at & 7));
                for (; selectsColumn && k < end; k++)
                {
                    entries[(((nint)row[k] >> 3) * stride) + (row[k] & 7)] += weight * value[k];
                }

                for (; k < end; k++)
                {
                    entries[(nint)row[k] * Strips.Height] += weight * value[k];
                }
            }
        }
    }

    /// <summary>target += scale × left Θ rightᵀ, entry by entry.</summary>
    [MethodImpl(Hot.Loop)]
    private static void AddSparse(Strips target, SparseColumns left, SparseColumns right, double* theta, double scale)
    {
        fixed (int* leftStart = left.Start, leftRow = left.Row, rightStart = right.Start, rightRow = right.Row)
        fixed (double* leftValue = left.Value, rightValue = right.Value)
        {
            for (nint column = 0, columns = left.Columns; column < columns; column++)
            {
                var weight = scale * theta[column];
                nint from = rightStart[column], to = rightStart[column + 1];
                for (nint a = leftStart[column], end = leftStart[column + 1]; a < end; a++)
                {
                    // Rows ascend within a column, so the lower triangle ends at the first row past this one.
                    int row = leftRow[a], last = target.Triangular ? row : int.MaxValue;
                    var entries = target.Row(row);
                    var amount = weight * leftValue[a];
                    for (var b = from; b < to && rightRow[b] <= last; b++)
                    {
                        entries[(nint)rightRow[b] * Strips.Height] += amount * rightValue[b];
                    }
                }
            }
        }
    }

    /// <summary>Two terms of a group, whose product falls in the block column of the right one.</summary>
    private readonly record struct Pair(int Group, int Left, int Right);
}
