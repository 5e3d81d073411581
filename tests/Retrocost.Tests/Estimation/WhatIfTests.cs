namespace Retrocost.Tests.Estimation;

public sealed class WhatIfTests
{
    private static readonly Machine Steady = new();
    private static readonly List<Decision> Log = Steady.Simulate(seed: 1, units: 80);

    // Wear counts double, as a change of its amounts.
    private static readonly Scenario Dearer = new()
    {
        Amounts = feature => feature.Parameter == "wear" ? 2 * feature.Amount : feature.Amount,
    };

    [Theory]
    [InlineData(SharesOver.Start, 1, 1.0)]
    [InlineData(SharesOver.Log, 1, 1.0)]
    [InlineData(SharesOver.LongRun, 1, 1.0)]
    [InlineData(SharesOver.Start, 1, null)]
    [InlineData(SharesOver.Log, 2, 1.0)]
    [InlineData(SharesOver.LongRun, 2, 1.0)]
    public void Shares_and_their_errors_are_those_of_following_the_machine(SharesOver over, int types, double? noise)
    {
        var machine = new Machine(Periods: 3, Repeat: 2);
        var log = types == 1 ? machine.Simulate(seed: 2, units: 300) : TypesTests.Mixed(machine, seed: 2, units: 150);
        var options = new FitOptions
        {
            Noise = noise,
            Types = types,
            Varying = types > 1 ? ["disruption"] : [],
        };
        var fit = machine.Process().Fit(log, Machine.Unknown, options);
        Estimate[] estimates = [.. fit.Parameters, fit.Noise, .. fit.Types.Select(type => type.Share)];
        var at = estimates.ToDictionary(one => one.Name, one => one.Value!.Value);
        var replace = fit.WhatIf(Dearer with { Over = over }).Shares.Single(share => share.Name == "replace");

        Agrees(values => Mixed(values, 1), replace.Before!);
        Agrees(values => Mixed(values, 2), replace.After);
        Agrees(values => Mixed(values, 2) - Mixed(values, 1), replace.Change!);

        double Mixed(Dictionary<string, double> values, int wearTimes)
        {
            return types == 1
                ? Share(values["disruption"])
                : (values["share[1]"] * Share(values["disruption[1]"]))
                    + (values["share[2]"] * Share(values["disruption[2]"]));

            double Share(double disruption) =>
                ShareOfReplacing(machine.Replacing(disruption, wearTimes * values["wear"], values["noise"]), over, log);
        }

        void Agrees(Func<Dictionary<string, double>, double> figure, Predicted predicted)
        {
            Near(figure(at), predicted.Value, 1e-6);
            Near(DeltaMethod(figure, at, fit), predicted.StandardError, 1e-4);
        }
    }

    // With one state and no future, the expected cost is −log(1 + e^−fare), whose slope is the share of the bus.
    [Fact]
    public void Taking_an_action_away_costs_what_it_was_worth()
    {
        Decision[] log = [new("home", "bus") { Count = 70 }, new("home", "walk") { Count = 30 }];
        var fit = EstimateTests.Commute().Fit(log, [new("fare", 0)]);
        var forecast = fit.WhatIf(new() { Without = ["bus"], Over = SharesOver.Log });

        Assert.Equal([("bus", 0), ("walk", 1)], forecast.Shares.Select(share => (share.Name, share.After.Value)));
        Near(-Math.Log(0.3), forecast.ExpectedValue.Change!.Value);
        Near(0.7 / Math.Sqrt(21), forecast.ExpectedValue.Change.StandardError);
        Refused(() => fit.WhatIf(new() { Without = ["bus", "walk"] }), "no action is left in 'home'");
        Refused(() => fit.WhatIf(new() { Without = ["buss"] }), "Did you mean 'bus'");
        Refused(() => fit.WhatIf(new() { Without = ["bus"], Log = log }), "the log takes 'bus'");
        Refused(() => fit.WhatIf(new() { Over = SharesOver.LongRun }), "no long run");
    }

    [Fact]
    public void The_expected_cost_has_the_error_of_its_slopes_where_the_noise_is_fitted()
    {
        var machine = new Machine(Periods: 6, Repeat: 6);
        var process = machine.Process();
        var fit = process.Fit(machine.Simulate(seed: 3, units: 200), Machine.Unknown, new() { Noise = null });
        var at = fit.Parameters.Append(fit.Noise).ToDictionary(one => one.Name, one => one.Value!.Value);
        var expected = fit.WhatIf(new()).ExpectedValue;

        Assert.Null(expected.Before);
        Near(Objective(at), expected.After.Value);
        Near(DeltaMethod(Objective, at, fit), expected.After.StandardError, 1e-5);

        double Objective(Dictionary<string, double> values) =>
            process
                .WithoutPolicy(new() { Parameters = Machine.Unknown, Noise = values["noise"] })
                .WithParameter("disruption", values["disruption"])
                .WithParameter("wear", values["wear"])
                .Forward()
                .Objective!.Value;
    }

    [Fact]
    public void A_value_that_is_set_counts_as_known()
    {
        var fit = Steady.Process().Fit(Log, Machine.Unknown);
        var values = new Dictionary<string, double> { ["disruption"] = 1, ["wear"] = 0.2 };
        var replace = fit.WhatIf(new() { Values = values, Over = SharesOver.Log }).Shares[1];
        var replacing = Steady.Replacing(1, 0.2, 1)[0];

        Near(Log.Average(one => replacing[one.State[0] - '0']), replace.After.Value);
        Assert.Equal(0, replace.After.StandardError);
        Near(replace.Before!.StandardError!.Value, replace.Change!.StandardError);
    }

