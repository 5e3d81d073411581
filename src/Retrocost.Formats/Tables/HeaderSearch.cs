using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>Finds the header among a table's first rows, and with it the separator and the table's form.</summary>
internal sealed class HeaderSearch(TableSource source, TableShape shape, ReadContext context)
{
    public Header Find()
    {
        var header = Search();
        if (header.Doubt is { } doubt)
        {
            throw new InputException(source.Name, header.Line, doubt);
        }

        if (shape.All.Contains(Role.Next))
        {
            context.StateParts ??= header.StateParts;
        }

        WarnOfPositions(header);
        return header;
    }

    /// <summary>How much a row looks like the header. Any text splits at spaces, so that counts for less.</summary>
    private static double Likeness(Header header) =>
        header.Roles + (header.Cells.Length > 1 && header.Separator != ' ' ? 0.5 : 0);

    private Header Search()
    {
        Header? otherForm = null;
        Header? nearest = null;
        double likenessToBeat = 0;
        foreach (var row in HeaderRow.In(source))
        {
            if (otherForm is not null && row.Separator != otherForm.Separator)
            {
                break;
            }

            // Below a matrix's header, a state 's' and an action 'a' would look like a header too.
            var header = RoleColumns.Assign(row, shape, context);
            if (header.HasAll(shape.Required) && Likeness(header) > likenessToBeat)
            {
                return header;
            }

            if (otherForm is null)
            {
                otherForm = OtherForm(row, header);
                likenessToBeat = otherForm is null ? 0 : Likeness(header);
            }

            if (nearest is null || Likeness(header) > Likeness(nearest))
            {
                nearest = header;
            }
        }

        return otherForm ?? throw NotFound(nearest);
    }

    /// <summary>
    /// A short form or a matrix. Where both fit, it is a matrix if the short form leaves columns over.
    /// </summary>
    private Header? OtherForm(HeaderRow row, Header header)
    {
        var isShortForm = Array.Exists(shape.ShortForms, header.HasAll);
        if (isShortForm && !header.Unread.Any())
        {
            return header;
        }

        return MatrixColumns.Assign(row, shape, context) ?? (isShortForm ? header : null);
    }

    /// <summary>R calls the axes of an array Var1, Var2 and Var3, which says only where they stand.</summary>
    private void WarnOfPositions(Header header)
    {
        var guesses = shape
            .All.Where(role => header.Has(role) && header.Bare[header[role]] is ['v', 'a', 'r', >= '1' and <= '3'])
            .Where(role => !context.Columns.For(role.Matches).Any())
            .Select(role => $"{Words.Quote(header.Cells[header[role]])} for the {role.Name}")
            .ToList();
        if (guesses.Count > 0)
        {
            var warning =
                $"the columns are taken in MDPtoolbox's order: {Words.List(guesses)}. --columns changes that.";
            context.Diagnostics.Warn("header-guessed", source.Name, header.Line, warning);
        }
    }

    private InputException NotFound(Header? nearest)
    {
        var needs = $"needs a header row with {Words.List(shape.Required.Select(role => role.Name))}.";
        if (nearest is null)
        {
            return new(source.Name, 0, $"the table is empty. It {needs}");
        }

        var missing = Array.FindAll(shape.Required, role => !nearest.Has(role));
        return new(
            source.Name,
            nearest.Line,
            $"the header has no column {Words.List(missing.Select(role => Words.Quote(role.Name)))}; "
                + $"found {nearest.Listing}. The table {needs} "
                + $"If a column has another header, name it with --columns {missing[0].Name}=HEADER."
        );
    }
}

/// <summary>A row near the top of a table, split at one separator, that may be its header.</summary>
internal sealed record HeaderRow(string[] Cells, int Line, char Separator)
{
    // Titles and export notes above a header are never longer than this.
    private const int RowsSearched = 60;

    public string[] Bare { get; } = Array.ConvertAll(Cells, Role.Bare);

    /// <summary>The first rows that are not empty, under each separator in turn.</summary>
    public static IEnumerable<HeaderRow> In(TableSource source)
    {
        foreach (var separator in source.Separators)
        {
            using var rows = source.Open(separator);
            for (var count = 0; count < RowsSearched && NextOrEnd(rows); count++)
            {
                var cells = rows.ToArray();
                if (Array.Exists(cells, cell => cell.Length > 0))
                {
                    yield return new(cells, rows.Line, separator);
                }
            }
        }
    }

    /// <summary>
    /// A quote that never closes may be due to the wrong separator. If not, reading the rows reports it.
    /// </summary>
    private static bool NextOrEnd(Rows rows)
    {
        try
        {
            return rows.Next();
        }
        catch (InputException exception) when (exception.Errors[0].Message == CsvRows.OpenQuote && rows.Line > 1)
        {
            return false;
        }
    }
}
