using Retrocost.Algebra;
using Retrocost.Engines;
using Retrocost.Engines.Staged;
using Retrocost.Form;
using Retrocost.Models;

namespace Retrocost.Tests.Solving;

public abstract class ProcessProperties(Engine engine)
{
    private readonly SolveOptions options = new() { Engine = engine };

    [Fact]
    public void A_truncation_has_the_value_of_its_definition() => ForSeeds(30, seed =>
        {
            var (process, horizon, margin) = (new RandomProcess(seed), 1 + (seed % 9), seed % 3 * 0.1);
            var answer = process
                .Pose(new() { CostBound = 6, Margin = margin })
                .NearestCosts(options with { Horizon = horizon });
            Assert.Equal(SolveStatus.Truncated, answer.Status);
            Assert.Null(answer.UpperBound);
            Assert.Empty(answer.Verify());
            Near(process.Truncation(horizon, 6, margin), answer.LowerBound, 1e-7);
        });

    [Fact]
    public void Cut_rises_with_the_horizon_and_stays_below_Average_and_Cycle() => ForSeeds(15, seed =>
        {
            var process = new RandomProcess(seed);
            var (form, earlier) = (new FormBuilder(process.Pose().Posed).Form, 0.0);
            foreach (var horizon in new[] { 3, 4, 9 })
            {
                var (cut, average, cycle) = (
                    Value(ProgramKind.Truncation),
                    Value(ProgramKind.Average),
                    Value(ProgramKind.Cycle)
                );
                AtMost(earlier, earlier = cut);
                AtMost(cut, average);
                AtMost(average, cycle);

                double Value(ProgramKind kind)
                {
                    IEngine solver = engine == Engine.Highs ? new HighsEngine() : new StagedEngine(DenseKernels.Widest);
                    using var run = solver.Solve(
                        new FiniteProgram(form, kind, horizon),
                        start: null,
                        new(1e-9, true, 1, true, null, default)
                    );
                    Near(run.Bounds.Lower, run.Bounds.Upper, 1e-7, 1e-8);
                    return run.Bounds.Upper;
                }
            }
        });

    [Fact]
    public void An_answer_makes_the_policy_optimal_and_solves_again_to_zero() => ForSeeds(40, seed =>
        {
            var answer = new RandomProcess(seed).Pose().NearestCosts(options);
            Proven(answer);
            Assert.True(answer.WithNewCosts().Forward().PolicyIsOptimal);
            Assert.Equal(0, Proven(answer.WithNewCosts().NearestCosts(options)));
            Near(answer.Changes.Count > 0 ? 1 : 0, answer.Changes.Sum(change => change.Share));
            Assert.All(answer.Changes, change => Assert.StartsWith("otherwise ", change.Why, StringComparison.Ordinal));
        });

    /// <summary>
    /// At a vertex the tight conditions fix the prices that matter, so there are no more changes than ties with a
    /// rival.
    /// </summary>
    [Fact]
    public void An_answer_is_a_vertex_with_no_dust() => ForSeeds(60, seed =>
        {
            var answer = new RandomProcess(seed).Pose().NearestCosts(options);
            var (program, prices, _) = answer.Attempt.Result.UpperProof;
            var (values, changed, tied) = (program.Values(prices), 0, 0);
            foreach (var group in program.Groups)
            {
                foreach (var (j, cost) in answer.Costs.At(group.Period).Index())
                {
                    changed += cost != group.Stage.Cost[j] && Math.Abs(cost) < answer.Problem.CostBound ? 1 : 0;
                    tied +=
                        group.Stage.Position[j] != Position.Own && Math.Abs(cost - values[group.Offset + j]) < 1e-8
                            ? 1
                            : 0;
                }
            }

            Assert.InRange(changed, 0, tied);
        });

    [Fact]
    public void Scaling_the_costs_scales_the_distance_and_rewards_mirror_costs() => ForSeeds(20, seed =>
        {
            var process = new RandomProcess(seed);
            var distance = Proven(process.Pose().NearestCosts(options));
            Near(distance, Proven(process.Pose(scale: 1e-6).NearestCosts(options)) * 1e6);
            Near(distance, Proven(process.Pose(scale: 1e6).NearestCosts(options)) / 1e6);
            Near(distance, Proven(process.Pose(rewards: true).NearestCosts(options)));
        });

    [Fact]
    public void A_process_written_as_a_staged_program_has_the_same_distance() => ForSeeds(15, seed =>
        {
            var p = new RandomProcess(seed);

            // Each state gets one unit of inflow in every period, so that the policy's columns are in use everywhere.
            var program = LinearProgram.CreateStaged(p.Discount, p.Periods + 1, p.Repeat, (period, stage) =>
            {
                var rows = Arrays.Of(p.States, s => stage.Row($"s{s}"));
                var inflow = new double[p.States];
                foreach (var (_, s, a) in p.Choices(1))
                {
                    stage.Column($"s{s}a{a}", p.Cost[p.Listed(period - 1), s, a]);
                    rows[s].Add($"s{s}a{a}");
                    for (var next = 0; next < p.States && period > 1; next++)
                    {
                        rows[next].Add($"s{s}a{a}", -p.Next[p.Listed(period - 2), s, a][next], lag: 1);
                        inflow[next] += Plan(period - 1, $"s{s}a{a}") * p.Next[p.Listed(period - 2), s, a][next];
                    }
                }

                Array.ForEach(Arrays.Of(p.States, s => s), s => rows[s].EqualTo(1 - inflow[s]));
            });
            Near(Proven(p.Pose().NearestCosts(options)), Proven(program.NearestCosts(Plan, options: options)));

            double Plan(int period, string column) =>
                p.Policy[p.Listed(period - 1), column[1] - '0'] == column[3] - '0' ? 1 : 0;
        });

    public sealed class OnStaged() : ProcessProperties(Engine.Staged);

    public sealed class OnHighs() : ProcessProperties(Engine.Highs);
}
