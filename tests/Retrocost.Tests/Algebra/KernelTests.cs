using Retrocost.Algebra;

namespace Retrocost.Tests.Algebra;

/// <summary>Each kernel, at each vector width, against a plain loop.</summary>
public sealed unsafe class KernelTests : IDisposable
{
    private readonly Workspace memory = new();
    private readonly Random random = new(1);

    public static TheoryData<int, int> Shapes { get; } =
        new()
        {
            { 512, 8 },
            { 512, 32 },
            { 512, 152 },
            { 256, 8 },
            { 256, 40 },
            { 256, 136 },
            { 128, 8 },
            { 128, 24 },
            { 128, 136 },
        };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Outer_products_match(int bits, int size)
    {
        Strips a = Filled(size, size + 8),
            b = Filled(16, size + 8),
            full = Filled(size, 16),
            triangle = Triangle(size);
        var before = Copy(full);
        DenseKernels.ForWidth(bits).AddOuterProduct(full, a, b, -2);
        DenseKernels.ForWidth(bits).AddOuterProduct(triangle, a, a, 3);
        Each(size, 16, (i, j) => Same(before[i, j] - (2 * Sum(a.Columns, k => a[i, k] * b[j, k])), full[i, j]));
        Each(size, size, (i, j) =>
            Same(j > i ? 0 : 3 * Sum(a.Columns, k => a[i, k] * a[j, k]), j > i ? 0 : triangle[i, j])
        );
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Products_with_vectors_match(int bits, int size)
    {
        var kernels = DenseKernels.ForWidth(bits);
        Strips a = Filled(24, size),
            scaled = Filled(24, size);
        double* x = Filled(8, size).Data,
            y = memory.Doubles(24),
            z = memory.Doubles(size);
        kernels.AddProduct(a, x, y, 2);
        kernels.AddTransposedProduct(a, x, z, -1);
        kernels.ScaleColumns(a, x, scaled);
        Each(24, 1, (i, _) => Same(2 * Sum(size, k => a[i, k] * x[k]), y[i]));
        Each(size, 1, (j, _) => Same(-Sum(24, k => a[k, j] * x[k]), z[j]));
        Each(24, size, (i, j) => Same(a[i, j] * x[j], scaled[i, j]));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_triangle_is_spread_to_its_places_and_nowhere_else(int bits, int size)
    {
        var rows = size - 3;
        var places = memory.Integers(rows);
        for (var row = 1; row < rows; row++)
        {
            places[row] = places[row - 1] + (random.Next(4) == 0 ? 2 : 1);
        }

        var source = Triangle(size);
        new Span<double>(source.Data, (int)source.Length).Fill(double.NaN);
        var expected = new double[2 * size, 2 * size];
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                source[row, column] = random.NextDouble();
                expected[places[row], places[column]] = source[row, column];
            }
        }

        var target = Triangle(2 * size);
        DenseKernels.ForWidth(bits).AddSpread(source, 0, rows, places, target.Data);
        Each(2 * size, 2 * size, (i, j) => Assert.Equal(expected[i, j], j / 8 > i / 8 ? 0 : target[i, j]));
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_factor_and_its_solves_match(int bits, int size)
    {
        var kernels = DenseKernels.ForWidth(bits);
        Strips factor = Triangle(size),
            below = Filled(32, size);
        var (matrix, right) = (new double[size, size], Copy(below));
        Each(size, size, (i, j) => _ = j > i ? 0 : matrix[i, j] = factor[i, j] = i == j ? size : random.NextDouble());
        kernels.Factor(factor, memory.Doubles(size));
        kernels.SolveRight(below, factor);
        double* lower = Filled(8, size).Data,
            upper = Filled(8, size).Data;
        double[] b = new Span<double>(lower, size).ToArray(),
            c = new Span<double>(upper, size).ToArray();
        kernels.SolveLower(factor, lower);
        kernels.SolveUpper(factor, upper, size);

        Each(size, size, (i, j) => Same(matrix[i, j], j > i ? 0 : Sum(size, k => L(i, k) * L(j, k))));
        Each(32, size, (i, j) => Same(right[i, j], Sum(size, k => below[i, k] * L(j, k))));
        Each(size, 1, (i, _) => Same(b[i], Sum(size, k => L(i, k) * lower[k])));
        Each(size, 1, (i, _) => Same(c[i], Sum(size, k => L(k, i) * upper[k])));

        double L(int i, int j) =>
            j > i ? 0
            : i == j ? 1 / factor[i, i]
            : factor[i, j];
    }

    [Fact]
    public void Packed_columns_match_in_any_order_of_the_rows() => ForSeeds(20, seed =>
        {
            var (rows, columns) = (random.Next(1, 20), random.Next(1, 20));
            var (height, width, places) = (Strips.Pad(rows), Strips.Pad(columns), Arrays.Of(rows, row => row));
            random.Shuffle(seed % 2 == 0 ? places : []);
            var ((a, packed), (b, other)) = (Sparse(), Sparse());
            Strips dense = Filled(height, width),
                square = Triangle(height),
                cross = Zeros(),
                mixed = Zeros(),
                transposed = Triangle(height);
            double* x = Filled(8, 24).Data,
                totals = memory.Doubles(height),
                values = memory.Doubles(width);
            packed.AddProduct(x, totals, 2);
            packed.AddTransposedProduct(x, values, 3);
            packed.AddSquare(square.Data, x, -1);
            packed.AddCross(cross, other, x, 2);
            packed.AddCrossFromRight(mixed, dense, x, 2);
            transposed.Add(cross, transposed: true);

            Each(height, 1, (i, _) => Same(2 * Sum(width, k => a[i, k] * x[k]), totals[i]));
            Each(width, 1, (j, _) => Same(3 * Sum(height, k => a[k, j] * x[k]), values[j]));
            Each(height, height, (i, j) =>
            {
                Same(2 * Sum(width, k => a[i, k] * x[k] * b[j, k]), cross[i, j]);
                Same(2 * Sum(width, k => dense[i, k] * x[k] * a[j, k]), mixed[i, j]);
                var (row, column) = (Math.Max(i, j), Math.Min(i, j));
                Same(-Sum(width, k => a[i, k] * x[k] * a[j, k]), square[row, column]);
                Same(cross[column, row], transposed[row, column]);
            });

            Strips Zeros() => new(memory.Doubles(height * height), height / 8, height, null);

            (double[,], PackedColumns) Sparse()
            {
                var (full, builder) = (new double[height, width], new SparseColumns.Builder());
                Each(columns, 1, (j, _) =>
                {
                    Each(rows, 1, (i, _) =>
                        builder.Add(i, full[places[i], j] = random.Next(4) == 0 ? random.NextDouble() : 0)
                    );
                    builder.EndColumn();
                });
                return (full, new(builder.Build(), seed % 2 == 0 ? places : null, memory));
            }
        });

    [Fact]
    public void The_block_factor_solves_chains_rings_and_borders_from_one_end_or_both() => ForSeeds(48, seed =>
        {
            var sizes = Arrays.Of(random.Next(2, 12), _ => random.Next(0, 30));
            var offsets = Arrays.Of(sizes.Length + 1, block => sizes[..block].Sum(Strips.Pad));
            var (border, isRing) = (seed % 8 < 6 ? -1 : sizes.Length - 1, seed % 8 >= 4);
            int[][] cliques =
            [
                .. Enumerable
                    .Range(0, sizes.Length - (isRing ? 0 : 1))
                    .Select(block => new[] { block, (block + 1) % sizes.Length, border < 0 ? block : border }),
            ];
            var (n, matrix) = (offsets[^1], new double[offsets[^1], offsets[^1]]);
            foreach (var (a, b) in cliques.SelectMany(clique => clique.SelectMany(a => clique.Select(b => (a, b)))))
            {
                // A band leaves leading zeros, which the factor skips.
                Each(sizes[a], sizes[b], (i, j) => matrix[offsets[a] + i, offsets[b] + j] = matrix[
                        offsets[b] + j,
                        offsets[a] + i
                    ] =
                        a == b && i == j ? n
                        : Math.Abs(i - j) < 4 || seed % 3 == 0 ? random.NextDouble()
                        : 0);
            }

            using var pool = new WorkerPool(2);
            var pattern = new BlockPattern(sizes, cliques, border, fromBothEnds: seed % 2 == 0, isLight: (block, _) =>
                block != 2
            );
            Assert.True(isRing || sizes.Length < 8 || pattern.IsLink.Contains(true));
            var cholesky = new BlockCholesky(
                new Source(matrix, sizes, offsets),
                pattern,
                offsets,
                DenseKernels.ForWidth(128 << (seed % 3)),
                memory,
                pool
            );
            double* first = memory.Doubles(n),
                second = memory.Doubles(n);
            Each(n, 1, (i, _) => first[i] = second[i] = Sum(n, k => matrix[i, k] * (k + 1)));
            cholesky.Factor(first);
            cholesky.Solve(second);
            Each(n, 2, (i, which) => Same(matrix[i, i] == 0 ? 0 : i + 1, (which == 0 ? first : second)[i]));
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

    private Strips Triangle(int size) => Strips.Triangle(memory.Doubles(Strips.TriangleLength(size / 8)), size / 8);

    private Strips Filled(int rows, int columns)
    {
        var strips = new Strips(memory.Doubles(rows * columns), rows / 8, columns, null);
        Each(rows, columns, (i, j) => strips[i, j] = random.NextDouble() - 0.5);
        return strips;
    }

    private sealed class Source(double[,] matrix, int[] sizes, int[] offsets) : IBlockSource
    {
        public void Fill(int row, int column, Strips target, int half, PoolKernels kernels) =>
            Each(sizes[row], sizes[column], (i, j) =>
                _ = row == column && j > i ? 0 : target[i, j] = matrix[offsets[row] + i, offsets[column] + j]
            );

        public void SubtractProduct(int row, int column, double* x, double* y, int half) =>
            Each(sizes[row], sizes[column], (i, j) => y[i] -= matrix[offsets[row] + i, offsets[column] + j] * x[j]);
    }
}
