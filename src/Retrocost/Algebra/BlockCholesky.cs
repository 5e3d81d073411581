using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Retrocost.Algebra;

/// <summary>A symmetric matrix, by blocks. Each half of the factorisation calls it from a thread of its own.</summary>
internal unsafe interface IBlockSource
{
    /// <summary>Adds a block to the zeroed target. The row is the column, or is eliminated after it.</summary>
    void Fill(int row, int column, Strips target, int half, PoolKernels kernels);

    /// <summary>y −= block × x. Asked only of a link and the block after it, either way round.</summary>
    void SubtractProduct(int row, int column, double* x, double* y, int half);
}

/// <summary>A left-looking Cholesky factorisation over a graph of dense blocks. It allocates only when made.</summary>
internal sealed unsafe class BlockCholesky
{
    private const int Joint = BlockPattern.Joint;

    private readonly IBlockSource source;
    private readonly BlockPattern pattern;
    private readonly DenseKernels kernels;
    private readonly PoolKernels[] byThread;
    private readonly WorkerPool pool;
    private readonly BlockPanel[] panels;
    private readonly double*[] scratch;
    private readonly PartWork factorPart;
    private readonly PartWork forwardPart;
    private readonly PartWork backwardPart;
    private CancellationToken cancellation;
    private double* vector;

    /// <summary>In a vector, each block starts at its offset and is padded to whole strips.</summary>
    public BlockCholesky(
        IBlockSource source,
        BlockPattern pattern,
        int[] offsets,
        DenseKernels kernels,
        Workspace memory,
        WorkerPool pool
    )
    {
        this.source = source;
        this.pattern = pattern;
        this.kernels = kernels;
        this.pool = pool;
        byThread = Arrays.Of(pool.Threads, thread => new PoolKernels(kernels, pool, thread));
        factorPart = FactorPart;
        forwardPart = ForwardPart;
        backwardPart = BackwardPart;
        panels = BlockPanel.Lay(pattern, offsets, memory);
        var widest = Strips.Pad(pattern.Sizes.Largest(floor: 0));
        scratch = [memory.Doubles(widest), memory.Doubles(widest)];
    }

    /// <summary>
    /// Factors the matrix and solves for <paramref name="x"/>, if it is given, using each block while it is still in
    /// the cache. When cancelled it returns early, and neither is of any use.
    /// </summary>
    public void Factor(double* x = null, CancellationToken stop = default)
    {
        cancellation = stop;
        vector = x;
        pool.Run(2, factorPart);
        FactorPart(Joint, thread: 0);
        if (x != null && !stop.IsCancellationRequested)
        {
            BackwardPart(Joint, thread: 0);
            pool.Run(2, backwardPart);
        }
    }

    /// <summary>Solves in place. The source must still be the matrix that was factored.</summary>
    public void Solve(double* x)
    {
        vector = x;
        pool.Run(2, forwardPart);
        ForwardPart(Joint, thread: 0);
        BackwardPart(Joint, thread: 0);
        pool.Run(2, backwardPart);
    }

    // Leading zeros survive the triangular solve. For banded couplings, skipping them saves over half of the work.
    [MethodImpl(Hot.Loop)]
    private static void FindLeadingZeros(Strips below)
    {
        for (var strip = 0; strip < below.Count; strip++)
        {
            var start = (Vector128<long>*)below.Strip(strip);
            var end = (Vector128<long>*)below.Strip(strip + 1);
            var at = start;
            while (at < end && (at[0] | at[1] | at[2] | at[3]) == Vector128<long>.Zero)
            {
                at += 4;
            }

            below.First[strip] = (int)((at - start) / 4) & -4;
        }
    }

    [MethodImpl(Hot.Loop)]
    private Strips Block(int row, int column)
    {
        var later = pattern.Below[column];
        var strip = 0;
        for (var k = 0; later[k] != row; k++)
        {
            strip += panels[later[k]].Triangle.Count;
        }

        return panels[column].Below.Slice(strip, panels[row].Triangle.Count);
    }

