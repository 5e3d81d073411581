using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Tables;

/// <summary>The weight and the limits in one row of a table, each NaN where it has none.</summary>
internal readonly record struct RowControls(double Weight, double Lower, double Upper)
{
    private const string LimitsAreNotShares =
        "lower and upper limit the new value itself, and are not percentages of the old one. "
        + "For that, set maxRelativeChange.";

    public double LowerOrNone => double.IsNaN(Lower) ? double.NegativeInfinity : Lower;

    public double UpperOrNone => double.IsNaN(Upper) ? double.PositiveInfinity : Upper;

    /// <summary>Reads the current row, and reports what makes no sense.</summary>
    public static RowControls Read(Table table)
    {
        var header = table.Header;
        var controls = new RowControls(
            table.Optional(header[Role.Weight], "weight"),
            table.Optional(header[Role.Lower], "lower limit"),
            table.Optional(header[Role.Upper], "upper limit")
        );
        if ((controls.WeightComplaint(table) ?? controls.LimitsComplaint(table)) is { } complaint)
        {
            table.Error(complaint);
        }

        return controls;
    }

    private string? WeightComplaint(Table table)
    {
        // A missing value is empty or NA. NaN is what 0 / 0 gives, in a formula such as 1 / cost.
        var cell = table[table.Header[Role.Weight]];
        if (cell is "NaN" or "nan")
        {
            return $"the weight is {Words.Quote(cell)}, which is not a number. Give one, or leave the cell empty "
                + "for 1.";
        }

        // An infinite weight freezes the cost.
        return Weight is double.NaN or double.PositiveInfinity ? null : SettingRules.NotNegative("the weight", Weight);
    }

    private string? LimitsComplaint(Table table)
    {
        if (IsPercentage(Role.Lower) || IsPercentage(Role.Upper))
        {
            var isValueToo = IsPercentage(Role.Cost) || IsPercentage(Role.Reward) || IsPercentage(Role.Value);
            if (!isValueToo)
            {
                return LimitsAreNotShares;
            }
        }

        return SettingRules.Range("this row", LowerOrNone, UpperOrNone);

        bool IsPercentage(Role role) => table[table.Header[role]].Contains('%');
    }
}
