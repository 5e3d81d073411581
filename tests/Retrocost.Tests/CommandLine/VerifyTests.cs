using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Retrocost.Formats;

namespace Retrocost.Tests.CommandLine;

public sealed class VerifyTests : IDisposable
{
    private readonly Folder folder = Folder.Woodland();

    [Theory]
    [InlineData("costs.csv", "does not meet its condition")]
    [InlineData("input/costs.csv", "bound")]
    [InlineData("certificate/prices.csv", "'old'")]
    [InlineData("certificate/multipliers.csv", "balance in")]
    [InlineData("changes.csv", "changes.csv:")]
    [InlineData("transitions.csv", "transitions.csv")]
    public void Verify_rejects_a_changed_number_and_says_where(string file, string mention)
    {
        Assert.Equal(0, Outcome.Of("solve", folder.Path, "--out", folder["answer"]).Code);
        Assert.Equal(0, Outcome.Of("verify", folder["answer"]).Code);
        folder.Edit($"answer/{file}", text =>
            Regex.Replace(
                text,
                file == "changes.csv" ? @"(?<=old,\w+,[^,]+,)[^,]+" : @"(?m)(?<=old,(,|cut,(young,)?))-?[0-9][^,\n]*$",
                "0.5"
            )
        );
        var outcome = Outcome.Of("verify", folder["answer"], "--json");
        Assert.Equal((1, false), (outcome.Code, outcome.Json.GetProperty("verified").GetBoolean()));
        Mentions(string.Concat(outcome.Json.GetProperty("faults").EnumerateArray()), mention);
    }

    [Theory]
    [InlineData("lowerBound")]
    [InlineData("upperBound")]
    [InlineData("distance")]
    public void Verify_rejects_a_changed_bound(string field)
    {
        Outcome.Of("solve", folder.Path, "--out", folder["answer"]);
        var result = JsonNode.Parse(folder.Read("answer/result.json"));
        result[field] = (double)result[field] * (1 + 1e-6);
        folder.With("answer/result.json", result.ToJsonString());
        Assert.Equal(1, Outcome.Of("verify", folder["answer"]).Code);
    }

    [Fact]
    public void Verify_rejects_a_false_claim_of_infeasibility_and_a_changed_policy()
    {
        Outcome.Of("solve", folder.Path, "--out", folder["answer"]);
        folder.Edit("answer/policy.csv", text => text.Replace("old,cut", "old,wait"));
        Mentions(Outcome.Of("verify", folder["answer"]).Output, "policy.csv");
        Assert.Equal(
            1,
            Outcome.Of("solve", folder.Path, "--max-relative-change", "0.01", "--out", folder["none"]).Code
        );
        Assert.Equal(0, Outcome.Of("verify", folder["none"]).Code);
        folder.Edit("none/input/problem.json", text => text.Replace("0.01", "5"));
        Mentions(Outcome.Of("verify", folder["none"]).Output, "do not prove");
    }

