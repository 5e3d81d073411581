using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Models.Losses;

/// <summary>
/// Occupancies that repeat, falling by q with each turn of the cycle, and are nowhere above the policy's own. They are
/// as much of the first turn as a turn leads back to, which is nearly all of it once the process has mixed.
/// </summary>
internal sealed class OccupancyFloor
{
    // What a turn may still take away, as a share of each state's occupancy, and the share of the largest that is none.
    private const double MostLeak = 1e-13;
    private const double Negligible = 1e-15;

    // A process that has not mixed after so many moves gets the floor 0, which is always one.
    private const long MostMoves = 200_000_000;

    private readonly ProcessProblem problem;
    private readonly Timeline timeline;
    private readonly double[][] policy;
    private readonly double decay;

    private OccupancyFloor(ProcessProblem problem, Timeline timeline)
    {
        this.problem = problem;
        this.timeline = timeline;
        var given = new PolicyValues(problem, problem.Timeline, CancellationToken.None).GivenPolicy();
        policy = Arrays.Of(timeline.Cycle, k => given[problem.Timeline.Listed(timeline.Lead + k)]);
        decay = Math.Pow(problem.WeightDecay, timeline.Cycle);
    }

    /// <summary>For each period of a timeline's cycle, each choice's floor, summed over the repeats.</summary>
    public static double[][] Of(ProcessProblem problem, Timeline timeline)
    {
        var floor = new OccupancyFloor(problem, timeline);
        var states = floor.Lasting();
        return Arrays.Of(timeline.Cycle, k =>
        {
            var choices = floor.Choices(k, states);
            states = floor.After(k, choices);
            return choices.Times(1 / (1 - floor.decay));
        });
    }

    private double[] Lasting()
    {
        var lead = timeline.Lead;
        var states = problem.MovesAt(lead).SumByState(problem.Occupancies.On(timeline.First(lead + 1))[lead]);
        var least = Negligible * Vectors.Largest(states);
        var moves = Enumerable
            .Range(lead, timeline.Cycle)
            .Sum(period => (long)problem.NextAt(period).Entries + states.Length);
        for (var turns = MostMoves / moves; turns > 0 && decay < 1; turns--)
        {
            var later = states;
            for (var k = 0; k < timeline.Cycle; k++)
                later = After(k, Choices(k, later));

            var holds = true;
            for (var row = 0; row < states.Length; row++)
            {
                var returned = later[row] / decay;
                if (returned >= states[row] * (1 - MostLeak))
                    continue;
                holds = false;
                states[row] = returned > least ? returned : 0;
            }

            if (holds)
                return states;
        }

        return new double[states.Length];
    }

    private double[] Choices(int k, double[] states)
    {
        var rows = problem.MovesAt(timeline.Lead + k).Own.Row;
        return Arrays.Of(rows.Length, choice => policy[k][choice] * states[rows[choice]]);
    }

    private double[] After(int k, double[] choices)
    {
        var next = problem.NextAt(timeline.Lead + k);
        var states = new double[problem.MovesAt(timeline.Lead + k + 1).States.Length];
        for (var choice = 0; choice < choices.Length; choice++)
        {
            if (choices[choice] > 0)
                next.AddColumnTo(states, choice, problem.Discount * choices[choice]);
        }

        return states;
    }
}
