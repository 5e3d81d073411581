namespace Retrocost.Highs;

/// <summary>A linear or integer program to minimise, built column by column.</summary>
internal sealed class HighsModel(double[] rowLower, double[] rowUpper)
{
    public double[] RowLower { get; } = rowLower;
    public double[] RowUpper { get; } = rowUpper;
    public List<double> Cost { get; } = [];
    public List<double> Lower { get; } = [];
    public List<double> Upper { get; } = [];
    public List<int> Start { get; } = [0];
    public List<int> Row { get; } = [];
    public List<double> Value { get; } = [];

    /// <summary>The columns that must be whole numbers.</summary>
    public List<int> Integers { get; } = [];

    /// <summary>Adds a column and returns its index. No row may appear in it twice.</summary>
    public int AddColumn(double cost, double lower, double upper, ReadOnlySpan<(int Row, double Value)> entries)
    {
        Cost.Add(cost);
        Lower.Add(lower);
        Upper.Add(upper);
        foreach (var (row, value) in entries)
        {
            Row.Add(row);
            Value.Add(value);
        }

        Start.Add(Row.Count);
        return Cost.Count - 1;
    }
}

internal enum HighsStatus
{
    Optimal,
    Infeasible,
    Unbounded,

    /// <summary>The program is unbounded or infeasible, and the run cannot tell which.</summary>
    NoOptimum,

    /// <summary>An integer search ended early, with a plan as good as was asked for.</summary>
    ReachedTarget,
    Interrupted,

    /// <summary>The run reached its limit on nodes, or ran out of memory.</summary>
    ReachedLimit,
    Failed,
}

/// <summary>How a run ended, and the point at which it did.</summary>
internal sealed record HighsSolution(
    HighsStatus Status,
    double Objective,
    double[] Values,
    double[] ReducedCosts,
    double[] RowDuals
)
{
    /// <summary>Whether the values meet the rows and bounds, optimal or not.</summary>
    public bool IsFeasible { get; init; }

    /// <summary>The plans that an integer search came across on its way.</summary>
    public IReadOnlyList<double[]> Met { get; init; } = [];
}
