using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>Newton directions for an <see cref="Iterate"/>. Eliminating α and β leaves (A Θ Aᵀ + D) Δy = r.</summary>
internal sealed unsafe class NewtonSystem
{
    private const int MostRefinements = 3;

    private readonly Iterate point;
    private readonly StagedMatrix matrix;
    private readonly NormalMatrix normal;
    private readonly Team team;
    private readonly Numbers downGive, upGive, newMultipliers, valueStep, rowForce, correction;
    private readonly StepLimits[] limits = new StepLimits[2];
    private readonly double[] sums = new double[2];
    private readonly Action<int> weigh, aim, follow, finish, advance;
    private double target, secondOrder, primalStep, dualStep;

    public NewtonSystem(Iterate point, StagedMatrix matrix, NormalMatrix normal, Workspace memory, Team team)
    {
        (this.point, this.matrix, this.normal, this.team) = (point, matrix, normal, team);
        int columns = point.Target.Length, rows = point.Stiffness.Length;
        (downGive, upGive, newMultipliers, valueStep) = (new(memory, columns), new(memory, columns), new(memory, columns), new(memory, columns));
        (rowForce, correction) = (new(memory, rows), new(memory, rows));
        (weigh, aim, follow, finish, advance) = (Weigh, Aim, Follow, Finish, Advance);
    }

    /// <summary>A vector over the columns that is free for other use between iterations.</summary>
    public Numbers ColumnScratch => valueStep;

    public void Factor(CancellationToken cancellation)
    {
        matrix.Values(point.Prices.Value, point.Values);
        team.Run(weigh);
        normal.Factor(cancellation);
    }

    /// <summary>Finds the direction towards products of <paramref name="mu"/>, and how far it can be followed.</summary>
    /// <param name="mu">The product to aim at.</param>
    /// <param name="corrects">Whether to correct for the second-order term of the direction before.</param>
    /// <param name="residualLimit">The error in the row totals, relative to their pull, above which the solution is refined.</param>
    public StepLimits Direction(double mu, bool corrects, double residualLimit)
    {
        (target, secondOrder) = (mu, corrects ? 1 : 0);
        team.Run(aim);
        var previous = double.PositiveInfinity;
        for (var pass = 0; pass <= (double.IsFinite(residualLimit) ? MostRefinements : 0); pass++)
        {
            var residual = Residual();
            if (pass > 0 && (residual <= residualLimit || residual > previous / 4))
            {
                break;
            }

            previous = pass > 0 ? residual : previous;
            normal.Solve(correction);
            matrix.Values(correction, valueStep);
            team.Run(follow);
        }

        team.Run(finish);
        return limits[0] + limits[1];
    }

    /// <summary>Takes the last direction, and returns the new mean product μ.</summary>
    public double Take(double primal, double dual)
    {
        (primalStep, dualStep) = (primal, dual);
        team.Run(advance);
        return (sums[0] + sums[1]) / point.Products;
    }

    [MethodImpl(Hot.Loop)]
    private void Weigh(int half)
    {
        Boxes down = point.Down, up = point.Up;
        for (var (k, end) = downGive.Half(half); k < end; k++)
        {
            var give = (downGive.Vectors[k] = down.Movable.Vectors[k] / down.Curvature(k)) + (upGive.Vectors[k] = up.Movable.Vectors[k] / up.Curvature(k));
            normal.Theta.Vectors[k] = Lanes.One / (give + point.Softness.Vectors[k]);
        }

        for (var (k, end) = rowForce.Half(half); k < end; k++)
        {
            normal.Diagonal.Vectors[k] = point.Prices.Curvature(k) + point.Stiffness.Vectors[k];
        }
    }

    /// <summary>The steps of α and β if x stayed, and the multipliers that would close each equation if y stayed.</summary>
    [MethodImpl(Hot.Loop)]
    private void Aim(int half)
    {
        Boxes down = point.Down, up = point.Up;
        double mu = target, corrects = secondOrder;
        for (var (k, end) = downGive.Half(half); k < end; k++)
        {
            var x = point.Multipliers.Vectors[k];
            var downStep = down.Step.Vectors[k] = (down.Aim(k, mu, corrects) - x) * downGive.Vectors[k];
            var upStep = up.Step.Vectors[k] = (up.Aim(k, mu, corrects) + x) * upGive.Vectors[k];
            var excess = point.Values.Vectors[k] + down.Value.Vectors[k] - up.Value.Vectors[k] - point.Target.Vectors[k];
            newMultipliers.Vectors[k] = x + (normal.Theta.Vectors[k] * (excess + downStep - upStep));
        }

        for (var (k, end) = rowForce.Half(half); k < end; k++)
        {
            rowForce.Vectors[k] = point.Prices.Aim(k, mu, corrects);
            point.Prices.Step.Vectors[k] = default;
        }
    }

    /// <summary>What the direction so far leaves unbalanced in each row; returns the largest, relative to its pull.</summary>
    [MethodImpl(Hot.Loop)]
    private double Residual()
    {
        matrix.Totals(newMultipliers, correction);
        Lanes largest = default;
        for (nint k = 0, end = rowForce.Half(1).To; k < end; k++)
        {
            var left = correction.Vectors[k] = rowForce.Vectors[k] - (normal.Diagonal.Vectors[k] * point.Prices.Step.Vectors[k]) - correction.Vectors[k];
            largest = Vector.MaxNative(largest, Vector.Abs(left) / point.RowPull.Vectors[k]);
        }

        double result = 0;
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            result = Math.Max(result, largest[lane]);
        }

        return result;
    }

    [MethodImpl(Hot.Loop)]
    private void Follow(int half)
    {
        for (var (k, end) = downGive.Half(half); k < end; k++)
        {
            newMultipliers.Vectors[k] += normal.Theta.Vectors[k] * valueStep.Vectors[k];
        }

        for (var (k, end) = rowForce.Half(half); k < end; k++)
        {
            point.Prices.Step.Vectors[k] += correction.Vectors[k] * point.Prices.Movable.Vectors[k];
        }
    }

    [MethodImpl(Hot.Loop)]
    private void Finish(int half)
    {
        for (var (k, end) = downGive.Half(half); k < end; k++)
        {
            var change = newMultipliers.Vectors[k] - point.Multipliers.Vectors[k];
            point.Down.Step.Vectors[k] -= change * downGive.Vectors[k];
            point.Up.Step.Vectors[k] += change * upGive.Vectors[k];
        }

        limits[half] = point.Down.FinishDirection(half) + point.Up.FinishDirection(half) + point.Prices.FinishDirection(half);
    }

    [MethodImpl(Hot.Loop)]
    private void Advance(int half)
    {
        for (var (k, end) = downGive.Half(half); k < end; k++)
        {
            point.Multipliers.Vectors[k] += (newMultipliers.Vectors[k] - point.Multipliers.Vectors[k]) * dualStep;
        }

        sums[half] = point.Down.Advance(half, primalStep, dualStep) + point.Up.Advance(half, primalStep, dualStep) + point.Prices.Advance(half, primalStep, dualStep);
    }
}
