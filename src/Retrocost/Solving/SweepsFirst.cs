using Retrocost.Common;
using Retrocost.Engines.FirstOrder;
using Retrocost.Engines.Sweeps;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>
/// Bounds a large process by sweeps before its first long factorisation, so that a good answer is at hand early. It
/// goes on to the tolerance where that promises to be the quicker way. Work is counted in nanoseconds on one core,
/// and never timed, so the choice is the same in every run.
/// </summary>
internal sealed class SweepsFirst(
    InverseForm form,
    SolveOptions options,
    EngineChoice engines,
    LiveBounds? live,
    CancellationToken cancellation
)
{
    // Nobody waits for a factorisation this short, and it is exact.
    private const double ShortSolve = 1e9;

    // Thirty iterations of (7/3) S³ operations for a period of S states, as fast as large blocks run.
    private const double WorkPerCubedState = 1.1;

    // A factor that is large enough for the choice to matter runs so many times faster than its count assumes.
    private const double LargeFactorSpeedUp = 4;

    // These steps mostly bring the gap to a good one. On a long chain of wear they leave it far from promising.
    private const int FirstSteps = 1000;
    private const double GoodGap = 0.03;
    private const double PromisingGap = 0.08;

    // Ordering a large factor only to count its work takes more memory than sweeps do. So it is spared if, after the
    // first number of steps, the tolerance looks to be within the second.
    private const int TrialSteps = 3000;
    private const int UncomparedSteps = 20_000;

    // Where the factorisation will have to finish anyway, sweeps get this share of its work.
    private const double ShareForEarlyAnswer = 0.1;

    private bool isSpent = options.Engine is not (Engine.Auto or Engine.FirstOrder) || form.Shared is not null;
    private SweptProcess? process;

    private bool MayReachTolerance => options.Tolerance >= SweepRun.ClosestGap;

    private double TailGap => Math.Max(options.Tolerance, SweepRun.ClosestGap);

    private bool IsAskedFor => options.Engine == Engine.FirstOrder;

    /// <summary>The bounds reached, or null if these programs should be solved first. It runs at most once.</summary>
    /// <param name="programs">The next horizon's.</param>
    /// <param name="gapSoFar">The relative gap that shorter horizons have left.</param>
    public ProvenBounds? Before(FiniteProgram[] programs, double gapSoFar)
    {
        var isCertain = IsAskedFor && MayReachTolerance;
        var isShort = !isCertain && programs.Sum(DenseWork) <= ShortSolve;
        if (isSpent || isShort || cancellation.IsCancellationRequested)
            return null;

        process ??= Recognise(programs[0]);
        isSpent = process is null;
        if (process is null || !(isCertain || IsWorthStarting(process, programs, gapSoFar)))
            return null;

        isSpent = true;
        if (process.Program.Cycle > 0)
            process = WithHorizon(process.Program, process.HorizonFor(TailGap, cancellation));
        if (process is null || cancellation.IsCancellationRequested)
            return null;
        return ProvenBounds.Of(Solve(process, programs));
    }

    private static double DenseWork(FiniteProgram program) =>
        WorkPerCubedState * program.Blocks.Sum(block => Math.Pow(block.Box.Count, 3));

    /// <summary>The process to its end, or else to about where its cycle no longer matters.</summary>
    private SweptProcess? Recognise(FiniteProgram program)
    {
        if (program.Cycle == 0)
            return Fitting(SweptProcess.Of(program));
        if (form.Tail != Tail.Repeating)
            return null;

        // The horizon itself takes an evaluation of the policy, so until sweeps start, the weights alone judge it.
        return WithHorizon(program, Math.Log(TailGap * TailGap) / Math.Log(form.WeightDecay));
    }

    private SweptProcess? WithHorizon(FiniteProgram like, double periods)
    {
        var horizon = Math.Max(Math.Ceiling(periods), Math.Max(1, form.Timeline.Lead));
        var columns = (horizon + like.Cycle) * like.Groups.Max(group => group.Stage.Count);
        var canBeBuilt = horizon <= SizeLimits.Horizon && columns <= SizeLimits.Columns;
        return canBeBuilt ? Fitting(SweptProcess.Of(new(form, ProgramKind.Cycle, (int)horizon))) : null;
    }

    private SweptProcess? Fitting(SweptProcess? swept) => swept?.Bytes <= engines.MemoryLimit ? swept : null;

    private bool IsWorthStarting(SweptProcess swept, FiniteProgram[] programs, double gapSoFar)
    {
        // With a good answer at hand, sweeps are of use only if they can finish before this horizon would.
        var hasGoodAnswer = gapSoFar <= GoodGap;
        if (hasGoodAnswer && !MayReachTolerance)
            return false;

        var work = Math.Max(ShortSolve, (hasGoodAnswer ? UncomparedSteps : FirstSteps) * swept.StepWork);
        if (programs.Sum(DenseWork) <= work)
            return false;

        // A short horizon may be all that an endless process needs, so those that count as quick go first.
        if (programs[0].Horizon < swept.Periods)
            return FactorWork(programs, work) > work;
        return MayReachTolerance || FirstSteps * swept.StepWork < ShareForEarlyAnswer * programs.Sum(DenseWork);
    }

    private double FactorWork(FiniteProgram[] programs, double most)
    {
        var perCount = programs.Length / LargeFactorSpeedUp;
        return perCount * engines.StagedWork(programs[0], most / perCount);
    }

    private BestBounds Solve(SweptProcess swept, FiniteProgram[] programs)
    {
        engines.Used = Engine.FirstOrder;
        using var run = new SweepRun(swept, options.Threads, live is null ? null : Show, cancellation);

        // The exact proof may differ from the run's own reckoning in the last digits.
        var gap = 0.999 * options.Tolerance;
        run.Advance(gap, FirstSteps);
        if (MayReachTolerance && run.Bounds.Gap <= PromisingGap)
            run.Advance(gap, TrialSteps);
        if (MayReachTolerance && run.StepsToReach(gap) <= UncomparedSteps)
            run.Advance(gap, UncomparedSteps);
        if (run.Bounds.HasPrices && run.CanImproveOn(gap))
            run.Advance(gap, IsAskedFor ? double.PositiveInfinity : StepsAllowed(run, swept, programs));

        options.Trace?.Invoke(Summary(run, swept, gap));
        if (run.Bounds is { Upper: > 0 } && run.Bounds.Gap <= gap)
            engines.Diagnostics.Warn("not-a-vertex", FirstOrderRun.NoVertexWarning);
        return run.Bounds;

        void Show(BestBounds bounds) => live.Show(swept.Periods, bounds.Lower, bounds.Upper);
    }

    /// <summary>As many steps as the factorisation would take time, if they promise to finish sooner.</summary>
    private double StepsAllowed(SweepRun run, SweptProcess swept, FiniteProgram[] programs)
    {
        // The horizons that an endless process needs come to about half of the one that is swept.
        var horizons = Math.Max(1, swept.Periods / 2.0 / programs[0].Periods);
        var needed = run.StepsToReach(options.Tolerance) * swept.StepWork;
        var factor = horizons * FactorWork(programs, needed / horizons);
        var isQuicker = MayReachTolerance && needed < factor;
        return (isQuicker ? factor : ShareForEarlyAnswer * factor) / swept.StepWork;
    }

    private string Summary(SweepRun run, SweptProcess swept, double gap)
    {
        var ending = run.HasStalled ? "stalled" : "left to another engine";
        if (run.Bounds.Gap <= gap)
            ending = "converged";
        else if (cancellation.IsCancellationRequested)
            ending = "cancelled";
        return $"sweeps over {Words.Count(swept.Periods, "period")}: {Words.Count(run.Steps, "step")}, "
            + $"gap {run.Bounds.Gap:0.0e0}, {ending}";
    }
}
