using Retrocost.Algebra;
using Retrocost.Engines.Sweeps;

namespace Retrocost.Tests.Solving;

public sealed class SweepTests
{
    private const double Tolerance = 1e-3;

    private static readonly SolveOptions Sweeps = new() { Engine = Engine.FirstOrder, Tolerance = Tolerance };

    [Theory]
    [InlineData("plain")]
    [InlineData("margin")]
    [InlineData("weights")]
    [InlineData("mixed policy")]
    [InlineData("start")]
    [InlineData("increase")]
    [InlineData("decrease")]
    [InlineData("weight decay")]
    [InlineData("cost bound")]
    [InlineData("close limits")]
    public void Sweeps_alone_bracket_the_distance_that_the_staged_engine_finds(string variant) => ForSeeds(6, seed =>
        {
            var problem = Pose(variant, seed, ends: seed % 2 == 0);
            var distance = Proven(problem.NearestCosts(new() { Engine = Engine.Staged }));
            List<string> trace = [];
            var answer = problem.NearestCosts(Sweeps with { Trace = trace.Add });
            Near(distance, Proven(answer), Tolerance);
            AtMost(answer.LowerBound, distance);
            AtMost(distance, answer.Distance.Value);
            Assert.EndsWith("converged", Assert.Single(trace, IsOfSweeps), StringComparison.Ordinal);
            Assert.Single(answer.History);
        });

    [Fact]
    public void Where_no_costs_will_do_another_engine_proves_it()
    {
        var problem = Drawn(seed: 1, ends: true).WithPolicy(FirstAction, new() { MaxRelativeChange = 0.01 });
        var answer = problem.NearestCosts(Sweeps);
        Assert.Equal(SolveStatus.Infeasible, answer.Status);
        Assert.Empty(answer.Verify());
    }

    [Fact]
    public void A_large_process_goes_to_sweeps_and_its_answer_is_the_same_at_any_thread_count()
    {
        var problem = Line(states: 5000, periods: 6);
        var options = new SolveOptions { Tolerance = 1e-2 };
        var alone = problem.NearestCosts(options with { Threads = 1 });
        var together = problem.NearestCosts(options with { Threads = 4 });
        Assert.Equal(Engine.FirstOrder, alone.Engine);
        Assert.Equal(Proven(alone), together.Distance);
        Assert.Equal(alone.LowerBound, together.LowerBound);
        Assert.Equal(alone.Changes.Select(change => change.New), together.Changes.Select(change => change.New));
    }

    [Fact]
    public void The_factorisation_closes_the_gap_that_sweeps_leave()
    {
        List<string> trace = [];
        var answer = Line(states: 800, periods: 6).NearestCosts(new() { Trace = trace.Add });
        Proven(answer);
        Assert.Contains(trace, IsOfSweeps);
        Assert.Equal(Engine.Staged, answer.Engine);
    }

    [Fact]
    public void A_solve_that_is_stopped_early_has_few_changes_that_work()
    {
        const int States = 2000;
        const int Periods = 10;
        using var stop = new CancellationTokenSource();
        var options = new SolveOptions { Progress = new StopWithin(0.1, stop) };
        var answer = Line(States, Periods).NearestCosts(options, stop.Token);
        Assert.Equal(SolveStatus.Stopped, answer.Status);
        Assert.Empty(answer.Verify());
        AtMost(answer.Distance.Value, answer.LowerBound / 0.9);
        Assert.InRange(answer.Changes.Count, 1, States * Periods);
    }

    [Fact]
    public void A_cycle_that_would_have_to_be_too_far_off_is_left_to_the_staged_engine()
    {
        List<string> trace = [];
        var process = DecisionProcess.Create(0.99999, 1, 1, (_, choices) =>
        {
            for (var state = 0; state < 1000; state++)
            {
                choices.Add($"{state}", "0", 2, ($"{state}", 1));
                choices.Add($"{state}", "1", 1, ($"{state}", 1));
            }
        });
        var answer = process.NearestCosts(FirstAction, null, new() { Tolerance = Tolerance, Trace = trace.Add });
        Near(1000 / (1 - 0.99999), Proven(answer), Tolerance);
        Assert.DoesNotContain(trace, IsOfSweeps);
    }

