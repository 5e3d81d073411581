namespace Retrocost;

/// <summary>How a fit ended.</summary>
public enum FitStatus
{
    /// <summary>The estimates are at a maximum of the likelihood.</summary>
    Optimal,

    /// <summary>The search ended early. The estimates are the best so far, and have no standard errors.</summary>
    Stopped,

    /// <summary>The log cannot tell some values of the parameters apart.</summary>
    Unidentified,

    /// <summary>The log is explained ever better as some parameters grow.</summary>
    Unbounded,
}

/// <summary>How standard errors are worked out.</summary>
public enum StandardErrors
{
    /// <summary>From the inverse of the expected information at the states logged.</summary>
    Information,

    /// <summary>From the inverse of the outer product of each decision's score.</summary>
    Outer,

    /// <summary>From each unit's summed score, which allows a unit's decisions to resemble each other.</summary>
    Cluster,

    /// <summary>From that outer product sandwiched in the inverse information, which allows sampling weights.</summary>
    Robust,
}

/// <summary>How to fit a log.</summary>
public sealed record FitOptions
{
    /// <summary>The kind of standard error. Unless it is set, a log with sampling weights gets robust ones.</summary>
    public StandardErrors Errors
    {
        get => StatedErrors ?? StandardErrors.Information;
        init => StatedErrors = value;
    }

    /// <summary>
    /// The scale of the noise on each cost. Null estimates it, which needs some costs in known money.
    /// </summary>
    public double? Noise { get; init; } = 1;

    /// <summary>How many unseen types there are. Each unit of the log is of one of them for good.</summary>
    public int Types { get; init; } = 1;

    /// <summary>
    /// The parameters that have a value for each type; by default, all.
    /// Types are numbered in rising order of the first.
    /// </summary>
    public IReadOnlyList<string> Varying { get; init; } = [];

    internal StandardErrors? StatedErrors { get; init; }
}

/// <summary>One decision in a log.</summary>
/// <param name="State">Where it was made.</param>
/// <param name="Action">What was chosen.</param>
public sealed record Decision(string State, string Action)
{
    /// <summary>Who made it, such as a bus, a patient or a firm. Clustered errors and types need it.</summary>
    public string? Unit { get; init; }

    /// <summary>When, counted from 1. A process that changes with time needs it.</summary>
    public int? Period { get; init; }

    /// <summary>The state that followed, for <see cref="CountedMoves.From"/>.</summary>
    public string? NextState { get; init; }

    /// <summary>How many such decisions this one stands for.</summary>
    public double Count { get; init; } = 1;

    /// <summary>Its weight in a survey. The weights are scaled to a mean of 1 over the decisions.</summary>
    public double? SamplingWeight { get; init; }
}

/// <summary>The estimate of a parameter, or of the noise.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Old">The value that it was given, if any.</param>
/// <param name="Value">The most likely value, or null if the log settles none.</param>
/// <param name="StandardError">Null if it was not estimated, or lies on a limit.</param>
public sealed record Estimate(string Name, double? Old, double? Value, double? StandardError)
{
    private const double NormalQuantile = 1.959963984540054;

    /// <summary>The lower end of its 95% interval.</summary>
    public double? IntervalFrom => Value - (NormalQuantile * StandardError);

    /// <summary>The upper end of its 95% interval.</summary>
    public double? IntervalTo => Value + (NormalQuantile * StandardError);
}

/// <summary>How often an action is taken in a state, by the log and by the fitted model, over all periods.</summary>
/// <param name="State">The state.</param>
/// <param name="Action">The action.</param>
/// <param name="Decisions">How many decisions the log has in this state.</param>
/// <param name="Count">How many of them take this action.</param>
/// <param name="Predicted">The share of them that the model expects to, or its probability if there are none.</param>
public sealed record ActionShare(string State, string Action, double Decisions, double Count, double Predicted)
{
    /// <summary>The share of the state's decisions that take this action, or null if it has none.</summary>
    public double? Logged => Decisions > 0 ? Count / Decisions : null;
}

/// <summary>One of the unseen types of a fit.</summary>
/// <param name="Number">From 1, in rising order of the first parameter that varies.</param>
/// <param name="Share">Its share of the units.</param>
/// <param name="Values">Its value of each parameter of the process.</param>
/// <param name="Chances">Each unit's chance of being of this type, given its choices.</param>
/// <param name="Actions">What it does in each state, beside the log with each unit counted by that chance.</param>
public sealed record FittedType(
    int Number,
    Estimate Share,
    IReadOnlyDictionary<string, double> Values,
    IReadOnlyDictionary<string, double> Chances,
    IReadOnlyList<ActionShare> Actions
);
