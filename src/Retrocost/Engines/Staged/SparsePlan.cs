using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Algebra.Sparse;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>A sparse factor of all the rows together, whichever period they are in, or if they are shared.</summary>
internal sealed class SparsePlan : FactorPlan
{
    // The graph of the normal matrix is one array.
    private const double MostGraphEntries = 1e9;

    private readonly FiniteProgram program;
    private readonly FlatMatrix matrix;
    private readonly Supernodes nodes;

    private SparsePlan(FiniteProgram program, FactorScope scope, FlatMatrix matrix, Supernodes nodes)
        : base(scope)
    {
        this.program = program;
        this.matrix = matrix;
        this.nodes = nodes;
    }

    public override double Work => nodes.Work + (PerProduct * matrix.Products);

    /// <summary>The plan with the best order, or null if that takes too much work.</summary>
    public static SparsePlan? Find(
        FiniteProgram program,
        FactorScope scope,
        double mostWork,
        CancellationToken cancellation
    )
    {
        var matrix = new FlatMatrix(program, scope, cancellation);
        var mostOperations = mostWork - (PerProduct * matrix.Products);
        var graphEntries = Math.Min(2 * matrix.Products, Math.Pow(matrix.Rows.Length, 2));
        if (Math.Pow(matrix.LongestColumn, 3) / 3 > mostOperations || graphEntries > MostGraphEntries)
        {
            return null;
        }

        var graph = Graph.OfSquare(matrix.Entries, matrix.Rows.Length, cancellation);
        var tree = Orders.Best(graph, mostOperations, cancellation);
        return tree is null ? null : new(program, scope, matrix, new(tree));
    }

    // The plan keeps the flat matrix and the graph.
    public override long Bytes(int threads) =>
        SupernodalCholesky.Bytes(matrix.Entries, nodes, threads)
        + ((sizeof(double) + sizeof(int)) * (long)matrix.Entries.Entries)
        + (sizeof(int) * (long)nodes.Graph.Entries);

    public override Layout Lay() => new(program, new int[]?[program.Blocks.Length]);

    public override INormalMatrix Build(StagedWorkspace workspace)
    {
        var layout = workspace.Point.Layout;
        var square = new SquareMatrix(matrix.Entries, layout.PlaceOfRow.Take(matrix.Rows), matrix.ColumnPlaces(layout));
        return new Factored(
            workspace.Point,
            new(square, nodes, workspace.Kernels, workspace.Memory, workspace.WorkerPool)
        );
    }

    private sealed unsafe class Factored(Iterate point, SupernodalCholesky cholesky) : INormalMatrix
    {
        [MethodImpl(Hot.Loop)]
        public void FactorAndSolve(NativeVector x, CancellationToken cancellation) =>
            cholesky.Factor(point.Theta.Data, point.Diagonal.Data, x.Data, cancellation);

        [MethodImpl(Hot.Loop)]
        public void Solve(NativeVector x) => cholesky.Solve(x.Data);
    }
}
