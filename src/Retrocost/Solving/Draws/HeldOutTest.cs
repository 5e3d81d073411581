using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Solving.Draws;

/// <summary>
/// The best policy of a counted model exploits its errors, and so seems to gain over any other. A fair test chooses it
/// on one half of the observed moves, and measures its gain on the other.
/// </summary>
internal sealed class HeldOutTest
{
    private readonly ProcessProblem problem;
    private readonly OtherMoves otherMoves;
    private readonly Timeline timeline;
    private readonly CancellationToken cancellation;
    private readonly double[][] given;

    // For each period, the choices that the best policy may take.
    private readonly int[][] eligible;

    public HeldOutTest(ProcessProblem problem, CancellationToken cancellation)
    {
        this.problem = problem;
        this.cancellation = cancellation;
        otherMoves = new(problem);
        timeline = problem.Model.Timeline;
        given = Arrays.Of(timeline.Periods, period => problem.Model.PeriodAt(period).Policy!);
        eligible = Arrays.Of(timeline.Periods, Eligible);
    }

    /// <summary>
    /// The policy with no action in the states from which it cannot end, which are then worth 0. Unless the process
    /// must end, that is the policy itself.
    /// </summary>
    public static double[][] WhereItEnds(ProcessProblem process, double[][] policy)
    {
        if (!process.Model.MustReachAnEnd)
            return policy;

        var timeline = process.Model.Timeline;
        var ways = Array.ConvertAll(policy, period => period.ToArray());
        WaysOut.Of(process, timeline, policy).Follow(ways, (_, _) => true);
        return Arrays.Of(policy.Length, period =>
        {
            var moves = process.MovesAt(period);
            var hasWay = moves.SumByState(ways[period]);
            return Arrays.Of(moves.Count, choice => hasWay[moves.Own.Row[choice]] > 0 ? policy[period][choice] : 0);
        });
    }

    /// <summary>The gain on one random split, as the mean of both ways round.</summary>
    public double Gain(CountSampler sampler)
    {
        Dictionary<CountedPeriod, double[][]> first = [];
        Dictionary<CountedPeriod, double[][]> second = [];
        foreach (var period in otherMoves.Counts)
        {
            // A single move cannot be split, and the given policy may need it on both sides.
            first[period] = Array.ConvertAll(period.Counts, all => all.Sum() < 2 ? all : sampler.Half(all));
            second[period] = [.. period.Counts.Zip(first[period], Rest)];
        }

        var one = Posed(otherMoves.With(first));
        var other = Posed(otherMoves.With(second));
        return (GainOn(other, Best(one)) + GainOn(one, Best(other))) / 2;

        static double[] Rest(double[] all, double[] half) =>
            all == half ? all : Arrays.Of(all.Length, k => all[k] - half[k]);
    }

    /// <summary>Those with two moves or more. A state that has none keeps the given policy's, if it has any.</summary>
    private int[] Eligible(int period)
    {
        var moves = problem.MovesAt(period);
        var counts = problem.Model.Evidence!.CountsAt!(period);
        List<int> choices = [];
        for (var row = 0; row < moves.States.Length; row++)
        {
            var all = moves.ChoicesOf(row).ToList();
            var tested = all.FindAll(choice => counts.Total(moves.States[row], moves.Action[choice]) >= 2);
            var taken = all.FindAll(choice => given[period][choice] > 0);
            choices.AddRange(new[] { tested, taken, all }.First(some => some.Count > 0));
        }

        return [.. choices];
    }

    /// <summary>With no policy, since the given one may never end in a half.</summary>
    private ProcessProblem Posed(ProcessModel model) =>
        new(
            model.WithEachPeriod(period => period with { Policy = null, Features = null }) with
            {
                HeldParameters = null,
            },
            new() { Start = problem.Controls.Start },
            []
        );

    private double[][] Best(ProcessProblem half)
    {
        var periods = Arrays.Of(timeline.Periods, period => Offered(half.Model.PeriodAt(period), eligible[period]));
        var offered = Posed(half.Model with { PeriodAt = period => periods[timeline.Listed(period)] });
        var canEnd = WhereItEnds(offered, Array.ConvertAll(eligible, choices => Arrays.Filled(choices.Length, 1.0)));
        var best = new ProcessValues(offered, timeline, cancellation).Improve(
            offered.SignedCostsAt,
            isKept: (period, row) => canEnd[period][offered.MovesAt(period).FirstChoice[row]] == 0,
            start: Array.ConvertAll(eligible, choices => new double[choices.Length])
        );
        return Arrays.Of(timeline.Periods, period => OnAllChoices(period, best.Policy[period]));

        static ProcessPeriod Offered(ProcessPeriod period, int[] choices) =>
            choices.Length == period.Moves.Count ? period : period.Take(choices);
    }

    /// <summary>Where nothing was chosen, because nothing leads to an end, the given policy stays.</summary>
    private double[] OnAllChoices(int period, double[] chosen)
    {
        var moves = problem.MovesAt(period);
        var policy = new double[moves.Count];
        foreach (var (k, choice) in eligible[period].Index())
            policy[choice] = chosen[k];
        var acts = moves.SumByState(policy);
        return Arrays.Of(moves.Count, choice =>
            acts[moves.Own.Row[choice]] > 0 ? policy[choice] : given[period][choice]
        );
    }

    private double GainOn(ProcessProblem half, double[][] chosen)
    {
        var values = new PolicyValues(half, timeline, cancellation);
        return Cost(given) - Cost(chosen);

        double Cost(double[][] policy) =>
            values.FromStart(values.Evaluate(WhereItEnds(half, policy), half.SignedCostsAt));
    }
}
