using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>
/// Finds the actions that a huge or infinite cost rules out. Infinite ones are removed. Finite ones keep their
/// conditions, so that each is checked against the final prices, but would swamp the cost bound and are left out of it.
/// </summary>
internal static class PricedOut
{
    private const double TimesWorse = 1e6;

    public static ProcessModel Drop(ProcessModel model, Diagnostics diagnostics)
    {
        var ordinary = Ordinary(model);
        var marked = model with { PricedOutFrom = TimesWorse * ordinary };
        var names = model.DistinctPeriods.SelectMany(period => NamesIn(marked, period)).Distinct().ToList();
        if (names.Count > 0)
            diagnostics.Warn("priced-out", AreDropped(names, ordinary));
        var finite = marked.WithEachPeriod(period => WithoutInfinite(marked, period));
        _ = finite.PeriodAt(model.Timeline.Sample - 1);
        return finite;
    }

    /// <summary>The size of the largest cost that is not priced out.</summary>
    public static double LargestOther(ProcessModel model)
    {
        double largest = 0;
        foreach (var period in model.DistinctPeriods)
        {
            for (var choice = 0; choice < period.Costs.Count; choice++)
            {
                if (Math.Abs(period.Costs.Cost[choice]) > largest && !model.IsPricedOut(period, choice))
                    largest = Math.Abs(period.Costs.Cost[choice]);
            }
        }
        return largest;
    }

    /// <summary>The median cost, or the most that the policy pays if that is less.</summary>
    private static double Ordinary(ProcessModel model)
    {
        if (model.Timeline.IsEndless)
            return double.PositiveInfinity;
        var median = CostSpread.Of(model.Timeline.Sample, period => model.PeriodAt(period).Costs).Median;
        var mostPaid = model.DistinctPeriods.Max(MostPaid);
        if (median == 0)
            return double.PositiveInfinity;
        return mostPaid > 0 ? Math.Min(median, mostPaid) : median;
    }

    private static double MostPaid(ProcessPeriod period)
    {
        double most = 0;
        for (var choice = 0; choice < period.Costs.Count; choice++)
        {
            if (period.Policy?[choice] > 0)
                most = Math.Max(most, Math.Abs(period.Costs.Cost[choice]));
        }
        return most;
    }

    private static IEnumerable<string> NamesIn(ProcessModel model, ProcessPeriod period) =>
        Enumerable
            .Range(0, period.Costs.Count)
            .Where(choice => model.IsPricedOut(period, choice))
            .Select(choice => model.Describe(period.Moves, choice));

    private static ProcessPeriod WithoutInfinite(ProcessModel model, ProcessPeriod period)
    {
        if (Array.TrueForAll(period.Costs.Cost, SettingRules.IsOrdinary))
            return period;
        var choices = Enumerable
            .Range(0, period.Costs.Count)
            .ToLookup(choice => SettingRules.IsOrdinary(period.Costs.Cost[choice]));
        foreach (var choice in choices[false].Where(choice => !model.IsPricedOut(period, choice)))
            throw MustBeFinite(model, period, choice);
        return period.Take([.. choices[true]]);
    }

    private static string AreDropped(List<string> names, double ordinary)
    {
        if (double.IsInfinity(ordinary))
            return $"Dropped as priced out (infinite): {Words.List(names)}.";
        return $"Dropped as priced out (infinite, or a million times worse than {Words.Number(ordinary)}): "
            + $"{Words.List(names)}. A finite one comes back if it would win.";
    }

    private static InputException MustBeFinite(ProcessModel model, ProcessPeriod period, int choice)
    {
        var (moves, costs, policy, _) = period;
        var isGood = costs.Cost[choice] > 0 == model.Maximise;
        var why = isGood ? "that makes it infinitely good" : "its state has no other action";
        return new(
            costs.File ?? moves.File,
            costs.LineOf(choice),
            $"{model.Describe(moves, choice)} is priced at {Words.Number(costs.Cost[choice])}, "
                + $"but {(policy?[choice] > 0 ? "the policy takes it" : why)}. Give it a finite value."
        );
    }
}
