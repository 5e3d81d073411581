using System.Globalization;
using Retrocost.Common;
using Retrocost.Engines;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>Raises the horizon until the lower and the upper bound meet.</summary>
internal sealed class HorizonSearch
{
    // Answers are solved this closely whatever the tolerance, so that the costs that need no change stand out.
    private const double AnswerAccuracy = 1e-9;

    // The most of the distance that is given up for an answer that changes fewer costs.
    private const double VertexAllowance = 1e-7;

    // What is so far off that it can no longer show in any bound.
    private const double Negligible = 1e-16;

    private readonly InverseForm form;
    private readonly SolveOptions options;
    private readonly EngineChoice engines;
    private readonly CancellationToken cancellation;
    private readonly SearchBounds best;
    private readonly HorizonSize size;
    private readonly HorizonGrowth growth;
    private readonly LiveBounds? live;
    private readonly SweepsFirst sweeps;
    private readonly int? truncation;
    private readonly List<HorizonBounds> history = [];
    private StartingPoint? start;

    public HorizonSearch(InverseForm form, SolveOptions options, EngineChoice engines, CancellationToken cancellation)
    {
        this.form = form;
        this.options = options;
        this.engines = engines;
        this.cancellation = cancellation;
        best = new(form);
        size = new(form, engines.MemoryLimit);
        growth = new(form, options.Tolerance);
        live = options.Progress is null ? null : new(options.Progress);
        sweeps = new(form, options, engines, live, cancellation);
        truncation = form.Timeline.Within(options.Horizon);
    }

    /// <summary>Whether the form always has a solution, as a feasibility relaxation does.</summary>
    public bool IsAlwaysFeasible { get; init; }

    /// <summary>The first horizon, where a shorter one is known to be of no use.</summary>
    public int LeastHorizon { get; init; } = 1;

    /// <summary>A point of a like program, such as the same model with other numbers, for the first horizon.</summary>
    public StartingPoint? Start
    {
        init => start = value;
    }

    private bool HasOneHorizon => truncation is not null || form.Tail.IsExact;

    private bool MayBeOptimalAlready =>
        best.Costs is { Distance: > 0, Proof.Program.Kind: not ProgramKind.ZeroTail }
        && best.LowerIsWithinTolerances
        && !IsAlwaysFeasible
        && !cancellation.IsCancellationRequested;

    public SearchResult Run()
    {
        var horizon = truncation ?? Math.Max(growth.Lead, LeastHorizon);
        while (true)
        {
            if ((Solve(horizon) ?? StopIfHopeless(horizon)) is { } result)
            {
                options.Trace?.Invoke(Ending(result));
                return result;
            }

            horizon = size.Affordable(horizon, Math.Min(growth.Next(), SizeLimits.Horizon));
        }
    }

    private static string Ending(SearchResult result)
    {
        var status = result.Status.ToString().ToLowerInvariant();
        return result.Reason is null ? $"search: {status}" : $"search: {status}, because {result.Reason}";
    }

    /// <summary>Solves one horizon, and returns the result unless a longer one could help.</summary>
    private SearchResult? Solve(int horizon)
    {
        var kinds = KindsAt(horizon);
        if (!size.MayFit(horizon, kinds.Length))
            return RunOutOfMemory(horizon, size.LeastBytes(horizon, kinds.Length));

        var programs = Array.ConvertAll(kinds, kind => new FiniteProgram(form, kind, horizon));
        if (!IsAlwaysFeasible && sweeps.Before(programs, best.Gap) is { } early && TakeEarly(early) is { } ended)
            return ended;

        var plan = engines.Plan(programs);
        if (plan.Bytes > engines.MemoryLimit)
            return RunOutOfMemory(horizon, plan.Bytes);

        var goal = Goal(programs[0], programs);
        using var above = new ProgramSolution(programs[0], start, goal);
        using var second = programs is [_, var lower] ? new ProgramSolution(lower, start, Goal(lower, programs)) : null;
        var recovery = new Recovery(engines, second is null ? [above] : [above, second], options.Tolerance)
        {
            NeedsCloseBalance = IsAlwaysFeasible,
            VertexAllowance = HasOneHorizon ? Math.Min(options.Tolerance / 2, VertexAllowance) / 2 : null,
        };
        recovery.Solve(plan);

        var result = Judge(above, second ?? above);
        if (result is not null && MayBeOptimalAlready && ToleratedMisses.Find(programs[0], engines, goal) is { } proof)
            return WithNoChange(proof);
        return result;
    }

