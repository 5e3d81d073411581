using Retrocost.Algebra;

namespace Retrocost.Models.Processes;

/// <summary>One period's moves, with the costs that go with them, where those depend on the outcome.</summary>
internal sealed record CostedMoves(Moves Moves, double[]? Costs = null, SparseColumns? Features = null);

/// <summary>One of several models of a process, as each period's moves.</summary>
internal sealed record SampledModel(string Name, Func<int, CostedMoves> PeriodAt);

/// <summary>An outcome of an action, and how often it was seen.</summary>
/// <param name="Next">The state that it leads to.</param>
/// <param name="IsDone">Whether it ends the process.</param>
/// <param name="Count">How often it was seen.</param>
/// <param name="Cost">The cost or reward that was seen with it, or NaN.</param>
internal readonly record struct CountedOutcome(int Next, bool IsDone, double Count, double Cost);

/// <summary>The counts behind one period's moves.</summary>
/// <param name="Moves">The moves.</param>
/// <param name="Outcomes">Each choice's outcomes.</param>
internal sealed record CountedPeriod(Moves Moves, CountedOutcome[][] Outcomes)
{
    /// <summary>How many moves of an action were seen.</summary>
    public double Total(int state, int action) => Outcomes[Moves.Find(state, action)].Sum(outcome => outcome.Count);

    /// <summary>The moves that other counts of the same outcomes give, and the mean of the costs seen with them.</summary>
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
        return new(new(states, Moves.Action, next.Build()) { Done = done?.Build() }, costs);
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

    /// <summary>The names of the parameters that the stated features belong to.</summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];

    public IReadOnlyList<SampledModel> Models { get; init; } = [];
}
