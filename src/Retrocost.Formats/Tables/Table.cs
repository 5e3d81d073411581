using System.Text.RegularExpressions;
using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>The data rows of any table, as people save them. Every table is read through this.</summary>
internal sealed partial class Table : IDisposable
{
    // Rounded probabilities may pass 1 by this much.
    private const double LargestProbability = 1.02;

    // 1 minus the other probabilities leaves a remainder of this size, of either sign, where 0 is meant.
    private const double Remainder = 1e-12;

    private readonly TableBody body;
    private readonly DataRows rows;
    private readonly Rows cells;
    private readonly Diagnostics diagnostics;
    private readonly TableNumbers numbers;
    private readonly SplitNumbers? splitNumbers;
    private readonly bool[] isPercent;

    public Table(TableSource source, TableShape shape, ReadContext context)
    {
        File = source.Name;
        diagnostics = context.Diagnostics;
        Header = new HeaderSearch(source, shape, context).Find();
        body = new(source, Header, shape, context);
        if (!shape.IgnoresOthers)
            new HeaderNotes(body).Warn();
        numbers = new(File, Header.Separator, context, body.NumberCells);
        splitNumbers = Header.Separator == ',' ? new(body) : null;
        isPercent = Array.ConvertAll(Header.Cells, cell =>
            cell.Contains('%') && Role.Probability.Matches(Role.Bare(cell))
        );
        rows = new(body);
        cells = rows.Cells;
    }

    public string File { get; }

    public Header Header { get; }

    public int Line => cells.Line;

    /// <summary>The first few rows below the header.</summary>
    public IReadOnlyList<string[]> Sample => body.Sample;

    /// <summary>The current row's cell, which is empty for the column −1.</summary>
    public ReadOnlySpan<char> this[int column] => cells[column];

    /// <summary>Moves to the next data row, past empty rows, comments, units and totals.</summary>
    public bool Next() => rows.Next();

    public void RequireRows()
    {
        if (rows.Count == 0 && diagnostics.ErrorCount == 0)
        {
            throw HeaderError("the table has a header but no rows.");
        }
    }

    /// <summary>Refuses the table if rows that agree in these roles differ in a column that has no role.</summary>
    public void RequireNothingElseTellsApart(params IEnumerable<Role> key) =>
        new UnreadColumns(body).RefuseIfTellingApart(key);

    public void Error(string message) => diagnostics.Error(File, Line, message);

    public InputException HeaderError(string message) => new(File, Header.Line, message);

    /// <summary>Reads a number, or reports that the cell holds none.</summary>
    public bool TryNumber(int column, string noun, out PrintedNumber number)
    {
        if (!numbers.TryRead(this[column], cells.IsStoredNumber(column), Line, out number))
        {
            if (HoldsAmounts(column) && Spellings.Truth(this[column].ToString()) is { } truth)
            {
                number = OneOrZero(truth);
                return true;
            }

            Error(NotANumber(noun, this[column]));
            return false;
        }

        if (number.Mark == 0 && splitNumbers?.Complaint(cells, column, noun) is { } complaint)
        {
            Error(complaint);
        }

        return true;
    }

    /// <summary>A number, or NaN after an error.</summary>
    public double Number(int column, string noun) =>
        TryNumber(column, noun, out var number) ? number.Value : double.NaN;

    /// <summary>A number that may be left out, or NaN for an empty cell, which R writes as NA.</summary>
    public double Optional(int column, string noun) =>
        this[column] is "" or "NA" or "NaN" or "nan" ? double.NaN : Number(column, noun);

    /// <summary>Reads a number between 0 and 1, or reports that the cell holds none.</summary>
    public bool TryProbability(int column, out PrintedNumber number)
    {
        var cell = this[column];
        var isStored = cells.IsStoredNumber(column);
        if (!numbers.TryReadSmall(cell, isStored, Line, out number))
        {
            // pandas.get_dummies writes a policy so.
            if (bool.TryParse(cell, out var truth))
            {
                number = OneOrZero(truth);
                return true;
            }

            Error(NotANumber("probability", cell));
            return false;
        }

        if (isPercent[column] && !isStored && !cell.Contains('%'))
        {
            number = number with { Value = number.Value / 100, Decimals = number.Decimals + 2 };
        }

        if (number.Value is < 0 and > -Remainder)
        {
            number = number with { Value = 0 };
        }

        var isProbability = number.Value is >= 0 and <= LargestProbability;
        if (!isProbability)
        {
            Error(NotAProbability(cell, number.Value));
        }

        return isProbability;
    }

    /// <summary>The row's weight and limits. Reports those that make no sense.</summary>
    public RowControls Controls() => RowControls.Read(this);

    /// <summary>The number of a known name, or a negative number after an error.</summary>
    public int Known(int column, Spellings known, string noun)
    {
        var number = known.Find(this[column]);
        if (number < 0)
        {
            Error(known.Complaint(noun, this[column]));
        }

        return number;
    }

    public void Dispose() => rows.Dispose();

    /// <summary>Warns of a column that has a role, where another column does its job.</summary>
    public void WarnIfSuperseded(Role role, Role by)
    {
        if (!Header.Has(role) || !Header.Has(by))
            return;
        var ignored = Words.Quote(Header.Cells[Header[role]]);
        var read = Words.Quote(Header.Cells[Header[by]]);
        diagnostics.Warn("column-ignored", File, Header.Line, $"the column {ignored} is ignored, and {read} is read.");
    }

    private static PrintedNumber OneOrZero(bool truth) => new(truth ? 1 : 0, 0, 0, '\0', false);

    /// <summary>An amount is often a test, such as age > 60. A cost never is.</summary>
    private bool HoldsAmounts(int column) =>
        column == Header[Role.Amount] || (body.Shape.IsWideColumn is not null && Header.Keys?.Contains(column) == true);

    private static string NotANumber(string noun, ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty)
        {
            return $"the {noun} is empty. Give a number.";
        }

        var hint = LikeDate().IsMatch(cell)
            ? " A spreadsheet may have turned it into a date. Format the cell as a number, and type it again."
            : "";
        return $"the {noun} is {Words.Quote(cell)}, which is not a number.{hint}";
    }

    private static string NotAProbability(ReadOnlySpan<char> cell, double value)
    {
        var hint = value is > 1 and <= 100 ? " If it is a percentage, write % after it." : "";
        return $"the probability is {Words.Quote(cell)}, which is not between 0 and 1.{hint}";
    }

    /// <summary>2026-01-05, 01.05.2026, 5-Jan, Jan 05 or 01:05.</summary>
    [GeneratedRegex(@"^(?:[0-9]{1,4}[-/.:月] ?(?:[0-9]|\p{L}{3})|[0-9]{1,2} \p{L}{3}$|\p{L}{3,4}[-/. ]+[0-9]{1,4}$)")]
    private static partial Regex LikeDate();
}
