using Retrocost.Models.Processes;

namespace Retrocost.Tests.Models;

public sealed class ChainTests
{
    [Theory]
    [InlineData(0.9999, 0, 0, false)]
    [InlineData(0.9999, 0, 0, true)]
    [InlineData(1, 0.3, 0, false)]
    [InlineData(0.9999, 0.1, 0.2, false)]
    [InlineData(0.9999, 0.1, 0.2, true)]
    [InlineData(1, 0, 0.2, true)]
    public void A_long_chain_takes_few_rounds(double discount, double stay, double back, bool isListedBackwards)
    {
        const int States = 3_000;
        var problem = (ProcessProblem)Corridor(States, discount, stay, back, isListedBackwards).Posed;
        var passes = 0;
        var best = new ProcessValues(problem, problem.Timeline, default).Improve(CountedCosts, keepPolicy: false);

        Assert.InRange(passes, 1, 60);
        var moves = problem.MovesAt(0);
        var walk = problem.Model.Actions.Find("walk");
        Assert.All(moves.States, state => Assert.Equal(1, best.Policy[0][moves.Find(state, walk)]));

        double[] CountedCosts(int period)
        {
            passes++;
            return problem.SignedCostsAt(period);
        }
    }

    [Fact]
    public void Leaps_end_at_the_values_of_backward_induction() => ForSeeds(12, seed =>
        {
            var random = new Random(seed);
            var problem = Corridor(
                random.Next(40, 90),
                0.9,
                random.NextDouble() / 3,
                random.NextDouble() / 2,
                seed % 2 == 0
            );
            var induced = problem.Forward(horizon: 400).Values;
            Assert.All(problem.Forward().Values, pair => Near(induced[pair.Key], pair.Value, share: 1e-9));
        });

    [Fact]
    public void Finding_the_weights_of_a_payout_can_be_stopped()
    {
        var corridor = Corridor(3_000, 0.9999, 0.1, 0.2, isListedBackwards: false);
        var payout = corridor.WithControls(new() { Distance = DistanceKind.Payout });
        var builder = new Retrocost.Models.FormBuilder(payout.Posed);
        Assert.False(builder.TryPrepare(new CancellationToken(canceled: true)));
        Assert.Equal(SolveStatus.Stopped, payout.NearestCosts(new() { TimeLimit = TimeSpan.Zero }).Status);

        var loss = corridor.Forward().GivenObjective - corridor.Forward().Objective;
        Near(loss.Value, Proven(payout.NearestCosts()));
    }

    /// <summary>Walk on to a prize at the far end, or quit. The policy quits.</summary>
    private static Problem Corridor(int states, double discount, double stay, double back, bool isListedBackwards) =>
        DecisionProcess
            .Create(discount, periods: 1, repeat: 1, (_, choices) =>
            {
                var all = Enumerable.Range(0, states);
                foreach (var state in isListedBackwards ? all.Reverse() : all)
                {
                    var isLast = state == states - 1;
                    (string, double)[] next = isLast
                        ? [("out", 1)]
                        : [($"{state + 1}", 1 - stay - back), ($"{state}", stay), ($"{Math.Max(0, state - 1)}", back)];
                    choices.Add($"{state}", "quit", cost: 0, ("out", 1));
                    choices.Add($"{state}", "walk", isLast ? -1000 : 0.001, next);
                }
            })
            .WithPolicy((_, _) => "quit");
}
