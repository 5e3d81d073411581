using Retrocost.Algebra;
using Retrocost.Inverse;

namespace Retrocost.Engines.Staged;

/// <summary>One solve on the staged engine: its workspace, and when to stop.</summary>
internal sealed class StagedRun : IEngineRun
{
    // A second thread pays for its handovers from about this many columns.
    private const int ColumnsForTwoThreads = 2000;

    // A solve of fewer columns is over before anyone would read its progress.
    private const int ColumnsForProgress = 100_000;

    // Below the second of these, rounding ruins the multipliers. A tilted objective needs only the prices, and shows its vertex at the third.
    private const double ClearMu = InteriorPoint.ClearMu, LeastMu = 1e-15, VertexMu = 1e-16;

    // Iterations without a better gap near the end, and without a tenfold fall in μ before it.
    private const int Patience = 4, PatienceOnPath = 24;

    private readonly FiniteProgram program;
    private readonly EngineGoal goal;
    private readonly Workspace memory = new();
    private readonly Team team;
    private readonly ProgramScale scale;
    private readonly Iterate point;
    private readonly NewtonSystem newton;
    private readonly OptimalFace face;
    private double bestGap = double.PositiveInfinity;
    private (int Iteration, double Mu) milestone;
    private int idle;
    private bool converged;

    public StagedRun(FiniteProgram program, EngineGoal goal, DenseKernels kernels)
    {
        (this.program, this.goal) = (program, goal);
        Bounds = new BestBounds(program);
        team = new Team(goal.Alone && goal.Threads > 1 && program.Columns >= ColumnsForTwoThreads);
        scale = new ProgramScale(program);
        point = new Iterate(program, memory);
        var matrix = new StagedMatrix(program, kernels, memory, team);
        var normal = new NormalMatrix(program, matrix, fromBothEnds: goal.Alone, kernels, memory, team);
        newton = new NewtonSystem(point, matrix, normal, priceRange: 10 / (1 - Math.Min(program.Form.Discount, 0.999999)), memory, team);
        face = new OptimalFace(program, point, matrix, normal, newton.ColumnScratch, memory);
    }

    public BestBounds Bounds { get; }

    /// <summary>
    /// A pull that follows the weights is fastest, and leaves late periods cleanest. But where late multipliers are far
    /// larger than their weights, the path bends too sharply to follow, so flatter pulls stand ready.
    /// </summary>
    public void Solve() => _ = Attempt(shareOfDiscount: 1e-3, power: 1) || (program.Form.WeightDecay < program.Form.Discount && Attempt(1, 1)) || Attempt(1, 0.5) || Attempt(1, 0);

    public void MoveToVertex(double allowance)
    {
        newton.Slack = TieBreak.Hair * 1e-4;
        if (converged && Bounds.Upper > 0 && face.HasTies()
            && InteriorPoint.Run(point, newton, face.Tilt(), (iteration, mu) => mu < VertexMu || iteration >= 2 * PatienceOnPath, goal.Cancellation))
        {
            Bounds.OfferClean(face.Project(), scale.Cost, allowance);
        }
    }

    public void Dispose()
    {
        team.Dispose();
        memory.Dispose();
    }

    /// <summary>Solves from the start, and says whether that settled the matter.</summary>
    private bool Attempt(double shareOfDiscount, double power)
    {
        point.Start(program, scale, Arrays.Of(program.Groups.Length, g =>
            Math.Pow(Math.Max(scale.GroupWeight[g], shareOfDiscount * Math.Pow(program.Form.Discount, Math.Max(0, program.Groups[g].Period))), power)));
        (bestGap, idle, milestone) = (double.PositiveInfinity, 0, (0, 1));
        var usable = InteriorPoint.Run(point, newton, 1, IsDone, goal.Cancellation);
        if (!usable)
        {
            Prove();
        }

        converged = usable && goal.CleanPrices && !Bounds.Infeasible && milestone.Mu < 10 * ClearMu;
        if (converged)
        {
            Bounds.OfferClean(face.Project(), scale.Cost, goal.Accuracy);
        }

        return Bounds.Infeasible || Bounds.Gap <= Math.Max(goal.Accuracy, Tolerances.Precision) || goal.Cancellation.IsCancellationRequested;
    }

    private bool IsDone(int iteration, double mu)
    {
        milestone = mu < milestone.Mu / 10 ? (iteration, mu) : milestone;
        var isLost = iteration - milestone.Iteration >= PatienceOnPath;

        // A proof costs a fair part of an iteration, and early ones serve only to show progress or infeasibility.
        var isLate = mu < (goal.CleanPrices ? ClearMu : Math.Max(ClearMu, 10 * goal.Accuracy));
        if (!isLate && !isLost && iteration % (program.Columns < ColumnsForTwoThreads || program.Columns > ColumnsForProgress ? 8 : 32) != 0)
        {
            return false;
        }

        Prove();
        if (!Bounds.HasPrices)
        {
            Bounds.OfferRay(point.Multipliers.Span);
        }

        idle = isLate && !(Bounds.Gap < 0.7 * bestGap) ? idle + 1 : 0;
        bestGap = Math.Min(bestGap, Bounds.Gap);
        var met = isLate && Bounds.Gap <= goal.Accuracy && Bounds.MeetsConditionsClosely;
        return met || isLost || Bounds.Infeasible || (mu < ClearMu && idle >= (Bounds.HasPrices ? Patience : 4 * Patience)) || (mu < LeastMu && Bounds.HasPrices);
    }

    private void Prove()
    {
        Bounds.Offer(point.Prices.Value.Span, scale.Cost, point.Multipliers.Span, scale.Weight);
        goal.OnProgress?.Invoke(Bounds);
    }
}
