using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Processes;

/// <summary>A row about one action in one state, with what its table says of it.</summary>
internal readonly record struct ChoiceRow<T>(int Period, int State, int Action, int Line, T Data);

/// <summary>A row with its choice among one period's moves, which is negative if they lack it.</summary>
internal readonly record struct PlacedRow<T>(int Choice, ChoiceRow<T> Row);

/// <summary>
/// A table of costs or a policy: rows by period, state and action, or a matrix with a column for each action.
/// </summary>
internal sealed class ChoiceTable<T>
    where T : struct
{
    // The state or the action of a row in a table that has no column for it.
    private const int Every = int.MaxValue;

    private readonly ChunkList<ChoiceRow<T>> rows = new();
    private readonly ProcessNames names;
    private readonly Diagnostics diagnostics;
    private readonly HeldComplaints? held;
    private readonly Func<Table, int, T?> read;
    private List<int>[]? byPlace;

    /// <param name="table">The table, opened with <see cref="ChoiceColumns.Open"/>.</param>
    /// <param name="names">The known states and actions.</param>
    /// <param name="diagnostics">Where errors go.</param>
    /// <param name="read">
    /// Reads a row's data, given the column of a cell in a matrix, or else −1. Null leaves it out.
    /// </param>
    /// <param name="held">Takes the complaints about actions, if they are not to be reported at once.</param>
    public ChoiceTable(
        Table table,
        ProcessNames names,
        Diagnostics diagnostics,
        Func<Table, int, T?> read,
        HeldComplaints? held = null
    )
    {
        this.held = held;
        this.names = names;
        this.diagnostics = diagnostics;
        this.read = read;
        File = table.File;
        Header = table.Header;
        Periods = new PeriodColumn(table);
        if (Header.Keys is { } keys && !Header.Has(Role.Action))
            ReadMatrix(table, keys);
        else
            ReadRows(table, Header.Keys ?? [-1]);
        table.RequireRows();
    }

    public string File { get; }

    public Header Header { get; }

    public PeriodColumn Periods { get; }

    /// <summary>The rows of one listed period, as they stand.</summary>
    public IEnumerable<ChoiceRow<T>> Listed(Meeting meeting) => IndicesIn(meeting).Select(index => rows[index]);

    /// <summary>The same with their choices. A row with no action stands for each of its state's.</summary>
    public IEnumerable<PlacedRow<T>> In(Meeting meeting)
    {
        var moves = meeting.Moves;
        foreach (var index in IndicesIn(meeting))
        {
            var row = rows[index];
            if (row.Action != Every)
            {
                yield return new(moves.Find(row.State, row.Action), row);
            }
            else if (moves.RowOf(row.State) is >= 0 and var stateRow)
            {
                foreach (var choice in moves.ChoicesOf(stateRow))
                    yield return new(choice, row with { Action = moves.Action[choice] });
            }
        }
    }

    public string Describe(ChoiceRow<T> row) => names.Describe(row.State, row.Action);

    /// <summary>Reports a row whose action is wrong for its state.</summary>
    public void Complain(int state, int line, string message)
    {
        if (held is null || state < 0)
            diagnostics.Error(File, line, message);
        else
            held.Add(state, File, line, message);
    }

    /// <summary>Reports a row about an action that its state has in no period.</summary>
    public void RequireAvailable(ChoiceRow<T> row, Meeting meeting, string what)
    {
        if (meeting.All.IsEverAvailable(row.State, row.Action))
            return;
        if (names.Unlogged is { } unlogged)
            unlogged.Choices.Add(Describe(row));
        else
            diagnostics.Error(
                File,
                row.Line,
                $"there is {what} for {Describe(row)}, but the transitions do not list that action there."
            );
    }

    private void ReadRows(Table table, int[] cells)
    {
        var actionColumn = Header[Role.Action];
        while (table.Next())
        {
            var period = Periods.Read();
            foreach (var cell in cells)
            {
                if (read(table, cell) is { } data)
                    Add(table, period, actionColumn < 0 ? Every : names.Actions.Find(table[actionColumn]), data);
            }
        }
    }

    private void ReadMatrix(Table table, int[] keys)
    {
        var actions = ChoiceColumns.ActionsOf(table, keys, names);
        while (table.Next())
        {
            var period = Periods.Read();
            for (var k = 0; k < keys.Length; k++)
            {
                if (!table[keys[k]].IsEmpty && read(table, keys[k]) is { } data)
                    Add(table, period, actions[k], data);
            }
        }
    }

    private void Add(Table table, int period, int action, T data)
    {
        var row = new ChoiceRow<T>(period, Every, action, table.Line, data);
        var name = table[Header[Role.State]];
        var state = Header.Has(Role.State) ? names.States.Find(name) : Every;
        if (state >= 0)
            Add(table, row with { State = state });
        else if (ProcessNames.IsPartial(name) && names.StatesLike(name.ToString()).ToList() is [_, ..] alike)
            alike.ForEach(each => Add(table, row with { State = each }));
        else if (names.Unlogged is { } unlogged && state == Spellings.Unknown && !name.IsEmpty)
            unlogged.States.Add(Words.Quote(name));
        else
            ReportUnknown(table, action);
    }

    private void Add(Table table, ChoiceRow<T> row)
    {
        var action = table[Header[Role.Action]];
        if (names.Ends.Contains(row.State))
            table.Error(names.HasNoActions(row.State));
        else if (row.Action >= 0)
            rows.Add(row);
        else if (names.Unlogged is { } unlogged && !action.IsEmpty)
            unlogged.Choices.Add($"{Words.Quote(action)} in {Words.Quote(names.States.Names[row.State])}");
        else
            Complain(row.State, table.Line, names.Actions.Complaint("action", action));
    }

    private void ReportUnknown(Table table, int action)
    {
        table.Error(names.States.Complaint("state", table[Header[Role.State]]));
        if (action < 0)
            table.Error(names.Actions.Complaint("action", table[Header[Role.Action]]));
    }

    private List<int> IndicesIn(Meeting meeting) => (byPlace ??= SortByPlace())[meeting.Place];

    private List<int>[] SortByPlace()
    {
        var places = Periods.Places();
        var sorted = Arrays.Of(Periods.Listed.Length, _ => new List<int>());
        for (var row = 0; row < rows.Count; row++)
            sorted[places[rows[row].Period]].Add(row);
        return sorted;
    }
}

/// <summary>
/// Complaints about the policy's actions, held back until it is known which states are ends, whose rows are ignored.
/// </summary>
internal sealed class HeldComplaints
{
    private readonly List<(int State, InputError Error)> held = [];

    public void Add(int state, string file, int line, string message) => held.Add((state, new(file, line, message)));

    public void Report(IReadOnlySet<int> ends, Diagnostics diagnostics)
    {
        foreach (var (_, error) in held.Where(complaint => !ends.Contains(complaint.State)))
            diagnostics.Error(error.File, error.Line, error.Message);
    }
}
