using Retrocost.Algebra;
using Retrocost.Algebra.Sparse;

namespace Retrocost.Tests.Algebra;

public sealed unsafe class SparseFactorTests
{
    [Fact]
    public void The_counts_are_those_of_eliminating_one_vertex_at_a_time() => ForSeeds(30, seed =>
        {
            var random = new Random(seed);
            var rows = random.Next(1, 70);
            var graph = Graph.OfSquare(Scattered(random, rows, random.Next(rows), 4), rows, default);
            var tree = new EliminationTree(graph, OrderOf(graph, seed));
            Assert.Equal(Enumerable.Range(0, rows), tree.Order.Order());

            var neighbours = Arrays.Of(rows, vertex => graph.Neighbours(vertex).ToArray().ToHashSet());
            for (var column = 0; column < rows; column++)
            {
                var vertex = tree.Order[column];
                Assert.Equal(neighbours[vertex].Count, tree.Below[column]);
                foreach (var other in neighbours[vertex])
                {
                    neighbours[other].UnionWith(neighbours[vertex]);
                    neighbours[other].ExceptWith([vertex, other]);
                }
            }
        });

    [Fact]
    public void Minimum_degree_adds_nothing_to_a_tree()
    {
        const int Rows = 500;
        var random = new Random(1);
        var graph = Graph.OfSquare(Matrix(random, Rows - 1, edge => [edge + 1, random.Next(edge + 1)]), Rows, default);
        Assert.Equal(Rows - 1, new EliminationTree(graph, OrderOf(graph, 1)).Below.Sum());
    }

    [Fact]
    public void Both_orders_beat_the_natural_one_on_a_cube_and_the_best_is_chosen()
    {
        const int Side = 16;
        var graph = Graph.OfSquare(Cube(new(1), Side), Side * Side * Side, default);
        var operations = Arrays.Of(3, kind => new EliminationTree(graph, OrderOf(graph, kind)).Operations);
        Assert.InRange(operations[1], 0, 0.7 * operations[0]);
        Assert.InRange(operations[2], 0, 0.7 * operations[1]);
        Assert.Equal(operations[2], Orders.Best(graph, double.PositiveInfinity, default)!.Operations);
        Assert.Null(Orders.Best(graph, operations[2] / 2, default));
        Assert.Throws<OperationCanceledException>(() => Orders.Best(graph, double.PositiveInfinity, new(true)));
    }

    [Fact]
    public void Dissection_sees_the_grid_behind_a_state_that_all_others_lead_to()
    {
        const int States = 300;
        const int Periods = 40;
        const int Rows = States * (Periods + 1);
        var graph = Graph.OfSquare(Matrix(new(1), 2 * States * Periods, RowsOfChoice), Rows, default);
        var operations = Arrays.Of(3, kind => new EliminationTree(graph, OrderOf(graph, kind)).Operations);

        // Through those short cuts, each separator would be a whole period, which is no better than their own order.
        Assert.InRange(operations[2], 0, 0.2 * operations[0]);

        static int[] RowsOfChoice(int choice)
        {
            var row = choice / 2;
            var nextPeriod = (row / States * States) + States;
            var from = choice % 2 == 0 ? 0 : Math.Min(row % States, States - 2);
            return [row, nextPeriod + from, nextPeriod + from + 1];
        }
    }

    [Fact]
    public void The_factor_solves_small_scattered_matrices_in_any_order() => ForSeeds(60, seed =>
        {
            var random = new Random(seed);
            var rows = random.Next(1, 300);
            SolvesAlikeOnAnyThreads(Scattered(random, rows, random.Next(2 * rows), 2 + (seed % 4)), rows, seed);
        });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_factor_solves_a_cube_whose_fronts_are_shared_among_threads(int seed) =>
        SolvesAlikeOnAnyThreads(Cube(new(seed), 19), 19 * 19 * 19, seed);

    [Fact]
    public void The_factor_solves_long_columns_whose_assembly_is_shared() =>
        SolvesAlikeOnAnyThreads(Scattered(new(1), 450, 300, 150), 450, 1);

    private static void SolvesAlikeOnAnyThreads(SparseColumns matrix, int rows, int seed)
    {
        var random = new Random(seed);
        var theta = Arrays.Of(matrix.Columns, _ => random.NextDouble());
        var diagonal = Arrays.Of(rows, _ => 0.1 + random.NextDouble());
        var solution = Arrays.Of(rows, _ => random.NextDouble());
        var side = Arrays.Of(rows, row => diagonal[row] * solution[row]);
        for (var column = 0; column < matrix.Columns; column++)
        {
            matrix.AddColumnTo(side, column, theta[column] * matrix.Dot(column, solution));
        }

        var graph = Graph.OfSquare(matrix, rows, default);
        var nodes = new Supernodes(new(graph, OrderOf(graph, seed)));
        var alone = Solve(1);
        Assert.All(Arrays.Indices(rows), row => Near(solution[row], alone[row], 1e-10, 1e-10));
        Assert.Equal(alone, Solve(2 + (seed % 4)));

        double[] Solve(int threads)
        {
            using var memory = new Workspace();
            using var pool = new WorkerPool(threads);
            var square = new SquareMatrix(matrix, Arrays.Indices(rows), Arrays.Indices(matrix.Columns));
            var cholesky = new SupernodalCholesky(
                square,
                nodes,
                DenseKernels.ForWidth(128 << (seed / 3 % 3)),
                memory,
                pool
            );
            double[] first = [.. side];
            double[] second = [.. side];
            fixed (
                double* weights = theta,
                    added = diagonal,
                    x = first,
                    again = second
            )
            {
                cholesky.Factor(weights, added, x, default);
                cholesky.Solve(again);
            }

            Assert.Equal(first, second);
            return first;
        }
    }

    private static int[] OrderOf(Graph graph, int kind) =>
        (kind % 3) switch
        {
            0 => Arrays.Indices(graph.Vertices),
            1 => MinimumDegree.Order(graph, double.PositiveInfinity, default)!,
            _ => NestedDissection.Order(graph, double.PositiveInfinity, default)!,
        };

    private static SparseColumns Scattered(Random random, int rows, int columns, int longest) =>
        Matrix(random, columns, _ => Arrays.Of(random.Next(1, longest + 1), _ => random.Next(rows)));

    /// <summary>
    /// A column for each point of a cube and each direction, which joins it to the next point that way.
    /// </summary>
    private static SparseColumns Cube(Random random, int side) => Matrix(random, 3 * side * side * side, column =>
        {
            var point = column / 3;
            var step = (int)Math.Pow(side, column % 3);
            return point / step % side == side - 1 ? [point] : [point, point + step];
        });

    private static SparseColumns Matrix(Random random, int columns, Func<int, int[]> rowsOf)
    {
        var builder = new SparseColumns.Builder();
        for (var column = 0; column < columns; column++)
        {
            foreach (var row in rowsOf(column))
            {
                builder.Add(row, random.NextDouble() - 0.5);
            }

            builder.EndColumn();
        }

        return builder.Build();
    }
}
