using Retrocost.Common;
using Retrocost.Engines;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>Raises the horizon until the lower and the upper bound meet.</summary>
internal sealed class HorizonSearch(
    InverseForm form,
    SolveOptions options,
    EngineChoice engines,
    CancellationToken cancellation
)
{
    // Answers are solved this closely whatever the tolerance, so that the costs that need no change stand out.
    private const double AnswerAccuracy = 1e-9;
    private const double BoundAccuracy = 1e-7;

    // The most of the distance that is given up for an answer that changes fewer costs.
    private const double VertexAllowance = 1e-7;

    // What is so far off that it can no longer show in any bound.
    private const double Negligible = 1e-16;

    private readonly SearchResult result = new();
    private readonly List<HorizonGap> tried = [];
    private readonly HorizonSize size = new(form, engines.MemoryLimit);
    private readonly LiveBounds? live = options.Progress is null ? null : new(options.Progress);
    private readonly double decay = Math.Max(form.Persistence, form.FallingWeightDecay);
    private readonly int lead = form.Timeline.Repeats ? form.Timeline.Lead : 0;
    private readonly int? truncation = form.Timeline.Within(options.Horizon);
    private SweepsFirst? sweeps;
    private bool isOver;

    // The upper bound with what the tolerances let through, and how much of the lower bound they could take away.
    private double chargedUpper = double.PositiveInfinity;
    private double tolerated;

    /// <summary>Whether the form always has a solution, as an eased one does.</summary>
    public bool IsAlwaysFeasible { get; init; }

    /// <summary>The first horizon, where a shorter one is known to be of no use.</summary>
    public int LeastHorizon { get; init; } = 1;

    private bool HasOneHorizon => truncation is not null || form.Tail.IsExact;

    private double Gap => Tolerances.RelativeGap(result.Lower, chargedUpper);

    private bool MayBeOptimalAlready =>
        result.UpperProof is { Program.Kind: not ProgramKind.ZeroTail }
        && result.Upper > 0
        && result.Lower <= tolerated
        && !IsAlwaysFeasible
        && !cancellation.IsCancellationRequested;

    public SearchResult Run()
    {
        var horizon = truncation ?? Math.Max(lead, LeastHorizon);
        while (true)
        {
            Solve(horizon);
            if (!isOver)
                StopIfHopeless(horizon);
            if (isOver)
                return result;

            var wanted = HorizonGrowth.Next(tried, lead, options.Tolerance, decay);
            horizon = size.Affordable(horizon, Math.Min(wanted, SizeLimits.Horizon));
        }
    }

    /// <summary>Takes in bounds that were found before any horizon was solved, and ends the search if they meet.</summary>
    private void TakeEarly(ProvenBounds early)
    {
        var program = early.Program;
        KeepLower(early);
        if (early.Costs is not null && form.Tail.DistanceBeyond(program.Kind, program.Horizon) is { } later)
            KeepUpper(early, later);

        Record(program);
        if (Gap <= options.Tolerance)
            End(program.CoversAllTime ? SolveStatus.Optimal : SolveStatus.Truncated);
        else if (cancellation.IsCancellationRequested)
            Stop(null);
    }

    private void Solve(int horizon)
    {
        var kinds = KindsAt(horizon);
        var later = form.Tail.DistanceBeyond(kinds[0], horizon)!.Value;
        if (!size.MayFit(horizon, kinds.Length))
        {
            RunOutOfMemory(horizon, size.LeastBytes(horizon, kinds.Length));
            return;
        }

        var programs = Array.ConvertAll(kinds, kind => new FiniteProgram(form, kind, horizon));
        sweeps ??= new(form, options, engines, live, cancellation);
        if (!IsAlwaysFeasible && sweeps.Before(programs) is { } early)
            TakeEarly(early);
        if (isOver)
            return;

        var (engine, bytes) = engines.Plan(programs);
        if (bytes > engines.MemoryLimit)
        {
            RunOutOfMemory(horizon, bytes);
            return;
        }

        var goals = Array.ConvertAll(programs, program => Goal(program, programs, later));
        using var solver = new ProgramSolver(engines, options.Tolerance)
        {
            IsThorough = IsAlwaysFeasible,
            VertexAllowance = HasOneHorizon ? Math.Min(options.Tolerance / 2, VertexAllowance) / 2 : null,
        };
        solver.Solve(engine, programs, goals);
        Judge(solver, later);
        if (isOver && MayBeOptimalAlready && ToleratedMisses.Find(programs[0], engines, goals[0]) is { } proof)
            EndWithNoChange(proof);
    }

    /// <summary>The programs to solve: first the one that gives the answer, last the one that bounds it.</summary>
    private ProgramKind[] KindsAt(int horizon)
    {
        if (truncation is not null)
            return [ProgramKind.Truncation];
        return TailIsNegligible(horizon) ? [ProgramKind.Cycle] : form.Tail.ProgramsAt(horizon);
    }

    /// <summary>Far enough out, Cycle's multipliers prove nearly its own value on Cut, which spares Average.</summary>
    private bool TailIsNegligible(int horizon) =>
        tried.Count == 0
        && form.Tail == Tail.Repeating
        && form.Shared is null
        && Math.Pow(decay, horizon) < 1e-4 * options.Tolerance;

    private EngineGoal Goal(FiniteProgram program, FiniteProgram[] all, double later)
    {
        var isAnswer = program == all[0];
        var boundsBelow = program == all[^1] && BoundsBelow(program);
        var boundsAbove = isAnswer && program.CoversAllTime;
        return new(
            Accuracy: Math.Min(isAnswer ? AnswerAccuracy : BoundAccuracy, options.Tolerance / 20),
            Alone: all.Length == 1,
            options.Threads,
            CleanPrices: isAnswer,
            OnProgress: live is null ? null : Show,
            cancellation
        )
        {
            SufficientGap = options.Tolerance * (all.Length == 1 ? 0.9 : 0.2),
            Trace = options.Trace,
        };

        void Show(BestBounds bounds)
        {
            var lower = boundsBelow ? bounds.Lower : result.Lower;
            var upper = boundsAbove ? bounds.Upper + later : double.PositiveInfinity;
            live.Show(program.Horizon, lower, upper);
        }
    }

    private bool BoundsBelow(FiniteProgram program) => form.Tail.IsLowerBound(program.Kind);

    /// <summary>Takes in one horizon's bounds, and ends the search unless a longer one could help.</summary>
    private void Judge(ProgramSolver solver, double later)
    {
        var above = solver.Above;
        var below = solver.Below;
        var horizon = above.Program.Horizon;
        var previousLower = result.Lower;
        KeepLower(below);

        // With no upper bound to be had, the last truncation's costs are all there is to show.
        var onlyLower = truncation is null && above.Program.Kind == ProgramKind.Truncation;

        // Only this horizon's prices can still be moved to a vertex, so they win whenever they close the gap.
        var upper = above.ChargedUpper + later;
        var closes = Tolerances.RelativeGap(result.Lower, upper) <= options.Tolerance;
        var improves = above.Costs is not null && (onlyLower || closes || upper <= chargedUpper);
        if (improves)
            KeepUpper(above, later);

        var met = Gap <= options.Tolerance && (!onlyLower || HasSettled(horizon, previousLower));
        if (met && improves)
        {
            solver.MoveToVertex(Math.Min(options.Tolerance - Math.Max(0, Gap), VertexAllowance) / 2);
            KeepUpper(above, later);
        }

        tried.Add(new(horizon, onlyLower ? double.PositiveInfinity : Gap));
        Record(above.Program);
        if (met)
            End(above.Program.CoversAllTime ? SolveStatus.Optimal : SolveStatus.Truncated);
        else if (cancellation.IsCancellationRequested)
            Stop(null);
        else if (MayBeInfeasible(solver))
            TryToProveInfeasible(below);

        if (!isOver && !LongerCouldHelp(solver, later))
            Stop("the arithmetic is not precise enough to bring the bounds any closer");
    }

    /// <summary>Summed weights have a lenient lower program, so there Cycle's lack of a solution is the sign.</summary>
    private bool MayBeInfeasible(ProgramSolver solver)
    {
        if (IsAlwaysFeasible || !BoundsBelow(solver.Below.Program))
            return false;
        return double.IsInfinity(form.Tail.SummedWeights is null ? solver.LowerProgramValue : result.Upper);
    }

    private void KeepLower(ProvenBounds below)
    {
        if (BoundsBelow(below.Program))
        {
            KeepLower(below.LowerProof, below.Lower, below.Tolerated);
            return;
        }

        var cut = new FiniteProgram(form, ProgramKind.Truncation, below.Program.Horizon);
        var proof = LowerProof.Clipped(cut, below.LowerProof.Multiplier);
        if (proof.Bound() is { Balances: true } bound)
            KeepLower(proof, bound.Value, bound.Tolerated);
    }

    private void KeepLower(LowerProof proof, double value, double withinTolerances)
    {
        if (result.LowerProof is not null && value <= result.Lower)
            return;

        result.Lower = Math.Max(0, value);
        result.LowerProof = proof;
        tolerated = withinTolerances;
    }

    private void KeepUpper(ProvenBounds above, double later)
    {
        result.Upper = above.Upper + later;
        result.UpperProof = above.Costs!.Proof;
        chargedUpper = above.ChargedUpper + later;
    }

    private void EndWithNoChange(UpperProof proof)
    {
        result.Lower = 0;
        result.LowerProof = null;
        result.Upper = 0;
        result.UpperProof = proof;
        result.Reason = null;
        End(proof.Program.CoversAllTime ? SolveStatus.Optimal : SolveStatus.Truncated);
    }

    private void Record(FiniteProgram program)
    {
        double? upper = program.CoversAllTime && double.IsFinite(result.Upper) ? result.Upper : null;
        var bounds = new HorizonBounds(program.Horizon, Math.Min(result.Lower, result.Upper), upper);
        result.History.Add(bounds);
        options.Progress?.Report(bounds);
    }

    /// <summary>
    /// A truncation's value can rest for long before it rises, so the discount must have run out too.
    /// </summary>
    private bool HasSettled(int horizon, double previousLower) =>
        tried.Count > 0
        && Math.Pow(decay, horizon) <= options.Tolerance
        && Tolerances.RelativeGap(previousLower, result.Lower) <= options.Tolerance;

    private bool LongerCouldHelp(ProgramSolver solver, double later)
    {
        if (HasOneHorizon)
            return false;

        // Where the two programs' own values agree, what keeps the bounds apart is rounding.
        var valuesAgree =
            Tolerances.RelativeGap(solver.LowerProgramValue, solver.Above.Lower + later) <= options.Tolerance / 4;
        return !(valuesAgree && solver.Above.Costs is not null && solver.Below != solver.Above);
    }

    private void TryToProveInfeasible(ProvenBounds below)
    {
        var easing = RelaxationSearch.Find(form, options, engines, below.Program.Horizon, cancellation);
        if ((easing.Proof ?? below.Ray) is not { } proof)
            return;

        result.LowerProof = proof;
        result.UpperProof = null;
        result.FeasibilityRelaxation = easing;
        End(SolveStatus.Infeasible);
    }

    private void StopIfHopeless(int horizon)
    {
        if (horizon >= SizeLimits.Horizon)
        {
            Stop($"the horizon has reached its limit of {Words.Count(SizeLimits.Horizon, "period")}");
            return;
        }

        var hasStalled = tried is [.., var before, var last] && !(last.Gap < before.Gap / 2);
        if (hasStalled && Math.Pow(decay, horizon - lead) < Negligible)
        {
            Stop(
                double.IsFinite(result.Upper)
                    ? "longer horizons no longer bring the bounds closer"
                    : "no costs that work for ever were found, and it could not be proven that there are none"
            );
        }
    }

    private void RunOutOfMemory(int horizon, long bytes)
    {
        var cause = size.NeedsTooMuch(horizon, bytes);
        if (result.History.Count == 0 && !IsAlwaysFeasible)
            throw new InputException($"{cause}. Make the model or the horizon smaller, or use a larger machine.");
        Stop(cause);
    }

    private void Stop(string? reason)
    {
        result.Reason = reason;
        End(SolveStatus.Stopped);
    }

    private void End(SolveStatus status)
    {
        result.Status = status;
        isOver = true;
    }
}
