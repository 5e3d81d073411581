using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Processes;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Logs;

/// <summary>
/// A saved table of parameters lists pill[60] and pill[61], where the user's own features name pill. This hands each
/// amount of such a family to the level at which it stands.
/// </summary>
internal sealed class FamilyAmounts(ProcessModel model, IReadOnlyList<Parameter> read, int listed, string file)
{
    private readonly Dictionary<(string? Family, string? Level), int> places = read.Take(listed)
        .Index()
        .Where(parameter => parameter.Item.Family is not null)
        .DistinctBy(parameter => (parameter.Item.Family, parameter.Item.Level))
        .ToDictionary(parameter => (parameter.Item.Family, parameter.Item.Level), parameter => parameter.Index);

    /// <param name="stated">The process, with the families after its parameters.</param>
    /// <param name="layout">Its features.</param>
    /// <param name="makesCosts">Whether the costs are sums of amounts times values, and so still lack these.</param>
    public static StatedProcess HandToLevels(StatedProcess stated, FeatureLayout layout, bool makesCosts)
    {
        var read = layout.Parameters;
        var listed = read.Count - layout.Families;
        var model = stated.Model;
        if (model.DistinctPeriods.Any(period => period.Features!.Row.Any(parameter => parameter >= listed)))
        {
            var families = new FamilyAmounts(model, read, listed, layout.Source.Name);
            var periods = Arrays.Of(model.Timeline.Periods, period => families.InPeriod(period, makesCosts));
            model = model with { PeriodAt = period => periods[stated.Model.Timeline.Listed(period)] };
        }

        return stated with
        {
            Model = model,
            Controls = stated.Controls with { Parameters = read[..listed] },
        };
    }

    private ProcessPeriod InPeriod(int period, bool makesCosts)
    {
        var old = model.PeriodAt(period);
        double[] costs = [.. old.Costs.Cost];
        var features = new SparseColumns.Builder();
        for (var choice = 0; choice < costs.Length; choice++)
        {
            foreach (var (parameter, amount) in old.Features!.EntriesOf(choice))
            {
                var place = parameter < listed ? parameter : LevelOf(read[parameter].Name, period, choice);
                features.Add(place, amount);
                if (makesCosts && place != parameter)
                    costs[choice] += amount * read[place].Value;
            }

            features.EndColumn();
        }

        return old with
        {
            Costs = old.Costs.WithCosts(costs),
            Features = features.Build(),
        };
    }

    private int LevelOf(string family, int period, int choice)
    {
        var by = read.First(parameter => parameter.Family == family).By!;
        var level = Facet.Named(model, by, "by").LevelAt(model, period, choice);
        if (places.TryGetValue((family, level), out var place))
            return place;

        var where = model.Describe(model.PeriodAt(period).Moves, choice);
        throw new InputException(
            file,
            0,
            $"{where} has an amount of {Words.Quote(family)}, which has no value where {by} is {Words.Quote(level)}."
        );
    }
}
