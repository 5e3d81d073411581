using Retrocost.Formats;

namespace Retrocost.Tests.Solving;

public sealed class FewUnknownsTests
{
    private static readonly SolveOptions Highs = new() { Engine = Engine.Highs };

    [Fact]
    public void It_agrees_with_the_whole_program_and_needs_no_engine()
    {
        List<SolveStatus> statuses = [];
        ForSeeds(100, seed =>
        {
            var problem = RandomProblem(seed, limitsCosts: seed % 6 == 1);
            var answer = problem.NearestCosts();
            var whole = problem.NearestCosts(Highs);
            Assert.Equal(whole.Status, answer.Status);
            Assert.False(answer.Attempt.HasUsedEngine);
            Assert.Empty(answer.Verify());
            if (answer.Status == SolveStatus.Optimal)
                Near(whole.Distance.Value, answer.Distance);
            if (answer.Distance != 0)
                statuses.Add(answer.Status);
        });
        Assert.True(statuses.Count(status => status == SolveStatus.Optimal) > 20);
        Assert.True(statuses.Count(status => status == SolveStatus.Infeasible) > 20);
    }

    [Fact]
    public void The_demands_of_a_contradiction_are_few_and_cannot_all_be_met() => ForSeeds(50, seed =>
        {
            var problem = RandomProblem(seed);
            var answer = problem.NearestCosts();
            Assert.Equal(answer.Status == SolveStatus.Infeasible, answer.Contradiction is not null);
            if (answer.Contradiction is not { } contradiction)
                return;

            var parameters = problem.Controls.Parameters;
            Assert.InRange(contradiction.Count, 1, parameters.Count + 1);
            Assert.NotEmpty(answer.Easings);
            Assert.False(CanBeMet(contradiction.Demands, parameters, withLimits: contradiction.LimitsAreToBlame));

            var unlimited = parameters.Select(parameter => new Parameter(parameter.Name, parameter.Value)).ToList();
            var eased = problem.WithControls(problem.Controls with { Parameters = unlimited }).NearestCosts();
            Assert.Equal(contradiction.LimitsAreToBlame, eased.Status == SolveStatus.Optimal);
        });

    [Fact]
    public void Two_states_that_need_opposite_things_are_named()
    {
        var answer = Clinic(gainWhenWell: 7, gainAfter: 2, upper: 100).NearestCosts();
        var demands = answer.Contradiction.Demands.OrderBy(demand => demand.Name).ToList();
        Assert.Equal(["post", "well"], demands.Select(demand => demand.Name));
        Assert.Equal(("treat", "wait"), (demands[0].Action, demands[0].Rival));
        Near(2, demands[0].AtMost);
        Near(7, demands[1].AtLeast);
        Assert.All(demands, demand => Assert.Equal(1, demand.Factors["pill"]));
        Assert.False(answer.Contradiction.LimitsAreToBlame);
    }

    [Fact]
    public void A_limit_is_blamed_where_easing_it_would_do()
    {
        var answer = Clinic(gainWhenWell: 3, gainAfter: 8, upper: 2).NearestCosts();
        Assert.True(answer.Contradiction.LimitsAreToBlame);
        Near(3, Assert.Single(answer.Contradiction.Demands).AtLeast);
        var easing = Assert.Single(answer.Easings);
        Assert.Equal(("pill", 2), (easing.Name, easing.Limit));
        Near(3, easing.Needed);
        Mentions(easing.Why, "comes from upper");
    }