    [Fact]
    public void Other_decisions_are_scored_at_the_estimates()
    {
        var fit = Steady.Process().Fit(Log, Machine.Unknown);
        var later = Steady.Simulate(seed: 9, units: 10);
        var plain = Steady.LogProbabilities(later, fit.Parameters[0].Value!.Value, fit.Parameters[1].Value!.Value, 1);
        Near(plain.Sum(), fit.WhatIf(new() { Log = later }).LogLikelihood, 1e-10);

        var mixed = TypesTests.Mixed(Steady, seed: 1, units: 100);
        var ofTypes = Steady.Process().Fit(mixed, Machine.Unknown, new() { Types = 2, Varying = ["disruption"] });
        Near(ofTypes.LogLikelihood!.Value, ofTypes.WhatIf(new() { Log = mixed }).LogLikelihood, 1e-10);
    }

    // Half of the decisions are by day where it alternates. Where it ends, half of the starts add one on the porch.
    [Theory]
    [InlineData(false, 0.5 * 0.75)]
    [InlineData(true, 0.75 / 1.5)]
    public void The_long_run_holds_for_a_process_that_alternates_or_ends(bool ends, double share)
    {
        var process = DecisionProcess.Create(0.5, 1, 1, (_, choices) =>
        {
            var after = ends ? "home" : "night";
            choices.Add("day", "bus", 0, (after, 1)).MovesWith("fare");
            choices.Add("day", "walk", 0, (after, 1));
            choices.Add("porch", "leave", 0, ("day", 1));
            if (!ends)
                choices.Add("night", "sleep", 0, ("day", 1));
        });
        var fit = process.Fit([new("day", "bus") { Count = 3 }, new("day", "walk")], [new("fare", 0)]);
        var bus = fit.WhatIf(new() { Over = SharesOver.LongRun }).Shares.Single(one => one.Name == "bus");
        Near(share, bus.After.Value, 1e-7);
    }

    [Fact]
    public void A_long_run_that_takes_ages_to_come_is_refused()
    {
        var process = DecisionProcess.Create(0.5, 1, 1, (_, choices) =>
        {
            choices.Add("day", "bus", 0, ("day", 1 - 1e-8), ("night", 1e-8)).MovesWith("fare");
            choices.Add("day", "walk", 0, ("day", 1));
            choices.Add("night", "sleep", 0, ("night", 1));
        });
        var fit = process.Fit([new("day", "bus"), new("day", "walk")], [new("fare", 0)]);
        Refused(() => fit.WhatIf(new() { Over = SharesOver.LongRun }), "still drift");
    }

    [Fact]
    public void Sampling_weights_give_the_sandwich_of_the_weighted_scores()
    {
        Decision[] log =
        [
            new("home", "bus") { Count = 30, SamplingWeight = 1 },
            new("home", "walk") { Count = 10, SamplingWeight = 3 },
        ];
        var fit = EstimateTests.Commute().Fit(log, [new("fare", 0)]);

        // The weights become 2/3 and 2, each score is ±1/2, and the information is 40/4.
        Assert.Equal(StandardErrors.Robust, fit.Errors);
        Near(0, fit.Parameters[0].Value);
        Near(40 * Math.Log(0.5), fit.LogLikelihood);
        Near(((30 / 9.0) + 10) / 100, fit.Covariance["fare"]["fare"]);
    }

    private static double DeltaMethod(
        Func<Dictionary<string, double>, double> figure,
        Dictionary<string, double> at,
        FitResult fit
    )
    {
        const double Step = 1e-5;
        var slopes = fit.Covariance.Keys.ToDictionary(
            name => name,
            name => (At(name, Step) - At(name, -Step)) / (2 * Step)
        );
        return Math.Sqrt(
            slopes.Sum(one => slopes.Sum(other => one.Value * other.Value * fit.Covariance[one.Key][other.Key]))
        );

        double At(string name, double by) => figure(new(at) { [name] = at[name] + by });
    }

    /// <summary>Follows a machine of three periods, the last two of which repeat, from every grade alike.</summary>
    private static double ShareOfReplacing(double[][] replacing, SharesOver over, List<Decision> log)
    {
        const int Periods = 400;
        if (over == SharesOver.Log)
            return log.Average(one => In(one.Period!.Value)[one.State[0] - '0']);

        double[] grades = [0.2, 0.2, 0.2, 0.2, 0.2];
        List<double> shares = [];
        for (var period = 1; period <= Periods; period++)
        {
            var next = new double[grades.Length];
            foreach (var (grade, chance) in In(period).Index())
            {
                next[0] += grades[grade] * chance;
                next[grade] += 0.4 * grades[grade] * (1 - chance);
                next[Math.Min(grade + 1, 4)] += 0.6 * grades[grade] * (1 - chance);
            }

            shares.Add(grades.Zip(In(period), (mass, chance) => mass * chance).Sum());
            grades = next;
        }

        return over == SharesOver.LongRun
            ? shares[^2..].Average()
            : shares.Select((one, k) => 0.1 * Math.Pow(0.9, k) * one).Sum();

        double[] In(int period) => replacing[period == 1 ? 0 : 1 + (period % 2)];
    }
}
