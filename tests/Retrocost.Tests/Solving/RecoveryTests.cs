using System.Collections.Concurrent;
using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Engines;
using Retrocost.Engines.Staged;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Solving;

namespace Retrocost.Tests.Solving;

/// <summary>What the search does when an engine falls short or a model is large, as its trace shows it.</summary>
public sealed class RecoveryTests
{
    private static readonly Thresholds AllAreLarge = new() { SmallColumns = 0 };

    public static TheoryData<string> Families => [.. ModelFamilies.Names];

    [Theory]
    [MemberData(nameof(Families))]
    public void A_family_is_solved_with_the_standard_settings_alone(string family)
    {
        var trace = new ConcurrentQueue<string>();
        Proven(ModelFamilies.Pose(family, states: 20, seed: 1).NearestCosts(new() { Trace = trace.Enqueue }));
        Assert.DoesNotContain(trace, ModelFamilies.IsFallback);
    }

    // The last prices of Average bear on the distance only through products of many tiny probabilities.
    [Theory]
    [InlineData("stock", 45, 3)]
    [InlineData("reservoir", 50, 8)]
    public void The_interior_point_follows_slopes_below_its_factors_rounding(string family, int states, int seed)
    {
        var program = new FiniteProgram(FormOf(ModelFamilies.Pose(family, states, seed)), ProgramKind.Average, 4);
        var goal = new EngineGoal(5e-8, Alone: true, Threads: 1, CleanPrices: false, OnProgress: null, default);
        using var run = new StagedEngine(DenseKernels.Widest).Solve(program, start: null, goal);
        Assert.InRange(run.Bounds.Gap, -1e-12, 1e-6);
    }

    [Fact]
    public void Frozen_costs_meet_their_conditions_beside_a_rare_large_one()
    {
        var trace = new ConcurrentQueue<string>();
        var problem = ModelFamilies.Pose("screening", states: 100, seed: 1, new() { TieOverTime = true });
        Proven(problem.NearestCosts(new() { Trace = trace.Enqueue }));
        Assert.DoesNotContain(trace, ModelFamilies.IsFallback);
    }

    [Fact]
    public void The_trace_names_each_horizon_and_engine_and_why_it_ended()
    {
        var (result, trace) = Search(new RandomProcess(3).Pose(), new());
        Assert.All(result.History, step =>
            Assert.Contains(trace, line => line.StartsWith($"horizon {step.Horizon}:", StringComparison.Ordinal))
        );
        Mentions(string.Join('\n', trace), $"Cycle({result.Horizon}): staged, standard: converged, gap");
        Assert.Equal("search: optimal", trace[^1]);
    }

    [Fact]
    public void Reserves_follow_an_engine_that_stalls_in_order()
    {
        var problem = new RandomProcess(3).Pose();
        var (result, trace) = Search(problem, new(), horizon: 6, new Crude(share: 0.5));
        Assert.Equal(
            ["Truncation(6): staged: stalled", "Truncation(6): HiGHS, simplex: converged"],
            trace.Take(2).Select(line => line[..line.LastIndexOf(',')])
        );
        Near(problem.NearestCosts(new() { Horizon = 6 }).LowerBound, result.Lower);
    }

    [Fact]
    public void A_near_miss_is_refined_and_not_solved_again()
    {
        var problem = new RandomProcess(3).Pose();
        var (result, trace) = Search(problem, new() { NearMiss = 0.1 }, horizon: 6, new Crude(share: 1 - 1e-5));
        Assert.DoesNotContain(trace, line => line.Contains("HiGHS", StringComparison.Ordinal));
        Mentions(string.Join('\n', trace), "from the engine's solution");
        Assert.Equal(SolveStatus.Truncated, result.Status);
        Near(problem.NearestCosts(new() { Horizon = 6 }).LowerBound, result.Lower);
    }

    [Fact]
    public void Costs_beyond_an_engines_range_are_refined_from_the_origin()
    {
        var problem = new RandomProcess(3).Pose();
        var (result, trace) = Search(problem, new() { CostRange = 0 }, horizon: 6);
        Mentions(trace[0], "refinement");
        Mentions(string.Join('\n', trace), "from the origin");
        Near(problem.NearestCosts(new() { Horizon = 6 }).LowerBound, result.Lower);
    }

    [Fact]
    public void A_large_model_reaches_the_same_vertex_as_a_small_one() => ForSeeds(12, seed =>
        {
            // Every move of the queue is to a neighbour, so many answers are equally near.
            var problem = ModelFamilies.Pose("admission", states: 8 + seed, seed: 5 * seed);
            foreach (var horizon in new int?[] { 10, null })
            {
                var small = Search(problem, new(), horizon).Result;
                var large = Search(problem, AllAreLarge, horizon).Result;
                Assert.Equal(small.Status, large.Status);
                Near(small.Upper, large.Upper);
                Assert.Equal(Changed(small.UpperProof), Changed(large.UpperProof));
            }
        });

