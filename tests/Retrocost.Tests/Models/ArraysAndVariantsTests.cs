using Retrocost.Formats;

namespace Retrocost.Tests.Models;

public sealed class ArraysAndVariantsTests
{
    private static readonly ProcessArrays Machine = new()
    {
        Discount = 0.9,
        States = ["good", "worn", "scrap"],
        Actions = ["run", "sell"],
        Transitions =
        [
            new[,,]
            {
                {
                    { 0.5, 0.5, 0 },
                    { 0, 0, 0 },
                },
                {
                    { 0, 1, 0 },
                    { 0, 0, 1 },
                },
                {
                    { 0, 0, 0 },
                    { 0, 0, 0 },
                },
            },
        ],
        Rewards =
        [
            new double[,]
            {
                { 10, 0 },
                { 4, 5 },
                { 0, 0 },
            },
        ],
        Terminal = [0, 0, 20],
        Features = new Dictionary<string, double[,]>
        {
            ["price"] = new double[,]
            {
                { 0, 0 },
                { 0, 1 },
                { 0, 0 },
            },
        },
        Policy =
        [
            [-1, 1, -1],
        ],
    };

    [Fact]
    public void Arrays_give_the_answer_of_the_same_model_in_code() => ForSeeds(15, seed =>
        {
            var model = new RandomProcess(seed);
            var periods = Enumerable.Range(0, model.Periods).ToList();
            var transitions = periods.ConvertAll(_ => new double[model.States, model.Actions, model.States]);
            var costs = periods.ConvertAll(_ => new double[model.States, model.Actions]);
            var policy = periods.ConvertAll(_ => new int[model.States]);
            foreach (var (t, s, a) in model.Choices(model.Periods))
            {
                costs[t][s, a] = model.Cost[t, s, a];
                policy[t][s] = model.Policy[t, s];
                foreach (var (to, probability) in model.Next[t, s, a].Index())
                    transitions[t][s, a, to] = probability;
            }

            var arrays = new ProcessArrays
            {
                Discount = model.Discount,
                Repeat = model.Repeat,
                Transitions = transitions,
                Costs = costs,
                Policy = policy,
            };
            Near(Proven(model.Pose().NearestCosts()), Proven(arrays.ToProblem().NearestCosts()));
        });

    [Fact]
    public void Arrays_have_names_ends_and_features()
    {
        // Running a worn machine for ever earns 40, and selling it 5 + 0.9 × 20.
        var answer = Machine.ToProblem(new() { Parameters = [new("price", 5)] }).NearestCosts();
        Near(17, Proven(answer));
        Near(22, answer.Parameters[0].Value);
        Near(5 + 18, (Machine with { Until = 1 }).ToProblem().Forward().Values["worn"]);
    }

    [Fact]
    public void Arrays_that_do_not_fit_are_refused()
    {
        Refused(() => (Machine with { Rewards = [new double[2, 3]] }).ToProblem(), "Rewards", "2 × 3", "3 × 2");
        Refused(() => (Machine with { Costs = Machine.Rewards }).ToProblem(), "either");
        Refused(
            () =>
                (
                    Machine with
                    {
                        Policy =
                        [
                            [0, 2, 0],
                        ],
                    }
                ).ToProblem(),
            "action 2",
            "state 1"
        );
        Refused(
            () =>
                (
                    Machine with
                    {
                        Policy =
                        [
                            [1, 1, 0],
                        ],
                    }
                ).ToProblem(),
            "'sell'",
            "'good'"
        );
        Refused(() => (Machine with { States = ["a", "b", "a"] }).ToProblem(), "3 different names");
        Refused(() => (Machine with { Transitions = [] }).ToProblem(), "Transitions");
        Refused(
            () =>
                (
                    Machine with
                    {
                        Repeat = 3,
                        Policy =
                        [
                            [0, 0, 0],
                            [0, 1, 0],
                        ],
                    }
                ).ToProblem(),
            "1 or 3"
        );
    }

    [Fact]
    public void A_loaded_problem_takes_another_policy_and_other_controls()
    {
        using var folder = new Folder();
        AnswerFolder.Write(
            Machine.ToProblem(new() { Parameters = [new("price", 5)] }).NearestCosts(),
            folder["answer"]
        );
        var loaded = ProblemFile.Read(Path.Combine(folder["answer"], "input"));

        Assert.Equal(0, Proven(loaded.WithPolicy((_, _) => "run").NearestCosts()));
        Near(17 + 10, Proven(loaded.WithControls(loaded.Controls with { Margin = 1 }).NearestCosts()));

        var bySingleCosts = loaded.WithControls(new());
        Near(Proven(Machine.ToProblem().NearestCosts()), Proven(bySingleCosts.NearestCosts()));
        Near(17, Proven(bySingleCosts.WithControls(loaded.Controls).NearestCosts()));

        var frozen = new Parameter("price", 5) { Weight = double.PositiveInfinity };
        Assert.Equal(
            SolveStatus.Infeasible,
            loaded.WithControls(new() { Parameters = [frozen] }).NearestCosts().Status
        );
        Refused(() => loaded.WithControls(new() { Parameters = [new("fee", 0)] }), "'price'");
        Refused(() => loaded.WithPolicy((_, _) => "mend"), "'mend'");
    }

    [Fact]
    public void A_program_takes_another_plan_and_another_value_of_a_parameter()
    {
        var problem = LinearProgram
            .Create(stage =>
            {
                stage.Column("coal", cost: 5);
                stage.Column("wind", cost: 1).MovesWith("fee");
                stage.Row("demand").Add("coal").Add("wind").EqualTo(1);
            })
            .WithPlan((_, column) => column == "coal" ? 1 : 0, new() { Parameters = [new("fee", 0)] });

        Near(4, Proven(problem.NearestCosts()));
        Near(1, Proven(problem.WithParameter("fee", 3).NearestCosts()));
        Near(4.5, Proven(problem.WithControls(problem.Controls with { Margin = 0.5 }).NearestCosts()));
        Assert.Equal(0, Proven(problem.WithPlan((_, column) => column == "wind" ? 1 : 0).NearestCosts()));
        Refused(() => problem.WithPolicy((_, _) => "run"), "linear program");
        Refused(() => Machine.ToProblem().WithPlan((_, _) => 0), "decision process");
        Refused(() => problem.WithControls(new() { TieOverTime = true, TieAcross = ["state"] }), "only over time");
        Refused(() => problem.WithControls(new() { Parameters = [new("fee", 0) { By = "period" }] }), "has by");
    }
}
