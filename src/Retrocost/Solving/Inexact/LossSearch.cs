using Retrocost.Form;
using Retrocost.Models.Losses;

namespace Retrocost.Solving.Inexact;

/// <summary>
/// Finds the nearest costs under which the loss is within an allowance, or least. It minimises the distance plus μ
/// times the loss, which is an inverse problem of the usual form, and searches for the multiplier μ.
/// </summary>
internal sealed class LossSearch(PenaltySolver solver, SolveOptions options, CancellationToken cancellation)
{
    private const string Imprecise = "the arithmetic is not precise enough to bring the bounds any closer";
    private const double Growth = 8;
    private const int MostMultipliers = 60;

    // After so many multipliers whose costs all lose too much, it is asked whether any costs could do.
    private const int TriesBeforeLeast = 2;

    // The gap to which a penalty is solved while the multiplier is still far off, and the least that doubles can show.
    private const double RoughGap = 1e-3;
    private const double SmallestGap = 1e-13;

    private readonly LossModel model = solver.Model;
    private readonly SearchResult result = new();

    public LossProofs Proofs { get; private set; } = new(solver.Model);

    /// <summary>The multiplier to begin with, where an earlier search has shown one.</summary>
    public double? Hint { get; init; }

    /// <summary>A solve that needs no longer horizon gains little from a wide gap, and loses its vertex.</summary>
    private bool HasOneHorizon =>
        options.Horizon is not null || !model.Form.Timeline.Repeats || model.Form.Tail.IsExact;

    private double FirstGap => HasOneHorizon ? options.Tolerance / 4 : RoughGap;

    public SearchResult Run()
    {
        try
        {
            Search();
        }
        catch (OperationCanceledException)
        {
            Stop(null);
        }

        result.UpperProof = Proofs.New?.Proof;
        result.Upper = Proofs.New?.Distance ?? double.PositiveInfinity;
        result.Lower = Math.Min(result.Lower, result.Upper);
        var horizon = Proofs.New?.Program.Horizon ?? (Proofs.Least ?? Proofs.Nearest)?.Proof.Program.Horizon ?? 1;
        result.History.Add(Bounds(horizon, result.Lower, result.Upper));
        return result;
    }

    /// <summary>The relative gap on a penalty that leaves so much open in the distance.</summary>
    private static double GapFor(double open, double distance, double weightedLoss) =>
        Math.Clamp(open / (distance + weightedLoss), SmallestGap, RoughGap);

    private void Search()
    {
        var old = solver.Solve(Penalty.OldLoss, LossProofs.Excess / 4);
        if (old.Status == SolveStatus.Stopped)
        {
            Stop(old.Reason);
            return;
        }

        if (old.Costs is not null)
            Proofs = Proofs with { Old = old.Costs, OldAtLeast = old.Bound };
        if (model.Allowance(options.Horizon) is { } allowance)
            Meet(new Frontier(allowance));
        else
            LoseLeast();
    }

    /// <summary>The old costs, if they are within their limits and could be the answer as they stand.</summary>
    private PricedLoss? AllowedOldCosts()
    {
        var needsZeroTail = options.Horizon is null && model.HasZeroTail;
        if (Proofs.Old is not { } old || needsZeroTail)
            return null;
        return old.Program.Groups.All(group => IsAllowed(group.Stage)) ? old : null;

        static bool IsAllowed(Stage stage) =>
            Enumerable
                .Range(0, stage.Count)
                .All(column => stage.Allowed(column, stage.Cost[column]) == stage.Cost[column]);
    }

    private void Meet(Frontier frontier)
    {
        Proofs = Proofs with { Allowance = frontier.Allowance };
        frontier.Offer(AllowedOldCosts());
        Keep(frontier);
        var multiplier = Hint ?? model.UsualMultiplier(options.Horizon);
        for (var tries = 1; !BoundsMeet(); tries++)
        {
            var open = frontier.Upper - frontier.Lower;
            var solution = Narrow(frontier, multiplier);
            var hasNoCosts = frontier.Inside is null && (tries == TriesBeforeLeast || solution.Costs is null);
            if (hasNoCosts && !CanBeMet(frontier))
                return;

            Keep(frontier);
            var hasStalled = frontier.Chord == multiplier && frontier.Upper - frontier.Lower >= open;
            var isOver = hasStalled || tries == MostMultipliers || cancellation.IsCancellationRequested;
            if (isOver && !BoundsMeet())
            {
                Stop(solution.Reason ?? Imprecise);
                return;
            }

            multiplier = frontier.Chord ?? (frontier.Inside is null ? multiplier * Growth : multiplier / Growth);
        }

        Finish();
    }

    private PenaltySolution Narrow(Frontier frontier, double multiplier)
    {
        var weighted = multiplier * frontier.Allowance;
        var gap = FirstGap;
        if (frontier.Inside is not null)
        {
            var open = HasOneHorizon ? 0 : (frontier.Upper - frontier.Lower) / 100;
            gap = GapFor(Math.Max(open, options.Tolerance * frontier.Upper / 4), frontier.Upper, weighted);
        }

        var solution = solver.Solve(Penalty.OnLoss(multiplier), gap, Shown(weighted));
        if (solution.Status != SolveStatus.Infeasible)
            frontier.Offer(solution.Bound);
        frontier.Offer(solution.Costs);
        return solution;
    }

