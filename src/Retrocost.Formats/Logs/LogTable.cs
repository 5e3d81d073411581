using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Processes;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;

namespace Retrocost.Formats.Logs;

/// <summary>What a log is read for. A column that is not needed is not guessed at, so it can raise no doubt.</summary>
/// <param name="Units">Whether it matters who decided.</param>
/// <param name="Periods">Whether it matters when.</param>
/// <param name="Moves">Whether the transitions are counted from it, so that it also gives the names.</param>
internal readonly record struct LogNeeds(bool Units, bool Periods, bool Moves);

/// <summary>Reads a log of decisions.</summary>
internal sealed class LogTable
{
    public const int MostRows = 100_000_000;

    private const int BytesForEachRow = 150;

    private static readonly Role Unit = new(
        "unit",
        "units id unitid bus busid patient patientid firm firmid individual person personid subject subjectid "
            + "customer customerid user userid household householdid agent vehicle vehicleid van machine machineid "
            + "asset plant respondent participant episode episodeid trajectory entity panelid pid"
    );

    // A survey lists every alternative, and marks the one that was chosen with a 1.
    private static readonly Role Count = Role.Count.Or("decisions times chosen selected");

    private readonly MergedNames states;
    private readonly MergedNames actions;

    public LogTable(TableSource source, LogNeeds needs, ReadContext context)
    {
        Rows = new(source.Name);
        var isExact = context.IsSaved || !needs.Moves;
        states = new(Rows.States, isExact);
        actions = new(Rows.Actions, isExact);
        using var table = new Table(source, ShapeFor(needs), context);
        Periods = new(table);
        WarnOfUnreadColumns(table, context.Diagnostics);
        Read(table, needs);
        table.RequireRows();
        context.Diagnostics.ThrowIfAny();
        if (needs.Moves)
            ClearMissingNames();
    }

    public LogRows Rows { get; }

    public PeriodColumn Periods { get; }

    /// <summary>How R and pandas write a cell that is empty.</summary>
    private static bool IsMissing(ReadOnlySpan<char> cell) => cell is "NA" or "NaN" or "nan" or "<NA>" or "NULL";

    private static TableShape ShapeFor(LogNeeds needs)
    {
        Role[] optional =
        [
            Guessed(Unit, needs.Units),
            Guessed(Role.Period, needs.Periods),
            Guessed(Role.Next, needs.Moves),
            Guessed(DoneColumn.Role, needs.Moves),
            Count,
        ];
        return new([Role.State, Role.Action], optional) { IgnoresOthers = true };

        static Role Guessed(Role role, bool isNeeded) => isNeeded ? role : new(role.Name, "");
    }

    /// <summary>Further columns are usual in a log, but these might say how much a row counts.</summary>
    private static void WarnOfUnreadColumns(Table table, Diagnostics diagnostics)
    {
        var header = table.Header;
        var doubtful = header.Find(word =>
            Role.Weight.Matches(word)
            || Role.Probability.Matches(word)
            || Role.Action.Matches(word)
            || Words.Nearest(word, [Count.Name]) is not null
        );
        foreach (var name in doubtful.Select(column => header.Cells[column]))
        {
            var advice = header.Has(Count) ? "" : $" If it says how often a row counts, give --columns count={name}.";
            diagnostics.Warn(
                "column-ignored",
                table.File,
                header.Line,
                $"the column {Words.Quote(name)} is ignored.{advice}"
            );
        }
    }

    private static double ReadCount(Table table, int column)
    {
        if (column < 0 || table[column] is "TRUE" or "True" or "true" or "yes")
            return 1;
        if (table[column] is "FALSE" or "False" or "false" or "no" || !table.TryNumber(column, "count", out var count))
            return 0;
        if (SettingRules.NotNegative("the count", count.Value) is { } complaint)
            table.Error(complaint);
        return count.Value;
    }

    private static int Optional(ReadOnlySpan<char> cell, MergedNames names) =>
        cell.IsEmpty ? LogRow.None : names.Add(cell);

    private void Read(Table table, LogNeeds needs)
    {
        var header = table.Header;
        var state = header[Role.State];
        var action = header[Role.Action];
        var count = header[Count];
        var unit = needs.Units ? header[Unit] : -1;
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
            if (unit >= 0 && table[unit].IsEmpty)
                table.Error("the unit is empty. Every row needs one, also where it is the same as in the row above.");

            Rows.Rows.Add(
                new(
                    unit < 0 ? LogRow.None : Rows.Units.Add(table[unit]),
                    hasPeriods ? Periods.Read() : LogRow.None,
                    states.Add(table[state]),
                    Optional(table[action], actions),
                    Optional(table[next], states),
                    table.Line,
                    ReadCount(table, count),
                    done?.Read() == true
                )
            );
        }
    }

    /// <summary>NA is no action, and it is no next state unless decisions are made there.</summary>
    private void ClearMissingNames()
    {
        var rows = Rows.Rows;
        HashSet<int> noStates = [.. MissingAmong(Rows.States).Except(rows.Select(row => row.State))];
        HashSet<int> noActions = [.. MissingAmong(Rows.Actions)];
        for (var place = 0; place < rows.Count; place++)
        {
            if (noStates.Contains(rows[place].Next))
                rows[place] = rows[place] with { Next = LogRow.None };
            if (noActions.Contains(rows[place].Action))
                rows[place] = rows[place] with { Action = LogRow.None };
        }

        static IEnumerable<int> MissingAmong(Names names) =>
            Enumerable.Range(0, names.Count).Where(number => IsMissing(names[number]));
    }

    private static string TooLong(long most) =>
        $"the log is past the limit of {Words.Count(most, "row")}. Merge like rows, and give their number in a count column.";
}