    [MethodImpl(Hot.Loop)]
    private void FactorPart(int part, int thread)
    {
        var shared = byThread[thread];
        shared.Cancellation = cancellation;
        foreach (var block in pattern.Parts[part])
        {
            if (cancellation.IsCancellationRequested)
            {
                return;
            }

            // The links of a part share one rectangle, so the triangle must read the last link's first.
            FactorTriangle(block, part & 1, shared);
            FactorBelow(block, part & 1, shared);
            if (vector != null)
            {
                Forward(block, part & 1);
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void FactorTriangle(int block, int half, PoolKernels shared)
    {
        var panel = panels[block];
        var triangle = panel.Triangle;
        var floor = scratch[half];
        triangle.Clear();
        source.Fill(block, block, triangle, half, shared);
        for (var i = 0; i < triangle.Columns; i++)
        {
            floor[i] = PoolKernels.Lift(ref triangle[i, i], triangle[i, i]);
        }

        foreach (var earlier in panel.Earlier)
        {
            var own = Block(block, earlier);
            shared.AddOuterProduct(triangle, own, own, -1);
        }

        shared.Factor(triangle, floor, triangle.Data + panel.Fetched, panel.Fetched);
    }

    [MethodImpl(Hot.Loop)]
    private void FactorBelow(int block, int half, PoolKernels shared)
    {
        var panel = panels[block];
        panel.Below.Clear();
        foreach (var row in pattern.Below[block])
        {
            source.Fill(row, block, Block(row, block), half, shared);
        }

        foreach (var earlier in panel.Earlier)
        {
            foreach (var row in pattern.Below[earlier])
            {
                if (pattern.Rank[row] > pattern.Rank[block])
                {
                    shared.AddOuterProduct(Block(row, block), Block(row, earlier), Block(block, earlier), -1);
                }
            }
        }

        FindLeadingZeros(panel.Below);
        shared.SolveRight(panel.Below, panel.Triangle);
    }

    [MethodImpl(Hot.Loop)]
    private void ForwardPart(int part, int thread)
    {
        foreach (var block in pattern.Parts[part])
        {
            Forward(block, part & 1);
        }
    }

    /// <summary>Leaves L⁻¹ r in the block or, for a link, (L Lᵀ)⁻¹ r, which the matrix's own coupling takes.</summary>
    [MethodImpl(Hot.Loop)]
    private void Forward(int block, int half)
    {
        var panel = panels[block];
        var own = vector + panel.Offset;
        foreach (var earlier in panel.Earlier)
        {
            if (pattern.IsLink[earlier])
            {
                source.SubtractProduct(block, earlier, vector + panels[earlier].Offset, own, half);
            }
            else
            {
                kernels.AddProduct(Block(block, earlier), vector + panels[earlier].Offset, own, -1);
            }
        }

        kernels.SolveLower(panel.Triangle, own);
        if (pattern.IsLink[block])
        {
            kernels.SolveUpper(panel.Triangle, own, panel.Fetched);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void BackwardPart(int part, int thread)
    {
        var blocks = pattern.Parts[part];
        for (var k = blocks.Length - 1; k >= 0; k--)
        {
            if (pattern.IsLink[blocks[k]])
            {
                BackwardLink(blocks[k], blocks[k + 1], part & 1);
            }
            else
            {
                Backward(blocks[k]);
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private void Backward(int block)
    {
        var panel = panels[block];
        var own = vector + panel.Offset;
        foreach (var later in pattern.Below[block])
        {
            kernels.AddTransposedProduct(Block(later, block), vector + panels[later].Offset, own, -1);
        }

        kernels.SolveUpper(panel.Triangle, own, -panel.Fetched);
    }

    [MethodImpl(Hot.Inline)]
    private void BackwardLink(int block, int next, int half)
    {
        var panel = panels[block];
        var change = scratch[half];
        NativeMemory.Clear(change, (nuint)panel.Triangle.Columns * sizeof(double));
        source.SubtractProduct(block, next, vector + panels[next].Offset, change, half);
        kernels.SolveLower(panel.Triangle, change);
        kernels.SolveUpper(panel.Triangle, change, -panel.Fetched);
        for (var i = 0; i < panel.Triangle.Columns; i += Strips.Height)
        {
            Strips.AddMultiple(vector + panel.Offset + i, change + i, 1);
        }
    }
}
