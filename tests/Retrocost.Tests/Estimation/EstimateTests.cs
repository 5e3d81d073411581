namespace Retrocost.Tests.Estimation;

public sealed class EstimateTests
{
    private static readonly Dictionary<string, Machine> Machines = new()
    {
        ["never changes"] = new(),
        ["changes and repeats"] = new(Periods: 7, Repeat: 3),
        ["stops"] = new(Discount: 1, Periods: 9, Repeat: 0),
        ["ends by chance"] = new(Discount: 1) { Breakdown = 0.2 },
        ["does not look ahead"] = new(Discount: 0),
    };

    public static TheoryData<string> Kinds { get; } = [.. Machines.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_estimates_are_where_a_plain_likelihood_is_level_and_its_scores_give_the_errors(string kind)
    {
        var machine = Machines[kind];
        var log = machine.Simulate(seed: 1, units: 60);
        var fit = machine.Process().Fit(log, Machine.Unknown, new() { Errors = StandardErrors.Outer });
        double[] at = [Value(fit, 0), Value(fit, 1), 1];
        var disruption = Scores(machine, log, at, 0);
        var wear = Scores(machine, log, at, 1);

        Assert.Equal(FitStatus.Optimal, fit.Status);
        Assert.Equal(log.Count, fit.Decisions);
        Near(machine.LogProbabilities(log, at[0], at[1], 1).Sum(), fit.LogLikelihood, 1e-10);
        Near(0, disruption.Sum(), absolute: 1e-6);
        Near(0, wear.Sum(), absolute: 1e-6);
        var determinant = (Dot(disruption, disruption) * Dot(wear, wear)) - Math.Pow(Dot(disruption, wear), 2);
        Near(Math.Sqrt(Dot(wear, wear) / determinant), fit.Parameters[0].StandardError);
        Near(Math.Sqrt(Dot(disruption, disruption) / determinant), fit.Parameters[1].StandardError);
    }

    // The estimate is log(30 / 70), and each kind of error is 1 / √(100 × 0.3 × 0.7) where the model fits exactly.
    [Theory]
    [InlineData(StandardErrors.Information)]
    [InlineData(StandardErrors.Outer)]
    public void One_choice_between_two_actions_has_the_textbook_answer(StandardErrors errors)
    {
        Decision[] log = [new("home", "bus") { Count = 70 }, new("home", "walk") { Count = 30 }];
        var fare = Commute().Fit(log, [new("fare", 0)], new() { Errors = errors }).Parameters[0];
        Near(Math.Log(30.0 / 70), fare.Value, 1e-10);
        Near(1 / Math.Sqrt(21), fare.StandardError, 1e-10);
        Near(fare.Value!.Value + (1.959964 / Math.Sqrt(21)), fare.IntervalTo);
    }

    // At even odds each unit's summed score is ±2 and the information is 2, so the variance is 2 × 8 / 2².
    [Fact]
    public void Clustered_errors_count_units_that_always_choose_alike_as_few()
    {
        Decision[] log = [new("home", "bus") { Unit = "a", Count = 4 }, new("home", "walk") { Unit = "b", Count = 4 }];
        var fit = Commute().Fit(log, [new("fare", 0)], new() { Errors = StandardErrors.Cluster });
        Near(2, fit.Parameters[0].StandardError);
        Mentions(fit.Warnings.Single(), "only 2 units");
        Refused(
            () => Commute().Fit([new("home", "bus")], [new("fare", 0)], new() { Errors = StandardErrors.Cluster }),
            "at least two units"
        );
    }

    [Theory]
    [InlineData(StandardErrors.Information)]
    [InlineData(StandardErrors.Outer)]
    [InlineData(StandardErrors.Cluster)]
    public void Intervals_cover_the_true_values_about_95_times_in_100(StandardErrors errors)
    {
        const int Logs = 400;
        var machine = new Machine();
        var process = machine.Process();
        var fits = Enumerable
            .Range(1, Logs)
            .Select(seed => process.Fit(machine.Simulate(seed, units: 80), Machine.Unknown, new() { Errors = errors }))
            .ToList();

        // Three standard deviations of the count either way.
        Assert.InRange(fits.Count(fit => Covers(fit.Parameters[0], 2)), 367, 393);
        Assert.InRange(fits.Count(fit => Covers(fit.Parameters[1], 0.5)), 367, 393);

        static bool Covers(Estimate estimate, double truth) =>
            estimate.IntervalFrom <= truth && truth <= estimate.IntervalTo;
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(0.9999)]
    [InlineData(0.9999999)]
    public void Starting_values_do_not_matter(double discount)
    {
        var log = new Machine().Simulate(seed: 2, units: 60);
        var process = new Machine(discount).Process();
        var fromZero = process.Fit(log, Machine.Unknown);

        // The costs include the old values, so only the changes from them can be compared.
        var fromAfar = process.Fit(log, [new("disruption", 5000), new("wear", -300)]);
        Near(Value(fromZero, 0), Value(fromAfar, 0) - 5000, 1e-5);
        Near(Value(fromZero, 1), Value(fromAfar, 1) + 300, 1e-5);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e9)]
    public void A_fitted_noise_is_level_too_and_scales_with_the_unit_of_money(double money)
    {
        var machine = new Machine(Periods: 6, Repeat: 6);
        var log = machine.Simulate(seed: 3, units: 200, noise: 1.5);
        var fit = machine.Process().Fit(log, Machine.Unknown, new() { Noise = null });
        var scaled = (machine with { Money = money }).Process().Fit(log, Machine.Unknown, new() { Noise = null });

        Near(0, Scores(machine, log, [Value(fit, 0), Value(fit, 1), fit.Noise.Value!.Value], 2).Sum(), absolute: 1e-5);
        Assert.InRange(1.5, fit.Noise.IntervalFrom!.Value, fit.Noise.IntervalTo!.Value);
        Near(fit.Noise.Value!.Value, scaled.Noise.Value / money);
        Near(fit.Noise.StandardError!.Value, scaled.Noise.StandardError / money);
        Near(fit.Parameters[1].StandardError!.Value, scaled.Parameters[1].StandardError / money);
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(null)]
    public void A_limit_that_binds_holds_its_parameter_and_leaves_the_rest_level(double? noise)
    {
        var machine = new Machine(Periods: 6, Repeat: 6);
        var log = machine.Simulate(seed: 4, units: 100);
        Parameter[] limited = [new("disruption", 0) { Upper = 0.7 }, new("wear", 0) { Lower = -5, Upper = 5 }];
        var fit = machine.Process().Fit(log, limited, new() { Noise = noise });
        double[] at = [Value(fit, 0), Value(fit, 1), fit.Noise.Value!.Value];

        Assert.Equal(new("disruption", 0, 0.7, null), fit.Parameters[0]);
        Assert.True(Scores(machine, log, at, 0).Sum() > 0.1);
        Near(0, Scores(machine, log, at, 1).Sum(), absolute: 1e-5);
        if (noise is null)
            Near(0, Scores(machine, log, at, 2).Sum(), absolute: 1e-5);
        Mentions(fit.Warnings.Single(), "limit on 'disruption'");
    }

