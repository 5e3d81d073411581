using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Processes;

/// <summary>The table of costs or rewards, laid over those that the transitions give.</summary>
internal sealed class CostsTable
{
    // The next state of a row that holds whatever comes next.
    private const int AnyNext = -1;

    private static readonly Role[] Numbers = [Role.Cost, Role.Reward, Role.Value, Role.Weight, Role.Lower, Role.Upper];

    private static readonly TableShape Shape = new([Role.State, Role.Action], [Role.Period, Role.Next, .. Numbers])
    {
        MatrixRequired = [Role.State],
        ShortForms = [.. Numbers.SelectMany(number => new Role[][] { [Role.State, number], [Role.Next, number] })],
        Series = Role.Value,
    };

    private readonly Role own;
    private readonly ProcessNames names;
    private readonly Diagnostics diagnostics;
    private readonly ChoiceTable<CostCells> rows;

    public CostsTable(TableSource source, bool rewards, ProcessNames names, ReadContext context)
    {
        own = rewards ? Role.Reward : Role.Cost;
        this.names = names;
        diagnostics = context.Diagnostics;
        using var table = ChoiceColumns.Open(source, Shape, names, context);
        CheckHeader(table, other: rewards ? Role.Cost : Role.Reward);
        table.WarnIfSuperseded(Role.Value, by: own);
        ChoiceColumns.RequireNoUnreadActions(table, names);
        table.RequireNothingElseTellsApart(Role.Period, Role.State, Role.Action, Role.Next);
        rows = new(table, names, diagnostics, ReadCells);
    }

    /// <summary>"cost" or "reward".</summary>
    public string Noun => own.Name;

    public PeriodColumn Periods => rows.Periods;

    public bool DependsOnNextState => rows.Header.Has(Role.Next);

    /// <summary>The cost of each choice, which is NaN where no table gives one.</summary>
    public CostSheet Sheet(Meeting meeting)
    {
        var sheet = BlankSheet(meeting.Period);
        var placed = rows.Header.Has(Role.State) ? Available(meeting) : ByNextStateAlone(meeting);
        var seen = new CostCells[sheet.Count];
        foreach (var (choice, row) in rows.Header.Has(Role.Next) ? Expected(placed, meeting.Moves) : placed)
        {
            if (sheet.LineOf(choice) > 0 && !seen[choice].Equals(row.Data))
                diagnostics.Error(rows.File, row.Line, TwoRows(row, sheet.LineOf(choice)));
            seen[choice] = row.Data;
            sheet.Lines![choice] = row.Line;
            Set(sheet.Cost, choice, row.Data.Cost);
            Set(sheet.Weight, choice, row.Data.Weight);
            Set(sheet.Lower, choice, row.Data.Lower);
            Set(sheet.Upper, choice, row.Data.Upper);
        }
        if (rows.Header.Has(Role.Next))
            TakeUnlistedAsZero(sheet, meeting.Moves);
        return Freezing.Apply(sheet);
    }

    private static void Set(double[]? values, int choice, double value)
    {
        if (values is not null && !double.IsNaN(value))
            values[choice] = value;
    }

    private static IEnumerable<SparseEntry> OutcomesOf(Moves moves, int choice) =>
        moves.Next.EntriesOf(choice).Concat(moves.Done?.EntriesOf(choice) ?? []);

    private IEnumerable<PlacedRow<CostCells>> Available(Meeting meeting)
    {
        foreach (var placed in rows.In(meeting))
        {
            if (placed.Choice >= 0)
                yield return placed;
            else
                CheckUnlisted(placed.Row, meeting);
        }
    }

    private IEnumerable<PlacedRow<CostCells>> ByNextStateAlone(Meeting meeting)
    {
        var moves = meeting.Moves;
        var byNext = rows.Listed(meeting).ToLookup(row => row.Data.Next);
        return from choice in Enumerable.Range(0, moves.Count)
            from row in OutcomesOf(moves, choice).SelectMany(outcome => byNext[outcome.Row])
            where !rows.Header.Has(Role.Action) || row.Action == moves.Action[choice]
            select new PlacedRow<CostCells>(
                choice,
                row with
                {
                    State = moves.StateOf(choice),
                    Action = moves.Action[choice],
                }
            );
    }

