using System.Buffers;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>
/// Rows in which several columns read as one name, such as 2|worn, in the place of the first of them.
/// </summary>
/// <param name="rows">The rows as they stand.</param>
/// <param name="parts">The columns, with −1 for a part that the table lacks.</param>
/// <param name="whole">A column that may hold the joined name already, or −1.</param>
internal sealed class JoinedRows(Rows rows, int[] parts, int whole) : Rows
{
    public const char Between = '|';

    /// <summary>Stands for a part that the table lacks.</summary>
    public const string Any = "*";

    private readonly int first = Array.Find(parts, column => column >= 0);
    private readonly bool hasOnePart = parts.Count(column => column >= 0) == 1;
    private readonly ArrayBufferWriter<char> name = new();

    public override ReadOnlySpan<char> this[int column] => column == first ? name.WrittenSpan : rows[column];

    public override bool IsStoredNumber(int column) => rows.IsStoredNumber(column);

    public override string? Fault(int column) => rows.Fault(column);

    public override bool Next()
    {
        if (!rows.Next())
        {
            return false;
        }

        Line = rows.Line;
        Count = rows.Count;
        name.ResetWrittenCount();
        var isWhole = hasOnePart && rows[first].Contains(Between);
        if (IsNameGivenWhole())
        {
            name.Write(rows[whole]);
        }
        else if (isWhole || IsTotalOrComment())
        {
            name.Write(rows[first]);
        }
        else if (!HasEmptyPart())
        {
            Join();
        }

        return true;
    }

    public override void Dispose()
    {
        rows.Dispose();
        base.Dispose();
    }

    /// <summary>A name that has no parts, such as an end's, stands for each of them.</summary>
    private bool IsNameGivenWhole()
    {
        if (rows[whole].IsEmpty)
            return false;
        if (rows[whole].Contains(Between))
            return true;
        foreach (var column in parts)
        {
            if (!rows[column].IsEmpty && !rows[column].SequenceEqual(rows[whole]))
                return false;
        }

        return true;
    }

    private bool IsTotalOrComment() => HasEmptyPart() && (rows[first] is ['#', ..] || Totals.IsWord(rows[first]));

    private bool HasEmptyPart()
    {
        foreach (var column in parts)
        {
            if (column >= 0 && rows[column].IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    private void Join()
    {
        for (var part = 0; part < parts.Length; part++)
        {
            if (part > 0)
            {
                name.Write([Between]);
            }

            name.Write(parts[part] < 0 ? Any : Evened(rows[parts[part]]));
        }
    }

    /// <summary>pandas writes the same whole number as 2 in one column and as 2.0 in another.</summary>
    private static ReadOnlySpan<char> Evened(ReadOnlySpan<char> cell) =>
        cell.ContainsAny('.', ',') && PrintedNumber.TryParse(cell, out _, out _)
            ? Spellings.Key(cell.ToString())
            : cell;
}
