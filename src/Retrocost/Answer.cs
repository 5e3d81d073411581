using Retrocost.Answers;
using Retrocost.Inverse;
using Retrocost.Verification;

namespace Retrocost;

/// <summary>How a solve ended.</summary>
public enum SolveStatus
{
    /// <summary>The bounds meet.</summary>
    Optimal,

    /// <summary>Only a lower bound was asked for, or exists.</summary>
    Truncated,

    /// <summary>Time, memory or precision ran out, or the solve was cancelled. The bounds still hold.</summary>
    Stopped,

    /// <summary>It is proven that no allowed costs make the policy or plan optimal.</summary>
    Infeasible,
}

/// <summary>The nearest costs found, and what is proven about them. All numbers have the user's own signs.</summary>
public sealed class Answer
{
    private readonly Lazy<IReadOnlyList<CostChange>> changes;

    internal Answer(Attempt attempt, NewCosts? costs)
    {
        (Attempt, Costs) = (attempt, costs);
        changes = new(() => costs is null ? [] : ChangeList.Of(attempt, costs));
    }

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status => Attempt.Result.Status;

    /// <summary>No allowed costs are nearer than this. With a horizon, the truncation's optimal value. 0 for an infeasible problem.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>The distance of the costs returned, over all time. Null when none are known to work for ever.</summary>
    public double? UpperBound { get; internal init; }

    /// <summary>The same as <see cref="UpperBound"/>.</summary>
    public double? Distance => UpperBound;

    /// <summary>The last horizon tried.</summary>
    public int Horizon => Attempt.Result.Horizon;

    /// <summary>The engine that was used.</summary>
    public Engine Engine { get; internal init; }

    /// <summary>The best bounds after each horizon.</summary>
    public IReadOnlyList<HorizonBounds> History { get; internal init; } = [];

    /// <summary>
    /// The costs that differ, in order of time, with the repeating cycle once. In a model that never repeats,
    /// an answer with an <see cref="UpperBound"/> also sets every cost after the last of these periods to 0.
    /// </summary>
    public IReadOnlyList<CostChange> Changes => changes.Value;

    /// <summary>The new value of each parameter, and the range of it that explains the policy alone.</summary>
    public IReadOnlyList<ParameterResult> Parameters { get; internal init; } = [];

    /// <summary>For an infeasible problem: the least easing of the limits that would do.</summary>
    public IReadOnlyList<LimitEasing> Easings { get; internal init; } = [];

    /// <summary>For a decision process: the expected present value of the changes met by following the policy from the start.</summary>
    public double? ExpectedChange { get; internal init; }

    /// <summary>The wall time from the model in memory to the answer in memory.</summary>
    public TimeSpan SolveTime { get; internal init; }

    /// <summary>What was noticed in reading and solving.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal Attempt Attempt { get; }

    internal Problem Problem => Attempt.Problem;

    internal NewCosts? Costs { get; }

    internal double Tolerance { get; init; }

    /// <summary>The same problem with the new costs, for which the policy or plan is optimal.</summary>
    /// <exception cref="InvalidOperationException">No costs were found, or the model never repeats.</exception>
    public Problem WithNewCosts() => Costs is not null && !Problem.Timeline.IsEndless
        ? Problem.With(Problem.Controls with { Parameters = Problem.Controls.Parameters?.Zip(Parameters, (old, found) => old with { Value = found.Value }).ToList() }, Costs.Timeline, Costs.Periods)
        : throw new InvalidOperationException(Costs is null ? "This answer has no costs." : "A model that never repeats has no finite list of costs.");

    /// <summary>Checks the proof of both bounds without any engine, and returns what fails: nothing, for a sound answer.</summary>
    public IReadOnlyList<string> Verify() => Verifier.Check(
        Problem,
        new Claims(Status, LowerBound, UpperBound, Tolerance, Costs?.Timeline, Costs is null ? null : Costs.At, [.. Parameters.Select(parameter => parameter.Value)]),
        Attempt.Result.LowerProof,
        Attempt.Result.UpperProof);
}
