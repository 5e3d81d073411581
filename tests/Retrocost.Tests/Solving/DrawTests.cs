using Retrocost.Formats;
using Retrocost.Solving.Draws;

namespace Retrocost.Tests.Solving;

/// <summary>Draws of counted moves, sampled models, and the held-out loss.</summary>
public sealed class DrawTests : IDisposable
{
    private const string Header = "state,action,next_state,count\n";
    private const string Counts =
        Header
        + "young,wait,young,10\nyoung,wait,old,30\nyoung,cut,young,5\nold,wait,young,5\nold,wait,old,15\n"
        + "old,cut,young,9\n";

    private readonly Folder folder = Folder.Woodland().With("transitions.csv", Counts);

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void Counts_are_drawn_and_halved_with_the_right_mean_and_variance(double scale)
    {
        const int Samples = 4000;
        double[] counts = [3 * scale, 1 * scale, 6 * scale];
        var total = counts.Sum();
        var sampler = new CountSampler(seed: 1, stream: 0);
        Check(sampler.Redraw, total, varianceFactor: 1);
        Check(sampler.Half, total / 2, varianceFactor: total / 2 / (total - 1));

        void Check(Func<double[], double[]> draw, double size, double varianceFactor)
        {
            var samples = Enumerable.Range(0, Samples).Select(_ => draw(counts)).ToList();
            Assert.All(samples, sample => Assert.Equal(size, sample.Sum()));
            foreach (var (k, count) in counts.Index())
            {
                var mean = size * count / total;
                var variance = mean * (1 - (count / total)) * varianceFactor;
                Near(mean, samples.Average(sample => sample[k]), share: 0, absolute: 4 * Math.Sqrt(variance / Samples));
                Near(variance, samples.Average(sample => Math.Pow(sample[k] - mean, 2)), share: 0.1);
            }
        }
    }

    [Fact]
    public void Draws_depend_on_the_seed_and_not_on_the_threads()
    {
        var problem = folder.Problem(("tie", "time"));
        Assert.Equal(Figures(seed: 1, threads: 1), Figures(seed: 1, threads: 4));
        Assert.NotEqual(Figures(seed: 1, threads: 1), Figures(seed: 2, threads: 1));

        List<double?> Figures(int seed, int threads)
        {
            var draws = problem
                .NearestCosts(
                    new()
                    {
                        Draws = 8,
                        Seed = seed,
                        Threads = threads,
                    }
                )
                .Draws;
            return [draws.HeldOutLoss, .. draws.All.Select(draw => draw.Distance)];
        }
    }

    // Of 8 actions that each pay 1 half of the time, the best in 20 trials seems to pay about 0.16 more.
    [Fact]
    public void Where_all_actions_are_alike_nothing_survives_the_test()
    {
        var results = Enumerable.Range(1, 30).Select(seed => Bandit(new(seed), 20, edge: 0)).ToList();
        Assert.InRange(results.Average(draws => draws.MainLoss.Value), 0.1, 0.22);
        Assert.InRange(results.Average(draws => draws.HeldOutLoss.Value), -0.06, 0.06);
        Assert.Contains(results, draws => draws.ChanceShare > 0.5);
    }

    [Fact]
    public void A_real_loss_survives_it()
    {
        var draws = Bandit(new(1), 5000, edge: 0.2);
        Assert.InRange(draws.HeldOutLoss.Value, 0.17, 0.23);
        Assert.Null(draws.ChanceShare);
        Assert.InRange(draws.OldLoss.To - draws.OldLoss.From, 0.01, 0.06);
    }

    [Fact]
    public void An_action_that_was_seen_once_is_not_chosen()
    {
        var answer = Episodes("s,usual,lost,50,0\ns,lucky,won,1,1\n", draws: 3);
        Near(1, answer.OldLoss);
        Assert.Equal(0, answer.Draws.HeldOutLoss);
        Assert.Contains(answer.CodedWarnings, warning => warning.Code == "loss-may-be-chance");
    }

    // One half has the only way out, and there the usual action earns 1. In the other it never ends, and earns nothing.
    [Fact]
    public void A_draw_in_which_the_policy_never_ends_is_drawn_again_and_a_half_earns_nothing_more()
    {
        var answer = Episodes("s,usual,s,3,0\ns,usual,won,1,1\ns,other,won,4,2\n", draws: 30);
        Assert.All(answer.Draws.All, draw => Near(1, draw.OldLoss));
        Assert.InRange(answer.Draws.Redrawn, 3, 40);
        Near(((2 - 1) + (2 - 0)) / 2.0, answer.Draws.HeldOutLoss);
    }

