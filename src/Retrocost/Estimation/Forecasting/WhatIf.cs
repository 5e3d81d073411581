using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation.Forecasting;

/// <summary>Sets what a changed model predicts beside what the fitted one does.</summary>
internal sealed class WhatIf
{
    private readonly FittedModel? before;

    /// <param name="fitted">The model as it was fitted.</param>
    /// <param name="changed">The same with what other files change, if any do.</param>
    /// <param name="scenario">What else changes.</param>
    public WhatIf(FittedModel fitted, FittedModel? changed, Scenario scenario)
    {
        Scenario = scenario;
        SettingRules.Check(new SolveOptions { Horizon = scenario.Horizon });
        before = changed is not null || scenario.ChangesModel ? fitted : null;
        var after = scenario.Values.Aggregate(changed ?? fitted, (model, set) => model.With(set.Key, set.Value));
        var problem = ProcessChanges.WithAmounts(after.Problem, scenario.Amounts);
        WithAllActions = problem.Model;
        After = after with { Problem = ProcessChanges.Without(problem, scenario.Without) };
    }

    public Scenario Scenario { get; }

    public FittedModel After { get; }

    /// <summary>The changed process before any action is taken away, over which a log is to be laid.</summary>
    public ProcessModel WithAllActions { get; }

    /// <param name="log">The decisions whose states the shares may be over.</param>
    /// <param name="scoresLog">Whether their likelihood is asked for.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    public ForecastFigures Compare(DecisionLog? log, bool scoresLog, CancellationToken cancellation)
    {
        Check(log, scoresLog);
        var tally = Scenario.Over == SharesOver.Log ? log!.Tally(WithAllActions) : null;
        var prediction = Predict(After, cancellation);
        var now = Figures(After, prediction, tally?.Visits);
        var earlier = FiguresBefore(tally, cancellation);
        var actions = After.Problem.Model.Actions.All.Union(earlier?.Shares.Keys.AsEnumerable() ?? []);
        var none = new Linearised(0, new double[After.Covariance.Names.Length]);
        return new(
            [
                .. actions.Select(action =>
                    Compare(
                        action,
                        now.Shares.GetValueOrDefault(action, none),
                        earlier?.Shares.GetValueOrDefault(action, none)
                    )
                ),
            ],
            Compare(After.Problem.Wording.Nouns.Cost, now.Value, earlier?.Value),
            scoresLog ? prediction.LogLikelihood(log!) : null,
            scoresLog ? log!.Decisions : null
        );
    }

    private void Check(DecisionLog? log, bool scoresLog)
    {
        var model = After.Problem.Model;
        if (Scenario.Over == SharesOver.Log && log is null)
            throw new InputException("shares over the log need a log. Give one.");
        if (Scenario.Horizon is not null && (scoresLog || Scenario.Over == SharesOver.Log))
            throw new InputException("a log's decisions were made with no horizon in mind. Leave the horizon out.");
        if (Scenario.Over == SharesOver.LongRun && model.DistinctPeriods.All(period => period.Moves.Next.Entries == 0))
            throw new InputException("there is no long run without transitions. Take the shares over the log.");
        if (!scoresLog)
            return;

        foreach (var action in Scenario.Without)
        {
            var number = model.Actions.Find(action);
            if (log!.Entries.Any(entry => entry.Action == number))
                throw new InputException(log.File, 0, $"the log takes {Words.Quote(action)}, which is taken away.");
        }
    }

    private Prediction Predict(FittedModel model, CancellationToken cancellation)
    {
        var timeline = model.Problem.Model.Timeline;
        var isCutShort = Scenario.Horizon is { } horizon && !timeline.IsOver(horizon);
        return new(model, isCutShort ? timeline.First(Scenario.Horizon!.Value) : timeline, cancellation);
    }

    private OneSide Figures(FittedModel model, Prediction prediction, double[][]? visits)
    {
        var problem = model.Problem;
        var shares = Scenario.Over switch
        {
            SharesOver.Log => prediction.SharesIn(visits!),
            SharesOver.LongRun => prediction.SharesInLongRun(),
            _ => prediction.SharesFromStart(),
        };
        var byName = problem.Model.Actions.All.Zip(shares).ToDictionary();
        if (visits is not null)
            return new(byName, prediction.MeanValue(visits).Times(1 / visits.Sum(period => period.Sum())));

        var fromStart = prediction.MeanValue([problem.Start]);
        return new(byName, fromStart with { Value = fromStart.Value + problem.TerminalAtStart });
    }

    /// <summary>Null where nothing changes, or the log has states that the fitted model lacks.</summary>
    private OneSide? FiguresBefore(ChoiceTally? tally, CancellationToken cancellation)
    {
        if (before is null)
            return null;

        var visits = tally is null ? null : VisitsIn(before.Problem, tally);
        return tally is not null && visits is null ? null : Figures(before, Predict(before, cancellation), visits);
    }

    private double[][]? VisitsIn(ProcessProblem other, ChoiceTally tally)
    {
        var timeline = other.Model.Timeline;
        var visits = Arrays.Of(timeline.Periods, period => new double[other.MovesAt(period).States.Length]);
        foreach (var (period, logged) in tally.Visits.Index())
        {
            var states = WithAllActions.PeriodAt(period).Moves.States;
            foreach (var (row, count) in logged.Index().Where(visit => visit.Item > 0))
            {
                var state = other.Model.States.Find(WithAllActions.States[states[row]]);
                var otherRow = state < 0 ? -1 : other.MovesAt(timeline.Listed(period)).RowOf(state);
                if (otherRow < 0)
                    return null;
                visits[timeline.Listed(period)][otherRow] += count;
            }
        }

        return visits;
    }

    private BeforeAndAfter Compare(string name, Linearised now, Linearised? earlier) =>
        earlier is null
            ? new(name, WithError(now), null, null)
            : new(name, WithError(now), WithError(earlier), WithError(now.Plus(-1, earlier)));

    private Predicted WithError(Linearised quantity) =>
        new(quantity.Value, After.Covariance.StandardError(quantity.Slope));

    private sealed record OneSide(Dictionary<string, Linearised> Shares, Linearised Value);
}

/// <summary>The figures of a what-if. <see cref="Forecast"/> shows them to users.</summary>
internal sealed record ForecastFigures(
    IReadOnlyList<BeforeAndAfter> Shares,
    BeforeAndAfter ExpectedValue,
    double? LogLikelihood,
    double? Decisions
);
