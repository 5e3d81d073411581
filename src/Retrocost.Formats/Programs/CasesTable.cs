using Retrocost.Common;
using Retrocost.Formats.Programs.Plans;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs;

/// <summary>
/// What differs from the model in each case: a row's right-hand side, or a column's bounds or old cost.
/// </summary>
internal sealed class CasesTable
{
    private static readonly Role Case = PlanTable.Case;
    private static readonly Role Name = new("name", "names row column variable constraint");
    private static readonly Role Rhs = new("rhs", "righthandside", isNumber: true);
    private static readonly Role Cost = new("cost", "costs profit objective", isNumber: true);

    // A row with two limits has no one right-hand side, and may have the name of a column.
    private static readonly Role RowLower = new("row_lower", "", isNumber: true);
    private static readonly Role RowUpper = new("row_upper", "", isNumber: true);
    private static readonly Role[] Numbers = [Rhs, Role.Lower, Role.Upper, Cost, RowLower, RowUpper];

    private readonly Table table;
    private readonly PlanNames columns;
    private readonly PlanNames rows;
    private readonly Dictionary<(CaseDraft Case, bool IsRow, int Index, Role Role), int> lines = [];

    private CasesTable(Table table, ProgramModel common)
    {
        this.table = table;
        columns = new(Spellings.Of(common.Families.Select(column => column.Title)));
        rows = new(Spellings.Of(common.PeriodAt(0).Rows.Select(row => row.Name.Title)));
    }

    /// <summary>The header of a saved table, with or without the columns for the two limits of a row.</summary>
    public static string?[] Header(bool hasRanges) =>
        [
            Case.Name,
            Name.Name,
            .. Numbers.Select(role => hasRanges || (role != RowLower && role != RowUpper) ? role.Name : null),
        ];

    /// <summary>Each case with its model, in the order of the plan.</summary>
    /// <param name="source">The table, if there is one.</param>
    /// <param name="common">The model from which the cases differ.</param>
    /// <param name="planned">The cases that have a plan, or null if there is no plan at all.</param>
    /// <param name="context">Where errors go.</param>
    public static List<(string Name, ProgramModel Model)> Read(
        TableSource? source,
        ProgramModel common,
        IReadOnlyList<string>? planned,
        ReadContext context
    )
    {
        var known = Spellings.Of(planned ?? []);
        var drafts = known.Names.All.Select(_ => new CaseDraft(common)).ToList();
        if (source is not null)
        {
            using var table = new Table(source, new([Case, Name], Numbers), context);
            if (!Array.Exists(Numbers, table.Header.Has))
                throw table.HeaderError("the header needs a column 'rhs', 'lower', 'upper' or 'cost'.");

            var reader = new CasesTable(table, common);
            HashSet<string> unplanned = [];
            while (table.Next())
            {
                var name = table[table.Header[Case]].ToString();
                var own = planned is null && name != "" ? known.Names.Add(name) : known.Find(name);
                if (own == drafts.Count)
                    drafts.Add(new(common));
                if (own >= 0)
                    reader.ReadRow(drafts[own]);
                else if (unplanned.Add(name))
                    table.Error(NoPlan(name, known.Names.All));
            }

            table.RequireRows();
            reader.RequireRanges();
        }

        context.Diagnostics.ThrowIfAny();
        return [.. known.Names.All.Zip(drafts, (name, draft) => (name, draft.Model()))];
    }

    private static string NoPlan(string name, IReadOnlyList<string> planned) =>
        name == ""
            ? "the case is empty. What holds in every case belongs in the model."
            : $"the case {Words.Quote(name)} has no plan.{Words.DidYouMean(name, planned)} "
                + "Add its plan, or remove its rows here.";

    private void ReadRow(CaseDraft draft)
    {
        var name = table[table.Header[Name]].ToString();
        foreach (var role in Numbers.Where(table.Header.Has))
        {
            var value = table.Optional(table.Header[role], role.Name);
            if (double.IsNaN(value))
                continue;

            var isLimit = role == Role.Lower || role == Role.Upper;
            var isRow = isLimit ? columns.Find(name) < 0 && rows.Find(name) >= 0 : role != Cost;
            var index = (isRow ? rows : columns).Find(name);
            var mustBeFinite = role == Rhs || role == Cost;
            if (index < 0)
                table.Error(Unknown(name, role, isRow));
            else if (mustBeFinite && SettingRules.Ordinary($"the {role.Name}", value) is { } complaint)
                table.Error(complaint);
            else if (!lines.TryAdd((draft, isRow, index, role), table.Line))
                table.Error(Twice(name, role, lines[(draft, isRow, index, role)]));
            else if (isRow)
                SetRow(draft, index, role, value);
            else
                SetColumn(draft, index, role, value);
        }
    }

    private static void SetColumn(CaseDraft draft, int column, Role role, double value)
    {
        if (role == Cost)
            draft.Costs[column] = value;
        else if (role == Role.Lower)
            draft.Lower[column] = value;
        else
            draft.Upper[column] = value;
    }

    private void SetRow(CaseDraft draft, int row, Role role, double value)
    {
        if (role == Role.Lower || role == RowLower)
            draft.Rows[row] = draft.Rows[row] with { Lower = value };
        else if (role != Rhs)
            draft.Rows[row] = draft.Rows[row] with { Upper = value };
        else if (!draft.TrySetRhs(row, value))
            table.Error($"the row {Words.Quote(rows.Exact[row])} has two limits, so give lower and upper, not rhs.");
    }

    /// <summary>A lower and an upper limit may be on separate lines, so they are compared at the end.</summary>
    private void RequireRanges()
    {
        foreach (var ((draft, isRow, k, _), line) in lines)
        {
            var complaint = isRow
                ? SettingRules.Range($"the row {Words.Quote(rows.Exact[k])}", draft.Rows[k].Lower, draft.Rows[k].Upper)
                : SettingRules.Range($"the column {Words.Quote(columns.Exact[k])}", draft.Lower[k], draft.Upper[k]);
            if (complaint is not null)
                throw new InputException(table.File, line, complaint);
        }
    }

    private string Unknown(string name, Role role, bool isRow)
    {
        if ((isRow ? columns : rows).Find(name) < 0)
        {
            var hint = Words.DidYouMean(name, columns.Exact.All.Concat(rows.Exact.All));
            return $"the model has no row or column {Words.Quote(name)}.{hint}";
        }

        return isRow
            ? $"{Words.Quote(name)} is a column, and only a row has an {role.Name}. Use lower, upper or cost."
            : $"{Words.Quote(name)} is a row, and only a column has a {role.Name}. Use rhs.";
    }

    private string Twice(string name, Role role, int earlier) =>
        $"the {role.Name} of {Words.Quote(name)} is given twice for this case, on lines {earlier} and {table.Line}. "
        + "Keep one.";
}
