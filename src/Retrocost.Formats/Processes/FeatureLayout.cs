using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Processes;

/// <summary>
/// How a table of features is laid out: long, with a row for each amount, or wide, with a column for each parameter.
/// </summary>
internal sealed class FeatureLayout
{
    private static readonly Role[] Amounts = [Role.Amount, Role.Cost, Role.Reward];
    private static readonly Role[] Choice = [Role.State, Role.Action];

    private readonly ReadContext context;

    // The roles that say where an amount holds, besides the state and the action.
    private readonly Role[] places;

    /// <param name="source">The features.</param>
    /// <param name="listed">The table of parameters. Without one, they are those that the features name, at 0.</param>
    /// <param name="context">Where errors go.</param>
    public FeatureLayout(TableSource source, List<Parameter>? listed, ReadContext context)
    {
        this.context = context;
        Source = source;
        var families = listed is null ? [] : FamiliesOf(listed);
        Families = families.Count;
        listed = listed?.Concat(families).ToList();
        places = HasNextStates() ? [Role.Period, Role.Next] : [Role.Period];
        var anyLayout = new TableShape(Choice, [.. places, Role.Parameter, .. Amounts])
        {
            ShortForms = [.. PartialPlaces, [Role.Parameter]],
            IgnoresOthers = true,
        };
        using var table = new Table(source, anyLayout, context);
        if (table.Header.Has(Role.Parameter))
        {
            Amount = AmountIn(table);
            Parameters = listed ?? AtZero(NamesInRows(table));
            Role[] amount = [Role.Parameter, Amount];
            Shape = new([.. Choice, .. amount], places) { ShortForms = [amount] };
        }
        else
        {
            Parameters = listed ?? AtZero(NamesInHeader());
            var names = Spellings.Of(Parameters.Select(parameter => parameter.Name));
            Shape = Wide with { IsWideColumn = header => names.FindHeader(header) >= 0 };
            RequireOnlyParameters();
        }
    }

    public TableSource Source { get; }

    public TableShape Shape { get; }

    public List<Parameter> Parameters { get; }

    /// <summary>How many of the last <see cref="Parameters"/> stand for a family of listed levels.</summary>
    public int Families { get; }

    /// <summary>The column of amounts in a long table.</summary>
    public Role? Amount { get; }

    /// <summary>Whether the amounts are headed as rewards or as costs. Null if they are headed as neither.</summary>
    public bool? AreRewards => Amount is null || Amount == Role.Amount ? null : Amount == Role.Reward;

    private static Role[][] PartialPlaces =>
        [
            [Role.State],
            [Role.Action],
            [Role.Next],
        ];

    private TableShape Wide => new(Choice, places) { ShortForms = PartialPlaces, IgnoresOthers = true };

    /// <summary>Whether a column only numbers the rows, names them, or adds up the others.</summary>
    public static bool IsBystander(Table table, int column)
    {
        var word = table.Header.Bare[column];
        if (!Bystanders.Includes(word) || Bystanders.IsNote(word) || word is "" or "unnamed0")
            return Bystanders.Includes(word);

        var rows = table.Sample.Where(row => row.Count(cell => cell.Length > 0) > 1).ToList();
        var numbers = rows.ConvertAll(row => NumberIn(row, column));
        if (numbers.Exists(double.IsNaN))
            return true;
        if (word is not ("sum" or "total"))
            return NumbersRows(numbers, isFirstColumn: column == 0);

        var parts = table.Header.Keys?.Except([column]).ToList() ?? [.. table.Header.Unread];
        return parts.Count > 1
            && rows.TrueForAll(row => AreNear(NumberIn(row, column), parts.Sum(part => NumberIn(row, part))));

        static bool AreNear(double total, double sum) => Math.Abs(total - sum) <= 1e-6 * Math.Abs(total);
    }