    /// <summary>Finds the least loss, and ends the search unless that meets the allowance.</summary>
    private bool CanBeMet(Frontier frontier)
    {
        var least = solver.Solve(Penalty.LeastLoss, Math.Min(options.Tolerance, LossProofs.Excess) / 4);
        frontier.Offer(least.Costs);
        if (frontier.Inside is not null)
            return true;

        if (least.Bound is not null && LossProofs.RulesOut(least.Bound, frontier.Allowance))
            EndInfeasible(least.Bound);
        else
            Stop(least.Reason ?? "the allowance is too near the least loss to tell whether it can be met");
        return false;
    }

    private void LoseLeast()
    {
        var old = AllowedOldCosts();
        Keep(old, bound: null);
        if (old?.Loss == 0)
        {
            Finish();
            return;
        }

        var least = solver.Solve(Penalty.LeastLoss, options.Tolerance / 4, Shown(double.PositiveInfinity));
        Proofs = Proofs with { Least = least.Bound };
        var enough = least.Lower + (options.Tolerance * model.Scale(Proofs.Old?.Loss, options.Horizon));
        if (least.Status == SolveStatus.Infeasible)
        {
            EndInfeasible(least.Bound);
            return;
        }

        if (old?.Loss <= enough)
        {
            Finish();
            return;
        }

        if (least.Costs is { } costs && !(old?.Loss <= costs.Loss))
            Keep(costs, bound: null);
        if (least.Costs?.Loss <= enough)
            ComeNearest(enough);
        else
            Stop(least.Reason ?? Imprecise);
    }

    /// <summary>Raises the multiplier until the costs lose little enough. None that lose no more are then nearer.</summary>
    private void ComeNearest(double enough)
    {
        // Planes lie thickest where the loss is least, so they need no gentle approach.
        var multiplier = Hint ?? model.UsualMultiplier(options.Horizon) * (solver.Planes is null ? 1 : Growth * Growth);
        var gap = FirstGap;
        for (var tries = 0; tries < MostMultipliers && !BoundsMeet(); tries++)
        {
            var solution = solver.Solve(Penalty.OnLoss(multiplier), gap, Shown(double.PositiveInfinity));
            if (solution.Costs is not { } costs || cancellation.IsCancellationRequested)
                break;

            // Each solve must be close enough to show what is left of the loss, and in the end of the distance.
            var losesTooMuch = costs.Loss > enough;
            var open = losesTooMuch ? multiplier * (costs.Loss - enough) / 100 : options.Tolerance * costs.Distance / 4;
            var needed = GapFor(open, costs.Distance, multiplier * costs.Loss);
            if (losesTooMuch)
            {
                multiplier *= Growth;
            }
            else
            {
                Keep(costs, solution.Bound);
                if (needed > gap / 2)
                    break;
            }

            gap = Math.Min(gap, needed);
        }

        if (BoundsMeet())
            Finish();
        else
            Stop(Imprecise);
    }

    private bool BoundsMeet() =>
        Proofs.New is { } costs && Tolerances.RelativeGap(result.Lower, costs.Distance) <= options.Tolerance;

    private void Keep(Frontier frontier)
    {
        Proofs = Proofs with { New = frontier.Best(), Nearest = frontier.Bound };
        result.Lower = frontier.Lower;
        Show(result.Lower);
    }

    /// <summary>For the least loss, the allowance is whatever the costs lose.</summary>
    private void Keep(PricedLoss? costs, PenaltyBound? bound)
    {
        Proofs = Proofs with { New = costs, Nearest = bound, Allowance = costs?.Loss };
        result.Lower = costs is null || bound is null ? 0 : Math.Max(0, bound.OnDistance(costs.Loss));
    }

    private void Show(double lower)
    {
        var horizon = Proofs.New?.Program.Horizon ?? 1;
        options.Progress?.Report(Bounds(horizon, lower, Proofs.New?.Distance ?? double.PositiveInfinity));
    }

    private HorizonBounds Bounds(int horizon, double lower, double upper) =>
        new(horizon, Math.Min(lower, upper), Proofs.New is { Program.CoversAllTime: true } ? upper : null);

    /// <summary>Turns a penalty's bounds into those on the distance. An allowance that is not yet known is infinite.</summary>
    private AtOnce? Shown(double weightedAllowance) =>
        options.Progress is null
            ? null
            : new(bounds => Show(Math.Max(result.Lower, bounds.LowerBound - weightedAllowance)));

    private void Finish() =>
        result.Status = Proofs.New!.Program.CoversAllTime ? SolveStatus.Optimal : SolveStatus.Truncated;

    private void EndInfeasible(PenaltyBound? least)
    {
        Proofs = Proofs with { Least = least, Nearest = null, New = null };
        result.Lower = 0;
        result.Status = SolveStatus.Infeasible;
    }

    private void Stop(string? reason)
    {
        result.Status = SolveStatus.Stopped;
        result.Reason = cancellation.IsCancellationRequested ? null : reason;
    }

    /// <summary>Passes bounds on from the thread that found them, which Progress&lt;T&gt; would not.</summary>
    private sealed class AtOnce(Action<HorizonBounds> show) : IProgress<HorizonBounds>
    {
        public void Report(HorizonBounds value) => show(value);
    }
}
