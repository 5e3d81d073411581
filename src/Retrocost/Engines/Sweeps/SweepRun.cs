using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// One solve by sweeps: the first-order method on the changes to the policy's own costs instead of on the prices. The
/// prices follow from those exactly, so a step carries news through all the periods, and any point is an answer.
/// </summary>
internal sealed unsafe class SweepRun : IDisposable
{
    /// <summary>Below this gap the steps gain little, and single precision begins to show.</summary>
    public const double ClosestGap = 1e-4;

    private const int FirstProof = 64;

    // It has stalled when so many times the steps have not halved the gap. That is judged only after the least steps.
    private const int Patience = 8;
    private const int LeastSteps = 500;

    // The rivals' multipliers give up this share to leave room for repair. Each proof tries it and a smaller one.
    private const double FirstShrink = 0.2;
    private const double MostShrink = 0.4;
    private const double ShrinkStep = 3;

    // Keeping clear of the limits may cost this share of the gap, which counts as no wider than the widest.
    private const double ClearanceShare = 0.3;
    private const double WidestGap = 0.1;

    // In the grid's unit. A wider clearance could leave no solution.
    private const double MostClearance = 0.05;

    private readonly ExactPrices prices;
    private readonly ExactMultipliers multipliers;
    private readonly SweepGrid grid;
    private readonly WorkerPool pool;
    private readonly SweepIteration iteration;
    private readonly Action<BestBounds>? onProgress;
    private readonly CancellationToken cancellation;
    private readonly double[][] trials;
    private double shrink = FirstShrink;
    private double milestoneGap = double.PositiveInfinity;
    private long mostSteps = Patience * LeastSteps;

    public SweepRun(SweptProcess process, int threads, Action<BestBounds>? onProgress, CancellationToken cancellation)
    {
        this.onProgress = onProgress;
        this.cancellation = cancellation;
        Bounds = new(process.Program);
        prices = new(process, cancellation);
        grid = new(process, prices);
        multipliers = new(process, grid, prices);
        trials = Arrays.Of(2, _ => new double[process.Program.Columns]);
        pool = new(WorkerPool.Usable(threads));
        iteration = new(grid, pool, cancellation);
    }

    public BestBounds Bounds { get; }

    public int Steps => iteration.Steps;

    public bool HasStalled { get; private set; }

    /// <summary>The gap falls about in inverse proportion to the steps.</summary>
    public double StepsToReach(double gap) => Math.Max(Steps, FirstProof) * Bounds.Gap / gap;

    public bool CanImproveOn(double gap) => Bounds.Gap > gap && !HasStalled && !cancellation.IsCancellationRequested;

    /// <summary>Goes on until the gap is this close, or until about so many steps have been taken in all.</summary>
    public void Advance(double gap, double steps)
    {
        // Even a solve that is stopped at once has the costs that raise each rival that wins.
        if (Steps == 0)
            Prove();
        while (CanImproveOn(gap) && Steps < steps)
        {
            var isFinite = iteration.Run((int)Math.Min(NextProof(gap), steps), cancellation);
            Prove();
            if (prices.HasMetConflict)
                KeepClearOfLimits();
            if (Bounds.Gap < milestoneGap / 2)
            {
                milestoneGap = Bounds.Gap;
                mostSteps = Math.Min(Patience * (long)Math.Max(LeastSteps, Steps), int.MaxValue / 2);
            }

            HasStalled = !isFinite || Steps >= mostSteps;
        }
    }

    public void Dispose()
    {
        pool.Dispose();
        grid.Dispose();
    }

    /// <summary>A proof costs some tens of steps, so it comes seldom until the gap is nearly closed.</summary>
    private double NextProof(double gap) =>
        Math.Max(Steps + FirstProof, Steps * Math.Clamp(Math.Sqrt(Bounds.Gap / gap), 1.08, 1.6));

    /// <summary>
    /// Where limits hold both a state's own cost and a rival's, a point that is only near the solution oversteps one
    /// of them and proves nothing. So the steps aim a little inside, by what costs a share of the present gap.
    /// </summary>
    private void KeepClearOfLimits()
    {
        var allowance = ClearanceShare * Math.Min(Bounds.Gap, WidestGap) * Bounds.Lower;
        var pressure = multipliers.PressureOnLimits(Bounds.Multipliers);
        if (pressure > 0)
            iteration.Clearance = (float)Math.Min(allowance / pressure / grid.CostUnit, MostClearance);
    }

    private void Prove()
    {
        prices.Find(grid, iteration.Result);
        double[] shrinks = [shrink / ShrinkStep, shrink];
        var bounds = new double[trials.Length];
        pool.Run(trials.Length, (k, _) => bounds[k] = multipliers.Find(iteration.Result, 1 - shrinks[k], trials[k]));
        var best = bounds[0] > bounds[1] ? 0 : 1;
        shrink = best == 0 ? shrinks[0] : Math.Min(shrink * Math.Sqrt(ShrinkStep), MostShrink);
        Bounds.Offer(prices.Prices, 1, trials[best], 1, pool);
        onProgress?.Invoke(Bounds);
    }
}