    /// <summary>Takes in bounds that were found with no factorisation, and ends the search if they meet.</summary>
    private SearchResult? TakeEarly(ProvenBounds early)
    {
        best.OfferLower(early);
        if (early.Costs is { } costs && best.IsAsNear(costs))
            Keep(costs);

        Record(early.Program);
        if (best.Gap <= options.Tolerance)
            return Met(early.Program);
        return cancellation.IsCancellationRequested ? Stop(null) : null;
    }

    /// <summary>The programs to solve: first the one that gives the answer, last the one that bounds it.</summary>
    private ProgramKind[] KindsAt(int horizon)
    {
        if (truncation is not null)
            return [ProgramKind.Truncation];
        return TailIsNegligible(horizon) ? [ProgramKind.Cycle] : form.Tail.ProgramsAt(horizon);
    }

    /// <summary>
    /// Far enough out, Cycle's multipliers prove nearly its own value on Truncation, which spares Average.
    /// </summary>
    private bool TailIsNegligible(int horizon) =>
        growth.IsAtStart
        && form.Tail == Tail.Repeating
        && form.Shared is null
        && growth.Remaining(horizon) < 1e-4 * options.Tolerance;

    private EngineGoal Goal(FiniteProgram program, FiniteProgram[] all)
    {
        var isAnswer = program == all[0];
        var boundsBelow = program == all[^1] && form.Tail.IsLowerBound(program.Kind);
        var later = isAnswer && program.CoversAllTime ? form.Tail.DistanceBeyond(program.Kind, program.Horizon) : null;
        var accuracy = options.Tolerance / 20;
        return new(
            Accuracy: isAnswer ? Math.Min(AnswerAccuracy, accuracy) : accuracy,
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
            var upper = bounds.Upper + (later ?? double.PositiveInfinity);
            live.Show(program.Horizon, boundsBelow ? bounds.Lower : best.Lower, upper);
        }
    }

    /// <summary>Takes in one horizon's bounds, and ends the search unless a longer one could help.</summary>
    private SearchResult? Judge(ProgramSolution above, ProgramSolution below)
    {
        var program = above.Program;
        var previousLower = best.Lower;
        best.OfferLower(below.Bounds);

        // With no upper bound to be had, the last truncation's costs are all there is to show.
        var onlyLower = truncation is null && program.Kind == ProgramKind.Truncation;

        // Only this horizon's prices can still be moved to a vertex, so they win whenever they close the gap.
        var costs = above.Bounds.Costs;
        if (costs is not null && (onlyLower || best.GapWith(costs) <= options.Tolerance || best.IsAsNear(costs)))
            Keep(costs);

        var isMet = best.Gap <= options.Tolerance && (!onlyLower || HasLevelledOff(program.Horizon, previousLower));
        if (isMet && best.Costs == costs)
        {
            var allowance = Math.Min(options.Tolerance - Math.Max(0, best.Gap), VertexAllowance) / 2;
            above.MoveToVertex(allowance, strictly: engines.IsSmall(program));
            best.Costs = above.Bounds.Costs;
        }

        growth.Note(program.Horizon, onlyLower ? double.PositiveInfinity : best.Gap);
        Record(program);
        if (isMet)
            return Met(program);
        if (cancellation.IsCancellationRequested)
            return Stop(null);
        if (MayBeInfeasible(below) && ProveInfeasible(below.Bounds) is { } infeasible)
            return infeasible;
        if (!LongerCouldHelp(above, below))
            return Stop("the arithmetic is not precise enough to bring the bounds any closer");
        return null;
    }

    private void Keep(ProvenCosts costs)
    {
        best.Costs = costs;
        var proof = costs.Proof;
        start = proof.Multipliers is { } multipliers ? new(proof.Program, proof.Prices, multipliers) : null;
    }

