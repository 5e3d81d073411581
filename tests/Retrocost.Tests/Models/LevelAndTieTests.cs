using Retrocost.Formats;

namespace Retrocost.Tests.Models;

public sealed class LevelAndTieTests
{
    // What waiting costs each patient, beside a pill that is felt to cost 1. All are told to wait.
    private static readonly (string State, double Risk)[] Patients =
    [
        ("M|140", 4),
        ("M|90", 6),
        ("F|140", 2),
        ("F|90", 3),
        ("F|100", 0.5),
    ];

    [Theory]
    [InlineData(ParameterShape.None, 6, 1, 4)]
    [InlineData(ParameterShape.Rising, 6, 6, 6)]
    [InlineData(ParameterShape.Falling, 6, 4, 4)]
    public void Levels_go_by_number_and_keep_their_shape(ParameterShape shape, double low, double middle, double high)
    {
        var problem = Clinic(new() { Parameters = [new("pill", 1) { By = "SBP", Shape = shape }] });
        foreach (var engine in new[] { Engine.Auto, Engine.Staged, Engine.Highs })
        {
            var answer = problem.NearestCosts(new() { Engine = engine });
            Near((low + middle + high - 3) / 3, Proven(answer));
            Assert.Equal(["pill[90]", "pill[100]", "pill[140]"], answer.Parameters.Select(found => found.Name));
            Assert.Equal(("pill", "100"), (answer.Parameters[1].Family, answer.Parameters[1].Level));
            Assert.All(answer.Parameters.Zip([low, middle, high]), pair => Near(pair.Second, pair.First.Value));
        }
    }

    [Theory]
    [InlineData("sex", "pill[M]", "pill[F]")]
    [InlineData("period", "pill[1]", "pill[2]")]
    [InlineData("action", "pill[treat]")]
    public void Other_levels_are_those_with_a_feature_as_first_listed(string by, params string[] names)
    {
        var problem = Clinic(new() { Parameters = [new("pill", 1) { By = by, Weight = 6 }] });
        Assert.Equal(names, problem.Controls.Parameters.Select(parameter => parameter.Name));
        Assert.All(problem.Controls.Parameters, parameter => Assert.Equal(6.0 / names.Length, parameter.Weight));
    }

    // A change counts 1 + 0.5 for each patient that it is tied to.
    [Theory]
    [InlineData(5 * 5, "state")]
    [InlineData(5 * 5, "sex", "sbp")]
    [InlineData((2 * 5) + (2 * 3), "sex")]
    [InlineData((2 * 5) + (3 * 2), "sbp")]
    public void A_tie_gives_one_change_to_all_that_it_goes_across(double change, params string[] across)
    {
        var problem = Clinic(new() { TieOverTime = true, TieAcross = across });
        Near(1.5 * change, Proven(problem.NearestCosts()));
        Near(1.5 * change, Proven(problem.NearestCosts(new() { Engine = Engine.Highs })));
    }

    [Fact]
    public void A_change_that_is_the_same_for_all_actions_cannot_help_here() =>
        Assert.Equal(
            SolveStatus.Infeasible,
            Clinic(new() { TieOverTime = true, TieAcross = ["action"] }).NearestCosts().Status
        );

    [Fact]
    public void A_shape_and_a_tie_survive_saving()
    {
        Controls[] all =
        [
            new() { Parameters = [new("pill", 1) { By = "sbp", Shape = ParameterShape.Falling }] },
            new() { Parameters = [new("pill", 1) { By = "period", Shape = ParameterShape.Rising }] },
            new() { TieOverTime = true, TieAcross = ["sex"] },
        ];
        foreach (var problem in all.Select(Clinic))
        {
            using var folder = new Folder();
            var answer = problem.NearestCosts();
            AnswerFolder.Write(answer, folder["answer"]);
            Assert.Empty(AnswerFolder.Verify(folder["answer"]));
            Assert.Equal(0, ProblemFile.Read(folder["answer"]).NearestCosts().Distance);

            var input = ProblemFile.Read(Path.Combine(folder["answer"], "input"));
            Assert.Empty(input.Warnings);
            Assert.Equal(["sex", "sbp"], input.StateParts);
            Assert.Equal(problem.Controls.Parameters, input.Controls.Parameters);
            Near(answer.Distance.Value, input.NearestCosts().Distance);
        }
    }

    [Fact]
    public void What_the_process_does_not_have_is_refused()
    {
        Refused(() => Clinic(new() { Parameters = [new("pill", 1) { By = "sbq" }] }), "'pill'", "'sbq'", "'sbp'");
        Refused(() => Clinic(new() { Parameters = [new("pill", 1) { Shape = ParameterShape.Rising }] }), "no by");
        Refused(() => Clinic(new() { Parameters = [new("pill", 1), new("fee", 0) { By = "sex" }] }), "no feature");
        Refused(() => Clinic(new() { TieOverTime = true, TieAcross = ["smoker"] }), "tie", "'smoker'", "'sex'");
        Refused(() => Clinic(new() { TieAcross = ["sex"] }), "time,state");
    }

    [Theory]
    [InlineData("pill,1,sbq,", "'sbq'")]
    [InlineData("pill,1,sbp,convex", "rising, falling")]
    [InlineData("pill,1,,rising", "no by")]
    public void A_bad_row_of_parameters_is_pointed_to(string row, string cause)
    {
        using var folder = new Folder();
        AnswerFolder.Write(Clinic(new() { Parameters = [new("pill", 1)] }).NearestCosts(), folder["answer"]);
        File.WriteAllText(Path.Combine(folder["answer"], "parameters.csv"), $"parameter,value,by,shape\n{row}\n");
        Refused(() => ProblemFile.Read(folder["answer"]), "parameters.csv", "2", cause);
    }

    private static Problem Clinic(Controls controls) =>
        DecisionProcess
            .CreateFinite(discount: 0.5, periods: 2, (_, choices) =>
            {
                choices.SetStateParts("sex", "sbp");
                foreach (var (state, risk) in Patients)
                {
                    choices.Add(state, "wait", risk, (state, 1));
                    choices.Add(state, "treat", cost: 1, (state, 1)).MovesWith("pill");
                }
            })
            .WithPolicy((_, _) => "wait", controls);
}
