using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.ModelFiles;

/// <summary>Reads the section BOUNDS of an MPS file.</summary>
internal sealed class MpsBounds(MpsLines lines, ProgramDraft draft)
{
    private readonly MpsSets sets = new("BOUNDS", draft);
    private readonly HashSet<int> withLower = [];

    /// <summary>
    /// Reads a bound of this type from its fields: perhaps a set, then a column, and perhaps a value.
    /// </summary>
    public void Read(string type, string[] fields)
    {
        if (type is "SC" or "SI")
            throw draft.NotLinear(type == "SC" ? "semi-continuous columns" : "semi-integer columns", lines.Number);

        var hasValue = HasValue(type, fields);
        var names = hasValue ? fields[..^1] : fields;
        if (names.Length == 0)
            throw lines.Error("this bound has no value.");
        if (!sets.Uses(names.Length > 1 ? names[0] : ""))
            return;

        var value = hasValue ? lines.ValueOf(fields[^1]) : 0;
        var column = draft.Find(names[^1]);
        if (column < 0)
            throw lines.Error(
                $"the bound is on {Words.Quote(names[^1])}, which is not a column.{draft.Hint(names[^1])}"
            );

        Apply(type, column, value);
        if (type is "BV" or "LI" or "UI")
            draft.Program.Columns[column].IsInteger = true;
    }

    /// <summary>Gives the usual bounds to the integer columns that have none.</summary>
    public void Finish()
    {
        foreach (var (number, column) in draft.Program.Columns.Index())
        {
            if (column.IsInteger && !draft.HasBounds(number))
            {
                column.Upper = 1;
                draft.Warn(
                    "bounds-assumed",
                    0,
                    "integer columns with no bounds are taken to lie between 0 and 1, as is usual in MPS."
                );
            }
        }
    }

    /// <summary>Some types need no value, but writers may give one all the same.</summary>
    private bool HasValue(string type, string[] fields)
    {
        if (type is not ("FR" or "MI" or "PL" or "BV") || fields.Length == 3)
            return true;
        return fields is [_, var last] && draft.Find(last) < 0 && PrintedNumber.TryPlain(last, out _);
    }

    private void Apply(string type, int column, double value)
    {
        var (lower, upper) = type switch
        {
            "UP" or "UI" => (null, value),
            "LO" or "LI" => (value, null),
            "FX" => (value, value),
            "FR" => (double.NegativeInfinity, double.PositiveInfinity),
            "MI" => (double.NegativeInfinity, null),
            "PL" => (null, double.PositiveInfinity),
            "BV" => ((double?)0, (double?)1),
            _ => throw lines.Error($"the bound type {Words.Quote(type)} is not UP, LO, FX, FR, MI, PL, BV, LI or UI."),
        };
        if (lower is null && upper < 0 && !withLower.Contains(column))
        {
            lower = double.NegativeInfinity;
            draft.Warn(
                "bounds-assumed",
                0,
                "a column with a negative upper bound and no lower one is taken to have no lower bound, as is usual "
                    + "in MPS."
            );
        }

        if (lower is not null)
            withLower.Add(column);
        draft.Bound(column, lower, upper, lines.Number);
    }
}
