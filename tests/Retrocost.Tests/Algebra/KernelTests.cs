using Retrocost.Algebra;

namespace Retrocost.Tests.Algebra;

/// <summary>Each kernel, at each vector width, against a plain loop.</summary>
public sealed unsafe class KernelTests : IDisposable
{
    private readonly Workspace memory = new();
    private readonly Random random = new(1);

    public static TheoryData<int, int> Shapes { get; } = new() { { 512, 8 }, { 512, 32 }, { 512, 152 }, { 256, 8 }, { 256, 40 }, { 256, 136 }, { 128, 8 }, { 128, 24 }, { 128, 136 } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Outer_products_match(int bits, int size)
    {
        Strips a = Filled(size, size + 8), b = Filled(16, size + 8), full = Filled(size, 16), triangle = Triangle(size);
        var before = Copy(full);
        DenseKernels.ForWidth(bits).AddOuterProduct(full, a, b, -2);
        DenseKernels.ForWidth(bits).AddOuterProduct(triangle, a, a, 3);
        Each(size, 16, (i, j) => Same(before[i, j] - (2 * Sum(a.Columns, k => a[i, k] * b[j, k])), full[i, j]));
        Each(size, size, (i, j) => Same(j > i ? 0 : 3 * Sum(a.Columns, k => a[i, k] * a[j, k]), j > i ? 0 : triangle[i, j]));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Products_with_vectors_match(int bits, int size)
    {
        var kernels = DenseKernels.ForWidth(bits);
        Strips a = Filled(24, size), scaled = Filled(24, size);
        double* x = Filled(8, size).Data, y = memory.Doubles(24), z = memory.Doubles(size);
        kernels.AddProduct(a, x, y, 2);
        kernels.AddTransposedProduct(a, x, z, -1, memory.Doubles(8 * size));
        kernels.ScaleColumns(a, x, scaled);
        Each(24, 1, (i, _) => Same(2 * Sum(size, k => a[i, k] * x[k]), y[i]));
        Each(size, 1, (j, _) => Same(-Sum(24, k => a[k, j] * x[k]), z[j]));
        Each(24, size, (i, j) => Same(a[i, j] * x[j], scaled[i, j]));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_factor_and_its_solves_match(int bits, int size)
    {
        var kernels = DenseKernels.ForWidth(bits);
        Strips factor = Triangle(size), below = Filled(32, size);
        var (matrix, right) = (new double[size, size], Copy(below));
        Each(size, size, (i, j) => _ = j > i ? 0 : matrix[i, j] = factor[i, j] = i == j ? size : random.NextDouble());
        kernels.Factor(factor, memory.Doubles(size));
        kernels.SolveRight(below, factor);
        double* lower = Filled(8, size).Data, upper = Filled(8, size).Data;
        double[] b = new Span<double>(lower, size).ToArray(), c = new Span<double>(upper, size).ToArray();
        kernels.SolveLower(factor, lower);
        kernels.SolveUpper(factor, upper, memory.Doubles(8 * size));

        Each(size, size, (i, j) => Same(matrix[i, j], j > i ? 0 : Sum(size, k => L(i, k) * L(j, k))));
        Each(32, size, (i, j) => Same(right[i, j], Sum(size, k => below[i, k] * L(j, k))));
        Each(size, 1, (i, _) => Same(b[i], Sum(size, k => L(i, k) * lower[k])));
        Each(size, 1, (i, _) => Same(c[i], Sum(size, k => L(k, i) * upper[k])));

        double L(int i, int j) => j > i ? 0 : i == j ? 1 / factor[i, i] : factor[i, j];
    }

    [Fact]
    public void The_block_factor_solves_chains_rings_and_borders_from_one_end_or_both() => ForSeeds(24, seed =>
    {
        var sizes = Arrays.Of(random.Next(2, 9), _ => random.Next(0, 30));
        var offsets = Arrays.Of(sizes.Length + 1, block => sizes[..block].Sum());
        var border = seed % 4 < 2 ? -1 : sizes.Length - 1;
        List<int[]> cliques = [.. Enumerable.Range(0, sizes.Length).Select(block => new[] { block, (block + 1) % sizes.Length, border < 0 ? block : border })];
        var (n, matrix) = (offsets[^1], new double[offsets[^1], offsets[^1]]);
        foreach (var (a, b) in cliques.SelectMany(clique => clique.SelectMany(a => clique.Select(b => (a, b)))))
        {
            // A band leaves leading zeros, which the factor skips.
            Each(sizes[a], sizes[b], (i, j) => matrix[offsets[a] + i, offsets[b] + j] = matrix[offsets[b] + j, offsets[a] + i] = a == b && i == j ? n : Math.Abs(i - j) < 4 || seed % 3 == 0 ? random.NextDouble() : 0);
        }

        using var team = new Team(twoThreads: true);
        var pattern = new BlockPattern(sizes, cliques, border, fromBothEnds: seed % 2 == 0);
        var cholesky = new BlockCholesky(pattern, DenseKernels.ForWidth(128 << (seed % 3)), memory, team);
        cholesky.Factor(new Source(column => Array.ForEach([column, .. pattern.Below[column]], row =>
            Each(sizes[row], sizes[column], (i, j) => _ = row == column && j > i ? 0 : cholesky.Block(row, column)[i, j] = matrix[offsets[row] + i, offsets[column] + j]))));
        var x = memory.Doubles(n);
        Each(n, 1, (i, _) => x[i] = Sum(n, k => matrix[i, k] * (k + 1)));
        cholesky.Solve(x);
        Each(n, 1, (i, _) => Same(i + 1, x[i]));
    });

    public void Dispose() => memory.Dispose();

    private static void Same(double expected, double actual) => Near(expected, actual, 1e-11, 1e-11);

    private static double Sum(int count, Func<int, double> term) => Enumerable.Range(0, count).Sum(term);

    private static void Each(int rows, int columns, Action<int, int> visit)
    {
        for (var k = 0; k < rows * columns; k++)
        {
            visit(k / columns, k % columns);
        }
    }

    private static double[,] Copy(Strips strips)
    {
        var copy = new double[8 * strips.Count, strips.Columns];
        Each(8 * strips.Count, strips.Columns, (i, j) => copy[i, j] = strips[i, j]);
        return copy;
    }

    private Strips Triangle(int size) => new(memory.Doubles(Strips.TriangleLength(size / 8)), size / 8, size, null, triangular: true);

    private Strips Filled(int rows, int columns)
    {
        var strips = new Strips(memory.Doubles(rows * columns), rows / 8, columns, null);
        Each(rows, columns, (i, j) => strips[i, j] = random.NextDouble() - 0.5);
        return strips;
    }

    private sealed class Source(Action<int> fill) : IBlockSource
    {
        public void Fill(int column, int half) => fill(column);
    }
}
