namespace Retrocost;

/// <summary>The order in which the values of a parameter's levels must stay.</summary>
public enum ParameterShape
{
    /// <summary>Any.</summary>
    None,

    /// <summary>No level's value is below that of the level before it.</summary>
    Rising,

    /// <summary>No level's value is above that of the level before it.</summary>
    Falling,
}

/// <summary>A named quantity through which costs move. See <see cref="CostEntry.MovesWith"/>.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Value">Its present value, which the costs already include.</param>
public sealed record Parameter(string Name, double Value)
{
    /// <summary>What a change of 1 adds to the distance. 0 makes it free, and infinity freezes it.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The least new value.</summary>
    public double Lower { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest new value.</summary>
    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// In a decision process: "period", "state", "action" or the name of a part of the state. The problem then has,
    /// in place of this parameter, one for each level at which it moves a cost, such as pill[60]. They share its
    /// weight.
    /// </summary>
    public string? By { get; init; }

    /// <summary>With <see cref="By"/>: the order of the values. Levels go by number, or else as first listed.</summary>
    public ParameterShape Shape { get; init; }

    /// <summary>If this is one level of a parameter that has <see cref="By"/>: that parameter's name.</summary>
    public string? Family { get; internal init; }

    /// <summary>If this is one level of a parameter: that level, such as 60.</summary>
    public string? Level => Family is null ? null : Name[(Family.Length + 1)..^1];

    /// <summary>Whether it is still to be replaced by its levels.</summary>
    internal bool AwaitsLevels => By is not null && Family is null;

    /// <summary>Until then, the file and line that complaints about them point to.</summary>
    internal (string File, int Line)? Origin { get; init; }
}