    [Fact]
    public void A_program_names_the_column_that_would_pay()
    {
        var program = LinearProgram.Create(stage =>
        {
            stage.Column("coal", cost: 5).Frozen();
            stage.Column("wind", cost: 1).Weight(double.PositiveInfinity);
            stage.Column("gas", cost: 9);
            stage.Row("demand").Add("coal").Add("wind").Add("gas").EqualTo(1);
        });
        var answer = program.NearestCosts((_, column) => column == "coal" ? 1 : 0);
        Assert.Equal("wind", Assert.Single(answer.Contradiction.Demands).Name);
        Assert.All(answer.Easings, easing => Mentions(easing.Why, "frozen", "weight of inf"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_easing_that_would_level_all_plans_says_so(bool isWorstInBoth)
    {
        var program = LinearProgram.Create(stage =>
        {
            stage.Column("coal", cost: 5).Frozen();
            stage.Column("wind", cost: 1).Frozen();
            stage.Column("gas", cost: isWorstInBoth ? 1 : 9).Frozen();
            stage.Column("oil", cost: isWorstInBoth ? 5 : 20).Frozen();
            stage.Row("demand").Add("coal").Add("wind").EqualTo(1);
            stage.Row("heat").Add("gas").Add("oil").EqualTo(1);
        });
        var answer = program.NearestCosts((_, column) => column == "coal" || column == Heat() ? 1 : 0);
        Assert.Equal(isWorstInBoth, answer.Contradiction.EasingIsFlat);

        string Heat() => isWorstInBoth ? "oil" : "gas";
    }

    [Fact]
    public void The_easing_of_a_large_problem_works_without_an_engine()
    {
        const int States = 1_500;
        var process = DecisionProcess.Create(0.9, periods: 1, repeat: 1, (_, choices) =>
        {
            for (var state = 0; state < States; state++)
            {
                choices.Add($"{state}", "wait", cost: state % 10, ("0", 1));
                choices.Add($"{state}", "treat", cost: 1, ("0", 1)).MovesWith("pill");
            }
        });
        var controls = new Controls { Parameters = [new("pill", 1)] };
        var answer = process.NearestCosts((_, state) => state.EndsWith('9') ? "wait" : "treat", controls);

        // Waiting costs 9 where it is advised and 0 where it is not, so a pill of 4.5 misses both by least.
        Assert.Equal(SolveStatus.Infeasible, answer.Status);
        Assert.Equal(States * 6 / 10, answer.Easings.Count);
        Near(4.5, answer.Easings.Max(easing => easing.Needed - easing.Limit));
        using var folder = new Folder();
        AnswerFolder.Write(answer, folder["answer"]);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
    }

    [Fact]
    public void A_contradiction_among_many_unlimited_levels_is_proven_without_an_engine() => ForSeeds(8, seed =>
        {
            var random = new Random(seed);
            var risks = Enumerable.Range(0, 12).Select(_ => 0.002 + (0.02 * random.NextDouble())).ToArray();
            var process = DecisionProcess.CreateFinite(0.97, periods: 40, (age, choices) =>
            {
                foreach (var (state, risk) in risks.Index())
                {
                    var death = risk * Math.Exp(0.05 * age);
                    var next = $"{(state + 1) % risks.Length}";
                    choices.AddReward($"{state}", "wait", 1, (next, 1 - death), ("dead", death));
                    choices
                        .AddReward($"{state}", "treat", 0.998, (next, 1 - (death / 2)), ("dead", death / 2))
                        .MovesWith("pill", -1);
                }
            });
            var controls = new Controls { Parameters = [new("pill", 0.002) { By = "period" }] };
            var answer = process.NearestCosts((_, state) => state.Length == 2 ? "treat" : "wait", controls);
            Assert.Equal(SolveStatus.Infeasible, answer.Status);
            Assert.False(answer.Attempt.HasUsedEngine);
            Assert.Empty(answer.Verify());
        });

    [Fact]
    public void A_joint_range_ends_where_the_values_stop_working() => ForSeeds(24, seed =>
        {
            var problem = RandomProblem(seed);
            var answer = problem.NearestCosts(new() { Ranges = true });
            foreach (var (k, found) in answer.Parameters.Index())
            {
                Assert.Equal(answer.Status == SolveStatus.Optimal, found.HasJointRange);
                if (!found.HasJointRange)
                    continue;

                var parameter = problem.Controls.Parameters[k];
                Assert.True(Works(k, parameter.Lower, Math.Max(parameter.Lower, (found.JointFrom ?? -1e3) + 1e-4)));
                Assert.True(Works(k, Math.Min(parameter.Upper, (found.JointTo ?? 1e3) - 1e-4), parameter.Upper));
                if (found.JointFrom - 1e-3 > parameter.Lower)
                    Assert.False(Works(k, parameter.Lower, found.JointFrom.Value - 1e-3));
                if (found.JointTo + 1e-3 < parameter.Upper)
                    Assert.False(Works(k, found.JointTo.Value + 1e-3, parameter.Upper));
            }

            bool Works(int k, double lower, double upper)
            {
                List<Parameter> narrowed = [.. problem.Controls.Parameters];
                narrowed[k] = narrowed[k] with { Lower = lower, Upper = upper };
                var other = problem.WithControls(problem.Controls with { Parameters = narrowed });
                return other.NearestCosts(Highs).Status == SolveStatus.Optimal;
            }
        });

    [Fact]
    public void A_run_off_the_path_that_gains_without_end_is_not_overlooked()
    {
        var process = DecisionProcess.Create(discount: 1, periods: 1, repeat: 1, (_, choices) =>
        {
            choices.Add("home", "leave", cost: 1, ("out", 1));
            choices.Add("home", "stray", cost: 50, ("lane", 1));
            choices.Add("lane", "leave", cost: 1, ("out", 1));
            choices.Add("lane", "linger", cost: -2, ("lane", 1)).MovesWith("toll");
        });
        var controls = new Controls
        {
            Parameters = [new("toll", 0)],
            Start = new Dictionary<string, double> { ["home"] = 1 },
        };
        var answer = process.NearestCosts((_, _) => "leave", controls, new() { Ranges = true });
        Near(2, Proven(answer));
        Assert.False(answer.Parameters[0].HasJointRange);
        Assert.Contains(answer.CodedWarnings, warning => warning.Code == "ranges-not-found");
    }

    [Theory]
    [InlineData(Engine.Auto)]
    [InlineData(Engine.Staged)]
    [InlineData(Engine.Highs)]
    public void A_free_change_is_no_larger_than_it_need_be(Engine engine)
    {
        var problem = Clinic(gainWhenWell: 3, gainAfter: 8, upper: 100);
        var free = problem.Controls.Parameters[0] with { Weight = 0 };
        var answer = problem.WithControls(new() { Parameters = [free] }).NearestCosts(new() { Engine = engine });
        Assert.Equal(0, Proven(answer));
        Near(3, answer.Parameters[0].Value);
    }

    /// <summary>The well are told to wait and the others to take a pill, which is felt to cost 1.</summary>
    private static Problem Clinic(double gainWhenWell, double gainAfter, double upper) =>
        DecisionProcess
            .Create(0.9, periods: 1, repeat: 1, (_, choices) =>
            {
                choices.Add("well", "wait", gainWhenWell, ("out", 1));
                choices.Add("well", "treat", cost: 1, ("out", 1)).MovesWith("pill");
                choices.Add("post", "wait", gainAfter, ("out", 1));
                choices.Add("post", "treat", cost: 1, ("out", 1)).MovesWith("pill");
            })
            .WithPolicy(
                (_, state) => state == "well" ? "wait" : "treat",
                new() { Parameters = [new("pill", 1) { Upper = upper }] }
            );

    /// <summary>A policy that is best for other values of the parameters, in every other seed with a slip.</summary>
    private static Problem RandomProblem(int seed, bool limitsCosts = false)
    {
        var random = new Random(seed);
        var model = new RandomProcess(seed);
        var parameters = Enumerable.Range(0, random.Next(1, 5)).Select(k => RandomParameter($"p{k}", random)).ToList();
        var amounts = model
            .Choices(model.Periods)
            .ToDictionary(choice => choice, _ => parameters.ConvertAll(_ => random.Next(-2, 3)));
        var mustEnd = seed % 8 == 3;
        var process =
            seed % 5 == 0
                ? DecisionProcess.CreateFinite(1, model.Periods, Describe)
                : DecisionProcess.Create(mustEnd ? 1 : model.Discount, model.Periods, model.Repeat, Describe);

        var felt = process.WithoutPolicy(new() { Parameters = parameters });
        foreach (var parameter in parameters)
            felt = felt.WithParameter(parameter.Name, parameter.Value + random.NextDouble());
        var best = felt.Forward().Plan.ToDictionary(entry => (entry.Period, entry.Name), entry => entry.Action);

        var controls = new Controls
        {
            Parameters = parameters,
            Margin = seed % 7 == 0 ? 0.01 : 0,
            Start = seed % 3 == 0 ? new Dictionary<string, double> { ["s0"] = 1 } : null,
            Distance = seed % 4 == 1 ? DistanceKind.Payout : DistanceKind.Sum,
        };
        return process.WithRandomisedPolicy(Policy, controls);

        IEnumerable<(string, double)> Policy(int period, string state)
        {
            var slips = period == 1 && state == "s0";
            if (slips && seed % 11 == 0)
                return [("a0", 0.25), ("a1", 0.75)];
            return [(slips && seed % 2 == 0 ? "a0" : best[($"{period}", state)], 1)];
        }

        void Describe(int period, Choices choices)
        {
            foreach (var (_, s, a) in model.Choices(1))
            {
                var next = model.Next[period - 1, s, a].Select((probability, to) => ($"s{to}", probability));
                if (mustEnd)
                    next = [.. next.Select(move => (move.Item1, 0.75 * move.probability)), ("out", 0.25)];
                var cost = model.Cost[period - 1, s, a];
                var entry = choices.Add($"s{s}", $"a{a}", cost, next);
                if (limitsCosts)
                    entry.Limits(cost - 2, cost + 1.5);
                foreach (var (parameter, amount) in parameters.Zip(amounts[(period - 1, s, a)]))
                    entry.MovesWith(parameter.Name, amount);
            }
        }
    }

    private static Parameter RandomParameter(string name, Random random) =>
        new(name, 1)
        {
            Weight = random.Next(5),
            Lower = random.Next(3) == 0 ? 0 : double.NegativeInfinity,
            Upper = random.Next(3) == 0 ? 1.3 : double.PositiveInfinity,
        };

    private static bool CanBeMet(IReadOnlyList<Demand> demands, IReadOnlyList<Parameter> parameters, bool withLimits)
    {
        if (demands.Any(demand => demand.Factors.Count == 0))
            return false;

        var model = new Retrocost.Highs.HighsModel(
            [.. demands.Select(demand => demand.AtLeast ?? double.NegativeInfinity)],
            [.. demands.Select(demand => demand.AtMost ?? double.PositiveInfinity)]
        );
        foreach (var parameter in parameters)
        {
            var entries = demands.Select((demand, row) => (row, demand.Factors.GetValueOrDefault(parameter.Name)));
            var (lower, upper) = withLimits ? (parameter.Lower, parameter.Upper) : (-1e6, 1e6);
            model.AddColumn(0, lower, upper, [.. entries.Where(entry => entry.Item2 != 0)]);
        }

        using var solver = new Retrocost.Highs.HighsSolver();
        return solver.Solve(model).Status == Retrocost.Highs.HighsStatus.Optimal;
    }
}
