using System.Text.Json;
using System.Text.RegularExpressions;
using Retrocost.Formats;
using Retrocost.Formats.Manifests;
using Retrocost.Highs;

namespace Retrocost.Tests.CommandLine;

public sealed class CommandTests : IDisposable
{
    private readonly Folder folder = Folder.Woodland();

    [Fact]
    public void An_answer_replaces_only_an_untouched_answer()
    {
        Assert.Equal(2, Outcome.Of("solve", folder.Path, "--out", folder.Path).Code);
        Assert.Equal(Folder.Costs, folder.Read("costs.csv"));
        Assert.Equal(0, Outcome.Of("solve", folder.Path, "--out", folder["answer"]).Code);
        Assert.Equal(0, Outcome.Of("solve", folder.Path, "--out", folder["answer"], "--margin", "1").Code);
        folder.Edit("answer/changes.csv", text => text + "my note");
        Mentions(
            Outcome.Of("solve", folder.Path, "--out", folder["answer"]).Error,
            "changes.csv",
            "Nothing is overwritten"
        );
        Assert.Equal(2, Outcome.Of("solve", folder.Path, "--out", folder["bad"], "--discount", "1").Code);
        Assert.Equal(5, Directory.GetFileSystemEntries(folder.Path).Length);
    }

    [Theory]
    [InlineData("=1+1")]
    [InlineData("a \"b\", c;\r\nd")]
    [InlineData("\u001B[31m<b>red</b> ")]
    public void A_name_stays_text_and_reads_back_the_same(string name)
    {
        var quoted = $"\"{name.Replace("\"", "\"\"")}\"";
        Array.ForEach(["transitions.csv", "costs.csv", "policy.csv"], file =>
            folder.Edit(file, text => text.Replace("old", quoted))
        );
        var outcome = Outcome.Of("solve", folder.Path, "--out", folder["answer"]);
        Assert.DoesNotContain(outcome.Output, letter => char.IsControl(letter) && letter != '\n');
        Assert.DoesNotMatch("(^|,)\"?=", folder.Read("answer/changes.csv"));
        Assert.Contains(name, ProblemFile.Read(folder["answer"]).Forward().Values.Keys);
        Assert.Equal(0, Outcome.Of("verify", folder["answer"]).Code);
    }

    [Theory]
    [InlineData("equipment", "--cost-bound", "11000")]
    [InlineData("subsidy")]
    [InlineData("network")]
    [InlineData("bakery")]
    public void HiGHS_gets_the_same_value_from_an_export(string example, params string[] flags)
    {
        Assert.Equal(
            0,
            Outcome.Of(["export", Folder.Example(example), "--horizon", "40", folder["inverse.mps"], .. flags]).Code
        );
        using var highs = new HighsSolver();
        Near(
            Outcome.Of(["solve", Folder.Example(example), "--horizon", "40", "--json", .. flags]).Number("lowerBound"),
            highs.SolveFile(folder["inverse.mps"]).Objective
        );
        Assert.Equal(2, Outcome.Of("export", Folder.Example(example), "--horizon", "2", folder["costs.csv"]).Code);
    }

    [Fact]
    public void Every_example_solves_the_same_from_text_and_from_a_workbook() =>
        Assert.All(Directory.GetDirectories(Folder.Example("")).Select(Path.GetFileName), example =>
        {
            Mentions(Outcome.Of("new").Output, example);
            Assert.Equal(0, Outcome.Of("new", example, folder[example]).Code);
            Assert.Equal(2, Outcome.Of("new", example, folder[example]).Code);
            Assert.Equal(0, Outcome.Of("new", example, folder[example + "-book"], "--xlsx").Code);
            var (text, book) = (
                Outcome.Of("solve", folder[example], "--json"),
                Outcome.Of("solve", folder[example + "-book"], "--json")
            );
            Assert.Equal("", text.Error + book.Error);
            Near(text.Number("distance"), book.Number("distance"));
        });

    [Fact]
    public void An_error_cell_in_a_workbook_is_not_taken_for_an_empty_one()
    {
        Outcome.Of("new", "treatment", folder["book"], "--xlsx");
        using (
            var book = System.IO.Compression.ZipFile.Open(
                folder["book/problem.xlsx"],
                System.IO.Compression.ZipArchiveMode.Update
            )
        )
        using (var sheet = book.GetEntry("xl/worksheets/sheet3.xml").Open())
        {
            var xml = new Regex("<c[^>]*><v>1</v></c>").Replace(
                new StreamReader(sheet).ReadToEnd(),
                "<c t=\"e\"><v>#N/A</v></c>",
                1
            );
            sheet.SetLength(0);
            sheet.Write(System.Text.Encoding.UTF8.GetBytes(xml));
        }

        Mentions(Outcome.Of("solve", folder["book"]).Error, "problem.xlsx[rewards]:2", "#N/A");
    }

    [Theory]
    [InlineData("solve", "--margn", "1", "Did you mean '--margin'")]
    [InlineData("solve", "--horizon", "2000000000", "limit")]
    [InlineData("solve", "--engine", "fast", "auto, staged, highs or first-order")]
    [InlineData("solve", "--tolerance", "0", "between 0 and 1")]
    [InlineData("solve", "--plan", "x", "does not apply")]
    [InlineData("solve", "--out", "--json", "--out needs a value")]
    [InlineData("slove", "--json", "--json", "Did you mean 'solve'")]
    [InlineData("verify", "--json", "true", "not an answer folder")]
    public void Misuse_exits_with_two(string command, string flag, string value, string message)
    {
        var outcome = Outcome.Of(command, folder.Path, flag, value);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Mentions(outcome.Error, message);
    }

    [Fact]
    public void A_stopped_solve_exits_with_three_and_verify_says_that_it_proved_nothing()
    {
        var outcome = Outcome.Of(
            ["solve", folder.Path, "--json", "--out", folder["answer"]],
            new CancellationToken(canceled: true)
        );
        Assert.Equal((3, "stopped"), (outcome.Code, outcome.Json.GetProperty("status").GetString()));
        var verdict = Outcome.Of("verify", folder["answer"]);
        Assert.Equal(1, verdict.Code);
        Mentions(verdict.Output, "nothing to verify");
    }

    [Fact]
    public void Forward_prints_and_saves_what_it_finds()
    {
        Mentions(
            Outcome.Of("forward", folder.Path, "--out", folder["forward"]).Output,
            "not optimal for ever",
            "Where the policy loses"
        );
        Mentions(folder.Read("forward/losses.csv"), "old,cut,wait");
        Near(
            -12,
            Outcome.Of("forward", folder.Path, "--json").Json.GetProperty("values").GetProperty("young").GetDouble()
        );
    }

    [Fact]
    public void The_schema_lists_every_setting()
    {
        var properties = JsonElement
            .Parse(File.ReadAllText(Path.Combine(Folder.Repository, "docs", "problem.schema.json")))
            .GetProperty("properties");
        Assert.Equal(
            ["$schema", .. Setting.All.Select(setting => setting.Key)],
            properties.EnumerateObject().Select(property => property.Name)
        );
        Assert.All(Setting.All, setting =>
            Assert.Equal(setting.Meaning, properties.GetProperty(setting.Key).GetProperty("description").GetString())
        );
    }

    [Fact]
    public void An_answer_is_not_lost_to_another_command_or_to_solving_it_again()
    {
        Outcome.Of("solve", folder.Path, "--out", folder["answer"]);
        Mentions(Outcome.Of("forward", folder.Path, "--out", folder["answer"]).Error, "another command");
        Mentions(Outcome.Of("solve", folder["answer"], "--out", folder["answer"]).Error, "holds the problem");
        Mentions(
            Outcome.Of("solve", folder["answer/problem.json"], "--out", folder["answer"]).Error,
            "holds the problem"
        );
        Assert.Equal(0, Outcome.Of("verify", folder["answer/result.json"]).Code);
        Assert.Equal(0, Outcome.Of("solve", folder["answer/input"], "--out", folder["answer"]).Code);
        Assert.Equal(2, Outcome.Of("export", folder.Path, "--horizon", "2", folder["inverse.lp"]).Code);
    }

    public void Dispose() => folder.Dispose();
}
