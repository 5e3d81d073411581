using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;
using Retrocost.Solving;
using Retrocost.Solving.Draws;

namespace Retrocost;

/// <summary>A model, with the policy or plan that someone follows and the controls on what may change.</summary>
public sealed class Problem
{
    internal Problem(PosedProblem posed) => Posed = posed;

    /// <summary>What may change.</summary>
    public Controls Controls => Posed.Controls;

    /// <summary>What was noticed in reading the problem.</summary>
    public IReadOnlyList<string> Warnings => Warning.Messages(CodedWarnings);

    /// <summary>The same, each with its code.</summary>
    public IReadOnlyList<Warning> CodedWarnings => Posed.Warnings;

    /// <summary>The periods as they were understood, such as "2015-01 to 2025-12, then the last 12 for ever".</summary>
    public string Periods => Posed.Periods;

    /// <summary>
    /// The names of a state's parts, where it has several. A state's name joins their values, as in M|no|120.
    /// </summary>
    public IReadOnlyList<string> StateParts => (Posed as ProcessProblem)?.Model.Parts.Names ?? [];

    internal PosedProblem Posed { get; }

    /// <summary>Finds the nearest costs under which the policy or plan is optimal for ever.</summary>
    /// <param name="options">How to solve.</param>
    /// <param name="cancellation">Stops the solve, which then returns the best proven answer so far.</param>
    /// <exception cref="InputException">
    /// There is no policy or plan, limits contradict each other, or the problem is too large.
    /// </exception>
    public Answer NearestCosts(SolveOptions? options = null, CancellationToken cancellation = default) =>
        new(DrawSolver.Solve(Posed, options ?? new(), cancellation));

    /// <summary>Solves the model with the costs that it has, and judges the policy or plan, if there is one.</summary>
    /// <param name="horizon">Nothing counts after this many periods. A model that never repeats needs it.</param>
    /// <param name="cancellation">Cancels the work with an <see cref="OperationCanceledException"/>.</param>
    public ForwardResult Forward(int? horizon = null, CancellationToken cancellation = default) =>
        ForwardSolver.Solve(Posed, horizon, cancellation);

    /// <summary>As <see cref="Forward"/>, but a time limit or a cancellation ends it with the status Stopped.</summary>
    public ForwardResult ForwardOrStop(int? horizon, TimeSpan? timeLimit, CancellationToken cancellation = default) =>
        ForwardSolver.SolveOrStop(Posed, horizon, timeLimit, cancellation);

    /// <summary>
    /// The same model and policy or plan under other controls, as in <c>problem.Controls with { Margin = 1 }</c>.
    /// Parameters may be left out, or have other weights and limits, but must otherwise be the problem's own.
    /// </summary>
    /// <exception cref="InputException">The controls do not suit the model.</exception>
    public Problem WithControls(Controls controls)
    {
        var own = Controls.Parameters ?? (Posed as ProcessProblem)?.Model.HeldParameters;
        SettingRules.Require(SettingRules.SameParameters(controls.Parameters, own ?? []));
        if (Posed is not ProcessProblem process)
            return new(Posed.With(controls));

        var model = process.Model with { HeldParameters = controls.Parameters is null ? own : null };
        return new(new ProcessProblem(model, controls, Posed.Warnings));
    }

    /// <summary>
    /// The same decision process and controls with another policy: the action for a period, counted from 1, and a
    /// state. It repeats with the process. See <see cref="DecisionProcess.WithPolicy"/>.
    /// </summary>
    /// <exception cref="InputException">This is a linear program, or a state has no such action.</exception>
    public Problem WithPolicy(Func<int, string, string?> policy)
    {
        if (Posed is not ProcessProblem process)
            throw new InputException("a policy is for a decision process, and this is a linear program.");

        var model = process.Model with { Agreement = null, PolicyFile = null };
        return Of(PolicyFunction.Of(policy).AddTo(model), Controls, Posed.Warnings);
    }

    /// <summary>
    /// The same linear program and controls with another plan: the value for a period, counted from 1, and a column,
    /// named without its period. See <see cref="LinearProgram.WithPlan"/>.
    /// </summary>
    /// <exception cref="InputException">This is a decision process, or the plan is not feasible.</exception>
    public Problem WithPlan(Func<int, string, double> plan)
    {
        if (Posed is not ProgramProblem program)
            throw new InputException("a plan is for a linear program, and this is a decision process.");
        return new(program.WithPlan(plan));
    }

    /// <summary>
    /// The same decision process, knowing how many moves of each action its probabilities are shares of, so that
    /// <see cref="SolveOptions.Draws"/> can draw them again. Periods with the same moves share their draws.
    /// </summary>
    /// <param name="moves">The number of moves that were seen, for a state and an action.</param>
    /// <exception cref="InputException">This is a linear program, or a probability is no such share.</exception>
    public Problem WithCounts(Func<string, string, long> moves)
    {
        if (Posed is not ProcessProblem process)
            throw new InputException("counts are for a decision process, and this is a linear program.");

        var model = process.Model with { Evidence = MoveEvidence.OfTotals(process.Model, moves) };
        return new(new ProcessProblem(model, Controls, Posed.Warnings));
    }

    /// <summary>For asking what if: the same problem with another value for one of its parameters.</summary>
    /// <exception cref="InputException">There is no such parameter.</exception>
    public Problem WithParameter(string name, double value) => new(ParameterValues.Set(Posed, name, value));

    /// <summary>Poses a process that was described in code.</summary>
    internal static Problem Of(ProcessModel model, Controls controls, IEnumerable<Warning>? earlier = null)
    {
        var diagnostics = new Diagnostics();
        diagnostics.Warnings.AddRange(earlier ?? []);
        model = ImpliedRules.Apply(model, diagnostics);
        return new(new ProcessProblem(PricedOut.Drop(model, diagnostics), controls, diagnostics.Warnings));
    }
}