    private void Record(FiniteProgram program)
    {
        double? upper = program.CoversAllTime && double.IsFinite(best.Upper) ? best.Upper : null;
        var bounds = new HorizonBounds(program.Horizon, Math.Min(best.Lower, best.Upper), upper);
        history.Add(bounds);
        options.Progress?.Report(bounds);
        options.Trace?.Invoke(
            string.Create(
                CultureInfo.InvariantCulture,
                $"horizon {program.Horizon}: from {best.Lower:G9} to {best.Upper:G9}, gap {best.Gap:0.0e0}"
            )
        );
    }

    /// <summary>
    /// A truncation's value can rest for long before it rises, so the discount must have run out too.
    /// </summary>
    private bool HasLevelledOff(int horizon, double previousLower) =>
        !growth.IsAtStart
        && growth.Remaining(horizon) <= options.Tolerance
        && Tolerances.RelativeGap(previousLower, best.Lower) <= options.Tolerance;

    /// <summary>
    /// Where the two programs' own values agree, what keeps the bounds apart is rounding. A longer horizon often has
    /// less of it, so the search goes on for as long as the gap keeps falling.
    /// </summary>
    private bool LongerCouldHelp(ProgramSolution above, ProgramSolution below)
    {
        if (HasOneHorizon)
            return false;
        if (below == above || above.Bounds.Costs is null)
            return true;

        var later = form.Tail.DistanceBeyond(above.Program.Kind, above.Program.Horizon) ?? 0;
        var valuesAgree = Tolerances.RelativeGap(below.Value, above.Bounds.Lower + later) <= options.Tolerance / 4;
        return !(valuesAgree && growth.HasStalled);
    }

    /// <summary>Summed weights have a lenient lower program, so there Cycle's lack of a solution is the sign.</summary>
    private bool MayBeInfeasible(ProgramSolution below)
    {
        if (IsAlwaysFeasible || !form.Tail.IsLowerBound(below.Program.Kind))
            return false;
        return double.IsInfinity(form.Tail.SummedWeights is null ? below.Value : best.Upper);
    }

    private SearchResult? ProveInfeasible(ProvenBounds below)
    {
        var relaxation = RelaxationSearch.After(below, options, engines, cancellation);
        if (relaxation.Proof is not { } proof)
            return null;

        var result = Result(SolveStatus.Infeasible);
        result.LowerProof = proof;
        result.UpperProof = null;
        result.FeasibilityRelaxation = relaxation;
        return result;
    }

    private SearchResult? StopIfHopeless(int horizon)
    {
        if (horizon >= SizeLimits.Horizon)
            return Stop($"the horizon has reached its limit of {Words.Count(SizeLimits.Horizon, "period")}");
        if (!growth.HasStalled || growth.Remaining(horizon - growth.Lead) >= Negligible)
            return null;

        return best.Costs is null
            ? Stop("no costs that work for ever were found, and it could not be proven that there are none")
            : Stop("longer horizons no longer bring the bounds closer");
    }

    private SearchResult RunOutOfMemory(int horizon, long bytes)
    {
        var cause = size.NeedsTooMuch(horizon, bytes);
        if (history.Count == 0 && !IsAlwaysFeasible)
            throw new InputException($"{cause}. Make the model or the horizon smaller, or use a larger machine.");
        return Stop(cause);
    }

    private SearchResult WithNoChange(UpperProof proof)
    {
        var result = Met(proof.Program);
        result.Lower = 0;
        result.LowerProof = null;
        result.Upper = 0;
        result.UpperProof = proof;
        return result;
    }

    private SearchResult Met(FiniteProgram program) =>
        Result(program.CoversAllTime ? SolveStatus.Optimal : SolveStatus.Truncated);

    private SearchResult Stop(string? reason) => Result(SolveStatus.Stopped, reason);

    private SearchResult Result(SolveStatus status, string? reason = null)
    {
        var result = new SearchResult
        {
            Status = status,
            Reason = reason,
            Lower = best.Lower,
            LowerProof = best.LowerProof,
            Upper = best.Upper,
            UpperProof = best.Costs?.Proof,
        };
        result.History.AddRange(history);
        return result;
    }
}
