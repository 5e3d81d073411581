using Retrocost.Estimation;
using Retrocost.Estimation.Forecasting;
using Retrocost.Models.Processes;

namespace Retrocost;

/// <summary>What the parameters of a process must be for a log of decisions to be most likely.</summary>
public sealed class FitResult
{
    internal FitResult(Fitted fitted) => Fitted = fitted;

    /// <summary>How the fit ended.</summary>
    public FitStatus Status => Fitted.Status;

    /// <summary>Each parameter's estimate. It has a value if the status is optimal or stopped.</summary>
    public IReadOnlyList<Estimate> Parameters => Fitted.Parameters;

    /// <summary>The scale of the noise, as it was given or estimated.</summary>
    public Estimate Noise => Fitted.Noise;

    /// <summary>The unseen types, if several were fitted and there are estimates.</summary>
    public IReadOnlyList<FittedType> Types => Fitted.Types;

    /// <summary>The kind of the standard errors.</summary>
    public StandardErrors Errors => Fitted.Task.Errors;

    /// <summary>
    /// The covariance of the estimates, by name and name. It lists all that have a standard error: parameters, "noise",
    /// and each type's share as "share[1]" and so on.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> Covariance =>
        field ??= Fitted.Covariance.Names.Zip(Fitted.Covariance.Matrix.Select(ByName)).ToDictionary();

    /// <summary>Whether the estimates are rewards, so that more is better, and not costs.</summary>
    public bool AreRewards => Fitted.Task.Problem.Maximise;

    /// <summary>Akaike's criterion: twice the number of estimates, less twice the log-likelihood.</summary>
    public double? Aic => (2 * Fitted.DegreesOfFreedom) - (2 * LogLikelihood);

    /// <summary>Schwarz's criterion, in which each estimate counts the logarithm of the number of decisions.</summary>
    public double? Bic => (Math.Log(Decisions) * Fitted.DegreesOfFreedom) - (2 * LogLikelihood);

    /// <summary>The logarithm of the probability of the logged choices, or null if there are no estimates.</summary>
    public double? LogLikelihood => Fitted.LogLikelihood;

    /// <summary>How many decisions the log holds.</summary>
    public double Decisions => Fitted.Task.Log.Decisions;

    /// <summary>Where the log does not settle the parameters: which ones, why, and what to do.</summary>
    public IReadOnlyList<string> Diagnosis => Fitted.Diagnosis;

    /// <summary>The logged and the predicted share of each action in each state.</summary>
    public IReadOnlyList<ActionShare> Shares => Fitted.Shares;

    /// <summary>What was noticed in reading and fitting.</summary>
    public IReadOnlyList<string> Warnings => Warning.Messages(CodedWarnings);

    /// <summary>The same, each with its code.</summary>
    public IReadOnlyList<Warning> CodedWarnings => Fitted.Warnings;

    internal Fitted Fitted { get; }

    private FittedModel Model =>
        Fitted.Problem is null
            ? throw new InvalidOperationException("The log does not settle the parameters.")
            : FittedModel.Of(Fitted);

    private ProcessProblem Estimated =>
        Model.Types.Count == 1
            ? Fitted.Problem!
            : throw new InvalidOperationException("Each type has its own costs. Say which type is meant.");

    /// <summary>How people would choose after some changes, beside how they choose now, with standard errors.</summary>
    /// <param name="scenario">What changes, and which shares to give.</param>
    /// <param name="cancellation">Cancels the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">The scenario names what the process lacks.</exception>
    /// <exception cref="InvalidOperationException">There are no estimates.</exception>
    public Forecast WhatIf(Scenario scenario, CancellationToken cancellation = default) =>
        new(new WhatIf(Model, changed: null, scenario), Fitted.Task.Log, scoresLog: false, cancellation);

    /// <summary>The problem with the fitted parameters, costs and noise.</summary>
    /// <exception cref="InvalidOperationException">There are no estimates, or there are several types.</exception>
    public Problem WithFittedCosts() => new(Estimated);

    /// <summary>The same for one of several types.</summary>
    /// <param name="type">Its number, from 1.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such type.</exception>
    public Problem WithFittedCosts(int type) => new(EstimatedFor(type));

    /// <summary>
    /// The fitted costs with a policy that is wanted, for finding an incentive. Each cost may change on its own.
    /// </summary>
    /// <param name="policy">The action for a period, which counts from 1, and a state.</param>
    /// <param name="controls">What may change. The fitted parameters are not among it.</param>
    /// <exception cref="InvalidOperationException">There are no estimates, or there are several types.</exception>
    public Problem WithPolicy(Func<int, string, string?> policy, Controls? controls = null) =>
        WithPolicy(Estimated, policy, controls);

    /// <summary>The fitted costs of one of several types, with a policy that is wanted of it.</summary>
    /// <param name="type">Its number, from 1.</param>
    /// <param name="policy">The action for a period, which counts from 1, and a state.</param>
    /// <param name="controls">What may change.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such type.</exception>
    public Problem WithPolicyOfType(int type, Func<int, string, string?> policy, Controls? controls = null) =>
        WithPolicy(EstimatedFor(type), policy, controls);

    private static Problem WithPolicy(ProcessProblem fitted, Func<int, string, string?> policy, Controls? controls)
    {
        if (controls?.Parameters is not null)
            throw new InputException("the fitted costs change one by one, so the controls can name no parameters.");

        var model = fitted.Model.WithEachPeriod(period => period with { Features = null });
        return Problem.Of(PolicyFunction.Of(policy).AddTo(model), controls ?? new());
    }

    private ProcessProblem EstimatedFor(int type)
    {
        var model = Model;
        ArgumentOutOfRangeException.ThrowIfLessThan(type, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(type, model.Types.Count);
        return model.ProblemOf(model.Types[type - 1]);
    }

    private IReadOnlyDictionary<string, double> ByName(double[] row) => Fitted.Covariance.Names.Zip(row).ToDictionary();
}
