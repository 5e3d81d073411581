using Retrocost.Algebra;
using Retrocost.Engines;
using Retrocost.Engines.Staged;
using Retrocost.Form;
using Retrocost.Formats;
using Retrocost.Solving;

namespace Retrocost.Tests.Solving;

public sealed class EngineAgreement
{
    private static readonly SolveOptions Staged = new() { Engine = Engine.Staged },
        Highs = new() { Engine = Engine.Highs };

    [Fact]
    public void Both_engines_find_the_same_distance() => ForSeeds(40, seed => Agree(new RandomProcess(seed).Pose()));

    [Fact]
    public void Both_engines_agree_under_random_mixes_of_controls() =>
        ForSeeds(120, seed => Agree(Controlled(seed, 1)));

    [Fact]
    public void Both_engines_agree_on_staged_programs() => ForSeeds(80, seed => Agree(RandomProgram(seed)));

    [Fact]
    public void The_staged_engine_copes_with_multipliers_that_far_outgrow_their_weights() =>
        Array.ForEach(
            [Controlled(258, 1), Controlled(652, 1), Controlled(1341, 1), RandomProgram(885), RandomProgram(1084)],
            Agree
        );

    [Fact]
    public void Parameters_that_cannot_work_are_proven_so_without_a_price_bound() =>
        Array.ForEach([Controlled(163, 1), Controlled(337, 1), Controlled(341, 1)], Agree);

    [Fact]
    public void Tightening_a_limit_never_lowers_the_distance() => ForSeeds(40, seed =>
        {
            var (loose, tight) = (Controlled(seed, 1).NearestCosts(), Controlled(seed, 0.6).NearestCosts());
            Assert.True(tight.Status == SolveStatus.Infeasible || Proven(loose) <= (Proven(tight) * (1 + 2e-6)) + 1e-9);
        });

    [Fact]
    public void Every_saved_answer_verifies_and_solves_again_to_zero() => ForSeeds(60, seed =>
        {
            using var folder = new Folder();
            var answer = (seed % 3 == 0 ? RandomProgram(seed) : Controlled(seed, 1)).NearestCosts(
                new() { Horizon = seed % 5 == 0 ? 2 + (seed % 7) : null }
            );
            AnswerFolder.Write(answer, folder["answer"]);
            Assert.Empty(AnswerFolder.Verify(folder["answer"]));
            if (answer.Status == SolveStatus.Optimal)
            {
                Assert.Equal(0, ProblemFile.Read(folder["answer"]).NearestCosts().Distance);
                Near(answer.Distance.Value, ProblemFile.Read(folder["answer/input"]).NearestCosts().Distance);
            }
        });

    [Fact]
    public void The_answer_is_the_same_at_any_thread_count_and_vector_width()
    {
        var random = new Random(1);
        var states = Enumerable.Range(0, 30).Select(state => $"{state}").ToList();
        var problem = DecisionProcess
            .Create(0.9, 40, 3, (period, choices) => states.ForEach(state =>
                {
                    choices.Add(state, "near", random.Next(5), (states[random.Next(30)], 1));
                    choices.Add(state, "far", random.Next(5), states.Select(next => (next, 1.0 / 30)));
                }))
            .WithPolicy((_, _) => random.Next(2) == 0 ? "near" : "far");
        foreach (var horizon in new int?[] { null, 45 })
        {
            var (one, two) = (
                problem.NearestCosts(Staged with { Threads = 1, Horizon = horizon }),
                problem.NearestCosts(Staged with { Threads = 2, Horizon = horizon })
            );
            Assert.NotEmpty(one.Changes);
            Assert.Equal(one.Changes, two.Changes);
            Assert.All(new[] { 128, 256, 512 }, bits =>
                Near(
                    one.LowerBound,
                    Solver
                        .Solve(
                            problem.Posed,
                            Staged with
                            {
                                Horizon = horizon,
                            },
                            default,
                            staged: new StagedEngine(DenseKernels.ForWidth(bits))
                        )
                        .LowerBound
                )
            );
        }
    }

    [Fact]
    public void Auto_falls_back_to_HiGHS_and_says_so()
    {
        var problem = new RandomProcess(3).Pose();
        var answer = new Answer(Solver.Solve(problem.Posed, new(), default, staged: new Failing()));
        Near(Proven(problem.NearestCosts()), Proven(answer));
        Assert.Equal(Engine.Highs, answer.Engine);
        Assert.Contains(answer.Warnings, warning => warning.Contains("fell back to HiGHS", StringComparison.Ordinal));
        Assert.Equal(SolveStatus.Stopped, Solver.Solve(problem.Posed, Staged, default, staged: new Failing()).Status);
    }

    [Fact]
    public void A_period_too_wide_for_dense_blocks_gets_a_sparse_factor()
    {
        var answer = DecisionProcess
            .Create(0.5, 1, 1, (_, choices) => Enumerable
                    .Range(0, 3100)
                    .ToList()
                    .ForEach(state =>
                    {
                        choices.Add($"{state}", "dear", 2, ($"{state}", 1));
                        choices.Add($"{state}", "cheap", 1, ($"{state}", 1));
                    }))
            .NearestCosts((_, _) => "dear");
        Near(2 * 3100, Proven(answer));
        Assert.Equal(Engine.Staged, answer.Engine);
        Assert.DoesNotContain(answer.Warnings, warning => warning.Contains("HiGHS", StringComparison.Ordinal));
    }

