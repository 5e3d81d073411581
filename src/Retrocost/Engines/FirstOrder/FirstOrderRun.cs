using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Engines.FirstOrder;

/// <summary>One solve on the first-order engine: when to prove the bounds, and when to stop.</summary>
internal sealed class FirstOrderRun : IEngineRun
{
    private const int FirstProof = 64;
    private const int MostSteps = 2_000_000;

    // It has stalled when so many times the steps have not halved the gap. That is judged only after the least steps.
    private const int Patience = 8;
    private const int LeastSteps = 20_000;

    // Work that nobody would notice, which goes into a closer answer than the tolerance asks for.
    private const double SpareWork = 1e8;

    // The work that may still go into dropping tiny changes once the solve is told to stop.
    private const double PartingWork = 1e9;

    public const string NoVertexWarning =
        "The first-order engine's answer is not a vertex, as far as it can tell: other costs that are as near, within "
        + "the tolerance, may change fewer decisions. The staged engine finds those, where the model fits it.";

    private const string StalledWarning =
        "The first-order engine stalled. It suits processes that mix fast: try the staged one, or a wider tolerance.";

    private readonly EngineGoal goal;
    private readonly double tolerance;
    private readonly Diagnostics diagnostics;
    private readonly WorkerPool pool;
    private readonly HalpernIteration iteration;
    private readonly Polish polish;
    private readonly double stepWork;

    // What an unbalanced row can cost the lower bound, in cost units.
    private readonly double widestPrice;

    private double[]? earlierMultipliers;
    private bool isClean;

    public FirstOrderRun(FiniteProgram program, EngineGoal goal, double tolerance, Diagnostics diagnostics)
    {
        this.goal = goal;
        this.tolerance = tolerance;
        this.diagnostics = diagnostics;
        Bounds = new(program);
        stepWork = FirstOrderEngine.StepWork(program);
        var matrix = new SaddleMatrix(program);
        var problem = SaddleProblem.Of(program);
        var costUnit = CostUnit(problem, matrix);
        widestPrice = Math.Max(Vectors.Largest(problem.Prices.Lower), Vectors.Largest(problem.Prices.Upper)) / costUnit;
        var threads = goal.Alone ? goal.Threads : goal.Threads / 2;
        pool = new(Math.Min(WorkerPool.Usable(threads), matrix.ColumnParts.Length - 1));
        iteration = new(matrix, costUnit, pool);
        iteration.Start(problem, adaptBalance: true);
        polish = new(matrix, problem, new(matrix, costUnit, pool), costUnit);
    }

    public BestBounds Bounds { get; }

    public Termination Termination => goal.TerminationAt(Bounds);

    private int SpareSteps => (int)Math.Min(MostSteps, SpareWork / stepWork);

    /// <summary>The gap to reach. Two programs that bound a distance between them leave room for its tail.</summary>
    private double Target
    {
        get
        {
            var needed = Math.Max(goal.Accuracy, tolerance * (goal.Alone ? 0.9 : 0.2));
            return iteration.Steps < SpareSteps ? goal.Accuracy : needed;
        }
    }

    public void Solve()
    {
        var milestone = (Steps: LeastSteps, Gap: double.PositiveInfinity);
        for (var limit = FirstProof; ; limit = NextProof())
        {
            var isAtRest = iteration.Run(limit, precision: 0, goal.Cancellation);
            Prove();
            if (Bounds.Gap < milestone.Gap / 2)
            {
                milestone = (Math.Max(LeastSteps, iteration.Steps), Bounds.Gap);
            }

            var isMet = Bounds.Gap <= Target && (isClean || !goal.CleanPrices);
            var hasStalled = isAtRest || iteration.Steps >= Math.Min(MostSteps, Patience * milestone.Steps);
            if (isMet || hasStalled || Bounds.Infeasible || goal.Cancellation.IsCancellationRequested)
            {
                break;
            }
        }

        if (goal.CleanPrices && Bounds.HasPrices && !isClean)
        {
            var steps = (int)Math.Min(Math.Max(iteration.Steps, 500), PartingWork / stepWork);
            DropTinyChanges(steps, allowance: Bounds.Gap > Target ? Bounds.Gap : Target - Bounds.Gap, default);
        }

        if (goal.Alone && Bounds.HasPrices && Bounds.Gap > tolerance && !goal.Cancellation.IsCancellationRequested)
        {
            diagnostics.Warn("first-order-stalled", StalledWarning);
        }
    }

    public void MoveToVertex(double allowance)
    {
        if (Bounds.Upper > 0 && !polish.IsVertex(Bounds.Prices, SpareSteps, goal.Cancellation))
        {
            diagnostics.Warn("not-a-vertex", NoVertexWarning);
        }
    }

    public void Dispose() => pool.Dispose();

    /// <summary>The mean size of the costs that the prices must match, or failing those of all costs.</summary>
    private static double CostUnit(SaddleProblem problem, SaddleMatrix matrix)
    {
        return Mean(column => !double.IsInfinity(column.DownRoom) || column.DownPrice > 0) ?? Mean(_ => true) ?? 1;

        double? Mean(Predicate<Pieces> counts)
        {
            double sum = 0;
            double weight = 0;
            foreach (var (j, column) in problem.Columns.Index())
            {
                if (counts(column))
                {
                    sum += matrix.Weights[j] * Math.Abs(column.Target);
                    weight += matrix.Weights[j];
                }
            }

            return sum > 0 ? sum / weight : null;
        }
    }

    /// <summary>
    /// The gap falls about as the square of the steps. A proof costs too much to try it far too soon.
    /// </summary>
    private int NextProof() =>
        (int)(iteration.Steps * Math.Clamp(Math.Sqrt(Math.Max(0, Bounds.Gap) / Target), 1.25, 2));

    private void Prove()
    {
        var point = iteration.Point;
        var polishSteps = Math.Max(iteration.Steps / 2, Math.Clamp(SpareSteps / 100, FirstProof, 2000));
        var precision = 0.01 * Math.Max(Target, 0.1 * Math.Min(1, Bounds.Gap)) / Math.Max(1, widestPrice);
        var before = Bounds.Upper;
        Bounds.Offer(point.Prices, 1, polish.Multipliers(point, precision, polishSteps, goal.Cancellation), 1, pool);
        var hasBetterPrices = Bounds.Upper < before;
        isClean &= !hasBetterPrices;

        // Where limits bind, the iteration's own prices overstep them, and only polished ones give an upper bound.
        if (!hasBetterPrices || (goal.CleanPrices && Bounds.Gap <= Target))
        {
            DropTinyChanges(2 * polishSteps, allowance: Math.Max(0, Target - Bounds.Gap), goal.Cancellation);
        }

        if (!Bounds.HasPrices)
        {
            OfferRay(point.Multipliers);
        }

        goal.OnProgress?.Invoke(Bounds);
    }

    private void DropTinyChanges(int steps, double allowance, CancellationToken cancellation)
    {
        if (polish.Prices(iteration.Point, steps, cancellation) is { } prices)
        {
            isClean |= Bounds.OfferClean(prices, 1, Bounds.HasPrices ? allowance : 1);
        }
    }

    /// <summary>Where there is no solution, the multipliers run off along a ray that proves it.</summary>
    private void OfferRay(double[] multipliers)
    {
        double[] ray = [.. multipliers];
        Vectors.Add(ray, -1, earlierMultipliers ?? new double[ray.Length]);
        Bounds.OfferRay(ray);
        earlierMultipliers = [.. multipliers];
    }
}
