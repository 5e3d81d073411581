using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Retrocost.Algebra;

/// <summary>Dense operations on <see cref="Strips"/>. Vectors are padded to whole strips.</summary>
internal abstract unsafe class DenseKernels
{
    /// <summary>How far ahead to fetch within a matrix that is read down its columns.</summary>
    public const int AheadInStrip = 128;

    public static DenseKernels Widest { get; } = ForWidth(WidestBits());

    public static DenseKernels ForWidth(int bits) =>
        bits switch
        {
            512 => new TiledKernels<Simd512, Vector512<double>>(),
            256 => new TiledKernels<Simd256, Vector256<double>>(),
            _ => new TiledKernels<Simd128, Vector128<double>>(),
        };

    /// <summary>c += scale × a bᵀ.</summary>
    public abstract void AddOuterProduct(Strips c, Strips a, Strips b, double scale);

    /// <summary>
    /// Replaces the triangle by its Cholesky factor L, with the reciprocals of L's diagonal on the diagonal.
    /// A pivot below its floor is raised to it. Meanwhile, the next <paramref name="upcoming"/> numbers from
    /// <paramref name="next"/> are fetched into the cache.
    /// </summary>
    public abstract void Factor(Strips triangle, double* pivotFloor, double* next = null, long upcoming = 0);

    /// <summary>below ← below L⁻ᵀ.</summary>
    public abstract void SolveRight(Strips below, Strips factor);

    /// <summary>y += scale × a x.</summary>
    public abstract void AddProduct(Strips a, double* x, double* y, double scale);

    /// <summary>y += scale × aᵀ x. What lies so many numbers ahead is fetched into the cache.</summary>
    public abstract void AddTransposedProduct(Strips a, double* x, double* y, double scale, long ahead = AheadInStrip);

    /// <summary>x ← L⁻¹ x.</summary>
    public abstract void SolveLower(Strips factor, double* x);

    /// <summary>
    /// x ← L⁻ᵀ x. Meanwhile, what lies so many numbers ahead of the factor is fetched into the cache.
    /// </summary>
    public abstract void SolveUpper(Strips factor, double* x, long ahead);

    /// <summary>
    /// Adds some rows of a triangle, from a multiple of 8 on, to a larger triangle that is stored on its own. Each row
    /// and column goes to its place there, and the places ascend.
    /// </summary>
    public abstract void AddSpread(Strips source, int firstRow, int endRow, int* places, double* target);

    /// <summary>target ← source × diag(scales).</summary>
    public abstract void ScaleColumns(Strips source, double* scales, Strips target);

    private static int WidestBits()
    {
        // Some processors report 512-bit vectors as unaccelerated because of clock speed, yet run tiles faster on them.
        if (Avx512F.IsSupported)
        {
            return 512;
        }

        return Vector256.IsHardwareAccelerated ? 256 : 128;
    }
}
