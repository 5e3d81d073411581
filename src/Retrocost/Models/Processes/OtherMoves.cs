using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>
/// Gives a process other moves for the same choices: a draw of its counts, or one of its sampled models. Its costs and
/// features move by as much as the stated ones would, so whatever was done to it since it was stated still holds.
/// </summary>
internal sealed class OtherMoves
{
    private readonly ProcessModel model;
    private readonly MoveEvidence evidence;
    private readonly IReadOnlyList<Parameter> parameters;

    // Each parameter's place among the stated ones, which differs where one has been split into levels.
    private readonly int[] statedPlaces;

    public OtherMoves(ProcessProblem problem)
    {
        model = problem.Model;
        evidence = model.Evidence!;
        parameters = problem.Controls.Parameters ?? model.HeldParameters ?? [];
        var names = evidence.Parameters.Select(parameter => parameter.Name).ToList();
        statedPlaces =
        [
            .. parameters.Select(own => Math.Max(names.IndexOf(own.Name), names.IndexOf(own.Family ?? own.Name))),
        ];
    }

    /// <summary>The counts of the periods, each once.</summary>
    public List<CountedPeriod> Counts =>
        [.. Enumerable.Range(0, model.Timeline.Periods).Select(evidence.CountsAt!).Distinct()];

    /// <param name="counts">For each of <see cref="Counts"/>, other counts of its outcomes.</param>
    public ProcessModel With(Dictionary<CountedPeriod, double[][]> counts)
    {
        var moves = counts.ToDictionary(period => period.Key, period => period.Key.With(period.Value));
        return With(period => moves[evidence.CountsAt!(period)]);
    }

    /// <param name="otherAt">Each period's moves, with the costs of their own outcomes.</param>
    public ProcessModel With(Func<int, CostedMoves> otherAt)
    {
        var sharedMoves = new Memo<(Moves, Moves), Moves>();
        var sharedPeriods = new Memo<(ProcessPeriod, CostedMoves), ProcessPeriod>();
        var periods = Arrays.Of(model.Timeline.Periods, period =>
            sharedPeriods.Get((model.PeriodAt(period), otherAt(period)), () => Replace(period))
        );
        return model with { PeriodAt = period => periods[model.Timeline.Listed(period)], Evidence = null };

        ProcessPeriod Replace(int period)
        {
            var own = model.PeriodAt(period);
            var other = otherAt(period);
            var places = other.Moves.PlacesOf(own.Moves);
            var moves = sharedMoves.Get((own.Moves, other.Moves), () =>
                places.Length == other.Moves.Count ? other.Moves : other.Moves.Take(places)
            );
            var moved = own with { Moves = moves };
            return evidence.Reprice is null
                ? moved
                : Repriced(moved, places, evidence.StatedAt(period), evidence.Reprice(period, other));
        }
    }

    private static double Amount(SparseColumns features, int choice, int parameter) =>
        features.RowsOf(choice).BinarySearch(parameter) is >= 0 and var at
            ? features.Value[features.Start[choice] + at]
            : 0;

    private ProcessPeriod Repriced(ProcessPeriod period, int[] places, CostedMoves stated, CostedMoves other)
    {
        var costs = Arrays.Of(places.Length, choice =>
            period.Costs.Cost[choice] + (other.Costs![places[choice]] - stated.Costs![places[choice]])
        );
        if (period.Features is not { } own || stated.Features is null)
            return period with { Costs = period.Costs.WithCosts(costs) };

        double[] amounts = [.. own.Value];
        for (var choice = 0; choice < places.Length; choice++)
        {
            for (var k = own.Start[choice]; k < own.Start[choice + 1]; k++)
            {
                if (statedPlaces[own.Row[k]] is not (>= 0 and var place))
                    continue;
                var change =
                    Amount(other.Features!, places[choice], place) - Amount(stated.Features, places[choice], place);
                amounts[k] += change;
                costs[choice] += change * (parameters[own.Row[k]].Value - evidence.Parameters[place].Value);
            }
        }

        return period with
        {
            Costs = period.Costs.WithCosts(costs),
            Features = new(own.Start, own.Row, amounts),
        };
    }
}

internal static class ChoicePlaces
{
    /// <summary>Where each of some choices stands among moves that have them all.</summary>
    public static int[] PlacesOf(this Moves all, Moves some) =>
        Arrays.Of(some.Count, choice => all.Find(some.StateOf(choice), some.Action[choice]));
}
