using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Solving;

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
        new(Solver.Solve(Posed, options ?? new(), cancellation));

    /// <summary>Solves the model with the costs that it has, and judges the policy or plan, if there is one.</summary>
    /// <param name="horizon">Nothing counts after this many periods. A model that never repeats needs it.</param>
    /// <param name="cancellation">Cancels the work with an <see cref="OperationCanceledException"/>.</param>
    public ForwardResult Forward(int? horizon = null, CancellationToken cancellation = default) =>
        ForwardSolver.Solve(Posed, horizon, cancellation);

    /// <summary>For asking what if: the same decision process with another value for one of its parameters.</summary>
    /// <exception cref="InputException">There is no such parameter.</exception>
    public Problem WithParameter(string name, double value) => new(ParameterValues.Set(Posed, name, value));

    /// <summary>Poses a process that was described in code.</summary>
    internal static Problem Of(ProcessModel model, Controls controls)
    {
        var diagnostics = new Diagnostics();
        model = ImpliedRules.Apply(model, diagnostics);
        return new(new ProcessProblem(PricedOut.Drop(model, diagnostics), controls, diagnostics.Warnings));
    }
}
