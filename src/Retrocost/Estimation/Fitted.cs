using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>A process, a log of the decisions made in it, and how to fit the one to the other.</summary>
internal sealed record FitTask(ProcessProblem Problem, DecisionLog Log, FitOptions Options);

/// <summary>All that a fit found. <see cref="FitResult"/> shows it to users.</summary>
/// <param name="Task">What was asked.</param>
/// <param name="Status">How the fit ended.</param>
internal sealed record Fitted(FitTask Task, FitStatus Status)
{
    public required IReadOnlyList<Estimate> Parameters { get; init; }

    public required Estimate Noise { get; init; }

    public double? LogLikelihood { get; init; }

    /// <summary>What the log-likelihood would be if each state's actions were equally likely.</summary>
    public double LogLikelihoodByChance { get; init; }

    public IReadOnlyList<string> Diagnosis { get; init; } = [];

    public IReadOnlyList<ActionShare> Shares { get; init; } = [];

    public required IReadOnlyList<Warning> Warnings { get; init; }

    /// <summary>The process with the fitted parameters, costs and noise, if there are estimates.</summary>
    public ProcessProblem? Problem { get; init; }

    public int Steps { get; init; }

    public TimeSpan Time { get; init; }
}
