using Retrocost.Algebra;
using Retrocost.Inverse;

namespace Retrocost.Engines.Staged;

/// <summary>One solve on the staged engine: its workspace, and when to stop.</summary>
internal sealed class StagedRun : IEngineRun
{
    // A second thread pays for its handovers from about this many columns.
    private const int ColumnsForTwoThreads = 2000;

    // The optimal face shows clearly from here on. Far below it, rounding ruins the multipliers.
    private const double ClearMu = 1e-9, LeastMu = 1e-15;

    private const int Patience = 4;

    private readonly FiniteProgram program;
    private readonly EngineGoal goal;
    private readonly Workspace memory = new();
    private readonly Team team;
    private readonly ProgramScale scale;
    private readonly Iterate point;
    private readonly NewtonSystem newton;
    private readonly OptimalFace face;
    private readonly double priceRange;
    private double bestGap = double.PositiveInfinity;
    private int idle;
    private bool converged;

    public StagedRun(FiniteProgram program, EngineGoal goal, DenseKernels kernels)
    {
        (this.program, this.goal) = (program, goal);
        Bounds = new BestBounds(program);
        team = new Team(goal.Alone && goal.Threads > 1 && program.Columns >= ColumnsForTwoThreads);
        scale = new ProgramScale(program);
        point = new Iterate(program, scale, memory);
        var matrix = new StagedMatrix(program, kernels, memory, team);
        var normal = new NormalMatrix(program, matrix, fromBothEnds: goal.Alone, kernels, memory, team);
        newton = new NewtonSystem(point, matrix, normal, memory, team);
        face = new OptimalFace(program, point, matrix, normal, newton.ColumnScratch, memory);
        priceRange = 10 / (1 - Math.Min(program.Form.Discount, 0.999999));
    }

    public BestBounds Bounds { get; }

    public void Solve()
    {
        var usable = InteriorPoint.Run(point, newton, priceRange, IsDone, goal.Cancellation);
        if (!usable)
        {
            Prove();
        }

        converged = usable && goal.CleanPrices && !Bounds.Infeasible;
        if (converged)
        {
            Bounds.OfferClean(face.Project(), scale.Cost, goal.Accuracy);
        }
    }

    public void MoveToVertex(double allowance)
    {
        if (!converged || Bounds.Upper == 0 || !face.HasTies())
        {
            return;
        }

        if (Environment.GetEnvironmentVariable("TRACE") != null) Console.Error.WriteLine("ties");
        face.Confine();
        if (InteriorPoint.Run(point, newton, priceRange, (it, mu) => { if (Environment.GetEnvironmentVariable("TRACE") != null) Console.Error.WriteLine($"  face {it} {mu:E2}"); return mu < ClearMu / 100; }, goal.Cancellation))
        {
            var ok = Bounds.OfferClean(face.Project(), scale.Cost, allowance);
            if (Environment.GetEnvironmentVariable("TRACE") != null) Console.Error.WriteLine($"vertex {ok}");
        }
    }

    public void Dispose()
    {
        team.Dispose();
        memory.Dispose();
    }

    private bool IsDone(int iteration, double mu)
    {
        if (Environment.GetEnvironmentVariable("TRACE") != null) Console.Error.WriteLine($"{program.Kind}({program.Horizon}) {iteration} mu={mu:E2} gap={Bounds.Gap:E2} [{Bounds.Lower}, {Bounds.Upper}]");
        // A proof costs a fair part of an iteration, and early ones serve only to show progress.
        var isLate = mu < (goal.CleanPrices ? ClearMu : Math.Max(ClearMu, 10 * goal.Accuracy));
        if (!isLate && iteration % 8 != 0)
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
        return met || Bounds.Infeasible || (mu < ClearMu && idle >= (Bounds.HasPrices ? Patience : 4 * Patience)) || (mu < LeastMu && Bounds.HasPrices);
    }

    private void Prove()
    {
        Bounds.Offer(point.Prices.Value.Span, scale.Cost, point.Multipliers.Span, scale.Weight);
        goal.OnProgress?.Invoke(Bounds);
    }
}
