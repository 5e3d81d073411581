using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Processes;

/// <summary>Gathers the moves of each listed period from a table's rows, in whatever order they came.</summary>
internal sealed class MoveGatherer
{
    // What rounding leaves of 1 less probabilities that add up to 1.
    private const double Remainder = 1e-12;

    private readonly TransitionRows rows;
    private readonly TransitionNames spellings;
    private readonly MoveSums sums;
    private readonly int[] placeOfLabel;
    private readonly Diagnostics diagnostics;

    private MoveGatherer(TransitionRows rows, TransitionNames spellings, Diagnostics diagnostics)
    {
        this.rows = rows;
        this.spellings = spellings;
        this.diagnostics = diagnostics;
        sums = new(rows, spellings, diagnostics);
        placeOfLabel = rows.Periods.Places();
    }

    public static ListedMoves Gather(
        TransitionRows rows,
        TransitionNames spellings,
        PeriodLabels labels,
        Diagnostics diagnostics
    )
    {
        var gatherer = new MoveGatherer(rows, spellings, diagnostics);
        var runs = gatherer.RunsByPlace();
        var listed = Arrays.Of(runs.Length, place =>
            rows.Models.Count == 0
                ? gatherer.GatherPeriod(runs[place], When(place))
                : gatherer.GatherModels(runs[place], When(place))
        );
        gatherer.sums.Report();
        return new(rows.Periods, listed);

        string When(int place) => rows.Periods.Exists ? $" in period {labels[rows.Periods.Listed[place]]}" : "";
    }

    private int[][] RunsByPlace()
    {
        var counts = new int[rows.Periods.Listed.Length];
        for (var run = 0; run < rows.Runs.Count; run++)
        {
            counts[placeOfLabel[rows.Runs[run].Period]]++;
        }

        var byPlace = Array.ConvertAll(counts, count => new int[count]);
        for (var run = rows.Runs.Count - 1; run >= 0; run--)
        {
            var place = placeOfLabel[rows.Runs[run].Period];
            byPlace[place][--counts[place]] = run;
        }

        return byPlace;
    }

    private PeriodMoves GatherModels(int[] runs, string when)
    {
        var byModel = runs.ToLookup(run => rows.Runs[run].Model);
        var samples = Arrays.Of(rows.Models.Count, model =>
            GatherPeriod([.. byModel[model]], $"{when} in the model {Words.Quote(rows.Models[model])}")
        );
        MeanMoves.RequireSameChoices(samples, rows.Models, spellings.Names, when);
        return MeanMoves.Of(samples);
    }

    private PeriodMoves GatherPeriod(int[] runs, string when)
    {
        var impossible = Impossible(runs);
        if (impossible.Count > 0)
            runs = Array.FindAll(runs, run => !impossible.Contains(ChoiceOf(run)));
        var starts = SortByChoice(runs);
        var count = starts.Count - 1;
        var states = new int[count];
        var actions = new int[count];
        var lines = new int[count];
        var costs = rows.Rewards is null ? null : new double[count];
        var next = new SparseColumns.Builder(runs.Sum(run => rows.End(run) - rows.Runs[run].First));
        var done = Array.Exists(runs, run => rows.Runs[run].IsDone) ? new SparseColumns.Builder() : null;
        for (var choice = 0; choice < count; choice++)
        {
            var own = runs.AsSpan(starts[choice]..starts[choice + 1]);
            own.Sort();
            var first = rows.Runs[own[0]];
            states[choice] = spellings.StateOf[first.State];
            actions[choice] = spellings.ActionOf[first.Action];
            lines[choice] = first.Line;
            var cost = AddChoice(own, next, done, when);
            costs?[choice] = cost;
        }

        var moves = new Moves(states, actions, next.Build())
        {
            Done = done?.Build(),
            File = rows.File,
            Lines = lines,
        };
        return new(moves, costs)
        {
            Impossible = impossible,
            Counts = rows.Chances == Chances.Counts ? Counted(moves, runs, starts) : null,
        };
    }

    private CountedPeriod Counted(Moves moves, int[] runs, List<int> starts)
    {
        var outcomes = new CountedOutcome[moves.Count][];
        var counts = new double[moves.Count][];
        for (var choice = 0; choice < moves.Count; choice++)
        {
            // In order of the outcomes, so that a draw does not depend on the order of an action's rows.
            var seen = runs[starts[choice]..starts[choice + 1]]
                .SelectMany(OutcomesOf)
                .AggregateBy(row => row.Outcome, 0.0, (sum, row) => sum + row.Count)
                .OrderBy(row => (row.Key.Next, row.Key.IsDone, row.Key.Cost))
                .ToArray();
            outcomes[choice] = Array.ConvertAll(seen, row => row.Key);
            counts[choice] = Array.ConvertAll(seen, row => row.Value);
        }

        return new(moves, outcomes, counts);
    }

