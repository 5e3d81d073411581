using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Retrocost.Formats;
using Retrocost.Formats.Summaries;
using Retrocost.Models.Processes;

namespace Retrocost.Tests.CommandLine;

/// <summary>The words and sums in which an answer reaches its reader.</summary>
public sealed class WordingTests : IDisposable
{
    private static readonly string Guideline = Folder.Example("guideline");
    private static readonly string Pill = Path.Combine(Guideline, "pill.json");

    private readonly Folder folder = new();

    [Theory]
    [InlineData(0, 12, 0, new[] { 5, 6, 7, 11 }, "6 to 8, 12 each cycle")]
    [InlineData(0, 12, 0, new[] { 0, 2, 4, 6, 8 }, "5 periods each cycle")]
    [InlineData(0, 12, 2, new[] { 1, 5, 13 }, "2, 6 each cycle")]
    [InlineData(0, 12, 2, new[] { 5, 13 }, "2, 6 each cycle, in the long run")]
    [InlineData(0, 12, 14, new[] { 13 }, "2 of cycle 2")]
    [InlineData(0, 1, 8, new[] { 0, 2, 4, 8 }, "from 9 on, and 3 earlier periods")]
    [InlineData(0, 1, 8, new[] { 0, 1, 7, 8 }, "1 to 2, and from 8 on")]
    [InlineData(0, 1, 9, new[] { 0, 2, 4, 6 }, "4 periods between 1 and 7")]
    [InlineData(4, 4, 4, new[] { 1, 5 }, "2, 6 and so on")]
    [InlineData(0, 2, 1, new[] { 0, 1, 2 }, "always")]
    public void A_set_of_periods_is_named_briefly(int lead, int cycle, int answerLead, int[] periods, string expected)
    {
        var problem = DecisionProcess
            .Create(0.9, lead + cycle, cycle, (_, choices) => choices.Add("only", "stay", 1, ("only", 1)))
            .WithPolicy((_, _) => "stay")
            .Posed;
        Assert.Equal(expected, new PeriodRanges(problem, problem.Timeline with { Lead = answerLead }).Of(periods).Cell);
    }

    [Theory]
    [InlineData(91.0179, 165.8, "between 91.1 and 165")]
    [InlineData(39.994247, 40.000671, "between 39.9943 and 40.0006")]
    [InlineData(0.005634566, 0.005634572, "only 0.00563457")]
    public void A_range_is_rounded_inwards_and_is_one_value_only_where_it_is(double from, double to, string expected) =>
        Assert.Equal(expected, Figures.Inwards(from, to));

