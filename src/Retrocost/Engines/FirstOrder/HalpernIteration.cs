using Retrocost.Algebra;

namespace Retrocost.Engines.FirstOrder;

/// <summary>Reflected Halpern steps with restarts, on the prices and the multipliers.</summary>
internal sealed class HalpernIteration
{
    private const int StepsBetweenChecks = 8;

    // What rounding leaves of a step, as a share of the prices.
    private const double Rounding = 1e-14;

    private readonly SaddleMatrix matrix;
    private readonly Levels levels;
    private readonly SaddleStep step;
    private readonly double costUnit;
    private SaddleProblem problem = null!;
    private bool adaptsBalance;
    private Restarts restarts;

    /// <param name="matrix">The matrix.</param>
    /// <param name="costUnit">The size of cost to expect, which sets the first balance.</param>
    /// <param name="pool">The threads.</param>
    public HalpernIteration(SaddleMatrix matrix, double costUnit, WorkerPool pool)
    {
        this.matrix = matrix;
        this.costUnit = costUnit;
        restarts = new(1 / costUnit);
        levels = new(matrix);
        step = new(matrix, levels, pool);
    }

    /// <summary>The result of the last step.</summary>
    public SaddlePoint Point => step.Result;

    public int Steps => restarts.Steps;

    /// <summary>Starts from <see cref="Point"/>.</summary>
    public void Start(SaddleProblem saddle, bool adaptBalance)
    {
        problem = saddle;
        adaptsBalance = adaptBalance;
        restarts = new(1 / costUnit);
        Array.Clear(step.HasMetBound);
        levels.Reset();
        Restart();
    }

    /// <summary>
    /// Goes on until <see cref="Steps"/> reaches the limit, or until the point comes to rest, which it returns.
    /// </summary>
    /// <param name="limit">The most steps in all.</param>
    /// <param name="precision">A step of this share of the cost unit counts as none.</param>
    /// <param name="cancellation">Ends it early.</param>
    public bool Run(int limit, double precision, CancellationToken cancellation)
    {
        while (Steps < limit && !cancellation.IsCancellationRequested)
        {
            restarts.CountStep();
            var movement = step.Take(problem, restarts.Balance, restarts.SinceAnchor);
            if (levels.LeaveOut(step.HasMetBound))
            {
                Restart();
                continue;
            }

            var isChecked = restarts.SinceAnchor % StepsBetweenChecks == 0;
            if (isChecked && IsAtRest(movement, precision))
                return true;
            if ((isChecked || restarts.SinceAnchor == 1) && restarts.IsDue(movement.Squares))
            {
                if (adaptsBalance)
                    Rebalance();
                Restart();
            }
        }

        return false;
    }

    private bool IsAtRest(Movement movement, double precision)
    {
        var noise = Rounding * (costUnit + Vectors.Largest(Point.Prices));
        return movement.Largest <= Math.Max(precision * costUnit, noise);
    }

    private void Restart()
    {
        Point.CopyTo(step.Anchor);
        Point.CopyTo(step.Point);
        restarts.Restart();
    }

    private void Rebalance()
    {
        double multipliers = 0;
        for (var j = 0; j < Point.Multipliers.Length; j++)
        {
            var move = Point.Multipliers[j] - step.Anchor.Multipliers[j];
            multipliers += move * move / matrix.ColumnSteps[j];
        }

        restarts.Rebalance(multipliers, levels.SquaredDistance(step.Anchor.Prices, Point.Prices));
    }
}
