using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Retrocost.Algebra;

/// <summary>Supplies a symmetric matrix one column of blocks at a time, just before that column is factored.</summary>
internal interface IBlockSource
{
    /// <summary>Adds the column's entries to the zeroed <see cref="BlockCholesky.Block"/>s. Each half runs on its own thread.</summary>
    void Fill(int column, int half);
}

/// <summary>A left-looking Cholesky factorisation over a graph of dense blocks. It allocates only when it is made.</summary>
internal sealed unsafe class BlockCholesky
{
    // The matrix may be singular. Each diagonal entry is lifted by this share of itself, and its pivot kept above as much.
    private const double Rounding = 2e-15;

    // The next column of blocks is fetched ahead only if it fits in the second-level cache beside the two in use.
    private const int MostFetched = 32_000;

    private readonly BlockPattern pattern;
    private readonly DenseKernels kernels;
    private readonly Team team;
    private readonly Panel[] panels;
    private readonly nint[] scratch = new nint[2];
    private readonly Action<int> factorHalf, forwardHalf, backwardHalf;
    private IBlockSource? source;
    private CancellationToken cancellation;
    private double* vector;

    public BlockCholesky(BlockPattern pattern, DenseKernels kernels, Workspace memory, Team team)
    {
        (this.pattern, this.kernels, this.team) = (pattern, kernels, team);
        (factorHalf, forwardHalf, backwardHalf) = (FactorPart, ForwardPart, BackwardPart);
        panels = new Panel[pattern.Sizes.Length];
        var next = memory.Doubles(pattern.Length);
        var (offsets, widest) = (new int[panels.Length], 0);
        for (var block = 1; block < panels.Length; block++)
        {
            offsets[block] = offsets[block - 1] + pattern.Sizes[block - 1];
        }

        // Stored in order of elimination, the factor is one stream for each solve.
        foreach (var block in pattern.Order)
        {
            int columns = Strips.Pad(pattern.Sizes[block]), strips = pattern.StripsBelow(block);
            var triangle = new Strips(next, columns / Strips.Height, columns, null, triangular: true);
            var below = new Strips(next + triangle.Length, strips, columns, memory.Integers(strips));
            panels[block] = new Panel(triangle, below, offsets[block], memory.Doubles(columns), memory.Doubles(below.Count * Strips.Height));
            next += triangle.Length + below.Length;
            widest = Math.Max(widest, columns);
        }

        foreach (var block in pattern.Order)
        {
            Array.ForEach(pattern.Below[block], later => panels[later].Earlier.Add(block));
        }

        (scratch[0], scratch[1]) = ((nint)memory.Doubles(widest * Strips.Height), (nint)memory.Doubles(widest * Strips.Height));
    }

    /// <summary>The storage of one block; <paramref name="row"/> is <paramref name="column"/> or is eliminated after it.</summary>
    [MethodImpl(Hot.Loop)]
    public Strips Block(int row, int column)
    {
        if (row == column)
        {
            return panels[column].Triangle;
        }

        var later = pattern.Below[column];
        var strip = 0;
        for (var k = 0; later[k] != row; k++)
        {
            strip += panels[later[k]].Triangle.Count;
        }

        return panels[column].Below.Slice(strip, panels[row].Triangle.Count);
    }

    /// <summary>
    /// Factors the matrix and solves for <paramref name="x"/>, if it is given, using each block while it is still in the cache.
    /// When cancelled it returns early, and neither is of any use.
    /// </summary>
    public void Factor(IBlockSource matrix, double* x = null, CancellationToken stop = default)
    {
        (source, cancellation) = (matrix, stop);
        vector = x;
        team.Run(factorHalf);
        FactorPart(2);
        if (x != null && !stop.IsCancellationRequested)
        {
            BackwardPart(2);
            team.Run(backwardHalf);
        }
    }

    /// <summary>Solves in place. The blocks of <paramref name="x"/> follow each other without padding.</summary>
    public void Solve(double* x)
    {
        vector = x;
        team.Run(forwardHalf);
        ForwardPart(2);
        BackwardPart(2);
        team.Run(backwardHalf);
    }