    [Theory]
    [InlineData(null)]
    [InlineData(8)]
    public void A_large_model_with_many_actions_is_solved_on_few_of_them(int? horizon)
    {
        var problem = ModelFamilies.Pose("stock", states: 60, seed: 15);
        var (whole, wholeTrace) = Search(problem, new() { SmallColumns = int.MaxValue }, horizon);
        var (screened, trace) = Search(problem, AllAreLarge, horizon);
        Assert.Equal(whole.Status, screened.Status);
        Near(whole.Upper, screened.Upper);
        Assert.InRange(Changed(screened.UpperProof), 1, Changed(whole.UpperProof) + 3);
        Assert.InRange(LastColumns(trace), 1, 0.8 * LastColumns(wholeTrace));

        static int LastColumns(string[] trace) =>
            int.Parse(trace.Last(line => line.EndsWith(" columns", StringComparison.Ordinal)).Split(' ')[^2], null);
    }

    [Fact]
    public void A_large_program_gets_its_proof_from_the_limits_on_its_parameters()
    {
        var program = LinearProgram.Create(stage =>
        {
            stage.Column("coal", 2).MovesWith("carbon", 1);
            stage.Column("wind", 5);
            stage.Row("demand").Add("coal").Add("wind").EqualTo(1);
        });
        var controls = new Controls { Parameters = [new("carbon", 0)], Allow = Allow.Decrease };
        var problem = program.WithPlan((_, column) => column == "wind" ? 1 : 0, controls);
        var (result, _) = Search(problem, AllAreLarge);
        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.True(result.LowerProof.Bound(weighted: false).ShowsInfeasible);
        Near(3, Assert.Single(result.FeasibilityRelaxation.Limits).Needed);
    }

    [Fact]
    public void A_large_model_is_called_infeasible_without_waiting_for_its_easing()
    {
        var frozen = new RandomProcess(3).Pose(new() { MaxRelativeChange = 1e-6 });
        var patient = Search(frozen, AllAreLarge with { RelaxationTime = TimeSpan.FromHours(1) }).Result;
        Assert.NotEmpty(patient.FeasibilityRelaxation.Limits);

        var hasty = Search(frozen, AllAreLarge with { RelaxationTime = TimeSpan.Zero }).Result;
        Assert.Equal(SolveStatus.Infeasible, hasty.Status);
        Assert.True(hasty.LowerProof.Bound(weighted: false).ShowsInfeasible);
        Assert.Empty(hasty.FeasibilityRelaxation.Limits);
    }

    [Fact]
    public void The_prices_of_one_horizon_give_the_same_distance_at_a_longer_one() => ForSeeds(10, seed =>
        {
            var form = FormOf(new RandomProcess(seed).Pose());
            var shorter = new FiniteProgram(form, ProgramKind.Cycle, form.Timeline.Lead + 1);
            var longer = new FiniteProgram(form, ProgramKind.Cycle, shorter.Horizon + 5);
            using var run = new HighsEngine().Solve(shorter, start: null, new(1e-9, true, 1, true, null, default));

            var start = StartingPoint.After(run.Bounds).ExtendedTo(longer);
            var bounds = new BestBounds(longer);
            bounds.Offer(start.Prices, 1, start.Multipliers, 1);
            Near(run.Bounds.Upper, bounds.Upper, 1e-7, 1e-8);
        });

    private static InverseForm FormOf(Problem problem) => new FormBuilder(problem.Posed).Form;

    private static int Changed(UpperProof proof) =>
        proof
            .Program.Groups.SelectMany(group => group.Stage.Cost)
            .Zip(proof.Costs)
            .Count(cost => cost.First != cost.Second);

    private static (SearchResult Result, string[] Trace) Search(
        Problem problem,
        Thresholds thresholds,
        int? horizon = null,
        IEngine standIn = null
    )
    {
        var trace = new ConcurrentQueue<string>();
        var options = new SolveOptions { Horizon = horizon, Trace = trace.Enqueue };
        var engines = new EngineChoice(options, new Diagnostics(), standIn, default) { Thresholds = thresholds };
        return (new HorizonSearch(FormOf(problem), options, engines, default).Run(), [.. trace]);
    }

    /// <summary>An engine whose multipliers prove only a share of what they should.</summary>
    private sealed class Crude(double share) : IEngine
    {
        public Engine Name => Engine.Staged;

        public long Bytes(FiniteProgram program, bool alone) => 0;

        public IEngineRun Solve(FiniteProgram program, StartingPoint start, EngineGoal goal)
        {
            using var exact = new HighsEngine().Solve(program, start, goal);
            var bounds = new BestBounds(program);
            bounds.Offer(exact.Bounds.Prices, 1, exact.Bounds.Multipliers, share);
            return new Finished(bounds, goal.TerminationAt(bounds));
        }

        private sealed record Finished(BestBounds Bounds, Termination Termination) : IEngineRun
        {
            public void MoveToVertex(double allowance) { }

            public void Dispose() { }
        }
    }
}
