using Retrocost.Common;

namespace Retrocost;

/// <summary>The way in which the user's numbers, costs or rewards, may move.</summary>
public enum Allow
{
    /// <summary>Up or down.</summary>
    Both,

    /// <summary>Only up: a tax on costs, or a subsidy on rewards.</summary>
    Increase,

    /// <summary>Only down: a subsidy on costs, or a tax on rewards.</summary>
    Decrease,
}

/// <summary>How the size of a change is measured.</summary>
public enum DistanceKind
{
    /// <summary>The weighted sum of all changes, however seldom their states are visited.</summary>
    Sum,

    /// <summary>For a decision process: what following the policy from the start is paid, in present value.</summary>
    Payout,
}

/// <summary>How much worse than the best one a policy or plan may be under the new costs.</summary>
public sealed record Within
{
    private Within() { }

    /// <summary>As little as any allowed costs can make it.</summary>
    public static Within Least { get; } = new();

    /// <summary>The allowance in money, if it was given so.</summary>
    public double? Amount { get; private init; }

    /// <summary>The allowance as a percentage of the size of the objective under the old costs, if it was given so.</summary>
    public double? Percentage { get; private init; }

    /// <summary>A loss of at most this much.</summary>
    public static Within Loss(double amount) => new() { Amount = amount };

    /// <summary>A loss of at most this percentage of the size of its objective under the old costs.</summary>
    public static Within Percent(double percentage) => new() { Percentage = percentage };

    /// <summary>As a manifest has it: "2.5", "5%" or "least".</summary>
    public override string ToString()
    {
        if (Amount is { } amount)
            return Words.Exact(amount);
        return Percentage is { } percentage ? $"{Words.Exact(percentage)}%" : "least";
    }
}

/// <summary>
/// What may change, and how a change is measured. Controls on a single cost are on its <see cref="CostEntry"/>.
/// </summary>
public sealed record Controls
{
    private readonly Allow? allow;

    /// <summary>How a change is measured.</summary>
    public DistanceKind Distance { get; init; }

    /// <summary>β: a change in the n-th period counts its weight times βⁿ⁻¹. By default, the discount.</summary>
    public double? WeightDecay { get; init; }

    /// <summary>
    /// No new cost is larger in size. By default ten times the largest cost; none for a finite program or with
    /// parameters.
    /// </summary>
    public double? CostBound { get; init; }

    /// <summary>
    /// For a staged program: the bound on each row's price, with the row scaled to a largest coefficient of 1.
    /// By default the cost bound over 1 − discount, raised where that holds the answer back.
    /// </summary>
    public double? PriceBound { get; init; }

    /// <summary>By how much every other action, or one unit off any tight bound or inequality, must lose.</summary>
    public double Margin { get; init; }

    /// <summary>
    /// The way in which numbers may move. By default both, or for a payout the way that favours the one who decides.
    /// </summary>
    public Allow Allow
    {
        get => allow ?? Allow.Both;
        init => allow = value;
    }

    /// <summary>No number moves by more than this share of its size.</summary>
    public double? MaxRelativeChange { get; init; }

    /// <summary>Whether each decision gets one lasting change, the same in every period.</summary>
    public bool TieOverTime { get; init; }

    /// <summary>
    /// With <see cref="TieOverTime"/> in a decision process: what else a change is the same across. Each is "state",
    /// "action" or the name of a part of the state.
    /// </summary>
    public IReadOnlyList<string>? TieAcross { get; init; }

    /// <summary>How much the policy or plan may lose under the new costs. By default it must be optimal.</summary>
    public Within? Within { get; init; }

    /// <summary>
    /// For a decision process: each first state's probability. The policy then matters only where it can lead.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Start { get; init; }

    /// <summary>The only quantities through which costs may move.</summary>
    public IReadOnlyList<Parameter>? Parameters { get; init; }

    /// <summary>
    /// For a decision process: the scale of the Gumbel noise on each cost, under which <see cref="Problem.Forward"/>
    /// gives each action a probability. <see cref="Problem.NearestCosts"/> ignores it.
    /// </summary>
    public double? Noise { get; init; }

    internal bool StatesAllow => allow is not null;
}
