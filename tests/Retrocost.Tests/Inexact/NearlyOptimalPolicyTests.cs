namespace Retrocost.Tests.Inexact;

/// <summary>Policies that need only be nearly optimal, against the definition written out as one linear program.</summary>
public sealed class NearlyOptimalPolicyTests
{
    private const double CostBound = 8;

    [Theory]
    [InlineData(Engine.Auto)]
    [InlineData(Engine.Highs)]
    public void The_distance_for_ever_is_that_of_the_definition(Engine engine) => ForSeeds(12, seed =>
        {
            var process = Shortsighted(seed);
            var allowance = OldLoss(process) * (seed % 4) / 5;
            var controls = new Controls { CostBound = CostBound, Within = Within.Loss(allowance) };
            var answer = process.Pose(controls, rewards: seed % 2 == 0).NearestCosts(new() { Engine = engine });

            Near(Definition(process, allowance), Proven(answer), 1e-5, 1e-7);
            Near(OldLoss(process), answer.OldLoss, 1e-6, 1e-7);
            AtMost(answer.Loss.Value, allowance);
            Near(answer.Loss.Value, answer.Exceptions.Sum(part => part.Loss), 1e-6, 1e-7);
            var after = answer.WithNewCosts().Forward();
            Near(answer.Loss.Value, Math.Abs(after.GivenObjective.Value - after.Objective.Value), 1e-4, 1e-6);
            Assert.Equal(0, Proven(answer.WithNewCosts().NearestCosts()));
        });

    [Fact]
    public void The_distance_falls_as_the_allowance_grows_whatever_the_controls() => ForSeeds(18, seed =>
        {
            var process = Shortsighted(seed);
            var controls = (seed % 6) switch
            {
                0 => new Controls { TieOverTime = true },
                1 => new Controls { Distance = DistanceKind.Payout },
                2 => new Controls { Allow = Allow.Increase, CostBound = 100 },
                3 => new Controls { Start = new Dictionary<string, double> { ["s0"] = 1 } },
                4 => new Controls { WeightDecay = 0.4 },
                _ => new Controls { TieOverTime = true, Distance = DistanceKind.Payout },
            };
            var exact = process.Pose(controls, each: Weigh).NearestCosts();
            var nearest = exact.Distance ?? double.PositiveInfinity;
            foreach (var percent in new[] { 1, 10, 60 })
            {
                var answer = process
                    .Pose(controls with { Within = Within.Percent(percent) }, each: Weigh)
                    .NearestCosts();
                Assert.Empty(answer.Verify());
                if (answer.Status == SolveStatus.Infeasible && double.IsInfinity(nearest))
                    continue;
                AtMost(Proven(answer), nearest);
                nearest = answer.Distance.Value;
            }

            static void Weigh(int period, int state, int action, CostEntry entry) =>
                entry.Weight(1 + ((state + action) % 3));
        });

    [Fact]
    public void Planes_and_engines_agree_on_the_parameters_that_lose_least() => ForSeeds(25, seed =>
        {
            var process = new RandomProcess(seed);
            var problem = WithParameters(process, Within.Least);
            var byPlanes = problem.NearestCosts();
            var byEngine = problem.NearestCosts(new() { Engine = Engine.Highs });

            Near(Proven(byEngine), Proven(byPlanes), 1e-3, 1e-6);
            Near(byEngine.Loss.Value, byPlanes.Loss, 0, (2e-6 * byPlanes.OldLoss.Value) + 1e-9);
            foreach (var step in new[] { -0.3, -0.01, 0.01, 0.3 })
            {
                var moved = byPlanes.WithNewCosts().WithParameter("a", byPlanes.Parameters[0].Value + step).Forward();
                AtMost(byPlanes.LeastLoss.Value, moved.GivenObjective.Value - moved.Objective.Value);
            }
        });

