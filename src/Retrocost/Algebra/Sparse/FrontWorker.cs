using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>
/// One thread's means of assembling and factoring fronts: its two stacks, and the help of idle threads.
/// </summary>
internal sealed unsafe class FrontWorker
{
    // A child's rest is added in bands of so many strips, by several threads if it has enough of them.
    private const int BandStrips = 8;
    private const int LeastSharedStrips = 4 * BandStrips;

    private readonly FrontColumns columns;
    private readonly DenseKernels dense;
    private readonly WorkerPool pool;
    private readonly int thread;
    private readonly double*[] bottoms;
    private readonly double*[] tops = new double*[2];
    private readonly PartWork assemblePart;
    private readonly PartWork addBand;

    // The arguments of the job that is being shared.
    private Front source = null!;
    private Front target = null!;
    private int targetNode;
    private double* weights;

    public FrontWorker(
        FrontColumns columns,
        Schedule schedule,
        DenseKernels kernels,
        Workspace memory,
        WorkerPool pool,
        int thread
    )
    {
        this.columns = columns;
        this.pool = pool;
        this.thread = thread;
        dense = kernels;
        Kernels = new(kernels, pool, thread);
        bottoms = [memory.Doubles(schedule.StackLengths[0]), memory.Doubles(schedule.StackLengths[1])];
        assemblePart = AssemblePart;
        addBand = AddBand;
    }

    public PoolKernels Kernels { get; }

    [MethodImpl(Hot.Inline)]
    public void EmptyStacks()
    {
        tops[0] = bottoms[0];
        tops[1] = bottoms[1];
    }

    /// <summary>Gives a front its room on a stack.</summary>
    [MethodImpl(Hot.Inline)]
    public void Push(Front front, int stack)
    {
        front.Whole = Strips.Triangle(tops[stack], front.Shape.OwnStrips + front.Shape.BelowStrips);
        tops[stack] += front.Shape.Length;
    }

    [MethodImpl(Hot.Inline)]
    public void Pop(Front front, int stack) => tops[stack] = front.Whole.Data;

    /// <summary>Starts a front afresh with its own columns of the matrix.</summary>
    [MethodImpl(Hot.Loop)]
    public void Assemble(Front front, int node, double* theta)
    {
        front.Whole.Clear();
        NativeMemory.Clear(front.Diagonal, (nuint)front.Shape.Rows * sizeof(double));
        target = front;
        targetNode = node;
        weights = theta;
        pool.Share(thread, columns.Parts(node), assemblePart);
    }

    /// <summary>Adds what a factored child leaves to its parent.</summary>
    [MethodImpl(Hot.Loop)]
    public void Absorb(Front parent, Front child)
    {
        child.HandUp(child.Diagonal, parent.Diagonal);
        var strips = child.Shape.BelowStrips;
        if (strips < LeastSharedStrips)
        {
            child.AddRestTo(parent, 0, strips, dense);
            return;
        }

        source = child;
        target = parent;
        pool.Share(thread, (strips + BandStrips - 1) / BandStrips, addBand);
    }

    /// <summary>
    /// Adds D to a front that has all its children, eliminates its own rows, and stores their columns.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public void Eliminate(Front front, double* diagonal)
    {
        var shape = front.Shape;
        var whole = front.Whole;

        // Its own part of the diagonal is not handed up, so the pivots' floors take its place.
        var floor = front.Diagonal;
        for (var i = 0; i < shape.BelowStart; i++)
        {
            var added = i < shape.Own ? diagonal[front.Rows[i]] : 1;
            whole[i, i] += added;
            floor[i] = PoolKernels.Lift(ref whole[i, i], floor[i] + added);
        }

        var triangle = whole.Corner(0, shape.OwnStrips);
        var below = whole.Part(shape.OwnStrips, shape.BelowStrips, 0, front.Below.Columns);
        Kernels.Factor(triangle, floor);
        Kernels.SolveRight(below, triangle);
        front.Store();
        Kernels.AddOuterProduct(front.Rest, front.Below, front.Below, -1);
    }

    [MethodImpl(Hot.Loop)]
    private void AssemblePart(int part, int _) => columns.AddTo(target, targetNode, weights, part);

    [MethodImpl(Hot.Loop)]
    private void AddBand(int part, int _)
    {
        var end = source.Shape.BelowStrips - (part * BandStrips);
        source.AddRestTo(target, Math.Max(0, end - BandStrips), end, dense);
    }
}
