using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Chains;

/// <summary>
/// A matrix A preconditioned on both sides by an LU factorisation that changes only the diagonal. With each row
/// divided by its pivot, A = (I + L) + (I + U) + K for a diagonal K. So (I + L)⁻¹ A (I + U)⁻¹ takes a single pass over
/// the entries (Eisenstat's trick).
/// </summary>
internal sealed unsafe class IncompleteLu
{
    private readonly int[] start;
    private readonly int[] columns;
    private readonly double[] scaled;
    private readonly int[] diagonalAt;
    private readonly double[] inversePivot;
    private readonly double[] lowerPart;

    /// <param name="rows">A column for each row of A, with its diagonal entry.</param>
    [MethodImpl(Hot.Loop)]
    public IncompleteLu(SparseColumns rows)
    {
        start = rows.Start;
        columns = rows.Row;
        scaled = new double[rows.Entries];
        diagonalAt = new int[rows.Columns];
        inversePivot = new double[rows.Columns];
        lowerPart = new double[rows.Columns];

        // Rows are visited in order, so the entry that mirrors one below the diagonal is found by moving a cursor on.
        var mirror = new int[rows.Columns];
        for (var i = 0; i < rows.Columns; i++)
        {
            double pivot = 0;
            var k = start[i];
            for (; columns[k] < i; k++)
            {
                var j = columns[k];
                while (mirror[j] < start[j + 1] - 1 && columns[mirror[j]] < i)
                {
                    mirror[j]++;
                }

                if (columns[mirror[j]] == i)
                {
                    pivot -= rows.Value[k] * scaled[mirror[j]];
                }
            }

            diagonalAt[i] = mirror[i] = k;
            inversePivot[i] = 1 / (pivot + rows.Value[k]);
            for (k = start[i]; k < start[i + 1]; k++)
            {
                scaled[k] = rows.Value[k] * inversePivot[i];
            }
        }
    }

    /// <summary>Turns b, times a factor, into the right side of the preconditioned system.</summary>
    public void ToRightSide(double[] b, double factor)
    {
        for (var i = 0; i < b.Length; i++)
        {
            var sum = factor * inversePivot[i] * b[i];
            for (var k = start[i]; k < diagonalAt[i]; k++)
            {
                sum -= scaled[k] * b[columns[k]];
            }

            b[i] = sum;
        }
    }

    /// <summary>Turns a solution of the preconditioned system into one of A.</summary>
    public void ToSolution(double[] x) => SolveUpper(x, x);

    /// <summary>product = t + (I + L)⁻¹ (x + K t), where t = (I + U)⁻¹ x.</summary>
    [MethodImpl(Hot.Loop)]
    public void Apply(double[] x, double[] product)
    {
        SolveUpper(x, product);
        fixed (int* column = columns)
        fixed (double* value = scaled)
        fixed (double* lower = lowerPart)
        {
            for (var i = 0; i < x.Length; i++)
            {
                nint end = diagonalAt[i];
                var sum = x[i] + ((value[end] - 2) * product[i]);
                for (nint k = start[i]; k < end; k++)
                {
                    sum -= value[k] * lower[column[k]];
                }

                lower[i] = sum;
                product[i] += sum;
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void SolveUpper(double[] x, double[] into)
    {
        fixed (int* column = columns)
        fixed (double* value = scaled)
        fixed (double* solution = into)
        {
            for (var i = x.Length - 1; i >= 0; i--)
            {
                var sum = x[i];
                for (nint k = start[i + 1] - 1, end = diagonalAt[i]; k > end; k--)
                {
                    sum -= value[k] * solution[column[k]];
                }

                solution[i] = sum;
            }
        }
    }
}
