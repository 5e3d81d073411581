namespace Retrocost;

/// <summary>Why no allowed costs work: the decisions that cannot all be optimal at once.</summary>
public sealed record Contradiction
{
    internal Contradiction(IReadOnlyList<Demand> demands) => Demands = demands;

    /// <summary>The decisions that the proof rests on, the weightiest first. At most a few are listed.</summary>
    public IReadOnlyList<Demand> Demands { get; }

    /// <summary>How many decisions the proof rests on in all.</summary>
    public int Count { get; internal init; }

    /// <summary>
    /// Whether easing limits would do, as <see cref="Answer.Easings"/> lists them. Otherwise the decisions contradict
    /// each other whatever the limits, and that list is of single costs that would have to move on their own.
    /// </summary>
    public bool LimitsAreToBlame { get; internal init; }

    /// <summary>
    /// Whether those limits, eased no further, would lead to a flat answer, which explains nothing. See
    /// <see cref="Answer.IsFlat"/>. It is not looked into for a large problem.
    /// </summary>
    public bool EasingIsFlat { get; internal init; }
}

/// <summary>One decision of a <see cref="Contradiction"/>, and what it needs in order to be optimal.</summary>
public sealed record Demand
{
    internal Demand(string name) => Name = name;

    /// <summary>The period's label, or null in a finite program.</summary>
    public string? Period { get; internal init; }

    /// <summary>The state, the column with its period, or a rival plan of an integer program.</summary>
    public string Name { get; }

    /// <summary>In a decision process, the policy's action.</summary>
    public string? Action { get; internal init; }

    /// <summary>In a decision process, the action that must not beat it.</summary>
    public string? Rival { get; internal init; }

    /// <summary>What would pay if the demand were not met, in words.</summary>
    public string Otherwise { get; internal init; } = "";

    /// <summary>
    /// In a process with parameters: the factor of each one that bears on it, the largest being 1. The sum of factor ×
    /// value must be at least <see cref="AtLeast"/> or at most <see cref="AtMost"/>. It is empty where no parameter
    /// can help, and null for other models.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Factors { get; internal init; }

    /// <summary>The least that sum may be, if that is the demand.</summary>
    public double? AtLeast { get; internal init; }

    /// <summary>The most that sum may be, if that is the demand.</summary>
    public double? AtMost { get; internal init; }

    /// <summary>The period, counted from 0, and the column within it.</summary>
    internal (int Period, int Column) Place { get; init; }
}
