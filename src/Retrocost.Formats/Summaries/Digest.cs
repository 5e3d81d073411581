using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Results;

namespace Retrocost.Formats.Summaries;

/// <summary>
/// An answer, and how the terminal, the tables and the report all group it. Each grouping is made once, if asked for.
/// </summary>
internal sealed class Digest
{
    /// <summary>With more lines than this, a list of decisions says less than their sums.</summary>
    public const int ManyDecisions = 10;

    private readonly Lazy<Breakdown?> breakdown;

    /// <param name="answer">The answer.</param>
    /// <param name="by">The names of the facets to sum by, if the user has named any.</param>
    public Digest(Answer answer, IReadOnlyList<string>? by = null)
    {
        Answer = answer;
        Places = new(Problem);
        Periods = new(Problem, Timeline);
        var facets = by?.Select(Places.FacetNamed).Distinct().ToList() ?? [];
        breakdown = new(() => facets.Count > 0 ? Summing().By(facets) : MostTelling());
        HasOwnFacets = facets.Count > 0;
    }

    public Answer Answer { get; }

    public PosedProblem Problem => Answer.Problem;

    public Places Places { get; }

    public PeriodRanges Periods { get; }

    /// <summary>The timeline of the new costs.</summary>
    public Timeline Timeline => Answer.Costs?.Timeline ?? Problem.Timeline;

    /// <summary>The changes of each decision, or of each set that a tie joins, the largest first.</summary>
    public List<ChangeGroup> Decisions => field ??= GroupChanges();

    /// <summary>A finite program's changes by family of columns, where that says more than the single ones.</summary>
    public List<ChangeGroup> Families => field ??= ColumnFamilies.Of(Problem, Answer.Changes);

    /// <summary>The sums that the user asked for, or those that tell many changes or exceptions apart best.</summary>
    public Breakdown? Breakdown => breakdown.Value;

    /// <summary>Whether the user said what to sum by.</summary>
    public bool HasOwnFacets { get; }

    /// <summary>Every place that loses under the old costs or the new ones. Empty without an allowance.</summary>
    public IReadOnlyList<LossPart> LossParts => Answer.Solved.Losses?.Parts ?? [];

    public LossTables LossTables => field ??= new(this);

    /// <summary>Names the periods of those parts.</summary>
    public PeriodRanges LossPeriods => field ??= new(Problem, TimelineOfLosses());

    /// <summary>
    /// What the policy or plan loses under the old costs, where an allowance or the draws have called for it.
    /// </summary>
    public double? OldLoss => Answer.OldLoss ?? DrawResults?.MainLoss;

    public DrawResults? DrawResults => Answer.Draws;

    public DrawText? Draws => DrawResults is { } draws ? new(this, draws) : null;

    public Comparison Comparison => Answer.Solved.Comparison.Value;

    /// <summary>What the policy or plan loses under the old costs, where that is known and not 0.</summary>
    public Shortfall? Loses => Answer.LowerBound == 0 ? null : Shortfall.Of(Problem, Comparison);

    /// <summary>Whether the policy or plan need only be nearly optimal.</summary>
    public bool AllowsLoss => Problem.Controls.Within is not null;

    public bool HasParameters => Answer.Parameters.Count > 0;

    public bool IsPayout => Problem.Controls.Distance == DistanceKind.Payout;

    /// <summary>What following the policy or plan is paid, in money.</summary>
    public double Paid => Answer.Payout ?? Answer.LowerBound;

    /// <summary>Whether weights make the distance another figure than what is paid.</summary>
    public bool PayoutIsWeighted => Words.Number(Paid) != Words.Number(Answer.UpperBound ?? Answer.LowerBound);

    public bool NeedsNoChange => Answer is { Status: SolveStatus.Optimal, Costs.Changed: 0 };

    public When When(ChangeGroup decision) => Periods.Of(decision.Changes.Select(change => change.Place.Period));

    private List<ChangeGroup> GroupChanges()
    {
        return Problem.Controls.TieAcross is [_, ..]
            ? ChangeGroup.ByTie(Problem, Answer.Changes)
            : ChangeGroup.ByDecision(Answer.Changes);
    }

    /// <summary>The old loss may take more periods to settle into its cycle than the new costs do.</summary>
    private Timeline TimelineOfLosses()
    {
        if (!Timeline.Repeats || LossParts.Count == 0)
            return Timeline;
        var once = LossParts.Where(part => !part.Repeats).Select(part => part.Place.Period + 1);
        var repeating = LossParts.Where(part => part.Repeats).Select(part => part.Place.Period + 1 - Timeline.Cycle);
        return Timeline with { Lead = Math.Max(0, once.Concat(repeating).Max()) };
    }

    private Summing Summing() =>
        new(Problem, Timeline, [.. Answer.Changes.Select(Summand.Of), .. LossParts.Select(Summand.Of)]);

    private Breakdown? MostTelling()
    {
        if (!HasParameters && Decisions.Count > ManyDecisions)
            return Summing().MostTelling(term => term.Change);
        return LossTables.Lines.Count(line => line.Loss > 0) > ManyDecisions
            ? Summing().MostTelling(term => term.Loss)
            : null;
    }
}
