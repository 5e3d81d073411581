using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models.Losses;

namespace Retrocost.Solving.Inexact;

/// <summary>How far the least value of a penalty has been found.</summary>
/// <param name="Status">Whether the two meet.</param>
/// <param name="Costs">The best costs found, if any.</param>
/// <param name="Bound">What bounds the value from below, if anything.</param>
internal sealed record PenaltySolution(SolveStatus Status, PricedLoss? Costs, PenaltyBound? Bound)
{
    /// <summary>Why it stopped early.</summary>
    public string? Reason { get; init; }

    public double Lower => Bound?.Value ?? 0;
}

/// <summary>Solves a form with the engines, from a horizon on.</summary>
internal delegate SearchResult FormSearch(InverseForm form, SolveOptions options, int leastHorizon);

/// <summary>Minimises penalties for one problem: by best policies where that is quick, or else by an engine.</summary>
internal sealed class PenaltySolver(
    LossModel model,
    SolveOptions options,
    FormSearch search,
    CancellationToken cancellation
)
{
    // The last horizon that a weighted penalty needed, below which the next need not look.
    private int leastHorizon = 1;

    public LossModel Model => model;

    /// <summary>The planes found so far, where the problem is solved by them.</summary>
    public CuttingPlanes? Planes => field ??= CuttingPlanes.For(Policies, options);

    public bool HasUsedEngine { get; private set; }

    private BestPolicies? Policies => field ??= BestPolicies.For(model, options, cancellation);

    /// <param name="penalty">What to minimise.</param>
    /// <param name="tolerance">The relative gap to reach.</param>
    /// <param name="progress">Is told the bounds on the penalty's value as they improve.</param>
    public PenaltySolution Solve(Penalty penalty, double tolerance, IProgress<HorizonBounds>? progress = null)
    {
        var form = new PenaltyForm(model, penalty);
        var direct = penalty.Costs == CostFreedom.Frozen ? Policies?.Solve(form) : Planes?.Solve(form, tolerance);
        var solution = direct ?? ByEngine(form, tolerance, progress);
        options.Trace?.Invoke(Describe(penalty, solution, direct is null ? "an engine" : "best policies"));
        return solution;
    }

    private static string Describe(Penalty penalty, PenaltySolution solution, string way)
    {
        var found = solution.Costs is { } costs
            ? $"distance {Words.Number(costs.Distance, 10)}, loss {Words.Number(costs.Loss, 10)}"
            : "no costs";
        return $"penalty with {penalty.Costs} costs and multiplier {Words.Number(penalty.Multiplier)}, by {way}: "
            + $"{solution.Status}, {found}, at least {Words.Number(solution.Lower, 12)}";
    }

    private PenaltySolution ByEngine(PenaltyForm form, double tolerance, IProgress<HorizonBounds>? progress)
    {
        HasUsedEngine = true;
        var isWeighted = form.Penalty.Costs == CostFreedom.Weighted;
        var inner = options with
        {
            Tolerance = tolerance,
            Progress = progress,
            Horizon = options.Horizon ?? (form.IsCutShort ? model.Span(null).Periods : null),
        };
        var result = search(form.Form, inner, isWeighted ? leastHorizon : 1);
        if (isWeighted)
            leastHorizon = Math.Max(leastHorizon, result.Horizon);

        var lower = result.Status == SolveStatus.Infeasible ? double.PositiveInfinity : result.Lower;
        return new(
            result.Status,
            result.UpperProof is { } upper ? form.Read(upper) : null,
            result.LowerProof is { } proof ? new(form, proof, lower) : null
        )
        {
            Reason = result.Reason,
        };
    }
}