    /// <summary>One row for each choice, in which each outcome's cost counts with its probability.</summary>
    private IEnumerable<PlacedRow<CostCells>> Expected(IEnumerable<PlacedRow<CostCells>> placed, Moves moves)
    {
        foreach (var outcomes in placed.GroupBy(row => row.Choice, row => row.Row))
        {
            var first = outcomes.First();
            Dictionary<int, ChoiceRow<CostCells>> byNext = [];
            foreach (var row in outcomes)
            {
                byNext.TryAdd(row.Data.Next, row);
                if (!byNext[row.Data.Next].Data.Equals(row.Data))
                    diagnostics.Error(rows.File, row.Line, TwoRows(row, byNext[row.Data.Next].Line));
                else if (!row.Data.HasControlsOf(first.Data))
                    diagnostics.Error(rows.File, row.Line, TwoControls(row, first.Line));
            }

            var mean = new WeightedMean();
            foreach (var (next, probability) in OutcomesOf(moves, outcomes.Key))
                mean.Add(byNext.GetValueOrDefault(next).Data.Cost, probability);
            var cost = mean.Value + byNext.GetValueOrDefault(AnyNext).Data.Cost;
            yield return new(outcomes.Key, first with { Data = first.Data with { Cost = cost } });
        }
    }

    /// <summary>A table by next state is often sparse: it lists only the outcomes that earn something.</summary>
    private void TakeUnlistedAsZero(CostSheet sheet, Moves moves)
    {
        var unlisted = Enumerable
            .Range(0, sheet.Count)
            .Where(choice => double.IsNaN(sheet.Cost[choice]) && sheet.LineOf(choice) == 0)
            .ToList();
        unlisted.ForEach(choice => sheet.Cost[choice] = 0);
        if (unlisted.Count == 0 || !rows.Header.Has(Role.State))
            return;
        var choices = unlisted.Select(choice => names.Describe(moves.StateOf(choice), moves.Action[choice]));
        diagnostics.Warn(
            "value-filled-in",
            rows.File,
            0,
            $"no outcome of {Words.List(choices)} is listed, so the {Noun} there is 0."
        );
    }

    private CostCells? ReadCells(Table table, int matrixColumn)
    {
        if (matrixColumn >= 0)
            return new(table.Number(matrixColumn, Noun), double.NaN, double.NaN, double.NaN, AnyNext);

        var column = table.Header[own] >= 0 ? table.Header[own] : table.Header[Role.Value];
        var cost = table[column].IsEmpty ? double.NaN : table.Number(column, Noun);
        var (weight, lower, upper) = table.Controls();
        var nextColumn = table.Header[Role.Next];
        if (table[nextColumn].IsEmpty)
            return new(cost, weight, lower, upper, AnyNext);
        var next = table.Known(nextColumn, names.States, "next state");
        return next < 0 ? null : new(cost, weight, lower, upper, next);
    }

    private void CheckHeader(Table table, Role other)
    {
        var header = table.Header;
        if (header.Has(other))
        {
            throw table.HeaderError(
                $"this is the table of {Noun}s, but it has the column {Words.Quote(header.Cells[header[other]])}. "
                    + $"Costs are minimised and rewards maximised, so name the table {other.Name}s, "
                    + "or rename the column."
            );
        }
        if (header.Keys is null && !Array.Exists(Numbers, header.Has))
            throw table.HeaderError($"the header has no column '{Noun}'; found {header.Listing}.");
    }

    private CostSheet BlankSheet(PeriodMoves period)
    {
        var count = period.Moves.Count;
        return new(period.Costs is { } given ? [.. given] : Arrays.Filled(count, double.NaN))
        {
            Weight = Defaults(Role.Weight, 1),
            Lower = Defaults(Role.Lower, double.NegativeInfinity),
            Upper = Defaults(Role.Upper, double.PositiveInfinity),
            File = rows.File,
            Lines = new int[count],
        };

        double[]? Defaults(Role role, double value) => rows.Header[role] < 0 ? null : Arrays.Filled(count, value);
    }

    private void CheckUnlisted(ChoiceRow<CostCells> row, Meeting meeting)
    {
        if (!PeriodMoves.IsOrdinary(row.Data.Cost))
            return;
        if (meeting.Period.Impossible.Contains((row.State, row.Action)))
            diagnostics.Error(rows.File, row.Line, PeriodMoves.LeadsNowhere(rows.Describe(row) + meeting.When));
        else if (rows.Header.Keys is null) // A matrix has a cell for every pair, whether it exists or not.
            rows.RequireAvailable(row, meeting, $"a {Noun}");
    }

    private string TwoRows(ChoiceRow<CostCells> row, int earlierLine) =>
        $"{rows.Describe(row)} has two different rows, on lines {earlierLine} and {row.Line}. "
        + (Periods.Exists ? "Keep one." : "Keep one, or add a period column.");

    private string TwoControls(ChoiceRow<CostCells> row, int earlierLine) =>
        $"the weight or the limits of {rows.Describe(row)} differ from those on line {earlierLine}. "
        + $"They hold for its expected {Noun}, so give the same for each next state.";

    /// <summary>
    /// A cost or reward, its weight and limits, each NaN where the table gives none, and its next state.
    /// </summary>
    private readonly record struct CostCells(double Cost, double Weight, double Lower, double Upper, int Next)
    {
        public bool HasControlsOf(CostCells other) => Equals(other with { Cost = Cost, Next = Next });
    }
}