    [Fact]
    public void Numbers_are_called_actions_and_states_and_months_do_not_run_past_12()
    {
        var text = Prose("solve", Store.Write(folder), "--by", "month", "--out", folder["answer"]);
        Assert.Matches(@"action \d+ would beat action \d+ in state \d+", text);
        Mentions(text, "The changes by month", "each year");
        var months = folder.Read("answer/sums.csv").Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1);
        Assert.All(months, line => Assert.InRange(int.Parse(line.Split(',')[0], CultureInfo.InvariantCulture), 1, 12));
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
    }

    [Fact]
    public void An_age_is_called_an_age_and_a_states_parts_are_columns()
    {
        var text = Prose("solve", Guideline, "--out", folder["answer"]);
        Mentions(text, "at ages 50 to 79", "age ldl diabetes history action old new");
        Assert.StartsWith("period,state,ldl,diabetes,history,action,old,", folder.Read("answer/changes.csv"));
        folder.Edit("answer/changes.csv", table => table.Replace("4|no|none,4,", "4|no|none,5,"));
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), "ldl is '5'");
    }

    [Fact]
    public void The_sums_add_up_to_the_changes_and_the_losses()
    {
        var result = Outcome.Of("solve", Guideline, "--within", "0.01", "--by", "ldl", "--by", "action", "--json");
        var sums = result.Json.GetProperty("sums").EnumerateArray().ToList();
        Near(result.Number("changedCosts"), Total("changes"));
        Near(1, Total("share"));
        Near(result.Number("oldLoss"), Total("oldLoss"));
        Near(result.Number("loss"), Total("loss"));
        var levels = sums.ConvertAll(sum => sum.GetProperty("levels")[0].GetString());
        Assert.Equal(levels.Order(StringComparer.Ordinal), levels);

        double Total(string field) => sums.Sum(sum => sum.GetProperty(field).GetDouble());
    }

    [Fact]
    public void Summing_by_what_the_model_lacks_is_refused()
    {
        var outcome = Outcome.Of("solve", Guideline, "--by", "diabetis");
        Assert.Equal(2, outcome.Code);
        Mentions(outcome.Error, "--by", "Did you mean 'diabetes'");
        Assert.Equal(2, Outcome.Of("solve", Folder.Example("bakery"), "--by", "period").Code);
    }

    [Fact]
    public void Many_changes_are_summed_by_the_part_that_tells_them_apart()
    {
        var states =
            from site in Enumerable.Range(1, 30)
            from shift in (string[])["day", "night"]
            select $"{site},{shift}";
        var moves = states.Select(state =>
            $"{state},keep,{state},1,{(state.EndsWith('t') ? 3 : 1)}\n{state},swap,{state},1,2\n"
        );
        folder.With("moves.csv", "site,shift,action,next_site,next_shift,probability,cost\n" + string.Concat(moves));
        folder.With("policy.csv", "site,shift,action\n" + string.Concat(states.Select(state => $"{state},keep\n")));
        var text = Prose(
            "solve",
            folder["moves.csv"],
            "--policy",
            folder["policy.csv"],
            "--discount",
            "0.5",
            "--tie",
            "time",
            "--allow",
            "decrease"
        );
        Mentions(
            text,
            "The changes by shift",
            "night 30 -1 -30 100%",
            "--tie time,site gives one for each action and shift"
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void States_lie_on_a_scale_only_if_neighbours_move_alike(bool isScale)
    {
        const int States = 101;
        var problem = DecisionProcess
            .Create(0.9, 1, 1, (_, choices) =>
            {
                for (var wear = 0; wear < States; wear++)
                    choices.Add(Name(wear), "run", 1, (Name(wear), 0.5), (Name(Math.Max(0, wear - 1)), 0.5));
            })
            .WithPolicy((_, _) => "run");
        Assert.Equal(isScale, new StateOrder((ProcessProblem)problem.Posed).StatesAreScale);

        // The powers of 5 run through the remainders of 103 in no order.
        string Name(int wear) => $"{(isScale ? wear : BigInteger.ModPow(5, wear, 103))}";
    }

    [Fact]
    public void A_payout_is_money_and_an_incentive_is_no_belief()
    {
        string[] solve = ["solve", Folder.Example("preferences"), "--distance", "payout"];
        var text = Prose(solve);
        Assert.StartsWith(
            "Lowering overhaul cost from 2400 to 1054.74 makes the policy optimal for ever, for a payout of 4234.59.",
            text
        );
        Assert.DoesNotContain("act as if", text);
        Mentions(text, "The distance is 4.234592");
        Near(4234.592, Outcome.Of([.. solve, "--json"]).Number("payout"));
    }

    [Fact]
    public void Another_explanation_is_offered_only_within_the_limits()
    {
        string[] solve = ["solve", Folder.Example("preferences")];
        Mentions(Prose(solve), "overhaul cost 2400 between 581 and 1054");
        Mentions(Prose([.. solve, "--allow", "increase"]), "overhaul cost 2400 no value within its limits");
        folder.With(
            "limits.csv",
            "parameter,value,weight,lower\noverhaul cost,2400,0.001,800\ndowntime cost,40,0.025,\n"
        );
        Mentions(Prose([.. solve, "--parameters", folder["limits.csv"]]), "overhaul cost 2400 between 800 and 1054");
    }

    [Fact]
    public void A_no_names_the_contradiction_and_proposes_the_least_loss_unless_there_is_a_margin()
    {
        var outcome = Outcome.Of("solve", Pill);
        Assert.Matches(@"(?s)needs\s+pill\s+>=.*but.*needs\s+pill\s+<=", outcome.Output);
        Assert.DoesNotContain("easing", outcome.Output);
        Mentions(outcome.Error, "--within least");
        Assert.Equal(
            "try-within-least",
            Outcome.Of("solve", Pill, "--json").Json.GetProperty("warningCodes")[0].GetString()
        );
        Assert.DoesNotContain("--within", Outcome.Of("solve", Pill, "--margin", "0.001").Error);
    }

    [Fact]
    public void A_plan_with_some_to_spare_is_not_explained_in_silence_by_making_it_free()
    {
        folder.With("model.lp", "Minimize\n cost: 2 oats + 3 beans\nSubject To\n energy: oats + 2 beans >= 10\nEnd\n");
        string[] solve = ["solve", folder["model.lp"], "--plan", folder["plan.csv"]];
        folder.With("plan.csv", "name,value\nbeans,5.05\n");
        Mentions(Outcome.Of(solve).Error, "--within");
        folder.With("plan.csv", "name,value\noats,10\n");
        Assert.DoesNotContain("--within", Outcome.Of(solve).Error);
    }

    [Theory]
    [InlineData("0.02")]
    [InlineData("least")]
    public void What_is_said_of_more_allowance_comes_true(string within)
    {
        var text = Prose("solve", Pill, "--within", within);
        var said = Regex.Match(
            text,
            @"Allowing (?<step>\S+) more loss would take (between|at least) (?<least>\S+)( and (?<most>\S+))? off"
        );
        var first = Outcome.Of("solve", Pill, "--within", within, "--json");
        var more = first.Number("loss") + Number("step");
        var saved =
            first.Number("distance")
            - Outcome
                .Of("solve", Pill, "--within", more.ToString(CultureInfo.InvariantCulture), "--json")
                .Number("distance");

        // Each figure is shown to three digits.
        Assert.InRange(
            saved,
            0.99 * Number("least"),
            said.Groups["most"].Success ? 1.01 * Number("most") : double.MaxValue
        );

        double Number(string name) => double.Parse(said.Groups[name].Value, CultureInfo.InvariantCulture);
    }

    [Fact]
    public void No_engine_is_named_where_none_ran()
    {
        Outcome.Of("solve", Folder.Example("equipment"), "--out", folder["answer"]);
        Assert.Matches(@"Solved in \S+ s\.", Prose("solve", folder["answer"]));
    }

    public void Dispose() => folder.Dispose();

    private static string Prose(params string[] arguments) => Regex.Replace(Outcome.Of(arguments).Output, @"\s+", " ");
}

/// <summary>A store with seasonal demand, whose states and actions are numbers: the stock, and the order.</summary>
internal static class Store
{
    private const int Size = 14;

    /// <summary>Writes the problem, and returns its path.</summary>
    public static string Write(Folder folder)
    {
        var moves =
            from month in Enumerable.Range(1, 12)
            from stock in Enumerable.Range(0, Size + 1)
            from order in Enumerable.Range(0, Size - stock + 1)
            from extra in (int[])[0, 2]
            let left = stock + order - extra - (month is >= 5 and <= 8 ? 6 : 2)
            let cost = (order > 0 ? 30 : 0) + (10 * order) + (left > 0 ? left : -25 * left)
            select $"{month},{stock},{order},{Math.Max(0, left)},0.5,{cost}\n";
        var policy = Enumerable.Range(0, Size + 1).Select(stock => $"{stock},{(stock <= 3 ? 9 - stock : 0)}\n");
        folder.With("store.csv", "month,state,action,next_state,probability,cost\n" + string.Concat(moves));
        folder.With("rule.csv", "state,action\n" + string.Concat(policy));
        folder.With(
            "store.json",
            """{ "discount": 0.95, "repeat": 12, "transitions": "store.csv", "policy": "rule.csv" }"""
        );
        return folder["store.json"];
    }
}