    [Fact]
    public void Each_sampled_model_has_the_answer_that_it_has_alone() => ForSeeds(6, seed =>
        {
            var random = new Random(seed);
            var rows =
                from model in Enumerable.Range(1, 3)
                from choice in (string[])["young,wait", "young,cut", "old,wait", "old,cut"]
                let chance = random.Next(1, 8) / 8.0
                from move in (string[])[$"young,{chance}", $"old,{1 - chance}"]
                orderby random.Next()
                select $"m{model},{choice},{move}\n";
            folder.With("transitions.csv", "idoutcome,state,action,next_state,probability\n" + string.Concat(rows));
            folder.With(
                "costs.csv",
                "state,action,next_state,cost\nyoung,wait,old,-1\nyoung,cut,,1.5\nold,wait,old,-6\nold,cut,young,-2\n"
            );
            var all = folder.Problem(("outcome", "all"), ("tie", "time")).NearestCosts().Draws.All;
            Assert.Equal(["m1", "m2", "m3"], all.Select(draw => draw.Name).Order());
            foreach (var draw in all)
                Near(Proven(folder.Problem(("outcome", draw.Name), ("tie", "time")).NearestCosts()), draw.Distance);
        });

    [Fact]
    public void Sampled_models_must_have_the_same_choices()
    {
        folder.With(
            "transitions.csv",
            "idoutcome,state,action,next_state,probability\n1,a,x,a,1\n1,a,y,a,1\n2,a,x,a,1\n"
        );
        folder.With("costs.csv", "state,cost\na,1\n").With("policy.csv", "state,action\na,x\n");
        Refused(() => folder.Problem(("outcome", "all")), "the model '1' has 'y' in 'a'", "'2' has not");
    }

    [Fact]
    public void Few_counts_get_a_warning_only_where_they_decide_the_answer()
    {
        Mentions(Assert.Single(folder.Problem().NearestCosts().Warnings), "'cut' in 'old' (9)", "--draws");
        folder.With(
            "transitions.csv",
            Counts.Replace(",5\nold,wait,old,15", ",500\nold,wait,old,1500").Replace(",9", ",900")
        );
        Assert.Empty(folder.Problem().NearestCosts().Warnings);
    }

    [Fact]
    public void Draws_need_whole_counts()
    {
        Refused(
            () => folder.With("transitions.csv", Folder.Transitions).Problem().NearestCosts(new() { Draws = 2 }),
            "column count"
        );
        folder.With("transitions.csv", Counts.Replace(",9", ",9.5"));
        Refused(() => folder.Problem().NearestCosts(new() { Draws = 2 }), "transitions.csv:7", "not a whole number");
    }

    [Fact]
    public void A_cancellation_keeps_the_answer_and_the_draws_that_are_done()
    {
        using var stop = new CancellationTokenSource();
        var options = new SolveOptions
        {
            Draws = 50,
            Threads = 1,
            DrawProgress = new StopAfter(3, stop),
        };
        var answer = folder.Problem().NearestCosts(options, stop.Token);
        Assert.Equal(SolveStatus.Optimal, answer.Status);
        Assert.Equal(3, answer.Draws.All.Count);
        Assert.Contains("Stopped after 3 of 50 draws.", answer.Warnings);
    }

    public void Dispose() => folder.Dispose();

    /// <summary>One decision, whose outcomes differ only in what they pay.</summary>
    private DrawResults Bandit(Random random, int trials, double edge)
    {
        var rows = Enumerable
            .Range(0, 8)
            .Select(action =>
            {
                var wins = Enumerable.Range(0, trials).Count(_ => random.NextDouble() < 0.5 + (action == 7 ? edge : 0));
                var name = action == 0 ? "usual" : $"a{action}";
                return $"s,{name},over,{wins},1\ns,{name},over,{trials - wins},0\n";
            });
        return Episodes(string.Concat(rows), draws: trials > 100 ? 20 : 4).Draws;
    }

    private Answer Episodes(string rows, int draws)
    {
        folder
            .With("moves.csv", "state,action,next_state,count,reward\n" + rows)
            .With("policy.csv", "state,action\ns,usual\n");
        var settings = new Dictionary<string, string> { ["discount"] = "1", ["policy"] = folder["policy.csv"] };
        return ProblemFile.Read(folder["moves.csv"], settings).NearestCosts(new() { Draws = draws });
    }

    private sealed class StopAfter(int draws, CancellationTokenSource stop) : IProgress<DrawProgress>
    {
        public void Report(DrawProgress value)
        {
            if (value.Done == draws)
                stop.Cancel();
        }
    }
}
