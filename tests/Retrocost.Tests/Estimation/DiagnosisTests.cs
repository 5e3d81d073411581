namespace Retrocost.Tests.Estimation;

public sealed class DiagnosisTests
{
    private static readonly Decision[] Mixed =
    [
        new("new", "run") { Count = 9 },
        new("new", "replace") { Count = 1 },
        new("old", "run") { Count = 3 },
        new("old", "replace") { Count = 7 },
    ];

    [Theory]
    [InlineData(0.0, "overhead", "adds the same to each action")]
    [InlineData(0.9999, "overhead", "adds the same to each action")]
    [InlineData(0.9, "twice", "cannot tell 'twice' from 'price'", "2 more of 'price'")]
    [InlineData(0.9, "unused", "'unused', which has no amount")]
    [InlineData(0.9, "remote", "'remote', which bears only on states")]
    public void A_parameter_with_no_effect_of_its_own_is_named_with_the_reason(
        double discount,
        string name,
        params string[] words
    )
    {
        var fit = Press(discount, name).Fit(Mixed, [new("price", 0), new(name, 0)]);
        Assert.Equal(FitStatus.Unidentified, fit.Status);
        Mentions(fit.Diagnosis.Single(), words);
        Assert.All(fit.Parameters, parameter => Assert.Null(parameter.Value));
        Assert.Throws<InvalidOperationException>(fit.WithFittedCosts);

        var frozen = Press(discount, name).Fit(Mixed, [new("price", 0), new(name, 0) { Lower = 1, Upper = 1 }]);
        Assert.Equal(FitStatus.Optimal, frozen.Status);
    }

    [Fact]
    public void The_noise_needs_a_cost_in_known_money()
    {
        Decision[] log = [new("home", "bus"), new("home", "walk") { Count = 3 }];
        var free = EstimateTests.Commute().Fit(log, [new("fare", 0)], new() { Noise = null });
        Assert.Equal(FitStatus.Unidentified, free.Status);
        Mentions(free.Diagnosis.Single(), "noise", "known money");

        var known = EstimateTests.Commute().Fit(log, [new("fare", 0) { Lower = 2, Upper = 2 }], new() { Noise = null });
        Near(2 / Math.Log(3), known.Noise.Value);
    }

    [Theory]
    [InlineData(0.0, 1)]
    [InlineData(0.9, 1e7)]
    [InlineData(0.9999, 1)]
    public void An_action_that_is_never_taken_has_no_best_price(double discount, double count)
    {
        Decision[] log = [new("new", "run") { Count = count }, new("old", "run") { Count = count }];
        var fit = Press(discount).Fit(log, [new("price", 0)]);
        Assert.Equal(FitStatus.Unbounded, fit.Status);
        Mentions(fit.Diagnosis.Single(), "'price' grows", "never takes 'replace'");
    }

    [Fact]
    public void Only_the_parameters_that_run_away_are_named()
    {
        var fit = Press(0, "age").Fit([.. Mixed[..2], new("old", "replace")], [new("price", 0), new("age", 0)]);
        Assert.Equal(FitStatus.Unbounded, fit.Status);
        Mentions(fit.Diagnosis.Single(), "'age' grows");
        Assert.DoesNotContain("'price'", fit.Diagnosis.Single(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5000)]
    public void A_limit_settles_a_parameter_that_would_run_away(double upper)
    {
        var fit = Press(0.9).Fit([new("new", "run"), new("old", "run")], [new("price", 0) { Upper = upper }]);
        Assert.Equal(FitStatus.Optimal, fit.Status);
        Assert.Equal(upper, fit.Parameters[0].Value);
    }

    [Fact]
    public void One_exception_in_a_million_still_settles_it()
    {
        Decision[] log = [new("home", "bus"), new("home", "walk") { Count = 1e6 }];
        Near(Math.Log(1e6), EstimateTests.Commute().Fit(log, [new("fare", 0)]).Parameters[0].Value);
    }

    [Fact]
    public void Choices_that_follow_the_costs_without_fault_leave_no_noise()
    {
        var fit = Press(0.9).Fit([new("new", "run"), new("old", "replace")], [new("price", 0)], new() { Noise = null });
        Assert.Equal(FitStatus.Unbounded, fit.Status);
        Mentions(fit.Diagnosis.Single(), "noise shrinks to 0");
    }

    [Fact]
    public void Choices_that_go_against_the_costs_leave_only_noise()
    {
        var reversed = Mixed.Select(decision => decision with { State = decision.State == "new" ? "old" : "new" });
        var fit = Press(0.9).Fit(reversed, [new("price", 0)], new() { Noise = null });
        Assert.Equal(FitStatus.Unbounded, fit.Status);
        Mentions(fit.Diagnosis.Single(), "noise grows without end");
    }

    [Fact]
    public void A_noise_far_below_the_costs_is_blamed()
    {
        var tiny = new FitOptions { Noise = 1e-3 };
        var faultless = Press(0.9).Fit([new("new", "run"), new("old", "replace")], [new("price", 0)], tiny);
        Assert.Equal(FitStatus.Unidentified, faultless.Status);
        Mentions(faultless.Diagnosis.Single(), "'price'", "dwarf the noise");

        var mixed = Press(0.9).Fit(Mixed, [new("price", 0)], tiny);
        Assert.Equal(FitStatus.Optimal, mixed.Status);
        Mentions(mixed.Warnings.Single(), "worse than choosing by lot");
    }

    // Each visit stays with probability e^−toll, so two stays for each exit make the toll log(3 / 2).
    [Fact]
    public void With_no_discount_the_search_keeps_to_values_under_which_the_process_ends()
    {
        var maze = DecisionProcess.Create(1, 1, 1, (_, choices) =>
        {
            choices.Add("hall", "wander", -4, ("hall", 1)).MovesWith("toll");
            choices.Add("hall", "leave", 0, ("out", 1));
        });
        Decision[] log = [new("hall", "wander") { Count = 2 }, new("hall", "leave")];
        Near(4 + Math.Log(1.5), maze.Fit(log, [new("toll", 0)]).Parameters[0].Value);
        Refused(() => maze.Fit(log, [new("toll", 0) { Upper = 3 }]), "round in circles");
        Refused(() => Press(1).Fit(Mixed, [new("price", 0)]), "nothing leads to an end");
    }

    /// <summary>A press whose replacement has a price, and whose costs may move with one more parameter.</summary>
    private static DecisionProcess Press(double discount, string? extra = null) =>
        DecisionProcess.Create(discount, 1, 1, (_, choices) =>
        {
            var runNew = choices.Add("new", "run", 1, ("new", 0.7), ("old", 0.3));
            var replaceNew = choices.Add("new", "replace", 2, ("new", 1)).MovesWith("price");
            var runOld = choices.Add("old", "run", 3, ("old", 1));
            var replaceOld = choices.Add("old", "replace", 2, ("new", 1)).MovesWith("price");
            var store = choices.Add("spare", "store", 0, ("spare", 1));
            CostEntry[] moved = extra switch
            {
                "overhead" => [runNew, replaceNew, runOld, replaceOld],
                "twice" => [replaceNew, replaceOld],
                "age" => [runOld],
                "remote" => [store],
                _ => [],
            };
            foreach (var entry in moved)
                entry.MovesWith(extra!, 2);
        });
}
