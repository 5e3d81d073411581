using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Results;

/// <summary>Whether the new costs make every policy or plan equally good, which the old ones did not.</summary>
internal enum Flatness
{
    NotFlat,

    /// <summary>Flat, as any answer would be: no rival lost under the old costs, so all had to be levelled.</summary>
    Levelled,

    /// <summary>Flat, because the objective has been erased.</summary>
    Erased,
}

/// <summary>Recognises a flat answer.</summary>
internal static class FlatAnswers
{
    public static Flatness Judge(Attempt attempt, NewCosts? costs)
    {
        var problem = attempt.Problem;
        if (costs is not { Changed: > 0 } || problem.Timeline.IsEndless)
            return Flatness.NotFlat;

        var proof = attempt.Result.UpperProof!;
        if (!proof.Program.CoversAllTime || attempt.Losses?.New?.Loss > 0)
            return Flatness.NotFlat;

        var ties = new Ties(problem, costs);
        if (problem is ProcessProblem process)
            return ties.AllRivalsTie(proof) ? new FlatProcess(process, costs, ties).Judge() : Flatness.NotFlat;

        var program = new FlatProgramCheck((ProgramProblem)problem, costs, ties);
        return program.IsFlat(proof, maySolve: attempt.Result.Status != SolveStatus.Stopped)
            ? Flatness.Erased
            : Flatness.NotFlat;
    }
}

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

/// <summary>Says whether two sums of costs are level. Where all have become 0, the old costs give the scale.</summary>
internal sealed class Ties
{
    private readonly double smallest = double.PositiveInfinity;

    public Ties(PosedProblem problem, NewCosts costs)
    {
        foreach (var (period, after) in costs.Periods.Index())
        {
            var before = problem.CostsAt(period).Cost;
            for (var column = 0; column < after.Length; column++)
            {
                var size = Math.Abs(before[column] != 0 ? before[column] : after[column]);
                if (size > 0)
                    smallest = Math.Min(smallest, size);
            }
        }
    }

    public bool AreLevel(double one, double other) =>
        Math.Abs(one - other) <= Tolerances.Condition * (smallest + Math.Abs(one) + Math.Abs(other));

    /// <summary>Whether, at the proof's prices, no column that the plan rejects loses.</summary>
    public bool AllRivalsTie(UpperProof proof)
    {
        var values = proof.Program.Values(proof.Prices);
        foreach (var (_, offset, stage, _, _) in proof.Program.Groups)
        {
            for (var column = 0; column < stage.Count; column++)
            {
                if (stage.Position[column] is not (Position.AtLower or Position.AtUpper))
                    continue;

                var value = values[offset + column];
                var cost = stage.Meeting(column, stage.Allowed(column, stage.Cost[column]), value);
                if (stage.Margin > 0 || !AreLevel(cost + (stage.Terminal?[column] ?? 0), value))
                    return false;
            }
        }

        return true;
    }
}