    [Fact]
    public void An_allowance_below_the_least_loss_is_proven_out_of_reach() => ForSeeds(15, seed =>
        {
            var process = new RandomProcess(seed);
            var least = WithParameters(process, Within.Least).NearestCosts().Loss.Value;
            var answer = WithParameters(process, Within.Loss(0.99 * least)).NearestCosts();

            Assert.Equal(least > 1e-9 ? SolveStatus.Infeasible : SolveStatus.Optimal, answer.Status);
            Assert.Empty(answer.Verify());
            Near(least, answer.LeastLoss ?? 0, 1e-4, 1e-6);
        });

    [Fact]
    public void Joint_ranges_are_the_same_by_planes_and_by_one_program() => ForSeeds(12, seed =>
        {
            var process = new RandomProcess(seed);
            var problem = WithParameters(process, Within.Loss(OldLoss(process) + 0.1));
            var byPlanes = problem.NearestCosts(new() { Ranges = true });
            var byEngine = problem.NearestCosts(new() { Ranges = true, Engine = Engine.Highs });

            foreach (var (one, other) in byPlanes.Parameters.Zip(byEngine.Parameters))
            {
                Assert.True(one.HasJointRange && other.HasJointRange);
                Near(other.JointFrom ?? -1e300, one.JointFrom ?? -1e300, 1e-5, 1e-6);
                Near(other.JointTo ?? 1e300, one.JointTo ?? 1e300, 1e-5, 1e-6);
            }
        });

    [Fact]
    public void A_joint_range_may_have_no_end()
    {
        var problem = Formats.ProblemFile.Read(
            Folder.Example("preferences"),
            new Dictionary<string, string> { ["within"] = "10%" }
        );
        var byPlanes = problem.NearestCosts(new() { Ranges = true }).Parameters;
        var byEngine = problem.NearestCosts(new() { Ranges = true, Engine = Engine.Highs }).Parameters;

        Assert.All(byPlanes, parameter => Assert.True(parameter.HasJointRange));
        Assert.Contains(byPlanes, parameter => parameter.JointFrom is null || parameter.JointTo is null);
        foreach (var (one, other) in byPlanes.Zip(byEngine))
        {
            Near(other.JointFrom ?? -1e300, one.JointFrom ?? -1e300, 1e-5);
            Near(other.JointTo ?? 1e300, one.JointTo ?? 1e300, 1e-5);
        }
    }

    [Fact]
    public void A_horizon_gives_a_lower_bound() => ForSeeds(8, seed =>
        {
            var process = Shortsighted(seed);
            var problem = process.Pose(new() { CostBound = CostBound, Within = Within.Loss(OldLoss(process) / 4) });
            var truncated = problem.NearestCosts(new() { Horizon = 5 });

            Assert.Equal(SolveStatus.Truncated, truncated.Status);
            Assert.Empty(truncated.Verify());
            AtMost(truncated.LowerBound, Proven(problem.NearestCosts()));
        });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_process_that_never_repeats_has_the_distance_of_one_that_does(bool statesLaterWeights)
    {
        var controls = new Controls { Within = Within.Loss(0.5), CostBound = 20 };
        var bounds = new EndlessBounds(20) { LaterWeights = statesLaterWeights ? n => 6 * Math.Pow(0.5, n) : null };
        var endless = DecisionProcess.CreateEndless(0.5, bounds, Machine).NearestCosts(Repair, controls);
        var repeating = DecisionProcess.Create(0.5, 1, 1, Machine).NearestCosts(Repair, controls);

        Assert.Equal(statesLaterWeights ? SolveStatus.Optimal : SolveStatus.Truncated, endless.Status);
        Assert.Empty(endless.Verify());
        Near(Proven(repeating), endless.LowerBound, 1e-5);
    }

    [Fact]
    public void Without_a_discount_the_loss_is_to_the_best_policy_that_ends()
    {
        var trip = DecisionProcess.Create(1, 1, 1, (_, choices) =>
        {
            choices.Add("home", "walk", 2, ("home", 0.5), ("there", 0.5));
            choices.Add("home", "drive", 10, ("there", 1));
        });
        var answer = trip.NearestCosts((_, _) => "drive", new() { Within = Within.Loss(1) });

        // Walking takes two steps on average, so each unit on its cost saves two of loss.
        Near(6, answer.OldLoss);
        Near(2.5, Proven(answer));
    }

