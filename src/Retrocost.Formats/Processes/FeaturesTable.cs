using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Processes;

/// <summary>
/// How much each cost moves with each parameter. A row that names no state, or no action, holds for all of them. One
/// that names a next state counts by the probability of that move.
/// </summary>
internal sealed class FeaturesTable
{
    private const int Every = int.MaxValue;

    private readonly FeatureLayout layout;
    private readonly ProcessNames names;
    private readonly Spellings parameters;
    private readonly Diagnostics diagnostics;
    private readonly List<FeatureRow> features = [];
    private readonly bool hasBroadRows;
    private ILookup<int, FeatureRow>? byPlace;

    public FeaturesTable(FeatureLayout layout, ProcessNames names, ReadContext context)
    {
        this.layout = layout;
        this.names = names;
        parameters = Spellings.Of(layout.Parameters.Select(parameter => parameter.Name));
        diagnostics = context.Diagnostics;
        using var table = ChoiceColumns.Open(layout.Source, layout.Shape, names, context);
        RequireNoUnreadNames(table, Role.State, names.States);
        RequireNoUnreadNames(table, Role.Action, names.Actions);
        table.RequireNothingElseTellsApart(Role.Period, Role.State, Role.Action, Role.Next, Role.Parameter);
        Periods = new(table);
        while (table.Next())
            ReadRow(table);
        table.RequireRows();
        hasBroadRows = features.Exists(feature => feature.Breadth > 0);
    }

    /// <summary>Each parameter's present value.</summary>
    public double[] Values => field ??= [.. layout.Parameters.Select(parameter => parameter.Value)];

    public PeriodColumn Periods { get; }

    public bool DependsOnNextState => features.Exists(feature => feature.Next != Every);

    /// <summary>The states with actions that no row names. There are none if no row names any.</summary>
    public IEnumerable<string> StatesLeftOut =>
        LeftOut(names.States.Names, features.Select(feature => feature.State), names.Ends);

    public IEnumerable<string> ActionsLeftOut =>
        LeftOut(names.Actions.Names, features.Select(feature => feature.Action), []);

    private string File => layout.Source.Name;

    /// <summary>A column for each choice, and a row for each parameter.</summary>
    public SparseColumns Amounts(Meeting meeting)
    {
        var moves = meeting.Moves;
        Dictionary<(int Choice, int Parameter, int Next, int Breadth), int> lines = [];
        Dictionary<(int Choice, int Parameter), double> sums = [];
        foreach (var feature in InPlace(meeting.Place))
        {
            foreach (var choice in ChoicesOf(feature, meeting))
            {
                var chance = feature.Next == Every ? 1 : ChanceOf(moves, choice, feature.Next);
                if (chance == 0)
                    continue;

                // In a wide table, a 0 only fills its cell, and contradicts no broader or narrower row.
                var key = (choice, feature.Parameter, feature.Next, feature.Breadth);
                if (!lines.TryAdd(key, feature.Line))
                    diagnostics.Error(File, feature.Line, TwoAmounts(moves, choice, lines[key], feature.Line));
                else if (hasBroadRows && (feature.Amount != 0 || layout.Amount is not null))
                    ClaimForAnyBreadth(choice, feature);

                var sum = sums.GetValueOrDefault((choice, feature.Parameter));
                sums[(choice, feature.Parameter)] = sum + (chance * feature.Amount);
            }
        }

        var amounts = sums.Where(entry => entry.Value != 0)
            .OrderBy(entry => entry.Key.Parameter)
            .Select(entry => (entry.Key.Choice, entry.Key.Parameter, entry.Value));
        return SparseColumns.FromRows(moves.Count, [.. amounts]);

        void ClaimForAnyBreadth(int choice, FeatureRow feature)
        {
            var key = (choice, feature.Parameter, feature.Next, -1);
            if (!lines.TryAdd(key, feature.Line))
                diagnostics.Error(File, feature.Line, TwoAmounts(moves, choice, lines[key], feature.Line));
        }
    }

    private static IEnumerable<string> LeftOut(Names all, IEnumerable<int> named, IEnumerable<int> excused)
    {
        HashSet<int> seen = [.. named.Where(number => number != Every)];
        var leftOut = Enumerable.Range(0, all.Count).Except(seen).Except(excused).Select(number => all[number]);
        return seen.Count > 0 ? leftOut : [];
    }

    /// <summary>Without its column, a row would hold for every state or action, not for the one it names.</summary>
    private static void RequireNoUnreadNames(Table table, Role role, Spellings known)
    {
        if (table.Header.Has(role))
            return;

        foreach (var name in table.Header.Unread.Where(HoldsNames).Select(column => table.Header.Cells[column]))
        {
            throw table.HeaderError(
                $"the header has no column '{role.Name}', but {Words.Quote(name)} holds {role.Name}s. Say so with "
                    + $"--columns \"{role.Name}={name}\", or leave it out with --columns \"ignore={name}\"."
            );
        }

        bool HoldsNames(int column) => table.Sample.Any(row => known.Find(row.ElementAtOrDefault(column)) >= 0);
    }

    private static double ChanceOf(Moves moves, int choice, int next)
    {
        var all = moves.Next.EntriesOf(choice).Concat(moves.Done?.EntriesOf(choice) ?? []);
        return all.Where(move => move.Row == next).Sum(move => move.Value);
    }

    /// <summary>An empty cell, also as R and pandas write one, or a star, unless something has that name.</summary>
    private static bool MeansEvery(ReadOnlySpan<char> cell, Spellings known) =>
        cell.IsEmpty || (cell is "*" or "NA" or "NaN" or "nan" && known.Find(cell) == Spellings.Unknown);

