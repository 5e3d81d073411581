using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>Newton directions for an <see cref="Iterate"/>. Eliminating α and β leaves (A Θ Aᵀ + D) Δy = r.</summary>
internal sealed unsafe class NewtonSystem
{
    private const int MostRefinements = 6, CheckEvery = 4;
    private const double CheckBelow = 1e-8;

    // Each column's equation gives by this, over its pull. Without it the gap stalls early, and frozen columns would be infinitely stiff.
    private const double GivePerMu = 1e-2, LeastGive = 1e-6;

    private readonly Iterate point;
    private readonly StagedMatrix matrix;
    private readonly NormalMatrix normal;
    private readonly Team team;

    // The price bound in units of the largest cost: what an error in a row total is multiplied by in the lower bound.
    private readonly double priceRange;
    private readonly Numbers downGive, upGive, newMultipliers, valueStep, rowForce, residual, correction, search;
    private readonly StepLimits[] limits = new StepLimits[2];
    private readonly double[] sums = new double[2];
    private readonly Action<int> aim, follow, finish, advance;
    private double target, secondOrder, primalStep, dualStep, searchLength, mu;
    private int sinceCheck;
    private bool hasRefined;

    public NewtonSystem(Iterate point, StagedMatrix matrix, NormalMatrix normal, double priceRange, Workspace memory, Team team)
    {
        (this.point, this.matrix, this.normal, this.priceRange, this.team) = (point, matrix, normal, priceRange, team);
        int columns = point.Target.Length, rows = point.Stiffness.Length;
        (downGive, upGive, newMultipliers, valueStep) = (new(memory, columns), new(memory, columns), new(memory, columns), new(memory, columns));
        (rowForce, residual, correction, search) = (new(memory, rows), new(memory, rows), new(memory, rows), new(memory, rows));
        (aim, follow, finish, advance) = (Aim, Follow, Finish, Advance);
    }

    /// <summary>An error in the row totals that does no harm, once the multipliers need prove nothing more.</summary>
    public double Slack { get; set; }

    /// <summary>A vector over the columns that is free for other use between iterations.</summary>
    public Numbers ColumnScratch => valueStep;

    /// <summary>Factors the system, and finds the direction towards products of 0 and how far it can be followed.</summary>
    public StepLimits Predict(double presentMu, CancellationToken cancellation)
    {
        (mu, target, secondOrder) = (presentMu, 0, 0);
        matrix.Values(point.Prices.Value, point.Values);
        team.Run(aim);
        Residual();
        residual.Span.CopyTo(search.Span);
        normal.FactorAndSolve(search, cancellation);
        Move(1);
        return Limits();
    }

    /// <summary>Finds the direction towards products of <paramref name="targetMu"/>, corrected for the predictor's second-order term.</summary>
    public StepLimits Correct(double targetMu)
    {
        (target, secondOrder) = (targetMu, 1);
        team.Run(aim);
        Residual();
        Precondition(search);
        Move(1);

        // Far from the optimum the next iteration makes up for any error, so a glance now and then is enough.
        if ((mu < CheckBelow && Slack == 0) || hasRefined || ++sinceCheck % CheckEvery == 0)
        {
            hasRefined = false;
            Refine(limit: Slack + (mu > InteriorPoint.ClearMu ? 0.01 * mu : Math.Max(1e-14, mu / priceRange)), gross: Math.Max(1e-12, 0.1 * mu));
        }

        return Limits();
    }

    /// <summary>Takes the last direction, and returns the new mean product μ.</summary>
    public double Take(double primal, double dual)
    {
        (primalStep, dualStep) = (primal, dual);
        team.Run(advance);
        return (sums[0] + sums[1]) / point.Products;
    }

    /// <summary>
    /// Plain refinement mends rounding. But near a discount of 1 a few directions, such as raising all prices alike, are
    /// softer than the factor's rounding, and leave a gross residual. Conjugate gradients find each in a step or two.
    /// </summary>
    private void Refine(double limit, double gross)
    {
        double energy = 0, previous = double.PositiveInfinity;
        for (var pass = 0; pass < MostRefinements; pass++)
        {
            var size = Residual();
            if (size <= limit || (size <= gross && size > previous / 4))
            {
                return;
            }

            hasRefined = true;
            var overlap = Dot(residual, correction);
            Precondition(correction);
            var next = size > gross ? Dot(residual, correction) : 0;
            Mix(energy > 0 && next > 0 ? Math.Max(0, (next - overlap) / energy) : 0);
            Move(next > 0 ? null : 1);
            (energy, previous) = (next, size);
        }
    }

