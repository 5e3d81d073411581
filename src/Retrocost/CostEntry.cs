using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost;

/// <summary>One cost or reward of a model that is being built, on which to say how it may change.</summary>
public sealed class CostEntry
{
    private List<Feature>? features;
    private double weight = 1;
    private double lower = double.NegativeInfinity;
    private double upper = double.PositiveInfinity;

    internal CostEntry(double cost) => Cost = cost;

    internal double Cost { get; }

    /// <summary>
    /// Sets what a change of 1 adds to the distance, before the decay. The default is 1, 0 makes a change free, and
    /// infinity freezes the cost.
    /// </summary>
    public CostEntry Weight(double value)
    {
        if (double.IsPositiveInfinity(value))
            return Frozen();

        SettingRules.Require(SettingRules.NotNegative("a weight", value));
        weight = value;
        return this;
    }

    /// <summary>Limits the new value.</summary>
    public CostEntry Limits(double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        SettingRules.Require(SettingRules.Range("a cost", lower, upper));
        this.lower = lower;
        this.upper = upper;
        return this;
    }

    /// <summary>Keeps the value as it is.</summary>
    public CostEntry Frozen() => Limits(Cost, Cost);

    /// <summary>
    /// Makes it move by <paramref name="amount"/> for each unit that one of <see cref="Controls.Parameters"/> moves.
    /// </summary>
    public CostEntry MovesWith(string parameter, double amount = 1)
    {
        SettingRules.Require(SettingRules.Ordinary("an amount", amount));
        (features ??= []).Add(new(parameter, amount, IsShare: false));
        return this;
    }

    /// <summary>
    /// Makes it move by this <paramref name="share"/> of itself for each unit that one of
    /// <see cref="Controls.Parameters"/> moves. A parameter whose value is 1 is then a factor on the cost.
    /// </summary>
    public CostEntry ScalesWith(string parameter, double share = 1)
    {
        SettingRules.Require(SettingRules.Ordinary("a share", share));
        (features ??= []).Add(new(parameter, share, IsShare: true));
        return this;
    }

    internal static CostSheet Sheet(IReadOnlyList<CostEntry> entries)
    {
        return new(Arrays.Of(entries.Count, j => entries[j].Cost))
        {
            Weight = Unless(1, entry => entry.weight),
            Lower = Unless(double.NegativeInfinity, entry => entry.lower),
            Upper = Unless(double.PositiveInfinity, entry => entry.upper),
        };

        double[]? Unless(double usual, Func<CostEntry, double> value) =>
            entries.All(entry => value(entry) == usual) ? null : [.. entries.Select(value)];
    }

    /// <summary>How much each entry moves with each parameter. Shares are of the costs given.</summary>
    internal static SparseColumns Amounts(
        IReadOnlyList<CostEntry> entries,
        double[] costs,
        IReadOnlyList<Parameter> parameters
    )
    {
        var names = parameters.Select(parameter => parameter.Name).ToList();
        var amounts = new SparseColumns.Builder();
        foreach (var (entry, cost) in entries.Zip(costs))
        {
            foreach (var feature in entry.features ?? [])
                amounts.Add(NumberOf(feature.Parameter, names), feature.AmountFor(cost));
            amounts.EndColumn();
        }

        return amounts.Build();
    }

    private static int NumberOf(string parameter, List<string> names)
    {
        if (names.IndexOf(parameter) is >= 0 and var number)
            return number;

        var hint = Words.DidYouMean(parameter, names);
        throw new InputException($"a cost moves with {Words.Quote(parameter)}, which is not a parameter.{hint}");
    }

    private sealed record Feature(string Parameter, double Number, bool IsShare)
    {
        public double AmountFor(double cost) => IsShare ? Number * cost : Number;
    }
}
