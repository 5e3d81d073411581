using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Estimation.Forecasting;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Solving;

namespace Retrocost;

/// <summary>How people would choose under a <see cref="Scenario"/>, beside how they choose as fitted.</summary>
public sealed class Forecast
{
    private readonly ForecastFigures figures;

    /// <param name="whatIf">The models.</param>
    /// <param name="log">The log, unless the scenario has its own.</param>
    /// <param name="scoresLog">Whether the likelihood of that log is asked for.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    internal Forecast(WhatIf whatIf, DecisionLog? log, bool scoresLog, CancellationToken cancellation)
    {
        var scenario = whatIf.Scenario;
        var model = whatIf.After;
        var problems = model.Types.Select(model.ProblemOf).ToList();
        var results = problems.ConvertAll(problem => ForwardSolver.Solve(problem, scenario.Horizon, cancellation));
        var diagnostics = new Diagnostics();
        if (scenario.Log is { } other)
            log = new LogBinding(LogRows.Of(other), whatIf.WithAllActions, diagnostics).Bind(row => row.Period - 1);

        figures = whatIf.Compare(log, scoresLog || scenario.Log is not null, cancellation);
        Over = scenario.Over;
        Types = problems.Count;
        Posed = problems[0];
        var shares = Shares.ToDictionary(share => share.Name, share => share.After.Value);
        Result = NoisyForward.Mix(results, [.. model.Types.Select(type => type.Share.Value)], shares);
        CodedWarnings = [.. Posed.Warnings.Union(diagnostics.Warnings)];
    }

    /// <summary>The decisions that the shares are of.</summary>
    public SharesOver Over { get; }

    /// <summary>How many types are mixed by their shares.</summary>
    public int Types { get; }

    /// <summary>Each action's share of the decisions.</summary>
    public IReadOnlyList<BeforeAndAfter> Shares => figures.Shares;

    /// <summary>
    /// The expected present cost or reward, noise included: from the start, or from the logged states where the shares
    /// are over those. Only its changes have a meaning.
    /// </summary>
    public BeforeAndAfter ExpectedValue => figures.ExpectedValue;

    /// <summary>The log-likelihood of the other decisions after the changes, if any were given.</summary>
    public double? LogLikelihood => figures.LogLikelihood;

    /// <summary>How many those decisions are.</summary>
    public double? Decisions => figures.Decisions;

    /// <summary>Each state's value and each action's probability after the changes.</summary>
    public ForwardResult Result { get; }

    /// <summary>What was noticed on the way.</summary>
    public IReadOnlyList<Warning> CodedWarnings { get; }

    /// <summary>The changed process, with the costs of its first type.</summary>
    internal PosedProblem Posed { get; }
}
