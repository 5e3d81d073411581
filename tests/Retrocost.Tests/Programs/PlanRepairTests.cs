using Retrocost.Formats;

namespace Retrocost.Tests.Programs;

/// <summary>Plans that break their model or are observed in part, and payouts.</summary>
public sealed class PlanRepairTests : IDisposable
{
    private const string Freight =
        "Minimize\n 4 rail + 7 road + 11 air\nSubject To\n load: rail + road + air = 60\nBounds\n rail <= 45\nEnd\n";

    // Each period needs 10. The plan makes two periods' needs at once.
    private const string Store =
        "Minimize\n 5 make_1 + 1 stock_1 + 5 make_2 + 1 stock_2 + 5 make_3 + 1 stock_3\nSubject To\n"
        + " need_1: make_1 - stock_1 = 10\n need_2: make_2 + stock_1 - stock_2 = 10\n"
        + " need_3: make_3 + stock_2 - stock_3 = 10\nEnd\n";

    private static readonly (string, string)[] Staged = [("discount", "0.5"), ("repeat", "2")];

    private readonly Folder folder = new Folder().With(
        "problem.json",
        """{ "model": "model.lp", "plan": "plan.csv" }"""
    );

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Widen_moves_each_broken_limit_to_the_plan_and_lists_it()
    {
        Write(Freight, "rail,50\nroad,0\nair,12\n");
        Refused(() => folder.Problem(), "--widen");
        var answer = folder.Problem(("widen", "true")).NearestCosts();
        Near(4, Proven(answer));
        Mentions(answer.Warnings[0], "'rail' from 45 to 50", "'load' from 60 to 62");

        AnswerFolder.Write(answer, folder["answer"]);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        Assert.Equal("name,kind,old,new\nrail,column,45,50\nload,row,60,62\n", folder.Read("answer/input/widened.csv"));
    }

    [Fact]
    public void Widen_reaches_the_rows_that_break_only_as_the_plan_repeats()
    {
        Write(Store, "make_1,10\nmake_2,10\nmake_3,12\nstock_3,2\n");
        Refused(() => folder.Problem(Staged), "does not repeat");
        var answer = folder.Problem([.. Staged, ("widen", "true")]).NearestCosts();
        Assert.True(Proven(answer) > 0);
        Mentions(string.Join(' ', answer.Warnings), "'need_4' from 10 to 12");
    }

    [Fact]
    public void A_refusal_proposes_completing_only_where_that_could_help()
    {
        Write(Freight, "rail,30\n");
        Refused(() => folder.Problem(), "--unlisted free");
        Write(Freight, "rail,50\n");
        Assert.DoesNotContain(
            "--unlisted",
            Assert.Throws<InputException>(() => folder.Problem()).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("rail,30\n")]
    [InlineData("rail,30\nroad,\nair,NA\n")]
    public void What_was_not_observed_is_completed_at_its_best(string plan)
    {
        Write(Freight, plan);
        var answer = folder.Problem(("unlisted", "free")).NearestCosts();
        Near(3, Proven(answer));
        Assert.Contains(answer.CodedWarnings, warning => warning.Code == "one-completion");

        AnswerFolder.Write(answer, folder["answer"]);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        Assert.Equal("name,value\nrail,30\nroad,30\nair,0\n", folder.Read("answer/plan.csv"));
    }

    [Fact]
    public void With_the_unobserved_costs_frozen_the_proof_holds_for_every_completion()
    {
        Write(Freight, "rail,30\n");
        folder.With("controls.csv", "name,weight\nroad,inf\nair,inf\n");
        var answer = folder.Problem(("unlisted", "free"), ("controls", folder["controls.csv"])).NearestCosts();
        Near(3, Proven(answer));
        Assert.DoesNotContain(answer.CodedWarnings, warning => warning.Code == "one-completion");
    }

    [Fact]
    public void A_plan_with_no_feasible_completion_is_refused_or_widened()
    {
        Write(Freight, "road,70\n");
        Refused(() => folder.Problem(("unlisted", "free")), "no values", "'load' is 70", "--widen");
        Near(3, Proven(folder.Problem(("unlisted", "free"), ("widen", "true")).NearestCosts()));
    }

    [Fact]
    public void A_staged_plan_is_completed_so_that_it_repeats()
    {
        Write(Store, "make_1,10\nstock_1,0\nmake_2,20\nstock_2,10\nmake_3,0\nstock_3,0\n");
        var whole = Proven(folder.Problem(Staged).NearestCosts());
        Write(Store, "make_2,20\nmake_3,0\nstock_1,0\n");
        Near(whole, Proven(folder.Problem([.. Staged, ("unlisted", "free")]).NearestCosts()));
    }

    [Theory]
    [InlineData(null, 90)]
    [InlineData("increase", 0)]
    public void A_payout_weighs_each_change_by_the_plan_s_use_of_its_column(string? allow, double paid)
    {
        // A subsidy of 3 on each of 30 tonnes by road, or a charge on the rail that nobody then uses.
        Write(Freight, allow is null ? "rail,30\nroad,30\n" : "road,60\n");
        var problem = folder.Problem([("distance", "payout"), .. allow is null ? [] : new[] { ("allow", allow) }]);
        var answer = problem.NearestCosts();
        Near(paid, Proven(answer));
        Near(3, Math.Abs(answer.Changes.Single().New - answer.Changes.Single().Old));
    }

    [Fact]
    public void A_staged_payout_is_a_present_value()
    {
        // Storing costs 5 + 1 where making later costs 2.5, so 3.5 is paid on 10 units in periods 2, 4, 6 and so on.
        Write(Store, "make_1,10\nmake_2,20\nstock_2,10\n");
        var answer = folder.Problem([.. Staged, ("distance", "payout")]).NearestCosts();
        Near(35 * 0.5 / (1 - 0.25), Proven(answer));
    }

    [Theory]
    [InlineData(false, 10, 7.0)]
    [InlineData(true, 10, 7.0)]
    [InlineData(true, double.PositiveInfinity, null)]
    public void Joint_ranges_let_the_other_parameters_move_within_their_limits(
        bool isInteger,
        double mostP,
        double? mostQ
    )
    {
        // The plan takes b alone, so 5 + q ≤ 2 + p, with q at least −1.
        var program = LinearProgram.Create(stage =>
        {
            (isInteger ? stage.IntegerColumn("a", 2) : stage.Column("a", 2)).MovesWith("p");
            stage.Column("b", 5).MovesWith("q");
            stage.Row("one").Add("a").Add("b").EqualTo(1);
        });
        var controls = new Controls { Parameters = [new("p", 0) { Upper = mostP }, new("q", 0) { Lower = -1 }] };
        var found = program
            .NearestCosts((_, name) => name == "b" ? 1 : 0, controls, new() { Ranges = true })
            .Parameters;
        Near(2, found[0].JointFrom);
        Near(-1, found[1].JointFrom);
        Assert.Equal(mostQ, found[1].JointTo is { } to ? Math.Round(to, 6) : (double?)null);
    }

    private void Write(string model, string plan) =>
        folder.With("model.lp", model).With("plan.csv", "name,value\n" + plan);
}
