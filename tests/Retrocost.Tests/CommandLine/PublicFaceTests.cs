using System.Text;
using Retrocost.Cli;
using Retrocost.Formats;

namespace Retrocost.Tests.CommandLine;

/// <summary>A C# program can do what the commands do, and the commands bear with the streams that they get.</summary>
public sealed class PublicFaceTests : IDisposable
{
    private readonly Folder folder = Folder.Woodland();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_program_prints_and_saves_what_the_command_does()
    {
        var source = new ProblemSource(folder.Path) { Settings = new Dictionary<string, string> { ["tie"] = "time" } };
        ResultFolder.CheckForAnswer(folder["ours"], source.Path);
        var view = new AnswerView(source.ReadForSolve().NearestCosts());
        view.Save(folder["ours"]);

        var command = Outcome.Of("solve", folder.Path, "--tie", "time", "--out", folder["theirs"]);
        Assert.Equal(command.Output.Split("\n\n")[0], view.ToString().Split("\n\n")[0]);
        Assert.Equal(folder.Read("theirs/changes.csv"), folder.Read("ours/changes.csv"));
        Assert.Throws<InputException>(() => ResultFolder.CheckForAnswer(folder["ours"], folder["ours"]));
        Assert.Throws<InputException>(() => ResultFolder.CheckForForward(folder["ours"]));
    }

    [Fact]
    public void Warnings_are_told_even_when_reading_fails()
    {
        folder.With("policy.csv", "state,action,doctor\nyoung,wait,a\nold,burn,b\n");
        List<Warning> told = [];
        var source = new ProblemSource(folder.Path) { OnWarning = told.Add };
        Assert.Throws<InputException>(() => source.ReadForSolve());
        Mentions(Assert.Single(told).Message, "doctor");
    }

    [Fact]
    public void A_source_names_its_files_without_reading_them()
    {
        folder.With("costs.csv", "not a table");
        File.Delete(folder["policy.csv"]);
        Assert.Throws<InputException>(() => new ProblemSource(folder.Path).Resolve());

        var settings = new Dictionary<string, string> { ["policy"] = "other.csv" };
        var resolved = new ProblemSource(folder.Path) { Settings = settings }.Resolve();
        Assert.Equal(folder["problem.json"], resolved.Path);
        Assert.Equal(folder["costs.csv"], resolved.Settings["costs"]);
        Assert.Equal(("0.8", "other.csv"), (resolved.Settings["discount"], resolved.Settings["policy"]));
    }

    [Fact]
    public void A_copy_of_an_answer_verifies_and_can_be_replaced()
    {
        Assert.Equal(0, Outcome.Of("solve", folder.Path, "--out", folder["first"]).Code);
        ResultFolder.Copy(folder["first"], folder["copy"]);
        Assert.Empty(AnswerFolder.Verify(folder["copy"]));
        Assert.Equal(0, Outcome.Of("solve", folder.Path, "--out", folder["copy"]).Code);
        Assert.Throws<InputException>(() => ResultFolder.Copy(folder["first"], folder.Path));
    }

    [Fact]
    public void The_manual_names_every_flag_that_is_no_setting()
    {
        var page = File.ReadAllText(Path.Combine(Folder.Repository, "docs", "commands.md"));
        var flags = Commands.Root().Subcommands.SelectMany(command => command.Options).Select(option => option.Name);
        Mentions(page, [.. flags.Except(ProblemFile.Settings.Select(setting => setting.Flag))]);
    }

    [Fact]
    public void A_trace_goes_to_standard_error_alone()
    {
        var traced = Outcome.Of("solve", folder.Path, "--json", "--trace");
        Mentions(traced.Error, "trace: ");
        Assert.Equal(Outcome.Of("solve", folder.Path, "--json").Number("distance"), traced.Number("distance"));
    }

    [Theory]
    [InlineData(typeof(IOException))]
    [InlineData(typeof(UnauthorizedAccessException))]
    [InlineData(typeof(ArgumentOutOfRangeException))]
    public void A_result_that_cannot_be_printed_is_an_error_and_a_lost_message_is_none(Type fault)
    {
        using var error = new MemoryStream();
        Assert.Equal(2, Program.Run(["solve", folder.Path], Broken, () => error, CancellationToken.None));
        Mentions(Encoding.UTF8.GetString(error.ToArray()), "error: standard output cannot be written");

        using var output = new MemoryStream();
        Assert.Equal(0, Program.Run(["solve", folder.Path, "--trace"], () => output, Broken, CancellationToken.None));
        Mentions(Encoding.UTF8.GetString(output.ToArray()), "distance");
        Assert.Equal(2, Program.Run(["solve", "nowhere"], Broken, Broken, CancellationToken.None));

        Stream Broken() => new BrokenStream((Exception)Activator.CreateInstance(fault)!);
    }

    [Theory]
    [InlineData("")]
    [InlineData("state,action\nyoung,wait\n")]
    [InlineData("{\"rows\": 2000000000, \"columns\": [{\"name\": \"state\", \"type\": \"float64\"}]}\n")]
    [InlineData("{\"rows\": 2, \"columns\": [{\"name\": \"state\", \"type\": \"float64\"}]}\nshort")]
    [InlineData("{\"rows\": 1, \"columns\": [{\"name\": \"state\", \"type\": \"text\", \"levels\": []}]}\nabcd")]
    public void A_damaged_frame_is_bad_input(string content)
    {
        folder.With("policy.frame", content);
        var outcome = Outcome.Of("solve", folder.Path, "--policy", folder["policy.frame"]);
        Assert.Equal(2, outcome.Code);
        Mentions(outcome.Error, "policy.frame", "no data frame");
    }

    private sealed class BrokenStream(Exception fault) : OutputStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw fault;
    }
}
