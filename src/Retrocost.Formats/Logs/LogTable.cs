using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Processes;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;

namespace Retrocost.Formats.Logs;

/// <summary>Reads a log of decisions. Of a long log, it keeps the rows that were chosen.</summary>
internal sealed class LogTable
{
    public const int MostRows = 100_000_000;

    private const int BytesForEachRow = 170;

    private readonly LogNeeds needs;
    private readonly MergedNames units;
    private readonly MergedNames states;
    private readonly MergedNames actions;
    private readonly Diagnostics diagnostics;
    private readonly bool isPeriodGuessed;

    /// <param name="source">The log.</param>
    /// <param name="needs">What it is read for.</param>
    /// <param name="features">The features, if they are in the same file.</param>
    /// <param name="context">Where errors and warnings go.</param>
    public LogTable(TableSource source, LogNeeds needs, LongFile? features, ReadContext context)
    {
        this.needs = needs;
        diagnostics = context.Diagnostics;
        Rows = new(source.Name);
        var isExact = context.IsSaved || !needs.Moves;
        units = new(Rows.Units, context.IsSaved);
        states = new(Rows.States, isExact);
        actions = new(Rows.Actions, isExact);
        var columns = new LogColumns(source, needs, features is null ? null : features.IsParameter, context);
        using var table = columns.Table;
        columns.Explain(holdsFeatures: features is not null);
        isPeriodGuessed = columns.IsPeriodGuessed;
        Periods = new(table);
        Offers = new(Rows.States, Rows.Actions, source.Name);
        Rows.IsWeighted = table.Header.Has(LogColumns.Weight);
        Read(table, columns);
        table.RequireRows();
        diagnostics.ThrowIfAny();
    }

    public LogRows Rows { get; }

    public PeriodColumn Periods { get; }

    /// <summary>The alternatives that a long log lists.</summary>
    public Availability Offers { get; }

    /// <summary>How R, pandas, SAS, Stata, SPSS, spreadsheets and databases write a cell that is empty.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell is "NA" or "NaN" or "nan" or "<NA>" or "NULL" or "null" or "N/A" or "n/a" or "#N/A" or "#NULL!" or @"\N"
        || cell is "." or ['.', >= 'a' and <= 'z'] or "?";

    /// <summary>A number that is not negative, for which yes and no stand as 1 and 0.</summary>
    public static double Amount(Table table, int column, string noun)
    {
        if (column < 0)
            return 1;
        if (table[column] is [var first, ..] && char.IsLetter(first) && Spellings.Truth($"{table[column]}") is { } flag)
            return flag ? 1 : 0;
        if (!table.TryNumber(column, noun, out var number))
            return 0;
        if (SettingRules.NotNegative($"the {noun}", number.Value) is { } complaint)
            table.Error(complaint);
        return number.Value;
    }

    /// <summary>Each row's time, in which periods that follow each other are 1 apart.</summary>
    public long[] Times()
    {
        var clock = new LogClock(Rows, new LogPeriods(Periods), diagnostics);
        return isPeriodGuessed ? clock.TimesOrOrder() : clock.Times();
    }

    /// <summary>A code such as NA is no action, and no next state, unless one is known to have that name.</summary>
    public void ClearMissingNames(Predicate<string> isAction, Predicate<string> isState)
    {
        var rows = Rows.Rows;
        var noActions = Numbers(Rows.Actions, name => IsMissing(name) && !isAction(name));
        var noStates = Numbers(Rows.States, name => (IsMissing(name) || name is "None" or "-") && !isState(name));
        noStates.ExceptWith(rows.Select(row => row.State));
        Rows.MissingAction = noActions.Select(action => Rows.Actions[action]).FirstOrDefault();
        for (var place = 0; place < rows.Count; place++)
        {
            if (noStates.Contains(rows[place].Next))
                rows[place] = rows[place] with { Next = LogRow.None };
            if (noActions.Contains(rows[place].Action))
                rows[place] = rows[place] with { Action = LogRow.None };
        }

        static HashSet<int> Numbers(Names names, Predicate<string> test) =>
            [.. Enumerable.Range(0, names.Count).Where(number => test(names[number]))];
    }

    private static int Optional(ReadOnlySpan<char> cell, MergedNames names) =>
        cell.IsEmpty ? LogRow.None : names.Add(cell);

    /// <param name="table">The log, at a row.</param>
    /// <param name="chosen">The column of the choice, or −1 if every row was chosen.</param>
    /// <param name="action">The column that it is to match, or −1 if it holds flags or counts.</param>
    private static double TimesChosen(Table table, int chosen, int action)
    {
        if (action >= 0)
            return table[chosen].SequenceEqual(table[action]) ? 1 : 0;
        return chosen >= 0 && table[chosen].IsEmpty ? 0 : Amount(table, chosen, "flag chosen");
    }

