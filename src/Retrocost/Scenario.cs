namespace Retrocost;

/// <summary>The decisions that an action's share is a share of.</summary>
public enum SharesOver
{
    /// <summary>All discounted decisions from the start.</summary>
    Start,

    /// <summary>One in each state that the log has, as often as it is logged.</summary>
    Log,

    /// <summary>Those in the states that the behaviour leads to in the long run, or until the process ends.</summary>
    LongRun,
}

/// <summary>What to ask of a fitted model: what changes, and which shares to give.</summary>
public sealed record Scenario
{
    /// <summary>Other values of parameters, which then count as known. "wear[2]" names that of one type.</summary>
    public IReadOnlyDictionary<string, double> Values { get; init; } = new Dictionary<string, double>();

    /// <summary>Gives each amount anew. Each cost moves by Σ (new amount − fitted amount) × value.</summary>
    public Func<FeatureAmount, double>? Amounts { get; init; }

    /// <summary>Actions that do not exist.</summary>
    public IReadOnlyList<string> Without { get; init; } = [];

    /// <summary>The decisions that the shares are of.</summary>
    public SharesOver Over { get; init; }

    /// <summary>Other decisions, whose likelihood is wanted. Shares over the log are then over these.</summary>
    public IEnumerable<Decision>? Log { get; init; }

    /// <summary>Nothing counts after this many periods.</summary>
    public int? Horizon { get; init; }

    internal bool ChangesModel => Values.Count > 0 || Amounts is not null || Without.Count > 0;
}

/// <summary>How much one cost moves with one parameter.</summary>
/// <param name="Period">The period, counted from 1.</param>
/// <param name="State">The state.</param>
/// <param name="Action">The action.</param>
/// <param name="Parameter">The parameter.</param>
/// <param name="Amount">The amount as it was fitted, which may be 0.</param>
public sealed record FeatureAmount(int Period, string State, string Action, string Parameter, double Amount);

/// <summary>A figure that a fitted model predicts.</summary>
/// <param name="Value">The figure.</param>
/// <param name="StandardError">From the covariance by the delta method, or null if there is none.</param>
public sealed record Predicted(double Value, double? StandardError);

/// <summary>One figure of a what-if.</summary>
/// <param name="Name">The action, or "cost" or "reward".</param>
/// <param name="After">With the changes.</param>
/// <param name="Before">Without them. Null if nothing changes.</param>
/// <param name="Change">The difference, whose error allows for the two resting on the same estimates.</param>
public sealed record BeforeAndAfter(string Name, Predicted After, Predicted? Before, Predicted? Change);
