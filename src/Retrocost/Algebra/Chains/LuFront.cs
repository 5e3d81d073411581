using System.Runtime.CompilerServices;
using static Retrocost.Algebra.Vectors;

namespace Retrocost.Algebra.Chains;

/// <summary>One front's part of L, which has a unit diagonal, and of U. See <see cref="LuSquare.Factors"/>.</summary>
internal readonly struct LuFront(double[] factors, int own, int size)
{
    /// <summary>x ← L⁻¹x for the equations as given, and U⁻ᵀx for their transpose.</summary>
    [MethodImpl(Hot.Loop)]
    public void Forward(Span<double> x, bool asGiven)
    {
        for (var row = 0; row < (asGiven ? size : own); row++)
        {
            if (asGiven)
            {
                x[row] -= Dot(Lower(row), x);
            }
            else
            {
                x[row] /= Pivot(row);
                Add(x[(row + 1)..], -x[row], Upper(row));
            }
        }
    }

    /// <summary>x ← U⁻¹x for the equations as given, and L⁻ᵀx for their transpose.</summary>
    [MethodImpl(Hot.Loop)]
    public void Backward(Span<double> x, bool asGiven)
    {
        for (var row = (asGiven ? own : size) - 1; row >= 0; row--)
        {
            if (asGiven)
            {
                x[row] = (x[row] - Dot(Upper(row), x[(row + 1)..])) / Pivot(row);
            }
            else
            {
                Add(x[..Math.Min(row, own)], -x[row], Lower(row));
            }
        }
    }

    private double Pivot(int row) => factors[(row * size) + row];

    private ReadOnlySpan<double> Upper(int row) => factors.AsSpan((row * size) + row + 1, size - row - 1);

    private ReadOnlySpan<double> Lower(int row) =>
        row < own ? factors.AsSpan(row * size, row) : factors.AsSpan(own * (size + row - own), own);
}
