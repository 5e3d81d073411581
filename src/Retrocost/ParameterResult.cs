namespace Retrocost;

/// <summary>What the answer says of one parameter.</summary>
public sealed record ParameterResult
{
    internal ParameterResult(string name) => Name = name;

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>Its old value.</summary>
    public double Old { get; internal init; }

    /// <summary>Its new value.</summary>
    public double Value { get; internal init; }

    /// <summary>
    /// Whether some value of it makes the policy optimal while the others keep their old values, whatever its limits.
    /// </summary>
    public bool WorksAlone { get; internal init; }

    /// <summary>The least such value; null where there is no end or no such value.</summary>
    public double? AloneFrom { get; internal init; }

    /// <summary>The greatest such value; null where there is no end or no such value.</summary>
    public double? AloneTo { get; internal init; }

    /// <summary>
    /// Whether <see cref="JointFrom"/> and <see cref="JointTo"/> were found. <see cref="SolveOptions.Ranges"/> asks
    /// for them.
    /// </summary>
    public bool HasJointRange { get; internal init; }

    /// <summary>
    /// Its least value among all allowed values that work, while the others move too. Null is no end.
    /// </summary>
    public double? JointFrom { get; internal init; }

    /// <summary>The greatest such value. Null is no end.</summary>
    public double? JointTo { get; internal init; }

    /// <summary>See <see cref="Parameter.Family"/>.</summary>
    public string? Family { get; internal init; }

    /// <summary>See <see cref="Parameter.Level"/>.</summary>
    public string? Level { get; internal init; }

    /// <summary>False if the solve was stopped before the range was found.</summary>
    internal bool HasRange { get; init; } = true;
}
