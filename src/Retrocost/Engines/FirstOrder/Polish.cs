using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.FirstOrder;

/// <summary>
/// Turns a point that is nearly optimal into multipliers that balance and prices that leave no tiny changes.
/// Each is the same iteration on a problem with no objective, which has many solutions and takes far fewer steps.
/// </summary>
/// <param name="matrix">The matrix.</param>
/// <param name="problem">The problem that is being solved.</param>
/// <param name="iteration">An iteration of its own, whose arrays the results are.</param>
/// <param name="costUnit">The size of cost to expect.</param>
internal sealed class Polish(SaddleMatrix matrix, SaddleProblem problem, HalpernIteration iteration, double costUnit)
{
    private const double Endless = double.PositiveInfinity;

    private readonly SaddleProblem derived = new(
        new Pieces[problem.Columns.Length],
        PriceBox.Within(problem.Prices.Count, 0)
    );

    /// <summary>Nearby multipliers under which each row's total is 0, unless its price is at a bound.</summary>
    public double[] Multipliers(SaddlePoint point, double precision, int steps, CancellationToken cancellation)
    {
        for (var j = 0; j < derived.Columns.Length; j++)
        {
            // With no room on a side, the multiplier may pass its price there.
            var column = problem.Columns[j];
            var x = point.Multipliers[j];
            derived.Columns[j] = column with
            {
                Target = 0,
                DownRoom = x < -column.DownPrice || column.DownRoom == 0 ? 0 : Endless,
                UpRoom = x > column.UpPrice || column.UpRoom == 0 ? 0 : Endless,
            };
        }

        for (var i = 0; i < point.Prices.Length; i++)
        {
            derived.Prices.Lower[i] = point.Prices[i] == problem.Prices.Lower[i] ? 0 : -Endless;
            derived.Prices.Upper[i] = point.Prices[i] == problem.Prices.Upper[i] ? 0 : Endless;
        }

        point.CopyTo(iteration.Point);
        Array.Clear(iteration.Point.Prices);
        iteration.Start(derived, adaptBalance: false);
        iteration.Run(steps, precision, cancellation);
        return iteration.Point.Multipliers;
    }

    /// <summary>
    /// Nearby prices under which every cost is within its limits, and changes only where the point clearly changes it.
    /// Null if none were found in so many steps.
    /// </summary>
    public double[]? Prices(SaddlePoint point, int steps, CancellationToken cancellation)
    {
        var changes = Changes(point.Prices);
        var noise = Noise(point, changes);
        for (var j = 0; j < changes.Length; j++)
        {
            var column = problem.Columns[j];
            var x = point.Multipliers[j];
            var falls = column.DownPrice == 0 || (changes[j] < -noise && x <= -column.DownPrice);
            var rises = column.UpPrice == 0 || (changes[j] > noise && x >= column.UpPrice);
            derived.Columns[j] = new(column.Target, 0, falls ? column.DownRoom : 0, 0, rises ? column.UpRoom : 0);
        }

        return Project(point.Prices, problem.Prices, steps, cancellation);
    }

    /// <summary>
    /// Whether the conditions that these prices meet exactly leave the new costs no freedom: once disturbed and moved
    /// back onto those conditions, the prices give the same costs. False also if so many steps do not show it.
    /// </summary>
    public bool IsVertex(double[] prices, int steps, CancellationToken cancellation)
    {
        var changes = Changes(prices);
        var exact = Tolerances.Condition * costUnit;
        List<int> changed = [];
        for (var j = 0; j < changes.Length; j++)
        {
            var (target, _, downRoom, _, upRoom) = problem.Columns[j];
            var change = changes[j];
            var isHeld = Math.Abs(change) <= exact || change + downRoom <= exact || upRoom - change <= exact;
            var room = isHeld ? 0 : Endless;
            derived.Columns[j] = new(target + change, 0, room, 0, room);
            if (!isHeld && !IsSlack(problem.Columns[j], change))
            {
                changed.Add(j);
            }
        }

        for (var i = 0; i < prices.Length; i++)
        {
            var isHeld = Math.Min(prices[i] - problem.Prices.Lower[i], problem.Prices.Upper[i] - prices[i]) <= exact;
            derived.Prices.Lower[i] = isHeld ? prices[i] : -Endless;
            derived.Prices.Upper[i] = isHeld ? prices[i] : Endless;
        }

        var disturbed = Arrays.Of(prices.Length, i => prices[i] + (costUnit * TieBreak.Scatter(i)));
        return Project(disturbed, derived.Prices, steps, cancellation) is { } back
            && Changes(back) is var after
            && changed.TrueForAll(j => Math.Abs(after[j] - changes[j]) <= exact);
    }

    private static bool IsSlack(Pieces column, double change) =>
        change < 0 && column.DownPrice == 0 || change > 0 && column.UpPrice == 0;

    private double[] Changes(double[] prices) =>
        Arrays.Of(problem.Columns.Length, j => matrix.Columns.Dot(j, prices) - problem.Columns[j].Target);

    /// <summary>The usual size of change on the columns whose multipliers say that they need none.</summary>
    private double Noise(SaddlePoint point, double[] changes)
    {
        double sum = 0;
        var count = 0;
        for (var j = 0; j < changes.Length; j++)
        {
            if (
                point.Multipliers[j] > -problem.Columns[j].DownPrice
                && point.Multipliers[j] < problem.Columns[j].UpPrice
            )
            {
                sum += Math.Abs(changes[j]);
                count++;
            }
        }

        return count > 0 ? sum / count : 0;
    }

    private double[]? Project(double[] prices, PriceBox box, int steps, CancellationToken cancellation)
    {
        prices.CopyTo(iteration.Point.Prices, 0);
        Array.Clear(iteration.Point.Multipliers);
        iteration.Start(derived with { Prices = box }, adaptBalance: false);
        return iteration.Run(steps, precision: 0, cancellation) ? iteration.Point.Prices : null;
    }
}
