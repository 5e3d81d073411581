using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>An interior point method on a Cholesky factorisation, with dense blocks or sparse.</summary>
/// <param name="kernels">The dense kernels.</param>
/// <param name="threads">The threads that memory is set aside for.</param>
/// <param name="cancellation">Ends the search for an order of elimination.</param>
internal sealed class StagedEngine(DenseKernels kernels, int threads = 1, CancellationToken cancellation = default)
    : IEngine
{
    // What is kept for each column, each price and each period, here and in the bounds.
    private const long BytesPerColumn = 216;
    private const long BytesPerRow = 280;
    private const long BytesPerPeriod = 1600;

    // What the passes of an iteration take, in operations of the dense kernels.
    private const double WorkPerColumn = 600;
    private const double WorkPerEntry = 60;

    // A solve with its move to a vertex, and how fast one core runs the dense kernels.
    private const double UsualIterations = 30;
    private const double OperationsPerNanosecond = 16;

    public Engine Name => Engine.Staged;

    private InteriorSettings Settings { get; init; } = InteriorSettings.Standard;

    private ConditionalWeakTable<FiniteProgram, FactorPlan> Plans { get; init; } = [];

    /// <summary>The same engine with other settings. The two share the orders of elimination that they find.</summary>
    public StagedEngine With(InteriorSettings settings) =>
        new(kernels, threads, cancellation) { Settings = settings, Plans = Plans };

    /// <summary>About how many nanoseconds a solve takes on one core. Beyond the most, it may take fewer.</summary>
    public double Work(FiniteProgram program, double most = double.PositiveInfinity)
    {
        const double NanosecondsPerOperation = UsualIterations / OperationsPerNanosecond;
        var passes = (WorkPerColumn * (program.Columns + program.Rows)) + (WorkPerEntry * program.EntryCount);
        return NanosecondsPerOperation * (passes + PlanFor(program, most / NanosecondsPerOperation).Work);
    }

    public long Bytes(FiniteProgram program, bool alone)
    {
        var plan = PlanFor(program);
        if (cancellation.IsCancellationRequested)
        {
            return 0;
        }

        var localShare = program.Groups.Length * VertexSearch.LocalShare >= 1 ? VertexSearch.LocalShare : 0;
        var bytes = (long)((1 + localShare) * plan.Bytes(WorkerPool.Usable(threads)));
        foreach (var block in program.Blocks)
        {
            bytes += BytesPerPeriod + (BytesPerRow * Strips.Pad(block.Box.Count));
        }

        foreach (var group in program.Groups)
        {
            bytes += BytesPerColumn * Strips.Pad(group.Stage.Count);
        }

        return bytes + (sizeof(double) * StagedMatrix.Length(program));
    }

    public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal)
    {
        var plan = PlanFor(program);
        if (cancellation.IsCancellationRequested)
        {
            return new NeverStarted(new(program));
        }

        var run = new StagedRun(program, plan, Settings, goal, kernels);
        try
        {
            run.Solve(start);
            return run;
        }
        catch
        {
            run.Dispose();
            throw;
        }
    }

    private FactorPlan PlanFor(FiniteProgram program, double mostWork = double.PositiveInfinity)
    {
        if (Plans.TryGetValue(program, out var known))
        {
            return known;
        }

        // A search that was cut short may have missed a better plan.
        var plan = FactorPlan.Choose(program, FactorScope.Whole(program), mostWork, cancellation);
        if (plan.Work <= mostWork)
        {
            Plans.Add(program, plan);
        }

        return plan;
    }

    private sealed record NeverStarted(BestBounds Bounds) : IEngineRun
    {
        public Termination Termination => Termination.Cancelled;

        public void MoveToVertex(double allowance) { }

        public void Dispose() { }
    }
}
