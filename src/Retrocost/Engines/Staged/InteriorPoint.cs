namespace Retrocost.Engines.Staged;

/// <summary>
/// Mehrotra's predictor-corrector method, on one scope of an iterate. μ is the mean of slack × dual / barrier weight.
/// </summary>
internal sealed class InteriorPoint
{
    /// <summary>From here on the optimal face shows clearly.</summary>
    public const double ClearMu = 1e-9;

    private const int MostIterations = 300;

    // An aggressive step is up to this many times the safe one, and at most this long.
    // No product then falls below this share of μ.
    private const double Aggression = 2;
    private const double LongestAggressive = 0.8;
    private const double AggressiveFloor = 0.8;

    // Among fewer products, those that block a step are too large a share to be held back.
    private const double LeastProductsForAggressive = 5000;

    // The product of the predictor's two steps from which its second-order term counts in full.
    private const double TrustedSteps = 0.02;

    // A product of those two steps that only a broken factor gives.
    private const double BrokenSteps = 1e-6;

    // The share of the way to a bound that a safe step leaves. A variable that has held the product of the
    // predictor's steps this low is kept further off, or it would block the next one too.
    private const double Margin = 0.01;
    private const double BlockedSteps = 0.1;
    private const double BlockedMargin = 0.1;

    // Each aggressive step leaves a residual, which short steps take up too slowly. So late steps are aggressive only
    // while the running mean of the safe ones is this long.
    private const double LateMu = 1e-7;
    private const double LeastUsualStep = 0.25;
    private const double LatestShare = 0.15;

    private readonly NewtonSystem newton;

    public InteriorPoint(StagedWorkspace workspace, FactorPlan plan)
    {
        Passes = new(plan.Scope, workspace.Point.Layout, workspace.Matrix, workspace.Memory, workspace.WorkerPool);
        Normal = plan.Build(workspace);
        newton = new(workspace.Point, Passes, Normal, workspace.Memory);
        Refinement = new(workspace.Point, Passes, Normal, newton, workspace.Memory);
    }

    public FusedPass Passes { get; }

    public INormalMatrix Normal { get; }

    public CorrectorRefinement Refinement { get; }

    /// <summary>Iterates until <paramref name="isDone"/> says so, given the iteration and μ.</summary>
    /// <returns>Whether the last factor is of use, which it is not after cancellation or a breakdown.</returns>
    public bool Run(
        double mu,
        InteriorSettings settings,
        Func<int, double, bool> isDone,
        CancellationToken cancellation
    )
    {
        var usualStep = 1.0;
        var isAggressive = settings.IsAggressive && newton.Products >= LeastProductsForAggressive;
        for (var iteration = 1; iteration <= MostIterations; iteration++)
        {
            isAggressive &= mu > (usualStep >= LeastUsualStep ? ClearMu : LateMu);
            var predictor = Predict(mu, settings, cancellation);
            if (cancellation.IsCancellationRequested)
            {
                return false;
            }

            var primal = Length(predictor.Primal, 1);
            var dual = Length(predictor.Dual, 1);
            var remaining = After(predictor, mu, primal, dual) / mu;
            var centring = Math.Pow(Math.Clamp(remaining, 0.01, 1), isAggressive ? 6 : 3);
            var corrector = Refinement.Correct(mu, centring * mu, Trust(primal, dual));
            if (!double.IsFinite(corrector.PerBoth))
            {
                return false;
            }

            var isBlocked = primal * dual < BlockedSteps;

            // The better the predictor did, the nearer to the boundary it is safe to go.
            var share = 1 - Math.Clamp(remaining / 10, 1e-4, isBlocked ? BlockedMargin : Margin);
            var safe = new Stride(Length(corrector.Primal, share), Length(corrector.Dual, share), Floor: 0);
            usualStep += LatestShare * (Math.Min(safe.Primal, safe.Dual) - usualStep);
            mu = newton.Take(isAggressive ? Lengthened(safe, corrector, mu) : safe);
            if (isDone(iteration, mu))
            {
                break;
            }
        }

        return true;
    }

    private static double Length(double reciprocalLimit, double share) => Math.Min(1, share / reciprocalLimit);

    /// <summary>
    /// The second-order term is that of a whole predictor step. Where only a sliver of one can be taken, all of it
    /// would jam the iterate against its bounds.
    /// </summary>
    private static double Trust(double primal, double dual) => Math.Min(1, primal * dual / TrustedSteps);

    /// <summary>
    /// A factor that rounding has made indefinite shows in a predictor that can hardly be followed at all.
    /// </summary>
    private StepLimits Predict(double mu, InteriorSettings settings, CancellationToken cancellation)
    {
        var predictor = newton.Predict(mu, settings, afterBreakdown: false, cancellation);
        var hasBrokenDown = Length(predictor.Primal, 1) * Length(predictor.Dual, 1) < BrokenSteps;
        return hasBrokenDown ? newton.Predict(mu, settings, afterBreakdown: true, cancellation) : predictor;
    }

    private double After(StepLimits limits, double mu, double primal, double dual) =>
        mu + (limits.Change(primal, dual) / newton.Products);

    /// <summary>
    /// A few variables among many thousands set the safe step. Holding them back re-centres them as a further corrector
    /// would, but takes no solve.
    /// </summary>
    private Stride Lengthened(Stride safe, StepLimits limits, double mu)
    {
        var primal = Math.Max(safe.Primal, Math.Min(LongestAggressive, Aggression * safe.Primal));
        var dual = Math.Max(safe.Dual, Math.Min(LongestAggressive, Aggression * safe.Dual));
        return new(primal, dual, AggressiveFloor * Math.Max(After(limits, mu, primal, dual), 1e-4 * mu));
    }
}
