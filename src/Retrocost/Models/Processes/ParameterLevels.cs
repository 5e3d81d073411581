using System.Globalization;
using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>A process with its controls.</summary>
internal sealed record ControlledProcess(ProcessModel Model, Controls Controls);

/// <summary>
/// Replaces each parameter that has <see cref="Parameter.By"/> with a plain one for each of its levels, such as
/// pill[60], and gives each of those its part of the features.
/// </summary>
internal sealed class ParameterLevels
{
    private readonly ProcessModel model;
    private readonly List<Parameter> expanded = [];

    // For each parameter as stated: what it goes by, its first place among the expanded ones, and its levels.
    private readonly Facet?[] facets;
    private readonly int[] firstPlaces;
    private readonly Dictionary<string, int>[] levelPlaces;

    private ParameterLevels(ProcessModel model, IReadOnlyList<Parameter> stated)
    {
        this.model = model;
        facets = [.. stated.Select(FacetOf)];
        firstPlaces = new int[stated.Count];
        levelPlaces = Arrays.Of(stated.Count, _ => new Dictionary<string, int>());
        var levels = LevelsWithFeatures();
        foreach (var (k, parameter) in stated.Index())
        {
            firstPlaces[k] = expanded.Count;
            if (facets[k] is { } facet)
                AddLevels(k, parameter, InOrder(facet, levels[k]));
            else
                expanded.Add(parameter);
        }
    }

    public static ControlledProcess Expand(ProcessModel model, Controls controls)
    {
        var stated = controls.Parameters ?? model.HeldParameters;
        if (stated is null || !stated.Any(parameter => parameter.AwaitsLevels))
            return new(model, controls);

        var levels = new ParameterLevels(model, stated);
        if (controls.Parameters is null)
            return new(levels.Model() with { HeldParameters = levels.expanded }, controls);
        return new(levels.Model(), controls with { Parameters = levels.expanded });
    }

    private static InputException Complaint(Parameter parameter, string cause) =>
        new(parameter.Origin?.File, parameter.Origin?.Line ?? 0, cause);

    private static double? AsNumber(string level) =>
        double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private Facet? FacetOf(Parameter parameter)
    {
        if (!parameter.AwaitsLevels)
            return null;

        var name = $"the parameter {Words.Quote(parameter.Name)}";
        if (model.Timeline.IsEndless)
            throw Complaint(parameter, $"{name} has by, which needs a process that repeats or stops.");
        return Facet.Find(model, parameter.By!)
            ?? throw Complaint(parameter, Facet.Unknown(model, parameter.By!, $"by of {name}"));
    }

    private HashSet<string>[] LevelsWithFeatures()
    {
        var levels = Arrays.Of(facets.Length, _ => new HashSet<string>());
        foreach (var period in Enumerable.Range(0, model.Timeline.Periods).DistinctBy(SourceAt))
        {
            var features = model.PeriodAt(period).Features!;
            for (var choice = 0; choice < features.Columns; choice++)
            {
                foreach (var k in features.RowsOf(choice))
                {
                    if (facets[k] is { } facet)
                        levels[k].Add(facet.LevelAt(model, period, choice));
                }
            }
        }

        return levels;
    }

    /// <summary>Periods in the order of time. Other levels by number if all are numbers, or as first listed.</summary>
    private List<string> InOrder(Facet facet, HashSet<string> levels)
    {
        List<string> listed = [.. facet.Levels(model).Where(levels.Contains)];
        var goesByNumber = facet.Kind != FacetKind.Period && listed.TrueForAll(level => AsNumber(level) is not null);
        return goesByNumber ? [.. listed.OrderBy(AsNumber)] : listed;
    }

    private void AddLevels(int k, Parameter parameter, List<string> levels)
    {
        if (levels.Count == 0)
        {
            var name = Words.Quote(parameter.Name);
            throw Complaint(parameter, $"the parameter {name} has by, but no feature. Give it one, or remove it.");
        }

        foreach (var level in levels)
        {
            levelPlaces[k][level] = expanded.Count;
            expanded.Add(
                parameter with
                {
                    Name = $"{parameter.Name}[{level}]",
                    Weight = parameter.Weight / levels.Count,
                    By = facets[k]!.Name,
                    Family = parameter.Name,
                    Origin = null,
                }
            );
        }
    }

    private ProcessModel Model()
    {
        var features = new Memo<Source, SparseColumns>();
        var shared = new Memo<(ProcessPeriod, Source), ProcessPeriod>();
        var periods = Arrays.Of(model.Timeline.Periods, period =>
        {
            var stated = model.PeriodAt(period);
            var source = SourceAt(period);
            var split = features.Get(source, () => SplitFeatures(period));
            return shared.Get((stated, source), () => stated with { Features = split });
        });
        return model with { PeriodAt = period => periods[model.Timeline.Listed(period)] };
    }

    private SparseColumns SplitFeatures(int period)
    {
        var features = model.PeriodAt(period).Features!;
        var split = new SparseColumns.Builder(features.Entries);
        for (var choice = 0; choice < features.Columns; choice++)
        {
            foreach (var (k, amount) in features.EntriesOf(choice))
            {
                var level = facets[k]?.LevelAt(model, period, choice);
                split.Add(level is null ? firstPlaces[k] : levelPlaces[k][level], amount);
            }

            split.EndColumn();
        }

        return split.Build();
    }

    private Source SourceAt(int period)
    {
        var goesByPeriod = Array.Exists(facets, facet => facet?.Kind == FacetKind.Period);
        return new(model.PeriodAt(period).Moves, model.PeriodAt(period).Features, goesByPeriod ? period : null);
    }

    /// <summary>All that a period's split features depend on.</summary>
    private sealed record Source(Moves Moves, SparseColumns? Features, int? Period);
}
