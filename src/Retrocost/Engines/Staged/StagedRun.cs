using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>One solve on the staged engine: its workspace, its iteration, and what that proves.</summary>
internal sealed class StagedRun : IEngineRun
{
    // More threads pay for their handovers from about this many columns, or operations in a factorisation.
    private const int ColumnsForThreads = 2000;
    private const double WorkForThreads = 5e6;

    // The operations in a factorisation from which a solve is too dear to start again lightly.
    private const double DearWork = 1e9;

    // A solve of fewer columns is over before anyone would read its progress.
    private const int ColumnsForProgress = 100_000;

    // A proof takes as long as this many operations for each column. Early ones may take a small share of the time.
    private const double ProofPerColumn = 600;
    private const double ShareForProofs = 0.05;

    // About a fifth of a second. Nobody would read progress more often.
    private const double WorkBetweenProofs = 2e10;

    private readonly FiniteProgram program;
    private readonly FactorPlan plan;
    private readonly EngineGoal goal;
    private readonly Workspace memory = new();
    private readonly WorkerPool pool;
    private readonly ProgramScale scale;
    private readonly Iterate point;
    private readonly StagedWorkspace workspace;
    private readonly OptimalFace face;
    private readonly InteriorSettings settings;
    private readonly Convergence watch;
    private bool isOnFace;

    public StagedRun(
        FiniteProgram program,
        FactorPlan plan,
        InteriorSettings settings,
        EngineGoal goal,
        DenseKernels kernels
    )
    {
        this.program = program;
        this.plan = plan;
        this.settings = settings;
        this.goal = goal;
        watch = new(goal, ProofInterval(), IsDear);
        Bounds = new BestBounds(program);
        scale = new ProgramScale(program);
        var isLarge = program.Columns >= ColumnsForThreads || plan.Work >= WorkForThreads;
        pool = new WorkerPool(isLarge ? goal.UsableThreads : 1);
        try
        {
            point = new Iterate(program, plan.Lay(), scale, memory);
            var matrix = new StagedMatrix(program, point.Layout, kernels, memory, pool);
            workspace = new(point, matrix, kernels, memory, pool);
            face = new(workspace, plan);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public BestBounds Bounds { get; }

    public Termination Termination { get; private set; }

    private bool IsDear => plan.Work >= DearWork;

    public void Solve(StartingPoint? start)
    {
        point.Start(face.Method.Passes, settings, Arrays.Of(program.Groups.Length, BarrierWeight));
        var mu = Iterate.FirstMu;
        if (start is not null && settings.MayStartWarm)
            mu = new WarmStart(point, start, scale).Apply(face.Method.Passes);

        var isUsable = face.Method.Run(mu, settings, IsDone, goal.Cancellation);
        if (!isUsable)
            Prove();

        isOnFace = isUsable && goal.CleanPrices && !Bounds.Infeasible && watch.SeesFace;
        if (isOnFace)
            OfferClean(face.Project(), goal.Accuracy);

        goal.Trace?.Invoke($"{watch.Iteration} iterations on {program.Rows} rows and {program.Columns} columns");
        Termination = goal.TerminationAt(Bounds);
        if (Termination == Termination.Stalled && IsDear && Bounds.Gap <= Convergence.RefinableGap)
            Termination = Termination.Refinable;
    }

    public void MoveToVertex(double allowance)
    {
        if (!isOnFace || Bounds.Upper <= 0)
        {
            return;
        }

        var search = new VertexSearch(workspace, settings, Offer, goal.Cancellation);
        search.Run(face, watch.Mu, program.Sizes.Usual / scale.Cost);

        bool Offer(NativeVector prices, double share) => OfferClean(prices, share * allowance);
    }

    public void Dispose()
    {
        pool.Dispose();
        memory.Dispose();
    }

    private bool IsDone(int iteration, double mu)
    {
        watch.Note(iteration, mu);
        if (!watch.WantsProof)
            return false;

        Prove();
        if (!Bounds.HasPrices)
            Bounds.OfferRay(point.Multipliers(face.Method.Passes));
        return watch.Ends(Bounds);
    }

    private double BarrierWeight(int group)
    {
        var discount = Math.Pow(program.Form.Discount, Math.Max(0, program.Groups[group].Period));
        return settings.BarrierWeight(scale.GroupWeight[group], discount);
    }

    /// <summary>Tiny programs are often infeasible, which a proof shows, and large ones show their progress.</summary>
    private int ProofInterval()
    {
        if (program.Columns < ColumnsForThreads)
        {
            return 8;
        }

        var affordable =
            Math.Max(ProofPerColumn * program.Columns / ShareForProofs, WorkBetweenProofs) / (1 + plan.Work);
        return (int)Math.Clamp(Math.Ceiling(affordable), 1, program.Columns > ColumnsForProgress ? 4 : 32);
    }

    private void Prove()
    {
        Bounds.Offer(point.Listed(point.Prices), scale.Cost, point.Multipliers(face.Method.Passes), scale.Weight, pool);
        goal.OnProgress?.Invoke(Bounds);
    }

    private bool OfferClean(NativeVector prices, double allowance) =>
        Bounds.OfferClean(point.Listed(prices), scale.Cost, allowance, pool);
}

/// <summary>What all the parts of one solve work on, and work with.</summary>
internal sealed record StagedWorkspace(
    Iterate Point,
    StagedMatrix Matrix,
    DenseKernels Kernels,
    Workspace Memory,
    WorkerPool WorkerPool
);
