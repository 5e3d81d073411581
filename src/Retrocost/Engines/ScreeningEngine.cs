using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Engines;

/// <summary>
/// Constraint generation, for programs with many rivals in each row. Another engine solves a working set: the plan's
/// own columns and the rivals that are nearest to winning. Those that win at its prices are added, until none does.
/// </summary>
/// <remarks>
/// A working set is a relaxation, so its multipliers bound the whole program from below in every round.
/// </remarks>
internal sealed class ScreeningEngine(IEngine engine) : IEngine
{
    // With fewer columns for each row, the rounds would cost more than they save.
    private const int LeastColumnsPerRow = 24;

    // While new rivals still move the prices, a rough solve shows them as well as an exact one.
    private const double RoughGap = 1e-2;

    public Engine Name => engine.Name;

    public static bool Suits(FiniteProgram program) => program.Columns >= LeastColumnsPerRow * (long)program.Rows;

    /// <summary>A working set may grow to the whole program.</summary>
    public long Bytes(FiniteProgram program, bool alone) => engine.Bytes(program, alone);

    public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal)
    {
        var run = new ScreenedRun(engine, program, goal);
        run.Solve(start);
        return run;
    }

    private sealed class ScreenedRun(IEngine engine, FiniteProgram program, EngineGoal goal) : IEngineRun
    {
        private readonly WorkingSet set = new(program);
        private IEngineRun? round;
        private StartingPoint? latest;

        public BestBounds Bounds { get; } = new(program);

        public Termination Termination { get; private set; }

        public void Solve(StartingPoint? start)
        {
            latest = start;
            set.AddNearest(start?.Prices ?? new double[program.Rows]);

            var rough = goal with { Accuracy = Math.Max(goal.Accuracy, RoughGap), CleanPrices = false };
            SolveRounds(rough, enough: 3 * rough.Accuracy);

            // An answer must beat the rough rounds' prices, which change every cost a little.
            set.AddNearest(round!.Bounds.Prices);
            SolveRounds(goal, enough: goal.CleanPrices ? goal.Accuracy : Math.Max(goal.Accuracy, goal.SufficientGap));
            if (Termination == Termination.Stalled && round.Termination == Termination.Refinable)
                Termination = Termination.Refinable;
        }

        /// <summary>The working set's vertex may lie where another rival wins, and then that one joins.</summary>
        public void MoveToVertex(double allowance)
        {
            while (true)
            {
                round!.MoveToVertex(allowance);
                var isKept = Bounds.OfferClean(round.Bounds.Prices, 1, 2 * allowance);
                if (isKept || goal.Cancellation.IsCancellationRequested || !set.AddWinners(round.Bounds))
                    return;
                SolveRound(goal);
            }
        }

        public void Dispose() => round?.Dispose();

        private void SolveRounds(EngineGoal aim, double enough)
        {
            while (true)
            {
                SolveRound(aim);
                var isOver = Bounds.IsWithin(enough) || Bounds.Infeasible || goal.Cancellation.IsCancellationRequested;
                if (isOver || !set.AddWinners(round!.Bounds))
                    return;
            }
        }

        private void SolveRound(EngineGoal aim)
        {
            round?.Dispose();
            var reduced = set.Program();
            var from = latest is null
                ? null
                : new StartingPoint(reduced, latest.Prices, set.Gather(latest.Multipliers));
            round = engine.Solve(reduced, from, aim with { OnProgress = null });
            var found = round.Bounds;
            var multipliers = set.Spread(found.Multipliers);
            latest = found.HasPrices ? new(program, found.Prices, multipliers) : null;
            Bounds.Offer(found.Prices, 1, multipliers, 1);
            if (found.HasPrices)
                Bounds.OfferClean(found.Prices, 1, goal.Accuracy);
            if (found.Ray is { } ray)
                Bounds.OfferRay(set.Spread(ray.Multipliers));
            goal.OnProgress?.Invoke(Bounds);
            Termination = goal.TerminationAt(Bounds);
        }
    }
}

/// <summary>The columns that a <see cref="ScreeningEngine"/> keeps. Periods that share their data share them.</summary>
internal sealed class WorkingSet(FiniteProgram whole)
{
    // How many of a row's rivals are taken at a time: those that win by most, or lose by least.
    private const int RivalsPerRow = 6;

    private readonly Dictionary<Stage, bool[]> kept = new(ReferenceEqualityComparer.Instance);

