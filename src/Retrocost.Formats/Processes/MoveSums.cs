using Retrocost.Common;
using Retrocost.Formats.Tables;

namespace Retrocost.Formats.Processes;

/// <summary>Judges what each action's probabilities add up to, and finds the cause where many are wrong.</summary>
internal sealed class MoveSums(TransitionRows rows, TransitionNames spellings, Diagnostics diagnostics)
{
    // So many sums are enough to tell whether a table is transposed.
    private const int MostSumsCompared = 1_000_000;

    private readonly ProbabilitySums sums = new(rows.File, diagnostics);
    private readonly List<BadSum> badSums = [];

    /// <summary>The actions that are left out because all their probabilities are 0.</summary>
    public HashSet<string> Impossible { get; } = [];

    /// <summary>What to divide an action's numbers by. A sum that is wrong is kept to be reported.</summary>
    /// <param name="first">The action's first rows.</param>
    /// <param name="sum">What its probabilities or counts add up to.</param>
    /// <param name="rounding">How far their printed digits let them miss 1.</param>
    /// <param name="when">Its period, for a message.</param>
    public double Divisor(Run first, double sum, double rounding, string when)
    {
        if (rows.Chances == Chances.Counts && sum > 0)
            return sum;
        if (sums.Divisor(sum, rounding, first.Line) is { } divisor)
            return divisor;

        if (badSums.Count < Diagnostics.MostErrors)
        {
            var whose = spellings.Names.Describe(spellings.StateOf[first.State], spellings.ActionOf[first.Action]);
            badSums.Add(new(first.Line, whose + when, sum));
        }

        return 1;
    }

    public void Report()
    {
        if (rows.Chances == Chances.Certain && badSums is [var several, ..])
            throw NeedsProbabilities(several);
        if (Impossible.Count > 0)
            diagnostics.Warn(
                "impossible-actions",
                rows.File,
                0,
                $"taken as impossible, because all their probabilities are 0: {Words.List(Impossible)}."
            );
        if (badSums.Exists(bad => !IsRoughlyOne(bad.Sum)) && DoSumsIntoStatesAddUp())
        {
            throw Transposed(badSums[0]);
        }

        badSums.ForEach(bad => sums.Reject(bad.Line, bad.Whose, bad.Sum));
        sums.Finish();
    }

    private static bool IsRoughlyOne(double sum) => ProbabilitySums.AddsUp(sum, rounding: 1);

    private bool DoSumsIntoStatesAddUp()
    {
        var placeOfLabel = rows.Periods.Places();
        Dictionary<(int Place, int Action, int Next), double> into = [];
        for (var run = 0; run < rows.Runs.Count && into.Count < MostSumsCompared; run++)
        {
            var place = placeOfLabel[rows.Runs[run].Period];
            var action = spellings.ActionOf[rows.Runs[run].Action];
            for (var outcome = rows.Runs[run].First; outcome < rows.End(run); outcome++)
            {
                var key = (place, action, spellings.NextOf[rows.Next[outcome]]);
                into[key] = into.GetValueOrDefault(key) + rows.Probability[outcome];
            }
        }

        return into.Count > 0 && into.Values.All(IsRoughlyOne);
    }

    private InputException NeedsProbabilities(BadSum bad) =>
        new(
            rows.File,
            bad.Line,
            $"{bad.Whose} has {Words.Count((long)bad.Sum, "row")}, but the header has no column 'probability' or "
                + "'count'. "
                + "If a column with another header holds them, name it with --columns probability=HEADER. "
                + "If each row is one move that was seen, give the table as --log."
        );

    private InputException Transposed(BadSum bad)
    {
        var advice = rows.IsMatrix
            ? "Each row must be a present state, and each column a next state."
            : "Swap the headers state and next_state.";
        return new(
            rows.File,
            bad.Line,
            $"the table looks transposed: the probabilities of {bad.Whose} add up to {Words.Number(bad.Sum)}, "
                + $"but those into each next state add up to 1. {advice}"
        );
    }

    private sealed record BadSum(int Line, string Whose, double Sum);
}