    private IEnumerable<(CountedOutcome Outcome, double Count)> OutcomesOf(int number)
    {
        var run = rows.Runs[number];
        for (var outcome = run.First; outcome < rows.End(number); outcome++)
            yield return (new(spellings.NextOf[rows.Next[outcome]], run.IsDone, run.Cost), rows.Probability[outcome]);
    }

    private (int State, int Action) ChoiceOf(int run) =>
        (spellings.StateOf[rows.Runs[run].State], spellings.ActionOf[rows.Runs[run].Action]);

    /// <summary>The actions with no outcome and no ordinary cost, in states that have others.</summary>
    private HashSet<(int State, int Action)> Impossible(int[] runs)
    {
        var impossible = runs.Where(IsBlank).Select(ChoiceOf).ToHashSet();
        if (impossible.Count == 0)
            return impossible;
        var real = runs.Where(run => !IsBlank(run)).Select(ChoiceOf).ToHashSet();
        var acting = real.Select(choice => choice.State).ToHashSet();
        impossible.RemoveWhere(choice => real.Contains(choice) || !acting.Contains(choice.State));
        sums.Impossible.UnionWith(impossible.Select(choice => spellings.Names.Describe(choice.State, choice.Action)));
        return impossible;

        bool IsBlank(int run) => rows.End(run) == rows.Runs[run].First && !PeriodMoves.IsOrdinary(rows.Runs[run].Cost);
    }

    /// <summary>Gives the outcome that is marked C what the others leave.</summary>
    private void FillRest(ReadOnlySpan<int> runs)
    {
        var rest = -1;
        double others = 0;
        foreach (var run in runs)
        {
            others += rows.Sum(run);
            if (!rows.Runs[run].IsRest)
                continue;
            if (rest >= 0)
                diagnostics.Error(
                    rows.File,
                    rows.Runs[run].Line,
                    $"line {rows.Runs[rest].Line} takes the rest of this action's probability already. Keep one C."
                );
            rest = run;
        }
        if (rest >= 0 && 1 - others > Remainder)
            rows.Probability[rows.Runs[rest].First] = 1 - others;
    }

    /// <summary>
    /// Sorts runs by state and action. Returns where those of each choice start, and then their number.
    /// </summary>
    private List<int> SortByChoice(int[] runs)
    {
        var keys = new long[runs.Length];
        var isSorted = true;
        for (var k = 0; k < runs.Length; k++)
        {
            var run = rows.Runs[runs[k]];
            keys[k] = ((long)spellings.StateOf[run.State] << 32) + spellings.ActionOf[run.Action];
            isSorted &= k == 0 || keys[k] >= keys[k - 1];
        }

        if (!isSorted)
        {
            Array.Sort(keys, runs);
        }

        List<int> starts = [];
        for (var k = 0; k < keys.Length; k++)
        {
            if (k == 0 || keys[k] != keys[k - 1])
            {
                starts.Add(k);
            }
        }

        starts.Add(runs.Length);
        return starts;
    }

    /// <summary>Adds a column with the outcomes of one choice, and returns its cost.</summary>
    private double AddChoice(
        ReadOnlySpan<int> runs,
        SparseColumns.Builder next,
        SparseColumns.Builder? done,
        string when
    )
    {
        if (rows.HasRest)
            FillRest(runs);
        var cost = new WeightedMean();
        double rounding = 0;
        foreach (var run in runs)
        {
            cost.Add(rows.Runs[run].Cost, rows.Sum(run));
            rounding += rows.Runs[run].Rounding;
        }

        var divisor = sums.Divisor(rows.Runs[runs[0]], cost.Weight, rounding, when);
        foreach (var run in runs)
        {
            var moves = rows.Runs[run].IsDone ? done! : next;
            var end = rows.End(run);
            for (var outcome = rows.Runs[run].First; outcome < end; outcome++)
            {
                if (rows.Probability[outcome] > 0)
                    moves.Add(spellings.NextOf[rows.Next[outcome]], rows.Probability[outcome] / divisor);
            }
        }

        next.EndColumn();
        done?.EndColumn();
        return cost.Value;
    }
}
