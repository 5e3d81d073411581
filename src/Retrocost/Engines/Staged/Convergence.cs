using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>Watches one solve: says when its bounds are worth proving, and when it is over.</summary>
/// <param name="goal">What is asked.</param>
/// <param name="proofInterval">The iterations between two proofs that only show progress or infeasibility.</param>
/// <param name="isDear">Whether an iteration takes so long that a stall should not be waited out.</param>
internal sealed class Convergence(EngineGoal goal, int proofInterval, bool isDear)
{
    /// <summary>From this gap on, refinement is a better use of a dear solve's time than starting again.</summary>
    public const double RefinableGap = 1e-3;

    // Below this, rounding ruins the multipliers.
    private const double LeastMu = 1e-15;

    // Iterations without a clearly better gap: where that may be the limit of the arithmetic, and elsewhere.
    private const int Patience = 4;
    private const int LongPatience = 16;

    // Iterations without μ halving.
    private const int PatienceOnPath = 24;

    // The last μ that was half the one before, and when.
    private double milestoneMu = double.PositiveInfinity;
    private int milestoneIteration;

    // The last gap that was clearly better than the one before, μ at that time, and the late iterations since.
    private double milestoneGap = double.PositiveInfinity;
    private double muAtGap = double.PositiveInfinity;
    private int idle;

    public int Iteration { get; private set; }

    public double Mu { get; private set; }

    /// <summary>Whether μ has come down far enough to show the optimal face.</summary>
    public bool SeesFace => milestoneMu < 10 * InteriorPoint.ClearMu;

    public bool WantsProof => IsLate || IsLost || Iteration % proofInterval == 0;

    private bool IsLate =>
        Mu < (goal.CleanPrices ? InteriorPoint.ClearMu : Math.Max(InteriorPoint.ClearMu, 10 * goal.Accuracy));

    private bool IsLost => Iteration - milestoneIteration >= PatienceOnPath;

    public void Note(int iteration, double mu)
    {
        Iteration = iteration;
        Mu = mu;
        if (mu < milestoneMu / 2)
        {
            milestoneIteration = iteration;
            milestoneMu = mu;
        }
    }

    /// <summary>Takes in the bounds that were just proven, and says whether to stop.</summary>
    public bool Ends(BestBounds bounds)
    {
        var hasImproved = bounds.Gap < 0.7 * milestoneGap;
        idle = IsLate && !hasImproved ? idle + 1 : 0;
        if (hasImproved)
        {
            milestoneGap = bounds.Gap;
            muAtGap = Mu;
        }

        var isMet = IsLate && bounds.Gap <= goal.Accuracy && bounds.MeetsConditionsClosely;
        var hasStalled = Mu < InteriorPoint.ClearMu && idle >= PatienceAt(bounds);
        var isAtPrecision = Mu < LeastMu && bounds.HasPrices && !hasImproved;
        return isMet || hasStalled || isAtPrecision || IsLost || bounds.Infeasible;
    }

    /// <summary>
    /// A gap that rests while μ falls is held up by rounding. One that rests with μ only waits for longer steps.
    /// </summary>
    private int PatienceAt(BestBounds bounds)
    {
        if (bounds.Gap <= Tolerances.Precision)
            return isDear && bounds.MeetsConditionsClosely ? 1 : Patience;

        var isNear = bounds.Gap < (isDear ? RefinableGap : 10 * Tolerances.Precision);
        var isLeftBehind = Mu < muAtGap / 4;
        return isNear && isLeftBehind ? Patience : LongPatience;
    }
}