    [Fact]
    public void Rewards_give_the_estimate_in_their_own_sign()
    {
        var process = DecisionProcess.Create(0, 1, 1, (_, choices) =>
        {
            choices.AddReward("home", "bus", 0).MovesWith("comfort");
            choices.AddReward("home", "walk", 1);
            choices.AddReward("home", "fly", double.NegativeInfinity);
        });
        var fit = process.Fit([new("home", "bus") { Count = 3 }, new("home", "walk")], [new("comfort", 0)]);
        Near(1 + Math.Log(3), Value(fit, 0));
        Near(0.75, fit.WithFittedCosts().Forward().Shares["bus"]);
    }

    [Fact]
    public void Cancelling_before_there_is_an_estimate_throws()
    {
        var log = new Machine().Simulate(seed: 5, units: 5);
        var cancelled = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() =>
            new Machine().Process().Fit(log, Machine.Unknown, null, cancelled)
        );
    }

    internal static DecisionProcess Commute() => DecisionProcess.Create(0, 1, 1, (_, choices) =>
        {
            choices.Add("home", "bus", 0).MovesWith("fare");
            choices.Add("home", "walk", 0);
        });

    private static double Value(FitResult fit, int parameter) => fit.Parameters[parameter].Value!.Value;

    private static double Dot(double[] one, double[] other) => one.Zip(other, (x, y) => x * y).Sum();

    /// <summary>Each decision's score in one of disruption, wear and noise, by central differences.</summary>
    private static double[] Scores(Machine machine, List<Decision> log, double[] at, int unknown)
    {
        const double Step = 1e-5;
        return [.. Moved(Step).Zip(Moved(-Step), (up, down) => (up - down) / (2 * Step))];

        double[] Moved(double by)
        {
            double[] values = [.. at];
            values[unknown] += by;
            return machine.LogProbabilities(log, values[0], values[1], values[2]);
        }
    }
}
