using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Processes;

/// <summary>Makes sense of a table's columns with the help of the known states and actions.</summary>
internal static class ChoiceColumns
{
    public static Table Open(TableSource source, TableShape shape, ProcessNames names, ReadContext context)
    {
        shape = shape with { IsKnownName = name => names.States.Find(name) >= 0 };
        if (shape.MatrixRequired is null)
            return new(source, shape, context);
        var matrix = shape with
        {
            IsMatrixKey = header => header.Length > 0 && (IsAction(header, names) || IsState(header, names)),
            IsMatrixColumn = header => IsAction(header, names) && !IsState(header, names),
        };
        return new(source, matrix, context);
    }

    /// <summary>Refuses a table with no action column, one of whose other columns holds actions.</summary>
    public static void RequireNoUnreadActions(Table table, ProcessNames names)
    {
        if (table.Header.Has(Role.Action) || table.Header.Keys is not null)
            return;
        foreach (var name in table.Header.Unread.Where(HoldsActions).Select(column => table.Header.Cells[column]))
        {
            throw table.HeaderError(
                $"the header has no column 'action', but {Words.Quote(name)} holds actions. "
                    + $"Say so with --columns \"action={name}\", or leave it out with --columns \"ignore={name}\"."
            );
        }

        bool HoldsActions(int column) => table.Sample.Any(row => IsAction(row.ElementAtOrDefault(column) ?? "", names));
    }

    /// <summary>The action that each column of a matrix stands for.</summary>
    public static int[] ActionsOf(Table table, int[] keys, ProcessNames names)
    {
        var headers = Array.ConvertAll(keys, column => table.Header.Cells[column]);
        var unknown = Array.Find(headers, header => !IsAction(header, names));
        if (
            !table.Header.Has(Role.State)
            || (unknown is not null && Array.TrueForAll(headers, header => IsState(header, names)))
        )
            throw table.HeaderError(
                "the matrix looks transposed: its columns are states. Each row must be a state, and each column an "
                    + "action."
            );
        if (unknown is not null)
            throw table.HeaderError(
                "the table has no action column, so its columns are taken for actions: "
                    + names.Actions.Complaint("action", unknown)
            );
        return Array.ConvertAll(headers, names.Actions.FindHeader);
    }

    private static bool IsState(string header, ProcessNames names) => names.States.FindHeader(header) >= 0;

    private static bool IsAction(string header, ProcessNames names) => names.Actions.FindHeader(header) >= 0;
}
