namespace Retrocost.Highs;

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
