using Retrocost.Formats;

namespace Retrocost.Tests.Programs;

/// <summary>Several observed plans of one finite program, which share one set of changes.</summary>
public sealed class CasesTests : IDisposable
{
    private const string Model =
        "Minimize\n 30 coal + 50 gas\nSubject To\n demand: coal + gas = 100\nBounds\n coal <= 80\n gas <= 80\nEnd\n";

    // Gas runs first on both days, although it costs 20 and 15 more than coal.
    private const string Plans = "case,name,value\nmon,coal,20\nmon,gas,80\ntue,coal,10\ntue,gas,50\n";
    private const string Differences = "case,name,rhs,upper,cost\ntue,demand,60,,\ntue,gas,,50,45\n";

    private readonly Folder folder = new Folder()
        .With("problem.json", """{ "model": "model.lp", "plan": "plan.csv", "cases": "cases.csv" }""")
        .With("model.lp", Model)
        .With("plan.csv", Plans)
        .With("cases.csv", Differences);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_change_that_all_cases_share_counts_once() => Near(20, Proven(folder.Problem().NearestCosts()));

    [Fact]
    public void Forward_gives_each_case_s_loss_and_their_mean()
    {
        var result = folder.Problem().Forward();
        Assert.Equal(
            [("mon", 1200.0), ("tue", 750.0)],
            result.Cases.Select(own => (own.Name, Math.Round(own.Loss!.Value, 6)))
        );
        Near(975, result.Loss);
        Assert.False(result.PolicyIsOptimal);
    }

    [Fact]
    public void A_row_for_each_case_reads_as_a_row_for_each_value()
    {
        folder.With("plan.csv", "day;coal;gas\nmon;20;80\ntue;10;50\nTotal;30;130\n");
        Near(975, folder.Problem(("columns", "case=day")).Forward().Loss);
    }

    [Fact]
    public void An_amount_for_one_case_holds_over_that_for_all()
    {
        WithCarbon("case,name,parameter,amount\ntue,coal,carbon,0.5\n,coal,carbon,1\n");
        var answer = folder.Problem().NearestCosts();
        Near(30, Proven(answer));

        var tried = folder.Problem().WithParameter("carbon", 20).Forward();
        Near(0, tried.Cases[0].Loss);
        Near(250, tried.Cases[1].Loss);
        Near(750, tried.Cases[1].OldLoss);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("parameters")]
    [InlineData("frozen")]
    [InlineData("range")]
    public void The_answer_is_saved_whole_and_needs_no_further_change(string kind)
    {
        if (kind == "parameters")
            WithCarbon("case,name,parameter,amount\ntue,coal,carbon,0.5\n,coal,carbon,1\n");
        if (kind == "frozen")
            Add("controls", "name,weight\ngas,inf\n");
        if (kind == "range")
            folder.With("cases.csv", "case,name,lower,upper\ntue,demand,60,70\ntue,gas,,50\ntue,coal,,inf\n");

        AnswerFolder.Write(folder.Problem().NearestCosts(), folder["answer"]);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        Assert.Equal(0, Proven(ProblemFile.Read(folder["answer"]).NearestCosts()));
        Near(folder.Problem().Forward().Loss!.Value, ProblemFile.Read(folder["answer/input"]).Forward().Loss);
    }

    [Theory]
    [InlineData("wed,demand,60,,", "cases.csv:4", "'wed' has no plan")]
    [InlineData("mon,demnd,60,,", "cases.csv:4", "'demand'")]
    [InlineData("mon,coal,60,,", "cases.csv:4", "is a column")]
    [InlineData("mon,demand,,,3", "cases.csv:4", "is a row")]
    [InlineData("tue,demand,61,,", "cases.csv:4", "twice")]
    [InlineData("mon,coal,,-1,", "cases.csv:4", "'coal'")]
    [InlineData("mon,demand,90,,", "'demand [mon]' is 100", "--widen")]
    public void A_bad_row_is_refused_with_its_cause(string row, string place, string cause)
    {
        folder.With("cases.csv", $"{Differences}{row}\n");
        Refused(() => folder.Problem(), place, cause);
    }

    [Fact]
    public void Cases_that_differ_only_in_their_spelling_are_warned_of()
    {
        folder.With("plan.csv", Plans + "Mon,coal,20\nMon,gas,80\n");
        Mentions(folder.Problem().Warnings.Single(), "'mon' and 'Mon'");
    }

    [Fact]
    public void Cases_need_a_plan_that_names_them()
    {
        folder.With("plan.csv", "name,value\ncoal,20\ngas,80\n");
        Refused(() => folder.Problem(), "plan.csv", "'case'");
    }

    [Fact]
    public void The_library_takes_the_same_cases()
    {
        var program = LinearProgram.Create(stage =>
        {
            stage.Column("coal", 30, upper: 80).MovesWith("carbon");
            stage.Column("gas", 50, upper: 80);
            stage.Row("demand").Add("coal").Add("gas").EqualTo(100);
        });
        ObservedPlan[] days =
        [
            new("mon", column => column == "gas" ? 80 : null),
            new ObservedPlan("tue", column => column == "gas" ? 50 : 10)
                .Rhs("demand", 60)
                .Bounds("gas", upper: 50)
                .Cost("gas", 45)
                .MovesWith("coal", "carbon", 0.5),
        ];
        Near(30, Proven(program.WithPlans(days, new() { Parameters = [new("carbon", 0)] }).NearestCosts()));
        Refused(() => program.WithPlans([days[0], days[0]]), "two plans", "'mon'");
    }

    [Fact]
    public void Copies_of_a_case_need_the_change_that_it_needs_alone() => ForSeeds(10, seed =>
        {
            var small = new SmallIntegerProgram(new Random(seed));
            var alone = Proven(small.Pose(new()).NearestCosts());
            var copies = Enumerable.Range(1, 3).Select(k => new ObservedPlan($"copy {k}", name => small.ValueOf(name)));
            var problem = small.Program(new()).WithPlans(copies);
            Near(alone, Proven(problem.NearestCosts()));
            Near(small.Pose(new()).Forward().Loss!.Value, problem.Forward().Loss, absolute: 1e-7);
        });

    private void WithCarbon(string features)
    {
        Add("parameters", "parameter,value\ncarbon,0\n");
        Add("features", features);
    }

    private void Add(string table, string text) =>
        folder
            .With($"{table}.csv", text)
            .Edit("problem.json", json =>
                json.Replace("{", $"{{ \"{table}\": \"{table}.csv\",", StringComparison.Ordinal)
            );
}
