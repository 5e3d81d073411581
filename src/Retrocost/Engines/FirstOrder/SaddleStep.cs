using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.FirstOrder;

/// <summary>
/// One primal-dual step from a point z to z′, and the reflected Halpern move to the next point:
/// y′ = clip(y − T A x / ω), x′ = prox(x + ω Σ Aᵀ(2y′ − y)), z ← (k (2z′ − z) + z₀) / (k + 1).
/// Each number is written by one part, so the result does not depend on the threads.
/// </summary>
internal sealed unsafe class SaddleStep
{
    private readonly SaddleMatrix matrix;
    private readonly Levels levels;
    private readonly WorkerPool pool;
    private readonly double[] totals;
    private readonly double[] reflected;
    private readonly Movement[] rowMoves;
    private readonly Movement[] columnMoves;
    private readonly PartWork addRows;
    private readonly PartWork movePrices;
    private readonly PartWork moveMultipliers;
    private SaddleProblem problem = null!;
    private double balance;
    private double anchorShare;

    public SaddleStep(SaddleMatrix matrix, Levels levels, WorkerPool pool)
    {
        this.matrix = matrix;
        this.levels = levels;
        this.pool = pool;
        Point = new(matrix);
        Anchor = new(matrix);
        Result = new(matrix);
        totals = new double[matrix.Rows.Columns];
        reflected = new double[matrix.Rows.Columns];
        rowMoves = new Movement[matrix.RowParts.Length - 1];
        columnMoves = new Movement[matrix.ColumnParts.Length - 1];
        HasMetBound = new bool[matrix.Blocks.Length];
        addRows = AddRows;
        movePrices = MovePrices;
        moveMultipliers = MoveMultipliers;
    }

    /// <summary>z.</summary>
    public SaddlePoint Point { get; }

    /// <summary>z₀.</summary>
    public SaddlePoint Anchor { get; }

    /// <summary>z′, which is within every box.</summary>
    public SaddlePoint Result { get; }

    /// <summary>For each block, whether a price has been held back by its bound.</summary>
    public bool[] HasMetBound { get; }

    /// <summary>Takes the k-th step after the anchor, with the balance ω, and says how far it went.</summary>
    [MethodImpl(Hot.Loop)]
    public Movement Take(SaddleProblem saddle, double omega, int k)
    {
        problem = saddle;
        balance = omega;
        anchorShare = 1.0 / (k + 1);
        pool.Run(rowMoves.Length, addRows);
        levels.Solve(totals);
        pool.Run(rowMoves.Length, movePrices);
        pool.Run(columnMoves.Length, moveMultipliers);
        return Movement.Sum(rowMoves, columnMoves);
    }

    [MethodImpl(Hot.Inline)]
    private static double Dot(int* index, double* value, nint k, nint end, double* x)
    {
        double even = 0;
        double odd = 0;
        for (; k + 1 < end; k += 2)
        {
            even += value[k] * x[index[k]];
            odd += value[k + 1] * x[index[k + 1]];
        }

        if (k < end)
        {
            even += value[k] * x[index[k]];
        }

        return even + odd;
    }

    [MethodImpl(Hot.Loop)]
    private void AddRows(int part, int thread)
    {
        fixed (int* start = matrix.Rows.Start)
        fixed (int* column = matrix.Rows.Row)
        fixed (double* value = matrix.Rows.Value)
        fixed (double* x = Point.Multipliers)
        {
            for (int i = matrix.RowParts[part], end = matrix.RowParts[part + 1]; i < end; i++)
            {
                totals[i] = Dot(column, value, start[i], start[i + 1], x);
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void MovePrices(int part, int thread)
    {
        var (lower, upper) = problem.Prices;
        var prices = Point.Prices;
        var steps = matrix.RowSteps;
        var inverseBalance = 1 / balance;
        double squares = 0;
        double largest = 0;
        for (int i = matrix.RowParts[part], end = matrix.RowParts[part + 1]; i < end; i++)
        {
            var block = matrix.BlockOfRow[i];
            var wanted = prices[i] - (inverseBalance * ((steps[i] * totals[i]) + levels.Shifts[block]));
            var price = double.MinNative(double.MaxNative(wanted, lower[i]), upper[i]);
            if (price != wanted)
            {
                HasMetBound[block] = true;
            }

            // In the metric of the steps, a move's square is its product with the force that made it.
            var move = price - prices[i];
            squares += price == wanted ? -move * totals[i] : balance * move * move / steps[i];
            largest = double.MaxNative(largest, Math.Abs(move));
            Result.Prices[i] = price;
            reflected[i] = price + move;
            prices[i] = reflected[i] + (anchorShare * (Anchor.Prices[i] - reflected[i]));
        }

        rowMoves[part] = new(squares, largest);
    }

    [MethodImpl(Hot.Loop)]
    private void MoveMultipliers(int part, int thread)
    {
        double squares = 0;
        double largest = 0;
        var omega = balance;
        var share = anchorShare;
        fixed (int* start = matrix.Columns.Start)
        fixed (int* row = matrix.Columns.Row)
        fixed (double* value = matrix.Columns.Value)
        fixed (double* steps = matrix.ColumnSteps)
        fixed (Pieces* columns = problem.Columns)
        fixed (double* y = reflected)
        fixed (double* x = Point.Multipliers)
        fixed (double* anchor = Anchor.Multipliers)
        fixed (double* result = Result.Multipliers)
        {
            for (nint j = matrix.ColumnParts[part], end = matrix.ColumnParts[part + 1]; j < end; j++)
            {
                // A multiplier stays within its prices until the cost's change has used up its room.
                var column = columns + j;
                var step = omega * steps[j];
                var wanted = x[j] + (step * (Dot(row, value, start[j], start[j + 1], y) - column->Target));
                var next = double.MinNative(double.MaxNative(wanted, -column->DownPrice), column->UpPrice);
                next = double.MaxNative(next, wanted - (step * column->UpRoom));
                next = double.MinNative(next, wanted + (step * column->DownRoom));
                var move = next - x[j];
                var miss = move / step;
                squares += move * miss;
                largest = double.MaxNative(largest, Math.Abs(miss));
                result[j] = next;
                x[j] = next + move + (share * (anchor[j] - next - move));
            }
        }

        columnMoves[part] = new(squares, largest);
    }
}
