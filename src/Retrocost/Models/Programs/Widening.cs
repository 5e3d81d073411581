using Retrocost.Common;

namespace Retrocost.Models.Programs;

/// <summary>A limit of a row or a column that has been moved to where the plan stands.</summary>
internal sealed record MovedLimit(string Name, bool IsRow, double Old, double New);

/// <summary>Moves each row and bound that a plan breaks to where the plan stands.</summary>
internal static class Widening
{
    public static ProgramModel Apply(ProgramModel model)
    {
        if (model.Timeline.IsEndless)
            throw new InputException("only a program that is finite or repeats can be widened to its plan.");

        var breaches = PlanPattern.AllBreaches(model);
        if (breaches.Count == 0)
            return model;

        // A row that reaches back out of the cycle may miss by another amount the first time round.
        var longer = model with { Timeline = model.SettledTimeline };
        var byPeriod = breaches.ToLookup(breach => breach.Period);
        return longer.WithPeriods(period => Widen(model.PeriodAt(period), byPeriod[period])) with
        {
            Widened =
            [
                .. breaches.Select(breach => new MovedLimit(breach.Name, breach.IsRow, breach.Limit, breach.Value)),
            ],
        };
    }

    /// <summary>Null if nothing was moved.</summary>
    public static Warning? Listing(ProgramModel model)
    {
        if (model.Widened.Count == 0)
            return null;

        var moves = model
            .Widened.OrderByDescending(limit => Math.Abs(limit.New - limit.Old) / (1 + Math.Abs(limit.Old)))
            .Select(limit => $"{Words.Quote(limit.Name)} from {Words.Number(limit.Old)} to {Words.Number(limit.New)}");
        var message =
            $"The model is widened to the plan, which broke {Words.Count(model.Widened.Count, "limit")}: "
            + $"{Words.List(moves)}. The answer is for the widened model, and its folder lists them in widened.csv.";
        return new("widened", message);
    }

    private static ProgramPeriod Widen(ProgramPeriod data, IEnumerable<Breach> breaches)
    {
        var widened = data with { Lower = [.. data.Lower], Upper = [.. data.Upper], Rows = [.. data.Rows] };
        foreach (var breach in breaches)
        {
            var k = breach.Index;
            if (breach.IsRow)
            {
                var (lower, upper) = Reaching(breach.Value, data.Rows[k].Lower, data.Rows[k].Upper);
                widened.Rows[k] = data.Rows[k] with { Lower = lower, Upper = upper };
            }
            else
            {
                (widened.Lower[k], widened.Upper[k]) = Reaching(breach.Value, data.Lower[k], data.Upper[k]);
            }
        }

        return widened;
    }

    /// <summary>An equation stays one.</summary>
    private static (double Lower, double Upper) Reaching(double value, double lower, double upper) =>
        lower == upper ? (value, value) : (Math.Min(lower, value), Math.Max(upper, value));
}
