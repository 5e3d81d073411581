using Retrocost.Algebra;

namespace Retrocost.Engines.FirstOrder;

/// <summary>
/// Reflected Halpern steps with restarts, which keep the prices and the multipliers moving at one pace.
/// </summary>
internal sealed class HalpernIteration
{
    // Restart when the step has fallen to the first share of its first length, or to the second and then rises,
    // or when it is the third share of all the steps since the last restart.
    private const double EnoughFall = 0.2;
    private const double SomeFall = 0.8;
    private const double LongestShare = 0.36;

    private const int StepsBetweenChecks = 8;

    // The balance runs off where there is no solution, and must stay a number.
    private const double WidestBalance = 1e12;
    private const double LargestRebalance = 3;

    // What rounding leaves of a step, as a share of the prices.
    private const double Rounding = 1e-14;

    private readonly SaddleMatrix matrix;
    private readonly Levels levels;
    private readonly SaddleStep step;
    private readonly double costUnit;
    private SaddleProblem problem = null!;
    private bool adaptsBalance;
    private double balance;
    private int sinceRestart;
    private double firstSquares;
    private double lastSquares;

    /// <param name="matrix">The matrix.</param>
    /// <param name="costUnit">The size of cost to expect, which sets the first balance.</param>
    /// <param name="pool">The threads.</param>
    public HalpernIteration(SaddleMatrix matrix, double costUnit, WorkerPool pool)
    {
        this.matrix = matrix;
        this.costUnit = costUnit;
        levels = new(matrix);
        step = new(matrix, levels, pool);
    }

    /// <summary>The result of the last step.</summary>
    public SaddlePoint Point => step.Result;

    public int Steps { get; private set; }

    /// <summary>Starts from <see cref="Point"/>.</summary>
    public void Start(SaddleProblem saddle, bool adaptBalance)
    {
        problem = saddle;
        adaptsBalance = adaptBalance;
        balance = 1 / costUnit;
        Steps = 0;
        Array.Clear(step.HasMetBound);
        levels.Reset();
        Restart();
    }

    /// <summary>
    /// Goes on until <see cref="Steps"/> reaches the limit, or until the point settles, which it returns.
    /// </summary>
    /// <param name="limit">The most steps in all.</param>
    /// <param name="precision">A step of this share of the cost unit counts as none.</param>
    /// <param name="cancellation">Ends it early.</param>
    public bool Run(int limit, double precision, CancellationToken cancellation)
    {
        while (Steps < limit && !cancellation.IsCancellationRequested)
        {
            Steps++;
            sinceRestart++;
            var movement = step.Take(problem, balance, sinceRestart);
            if (levels.LeaveOut(step.HasMetBound))
            {
                Restart();
            }
            else if (sinceRestart == 1)
            {
                firstSquares = movement.Squares;
                lastSquares = movement.Squares;
            }
            else if (sinceRestart % StepsBetweenChecks == 0)
            {
                var noise = Rounding * (costUnit + Vectors.Largest(Point.Prices));
                if (movement.Largest <= Math.Max(precision * costUnit, noise))
                {
                    return true;
                }

                RestartIfDue(movement.Squares);
            }
        }

        return false;
    }

    private void RestartIfDue(double squares)
    {
        var hasFallen = squares <= EnoughFall * EnoughFall * firstSquares;
        var hasTurned = squares <= SomeFall * SomeFall * firstSquares && squares > lastSquares;
        lastSquares = squares;
        if (hasFallen || hasTurned || sinceRestart >= LongestShare * Steps)
        {
            if (adaptsBalance)
            {
                Rebalance();
            }

            Restart();
        }
    }

    private void Restart()
    {
        Point.CopyTo(step.Anchor);
        Point.CopyTo(step.Point);
        sinceRestart = 0;
    }

    /// <summary>
    /// Moves the balance halfway to the ratio of the distances that the multipliers and the prices have gone.
    /// </summary>
    private void Rebalance()
    {
        double multipliers = 0;
        for (var j = 0; j < Point.Multipliers.Length; j++)
        {
            var move = Point.Multipliers[j] - step.Anchor.Multipliers[j];
            multipliers += move * move / matrix.ColumnSteps[j];
        }

        var ratio = Math.Sqrt(multipliers / levels.SquaredDistance(step.Anchor.Prices, Point.Prices));
        if (double.IsNormal(ratio))
        {
            var change = Math.Clamp(Math.Sqrt(ratio / balance), 1 / LargestRebalance, LargestRebalance);
            balance = Math.Clamp(balance * change, 1 / WidestBalance / costUnit, WidestBalance / costUnit);
        }
    }
}
