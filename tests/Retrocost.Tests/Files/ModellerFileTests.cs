using Retrocost.Formats;

namespace Retrocost.Tests.Files;

/// <summary>Programs as modelling tools write them, and as people name their periods.</summary>
public sealed class ModellerFileTests : IDisposable
{
    private const string Staged =
        "Minimize\n make_A + 3 make_B + 3 make_C + keep_A + keep_B + keep_C\nSubject To\n"
        + " need_A: make_A - keep_A = 1\n need_B: make_B + keep_A - keep_B = 1\n"
        + " need_C: make_C + keep_B - keep_C = 1\nEnd\n";

    private const string Report =
        "Problem:\nRows: 1\nColumns: 2\nStatus: OPTIMAL\nObjective:  gain = 8 (MAXimum)\n\n"
        + "   No. Column name  St   Activity\n------ ------------\n"
        + "     1 make['ice cream']\n                    B              4\n"
        + "     2 make['a b']  NL             0             0\n";

    private readonly Folder folder = new();

    [Theory]
    [InlineData("202511", "202512", "202601", "202602", "")]
    [InlineData("2025Q3", "2025Q4", "2026Q1", "2026Q2", "")]
    [InlineData("2025M11", "2025M12", "2026M01", "2026M02", "")]
    [InlineData("2025_11", "2025_12", "2026_1", "2026_2", @"(\d{4}_\d+)$")]
    [InlineData("Nov2025", "Dec2025", "Jan2026", "Feb2026", "_(.*)")]
    public void Months_and_quarters_in_names_follow_each_other_across_the_year(
        string a,
        string b,
        string c,
        string next,
        string pattern
    )
    {
        var problem = ReadStaged(Staged, [a, b, c], pattern.Length == 0 ? [] : [("periodPattern", pattern)]);
        Assert.Equal($"{a} to {c}, then the last one for ever", problem.Periods);
        Mentions(problem.Warnings.Single(), "repeat is not set");
        Assert.Contains(problem.Forward(4).Plan, value => (value.Period, value.Name) == (next, $"make_{next}"));

        // Making in the first period for the second costs 2, against 3 discounted to 2.7.
        Near(0.7, Proven(problem.NearestCosts()));
        AnswerFolder.Write(problem.NearestCosts(), folder["answer"]);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
    }

    [Fact]
    public void Periods_that_are_written_in_two_ways_are_refused()
    {
        Refused(() => ReadStaged(Staged, ["0", "2025Q4", "2026Q1"]), "'make_0'", "'2025Q4'");
        Refused(() => ReadStaged(Staged, ["2025M11", "2025M12", "2026Q1"]), "is not written like");
    }

    [Theory]
    [InlineData("End", " final_C: keep_C = 0\nEnd", "the row 'final_3'")]
    [InlineData("End", "Bounds\n keep_C = 0\nEnd", "the bounds of 'keep_3'")]
    [InlineData("End", "Bounds\n make_C >= 1\nEnd", "the bounds of 'make_3'")]
    [InlineData("End", " cap_A: keep_A <= 9\n cap_C: keep_C <= 9\nEnd", "")]
    [InlineData("End", " ramp_C: make_C - make_A <= 9\nEnd", "")]
    [InlineData("need_C", "later_C", "")]
    public void A_condition_on_the_last_period_alone_is_warned_of(string old, string typed, string warning)
    {
        var warnings = ReadStaged(Staged.Replace(old, typed), ["1", "2", "3"]).Warnings;
        Assert.Equal(warning.Length == 0 ? 0 : 1, warnings.Count);
        Assert.All(warnings, text => Mentions(text, warning, "in every period"));
    }