    [MethodImpl(Hot.Loop)]
    private void FactorPart(int part)
    {
        var floor = (double*)scratch[part & 1];
        foreach (var block in pattern.Parts[part])
        {
            if (cancellation.IsCancellationRequested)
            {
                return;
            }

            var panel = panels[block];
            var length = panel.Triangle.Length + panel.Below.Length;
            NativeMemory.Clear(panel.Triangle.Data, (nuint)length * sizeof(double));
            source!.Fill(block, part & 1);
            for (var i = 0; i < panel.Triangle.Columns; i++)
            {
                var diagonal = panel.Triangle[i, i];
                floor[i] = diagonal > 0 ? diagonal * Rounding : 1;
                panel.Triangle[i, i] += diagonal * Rounding;
            }

            foreach (var earlier in panel.Earlier)
            {
                var own = Block(block, earlier);
                foreach (var row in pattern.Below[earlier])
                {
                    if (pattern.Rank[row] >= pattern.Rank[block])
                    {
                        kernels.AddOuterProduct(Block(row, block), Block(row, earlier), own, -1);
                    }
                }
            }

            kernels.Factor(panel.Triangle, floor, panel.Triangle.Data + length, length <= MostFetched ? length : 0);
            FindLeadingZeros(panel.Below);
            kernels.SolveRight(panel.Below, panel.Triangle);
            if (vector != null)
            {
                Forward(block);
            }
        }
    }

    // Leading zeros survive the triangular solve. For banded couplings, skipping them saves over half of the work.
    [MethodImpl(Hot.Loop)]
    private static void FindLeadingZeros(Strips below)
    {
        for (var strip = 0; strip < below.Count; strip++)
        {
            Vector128<long>* start = (Vector128<long>*)below.Strip(strip), end = (Vector128<long>*)below.Strip(strip + 1), at = start;
            while (at < end && (at[0] | at[1] | at[2] | at[3]) == Vector128<long>.Zero)
            {
                at += 4;
            }

            below.First[strip] = (int)((at - start) / 4) & -4;
        }
    }

    [MethodImpl(Hot.Loop)]
    private void ForwardPart(int part)
    {
        foreach (var block in pattern.Parts[part])
        {
            Forward(block);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void Forward(int block)
    {
        var panel = panels[block];
        new Span<double>(panel.Solution, panel.Triangle.Columns).Clear();
        Copy(vector + panel.Offset, panel.Solution, pattern.Sizes[block]);
        foreach (var earlier in panel.Earlier)
        {
            kernels.AddProduct(Block(block, earlier), panels[earlier].Solution, panel.Solution, -1);
        }

        kernels.SolveLower(panel.Triangle, panel.Solution);
    }

    [MethodImpl(Hot.Loop)]
    private void BackwardPart(int part)
    {
        var blocks = pattern.Parts[part];
        for (var k = blocks.Length - 1; k >= 0; k--)
        {
            var panel = panels[blocks[k]];
            var at = panel.LaterSolutions;
            foreach (var later in pattern.Below[blocks[k]])
            {
                Copy(panels[later].Solution, at, panels[later].Triangle.Columns);
                at += panels[later].Triangle.Columns;
            }

            kernels.AddTransposedProduct(panel.Below, panel.LaterSolutions, panel.Solution, -1, (double*)scratch[part & 1]);
            kernels.SolveUpper(panel.Triangle, panel.Solution, (double*)scratch[part & 1]);
            Copy(panel.Solution, vector + panel.Offset, pattern.Sizes[blocks[k]]);
        }
    }

    private static void Copy(double* from, double* to, int count) => NativeMemory.Copy(from, to, (nuint)count * sizeof(double));

    private sealed class Panel(Strips triangle, Strips below, int offset, double* solution, double* laterSolutions)
    {
        public Strips Triangle { get; } = triangle;
        public Strips Below { get; } = below;
        public int Offset { get; } = offset;
        public double* Solution { get; } = solution;
        public double* LaterSolutions { get; } = laterSolutions;

        /// <summary>The blocks whose columns reach this one.</summary>
        public List<int> Earlier { get; } = [];
    }
}