    [Theory]
    [InlineData("result.json", "\"tolerance\": [^,]+", "\"tolerance\": 1", "between 0 and 1")]
    [InlineData("result.json", "\"status\": \"optimal\"", "\"status\": \"truncated\"", "truncated")]
    [InlineData("result.json", "\"status\": \"optimal\"", "\"status\": \"fine\"", "status must be one of")]
    [InlineData("result.json", "\"status\"", "\"distance\": 0, \"status\"", "distance is there twice")]
    [InlineData("result.json", "from 1 on", "from 2 on", "timeline")]
    [InlineData("result.json", "(?<=history[^]]*lowerBound\": )[^,]+", "1000", "history")]
    [InlineData("result.json", "\"parameters\": {", "\"parameters\": { \"fuel\": {}", "no parameter")]
    [InlineData("result.json", "\"easing\": \\[", "\"easing\": [{}", "easing")]
    [InlineData("certificate/programs.json", "\"cycle\"", "\"2\"", "program must be one of")]
    [InlineData("changes.csv", "old,(wait|cut)", "young,$1", "changes.csv:")]
    [InlineData("report.html", "(?<=id=\"distance\">)", "1", "report.html shows")]
    [InlineData("report.html", "(?<=data-field=\"distance\">)", "1", "report.html shows")]
    [InlineData("result.json", "\"status\": \"optimal\"", "\"status\": \"stopped\"", "shows optimal for status")]
    [InlineData("report.html", "is not optimal", "is optimal", "report.html has been edited")]
    public void Verify_rejects_a_false_statement(string file, string pattern, string replacement, string mention)
    {
        Outcome.Of("solve", folder.Path, "--out", folder["answer"]);
        File.Delete(folder["answer/.retrocost-files"]);
        folder.Edit($"answer/{file}", text => Regex.Replace(text, pattern, replacement));
        var verdict = AnswerFolder.Examine(folder["answer"]);
        Mentions(string.Concat(verdict.Faults), mention);
    }