    [Theory]
    [InlineData("", "x + y - ~r_1 = 1\nBounds\n 0 <= ~r_1 <= 3", "~r_1,3\n", 0)]
    [InlineData("", "x + y - Rgroom = 0\nBounds\n 1 <= Rgroom <= 4", "", 0)]
    [InlineData("", "x + y + Rgroom = 4\nBounds\n Rgroom <= 3", "Rgroom,0\n", 0)]
    [InlineData("+ 7 ONE_VAR_CONSTANT", "1 <= x + y <= 4\nBounds\n 1 <= ONE_VAR_CONSTANT <= 1", "", 7)]
    [InlineData(
        "+ 7 ONE_VAR_CONSTANT",
        "3 <= x + y + 2 ONE_VAR_CONSTANT <= 6\n c_e_ONE_VAR_CONSTANT: ONE_VAR_CONSTANT = 1",
        "ONE_VAR_CONSTANT,1\n",
        7
    )]
    [InlineData("+ __dummy", "1 <= x + y <= 4\n _dummy: __dummy = 0\nBounds\n __dummy = 0", "", 0)]
    public void A_column_that_stands_in_for_a_range_or_a_constant_is_no_decision(
        string objective,
        string rest,
        string plan,
        double constant
    )
    {
        var problem = Read(
            $"Minimize\n 2 x + 3 y {objective}\nSubject To\n room: {rest}\nEnd\n",
            $"name,value\n{plan}x,4\n"
        );
        Assert.Equal(["x", "y"], problem.Forward().Plan.Select(value => value.Name));
        Near(constant + 2, problem.Forward().Objective);

        // To fill the room, x must cost nothing. A change to the stand-in's cost would be no answer.
        Near(2, Proven(problem.NearestCosts()));
        Assert.Equal("x", problem.NearestCosts().Changes.Single().Name);
    }

    [Fact]
    public void A_column_that_is_only_named_like_a_stand_in_stays()
    {
        Assert.Equal(
            2,
            Read("Minimize\n x + Rgroom\nSubject To\n room: x + Rgroom = 4\nEnd\n", "x,4\n").Forward().Plan.Count
        );
        Assert.Equal(2, Read("Minimize\n x\nSubject To\n room: x + Rgas = 4\nEnd\n", "x,4\n").Forward().Plan.Count);
    }

    [Theory]
    [InlineData("2(x + y) <= 4", "'(x'")]
    [InlineData("x/2 + y <= 4", "'x/2'")]
    public void Algebra_that_passes_as_a_name_is_warned_of(string row, string name) =>
        Mentions(Read($"Maximize\n x + y\nSubject To\n {row}\nEnd\n", "y,0\n").Warnings.Single(), "model.lp:4", name);

    [Fact]
    public void A_report_of_GLPK_fits_the_LP_file_that_it_writes()
    {
        const string Model =
            "Maximize\n 2 make('ice_cream') + make('a_b')\nSubject To\n room: make('ice_cream') + make('a_b') <= 4\n"
            + "End\n";
        Near(8, Read(Model, Report).Forward().GivenObjective);
        Assert.Empty(Read(Model, Report).Warnings);
        Mentions(
            Read(Model.Replace("Maximize", "Minimize"), Report).Warnings.Single(),
            "the solver maximised",
            "OBJSENSE"
        );
    }

    [Fact]
    public void A_model_in_another_language_is_refused_as_such()
    {
        var outcome = Outcome.Of("solve", folder.With("model.mod", "var x >= 0;\n")["model.mod"], "--plan", "plan.csv");
        Assert.Equal(2, outcome.Code);
        Mentions(outcome.Error, "model.mod", "MPS or LP");
    }

    public void Dispose() => folder.Dispose();

    private Problem Read(string model, string plan, params (string Key, string Value)[] settings) =>
        ProblemFile.Read(
            folder.With("model.lp", model).With("plan.txt", plan)["model.lp"],
            settings.Append(("plan", folder["plan.txt"])).ToDictionary()
        );

    private Problem ReadStaged(string model, string[] periods, params (string, string)[] settings)
    {
        return Read(
            Named(model),
            Named("name,value\nmake_A,1\nmake_B,1\nmake_C,1\n"),
            [.. settings, ("discount", "0.9")]
        );

        string Named(string text) =>
            text.Replace("_A", "_" + periods[0]).Replace("_B", "_" + periods[1]).Replace("_C", "_" + periods[2]);
    }
}
