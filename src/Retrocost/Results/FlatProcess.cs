using Retrocost.Algebra;
using Retrocost.Models.Processes;

namespace Retrocost.Results;

/// <summary>All policies are equally good when every action ties in every state that any of them can reach.</summary>
internal sealed class FlatProcess(ProcessProblem problem, NewCosts costs, Ties ties)
{
    private readonly ProcessValues values = new(problem, costs.Timeline, CancellationToken.None);

    public Flatness Judge()
    {
        var places = Reachable();
        if (Gaps(places, period => problem.Signed(period, costs.At(period))).Any())
            return Flatness.NotFlat;

        var before = Gaps(places, problem.SignedCostsAt).ToList();
        if (before.Count == 0)
            return Flatness.NotFlat;
        return before.Exists(gap => gap.IsRival && gap.Loses) ? Flatness.Erased : Flatness.Levelled;
    }

    /// <summary>The choices that do not tie with the policy under these costs.</summary>
    private IEnumerable<Gap> Gaps(ILookup<int, int> rowsByPeriod, Func<int, double[]> costAt)
    {
        var valued = values.Improve(costAt, keepPolicy: true);
        foreach (var rows in rowsByPeriod)
        {
            var period = rows.Key;
            var actionValues = values.ActionValues(valued, period, costAt(period));
            foreach (var row in rows)
            {
                var value = valued.Values[period][row];
                foreach (var choice in problem.MovesAt(period).ChoicesOf(row))
                {
                    if (!ties.AreLevel(actionValues[choice], value))
                        yield return new(valued.Policy[period][choice] == 0, actionValues[choice] > value);
                }
            }
        }
    }

    /// <summary>For each listed period, the rows that some policy leads to. With no start, all count.</summary>
    private ILookup<int, int> Reachable()
    {
        HashSet<(int Period, int Row)> reached = [.. StartingPlaces()];
        Queue<(int Period, int Row)> open = new(reached);
        while (open.TryDequeue(out var place))
        {
            var later = costs.Timeline.Listed(place.Period + 1);
            var choices = problem.MovesAt(place.Period).ChoicesOf(place.Row);
            foreach (var move in choices.SelectMany(problem.NextAt(place.Period).EntriesOf))
            {
                var isNew = reached.Add((later, move.Row));
                if (isNew)
                    open.Enqueue((later, move.Row));
            }
        }

        return reached.ToLookup(place => place.Period, place => place.Row);
    }

    private IEnumerable<(int Period, int Row)> StartingPlaces() =>
        from period in Enumerable.Range(0, costs.Timeline.Periods)
        from row in Enumerable.Range(0, problem.MovesAt(period).States.Length)
        where problem.Matters(period, row)
        select (period, row);

    private readonly record struct Gap(bool IsRival, bool Loses);
}