    private StepLimits Limits()
    {
        team.Run(finish);
        return limits[0] + limits[1];
    }

    private void Precondition(Numbers into)
    {
        residual.Span.CopyTo(into.Span);
        normal.Solve(into);
    }

    /// <summary>Moves along the search direction by the given length, or else by the best one.</summary>
    private void Move(double? length)
    {
        matrix.Values(search, valueStep);
        searchLength = length ?? (Dot(residual, search) / (Energy(normal.Theta, valueStep) + Energy(normal.Diagonal, search)));
        team.Run(follow);
    }

    [MethodImpl(Hot.Loop)]
    private void Mix(double earlier)
    {
        for (nint k = 0, end = search.Half(1).To; k < end; k++)
        {
            search.Vectors[k] = correction.Vectors[k] + (search.Vectors[k] * earlier);
        }
    }

    [MethodImpl(Hot.Loop)]
    private static double Dot(Numbers a, Numbers b)
    {
        Lanes sum = default;
        for (nint k = 0, end = a.Half(1).To; k < end; k++)
        {
            sum += a.Vectors[k] * b.Vectors[k];
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(Hot.Loop)]
    private static double Energy(Numbers stiffness, Numbers move)
    {
        Lanes sum = default;
        for (nint k = 0, end = move.Half(1).To; k < end; k++)
        {
            sum += stiffness.Vectors[k] * move.Vectors[k] * move.Vectors[k];
        }

        return Vector.Sum(sum);
    }

    /// <summary>The steps of α and β if x stayed, and the multipliers that would close each equation if y stayed. The predictor finds Θ too.</summary>
    [MethodImpl(Hot.Loop)]
    private void Aim(int half)
    {
        Boxes down = point.Down, up = point.Up;
        double goal = target, corrects = secondOrder, give = Math.Clamp(mu * GivePerMu, LeastGive, 1);
        for (var (k, end) = downGive.Half(half); k < end; k++)
        {
            if (corrects == 0)
            {
                var own = (downGive.Vectors[k] = down.Movable.Vectors[k] / down.Curvature(k)) + (upGive.Vectors[k] = up.Movable.Vectors[k] / up.Curvature(k));
                normal.Theta.Vectors[k] = Lanes.One / (own + (point.Softness.Vectors[k] * give));
            }

            var x = point.Multipliers.Vectors[k];
            var downStep = down.Step.Vectors[k] = (down.Aim(k, goal, corrects) - x) * downGive.Vectors[k];
            var upStep = up.Step.Vectors[k] = (up.Aim(k, goal, corrects) + x) * upGive.Vectors[k];
            var excess = point.Values.Vectors[k] + down.Value.Vectors[k] - up.Value.Vectors[k] - point.Target.Vectors[k];
            newMultipliers.Vectors[k] = x + (normal.Theta.Vectors[k] * (excess + downStep - upStep));
        }

        for (var (k, end) = rowForce.Half(half); k < end; k++)
        {
            normal.Diagonal.Vectors[k] = point.Prices.Curvature(k) + point.Stiffness.Vectors[k];
            rowForce.Vectors[k] = point.Prices.Aim(k, goal, corrects);
            point.Prices.Step.Vectors[k] = default;
        }
    }

    /// <summary>What the direction so far leaves unbalanced in each row; returns the largest, relative to its pull.</summary>
    [MethodImpl(Hot.Loop)]
    private double Residual()
    {
        matrix.Totals(newMultipliers, residual);
        Lanes largest = default;
        for (nint k = 0, end = rowForce.Half(1).To; k < end; k++)
        {
            var left = residual.Vectors[k] = (rowForce.Vectors[k] - (normal.Diagonal.Vectors[k] * point.Prices.Step.Vectors[k]) - residual.Vectors[k]) * point.Prices.Movable.Vectors[k];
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
            newMultipliers.Vectors[k] += normal.Theta.Vectors[k] * valueStep.Vectors[k] * searchLength;
        }

        for (var (k, end) = rowForce.Half(half); k < end; k++)
        {
            point.Prices.Step.Vectors[k] += search.Vectors[k] * point.Prices.Movable.Vectors[k] * searchLength;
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
