using System.Runtime.CompilerServices;
using static Retrocost.Algebra.Vectors;

namespace Retrocost.Algebra.Chains;

/// <summary>
/// Solves a discounted system by BiCGSTAB. That alone is accurate only beside the largest number in the solution. So
/// it is repeated on the equations that still miss, until each is met to the rounding of its own terms.
/// </summary>
/// <param name="equations">A column for each equation.</param>
/// <param name="cancellation">Ends a solve with an exception.</param>
internal sealed class KrylovSolver(SparseColumns equations, CancellationToken cancellation)
{
    // An equation is met when it misses by at most this share of its terms, and more where it has many.
    private const double Rounding = 4e-16;

    // Terms below this share of the largest number in the solution count as being that large.
    private const double LeastTerms = 1e-18;

    // BiCGSTAB's own residual drifts from the true one beyond this.
    private const double MostReduction = 1e-12;

    private const int MostIterationsInRound = 500;

    // After so many rounds, an equation may miss by more each time, so that rounding cannot keep a solve going.
    private const int StrictRounds = 4;
    private const double MostLenience = 64;

    private readonly IncompleteLu preconditioned = new(equations);
    private readonly int size = equations.Columns;
    private readonly double[] residual = new double[equations.Columns];
    private readonly double[] correction = new double[equations.Columns];
    private readonly double[] direction = new double[equations.Columns];
    private readonly double[] image = new double[equations.Columns];
    private readonly double[] secondImage = new double[equations.Columns];

    // A scattered vector. The usual choice, the first residual, breaks down on a start from a single state.
    private readonly double[] shadow = Arrays.Of(equations.Columns, i => 0.5 + (i * 0.6180339887498949 % 1));

    /// <summary>About how many nanoseconds an iteration takes.</summary>
    public double WorkPerIteration => (2.0 * equations.Entries) + (14.0 * size);

    /// <summary>Improves x, and says whether it became the solution within so many iterations.</summary>
    public bool Solve(double[] b, double[] x, double iterations)
    {
        for (var round = 0; ; round++)
        {
            var miss = FindResidual(b, x);
            if (miss <= Math.Clamp(Math.ScaleB(1, round - StrictRounds), 1, MostLenience))
            {
                return true;
            }

            if (iterations < 1 || double.IsNaN(miss))
            {
                return false;
            }

            var reduction = Math.Max(MostReduction, 0.01 / miss);
            if (Correct(x, reduction, (int)Math.Min(iterations, MostIterationsInRound)) is not { } taken)
            {
                return false;
            }

            iterations -= taken;
        }
    }

    /// <summary>Keeps the residuals that stand out from rounding, and returns the worst as a multiple of it.</summary>
    [MethodImpl(Hot.Loop)]
    private double FindResidual(double[] b, double[] x)
    {
        var floor = Math.Max(LeastTerms * Largest(x), 1e-280);
        var start = equations.Start;
        var columns = equations.Row;
        var values = equations.Value;
        double worst = 0;
        for (var i = 0; i < size; i++)
        {
            var sum = b[i];
            var terms = floor + Math.Abs(b[i]);
            for (var k = start[i]; k < start[i + 1]; k++)
            {
                var term = values[k] * x[columns[k]];
                sum -= term;
                terms += Math.Abs(term);
            }

            var miss = Math.Abs(sum) / (Rounding * terms * Math.Sqrt(1 + ((start[i + 1] - start[i]) / 4)));
            residual[i] = miss > 0.25 ? sum : 0;
            worst = Math.Max(worst, miss);
        }

        return worst;
    }

    /// <summary>Corrects x, aiming to reduce the residual by the given factor.</summary>
    /// <returns>The iterations taken, or null if they brought no progress.</returns>
    [MethodImpl(Hot.Loop)]
    private int? Correct(double[] x, double reduction, int mostIterations)
    {
        // A unit for the residual keeps its squares from underflowing.
        var unit = Math.ScaleB(1, Math.ILogB(Largest(residual)));
        preconditioned.ToRightSide(residual, 1 / unit);
        Array.Clear(correction);
        residual.CopyTo(direction, 0);
        var first = Dot(residual, residual);
        var last = first;
        var rho = Dot(shadow, residual);
        var iterations = 0;
        while (iterations < mostIterations && last > reduction * reduction * first)
        {
            cancellation.ThrowIfCancellationRequested();
            iterations++;
            preconditioned.Apply(direction, image);
            var alpha = rho / Dot(shadow, image);
            if (!double.IsFinite(alpha))
            {
                break;
            }

            Add(correction, alpha, direction);
            Add(residual, -alpha, image);
            preconditioned.Apply(residual, secondImage);
            var omega = Dot(secondImage, residual) / Dot(secondImage, secondImage);
            if (!double.IsNormal(omega))
            {
                last = Dot(residual, residual);
                break;
            }

            Add(correction, omega, residual);
            Add(residual, -omega, secondImage);
            last = Dot(residual, residual);
            var nextRho = Dot(shadow, residual);
            TurnDirection(nextRho / rho * (alpha / omega), omega);
            rho = nextRho;
        }

        if (!(last < first))
        {
            return null;
        }

        preconditioned.ToSolution(correction);
        Add(x, unit, correction);
        return iterations;
    }

    [MethodImpl(Hot.Loop)]
    private void TurnDirection(double beta, double omega)
    {
        for (var i = 0; i < direction.Length; i++)
        {
            direction[i] = residual[i] + (beta * (direction[i] - (omega * image[i])));
        }
    }
}
