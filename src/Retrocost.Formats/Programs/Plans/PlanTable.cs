using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>
/// A plan as a table of names and values, or the plans of several cases, which may also have a row each.
/// </summary>
internal sealed class PlanTable
{
    // No one types so many digits.
    private const int FullDigits = 12;

    private readonly TableSource source;
    private readonly ReadContext context;
    private readonly PlanNames names;
    private readonly bool mayBeEmpty;
    private readonly List<double> statedRounding = [];

    /// <param name="source">The table.</param>
    /// <param name="names">The model's columns.</param>
    /// <param name="mayBeEmpty">Whether an empty value is a column that was not observed.</param>
    /// <param name="context">Where errors go.</param>
    public PlanTable(TableSource source, PlanNames names, bool mayBeEmpty, ReadContext context)
    {
        this.source = source;
        this.context = context;
        this.names = names;
        this.mayBeEmpty = mayBeEmpty;
        if (Header.Exists(source, [Role.Column, Role.Value]))
            ReadLong();
        else if (HeaderRow.In(source).Any(IsWideHeader))
            ReadWide();
        else if (!TryWithoutHeader())
            ReadLong();
        WarnOfCasesSpeltTwoWays();
    }

    public static Role Case { get; } = new("case", "cases caseid casename");

    public List<PlanEntry> Values { get; } = [];

    /// <summary>The cases, as they first appear. Empty if the table has no column for them.</summary>
    public Names Cases { get; } = new();

    /// <summary>Whether it was written from a solver's values: in full, or with a residue below 0.</summary>
    public bool IsFromSolver =>
        Values.Exists(entry =>
            entry.Number.Digits >= FullDigits
            || (entry.Number.Value < 0 && -entry.Number.Value <= Feasibility.Coarse.Absolute)
        );

    /// <summary>Whether a column of the table says how far each value may be off.</summary>
    public bool StatesRounding => statedRounding.Count > 0;

    /// <summary>
    /// How far each of the values may be off: the table may be rounded to so many decimals, or to so many digits. Null
    /// if its numbers are all short, and so exact.
    /// </summary>
    public List<double>? Rounding()
    {
        if (StatesRounding)
            return statedRounding;

        var fractions = Values.Select(entry => entry.Number).Where(number => number.Rounding > 0).ToList();
        if (!fractions.Exists(IsLong))
            return null;

        var digits = fractions.Max(number => number.Digits);
        var finest = fractions.Min(number => number.Rounding);
        return Values.ConvertAll(entry =>
            MayBeRounded(entry.Number, digits)
                ? Math.Max(finest, entry.HalfOfDigit(Math.Max(digits, entry.Number.Digits)))
                : 0
        );
    }

    private static bool IsLong(PrintedNumber number) =>
        number is { Decimals: >= 3, Digits: >= 3 } or { Decimals: >= 2, Digits: >= 4 } or { Digits: >= 6 };

    /// <summary>Among numbers of many digits, a whole one may have lost the zeros after its point.</summary>
    private static bool MayBeRounded(PrintedNumber number, int digitsOfTable) =>
        number.Rounding > 0 || (digitsOfTable >= 6 && number is { Value: not 0, Decimals: < PrintedNumber.Exact });

    private bool IsWideHeader(HeaderRow row)
    {
        var hasCase = Array.Exists(row.Bare, Case.Matches) || context.Columns.For(Case.Matches).Any();
        return hasCase && row.Cells.Count(cell => names.Find(cell) >= 0) > 1;
    }

    private void ReadLong()
    {
        using var table = new Table(source, new([Role.Column, Role.Value], [Role.Rounding, Case]), context);
        var name = table.Header[Role.Column];
        var rounding = table.Header[Role.Rounding];
        while (table.Next())
        {
            if (!TryAdd(table, table[name], table.Header[Role.Value], CaseOf(table)) || rounding < 0)
                continue;

            var error = table.Optional(rounding, "rounding");
            statedRounding.Add(double.IsFinite(error) ? Math.Abs(error) : 0);
        }
    }

    private void ReadWide()
    {
        var shape = new TableShape([Case], [])
        {
            IsWideColumn = header => names.Find(header) >= 0,
            IsKnownName = _ => false,
        };
        using var table = new Table(source, shape, context);
        while (table.Next())
        {
            var own = CaseOf(table);
            foreach (var column in table.Header.Keys!)
                TryAdd(table, table.Header.Cells[column], column, own);
        }
    }

    private void WarnOfCasesSpeltTwoWays()
    {
        if (Cases.All.GroupBy(Spellings.Key).FirstOrDefault(alike => alike.Count() > 1) is not { } spellings)
            return;

        var list = Words.List(spellings.Select(name => Words.Quote(name)));
        var message = $"{list} are taken as separate cases. If they are one, spell them alike.";
        context.Diagnostics.Warn("case-spellings", source.Name, 0, message);
    }

    private int CaseOf(Table table)
    {
        if (!table.Header.Has(Case))
            return 0;

        var name = table[table.Header[Case]];
        if (name.IsEmpty)
            table.Error("the case is empty. Each row of a plan belongs to one case.");
        return Cases.Add(name);
    }

    private bool TryAdd(Table table, ReadOnlySpan<char> name, int cell, int own)
    {
        if (table[cell] is "" or "NA" or "NaN" or "nan")
        {
            if (!mayBeEmpty)
                table.Error(NoValue(name, table[cell]));
            return false;
        }

        if (!table.TryNumber(cell, "value", out var number))
            return false;

        // A name that the model has needs no string of its own.
        var column = names.Exact.Find(name);
        PlanEntry entry =
            column >= 0
                ? new(names.Exact[column], number, table.Line, column)
                : new(name.ToString(), number, table.Line);
        Values.Add(entry with { Case = own });
        return true;
    }

    private static string NoValue(ReadOnlySpan<char> name, ReadOnlySpan<char> cell)
    {
        var fault = cell.IsEmpty ? "is empty" : $"is {Words.Quote(cell)}, which is not a number";
        return $"the value {fault}. Give a number, or --unlisted free if {Words.Quote(name)} was not observed.";
    }

    /// <summary>Two columns, names and then values, under no header or under one that we do not know.</summary>
    private bool TryWithoutHeader()
    {
        foreach (var separator in source.Separators)
        {
            var rows = source.ReadAll(separator).Where(row => HasData(row.Cells)).ToList();
            if (rows.Count > 0 && IsHeader(rows[0].Cells, names))
                rows.RemoveAt(0);
            if (rows.Count == 0 || !rows.TrueForAll(row => IsPair(row.Cells)))
                continue;

            var numbers = new TableNumbers(source.Name, separator, context, () => rows.Select(row => row.Cells[1]));
            foreach (var (line, cells) in rows)
            {
                if (!numbers.TryRead(cells[1], source.IsSheet, line, out var number))
                    throw new InputException(source.Name, line, NotANumber(cells[1]));
                Values.Add(new(cells[0], number, line));
            }

            return true;
        }

        return false;
    }

    private static bool HasData(string[] cells) => cells.Any(cell => cell.Length > 0) && !cells[0].StartsWith('#');

    private static bool IsPair(string[] cells) => cells.Count(cell => cell.Length > 0) == 2 && cells[1].Length > 0;

    private static bool IsHeader(string[] cells, PlanNames names)
    {
        var endsInNumber = PrintedNumber.TryParse(cells[^1], out _, out _);
        return names.Find(cells[0]) < 0 && (cells[0].Length == 0 || !endsInNumber);
    }

    private static string NotANumber(string cell) => $"the value is {Words.Quote(cell)}, which is not a number.";
}
