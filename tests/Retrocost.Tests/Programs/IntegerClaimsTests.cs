using Retrocost.Models.Programs;
using Retrocost.Solving;

namespace Retrocost.Tests.Programs;

/// <summary>What is claimed of an integer program must hold despite HiGHS's presolve and tolerances.</summary>
public class IntegerClaimsTests
{
    /// <summary>HiGHS's presolve finds no plan for these rows, which have exactly one.</summary>
    [Fact]
    public void A_false_verdict_of_presolve_never_makes_a_plan_optimal() => ForSeeds(8, seed =>
        {
            var random = new Random(seed);
            var near = random.Next(1, 20);
            var far = near + random.Next(1, 50);
            var program = LinearProgram.Create(stage =>
            {
                DescribeTrap(stage);
                stage.IntegerColumn("near", near, upper: 1);
                stage.IntegerColumn("far", far, upper: 1);
                stage.Row("one").Add("near").Add("far").EqualTo(1);
            });
            var problem = program.WithPlan(
                (_, name) =>
                    name switch
                    {
                        "a" or "b" or "c" or "far" => 1,
                        "d" or "e" => 2,
                        _ => 0,
                    }
            );
            Near(far - near, Proven(problem.NearestCosts()));
            Near(far - near, problem.Forward().Loss);
            Near(9 + near, program.WithoutPlan().Forward().Objective);
        });

    [Fact]
    public void The_size_of_a_big_M_changes_no_result() => ForSeeds(8, seed =>
        {
            var random = new Random(seed);
            double[] needs = [.. Enumerable.Range(0, 4).Select(_ => (double)random.Next(1, 9))];
            var setUp = random.Next(3, 30);
            var modest = LotForLot(needs, setUp, bigM: 100);
            var huge = LotForLot(needs, setUp, bigM: Math.Pow(10, random.Next(7, 11)) - 1);
            Near(modest.Forward().Objective!.Value, huge.Forward().Objective);
            Near(Proven(modest.NearestCosts()), Proven(huge.NearestCosts()));
        });

    [Theory]
    [InlineData(4e-6, 1e7, 0)]
    [InlineData(1, -1e9, -1e9)]
    public void A_given_plan_may_not_leak_through_a_big_M(double open, double bigM, double limit)
    {
        var program = LinearProgram.Create(stage =>
        {
            stage.Column("make", -1, upper: 5);
            stage.IntegerColumn("open", 100, upper: 1);
            stage.Row("link").Add("make").Add("open", -bigM).AtMost(-limit);
        });
        Refused(() => program.WithPlan((_, name) => name == "make" ? 5 : open), "not feasible", "'link'");
    }

    [Fact]
    public void A_margin_that_a_big_M_multiplies_is_warned_of()
    {
        var program = LinearProgram.Create(stage =>
        {
            stage.Column("make", -1, upper: 5);
            stage.IntegerColumn("open", 100, upper: 1);
            stage.Row("link").Add("make").Add("open", -1000).AtMost(0);
        });
        var answer = program.NearestCosts((_, _) => 0, new() { Margin = 0.5 });
        Mentions(answer.CodedWarnings.Single(warning => warning.Code == "margin-multiplied").Message, "'open'", "500");
        Assert.Empty(program.NearestCosts((_, _) => 0).Warnings);
    }

    [Fact]
    public void Forward_that_runs_out_of_time_is_stopped()
    {
        var result = LotForLot([3, 4], setUp: 10, bigM: 100).ForwardOrStop(horizon: null, TimeSpan.Zero);
        Assert.Equal(ForwardStatus.Stopped, result.Status);
        Assert.Null(result.PolicyIsOptimal);
    }

    [Fact]
    public void The_costs_that_stand_by_for_a_stop_close_in_on_the_nearest_that_work()
    {
        var program = LinearProgram.Create(stage =>
        {
            stage.IntegerColumn("near", 1, upper: 1);
            stage.IntegerColumn("far", 5, upper: 1);
            stage.Row("one").Add("near").Add("far").EqualTo(1);
        });
        var problem = (ProgramProblem)program.WithPlan((_, name) => name == "far" ? 1 : 0).Posed;
        var working = new CostPoint([], [1001, 5], Distance: 1000);
        using var search = new WorkingCostsSearch(problem, working, _ => null, TimeSpan.Zero, CancellationToken.None);
        search.Follow(problem, new([], [2, 5], Distance: 1));

        Assert.True(SpinWait.SpinUntil(() => search.Best.Distance < 4.2, TimeSpan.FromMinutes(2)));
        AtMost(5, search.Best.Costs[0]);
    }

    private static void DescribeTrap(ProgramStage stage)
    {
        stage.Column("a", 3, upper: 1);
        stage.IntegerColumn("b", -4, upper: 1);
        stage.IntegerColumn("c", 2, upper: 4);
        stage.Column("d", -1, upper: 4);
        stage.Column("e", 5, upper: 4);
        stage.IntegerColumn("f", -2, upper: 1);
        stage.Column("g", -2, upper: 1);
        stage.Row("r1").Add("d").Add("e", -1).EqualTo(0);
        stage.Row("r2").Add("c").Add("e", -1).Add("f").EqualTo(-1);
        stage.Row("r3").Add("e", -1).Add("g").AtMost(-2);
        stage.Row("r4").Add("b", -1).Add("d").Add("f").AtMost(1);
        stage.Row("r5").Add("a").Add("e", -1).EqualTo(-1);
        stage.Row("r6").Add("a", 2).Add("b", 4).Add("c", 4).Add("d", 2).Add("f", 4).Add("g", 4).AtMost(29);
    }

    /// <summary>A plan that sets up in every period. Only the cost of a set-up may change.</summary>
    private static Problem LotForLot(double[] needs, double setUp, double bigM)
    {
        var program = LinearProgram.Create(stage =>
        {
            foreach (var (t, need) in needs.Index())
            {
                stage.IntegerColumn($"open{t}", setUp, upper: 1);
                stage.Column($"make{t}", 0).Frozen();
                stage.Column($"stock{t}", 1).Frozen();
                stage.Row($"link{t}").Add($"make{t}").Add($"open{t}", -bigM).AtMost(0);
                var balance = stage.Row($"need{t}").Add($"make{t}").Add($"stock{t}", -1).EqualTo(need);
                if (t > 0)
                    balance.Add($"stock{t - 1}");
            }
        });
        return program.WithPlan(
            (_, name) =>
                name[0] switch
                {
                    'o' => 1,
                    'm' => needs[name[^1] - '0'],
                    _ => 0,
                }
        );
    }
}
