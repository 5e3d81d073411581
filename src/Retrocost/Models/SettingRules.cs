using Retrocost.Common;

namespace Retrocost.Models;

/// <summary>What each number may be. A rule returns its complaint, or null, and its caller says where.</summary>
internal static class SettingRules
{
    private const string NotARate = " It is a factor for one period, such as 0.95, not a rate.";

    public static string? Fraction(string name, double value)
    {
        if (value is > 0 and < 1)
            return null;

        var advice = value switch
        {
            1 => " Without it, sums over all time have no finite value; try 0.99.",
            > 1 and < 100 => NotARate,
            _ => "",
        };
        return $"{name} must be strictly between 0 and 1, but is {Words.Number(value, 12)}.{advice}";
    }

    /// <summary>The rule for a discount or a decay in a process that may end.</summary>
    public static string? UpToOne(string name, double value)
    {
        if (value is > 0 and <= 1)
            return null;

        var advice = value is > 1 and < 100 ? NotARate : "";
        return $"{name} must be above 0 and at most 1, but is {Words.Number(value, 12)}.{advice}";
    }

    /// <summary>
    /// The rule for the discount of someone whose choices are noisy, and who may not look ahead at all.
    /// </summary>
    public static string? ZeroToOne(string name, double value) => value == 0 ? null : UpToOne(name, value);

    public static string? Positive(string name, double value) =>
        value is > 0 and <= SizeLimits.Number
            ? null
            : $"{name} must be a number above 0, but is {Words.Number(value)}.";

    public static string? NotNegative(string name, double value) =>
        value is >= 0 and <= SizeLimits.Number
            ? null
            : $"{name} must be a number that is not negative, but is {Words.Number(value)}.";

    /// <summary>The test alone, for loops in which even wording the name would cost too much.</summary>
    public static bool IsOrdinary(double value) => Math.Abs(value) <= SizeLimits.Number;

    public static string? Ordinary(string name, double value) =>
        IsOrdinary(value)
            ? null
            : $"{name} must be a number of size at most {Words.Number(SizeLimits.Number)}, "
                + $"but is {Words.Number(value)}.";

    public static string? Whole(string name, double value, int most) =>
        value >= 1 && value <= most && double.IsInteger(value)
            ? null
            : $"{name} must be a whole number from 1 to the limit of {most}, but is {Words.Number(value)}.";

    public static string? Range(string name, double lower, double upper) =>
        lower <= upper && lower <= SizeLimits.Number && upper >= -SizeLimits.Number
            ? null
            : $"the limits on {name} contradict each other: "
                + $"lower is {Words.Number(lower)} and upper is {Words.Number(upper)}.";

    public static void Require(string? complaint)
    {
        if (complaint is not null)
        {
            throw new InputException(complaint);
        }
    }

    public static Timeline Repeating(int periods, int repeat)
    {
        Require(Whole("periods", periods, SizeLimits.Periods) ?? Whole("repeat", repeat, periods));
        return new(periods - repeat, repeat, new PeriodLabels());
    }

    public static Timeline Endless(EndlessBounds bounds)
    {
        Require(Positive("the cost bound", bounds.CostBound) ?? NotNegative("the reach", bounds.Reach));
        return Timeline.Endless;
    }

    public static void Check(Controls controls)
    {
        if (controls.WeightDecay is { } decay)
            Require(UpToOne("weightDecay", decay));
        if (controls.CostBound is { } costBound)
            Require(Positive("costBound", costBound));
        if (controls.PriceBound is { } priceBound)
            Require(Positive("priceBound", priceBound));
        if (controls.MaxRelativeChange is { } share)
            Require(NotNegative("maxRelativeChange", share));
        if (controls.Noise is { } noise)
            Require(Positive("noise", noise));
        Require(NotNegative("margin", controls.Margin));
        Require(NotNegative("within", controls.Within?.Amount ?? controls.Within?.Percentage ?? 0));
        Require(MarginBesideWithin(controls));
        Require(Clash(controls.TieOverTime, controls.Parameters is not null));
        if (controls is { TieAcross: [_, ..], TieOverTime: false })
            throw new InputException("a tie across states or actions must be one over time too, as in time,state.");
        if (controls.Parameters is { } parameters)
            Check(parameters, controls);
    }

