using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Estimation;

/// <summary>What a process and its log must be like to be fitted.</summary>
internal static class FitRules
{
    public const int MostParameters = 300;
    public const int MostTypes = 20;

    /// <summary>
    /// For each choice, parameter and type: its amount, and its score and value's slope under three policies.
    /// </summary>
    private const int BytesForEachScore = 56;

    public static void Check(FitTask task)
    {
        var (problem, log, options) = task;
        var parameters = problem.Controls.Parameters ?? [];
        if (options.Noise is { } noise)
            SettingRules.Require(SettingRules.Positive("noise", noise));
        SettingRules.Require(SettingRules.Whole("types", options.Types, MostTypes));
        if (parameters.Count == 0 && options.Noise is not null)
            throw NothingToFit();
        if (parameters.FirstOrDefault(parameter => parameter.Shape != ParameterShape.None) is { } shaped)
            throw HasShape(shaped);
        if (options.Errors == StandardErrors.Cluster && log.Units.Count < 2)
            throw TooFewUnits(log, "cluster errors need at least two units", "take information errors");
        if (options.Types > 1)
            CheckUnitsOfTypes(log, options.Types);

        var estimates = parameters.Count + ((options.Types - 1) * Varying(parameters, options).Length);
        if (estimates > MostParameters)
            throw new InputException(
                $"there are {estimates} parameters, past the limit of {MostParameters} for a fit."
            );

        var choices = Enumerable
            .Range(0, problem.Model.Timeline.Periods)
            .Sum(period => (long)problem.MovesAt(period).Count);
        if (BytesForEachScore * (parameters.Count + 1.0) * options.Types * choices > SizeLimits.Memory)
            throw TooLarge(choices, parameters.Count);
    }

    /// <summary>A unit is of one type as a whole, so it must be known, and have one weight.</summary>
    public static void CheckUnitsOfTypes(DecisionLog log, int types)
    {
        if (log.Units.Count == 0)
            throw TooFewUnits(log, "each unit is of one type for good, so types need units", "fit a single type");

        var weights = new double?[log.Units.Count];
        foreach (var entry in log.Entries)
        {
            weights[entry.Unit] ??= entry.Weight;
            if (weights[entry.Unit] != entry.Weight)
                throw TwoWeights(log, entry.Unit, types);
        }
    }

    /// <summary>The parameters that have a value for each type, as they were named.</summary>
    public static int[] Varying(IReadOnlyList<Parameter> parameters, FitOptions options)
    {
        if (options.Types == 1)
        {
            return options.Varying.Count == 0
                ? []
                : throw new InputException("varying names what differs between types, so it needs types of 2 or more.");
        }

        var named =
            options.Varying.Count == 0
                ? Enumerable.Range(0, parameters.Count)
                : options.Varying.SelectMany(name => PlacesOf(name, parameters));
        int[] varying = [.. named.Distinct().Where(k => parameters[k].Lower < parameters[k].Upper)];
        if (varying.Length == 0)
            throw new InputException(
                "types need a parameter that varies between them, and is not fixed by its limits."
            );

        var inTypes = varying.SelectMany(k =>
            Enumerable.Range(0, options.Types).Select(type => Unknowns.NameInType(parameters[k].Name, type))
        );
        if (inTypes.Intersect(parameters.Select(parameter => parameter.Name)).FirstOrDefault() is { } taken)
            throw new InputException(
                $"{Words.Quote(taken)} would name both a parameter and a type's value. Rename it."
            );
        return varying;
    }

    /// <summary>The parameter of this name, or else all the levels of one that has a value for each.</summary>
    public static List<int> PlacesOf(string name, IReadOnlyList<Parameter> parameters)
    {
        var all = Enumerable.Range(0, parameters.Count).ToList();
        if (all.FindAll(k => parameters[k].Name == name) is [_] exact)
            return exact;
        if (all.FindAll(k => parameters[k].Family == name) is [_, ..] levels)
            return levels;

        var names = parameters.Select(parameter => parameter.Name).ToList();
        var known = names.Count > 0 ? $" Known are {Words.List(names.Select(one => Words.Quote(one)), most: 10)}." : "";
        throw new InputException($"there is no parameter {Words.Quote(name)}.{Words.DidYouMean(name, names)}{known}");
    }

    public static InputException ValuesHaveNoEnd() =>
        new(
            "with a discount of 1, someone who expects noise would go round in circles for ever at every value of the "
                + "parameters tried, because the noise pays more than the circle costs. Give values under which every "
                + "circle is dear, a smaller noise, or a discount below 1."
        );

    private static InputException NothingToFit() =>
        new("there is nothing to estimate. Give features, which say how each cost moves with each parameter.");

    private static InputException HasShape(Parameter parameter) =>
        new(
            $"{Words.Quote(parameter.Family ?? parameter.Name)} has a shape, which fit does not take, since standard "
                + "errors do not hold under one. Leave it out, and see whether the estimates have it."
        );

    private static InputException TooFewUnits(DecisionLog log, string need, string otherwise)
    {
        var lack = log.Units.Count == 0 ? "the log does not say who made each decision" : "the log has only one";
        return new(log.File, 0, $"{need}, and {lack}. Give it a unit column, or {otherwise}.");
    }

    private static InputException TwoWeights(DecisionLog log, int unit, int types) =>
        new(
            log.File,
            0,
            $"the unit {Words.Quote(log.Units[unit])} has several sampling weights, but with {types} types its "
                + "decisions count as one. Give all rows of a unit the same weight."
        );

    private static InputException TooLarge(long choices, int parameters) =>
        new(
            $"{Words.Count(parameters, "parameter")} over {Words.Count(choices, "choice")} are past the limit of "
                + $"{Words.Bytes(SizeLimits.Memory)} of memory. Take fewer parameters, types, states or periods."
        );
}