    /// <summary>Keeps every column that is no rival, and each row's nearest rivals at these prices.</summary>
    public void AddNearest(double[] prices)
    {
        var values = whole.Values(prices);
        foreach (var group in whole.Groups)
        {
            var stage = group.Stage;
            var isRival = Arrays.Of(stage.Count, column => IsRival(group, column));
            kept.TryAdd(stage, Array.ConvertAll(isRival, rival => !rival));
            foreach (var row in ByRow(group, values, column => isRival[column]))
                Keep(stage, row);
        }
    }

    /// <summary>
    /// Adds the nearest rivals of each row in which one that was left out wins, and says if there were any.
    /// </summary>
    public bool AddWinners(BestBounds found)
    {
        if (!found.HasPrices)
            return false;

        var values = whole.Values(found.Prices);
        var least = Tolerances.Rounding * whole.Sizes.Usual;
        List<(Stage Stage, Candidate[] Row)> beaten = [];
        foreach (var group in whole.Groups)
        {
            var isKept = kept[group.Stage];
            var rows = ByRow(group, values, column => !isKept[column]);
            beaten.AddRange(rows.Where(row => row[0].Slack < -least).Select(row => (group.Stage, row)));
        }

        beaten.ForEach(each => Keep(each.Stage, each.Row));
        return beaten.Count > 0;
    }

    public FiniteProgram Program()
    {
        var stages = new Memo<Stage, Stage>();
        Dictionary<(bool[], SparseColumns), SparseColumns> matrices = [];
        var groups = new ColumnGroup[whole.Groups.Length];
        var offset = 0;
        foreach (var (g, group) in whole.Groups.Index())
        {
            var columns = ColumnsOf(group.Stage);
            var stage = stages.Get(group.Stage, () => group.Stage.Take(columns));
            var terms = Array.ConvertAll(group.Terms, term => term with { Matrix = Entries(term.Matrix) });
            groups[g] = new(group.Period, offset, stage, group.WeightScale, terms);
            offset = groups[g].End;

            SparseColumns Entries(SparseColumns matrix)
            {
                var key = (kept[group.Stage], matrix);
                if (!matrices.TryGetValue(key, out var taken))
                    matrices[key] = taken = matrix.Take(columns);
                return taken;
            }
        }

        return new(whole, whole.Blocks, groups) { Sizes = whole.Sizes };
    }

    /// <summary>The whole program's multipliers, from those of the last <see cref="Program"/>.</summary>
    public double[] Spread(double[] multipliers)
    {
        var spread = new double[whole.Columns];
        var next = 0;
        foreach (var group in whole.Groups)
        {
            foreach (var column in ColumnsOf(group.Stage))
                spread[group.Offset + column] = multipliers[next++];
        }

        return spread;
    }

    /// <summary>The multipliers of the columns that are kept.</summary>
    public double[] Gather(double[] multipliers) =>
        [
            .. whole.Groups.SelectMany(group =>
                ColumnsOf(group.Stage).Select(column => multipliers[group.Offset + column])
            ),
        ];

    private static bool IsRival(ColumnGroup group, int column) =>
        group.Period != FiniteProgram.SharedPeriod
        && group.Stage.Position[column] is Position.AtLower or Position.Unreached
        && group.Terms is [var first, ..]
        && first.Matrix.RowsOf(column).Length > 0;

    /// <summary>
    /// The nearest of some rivals, for each row that their first entries lie in: in a process, each state.
    /// </summary>
    private static IEnumerable<Candidate[]> ByRow(ColumnGroup group, double[] values, Func<int, bool> isCandidate)
    {
        var stage = group.Stage;
        return Enumerable
            .Range(0, stage.Count)
            .Where(isCandidate)
            .Select(column => new Candidate(column, Slack(column)))
            .GroupBy(rival => group.Terms[0].Matrix.RowsOf(rival.Column)[0])
            .Select(row => row.OrderBy(rival => rival.Slack).Take(RivalsPerRow).ToArray());

        double Slack(int column) =>
            stage.Allowed(column, stage.Cost[column]) - stage.ShiftOf(column) - values[group.Offset + column];
    }

    private void Keep(Stage stage, Candidate[] rivals)
    {
        foreach (var rival in rivals)
            kept[stage][rival.Column] = true;
    }

    private int[] ColumnsOf(Stage stage)
    {
        var isKept = kept[stage];
        return Array.FindAll(Arrays.Indices(stage.Count), column => isKept[column]);
    }

    private sealed record Candidate(int Column, double Slack);
}