    [Fact]
    public unsafe void A_sliced_matrix_multiplies_as_the_plain_one_does() => ForSeeds(10, seed =>
        {
            const int Size = 64;
            var random = new Random(seed);
            var builder = new SparseColumns.Builder();
            for (var column = 0; column < Size; column++)
            {
                // The first half lies on diagonals that run off the edge, and the second half anywhere.
                for (var k = random.Next(4); k > 0; k--)
                    builder.Add(column < Size / 2 ? Math.Max(0, column - k) : random.Next(Size), random.NextDouble());
                builder.EndColumn();
            }

            var matrix = builder.Build();
            var y = Arrays.Of(Size, _ => random.NextDouble());
            using var memory = new Workspace();
            var narrow = (float*)memory.Integers(Size + (2 * SlicedMatrix.Width)) + SlicedMatrix.Width;
            for (var row = 0; row < Size; row++)
                narrow[row] = (float)y[row];

            var sliced = new SlicedMatrix(matrix, memory);
            for (var column = 0; column < Size; column++)
            {
                var (slice, lane) = Math.DivRem(column, SlicedMatrix.Width);
                Near(matrix.Dot(column, y), sliced.Dot(slice, narrow)[lane], 1e-6);
            }
        });

    private static bool IsOfSweeps(string line) => line.StartsWith("sweeps", StringComparison.Ordinal);

    private static string FirstAction(int period, string state) => "0";

    private static Problem Pose(string variant, int seed, bool ends)
    {
        var process = Drawn(seed, ends, variant);
        Controls controls = variant switch
        {
            "margin" => new() { Margin = 0.1 },
            "start" => new() { Start = new Dictionary<string, double> { ["0"] = 1 } },
            "increase" => new() { Allow = Allow.Increase },
            "decrease" => new() { Allow = Allow.Decrease },
            "weight decay" => new() { WeightDecay = 0.85 },
            "cost bound" => new() { CostBound = 1 },
            _ => new(),
        };
        if (variant != "mixed policy")
            return process.WithPolicy(FirstAction, controls);
        return process.WithRandomisedPolicy((_, state) => state == "0" ? [("0", 0.5), ("1", 0.5)] : [("0", 1)]);
    }

    /// <summary>Random costs and moves, with one to three actions in a state, and terminal values if it ends.</summary>
    private static DecisionProcess Drawn(int seed, bool ends, string variant = "plain")
    {
        var random = new Random(seed);
        var states = random.Next(5, 20);
        return ends ? DecisionProcess.CreateFinite(0.8, 8, Describe) : DecisionProcess.Create(0.8, 3, 2, Describe);

        void Describe(int period, Choices choices)
        {
            for (var state = 0; state < states; state++)
            {
                if (ends && period == 8)
                    choices.SetTerminal($"{state}", 0.1 * random.NextDouble());
                for (var action = 0; action < 3 - ((state + 1) % 3); action++)
                {
                    var next = Arrays.Of(2, _ => ($"{random.Next(states)}", 0.5));
                    var cost = random.NextDouble();
                    var entry = choices.Add($"{state}", $"{action}", cost, next);
                    if (variant == "close limits")
                        entry.Limits(cost - 0.55, cost + 0.55);
                    if (variant == "weights")
                        entry.Weight(Math.Pow(10, (2 * random.NextDouble()) - 1));
                }
            }
        }
    }

    /// <summary>A walk along a line with random costs. The policy always drifts down.</summary>
    private static Problem Line(int states, int periods)
    {
        var random = new Random(1);
        var process = DecisionProcess.CreateFinite(0.9, periods, (_, choices) =>
        {
            for (var state = 0; state < states; state++)
            {
                var down = $"{Math.Max(state - 1, 0)}";
                var up = $"{Math.Min(state + 1, states - 1)}";
                choices.Add($"{state}", "0", random.NextDouble(), (down, 0.7), (up, 0.3));
                choices.Add($"{state}", "1", random.NextDouble(), (down, 0.2), (up, 0.8));
            }
        });
        return process.WithPolicy(FirstAction);
    }

    private sealed class StopWithin(double gap, CancellationTokenSource stop) : IProgress<HorizonBounds>
    {
        public void Report(HorizonBounds value)
        {
            if (value.LowerBound >= (1 - gap) * value.UpperBound)
                stop.Cancel();
        }
    }
}