    [Theory]
    [InlineData("aloneFrom", "1")]
    [InlineData("aloneTo", "1")]
    [InlineData("worksAlone", "false")]
    public void Verify_works_out_the_range_of_a_process_parameter_again(string field, string value)
    {
        Outcome.Of("solve", Folder.Example("preferences"), "--out", folder["answer"]);
        folder.Edit("answer/result.json", text => Regex.Replace(text, $"(?<=\"{field}\": )[^,\n]+", value));
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), field);
    }

    [Fact]
    public void The_verdict_states_the_tolerance_and_names_what_is_not_checked()
    {
        Outcome.Of("solve", folder.Path, "--tolerance", "0.001", "--out", folder["answer"]);
        folder.Edit("answer/result.json", text => text.Replace("\"status\"", "\"remark\": 1, \"status\""));
        var verdict = AnswerFolder.Examine(folder["answer"]);
        Assert.True(verdict.IsVerified);
        Assert.Equal(0.001, verdict.Tolerance);
        Mentions(string.Concat(verdict.Checked), "tolerance of 0.001", "expectedChange", "changes.csv");
        Mentions(string.Concat(verdict.Unchecked), "remark", "solveSeconds", "warnings", "why", "report.html");
    }

    [Fact]
    public void A_folder_verifies_after_a_copy_has_changed_its_line_endings()
    {
        Outcome.Of("solve", folder.Path, "--out", folder["answer"]);
        foreach (var path in Directory.GetFiles(folder["answer"], "*", SearchOption.AllDirectories))
            File.WriteAllText(path, File.ReadAllText(path).Replace("\n", "\r\n"));
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
    }

    [Fact]
    public void Names_that_are_saved_otherwise_are_still_found()
    {
        const string Model = """
            NAME
            ROWS
             N  COST
             G  NEED
            COLUMNS
                A B       COST               2.0   NEED               1.0
                A_B       COST               1.0   NEED               1.0
                =C        COST               0.5   NEED               1.0
            RHS
                RHS       NEED               1.0
            ENDATA

            """;
        folder.With("model.mps", Model).With("plan.csv", "name,value\nA B,1\n");
        string[] solve = ["solve", folder["model.mps"], "--plan", folder["plan.csv"], "--allow"];
        foreach (var allow in new[] { "increase", "decrease" })
        {
            Assert.Equal(0, Outcome.Of([.. solve, allow, "--out", folder[allow]]).Code);
            Assert.Empty(AnswerFolder.Verify(folder[allow]));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(11)]
    public void Ends_may_be_named_in_any_order_but_must_be_the_ends(int ends)
    {
        var moves = Enumerable.Range(0, ends).Select(k => $"s{k},go,end{k},1,{k}\ns{k},stop,end{ends - 1 - k},1,0\n");
        var policy = Enumerable.Range(0, ends).Select(k => $"s{k},go\n");
        folder.With("moves.csv", "state,action,next_state,probability,cost\n" + string.Concat(moves.Reverse()));
        folder.With("policy.csv", "state,action\n" + string.Concat(policy));
        Outcome.Of(
            "solve",
            folder["moves.csv"],
            "--discount",
            "0.9",
            "--policy",
            folder["policy.csv"],
            "--out",
            folder["answer"]
        );
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        folder.Edit("answer/result.json", text =>
            Regex.Replace(text, @"end(0|1)\b", end => end.Value == "end0" ? "end1" : "end0")
        );
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        folder.Edit("answer/result.json", text => Regex.Replace(text, @"end[01]\b", "s0"));
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), "timeline");
    }

    [Fact]
    public void A_stopped_answer_passes_only_for_what_it_proves()
    {
        Assert.Equal(3, Outcome.Of("solve", folder.Path, "--time-limit", "0", "--out", folder["answer"]).Code);
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), "nothing to verify");
        File.Copy(folder["problem.json"], folder["answer/problem.json"]);
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), "the certificate proves none");
    }

    [Fact]
    public void The_easing_table_is_judged_by_its_content()
    {
        Outcome.Of("solve", folder.Path, "--max-relative-change", "0.01", "--out", folder["answer"]);
        folder.Edit("answer/easing.csv", text => Regex.Replace(text, "(?m)^period", "\"period\""));
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        File.Delete(folder["answer/.retrocost-files"]);
        folder.Edit("answer/easing.csv", text => Regex.Replace(text, "[^,]+(?=,(yes|no),)", "7"));
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), "easing.csv:2: needed is 7");
    }

    [Fact]
    public void The_file_for_other_solvers_is_judged_by_its_content()
    {
        folder.With("model.lp", "Maximize\n gain: 2 x + y + 7\nSubject To\n room: x + y <= 4\nEnd\n");
        folder.With("plan.csv", "name,value\ny,4\n");
        Outcome.Of("solve", folder["model.lp"], "--plan", folder["plan.csv"], "--out", folder["answer"]);
        folder.Edit("answer/plain.mps", text => "* Sent on to a colleague\n" + text);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        File.Delete(folder["answer/.retrocost-files"]);
        folder.Edit("answer/plain.mps", text => text.Replace("-7", "-8"));
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), "plain.mps is not");
    }

    // On Monday the dear plant makes 3 that the cheap one could, and on Tuesday none.
    [Theory]
    [InlineData("losses.csv", "monday", "tuesday", "losses.csv:2")]
    [InlineData("losses.csv", "(?m)^monday.*\n", "", "losses.csv leaves out")]
    [InlineData("result.json", "(?<=\"tuesday\": \\{\\s+\"oldLoss\": )0", "1", "oldLoss of the case 'tuesday'")]
    [InlineData("result.json", "(?<=\"case\": \")monday", "tuesday", "not a term of the proven loss")]
    [InlineData("changes.csv", "tuesday", "monday", "listed twice")]
    public void Each_case_has_its_own_loss(string file, string pattern, string replacement, string mention)
    {
        folder.With("model.lp", "Minimize\n cost: cheap + 3 dear\nSubject To\n need: cheap + dear >= 5\nEnd\n");
        folder.With("plan.csv", "case,name,value\nmonday,cheap,2\nmonday,dear,3\ntuesday,cheap,5\n");
        string[] solve = ["solve", folder["model.lp"], "--plan", folder["plan.csv"], "--within", "1.5"];
        var monday = Outcome
            .Of([.. solve, "--json", "--out", folder["answer"]])
            .Json.GetProperty("cases")
            .GetProperty("monday");
        Near(6, monday.GetProperty("oldLoss").GetDouble());
        Near(3, monday.GetProperty("loss").GetDouble());
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        folder.Edit($"answer/{file}", text => Regex.Replace(text, pattern, replacement));
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), mention);
    }

    public void Dispose() => folder.Dispose();
}
