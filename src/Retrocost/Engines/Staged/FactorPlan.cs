using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>One way to factor the normal matrix within a scope, and what it will take.</summary>
internal abstract class FactorPlan(Scope scope)
{
    /// <summary>Adding one product of two sparse entries to the matrix takes as long as this many operations.</summary>
    public const double PerProduct = 20;

    private const double SlowMixingShare = 0.5;

    public Scope Scope => scope;

    /// <summary>The time that it adds to an iteration, in operations of the dense kernels.</summary>
    public abstract double Work { get; }

    /// <summary>Whether it saves so much on dense blocks that states must be moving only to their neighbours.</summary>
    public bool ShowsSlowMixing { get; private set; }

    /// <summary>The quicker of dense blocks and a sparse factor.</summary>
    /// <param name="program">The program.</param>
    /// <param name="scope">The part of it.</param>
    /// <param name="mostWork">
    /// The work beyond which no sparse factor is of interest, which cuts the search short.
    /// </param>
    /// <param name="cancellation">Ends the search, and leaves dense blocks.</param>
    public static FactorPlan Choose(FiniteProgram program, Scope scope, double mostWork, CancellationToken cancellation)
    {
        var blocks = new BlockPlan(program, scope);
        if (blocks.IsHardToBeat)
        {
            return blocks;
        }

        try
        {
            var sparse = SparsePlan.Find(program, scope, Math.Min(blocks.Work, mostWork), cancellation);
            if (sparse is null || sparse.Work >= blocks.Work)
            {
                return blocks;
            }

            sparse.ShowsSlowMixing = sparse.Work < SlowMixingShare * blocks.Work;
            return sparse;
        }
        catch (OperationCanceledException)
        {
            return blocks;
        }
    }

    public abstract long Bytes(int threads);

    /// <summary>The layout that suits it, if its scope is the whole program.</summary>
    public abstract Layout Lay();

    public abstract INormalMatrix Build(StagedWorkspace shop);
}
