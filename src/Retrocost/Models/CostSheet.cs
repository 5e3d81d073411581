using Retrocost.Algebra;

namespace Retrocost.Models;

/// <summary>
/// One period's costs or rewards with the user's own signs, and their weights and limits where any are given.
/// </summary>
internal sealed class CostSheet(double[] cost)
{
    public double[] Cost { get; } = cost;
    public double[]? Weight { get; init; }
    public double[]? Lower { get; init; }
    public double[]? Upper { get; init; }

    /// <summary>The file and lines that messages about these costs point to.</summary>
    public string? File { get; init; }
    public int[]? Lines { get; init; }

    public int Count => Cost.Length;

    public double WeightOf(int column) => Weight?[column] ?? 1;

    public double LowerOf(int column) => Lower?[column] ?? double.NegativeInfinity;

    public double UpperOf(int column) => Upper?[column] ?? double.PositiveInfinity;

    /// <summary>Whether its own limits keep it as it is, which is also what a weight of infinity comes to.</summary>
    public bool IsFrozen(int column) => LowerOf(column) == Cost[column] && UpperOf(column) == Cost[column];

    public int LineOf(int column) => Lines?[column] ?? 0;

    public CostSheet WithCosts(double[] costs) =>
        ReferenceEquals(costs, Cost)
            ? this
            : new(costs)
            {
                Weight = Weight,
                Lower = Lower,
                Upper = Upper,
                File = File,
                Lines = Lines,
            };

    public CostSheet Take(int[] columns) =>
        new(Cost.Take(columns))
        {
            Weight = Weight?.Take(columns),
            Lower = Lower?.Take(columns),
            Upper = Upper?.Take(columns),
            File = File,
            Lines = Lines?.Take(columns),
        };
}