    /// <summary>Names a control that speaks of states and actions, which a linear program does not have.</summary>
    public static string? ForProcessesOnly(Controls controls)
    {
        if (controls.TieAcross is [var first, ..])
            return $"tie names {Words.Quote(first)}, but a linear program's costs can be tied only over time.";
        if (controls.Parameters?.FirstOrDefault(parameter => parameter.By is not null) is not { } parameter)
            return null;
        return $"the parameter {Words.Quote(parameter.Name)} has by, which is for a decision process. "
            + "In a linear program, list a parameter for each group of columns.";
    }

    /// <summary>The features of a problem that has been posed are for its own parameters, in their order.</summary>
    public static string? SameParameters(IReadOnlyList<Parameter>? given, IReadOnlyList<Parameter> own)
    {
        var names = own.Select(parameter => parameter.Name).ToList();
        if (given is null || given.Select(parameter => parameter.Name).SequenceEqual(names))
            return null;
        if (names.Count == 0)
            return "the controls name parameters, but the problem has no features. Give both when posing it.";
        return $"the parameters must be {Words.List(names.Select(name => Words.Quote(name)), most: 10)}, in that "
            + "order. To keep one as it is, give it a weight of infinity.";
    }

    public static string? MarginBesideWithin(Controls controls) =>
        controls is { Within: not null, Margin: > 0 }
            ? "within and margin cannot both be set: within lets other choices win, and margin makes them lose. "
                + "Remove one of them."
            : null;

    public static string? Clash(bool tie, bool parameters) =>
        tie && parameters
            ? "tie and parameters cannot both be set: a parameter already has one value for all time. "
                + "Remove one of them."
            : null;

    public static string? Check(Parameter parameter, Controls controls)
    {
        var name = $"the parameter {Words.Quote(parameter.Name)}";
        if (parameter is { Shape: not ParameterShape.None, By: null })
            return $"{name} has a shape, but no by. Say along what it rises or falls, such as the period.";
        return Ordinary(name, parameter.Value)
            ?? NotNegative($"the weight of {name}", parameter.Weight)
            ?? new CostLimits(controls, double.PositiveInfinity).Conflict(
                name,
                parameter.Value,
                parameter.Lower,
                parameter.Upper
            );
    }

    public static void Check(SolveOptions options)
    {
        Require(Tolerance(options.Tolerance));
        if (options.Horizon is { } horizon)
            Require(Whole("the horizon", horizon, SizeLimits.Horizon));
        if (options.Threads < 1)
            throw new InputException($"the number of threads must be at least 1, but is {options.Threads}.");
        if (options.TimeLimit is { } limit)
            Require(NotNegative("the time limit", limit.TotalSeconds));
        if (options.MemoryLimit is { } bytes)
            Require(Positive("the memory limit", bytes));
    }

    public static string? Tolerance(double value) =>
        value is > 0 and < 1
            ? null
            : $"the tolerance must be between 0 and 1, such as 1e-6, but is {Words.Number(value)}.";

    private static void Check(IReadOnlyList<Parameter> parameters, Controls controls)
    {
        if (parameters.Count == 0)
            throw new InputException("the list of parameters is empty. Name at least one, or leave it out.");

        HashSet<string> names = [];
        foreach (var parameter in parameters)
        {
            var isNew = names.Add(parameter.Name);
            if (!isNew)
                throw new InputException($"the parameter {Words.Quote(parameter.Name)} is listed twice.");
            Require(Check(Freezing.Apply(parameter), controls));
        }
    }
}
