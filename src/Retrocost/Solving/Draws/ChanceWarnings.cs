using Retrocost.Common;
using Retrocost.Models.Processes;
using Retrocost.Results;

namespace Retrocost.Solving.Draws;

/// <summary>Says where an answer may rest on chance.</summary>
internal static class ChanceWarnings
{
    // With fewer moves than this, a probability's standard error can pass 0.05.
    private const double FewMoves = 100;

    /// <param name="results">The draws that were finished.</param>
    /// <param name="wanted">How many were asked for.</param>
    public static IEnumerable<Warning> Of(DrawResults results, int wanted)
    {
        var noun = results.Seed is null ? "model" : "draw";
        if (results.ChanceShare is { } share)
            yield return new("loss-may-be-chance", MayBeChance(share, results));
        if (results.All.Count < wanted)
            yield return new("draws-stopped", $"Stopped after {results.All.Count} of {Words.Count(wanted, noun)}.");

        var unsolved = results.All.Where(draw => draw.Status is SolveStatus.Infeasible or SolveStatus.Stopped);
        foreach (var (status, count) in unsolved.CountBy(draw => draw.Status))
        {
            var what = status == SolveStatus.Infeasible ? "No allowed costs work" : "The solve stopped short";
            yield return new(
                "draws-unsolved",
                $"{what} in {count} of {Words.Count(results.All.Count, noun)}. The ranges of the distance and the "
                    + "parameters leave those out."
            );
        }
    }

    /// <summary>
    /// The actions that decide an answer are those at which the policy loses, and the ones that beat them.
    /// </summary>
    public static IEnumerable<Warning> OfFewCounts(ProcessProblem problem, Solved solved)
    {
        var model = problem.Model;
        var countsAt = model.Evidence!.CountsAt!;
        var hasFew = new OtherMoves(problem).Counts.Exists(period => period.Counts.Any(own => own.Sum() < FewMoves));
        if (!hasFew || solved.Comparison.Value.Best is not { } best)
            return [];

        var periods = Enumerable.Range(0, problem.Timeline.Periods).ToLookup(period => problem.Timeline.Labels[period]);
        var thin =
            from loss in best.Losses
            from period in periods[loss.Period!]
            from action in new[] { loss.Given, loss.Better }
            let total = countsAt(period).Total(model.States.Find(loss.Name), model.Actions.Find(action))
            where total < FewMoves
            select $"{Words.Quote(action)} in {Words.Quote(loss.Name)} ({Words.Number(total)})";
        var names = thin.Distinct().ToList();
        return names.Count == 0 ? [] : [new("few-counts", RestsOnFewMoves(names))];
    }

    private static string RestsOnFewMoves(List<string> actions) =>
        $"The answer turns on actions with under {FewMoves} observed moves: {Words.List(actions, 3)}. "
        + "Part of it may be chance. Give --draws 100 to see how much.";

    private static string MayBeChance(double share, DrawResults results) =>
        $"{(share < 1 ? $"About {Words.Number(100 * share, 2)}%" : "All")} of the loss of "
        + $"{Words.Number(results.MainLoss!.Value, 3)} may be chance: a best policy that is chosen on half of the "
        + "moves "
        + $"gains {Words.Number(results.HeldOutLoss!.Value, 3)} on the other half. The proof is about the counts as "
        + "they are given.";
}
