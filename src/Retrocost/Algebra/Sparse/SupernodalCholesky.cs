using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>
/// A multifrontal Cholesky factorisation of A Θ Aᵀ + D. Each supernode is factored in a dense front, and hands what is
/// left to its parent. It allocates only when it is made.
/// </summary>
internal sealed unsafe class SupernodalCholesky
{
    private const int None = Supernodes.None;

    // A front's object and small arrays, and the lines that keep those apart.
    private const long BytesPerFront = 300;

    // How many numbers before their use the backward solve fetches small fronts.
    private const long Lead = 8192;

    private readonly int[] parents;
    private readonly Schedule schedule;
    private readonly DenseKernels kernels;
    private readonly WorkerPool pool;
    private readonly Front[] fronts;
    private readonly FrontWorker[] workers;
    private readonly PartWork factorBranch;
    private readonly PartWork forwardBranch;
    private readonly PartWork backwardBranch;

    // The arguments of the pass that is under way.
    private Branch[] stage = [];
    private double* theta;
    private double* diagonal;
    private double* vector;
    private CancellationToken cancellation;

    public SupernodalCholesky(
        SquareMatrix matrix,
        Supernodes nodes,
        DenseKernels kernels,
        Workspace memory,
        WorkerPool pool
    )
    {
        this.kernels = kernels;
        this.pool = pool;
        parents = nodes.Parent;
        schedule = new(nodes, pool.Threads);
        fronts = Fronts.Lay(nodes, schedule, matrix.RowPlaces, memory);
        var columns = new FrontColumns(matrix, nodes, memory);
        workers = Arrays.Of(pool.Threads, thread => new FrontWorker(columns, schedule, kernels, memory, pool, thread));
        factorBranch = FactorBranch;
        forwardBranch = ForwardBranch;
        backwardBranch = BackwardBranch;
    }

    /// <summary>The memory that a factorisation on so many threads takes.</summary>
    public static long Bytes(SparseColumns matrix, Supernodes nodes, int threads)
    {
        var numbers = nodes.StoredLength + new Schedule(nodes, threads).Length + (2 * nodes.FrontRows) + matrix.Entries;
        var integers = (3 * nodes.FrontRows) + matrix.Entries + (2L * matrix.Columns);
        return (sizeof(double) * numbers) + (sizeof(int) * integers) + (BytesPerFront * nodes.Count);
    }

    /// <summary>
    /// Factors the matrix with this Θ and D and solves for <paramref name="x"/> in place, using each front while it is
    /// still in the cache. When cancelled it returns early, and neither is of any use.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public void Factor(double* weights, double* added, double* x, CancellationToken stop)
    {
        theta = weights;
        diagonal = added;
        vector = x;
        cancellation = stop;
        RunUpwards(factorBranch);
        if (!stop.IsCancellationRequested)
        {
            RunDownwards();
        }
    }

    /// <summary>Solves in place. Numbers that belong to no row stay as they are.</summary>
    [MethodImpl(Hot.Loop)]
    public void Solve(double* x)
    {
        vector = x;
        RunUpwards(forwardBranch);
        RunDownwards();
    }

    [MethodImpl(Hot.Inline)]
    private void RunUpwards(PartWork work)
    {
        foreach (var branches in schedule.Stages)
        {
            stage = branches;
            pool.Run(stage.Length, work);
        }
    }

    [MethodImpl(Hot.Inline)]
    private void RunDownwards()
    {
        for (var k = schedule.Stages.Length - 1; k >= 0; k--)
        {
            stage = schedule.Stages[k];
            pool.Run(stage.Length, backwardBranch);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void FactorBranch(int part, int thread)
    {
        if (cancellation.IsCancellationRequested)
        {
            return;
        }

        var branch = stage[part];
        var worker = workers[thread];
        worker.Kernels.Cancellation = cancellation;
        worker.EmptyStacks();
        foreach (var feeder in branch.Feeders)
        {
            HandUp(feeder, branch, worker);
        }

        for (var node = branch.First; node <= branch.Root && !cancellation.IsCancellationRequested; node++)
        {
            if (schedule.FirstChild[node] == None)
            {
                Open(node, branch, worker);
            }

            worker.Eliminate(fronts[node], diagonal);
            Forward(node);
            if (IsStacked(node, branch))
            {
                HandUp(node, branch, worker);
                worker.Pop(fronts[node], schedule.Stack[node]);
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private bool IsStacked(int node, Branch branch) => node != branch.Root && parents[node] != None;

    [MethodImpl(Hot.Loop)]
    private void Open(int node, Branch branch, FrontWorker worker)
    {
        if (IsStacked(node, branch))
        {
            worker.Push(fronts[node], schedule.Stack[node]);
        }

        worker.Assemble(fronts[node], node, theta);
    }

    [MethodImpl(Hot.Loop)]
    private void HandUp(int child, Branch branch, FrontWorker worker)
    {
        var parent = parents[child];
        if (schedule.FirstChild[parent] == child)
        {
            Open(parent, branch, worker);
        }

        worker.Absorb(fronts[parent], fronts[child]);
    }

    [MethodImpl(Hot.Loop)]
    private void ForwardBranch(int part, int _)
    {
        var branch = stage[part];
        for (var node = branch.First; node <= branch.Root; node++)
        {
            Forward(node);
        }
    }

    /// <summary>Leaves L⁻¹ x in a front's own rows, and what that takes from later rows in the others.</summary>
    [MethodImpl(Hot.Loop)]
    private void Forward(int node)
    {
        var front = fronts[node];
        var side = front.Side;
        NativeMemory.Clear(side, (nuint)front.Shape.Rows * sizeof(double));
        for (var i = 0; i < front.Shape.Own; i++)
        {
            side[i] = vector[front.Rows[i]];
        }

        for (var child = schedule.FirstChild[node]; child != None; child = schedule.NextSibling[child])
        {
            fronts[child].HandUp(fronts[child].Side, side);
        }

        kernels.SolveLower(front.Triangle, side);
        kernels.AddProduct(front.Below, side, side + front.Shape.BelowStart, -1);
    }

    [MethodImpl(Hot.Loop)]
    private void BackwardBranch(int part, int _)
    {
        var branch = stage[part];
        for (var node = branch.Root; node >= branch.First; node--)
        {
            var front = fronts[node];
            var side = front.Side;
            var start = front.Shape.BelowStart;
            for (int i = start, end = start + front.Shape.Below; i < end; i++)
            {
                side[i] = vector[front.Rows[i]];
            }

            // The fronts that come next lie before this one. A large one would leave the cache before its turn.
            var length = front.Shape.StoredLength;
            var ahead = length <= Lead ? -Lead : DenseKernels.AheadInStrip;
            kernels.AddTransposedProduct(front.Below, side + start, side, -1, ahead);
            kernels.SolveUpper(front.Triangle, side, -Math.Max(length, Lead));
            for (var i = 0; i < front.Shape.Own; i++)
            {
                vector[front.Rows[i]] = side[i];
            }
        }
    }
}

/// <summary>
/// A Θ Aᵀ + D, but for the diagonal matrices Θ and D, which change from one factorisation to the next.
/// </summary>
/// <param name="Entries">A. No column is empty.</param>
/// <param name="RowPlaces">Where each row's number lies in D and in the vectors that are solved for.</param>
/// <param name="ColumnPlaces">Where each column's number lies in Θ.</param>
internal sealed record SquareMatrix(SparseColumns Entries, int[] RowPlaces, int[] ColumnPlaces);
