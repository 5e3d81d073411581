using System.Diagnostics;
using Retrocost.Common;

namespace Retrocost.Results;

/// <summary>Turns the end of a search into an answer in the user's terms.</summary>
internal static class AnswerBuilder
{
    public static Solved Build(
        Attempt attempt,
        SolveOptions options,
        Engine engine,
        Diagnostics notes,
        long started,
        Func<Comparison> compare,
        CancellationToken cancellation
    )
    {
        var (problem, builder, result) = attempt;
        var costs = result.UpperProof is null ? null : new NewCosts(attempt);
        var bounds = FinalBounds(attempt, costs);
        List<HorizonBounds> history = [.. result.History];
        if (history.Count > 0 && result.Status != SolveStatus.Infeasible)
            history[^1] = bounds;

        if (problem.Timeline.IsEndless && options.Horizon is null && builder.NoUpperBoundBecause is { } reason)
            notes.Warn("lower-bound-only", $"This is a lower bound only: the model never repeats, and {reason}.");

        var parameters = ParameterResults.Of(attempt, costs, cancellation);
        var flatness = FlatAnswers.Judge(attempt, costs);
        var erased = flatness == Flatness.Erased ? FlatText.Of(problem, costs!, parameters) : null;
        if (erased is not null)
            notes.Warn("flat", erased.ToString());
        CostWarnings.Add(problem, result.Status, costs, notes);

        var expected = costs is null ? null : ExpectedChanges.For(problem, costs.Timeline, costs.At);
        return new Solved(attempt, costs)
        {
            LowerBound = bounds.LowerBound,
            UpperBound = bounds.UpperBound,
            Engine = engine,
            History = history,
            Tolerance = options.Tolerance,
            Parameters = parameters,
            IsFlat = flatness != Flatness.NotFlat,
            Erased = erased,
            Contradiction = Contradictions.Of(attempt, cancellation),
            Easings = result.FeasibilityRelaxation is { } easing ? EasingList.Of(attempt, easing) : [],
            ExpectedChange = problem.HasActions ? expected?.Signed : null,
            Payout = problem.Controls.Distance == DistanceKind.Payout ? expected?.InSize : null,
            Losses = attempt.Losses is { } losses ? LossParts.Account(losses) with { Surface = attempt.Surface } : null,
            Comparison = new(compare),
            HasUsedEngine = attempt.HasUsedEngine,
            Warnings = [.. notes.Warnings],
            SolveTime = Stopwatch.GetElapsedTime(started),
        };
    }

    /// <summary>The search's bounds, with the distance of the costs as they are finally written.</summary>
    private static HorizonBounds FinalBounds(Attempt attempt, NewCosts? costs)
    {
        var result = attempt.Result;
        if (costs is null)
            return new(result.Horizon, result.Status == SolveStatus.Infeasible ? 0 : result.Lower, null);

        var program = result.UpperProof!.Program;
        var later = program.Form.Tail.DistanceBeyond(program.Kind, program.Horizon);
        var distance = costs.Distance + later!.Value;
        return new(result.Horizon, Math.Min(result.Lower, distance), program.CoversAllTime ? distance : null);
    }
}
