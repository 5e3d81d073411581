using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>One period of a decision process. Arrays have one entry for each choice.</summary>
/// <param name="Moves">The choices.</param>
/// <param name="Costs">Their costs.</param>
/// <param name="Policy">The probability of each under the policy; all 0 in a state that the policy leaves out.</param>
/// <param name="Features">How much each cost moves with each parameter.</param>
internal sealed record ProcessPeriod(Moves Moves, CostSheet Costs, double[]? Policy, SparseColumns? Features)
{
    /// <summary>The period with these choices alone.</summary>
    public ProcessPeriod Take(int[] choices) =>
        new(Moves.Take(choices), Costs.Take(choices), Policy?.Take(choices), Features?.Take(choices));
}

/// <summary>A decision process and its policy, as stated.</summary>
internal sealed record ProcessModel(
    Timeline Timeline,
    double Discount,
    bool Maximise,
    Names States,
    Names Actions,
    Func<int, ProcessPeriod> PeriodAt
)
{
    public EndlessBounds? Endless { get; init; }

    public StateParts Parts { get; init; } = StateParts.None;

    /// <summary>The counts or the sampled models that its probabilities come from, if they are known.</summary>
    public MoveEvidence? Evidence { get; init; }

    /// <summary>The states that have no actions, and in which the process ends.</summary>
    public IReadOnlySet<int> Ends { get; init; } = new HashSet<int>();

    /// <summary>
    /// What states are worth as an end or after the last period, with the user's signs. Others are worth 0.
    /// </summary>
    public IReadOnlyDictionary<int, double> Terminal { get; init; } = new Dictionary<int, double>();

    /// <summary>The cost from which an action outside the policy is priced out.</summary>
    public double PricedOutFrom { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// Parameters that may be given other values, but through which costs need not move when solving.
    /// </summary>
    public IReadOnlyList<Parameter>? HeldParameters { get; init; }

    /// <summary>Where the policy was drawn from a log: the share of the log's decisions that it makes.</summary>
    public double? Agreement { get; init; }

    /// <summary>The files that messages about the policy and the start point to.</summary>
    public string? PolicyFile { get; init; }

    public string? StartFile { get; init; }

    /// <summary>Whether nothing but reaching an end keeps its sums finite.</summary>
    public bool MustReachAnEnd => Discount == 1 && !Timeline.HasLastPeriod;

    /// <summary>The listed periods; those with the same data count once.</summary>
    public IEnumerable<ProcessPeriod> DistinctPeriods =>
        Enumerable.Range(0, Timeline.Sample).Select(PeriodAt).Distinct();

    public double TerminalOf(int state) => Terminal.GetValueOrDefault(state);

    /// <summary>Whether a choice is ruled out by its cost, in a state that has a way out.</summary>
    public bool IsPricedOut(ProcessPeriod period, int choice)
    {
        if (!IsTooDear(period, choice))
            return false;
        var others = period.Moves.ChoicesOf(period.Moves.Own.Row[choice]);
        return IsFinite(choice) ? others.Any(other => !IsTooDear(period, other)) : others.Any(IsFinite);

        bool IsFinite(int other) => SettingRules.IsOrdinary(period.Costs.Cost[other]);
    }

    /// <summary>Such as "'cut' in 'old'".</summary>
    public string Describe(Moves moves, int choice) =>
        $"{Words.Quote(Actions[moves.Action[choice]])} in {Words.Quote(States[moves.StateOf(choice)])}";

    /// <summary>The process that stops after so many periods.</summary>
    public ProcessModel StoppedAfter(int periods) =>
        this with
        {
            Timeline = Timeline.First(periods),
            PeriodAt = period => PeriodAt(Timeline.Listed(period)),
        };

    /// <summary>The process with each period changed. Periods with the same data still share them.</summary>
    public ProcessModel WithEachPeriod(Func<ProcessPeriod, ProcessPeriod> change)
    {
        var changed = new Memo<ProcessPeriod, ProcessPeriod>();
        var cache = new PeriodCache<ProcessPeriod>(Timeline, period =>
            changed.Get(PeriodAt(period), () => change(PeriodAt(period)))
        );
        return this with { PeriodAt = period => cache[period] };
    }

    private bool IsTooDear(ProcessPeriod period, int choice)
    {
        var cost = Maximise ? -period.Costs.Cost[choice] : period.Costs.Cost[choice];
        return (cost >= PricedOutFrom || cost > SizeLimits.Number) && !(period.Policy?[choice] > 0);
    }
}
