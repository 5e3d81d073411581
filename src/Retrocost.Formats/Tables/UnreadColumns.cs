using Retrocost.Common;

namespace Retrocost.Formats.Tables;

/// <summary>Refuses a table in which a column that has no role tells apart rows that would be merged.</summary>
internal sealed class UnreadColumns(TableBody body)
{
    private readonly int[] unread = [.. Candidates(body).Where(column => MayMatter(body, column))];

    /// <summary>Reads the table again, if it has such columns.</summary>
    /// <param name="key">Rows that agree in these roles are merged.</param>
    public void RefuseIfTellingApart(IEnumerable<Role> key)
    {
        if (unread.Length == 0)
        {
            return;
        }

        int[] keyColumns = [.. body.ColumnsOf(key), body.Header.PartOfYear];
        var keys = new Names();
        List<FirstRow> firstRows = [];
        using var rows = new DataRows(body);
        while (rows.Next())
        {
            var row = new FirstRow(rows.Cells.Line, HashOfUnread(rows.Cells));
            var number = keys.Add(string.Join('\0', keyColumns.Select(column => rows.Cells[column].ToString())));
            if (number == firstRows.Count)
            {
                firstRows.Add(row);
            }
            else if (firstRows[number].Hash != row.Hash)
            {
                throw Refusal(firstRows[number].Line, rows.Cells);
            }
        }
    }

    /// <summary>Beside the parts of a state, a column headed state may be its whole name, or something else.</summary>
    private static IEnumerable<int> Candidates(TableBody body) =>
        body.Header.WholeState < 0 || body.Context.IsSaved
            ? body.Header.Free
            : body.Header.Free.Append(body.Header.WholeState);

    /// <summary>An id is only a row number if no two rows share it.</summary>
    private static bool MayMatter(TableBody body, int column)
    {
        var word = body.Header.Bare[column];
        if (!Bystanders.MayBeIndex(word))
        {
            return !Bystanders.Includes(word);
        }

        var cells = body.Sample.Select(row => row.ElementAtOrDefault(column)).Where(cell => cell?.Length > 0).ToList();
        return cells.Distinct().Count() < cells.Count;
    }

    private int HashOfUnread(Rows row)
    {
        var hash = new HashCode();
        foreach (var column in unread)
        {
            hash.Add(string.GetHashCode(row[column], StringComparison.Ordinal));
        }

        return hash.ToHashCode();
    }

    private InputException Refusal(int earlierLine, Rows row)
    {
        using var earlier = body.Open();
        earlier.SkipTo(earlierLine);
        var column = Array.Find(unread, column => !earlier[column].SequenceEqual(row[column]));
        var header = body.Header.Cells[column];
        return new(
            body.Source.Name,
            row.Line,
            $"the column {Words.Quote(header)} tells this row ({Words.Quote(row[column])}) from line {earlierLine} "
                + $"({Words.Quote(earlier[column])}), but it has no role, so the two would be merged. "
                + $"Say what it is: {Ways(header)}."
        );
    }

    private string Ways(string name)
    {
        var header = body.Header;
        List<string> ways = [];
        if (body.Shape.All.Contains(Role.Period) && !header.Has(Role.Period))
        {
            ways.Add($"--columns \"period={name}\" if it is the period");
        }

        if (header.Has(Role.State))
        {
            var parts = header.StateParts is [] ? [header.Cells[header[Role.State]]] : header.StateParts;
            ways.Add($"--columns \"state={string.Join('+', parts)}+{name}\" if it is part of the state");
        }

        if (body.Shape.All.Contains(Role.Outcome) && !header.Has(Role.Outcome))
        {
            ways.Add($"--columns \"idoutcome={name}\" with --outcome to pick one of several models");
        }

        ways.Add($"--columns \"ignore={name}\" to merge the rows");
        return string.Join(", or ", ways);
    }

    private readonly record struct FirstRow(int Line, int Hash);
}

/// <summary>The bare headers of columns that tables often have, and that say nothing of the model.</summary>
internal static class Bystanders
{
    public static bool Includes(string word) =>
        IsIndex(word) || MayBeIndex(word) || IsNote(word) || word is "sum" or "total";

    /// <summary>The row names that pandas and R write.</summary>
    public static bool IsIndex(string word) => word is "" or "index" or "row" or "unnamed0";

    /// <summary>These number the rows in most tables, but not in all.</summary>
    public static bool MayBeIndex(string word) => word is "id" or "no" or "x";

    public static bool IsNote(string word) =>
        word is "note" or "notes" or "comment" or "comments" or "remark" or "remarks";
}