    private void ReadRow(Table table)
    {
        var header = table.Header;
        var period = Periods.Read();
        var amounts = ReadAmounts(table);
        var action = ActionIn(table);
        var nextStates = StatesIn(table, header[Role.Next]);
        foreach (var state in StatesIn(table, header[Role.State]))
        {
            if (names.Ends.Contains(state))
                table.Error($"{names.HasNoActions(state)} An amount for reaching it goes under next_state.");
            else if (action >= 0)
                Add(state);
            else if (names.Unlogged is { } unlogged)
                unlogged.Choices.Add(DescribeUnknown(table[header[Role.Action]], state));
        }

        void Add(int state)
        {
            foreach (var next in nextStates)
                features.AddRange(amounts.Select(one => new FeatureRow(period, state, action, next, table.Line, one)));
        }
    }

    private string DescribeUnknown(ReadOnlySpan<char> action, int state) =>
        Words.Quote(action) + (state == Every ? "" : $" in {Words.Quote(names.States.Names[state])}");

    /// <summary>The action, <see cref="Every"/>, or a negative number if it is not known.</summary>
    private int ActionIn(Table table)
    {
        var cell = table[table.Header[Role.Action]];
        if (MeansEvery(cell, names.Actions))
            return Every;

        var action = names.Actions.Find(cell);
        if (action < 0 && names.Unlogged is null)
            table.Error(names.Actions.Complaint("action", cell));
        return action;
    }

    /// <summary>The states that a cell stands for, or <see cref="Every"/>. There are none after an error.</summary>
    private List<int> StatesIn(Table table, int column)
    {
        var cell = table[column];
        if (cell.IsEmpty && HasSomeParts(table, column))
            table.Error("some parts of the state are empty. Write * for a part that may have any value.");
        if (MeansEvery(cell, names.States))
            return [Every];

        var state = names.States.Find(cell);
        if (state >= 0)
            return [state];
        if (ProcessNames.IsPartial(cell) && names.StatesLike(cell.ToString()).ToList() is [_, ..] alike)
            return alike;

        if (names.Unlogged is { } unlogged && state == Spellings.Unknown)
            unlogged.States.Add(Words.Quote(cell));
        else
            table.Error(names.States.Complaint("state", cell));
        return [];
    }

    /// <summary>The first of the joined columns reads as their whole name, so only the others can be seen.</summary>
    private static bool HasSomeParts(Table table, int column) =>
        table.Header.Joined.Exists(parts => parts.Contains(column) && parts.Any(part => !table[part].IsEmpty));

    private List<ParameterAmount> ReadAmounts(Table table)
    {
        var header = table.Header;
        List<ParameterAmount> amounts = [];
        if (header.Keys is null)
            Add(table.Known(header[Role.Parameter], parameters, "parameter"), header[layout.Amount!]);
        foreach (var column in (header.Keys ?? []).Where(column => !table[column].IsEmpty))
            Add(parameters.FindHeader(header.Cells[column]), column);
        return amounts;

        void Add(int parameter, int column)
        {
            var amount = table.Number(column, "amount");
            if (!double.IsNaN(amount) && SettingRules.Ordinary("the amount", amount) is { } complaint)
                table.Error(complaint);
            if (parameter >= 0)
                amounts.Add(new(parameter, amount));
        }
    }

    private IEnumerable<FeatureRow> InPlace(int place)
    {
        if (byPlace is null)
        {
            var places = Periods.Places();
            byPlace = features.ToLookup(feature => places[feature.Period]);
        }

        return byPlace[place];
    }

    private IEnumerable<int> ChoicesOf(FeatureRow feature, Meeting meeting)
    {
        var moves = meeting.Moves;
        if (feature.State == Every)
            return Enumerable
                .Range(0, moves.Count)
                .Where(k => feature.Action == Every || moves.Action[k] == feature.Action);
        if (feature.Action == Every)
            return moves.RowOf(feature.State) is >= 0 and var row ? moves.ChoicesOf(row) : [];
        if (moves.Find(feature.State, feature.Action) is >= 0 and var choice)
            return [choice];

        if (!meeting.All.IsEverAvailable(feature.State, feature.Action))
            ReportUnavailable(feature);
        return [];
    }

    private void ReportUnavailable(FeatureRow feature)
    {
        var choice = names.Describe(feature.State, feature.Action);
        var complaint = $"there is an amount for {choice}, but the transitions do not list that action there.";
        if (names.Unlogged is { } unlogged)
            unlogged.Choices.Add(choice);
        else
            diagnostics.Error(File, feature.Line, complaint);
    }

    private string TwoAmounts(Moves moves, int choice, int earlier, int line) =>
        $"{names.Describe(moves.StateOf(choice), moves.Action[choice])} has two amounts for the same parameter, on "
        + $"lines {earlier} and {line}. Keep one."
        + (hasBroadRows ? " A row with no state, or no action, holds for all of them." : "");

    private readonly record struct ParameterAmount(int Parameter, double Amount);

    private readonly record struct FeatureRow(int Period, int State, int Action, int Next, int Line, ParameterAmount Of)
    {
        public int Parameter => Of.Parameter;

        public double Amount => Of.Amount;

        /// <summary>Which of the state and the action it leaves open.</summary>
        public int Breadth => (State == Every ? 1 : 0) + (Action == Every ? 2 : 0);
    }
}
