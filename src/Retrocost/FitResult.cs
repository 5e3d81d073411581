using Retrocost.Estimation;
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

    private ProcessProblem Estimated =>
        Fitted.Problem ?? throw new InvalidOperationException("The log does not settle the parameters.");

    /// <summary>
    /// The problem with the fitted parameters, costs and noise. Ask what if with <see cref="Problem.WithParameter"/>
    /// and <see cref="Problem.Forward"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">There are no estimates.</exception>
    public Problem WithFittedCosts() => new(Estimated);

    /// <summary>
    /// The fitted costs with a policy that is wanted, for finding an incentive. Each cost may change on its own.
    /// </summary>
    /// <param name="policy">The action for a period, which counts from 1, and a state.</param>
    /// <param name="controls">What may change. The fitted parameters are not among it.</param>
    /// <exception cref="InvalidOperationException">There are no estimates.</exception>
    public Problem WithPolicy(Func<int, string, string?> policy, Controls? controls = null)
    {
        if (controls?.Parameters is not null)
            throw new InputException("the fitted costs change one by one, so the controls can name no parameters.");

        var model = Estimated.Model.WithEachPeriod(period => period with { Features = null });
        return Problem.Of(PolicyFunction.Of(policy).AddTo(model), controls ?? new());
    }
}
