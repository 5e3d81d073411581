using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>
/// The policy that a log suggests: each state's most frequent action, or all of them where several are level. A state
/// that the log lacks takes its best action, given the others.
/// </summary>
internal static class LogPolicy
{
    /// <summary>Counts that are sums of fractions are level when they are within this share of each other.</summary>
    private const double Rounding = 1e-12;

    /// <summary>If it is cancelled, the states that the log lacks take the best actions so far.</summary>
    public static ProcessModel Apply(
        ProcessModel model,
        DecisionLog log,
        Diagnostics diagnostics,
        CancellationToken cancellation = default
    )
    {
        var problem = new ProcessProblem(model, new Controls(), []);
        var counts = log.Tally(model).Counts;
        if (!LogBinding.NeedsPeriods(model))
            Array.Fill(counts, counts[0]);

        var visits = Arrays.Of(counts.Length, period => problem.MovesAt(period).SumByState(counts[period]));
        var policy = Arrays.Of(counts.Length, period => MostFrequent(problem.MovesAt(period), counts[period]));
        var lacking = Lacking(problem, visits);
        if (lacking.Count > 0)
            diagnostics.Warn("states-not-logged", LacksStates(lacking, problem));
        if (Array.Exists(visits, period => period.Contains(0)))
            policy = Complete(problem, policy, visits, diagnostics, cancellation);

        var agreed = log.Entries.Where(Agrees).Sum(entry => entry.WeightedCount);
        var periods = Arrays.Of(policy.Length, period => model.PeriodAt(period) with { Policy = policy[period] });
        return model with
        {
            PeriodAt = period => periods[model.Timeline.Listed(period)],
            PolicyFile = log.File,
            Agreement = agreed / log.Decisions,
        };

        bool Agrees(LogEntry entry) =>
            policy[entry.Period][problem.MovesAt(entry.Period).Find(entry.State, entry.Action)] > 0;
    }

    private static double[][] Complete(
        ProcessProblem problem,
        double[][] policy,
        double[][] visits,
        Diagnostics diagnostics,
        CancellationToken cancellation
    )
    {
        try
        {
            var values = new ProcessValues(problem, problem.Model.Timeline, cancellation);
            return values.Improve(problem.SignedCostsAt, (period, row) => visits[period][row] > 0, policy).Policy;
        }
        catch (OperationCanceledException)
        {
            diagnostics.Warn(
                "policy-unfinished",
                "Stopped while finding the best actions of the states that the log lacks, so theirs may not be best."
            );
            return Arrays.Of(policy.Length, period => WithoutGaps(problem.MovesAt(period), policy[period]));
        }
    }

    /// <summary>A state that has no action yet takes them all alike.</summary>
    private static double[] WithoutGaps(Moves moves, double[] policy)
    {
        var sums = moves.SumByState(policy);
        var rows = moves.Own.Row;
        return Arrays.Of(moves.Count, choice =>
            sums[rows[choice]] > 0 ? policy[choice] : 1.0 / moves.CountOf(rows[choice])
        );
    }

    private static double[] MostFrequent(Moves moves, double[] counts)
    {
        var policy = new double[moves.Count];
        for (var row = 0; row < moves.States.Length; row++)
        {
            var most = moves.ChoicesOf(row).Max(choice => counts[choice]);
            var level = moves.ChoicesOf(row).Where(choice => counts[choice] > (1 - Rounding) * most).ToList();
            foreach (var choice in level)
                policy[choice] = 1.0 / level.Count;
        }

        return policy;
    }

    /// <summary>The states that offer a choice, but have no logged decision in some period.</summary>
    private static HashSet<int> Lacking(ProcessProblem problem, double[][] visits)
    {
        HashSet<int> lacking = [];
        for (var period = 0; period < visits.Length; period++)
        {
            var moves = problem.MovesAt(period);
            lacking.UnionWith(moves.States.Where((_, row) => visits[period][row] == 0 && moves.CountOf(row) > 1));
        }

        return lacking;
    }

    private static string LacksStates(HashSet<int> states, ProcessProblem problem)
    {
        var names = Words.List(states.Select(state => Words.Quote(problem.Model.States[state])));
        var when = LogBinding.NeedsPeriods(problem.Model) ? " in some periods" : "";
        return $"The log has no decision in {names}{when}. There the policy takes the best action under the old "
            + $"{problem.Wording.Nouns.Cost}s, given the others.";
    }
}
