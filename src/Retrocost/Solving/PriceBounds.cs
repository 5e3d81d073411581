using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Results;

namespace Retrocost.Solving;

/// <summary>
/// Raises a staged program's default price bound where it holds the answer back, and warns of one that must stay.
/// </summary>
/// <param name="search">Solves a problem as it is posed.</param>
/// <param name="options">How it does.</param>
/// <param name="notes">Where warnings go.</param>
/// <param name="cancellation">Ends the raising.</param>
internal sealed class PriceBounds(
    Func<PosedProblem, Attempt> search,
    SolveOptions options,
    Diagnostics notes,
    CancellationToken cancellation
)
{
    // A price that must be larger still comes from a badly scaled row, which the user should hear of.
    private const double MostRaise = 1e6;
    private const double NearBound = 0.999;

    /// <summary>The attempt that stands.</summary>
    public Attempt RaiseWhereNeeded(Attempt first)
    {
        if (first.Problem.PriceBound is not { } bound)
        {
            return first;
        }

        // Not under a horizon: a truncation's value is defined by the bound, which its last prices often reach.
        if (first.Problem.Controls.PriceBound is null && options.Horizon is null)
        {
            return Raise(first, bound);
        }

        if (first.Result.Status == SolveStatus.Infeasible && WithCosts(first, bound) is { } eased)
        {
            notes.Warn("price-bound-binds", RulesOutAll(first, eased, withinHorizon: options.Horizon is not null));
        }

        WarnIfHeldBack(first);
        return first;
    }

    private Attempt Raise(Attempt first, double bound)
    {
        var best = first;
        if (first.Result.UpperProof is null && WithCosts(first, bound) is { } eased)
            best = eased;

        while (HeldBack(best) is not null && !cancellation.IsCancellationRequested)
        {
            var larger = 10 * best.Problem.PriceBound!.Value;
            if (larger > 2 * MostRaise * bound)
            {
                WarnIfHeldBack(best);
                break;
            }

            var next = Under(first, larger);
            if (!(next.Result.Upper < best.Result.Lower * (1 - (options.Tolerance / 10))))
            {
                break;
            }

            best = next;
        }

        if (best != first)
        {
            notes.Warn("price-bound-raised", WasRaised(first, best));
        }

        return best;
    }

    /// <summary>An attempt with a much larger bound that finds costs, if one does.</summary>
    private Attempt? WithCosts(Attempt first, double bound)
    {
        for (var times = 1000.0; times <= MostRaise && !cancellation.IsCancellationRequested; times *= 1000)
        {
            if (Under(first, times * bound) is { Result.UpperProof: not null } next)
            {
                return next;
            }
        }

        return null;
    }

    private Attempt Under(Attempt first, double bound) =>
        search(first.Problem.With(first.Problem.Controls with { PriceBound = bound }));

    private void WarnIfHeldBack(Attempt attempt)
    {
        if (HeldBack(attempt) is { } row)
        {
            notes.Warn("price-bound-binds", HoldsBack(attempt, row, withinHorizon: options.Horizon is not null));
        }
    }

    /// <summary>
    /// The row whose bound costs most, if the distance would gain, to first order, from each price at its bound being
    /// twice as large.
    /// </summary>
    private string? HeldBack(Attempt attempt)
    {
        if (attempt.Result.UpperProof is not { Multipliers: { } multipliers } proof || attempt.Result.Upper == 0)
            return null;

        var gains = Gains(proof, proof.Program.Totals(multipliers)).ToList();
        if (!(gains.Sum(gain => gain.Amount) > options.Tolerance / 100 * attempt.Result.Upper))
            return null;

        var most = gains.MaxBy(gain => gain.Amount)!;
        return attempt.Problem.Wording.RowName(most.Period, most.Row);
    }

    private static IEnumerable<Gain> Gains(UpperProof proof, double[] totals)
    {
        foreach (var (period, offset, box) in proof.Program.Blocks.Take(proof.Program.Periods))
        {
            for (var row = 0; row < box.Count; row++)
            {
                var price = Math.Abs(proof.Prices[offset + row]);
                var isAtBound = price >= NearBound * Math.Max(-box.Lower[row], box.Upper[row]);
                if (isAtBound)
                    yield return new(period, row, Math.Abs(totals[offset + row]) * price);
            }
        }
    }

    private static string RulesOutAll(Attempt first, Attempt eased, bool withinHorizon) =>
        $"The price bound binds: priceBound = {BoundOf(first)} is what rules out all "
        + $"{first.Problem.Wording.Nouns.Cost}s. With {BoundOf(eased)}, some are allowed"
        + (withinHorizon ? " over these periods." : ".");

    private static string WasRaised(Attempt first, Attempt best) =>
        $"The default priceBound of {BoundOf(first)} held back the costs that work for ever, "
        + $"so it was raised to {BoundOf(best)}.";

    private static string HoldsBack(Attempt attempt, string row, bool withinHorizon) =>
        $"The price bound binds: priceBound = {BoundOf(attempt)} holds back the price of {Words.Quote(row)}. "
        + $"A larger one may give a smaller {(withinHorizon ? "lower bound" : "distance")}.";

    private static string BoundOf(Attempt attempt) => Words.Number(attempt.Problem.PriceBound!.Value);

    /// <summary>What the distance would gain from one price.</summary>
    private sealed record Gain(int Period, int Row, double Amount);
}