    [Fact]
    public void A_solve_that_is_stopped_claims_only_what_is_proven()
    {
        var problem = Shortsighted(3).Pose(new() { Within = Within.Least });
        var answer = problem.NearestCosts(new() { TimeLimit = TimeSpan.Zero });

        Assert.Equal(SolveStatus.Stopped, answer.Status);
        Assert.Empty(answer.Verify());
    }

    [Fact]
    public void A_margin_is_refused_beside_an_allowance() =>
        Refused(() => new RandomProcess(1).Pose(new() { Within = Within.Least, Margin = 1 }), "within", "margin");

    private static string Repair(int period, string state) => state == "worn" ? "repair" : "run";

    private static void Machine(int period, Choices choices)
    {
        choices.Add("good", "run", 1, ("good", 0.8), ("worn", 0.2));
        choices.Add("worn", "run", 3, ("worn", 1));
        choices.Add("worn", "repair", 9, ("good", 1));
    }

    private static Problem WithParameters(RandomProcess process, Within within) =>
        process.Pose(
            new() { Within = within, Parameters = [new("a", 1), new("b", 0) { Weight = 2, Lower = -0.5 }] },
            each: (_, state, action, entry) => entry.MovesWith("a", action).MovesWith("b", (state * action) % 3)
        );

    /// <summary>A process whose discount is low enough for a short unrolling to stand for all time.</summary>
    private static RandomProcess Shortsighted(int seed) =>
        Enumerable
            .Range(100 * seed, 100)
            .Select(k => new RandomProcess(k))
            .First(p => p.Discount < 0.65 && p.States is > 1 and < 6);

    private static double OldLoss(RandomProcess process)
    {
        var forward = process.Pose().Forward();
        return Math.Max(0, forward.GivenObjective.Value - forward.Objective.Value);
    }

    /// <summary>No action beats the values, and the policy's own cost exceeds them by at most the allowance.</summary>
    private static double Definition(RandomProcess process, double allowance)
    {
        const int Horizon = 40;
        var program = LinearProgram.Create(stage =>
        {
            var loss = stage.Row("loss");
            var chance = Enumerable.Repeat(1.0 / process.States, process.States).ToArray();
            var oldCost = 0.0;
            for (var t = 0; t < Horizon; t++)
            {
                var listed = process.Listed(t);
                var discount = Math.Pow(process.Discount, t);
                var later = new double[process.States];
                foreach (var (_, s, a) in process.Choices(1))
                {
                    var cost = process.Cost[listed, s, a];
                    var next = process.Next[listed, s, a];
                    stage.Column($"up {t} {s} {a}", discount, 0, CostBound - cost);
                    stage.Column($"down {t} {s} {a}", discount, 0, CostBound + cost);
                    var row = stage
                        .Row($"{t} {s} {a}")
                        .Add($"y {t} {s}")
                        .Add($"up {t} {s} {a}", -1)
                        .Add($"down {t} {s} {a}")
                        .AtMost(cost);
                    for (var k = 0; k < next.Length && t + 1 < Horizon; k++)
                        row.Add($"y {t + 1} {k}", -process.Discount * next[k]);
                    if (process.Policy[listed, s] != a)
                        continue;

                    stage.Column($"y {t} {s}", 0, double.NegativeInfinity);
                    loss.Add($"up {t} {s} {a}", discount * chance[s]).Add($"down {t} {s} {a}", -discount * chance[s]);
                    oldCost += discount * chance[s] * cost;
                    later = [.. later.Zip(next, (sum, probability) => sum + (chance[s] * probability))];
                }

                chance = later;
            }

            for (var s = 0; s < process.States; s++)
                loss.Add($"y 0 {s}", -1.0 / process.States);
            loss.AtMost(allowance - oldCost + 1e-9);
        });
        return program.WithoutPlan().Forward().Objective.Value;
    }
}
