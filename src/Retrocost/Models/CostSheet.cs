using Retrocost.Algebra;

namespace Retrocost.Models;

/// <summary>One period's costs or rewards with the user's own signs, and their weights and limits where any are given.</summary>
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

    public int LineOf(int column) => Lines?[column] ?? 0;

    public CostSheet WithCosts(double[] costs) =>
        ReferenceEquals(costs, Cost) ? this : new(costs) { Weight = Weight, Lower = Lower, Upper = Upper, File = File, Lines = Lines };

    public CostSheet Take(int[] columns) => new(Cost.Take(columns))
    {
        Weight = Weight?.Take(columns),
        Lower = Lower?.Take(columns),
        Upper = Upper?.Take(columns),
        File = File,
        Lines = Lines?.Take(columns),
    };

    public bool SameControls(CostSheet other) => Count == other.Count && Enumerable.Range(0, Count).All(
        j => WeightOf(j) == other.WeightOf(j) && LowerOf(j) == other.LowerOf(j) && UpperOf(j) == other.UpperOf(j));

    /// <summary>The median size of the costs that are finite and not 0, and the largest. Both are 0 if there are none.</summary>
    public static (double Median, double Largest) Sizes(int periods, Func<int, CostSheet> sheetAt)
    {
        long total = 0;
        for (var period = 0; period < periods; period++)
        {
            total += sheetAt(period).Count;
        }

        if (total > SizeLimits.Columns || 40 * total > SizeLimits.Memory)
        {
            throw new InputException($"{Words.Count(periods, "period")} hold {Words.Count(total, "decision")}, too many for the {Words.Bytes(SizeLimits.Memory)} of memory at hand. List fewer periods.");
        }

        var sizes = new double[total];
        var count = 0;
        for (var period = 0; period < periods; period++)
        {
            foreach (var cost in sheetAt(period).Cost)
            {
                sizes[count] = Math.Abs(cost);
                count += cost != 0 && double.IsFinite(cost) ? 1 : 0;
            }
        }

        sizes.AsSpan(0, count).Sort();
        return count == 0 ? (0, 0) : ((sizes[(count - 1) / 2] + sizes[count / 2]) / 2, sizes[count - 1]);
    }
}
