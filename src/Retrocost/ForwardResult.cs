namespace Retrocost;

/// <summary>How solving a model as it stands ended.</summary>
public enum ForwardStatus
{
    /// <summary>An optimal policy or plan was found.</summary>
    Optimal,

    /// <summary>No plan satisfies the rows and bounds.</summary>
    Infeasible,

    /// <summary>The objective can be improved without end.</summary>
    Unbounded,

    /// <summary>It ended early: at a limit on time, nodes or memory, or by a cancellation.</summary>
    Stopped,
}

/// <summary>A number that belongs to a state, an action, a row or a column in one period.</summary>
/// <param name="Period">The period's label, or null in a finite program.</param>
/// <param name="Name">The state, row or column.</param>
/// <param name="Action">The action, where there is one.</param>
/// <param name="Value">The number.</param>
/// <param name="Repeats">Whether the period belongs to the cycle that goes on for ever.</param>
public sealed record PeriodValue(string? Period, string Name, string? Action, double Value, bool Repeats)
{
    /// <summary>For an action under <see cref="Controls.Noise"/>, how likely it is in its state.</summary>
    public double? Probability { get; init; }
}

/// <summary>A place where the given policy or plan loses.</summary>
/// <param name="Period">The period's label, or null in a finite program.</param>
/// <param name="Name">The state, row or column.</param>
/// <param name="Given">What the policy or plan does there.</param>
/// <param name="Better">What an optimal one does.</param>
/// <param name="Amount">
/// What is lost, in the money of that period. For a policy: by acting so once, and optimally afterwards.
/// </param>
/// <param name="Repeats">Whether the period belongs to the cycle that goes on for ever.</param>
public sealed record Loss(string? Period, string Name, string Given, string Better, double Amount, bool Repeats);

/// <summary>One of the cases of a program that has several.</summary>
/// <param name="Name">The case.</param>
/// <param name="Objective">Its optimal objective, or null if it has none.</param>
/// <param name="Loss">By how much its plan is worse than that, or null if there is no plan or no optimum.</param>
public sealed record ForwardCase(string Name, double? Objective, double? Loss)
{
    /// <summary>The loss before any parameter was set by <see cref="Problem.WithParameter"/>.</summary>
    public double? OldLoss { get; internal init; }
}

/// <summary>The solution of a model with the costs that it has. All numbers have the user's own signs.</summary>
public sealed partial class ForwardResult
{
    internal ForwardResult() { }

    /// <summary>How it ended. A decision process always has an optimal policy.</summary>
    public ForwardStatus Status { get; internal init; }

    /// <summary>
    /// Whether the given policy or plan is optimal: for ever, or up to the horizon if one was given. Null if there is
    /// none.
    /// </summary>
    public bool? PolicyIsOptimal { get; internal init; }

    /// <summary>The periods that count in <see cref="Objective"/>, or null for all.</summary>
    public int? Horizon { get; internal init; }

    /// <summary>The optimal present value; for a decision process, expected from the start.</summary>
    public double? Objective { get; internal init; }

    /// <summary>For a linear program, the value of the dual at <see cref="Prices"/>.</summary>
    public double? DualObjective { get; internal init; }

    /// <summary>
    /// The present value of the given policy or plan, measured in the same way as <see cref="Objective"/>.
    /// </summary>
    public double? GivenObjective { get; internal init; }

    /// <summary>
    /// By how much the given policy or plan is worse than <see cref="Objective"/>; with cases, the mean. Null if there
    /// is none, and for a staged program with no horizon, since its figures count only the listed periods.
    /// </summary>
    public double? Loss { get; internal set; }

    /// <summary>The cases of a program that has several. Its objectives are then their means.</summary>
    public IReadOnlyList<ForwardCase> Cases { get; internal init; } = [];

    /// <summary>For a decision process, each state's optimal value in the first period.</summary>
    public IReadOnlyDictionary<string, double> Values { get; internal init; } = new Dictionary<string, double>();

    /// <summary>
    /// An optimal plan: each column's value, or each state's optimal action with its discounted occupancy from the
    /// start.
    /// In the cycle, an occupancy is summed over all its repeats.
    /// </summary>
    public IReadOnlyList<PeriodValue> Plan { get; internal init; } = [];

    /// <summary>Each row's price or each state's optimal value, in the money of its own period.</summary>
    public IReadOnlyList<PeriodValue> Prices { get; internal init; } = [];

    /// <summary>
    /// Under <see cref="Controls.Noise"/>: each action's share of all discounted decisions from the start. Then
    /// <see cref="Plan"/> lists every action, the values count the noise, and only the losses leave it aside.
    /// </summary>
    public IReadOnlyDictionary<string, double> Shares { get; internal init; } = new Dictionary<string, double>();

    /// <summary>Where the given policy or plan loses, the largest loss first.</summary>
    public IReadOnlyList<Loss> Losses { get; internal init; } = [];
}
