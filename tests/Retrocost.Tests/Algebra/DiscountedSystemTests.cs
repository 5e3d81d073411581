using Retrocost.Algebra;
using Retrocost.Algebra.Chains;

namespace Retrocost.Tests.Algebra;

public class DiscountedSystemTests
{
    private const int Side = 40;
    private const int States = Side * Side;

    [Theory]
    [InlineData("anywhere", 0.5, 1)]
    [InlineData("anywhere", 0.9999, 1)]
    [InlineData("anywhere", 1, 3)]
    [InlineData("grid", 0.95, 3)]
    [InlineData("grid", 0.9999, 1)]
    [InlineData("grid", 1, 1)]
    [InlineData("ring", 0.9999, 1)]
    [InlineData("ring", 1, 2)]
    public void Values_and_occupancies_come_back_from_the_right_sides_that_they_give(
        string moves,
        double discount,
        int cycle
    )
    {
        var random = new Random(1);
        var steps = Arrays.Of(cycle, _ => Step(moves, discount, random));
        var system = new DiscountedSystem(steps, CancellationToken.None);
        foreach (var transposed in new[] { true, false })
        {
            var wanted = Arrays.Of(States, _ => 1 + random.NextDouble());
            var b = wanted.Zip(Turn(steps, wanted, transposed), (whole, later) => whole - later).ToArray();
            Assert.All(system.Solve(b, transposed).Zip(wanted), x => Assert.Equal(x.Second, x.First, 1e-10));
        }
    }

    [Fact]
    public void A_huge_cost_does_not_blur_the_values_of_states_that_never_meet_it()
    {
        // Only the last state pays the penalty, and no state leads there.
        var random = new Random(2);
        var step = new SparseColumns.Builder();
        for (var state = 0; state < States; state++)
        {
            for (var move = 0; move < 4; move++)
            {
                step.Add(random.Next(States - 1), 0.99 / 4);
            }

            step.EndColumn();
        }

        var costs = Arrays.Of(States, state => state == States - 1 ? 1e15 : 1);
        var values = new DiscountedSystem([step.Build()], CancellationToken.None).Solve(costs, transposed: true);
        Assert.All(values[..^1], value => Assert.Equal(100, value, 1e-10));
    }

    /// <summary>At a discount of 1, one state in a hundred ends the process.</summary>
    private static SparseColumns Step(string moves, double discount, Random random)
    {
        var step = new SparseColumns.Builder();
        for (var state = 0; state < States; state++)
        {
            int[] next = moves switch
            {
                "anywhere" => Arrays.Of(4, _ => random.Next(States)),
                "grid" => [state + 1, state + Side, state + States - 1, state + States - Side],
                _ => [state + 7],
            };
            var weights = Array.ConvertAll(next, _ => 0.1 + random.NextDouble());
            var goesOn = discount == 1 && state % 100 == 0 ? 0 : discount;
            foreach (var (target, weight) in next.Zip(weights))
            {
                step.Add(target % States, goesOn * weight / weights.Sum());
            }

            step.EndColumn();
        }

        return step.Build();
    }

    private static double[] Turn(SparseColumns[] steps, double[] x, bool transposed)
    {
        foreach (var step in transposed ? steps.Reverse() : steps)
        {
            var matrix = transposed ? step : step.Transposed(States);
            var before = x;
            x = Arrays.Of(States, state => matrix.Dot(state, before));
        }

        return x;
    }
}
