using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>One way to factor the normal matrix within a scope, and what it will take.</summary>
internal abstract class FactorPlan(FactorScope scope)
{
    /// <summary>Adding one product of two sparse entries to the matrix takes as long as this many operations.</summary>
    public const double PerProduct = 20;

    public FactorScope Scope => scope;

    /// <summary>The time that it adds to an iteration, in operations of the dense kernels.</summary>
    public abstract double Work { get; }

    /// <summary>The quicker of dense blocks and a sparse factor.</summary>
    /// <param name="program">The program.</param>
    /// <param name="scope">The part of it.</param>
    /// <param name="mostWork">
    /// The work beyond which no sparse factor is of interest, which cuts the search short.
    /// </param>
    /// <param name="cancellation">Ends the search, and leaves dense blocks.</param>
    public static FactorPlan Choose(
        FiniteProgram program,
        FactorScope scope,
        double mostWork,
        CancellationToken cancellation
    )
    {
        var blocks = new BlockPlan(program, scope);
        if (blocks.IsHardToBeat)
        {
            return blocks;
        }

        try
        {
            var sparse = SparsePlan.Find(program, scope, Math.Min(blocks.Work, mostWork), cancellation);
            return sparse is null || sparse.Work >= blocks.Work ? blocks : sparse;
        }
        catch (OperationCanceledException)
        {
            return blocks;
        }
    }

    public abstract long Bytes(int threads);

    /// <summary>The layout that suits it, if its scope is the whole program.</summary>
    public abstract Layout Lay();

    public abstract INormalMatrix Build(StagedWorkspace workspace);
}

/// <summary>A Θ Aᵀ + D within a scope, with Θ and D as the iterate has them.</summary>
internal interface INormalMatrix
{
    /// <summary>Factors it anew and solves in place. When cancelled it returns early, and neither is of use.</summary>
    void FactorAndSolve(NativeVector x, CancellationToken cancellation);

    /// <summary>Solves in place with the last factor.</summary>
    void Solve(NativeVector x);
}

/// <summary>The blocks whose prices may move, and the groups with entries in them. Both ascend.</summary>
internal sealed record FactorScope(int[] Blocks, int[] Groups)
{
    public static FactorScope Whole(FiniteProgram program) =>
        new(Arrays.Indices(program.Blocks.Length), Arrays.Indices(program.Groups.Length));

    /// <summary>The blocks that the marked groups have entries in.</summary>
    public static FactorScope Around(FiniteProgram program, bool[] marked)
    {
        var moves = new bool[program.Blocks.Length];
        for (var group = 0; group < marked.Length; group++)
        {
            foreach (var term in program.Groups[group].Terms)
            {
                moves[term.Block] |= marked[group];
            }
        }

        var blocks = Array.FindAll(Arrays.Indices(moves.Length), block => moves[block]);
        return new(blocks, Array.FindAll(Arrays.Indices(marked.Length), IsMoved));

        bool IsMoved(int group) => Array.Exists(program.Groups[group].Terms, term => moves[term.Block]);
    }

    /// <summary>For each block of the program, its place in <see cref="Blocks"/>, or −1.</summary>
    public int[] Places(FiniteProgram program)
    {
        var places = Arrays.Filled(program.Blocks.Length, -1);
        for (var place = 0; place < Blocks.Length; place++)
        {
            places[Blocks[place]] = place;
        }

        return places;
    }
}
