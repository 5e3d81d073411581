using Retrocost.Estimation.Forecasting;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Models.Processes;

namespace Retrocost.Formats;

/// <summary>A model solved as it stands, or a what-if, as people and scripts read it.</summary>
public sealed class ForwardView : ResultView
{
    private readonly Problem problem;
    private readonly bool judgesAllTime;

    /// <param name="problem">The model.</param>
    /// <param name="result">Its solution.</param>
    /// <param name="horizon">The horizon that it was solved with, if any.</param>
    public ForwardView(Problem problem, ForwardResult result, int? horizon = null)
    {
        this.problem = problem;
        Result = result;
        judgesAllTime = horizon is null;
    }

    /// <param name="forecast">A what-if.</param>
    public ForwardView(Forecast forecast)
        : this(new(forecast.Posed), forecast.Result) => Forecast = forecast;

    /// <summary>The model's solution.</summary>
    public ForwardResult Result { get; }

    /// <summary>The shares before and after, where the model is a process under noise and was not stopped.</summary>
    public Forecast? Forecast { get; }

    private protected override string DocumentName => ForwardJson.FileName;

    /// <summary>
    /// Reads a problem and solves it as it stands, or with a scenario's changes. In a fitted folder, the settings that
    /// change the model, such as features and parameters, are changes too, and a log is scored.
    /// </summary>
    /// <param name="source">The problem or the fitted folder.</param>
    /// <param name="scenario">What changes. Without noise, only its values, actions and horizon may be set.</param>
    /// <param name="timeLimit">Ends the work with the status Stopped. Reading does not count.</param>
    /// <param name="cancellation">Does the same.</param>
    /// <exception cref="InputException">The files cannot be used, or the scenario does not suit them.</exception>
    public static ForwardView Solve(
        ProblemSource source,
        Scenario? scenario = null,
        TimeSpan? timeLimit = null,
        CancellationToken cancellation = default
    )
    {
        scenario ??= new();
        var question = source.WithWarnings(context => new WhatIfReader(source, context).Read(scenario), cancellation);
        var problem = new Problem(question.Problem);
        if (question.WhatIf is not { } whatIf)
        {
            problem = WithoutNoise(problem, scenario);
            return new(problem, problem.ForwardOrStop(scenario.Horizon, timeLimit, cancellation), scenario.Horizon);
        }

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (timeLimit is { TotalDays: < 1 } limit)
            deadline.CancelAfter(limit);
        try
        {
            return new(new Forecast(whatIf, question.Log, question.ScoresLog, deadline.Token));
        }
        catch (OperationCanceledException)
        {
            return new(problem, new ForwardResult { Status = ForwardStatus.Stopped });
        }
    }

    /// <inheritdoc/>
    public override void WriteText(TextWriter output, string? savedIn = null)
    {
        var passages = Forecast is null
            ? new ForwardText(problem, Result, judgesAllTime).Passages()
            : new NoisyText(Forecast).Passages();
        TextLayout.Write(
            output,
            savedIn is null ? passages : passages.Append(Passage.Paragraph($"Saved in {savedIn}."))
        );
    }

    /// <inheritdoc/>
    public override void WriteJson(TextWriter output) =>
        ForwardJson.Write(
            output,
            problem,
            Result,
            Forecast is null ? null : json => FitJson.WriteForecast(json, Forecast)
        );

    /// <inheritdoc/>
    public override void WriteFiles(Func<string, TextWriter> create)
    {
        CreateFile file = create.Invoke;
        file.Write(ForwardJson.FileName, WriteJson);
        new ForwardFiles(problem.Posed, file).Write(Result);
        if (Forecast is not null)
            FitFiles.OfForecast(Forecast).Write(file);
    }

    private static Problem WithoutNoise(Problem problem, Scenario scenario)
    {
        if (scenario.Over != SharesOver.Start || scenario.Log is not null)
            throw FittedModel.NoNoise();

        problem = scenario.Values.Aggregate(problem, (changed, set) => changed.WithParameter(set.Key, set.Value));
        if (scenario is { Without.Count: 0, Amounts: null })
            return problem;
        return problem.Posed is ProcessProblem process
            ? new(ProcessChanges.Without(ProcessChanges.WithAmounts(process, scenario.Amounts), scenario.Without))
            : throw new InputException("only a decision process has actions to take away, and amounts to replace.");
    }
}