    private static string TooLong(long most) =>
        $"the log is past the limit of {Words.Count(most, "row")}. Merge like rows, and give their number in a count "
        + "column.";

    private void Read(Table table, LogColumns columns)
    {
        var header = table.Header;
        var state = header[Role.State];
        var action = header[Role.Action];
        var unit = header[LogColumns.Unit];
        var count = header[LogColumns.Count];
        var weight = header[LogColumns.Weight];
        var chosen = header[LogColumns.Chosen];
        var available = columns.AvailableColumn;
        var chosenIsName = columns.ChosenIsName;
        var next = needs.Moves ? header[Role.Next] : -1;
        var hasPeriods = needs.Periods && header.Has(Role.Period);
        var done = needs.Moves ? new DoneColumn(table) : null;
        var most = Math.Min(MostRows, SizeLimits.Memory / BytesForEachRow);
        while (table.Next())
        {
            if (Rows.Rows.Count == most)
                throw new InputException(table.File, table.Line, TooLong(most));
            if (table[state].IsEmpty)
                table.Error("the state is empty. Every row needs one, also where it is the same as in the row above.");

            var times = TimesChosen(table, chosen, chosenIsName ? action : -1);
            var row = new LogRow(
                UnitIn(table, unit),
                hasPeriods ? Periods.Read() : LogRow.None,
                states.Add(table[state]),
                Optional(table[action], actions),
                Optional(table[next], states),
                table.Line,
                times > 0 ? times * Amount(table, count, "count") : 0,
                times > 0 && done?.Read() == true
            );
            var isAvailable = Amount(table, available, "flag available") > 0;
            if (!isAvailable && row.Count > 0)
                table.Error("this action is chosen, but marked as not available. Mend one of the two.");
            if ((chosen >= 0 || available >= 0) && row.Action != LogRow.None)
                Offers.Add(row.State, row.Action, isAvailable, table.Line);
            if (times > 0)
                Rows.Rows.Add(row with { Weight = Amount(table, weight, "sampling weight") });
        }

        if (Offers.IsListed)
            CheckEachStateHasChoice(table);
        if (unit >= 0 && Rows.Rows.Exists(row => row.Unit == LogRow.None))
            ForgetUnits();
    }

    private void CheckEachStateHasChoice(Table table)
    {
        if (Rows.Rows.Count == 0)
            throw table.HeaderError("no row of the log is marked as chosen.");

        var idle = Offers.States.Except(Rows.Rows.Select(row => row.State)).ToList();
        if (idle.Count == 0)
            return;

        var names = Words.List(idle.Select(state => Words.Quote(Rows.States[state])), most: 3);
        var message = $"nothing is marked as chosen in {names}. If choosing none is an option, give it a row.";
        diagnostics.Warn("nothing-chosen", table.File, 0, message);
    }

    private int UnitIn(Table table, int column)
    {
        var cell = table[column];
        if (column < 0 || (!cell.IsEmpty && !IsMissing(cell)))
            return Optional(cell, units);

        if (needs.Units)
        {
            var lack = cell.IsEmpty ? "empty" : $"missing ({Words.Quote(cell)})";
            table.Error($"the unit is {lack}. Every row needs one, also where it is the same as in the row above.");
        }

        return LogRow.None;
    }

    /// <summary>Units that are not needed, and that some rows lack, are as good as none.</summary>
    private void ForgetUnits()
    {
        for (var place = 0; place < Rows.Rows.Count; place++)
            Rows.Rows[place] = Rows.Rows[place] with { Unit = LogRow.None };
    }
}

/// <summary>Numbers names so that 'Old' and 'old', or 3 and 3.0, are one. The first spelling stands for all.</summary>
/// <param name="names">Receives the names.</param>
/// <param name="isExact">Whether each spelling stays a name of its own.</param>
internal sealed class MergedNames(Names names, bool isExact)
{
    private readonly Names spellings = new();
    private readonly Names keys = new();
    private readonly List<int> numberOfSpelling = [];

    public int Add(ReadOnlySpan<char> name)
    {
        if (isExact)
            return names.Add(name);

        var spelling = spellings.Add(name);
        if (spelling == numberOfSpelling.Count)
        {
            numberOfSpelling.Add(keys.Add(Spellings.Key(spellings[spelling])));
            if (keys.Count > names.Count)
                names.Add(name);
        }

        return numberOfSpelling[spelling];
    }

    /// <summary>The spelling that stands for this one.</summary>
    public string Of(ReadOnlySpan<char> name) => names[Add(name)];
}
