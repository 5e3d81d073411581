using Retrocost.Algebra;
using Retrocost.Engines;
using Retrocost.Engines.Staged;
using Retrocost.Form;
using Retrocost.Models;

namespace Retrocost.Tests.Solving;

/// <summary>
/// Problems wide and long enough for the staged engine's short cuts: links, reordered rows, bold steps and local ties.
/// </summary>
public sealed class LongChainTests
{
    private const int Horizon = 40;

    [Fact]
    public void The_short_cuts_reach_the_value_that_HiGHS_reaches_with_no_more_changes() => ForSeeds(6, seed =>
        {
            var problem = Machine(seed, shuffled: seed % 2 == 0);
            Answer staged = problem.NearestCosts(new() { Horizon = Horizon, Engine = Engine.Staged }),
                highs = problem.NearestCosts(new() { Horizon = Horizon, Engine = Engine.Highs });
            Assert.Equal(SolveStatus.Truncated, staged.Status);
            Assert.Empty(staged.Verify());
            Near(highs.LowerBound, staged.LowerBound, 1e-8);

            // Near-ties may break either way, but dust would add hundreds.
            Assert.InRange(staged.Changes.Count, 1, highs.Changes.Count + 3);
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_chain_keeps_only_its_triangles_and_is_reordered_where_that_saves_work(bool shuffled)
    {
        var program = new FiniteProgram(
            new FormBuilder(Machine(1, shuffled).Posed).Form,
            ProgramKind.Truncation,
            Horizon
        );
        var plan = new BlockPlan(program, FactorScope.Whole(program));
        var pattern = plan.Blocks;
        var layout = plan.Lay();
        Assert.InRange(pattern.IsLink.Count(isLink => isLink), Horizon - 3, Horizon);

        // Every state can lead to the first, which spoils the natural order only from the far end.
        Assert.Equal(shuffled, layout.Places(1) is not null);
        Assert.Equal(Enumerable.Range(0, pattern.Sizes[1]), layout.Places(Horizon - 1).Order());
    }

    [Fact]
    public void A_scope_holds_the_blocks_of_its_marked_groups_and_every_group_that_touches_them()
    {
        var program = new FiniteProgram(
            new FormBuilder(Machine(1, shuffled: false).Posed).Form,
            ProgramKind.Truncation,
            Horizon
        );
        var scope = FactorScope.Around(program, [.. Enumerable.Range(0, Horizon).Select(group => group is 0 or 7)]);
        Assert.Equal([0, 1, 7, 8], scope.Blocks);
        Assert.Equal([0, 1, 6, 7, 8], scope.Groups);
    }

    [Fact]
    public void The_solve_for_ties_reaches_a_vertex_where_prices_fall_off_geometrically() => ForSeeds(20, seed =>
        {
            int[] states = [.. Enumerable.Range(0, 40)];
            new Random(seed).Shuffle(states);
            var problem = DecisionProcess
                .Create(0.98, 30, 4, (period, choices) => Array.ForEach(states, state =>
                    {
                        choices.Add(
                            $"{state}",
                            "keep",
                            Math.Round(Season(period) * state / 10),
                            ($"{state}", 0.4),
                            ($"{Math.Min(39, state + 1)}", 0.6)
                        );
                        choices.Add($"{state}", "replace", 10, ("0", 0.4), ("1", 0.6));
                    }))
                .WithPolicy((_, state) => int.Parse(state, null) < 34 ? "keep" : "replace");
            var answer = problem.NearestCosts(new() { Engine = Engine.Staged });

            // The distance is HiGHS's, and a vertex changes a few hundred costs. An iterate that jams short of one
            // changes far more.
            Near(1093.98735, Proven(answer));
            Assert.InRange(answer.Changes.Count, 1, 400);
        });

    [Fact]
    public void A_queue_whose_predictor_gets_nowhere_does_not_jam()
    {
        var problem = DecisionProcess
            .Create(0.997, 4, 4, (period, choices) =>
            {
                foreach (
                    var (state, speed) in Enumerable
                        .Range(0, 40)
                        .SelectMany(state => Enumerable.Range(0, 3).Select(speed => (state, speed)))
                )
                {
                    choices.Add(
                        $"{state}",
                        $"{speed}",
                        0.01 * Math.Round((0.2 * state) + (speed * speed * Season(period))),
                        ($"{Math.Max(0, state - 1)}", 0.2 + (0.2 * speed)),
                        ($"{Math.Min(39, state + 1)}", 0.3),
                        ($"{state}", 0.5 - (0.2 * speed))
                    );
                }
            })
            .WithPolicy((_, state) => $"{Math.Min(2, int.Parse(state, null) / 8)}");

        // The distance is HiGHS's.
        Near(20.857594, Proven(problem.NearestCosts(new() { Engine = Engine.Staged })));
    }

    // The last prices swing between their bounds, and the multipliers span every scale. The distances are HiGHS's.
    [Theory]
    [InlineData(100, 60, 75, 3, 19.1003748)]
    [InlineData(160, 70, 130, 1.4, 18.6121231)]
    [InlineData(200, 100, 150, 1, 18.4652666)]
    public void The_staged_engine_alone_settles_a_truncated_model_of_slow_wear(
        int states,
        int periods,
        int threshold,
        double pace,
        double distance
    )
    {
        var problem = SlowWear(states, periods, threshold, pace);
        var program = new FiniteProgram(new FormBuilder(problem.Posed).Form, ProgramKind.Truncation, periods);
        var goal = new EngineGoal(1e-9, Alone: true, Threads: 2, CleanPrices: true, OnProgress: null, default);
        using var run = new StagedEngine(DenseKernels.Widest).Solve(program, start: null, goal);

        Assert.InRange(run.Bounds.Gap, -1e-12, Tolerances.Precision);
        Near(distance, run.Bounds.Lower, 2e-7);
    }

    private static Problem SlowWear(int states, int periods, int threshold, double pace)
    {
        return DecisionProcess
            .Create(0.975, periods - 1, 1, (period, choices) =>
            {
                var running = pace * 0.002293 * (1 + (0.3 * Math.Sin(period / 20.0)) + (0.001 * period));
                for (var state = 0; state < states; state++)
                {
                    choices.Add($"{state}", "keep", running * state, Wear(state));
                    choices.Add($"{state}", "replace", 10.075, Wear(0));
                }
            })
            .WithPolicy((_, state) => int.Parse(state, null) < threshold ? "keep" : "replace");

        (string, double)[] Wear(int state) =>
            [
                ($"{state}", 0.3919),
                ($"{Math.Min(state + 1, states - 1)}", 0.5953),
                ($"{Math.Min(state + 2, states - 1)}", 0.0128),
            ];
    }

    private static double Season(int period) => 1 + (0.3 * Math.Sin(0.52 * period));

    /// <summary>
    /// A machine that wears by up to two steps a period and can be replaced, under a policy that replaces it too early.
    /// </summary>
    private static Problem Machine(int seed, bool shuffled)
    {
        var random = new Random(seed);
        int states = random.Next(50, 70),
            threshold = random.Next(10, 30);
        int[] listed = [.. Enumerable.Range(0, states)];
        random.Shuffle(shuffled ? listed : []);
        return DecisionProcess
            .Create(0.9, Horizon, 1, (_, choices) =>
            {
                foreach (var state in listed)
                {
                    choices.Add($"{state}", "keep", (0.01 * state) + (0.1 * random.NextDouble()), Wear(state));
                    choices.Add($"{state}", "replace", 5 + random.NextDouble(), Wear(0));
                }
            })
            .WithPolicy((_, state) => int.Parse(state, null) < threshold ? "keep" : "replace");

        (string, double)[] Wear(int state) =>
            [
                ($"{state}", 0.3),
                ($"{Math.Min(state + 1, states - 1)}", 0.5),
                ($"{Math.Min(state + 2, states - 1)}", 0.2),
            ];
    }
}
