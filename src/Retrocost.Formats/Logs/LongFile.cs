using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Processes;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Logs;

/// <summary>
/// Shows a long log, as mlogit and xlogit keep it, as a table of features. Its own columns are no parameters, and a
/// state that it lists many times must have the same amounts each time.
/// </summary>
internal sealed class LongFile
{
    private static readonly Role Flag = new("chosen", "ischosen available avail availability");

    private readonly Spellings? parameters;
    private readonly Names states = new();
    private readonly Names actions = new();
    private readonly List<Alternative> alternatives = [];
    private readonly List<int> emptyCells = [];
    private readonly string file;
    private readonly string[] headers;
    private readonly PeriodColumn periods;

    /// <param name="source">The file.</param>
    /// <param name="listed">The names of the parameters, if a table lists them. Otherwise all its numbers are.</param>
    /// <param name="context">Where errors and warnings go.</param>
    public LongFile(TableSource source, IEnumerable<string>? listed, ReadContext context)
    {
        file = source.Name;
        parameters = listed is null ? null : Spellings.Of(listed);
        Offers = new(states, actions, file);
        var columns = new LogColumns(source, new(Units: false, Periods: false, Moves: false), IsParameter, context);
        using var table = columns.Table;
        var header = table.Header;
        if (!header.Has(Role.Period) && header.Find(Role.Period.Matches).FindAll(IsOfDecision) is [var period])
            header.Give(Role.Period, period);

        int[] features = parameters is null ? [.. header.Free.Where(IsFeature)] : header.Keys!;
        headers = Array.ConvertAll(features, column => header.Cells[column]);
        if (features.Length == 0 && table.Sample.Count > 0)
            throw table.HeaderError($"no column holds the amounts of a parameter; found {header.Listing}.");

        header.GiveKeys(features);
        columns.Explain(holdsFeatures: false);
        periods = new(table);
        Read(table, features, context);
        if (emptyCells.Count > 0)
            context.Diagnostics.Warn("value-filled-in", file, emptyCells[0], TakenAsZero(emptyCells.Count));

        bool IsOfDecision(int column) => columns.Survey.IsSameInEachDecision(column);

        // A time or a destination that differs between the alternatives is one of their attributes.
        bool IsFeature(int column) =>
            !FeatureLayout.IsBystander(table, column)
            && table.Sample.Any(row =>
                row.ElementAtOrDefault(column) is [_, ..] cell && !double.IsNaN(LogSurvey.NumberIn(cell))
            )
            && !(columns.IsUsual(column) && IsOfDecision(column));
    }

    public Availability Offers { get; }

    /// <summary>Whether a table of features is a long log, by a flag that is none of these parameters.</summary>
    public static bool IsOne(TableSource source, IEnumerable<string> parameters) =>
        Header.Exists(source, [Flag])
        && !Header.Exists(source, [Role.Parameter, Role.Amount])
        && !parameters.Select(Role.Bare).Any(Flag.Matches);

    public bool IsParameter(string header) => headers?.Contains(header) ?? parameters?.FindHeader(header) >= 0;

    /// <summary>The amounts of the alternatives that are available.</summary>
    /// <param name="mayChange">Whether each period may have its own alternatives, as where nobody looks ahead.</param>
    public TableSource Features(bool mayChange)
    {
        var hasPeriods = mayChange && periods.Exists && FirstClash(byPeriod: false) is not null;
        if (FirstClash(hasPeriods) is { } clash)
            throw clash;

        var rows = alternatives
            .DistinctBy(one => KeyOf(one, hasPeriods))
            .Where(one => one.Amounts is not null)
            .SelectMany(one => headers.Select((parameter, k) => Row(one, parameter, one.Amounts![k])));
        string[] header = ["state", "action", "parameter", "amount"];
        return TableSource.InMemory(file, hasPeriods ? [.. header, "period"] : header, rows);

        MadeRow Row(Alternative one, string parameter, double amount)
        {
            string[] cells = [states[one.State], actions[one.Action], parameter, Words.Exact(amount)];
            return new(one.Line, hasPeriods ? [.. cells, periods.Labels[one.Period]] : cells);
        }
    }

    private static (int Period, int State, int Action) KeyOf(Alternative one, bool byPeriod) =>
        (byPeriod ? one.Period : 0, one.State, one.Action);

    private static string TakenAsZero(int cells) =>
        $"an empty amount is taken as 0{(cells > 1 ? $", here and in {Words.Count(cells - 1, "more cell")}" : "")}.";

    private void Read(Table table, int[] features, ReadContext context)
    {
        var header = table.Header;
        var nouns = Array.ConvertAll(header.Cells, cell => $"amount of {Words.Quote(cell)}");
        var stateNames = new MergedNames(states, context.IsSaved);
        var actionNames = new MergedNames(actions, context.IsSaved);
        while (table.Next())
        {
            if (table[header[Role.State]].IsEmpty || table[header[Role.Action]].IsEmpty)
                table.Error("the state or the action is empty. Every alternative needs both.");

            var state = stateNames.Add(table[header[Role.State]]);
            var action = actionNames.Add(table[header[Role.Action]]);
            var isAvailable = LogTable.Amount(table, header[LogColumns.Available], "flag available") > 0;
            var amounts = isAvailable ? Array.ConvertAll(features, AmountIn) : null;
            alternatives.Add(new(periods.Read(), state, action, table.Line, amounts));
            Offers.Add(state, action, isAvailable, table.Line);
        }

        table.RequireRows();
        context.Diagnostics.ThrowIfAny();

        double AmountIn(int column)
        {
            if (!table[column].IsEmpty)
                return table.Number(column, nouns[column]);
            emptyCells.Add(table.Line);
            return 0;
        }
    }

    private InputException? FirstClash(bool byPeriod)
    {
        Dictionary<(int Period, int State, int Action), Alternative> first = [];
        foreach (var one in alternatives)
        {
            first.TryAdd(KeyOf(one, byPeriod), one);
            var earlier = first[KeyOf(one, byPeriod)];
            if (!earlier.Amounts.AsSpan().SequenceEqual(one.Amounts))
                return new(file, one.Line, Differs(one, earlier.Line));
        }

        return null;
    }

    private string Differs(Alternative one, int earlier) =>
        $"{Words.Quote(actions[one.Action])} in {Words.Quote(states[one.State])} has other amounts or another "
        + $"availability than on line {earlier}. Decisions that differ need states of their own, as with "
        + "--columns state=unit+period.";

    /// <summary>One row. It has no amounts if it is not available.</summary>
    private readonly record struct Alternative(int Period, int State, int Action, int Line, double[]? Amounts);
}
