using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>One solve on the staged engine: its workspace, its attempts, and what they prove.</summary>
internal sealed class StagedRun : IEngineRun
{
    // More threads pay for their handovers from about this many columns, or operations in a factorisation.
    private const int ColumnsForThreads = 2000;
    private const double WorkForThreads = 5e6;

    // The operations in a factorisation from which a solve is too dear to start again lightly.
    private const double DearWork = 1e9;

    // Up to so many columns, another attempt at a gap that is sufficient already takes no time.
    private const int ColumnsForRetries = 20_000;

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
    private readonly StagedWorkspace shop;
    private readonly OptimalFace face;
    private Converged? converged;
    private double lastMu = double.PositiveInfinity;

    public StagedRun(FiniteProgram program, FactorPlan plan, EngineGoal goal, DenseKernels kernels)
    {
        this.program = program;
        this.plan = plan;
        this.goal = goal;
        Bounds = new BestBounds(program);
        scale = new ProgramScale(program);
        var isLarge = program.Columns >= ColumnsForThreads || plan.Work >= WorkForThreads;
        pool = new WorkerPool(isLarge ? goal.UsableThreads : 1);
        try
        {
            point = new Iterate(program, plan.Lay(), scale, memory);
            var matrix = new StagedMatrix(program, point.Layout, kernels, memory, pool);
            shop = new(point, matrix, kernels, memory, pool);
            face = new(shop, plan);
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

    private bool WillDo => program.Columns > ColumnsForRetries && Bounds.Gap <= Math.Min(goal.SufficientGap, 5e-7);

    public void Solve()
    {
        foreach (var tactic in Tactic.For(program, plan, Bounds))
        {
            Attempt(tactic);
            Termination = goal.TerminationAt(Bounds);
            if (
                Bounds.Infeasible
                || Bounds.IsWithin(goal.Accuracy)
                || WillDo
                || goal.Cancellation.IsCancellationRequested
            )
                return;
            if (IsDear && Bounds.Gap <= Convergence.RefinableGap)
            {
                Termination = Termination.Refinable;
                return;
            }
        }
    }

    public void MoveToVertex(double allowance)
    {
        if (converged is null || Bounds.Upper <= 0)
        {
            return;
        }

        var search = new VertexSearch(shop, converged.Tactic, Offer, goal.Cancellation);
        search.Run(face, converged.Mu, program.Sizes.Usual / scale.Cost);

        bool Offer(Numbers prices, double share) => OfferClean(prices, share * allowance);
    }

    public void Dispose()
    {
        pool.Dispose();
        memory.Dispose();
    }

    private void Attempt(Tactic tactic)
    {
        point.Start(face.Method.Sweep, tactic.Path, Arrays.Of(program.Groups.Length, group => Pull(tactic, group)));
        var watch = new Convergence(goal, ProofInterval(), IsDear, lastMu);
        var isUsable = face.Method.Run(tactic.Path.Inset, tactic, IsDone, goal.Cancellation);
        lastMu = isUsable ? watch.Mu : lastMu;
        if (!isUsable)
        {
            Prove();
        }

        converged = null;
        if (isUsable && goal.CleanPrices && !Bounds.Infeasible && watch.SeesFace)
        {
            converged = new(tactic, watch.Mu);
            OfferClean(face.Project(), goal.Accuracy);
        }

        bool IsDone(int iteration, double mu)
        {
            watch.Note(iteration, mu);
            if (!watch.WantsProof)
            {
                return false;
            }

            Prove();
            if (!Bounds.HasPrices)
            {
                Bounds.OfferRay(point.Multipliers(face.Method.Sweep));
            }

            return watch.Ends(Bounds);
        }
    }

    private double Pull(Tactic tactic, int group)
    {
        var discount = Math.Pow(program.Form.Discount, Math.Max(0, program.Groups[group].Period));
        return tactic.Pull(scale.GroupWeight[group], discount);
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
        Bounds.Offer(point.Listed(point.Prices), scale.Cost, point.Multipliers(face.Method.Sweep), scale.Weight, pool);
        goal.OnProgress?.Invoke(Bounds);
    }

    private bool OfferClean(Numbers prices, double allowance) =>
        Bounds.OfferClean(point.Listed(prices), scale.Cost, allowance, pool);

    /// <summary>How the iterate came to the optimal face, and how near.</summary>
    private sealed record Converged(Tactic Tactic, double Mu);
}