    private static void Agree(Problem problem)
    {
        var (staged, highs) = (problem.NearestCosts(Staged), problem.NearestCosts(Highs));
        if (staged.Status == SolveStatus.Infeasible || highs.Status == SolveStatus.Infeasible)
        {
            Assert.Equal(highs.Status, staged.Status);
            Assert.Empty(staged.Verify().Concat(highs.Verify()));
            Assert.NotEmpty(staged.Easings);
        }
        else
        {
            Near(Proven(highs), Proven(staged), absolute: 1e-8);
        }
    }

    /// <summary>
    /// A random process with a random mix of controls, whose limits are <paramref name="room"/> times as wide.
    /// </summary>
    private static Problem Controlled(int seed, double room)
    {
        var (process, random) = (new RandomProcess(seed), new Random(1000 + seed));
        var (shared, hasLimits, hasWeights) = (random.Next(5), Sometimes(), Sometimes());
        var controls = new Controls
        {
            WeightDecay = Sometimes() ? 0.4 + (0.1 * random.Next(6)) : null,
            CostBound = Sometimes() && shared != 1 ? 4 + (4 * room) : null,
            Margin = Sometimes() ? 0.05 : 0,
            Allow = Sometimes() ? (Allow)random.Next(1, 3) : Allow.Both,
            MaxRelativeChange = random.Next(6) == 0 ? 3 * room : null,
            TieOverTime = shared == 0,
            Parameters =
                shared == 1
                    ?
                    [
                        .. Enumerable
                            .Range(0, 3 * process.States)
                            .Select(k => new Parameter($"p{k}", 1) { Weight = 1 + (k % 3) }),
                    ]
                    : null,
            Start = Sometimes() ? new Dictionary<string, double> { ["s0"] = 1 } : null,
        };
        return process.Pose(controls, rewards: seed % 2 == 0, each: (t, s, a, entry) =>
        {
            var (cost, width) = ((seed % 2 == 0 ? -1 : 1) * process.Cost[t, s, a], random.Next(8));
            entry
                .Weight(hasWeights ? random.Next(4) : 1)
                .MovesWith($"p{(3 * s) + (a == process.Policy[t, s] ? 2 : a % 2)}", 1 + random.Next(2));
            entry.Limits(
                hasLimits && width < 3 ? cost - (room * width) : double.NegativeInfinity,
                hasLimits && width < 2 ? cost + (room * width) : double.PositiveInfinity
            );
        });

        bool Sometimes() => random.Next(3) == 0;
    }

    /// <summary>
    /// Rows of every type that reach back up to three periods, with sides set around a plan that repeats.
    /// </summary>
    private static Problem RandomProgram(int seed)
    {
        var random = new Random(seed);
        var (columns, rows, repeat) = (random.Next(2, 7), random.Next(1, 5), random.Next(1, 4));
        var plan = Arrays.Of(repeat, _ => Arrays.Of(columns, _ => (double)random.Next(3)));
        var controls = new Controls
        {
            Margin = random.Next(4) == 0 ? 0.1 : 0,
            TieOverTime = random.Next(4) == 0,
            Allow = random.Next(4) == 0 ? Allow.Increase : Allow.Both,
        };
        return LinearProgram
            .CreateStaged(
                0.6 + (0.1 * random.Next(3)),
                3 + repeat,
                repeat,
                (period, stage) =>
                {
                    Enumerable
                        .Range(0, columns)
                        .ToList()
                        .ForEach(j =>
                            stage.Column(
                                $"x{j}",
                                random.Next(-5, 10),
                                j == 0 ? double.NegativeInfinity : 0,
                                j % 2 == 0 ? 2 : double.PositiveInfinity
                            )
                        );
                    for (var i = 0; i < rows; i++)
                    {
                        var (row, value) = (stage.Row($"r{i}"), 0.0);
                        for (var k = 0; k < 3; k++)
                        {
                            var (j, lag, coefficient) = (
                                random.Next(columns),
                                k == 0 ? 0 : Math.Min(period - 1, random.Next(4)),
                                k == 0 ? 4 : random.Next(-2, 3)
                            );
                            row.Add($"x{j}", coefficient, lag);
                            value += coefficient * plan[(period - lag) % repeat][j];
                        }

                        _ = random.Next(4) switch
                        {
                            0 => row.EqualTo(value),
                            1 => row.AtLeast(value),
                            2 => row.AtMost(value),
                            _ => row.AtMost(value + 1),
                        };
                    }
                },
                maximise: seed % 2 == 0
            )
            .WithPlan((period, column) => plan[period % repeat][column[1] - '0'], controls);
    }

    /// <summary>An engine that gets nowhere.</summary>
    private sealed class Failing : IEngine, IEngineRun
    {
        public Engine Name => Engine.Staged;

        public BestBounds Bounds { get; private init; }

        public Termination Termination => Termination.Stalled;

        public long Bytes(FiniteProgram program, bool alone) => 0;

        public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal) =>
            new Failing { Bounds = new BestBounds(program) };

        public void MoveToVertex(double allowance) => throw new InvalidOperationException();

        public void Dispose() { }
    }
}
