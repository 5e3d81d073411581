namespace Retrocost.Tests.Estimation;

public sealed class TypesTests
{
    private static readonly FitOptions TwoTypes = new() { Types = 2, Varying = ["disruption"] };

    private static readonly Dictionary<string, Machine> Machines = new()
    {
        ["never changes"] = new(),
        ["changes and repeats"] = new(Periods: 7, Repeat: 3),
        ["stops"] = new(Discount: 1, Periods: 12, Repeat: 0),
        ["ends by chance"] = new(Discount: 1) { Breakdown = 0.2 },
        ["does not look ahead"] = new(Discount: 0),
    };

    public static TheoryData<string> Kinds { get; } = [.. Machines.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_estimates_are_where_a_plain_mixture_is_level_and_its_curvature_gives_the_covariance(string kind)
    {
        var machine = Machines[kind];
        var log = Mixed(machine, seed: 1, units: 150);
        var fit = machine.Process().Fit(log, Machine.Unknown, TwoTypes);
        Assert.Equal(FitStatus.Optimal, fit.Status);

        string[] names = ["disruption[1]", "disruption[2]", "wear", "share[1]"];
        double[] at = [.. fit.Parameters.Select(one => one.Value!.Value), fit.Types[0].Share.Value!.Value];
        Assert.Equal(names[..3], fit.Parameters.Select(one => one.Name));
        Assert.True(at[0] < at[1]);
        Near(LogLikelihood(at), fit.LogLikelihood, 1e-10);
        for (var row = 0; row < at.Length; row++)
        {
            Near(0, Slope(LogLikelihood, at, row), absolute: 2e-3);

            // Minus the curvature times the covariance is the identity.
            var curvature = names.Select((_, k) => Slope(point => Slope(LogLikelihood, point, row), at, k)).ToList();
            foreach (var (column, name) in names.Index())
            {
                var product = names.Select((other, k) => -curvature[k] * fit.Covariance[other][name]).Sum();
                Near(row == column ? 1 : 0, product, absolute: 2e-3);
            }
        }

        double LogLikelihood(double[] point) => PlainMixture(machine, log, point[..2], point[2], point[3], noise: 1);
    }

    [Fact]
    public void Intervals_of_the_types_and_their_shares_cover_the_truth_about_95_times_in_100()
    {
        const int Logs = 200;
        var machine = new Machine();
        var process = machine.Process();
        var fits = Enumerable
            .Range(1, Logs)
            .Select(seed => process.Fit(Mixed(machine, seed, units: 120), Machine.Unknown, TwoTypes))
            .ToList();
        Assert.All(fits, fit => Assert.Equal(FitStatus.Optimal, fit.Status));

        // Three standard deviations of the count either way.
        Assert.InRange(fits.Count(fit => Covers(fit.Parameters[0], -1)), 181, 199);
        Assert.InRange(fits.Count(fit => Covers(fit.Parameters[1], 4)), 181, 199);
        Assert.InRange(fits.Count(fit => Covers(fit.Parameters[2], 0.5)), 181, 199);
        Assert.InRange(fits.Count(fit => Covers(fit.Types[0].Share, 0.4)), 181, 199);

        static bool Covers(Estimate estimate, double truth) =>
            estimate.IntervalFrom <= truth && truth <= estimate.IntervalTo;
    }

    [Fact]
    public void A_fitted_noise_and_a_limit_hold_with_types_too()
    {
        var machine = new Machine(Periods: 6, Repeat: 6);
        var log = Mixed(machine, seed: 2, units: 300);
        Parameter[] limited = [new("disruption", 0) { Upper = 2 }, new("wear", 0)];
        var fit = machine.Process().Fit(log, limited, TwoTypes with { Noise = null });
        double[] at = [fit.Parameters[0].Value!.Value, fit.Parameters[2].Value!.Value, fit.Noise.Value!.Value];

        Assert.Equal(new("disruption[2]", 0, 2, null), fit.Parameters[1]);
        Assert.Equal(["disruption[1]", "wear", "noise", "share[1]", "share[2]"], fit.Covariance.Keys);
        for (var unknown = 0; unknown < at.Length; unknown++)
            Near(0, Slope(LogLikelihood, at, unknown), absolute: 5e-3);

        double LogLikelihood(double[] point) =>
            PlainMixture(machine, log, [point[0], 2], point[1], fit.Types[0].Share.Value!.Value, point[2]);
    }

    [Fact]
    public void Each_unit_s_chances_add_up_and_average_to_the_shares()
    {
        var fit = new Machine().Process().Fit(Mixed(new(), seed: 3, units: 100), Machine.Unknown, TwoTypes);
        Assert.All(fit.Types[0].Chances, unit => Near(1, unit.Value + fit.Types[1].Chances[unit.Key]));
        Near(fit.Types[0].Share.Value!.Value, fit.Types[0].Chances.Values.Average());
        Assert.True(fit.Types[0].Chances.Where(unit => unit.Key[0] == 'a').Average(unit => unit.Value) > 0.7);
        Near(8 - (2 * fit.LogLikelihood!.Value), fit.Aic);
        Near((4 * Math.Log(1200)) - (2 * fit.LogLikelihood.Value), fit.Bic);

        Assert.Throws<InvalidOperationException>(fit.WithFittedCosts);
        Near(fit.Parameters[1].Value!.Value, fit.WithFittedCosts(2).Controls.Parameters![0].Value);
    }

    [Fact]
    public void A_sampling_weight_counts_a_unit_as_that_many_would()
    {
        var log = Mixed(new(), seed: 4, units: 100);
        var weighted = log.ConvertAll(one => one with { SamplingWeight = one.Unit![0] == 'a' ? 2 : 1 });
        var twins = log.Where(one => one.Unit![0] == 'a').Select(one => one with { Unit = $"twin of {one.Unit}" });
        var process = new Machine().Process();
        var byWeight = process.Fit(weighted, Machine.Unknown, TwoTypes);
        var byTwins = process.Fit([.. log, .. twins], Machine.Unknown, TwoTypes);

        Assert.Equal(StandardErrors.Robust, byWeight.Errors);
        Near(byTwins.Parameters[1].Value!.Value, byWeight.Parameters[1].Value);
        Near(byTwins.Types[0].Share.Value!.Value, byWeight.Types[0].Share.Value);
        weighted[0] = weighted[0] with { SamplingWeight = 7 };
        Refused(() => process.Fit(weighted, Machine.Unknown, TwoTypes), "several sampling weights");
    }

    [Fact]
    public void Units_that_all_choose_the_same_make_types_that_are_alike()
    {
        var log = Enumerable
            .Range(0, 20)
            .SelectMany(unit =>
                new Decision[]
                {
                    new("home", "bus") { Count = 3 },
                    new("home", "walk") { Count = 5 },
                }.Select(one => one with { Unit = $"{unit}" })
            );
        var fit = EstimateTests.Commute().Fit(log, [new("fare", 0)], new() { Types = 2 });
        Assert.Equal(FitStatus.Unidentified, fit.Status);
        Mentions(fit.Diagnosis.Single(), "alike", "'fare[1]'", "fewer types");
    }

    [Fact]
    public void Units_that_differ_are_pointed_out_and_units_that_do_not_are_not()
    {
        var machine = new Machine();
        var process = machine.Process();
        Mentions(process.Fit(Mixed(machine, seed: 5, units: 400), Machine.Unknown).Warnings.Single(), "--types 2");
        ForSeeds(40, seed =>
            Assert.Empty(process.Fit(machine.Simulate(seed, 5 * seed + 10), Machine.Unknown).Warnings)
        );
    }

    [Fact]
    public void Types_need_units_and_a_known_parameter_that_varies()
    {
        var process = new Machine().Process();
        var log = new Machine().Simulate(seed: 6, units: 20);
        Refused(() => process.Fit(log.Select(one => one with { Unit = null }), Machine.Unknown, TwoTypes), "unit");
        Refused(() => process.Fit(log, Machine.Unknown, TwoTypes with { Varying = ["waer"] }), "Did you mean 'wear'");
        Refused(() => process.Fit(log, Machine.Unknown, TwoTypes with { Types = 1 }), "types of 2 or more");
    }

    /// <summary>Each unit has, by lot, a disruption of −1 (four in ten, named a...) or of 4.</summary>
    internal static List<Decision> Mixed(Machine machine, int seed, int units)
    {
        var random = new Random(seed);
        var eager = Enumerable.Range(0, units).Count(_ => random.NextDouble() < 0.4);
        return [.. Named("a", eager, disruption: -1), .. Named("b", units - eager, disruption: 4)];

        IEnumerable<Decision> Named(string prefix, int count, double disruption) =>
            machine.Simulate(random.Next(), count, disruption).Select(one => one with { Unit = prefix + one.Unit });
    }

    private static double PlainMixture(
        Machine machine,
        List<Decision> log,
        double[] disruptions,
        double wear,
        double share,
        double noise
    )
    {
        var byType = Array.ConvertAll(disruptions, one => machine.LogProbabilities(log, one, wear, noise));
        return log.Index()
            .GroupBy(row => row.Item.Unit, row => row.Index)
            .Sum(rows => Math.Log((share * Chance(0, rows)) + ((1 - share) * Chance(1, rows))));

        double Chance(int type, IEnumerable<int> rows) => Math.Exp(rows.Sum(row => byType[type][row]));
    }

    private static double Slope(Func<double[], double> function, double[] at, int unknown)
    {
        const double Step = 3e-4;
        return (function(Moved(Step)) - function(Moved(-Step))) / (2 * Step);

        double[] Moved(double by) => [.. at.Select((value, k) => k == unknown ? value + by : value)];
    }
}
