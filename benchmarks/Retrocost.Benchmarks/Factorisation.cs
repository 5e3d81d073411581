using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Retrocost.Algebra;

namespace Retrocost.Benchmarks;

/// <summary>The block Cholesky on one core, beside what that core's FMA units can do at most.</summary>
internal sealed unsafe class Factorisation : IBlockSource, IDisposable
{
    private const int Blocks = 40;

    private readonly Workspace memory = new();
    private readonly WorkerPool pool = new(1);
    private readonly BlockCholesky cholesky;
    private readonly int size;
    private readonly double[] noise;

    public Factorisation(int size)
    {
        this.size = size;
        var pattern = new BlockPattern(
            Arrays.Filled(Blocks, size),
            Arrays.Of(Blocks - 1, block => new[] { block, block + 1 }),
            -1,
            fromBothEnds: false,
            isLight: (_, _) => false
        );
        cholesky = new(this, pattern, Arrays.Of(Blocks, block => block * size), DenseKernels.Widest, memory, pool);
        var random = new Random(1);
        noise = Arrays.Of(size * size, _ => random.NextDouble() - 0.5);
    }

    /// <summary>In GFlop/s: twelve independent chains of multiply-adds that touch no memory.</summary>
    public static double Peak() =>
        Avx512F.IsSupported ? Peak<Simd512, Vector512<double>>()
        : Vector256.IsHardwareAccelerated ? Peak<Simd256, Vector256<double>>()
        : Peak<Simd128, Vector128<double>>();

    /// <summary>In GFlop/s, for full blocks and with the time to fill them included.</summary>
    public double Rate() =>
        Math.Pow(size, 3) * ((Blocks / 3.0) + (2 * (Blocks - 1))) / Fastest(() => cholesky.Factor()) / 1e9;

    public void Fill(int row, int column, Strips target, int half, PoolKernels kernels)
    {
        noise.AsSpan(0, (int)target.Length).CopyTo(new Span<double>(target.Data, (int)target.Length));
        for (var i = 0; i < size && row == column; i++)
        {
            target[i, i] = size;
        }
    }

    public void SubtractProduct(int row, int column, double* x, double* y, int half) =>
        throw new NotSupportedException("Full blocks are never links.");

    public void Dispose()
    {
        pool.Dispose();
        memory.Dispose();
    }

    private static double Peak<TSimd, TVector>()
        where TSimd : ISimd<TVector>
        where TVector : unmanaged
    {
        const int Rounds = 5_000_000;
        return 2.0 * 12 * TSimd.Width * Rounds / Fastest(() => Chains<TSimd, TVector>(Rounds, 1e-9)) / 1e9;
    }

    [MethodImpl(Hot.Tile)]
    private static double Chains<TSimd, TVector>(int rounds, double step)
        where TSimd : ISimd<TVector>
        where TVector : unmanaged
    {
        TVector x = TSimd.Broadcast(step),
            a = Start(1),
            b = Start(2),
            c = Start(3),
            d = Start(4),
            e = Start(5),
            f = Start(6),
            g = Start(7),
            h = Start(8),
            i = Start(9),
            j = Start(10),
            k = Start(11),
            l = Start(12);
        for (var round = 0; round < rounds; round++)
        {
            (a, b, c, d) = (
                TSimd.MultiplyAdd(x, x, a),
                TSimd.MultiplyAdd(x, x, b),
                TSimd.MultiplyAdd(x, x, c),
                TSimd.MultiplyAdd(x, x, d)
            );
            (e, f, g, h) = (
                TSimd.MultiplyAdd(x, x, e),
                TSimd.MultiplyAdd(x, x, f),
                TSimd.MultiplyAdd(x, x, g),
                TSimd.MultiplyAdd(x, x, h)
            );
            (i, j, k, l) = (
                TSimd.MultiplyAdd(x, x, i),
                TSimd.MultiplyAdd(x, x, j),
                TSimd.MultiplyAdd(x, x, k),
                TSimd.MultiplyAdd(x, x, l)
            );
        }

        return TSimd.Sum(TSimd.Add(TSimd.Add(Sum(a, b, c), Sum(d, e, f)), TSimd.Add(Sum(g, h, i), Sum(j, k, l))));

        static TVector Start(double value) => TSimd.Broadcast(value);

        static TVector Sum(TVector first, TVector second, TVector third) => TSimd.Add(TSimd.Add(first, second), third);
    }

    private static double Fastest(Action work) =>
        Enumerable
            .Range(0, 15)
            .Min(_ =>
            {
                var clock = Stopwatch.StartNew();
                work();
                return clock.Elapsed.TotalSeconds;
            });
}
