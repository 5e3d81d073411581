using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Results;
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
    internal Answer(Solved solved) => Solved = solved;

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status => Attempt.Result.Status;

    /// <summary>
    /// No allowed costs are nearer than this. With a horizon, the truncation's optimal value. 0 for an infeasible
    /// problem.
    /// </summary>
    public double LowerBound => Solved.LowerBound;

    /// <summary>The distance of the costs returned, over all time. Null when none are known to work for ever.</summary>
    public double? UpperBound => Solved.UpperBound;

    /// <summary>The same as <see cref="UpperBound"/>.</summary>
    public double? Distance => UpperBound;

    /// <summary>The last horizon tried.</summary>
    public int Horizon => Attempt.Result.Horizon;

    /// <summary>The engine that was used.</summary>
    public Engine Engine => Solved.Engine;

    /// <summary>The best bounds after each horizon.</summary>
    public IReadOnlyList<HorizonBounds> History => Solved.History;

    /// <summary>
    /// The costs that differ, in order of time, with the repeating cycle once. In a model that never repeats,
    /// an answer with an <see cref="UpperBound"/> also sets every cost after the last of these periods to 0.
    /// </summary>
    public IReadOnlyList<CostChange> Changes => Solved.Changes;

    /// <summary>The new value of each parameter, and the range of it that explains the policy alone.</summary>
    public IReadOnlyList<ParameterResult> Parameters => Solved.Parameters;

    /// <summary>
    /// With <see cref="Controls.Within"/> or draws: how much worse than the best one the policy or plan is under the
    /// old costs. Null where the objective can be improved without end.
    /// </summary>
    public double? OldLoss => Solved.Losses?.OldLoss ?? Solved.Draws?.MainLoss;

    /// <summary>The same under the new costs.</summary>
    public double? Loss => Solved.Losses?.Loss;

    /// <summary>With <see cref="Within.Least"/>, or an allowance that cannot be met: no allowed costs lose less.</summary>
    public double? LeastLoss => Solved.Losses?.LeastLoss;

    /// <summary>The loss that was allowed, in money.</summary>
    public double? Allowance => Solved.Losses?.Allowance;

    /// <summary>One more unit of allowance saves at most this much distance, and one less adds at least as much.</summary>
    public double? DistancePerLoss => Solved.Losses?.DistancePerLoss;

    /// <summary>Where the loss remains under the new costs, the largest first.</summary>
    public IReadOnlyList<LossPart> Exceptions =>
        field ??= [
            .. Solved.Losses?.Parts.Where(part => part.Loss > 0).OrderByDescending(part => part.Loss)
                ?? Enumerable.Empty<LossPart>(),
        ];

    /// <summary>For an infeasible problem: the few decisions that no allowed costs make optimal together.</summary>
    public Contradiction? Contradiction => Solved.Contradiction;

    /// <summary>For an infeasible problem: the least easing of the limits that would do.</summary>
    public IReadOnlyList<LimitEasing> Easings => Solved.Easings;

    /// <summary>
    /// For a decision process: the expected present value of the changes met by following the policy from the start.
    /// </summary>
    public double? ExpectedChange => Solved.ExpectedChange;

    /// <summary>
    /// With <see cref="DistanceKind.Payout"/>: the money that is paid, which is the distance without its weights.
    /// </summary>
    public double? Payout => Solved.Payout;

    /// <summary>
    /// Whether the new costs make every policy or plan equally good, which the old ones did not. Such an answer is
    /// right, but explains nothing.
    /// </summary>
    public bool IsFlat => Solved.IsFlat;

    /// <summary>Where the policy was drawn from a log: the share of the log's decisions that it makes.</summary>
    public double? Agreement => Problem.Agreement;

    /// <summary>How the answer varies over draws of the counts, or over sampled models. Null where there are none.</summary>
    public DrawResults? Draws => Solved.Draws;

    /// <summary>The wall time from the model in memory to the answer in memory.</summary>
    public TimeSpan SolveTime => Solved.SolveTime;

    /// <summary>What was noticed in reading and solving.</summary>
    public IReadOnlyList<string> Warnings => Warning.Messages(CodedWarnings);

    /// <summary>The same, each with its code.</summary>
    public IReadOnlyList<Warning> CodedWarnings => Solved.Warnings;

    internal Solved Solved { get; }

    internal Attempt Attempt => Solved.Attempt;

    internal PosedProblem Problem => Attempt.Problem;

    internal NewCosts? Costs => Solved.Costs;

    internal double Tolerance => Solved.Tolerance;

    /// <summary>
    /// All the new costs or rewards of a period, which counts from 1: by state and then action, or by column, in the
    /// order in which the model first names them.
    /// </summary>
    /// <exception cref="InvalidOperationException">No costs were found.</exception>
    public double[] NewCosts(int period = 1) => [.. RequireCosts().At(Listed(period))];

    /// <summary>
    /// The prices that prove the new costs, in a period's own money and with the user's signs: each state's value, in
    /// the order of <see cref="PriceNames"/>, or the price of each row that has one.
    /// </summary>
    /// <exception cref="InvalidOperationException">No costs were found.</exception>
    public double[] Prices(int period = 1)
    {
        var proof = Attempt.Result.UpperProof ?? throw NoCosts();
        var program = proof.Program;
        var listed = Listed(period);
        if (program.Kind == ProgramKind.Cycle)
            listed = (Problem.Timeline with { Lead = program.Horizon }).Listed(period - 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(listed, program.Periods, nameof(period));
        var block = program.Blocks[listed];
        return proof.Prices[block.Offset..block.End].Times(Problem.Sign);
    }

    /// <summary>The states or rows that <see cref="Prices"/> belong to.</summary>
    public string[] PriceNames(int period = 1) =>
        Arrays.Of(Problem.PricesAt(Listed(period)).Count, row => Problem.Wording.RowName(period - 1, row));

    /// <summary>The same problem with the new costs, for which the policy or plan is optimal.</summary>
    /// <exception cref="InvalidOperationException">No costs were found, or the model never repeats.</exception>
    public Problem WithNewCosts()
    {
        var costs = RequireCosts();
        if (Problem.Timeline.IsEndless)
            throw new InvalidOperationException("A model that never repeats has no finite list of costs.");

        var controls = Problem.ControlsAt([.. Parameters.Select(parameter => parameter.Value)]);

        // A percentage or the least would be another amount under the new costs.
        if (Allowance is { } allowance)
            controls = controls with { Within = Within.Loss(allowance) };
        return new(Problem.With(controls, costs.Timeline, costs.Periods));
    }

    /// <summary>
    /// Checks the proof of both bounds without any engine, and returns what fails: nothing, for a sound answer.
    /// </summary>
    public IReadOnlyList<string> Verify()
    {
        double[] parameters = [.. Parameters.Select(parameter => parameter.Value)];
        var claims = new Claims(
            Status,
            LowerBound,
            UpperBound,
            Tolerance,
            Costs?.Timeline,
            Costs is null ? null : Costs.At,
            parameters
        )
        {
            Loss = new(Solved.Losses?.OldLoss, Loss, LeastLoss, Allowance),
        };
        var findings = new Findings();
        Verifier.Check(Problem, claims, Attempt.Evidence, findings);
        return findings.Faults;
    }

    private static InvalidOperationException NoCosts() => new("This answer has no costs.");

    private NewCosts RequireCosts() => Costs ?? throw NoCosts();

    /// <summary>A period counted from 0, which must be one that the answer speaks of.</summary>
    private int Listed(int period)
    {
        var timeline = Costs?.Timeline ?? Problem.Timeline;
        ArgumentOutOfRangeException.ThrowIfLessThan(period, 1);
        if (!timeline.Repeats)
            ArgumentOutOfRangeException.ThrowIfGreaterThan(period, timeline.Periods);
        return period - 1;
    }
}
