using Retrocost.Algebra;

namespace Retrocost.Models.Programs;

/// <summary>A coefficient of the column of that family, so many periods before the row's own.</summary>
internal readonly record struct RowTerm(int Lag, int Family, double Coefficient);

internal sealed record ProgramRow(
    NamePattern Name,
    double Lower,
    double Upper,
    RowTerm[] Terms,
    double? PriceBound = null
)
{
    /// <summary>The equation or inequality with another right-hand side. Null for a range, which has two.</summary>
    public ProgramRow? WithRhs(double value)
    {
        if (Lower == Upper)
            return this with { Lower = value, Upper = value };
        if (double.IsFinite(Lower) == double.IsFinite(Upper))
            return null;
        return double.IsFinite(Lower) ? this with { Lower = value } : this with { Upper = value };
    }
}

/// <summary>One period's columns and rows. A family is the columns whose names differ only in the period.</summary>
internal sealed record ProgramPeriod(int[] Families, double[] Lower, double[] Upper, CostSheet Costs, ProgramRow[] Rows)
{
    private Dictionary<int, int>? columnOfFamily;

    /// <summary>How much each cost moves with each parameter, if there are any.</summary>
    public SparseColumns? Features { get; init; }

    /// <summary>The accounting columns whose costs have moved into their equations.</summary>
    public IReadOnlySet<int>? Expanded { get; init; }

    public bool IsExpanded(int column) => Expanded?.Contains(column) == true;

    /// <summary>The same period with these amounts as its features.</summary>
    public ProgramPeriod WithFeatures(Dictionary<(int Column, int Parameter), double> amounts)
    {
        var entries = amounts
            .Where(entry => entry.Value != 0)
            .OrderBy(entry => entry.Key.Parameter)
            .Select(entry => (entry.Key.Column, entry.Key.Parameter, entry.Value));
        return this with { Features = SparseColumns.FromRows(Costs.Count, [.. entries]) };
    }

    /// <summary>The family's column, or −1.</summary>
    public int ColumnOf(int family)
    {
        // Most periods list their families as the first one does, and need no index.
        if (family < Families.Length && Families[family] == family)
            return family;

        columnOfFamily ??= Families.Index().ToDictionary(listed => listed.Item, listed => listed.Index);
        return columnOfFamily.GetValueOrDefault(family, -1);
    }
}

/// <summary>One period of a plan, with how far each value may be off, where it was rounded for printing.</summary>
internal sealed record PlanPeriod(double[] Value, double[]? Error)
{
    /// <summary>The part of each error that printing explains, where a solver's tolerances have added to it.</summary>
    public double[]? Rounding { get; init; }

    /// <summary>The columns that the plan leaves out, where there are any.</summary>
    public bool[]? Unlisted { get; init; }

    public bool IsUnlisted(int column) => Unlisted?[column] == true;

    public PlanPeriod Take(int[] columns) =>
        new(Value.Take(columns), Error?.Take(columns))
        {
            Rounding = Rounding?.Take(columns),
            Unlisted = Unlisted?.Take(columns),
        };
}