    /// <summary>An empty cell is 0, and one that holds no number is NaN.</summary>
    private static double NumberIn(string[] row, int column)
    {
        var cell = row.ElementAtOrDefault(column) ?? "";
        if (cell.Length == 0)
            return 0;
        return PrintedNumber.TryParse(cell, out var number, out _) ? number.Value : double.NaN;
    }

    /// <summary>The row names of a subset skip some numbers, but then they stand first.</summary>
    private static bool NumbersRows(List<double> numbers, bool isFirstColumn)
    {
        var steps = numbers.Zip(numbers.Skip(1), (one, next) => next - one).ToList();
        if (isFirstColumn)
            return numbers.TrueForAll(double.IsInteger) && steps.TrueForAll(step => step > 0);
        return numbers is [0 or 1, _, ..] && steps.TrueForAll(step => step == 1);
    }

    private static List<Parameter> FamiliesOf(List<Parameter> listed) =>
        AtZero(listed.Select(one => one.Family).OfType<string>().Except(listed.Select(one => one.Name)));

    private static List<Parameter> AtZero(IEnumerable<string> names) =>
        [.. names.DistinctBy(Spellings.Key).Select(name => new Parameter(name, 0))];

    private static Role AmountIn(Table table) =>
        Array.Find(Amounts, table.Header.Has)
        ?? throw table.HeaderError($"the header has no column 'amount'; found {table.Header.Listing}.");

    private static IEnumerable<string> NamesInRows(Table table)
    {
        var names = new Names();
        while (table.Next())
        {
            if (!table[table.Header[Role.Parameter]].IsEmpty)
                names.Add(table[table.Header[Role.Parameter]]);
        }

        table.RequireRows();
        return names.All;
    }

    /// <summary>Loose headers such as 'target' or 'destination' are likelier to be parameters here.</summary>
    private bool HasNextStates()
    {
        var parts = (context.StateParts ?? []).Select(Role.Bare).Append("state");
        string[] plain = [.. parts.SelectMany(part => new[] { $"next{part}", $"{part}next" })];
        var role = new Role("next_state", $"{string.Join(' ', plain)} idstateto stateto tostate next");
        return context.Columns.For(Role.Next.Matches).Any(named => !named.IsUsed) || Header.Exists(Source, [role]);
    }

    private List<string> NamesInHeader()
    {
        using var table = new Table(Source, Wide, context);
        var header = table.Header;
        var period = header[Role.Period];
        var isNamed = context.Columns.For(Role.Period.Matches).Any();
        if (period >= 0 && !isNamed && !Role.Period.IsOwnName(header.Bare[period]))
        {
            throw table.HeaderError(
                $"the column {Words.Quote(header.Cells[period])} could be the period or a parameter. Head it "
                    + "'period', or list the parameters in a table of their own."
            );
        }

        return [.. header.Free.Where(column => !IsBystander(table, column)).Select(column => header.Cells[column])];
    }

    private void RequireOnlyParameters()
    {
        using var table = new Table(Source, Shape, context);
        var header = table.Header;
        if (header.Keys is [])
        {
            throw table.HeaderError(
                $"the header has no column 'parameter', and none that is named after one; found {header.Listing}."
            );
        }

        foreach (var name in header.Unread.Select(column => header.Cells[column]))
        {
            var hint = Words.DidYouMean(name, Parameters.Select(parameter => parameter.Name));
            throw table.HeaderError(
                $"the column {Words.Quote(name)} is no parameter.{hint} Add it to the parameters, or leave it out "
                    + $"with --columns \"ignore={name}\"."
            );
        }

        foreach (var column in header.Free.Where(CouldBeFeature))
        {
            var message = $"the column {Words.Quote(header.Cells[column])} is not read as a parameter.";
            context.Diagnostics.Warn("column-ignored", table.File, header.Line, message);
        }

        bool CouldBeFeature(int column) =>
            !Bystanders.IsNote(header.Bare[column])
            && (column > 0 || !IsBystander(table, column))
            && header.Bare[column] is not ("" or "unnamed0");
    }
}
