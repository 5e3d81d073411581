using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Processes;

/// <summary>One period's moves, with the costs that go with them, where those depend on the outcome.</summary>
internal sealed record CostedMoves(Moves Moves, double[]? Costs = null, SparseColumns? Features = null);

/// <summary>One of several models of a process, as each period's moves.</summary>
internal sealed record SampledModel(string Name, Func<int, CostedMoves> PeriodAt);

/// <summary>An outcome of an action that was seen.</summary>
/// <param name="Next">The state that it leads to.</param>
/// <param name="IsDone">Whether it ends the process.</param>
/// <param name="Cost">The cost or reward that was seen with it, or NaN.</param>
internal readonly record struct CountedOutcome(int Next, bool IsDone, double Cost);

/// <summary>The counts behind one period's moves.</summary>
/// <param name="Moves">The moves.</param>
/// <param name="Outcomes">Each choice's outcomes.</param>
/// <param name="Counts">How often each of those was seen.</param>
internal sealed record CountedPeriod(Moves Moves, CountedOutcome[][] Outcomes, double[][] Counts)
{
    /// <summary>Drawing a count takes time and memory in proportion to its square root.</summary>
    public const double LargestCount = 1e10;

    public static bool IsWhole(double count) => double.IsInteger(count) && count is >= 0 and <= LargestCount;

    /// <summary>How many moves of an action were seen.</summary>
    public double Total(int state, int action) => Counts[Moves.Find(state, action)].Sum();

    /// <summary>
    /// The moves that other counts of the same outcomes give, and the mean of the costs seen with them.
    /// </summary>
    public CostedMoves With(double[][] counts)
    {
        var next = new SparseColumns.Builder(Moves.Next.Entries);
        var done = Moves.Done is null ? null : new SparseColumns.Builder();
        var costs = new double[Moves.Count];
        for (var choice = 0; choice < Moves.Count; choice++)
        {
            var total = counts[choice].Sum();
            for (var k = 0; k < counts[choice].Length; k++)
            {
                var outcome = Outcomes[choice][k];
                var probability = counts[choice][k] / total;
                (outcome.IsDone ? done! : next).Add(outcome.Next, probability);
                costs[choice] += probability * outcome.Cost;
            }

            next.EndColumn();
            done?.EndColumn();
        }

        var states = Arrays.Of(Moves.Count, Moves.StateOf);
        return new(
            new(states, Moves.Action, next.Build())
            {
                Done = done?.Build(),
                File = Moves.File,
                Lines = Moves.Lines,
            },
            costs
        );
    }
}

/// <summary>
/// The data behind a process's probabilities: counts of moves, or several sampled models. It speaks of the process as
/// it was stated, whose choices include those of any process that was made from it.
/// </summary>
/// <param name="StatedAt">Each period as it was stated.</param>
internal sealed record MoveEvidence(Func<int, CostedMoves> StatedAt)
{
    /// <summary>Each period's counts, where the moves were counted. Periods that share them share the object.</summary>
    public Func<int, CountedPeriod>? CountsAt { get; init; }

    /// <summary>
    /// Gives other moves of a period, which have the costs of their own outcomes, those that the model's tables then
    /// lead to. Null where neither costs nor features depend on the outcome.
    /// </summary>
    public Func<int, CostedMoves, CostedMoves>? Reprice { get; init; }

    /// <summary>The parameters that the stated features belong to.</summary>
    public IReadOnlyList<Parameter> Parameters { get; init; } = [];

    public IReadOnlyList<SampledModel> Models { get; init; } = [];

    /// <summary>The counts of a process whose probabilities are shares of so many moves of each action.</summary>
    /// <param name="model">The process.</param>
    /// <param name="total">The number of moves, for the names of a state and an action.</param>
    public static MoveEvidence OfTotals(ProcessModel model, Func<string, string, long> total)
    {
        if (model.Timeline.IsEndless)
            throw new InputException("counts are for a process that repeats or stops.");

        // Periods with the same moves rest on the same observations.
        List<CountedPeriod> distinct = [];
        var periods = Arrays.Of(model.Timeline.Periods, period =>
        {
            var moves = model.PeriodAt(period).Moves;
            if (distinct.Find(counted => counted.Moves.SameAs(moves)) is { } known)
                return known;
            distinct.Add(Counted(model, moves, total));
            return distinct[^1];
        });
        return new(period => new(model.PeriodAt(period).Moves))
        {
            CountsAt = period => periods[model.Timeline.Listed(period)],
        };
    }

    private static CountedPeriod Counted(ProcessModel model, Moves moves, Func<string, string, long> totalOf)
    {
        var outcomes = new CountedOutcome[moves.Count][];
        var counts = new double[moves.Count][];
        for (var choice = 0; choice < moves.Count; choice++)
        {
            var total = totalOf(model.States[moves.StateOf(choice)], model.Actions[moves.Action[choice]]);
            var onward = moves.Next.EntriesOf(choice).ToList();
            List<SparseEntry> all = [.. onward, .. moves.Done?.EntriesOf(choice) ?? []];
            outcomes[choice] =
            [
                .. all.Select((move, k) => new CountedOutcome(move.Row, k >= onward.Count, double.NaN)),
            ];
            counts[choice] = [.. all.Select(move => Math.Round(move.Value * total))];
            if (total <= 0 || counts[choice].Sum() != total || all.Exists(move => !IsShareOf(move.Value, total)))
            {
                throw new InputException(
                    $"the probabilities of {model.Describe(moves, choice)} are not shares of "
                        + $"{Words.Count(total, "move")}."
                );
            }
        }

        return new(moves, outcomes, counts);

        static bool IsShareOf(double probability, long total) =>
            Math.Abs(probability - (Math.Round(probability * total) / total)) <= 1e-9;
    }
}
