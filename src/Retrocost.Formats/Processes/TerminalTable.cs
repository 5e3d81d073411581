using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;

namespace Retrocost.Formats.Processes;

/// <summary>What states are worth on reaching them as an end, or after the last period.</summary>
internal static class TerminalTable
{
    /// <summary>The value of each state that the table lists.</summary>
    public static Dictionary<int, double> Read(
        TableSource source,
        bool rewards,
        ProcessNames names,
        ReadContext context
    )
    {
        var shape = new TableShape([Role.State], [Role.Cost, Role.Reward, Role.Value, Role.Period])
        {
            Series = Role.Value,
        };
        using var table = ChoiceColumns.Open(source, shape, names, context);
        table.RequireNothingElseTellsApart(Role.State);
        var column = ValueColumn(table, rewards);
        Dictionary<int, double> values = [];
        Dictionary<int, int> lines = [];
        while (table.Next())
        {
            if (!table.TryNumber(column, "terminal value", out var number))
                continue;

            var state = State(table, names, number.Value, context);
            if (state < 0)
                continue;

            lines.TryAdd(state, table.Line);
            values.TryAdd(state, number.Value);
            if (SettingRules.Ordinary("a terminal value", number.Value) is { } complaint)
                table.Error(complaint);
            else if (values[state] != number.Value)
                table.Error(TwoValues(names.States.Names[state], lines[state], table.Line));
        }

        table.RequireRows();
        return values;
    }

    private static int ValueColumn(Table table, bool rewards)
    {
        var header = table.Header;
        var own = rewards ? Role.Reward : Role.Cost;
        var other = rewards ? Role.Cost : Role.Reward;
        if (header[Role.Period] >= 0)
            throw HeaderError(table, "a terminal value is the same in every period. Remove the period column.");
        if (header[other] >= 0)
            throw HeaderError(table, OtherSign(own, header.Cells[header[other]]));
        if (header[own] < 0 && header[Role.Value] < 0)
            throw HeaderError(table, $"the header has no column '{own.Name}'. The table needs state and {own.Name}.");
        table.WarnIfSuperseded(Role.Value, by: own);
        return header[own] >= 0 ? header[own] : header[Role.Value];
    }

    /// <summary>An end that nothing leads to may be listed with its default value, as in a saved answer.</summary>
    private static int State(Table table, ProcessNames names, double value, ReadContext context)
    {
        var column = table.Header[Role.State];
        if (value == 0 && !table[column].IsEmpty && names.States.Find(table[column]) == Spellings.Unknown)
        {
            if (!context.IsSaved)
                context.Diagnostics.Warn("name-unused", table.File, table.Line, IsOnlyHere(table[column], names));
            names.Ends.Add(names.States.Names.Add(table[column]));
        }
        return table.Known(column, names.States, "state");
    }

    private static string IsOnlyHere(ReadOnlySpan<char> state, ProcessNames names) =>
        $"the transitions never lead to {Words.Quote(state)}, so it is an end that is never reached."
        + Words.DidYouMean(state.ToString(), names.States.Names.All);

    private static string OtherSign(Role own, string column) =>
        $"the model has {own.Name}s, but this table has the column {Words.Quote(column)}. "
        + $"Head it '{own.Name}', and change its signs if they are meant the other way.";

    private static string TwoValues(string state, int first, int second) =>
        $"{Words.Quote(state)} has two different terminal values, on lines {first} and {second}. Keep one.";

    private static InputException HeaderError(Table table, string message) =>
        new(table.File, table.Header.Line, message);
}
