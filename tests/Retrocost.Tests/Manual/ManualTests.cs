using System.Globalization;
using System.Text.RegularExpressions;
using Retrocost.Formats;
using Retrocost.Highs;
using Retrocost.Models.Programs;

namespace Retrocost.Tests.Manual;

/// <summary>
/// Runs what the manual and the examples show. They use the current folder and the console, so nothing runs beside
/// them.
/// </summary>
[CollectionDefinition(nameof(ManualTests), DisableParallelization = true)]
[Collection(nameof(ManualTests))]
public sealed class ManualTests
{
    public static TheoryData<string> Pages { get; } =
    [
        "README.md",
        .. Directory
            .GetFiles(Path.Combine(Folder.Repository, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(page => Path.GetRelativePath(Folder.Repository, page)),
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_page_shows_what_really_happens(string page)
    {
        var text = File.ReadAllText(Path.Combine(Folder.Repository, page));
        Assert.All(Regex.Matches(text, @"\]\((?!https?:)([^)#]+)"), link =>
            Assert.True(Path.Exists(Path.Combine(Folder.Repository, page, "..", link.Groups[1].Value)), link.Value)
        );
        ManualPage.Run(text);
    }

    [Theory]
    [InlineData("one\ntwo\nthree\n", true)]
    [InlineData("...\ntwo\n...\n", true)]
    [InlineData("one\n...\nthree\n", true)]
    [InlineData("one\ntwo\n", false)]
    [InlineData("two\n...\n", false)]
    [InlineData("one\ntw\n...\n", false)]
    [InlineData("...\nthree\n...\none\n", false)]
    public void A_block_must_show_whole_lines_in_order_and_mark_what_it_leaves_out(string shown, bool isRight) =>
        Assert.Equal(isRight, ManualPage.Shows(shown, "one\ntwo\nthree\n"));

    [Fact]
    public void A_command_must_end_with_the_exit_code_that_the_page_states()
    {
        ManualPage.Run("```sh\nretrocost solve nowhere  # exit code 2\n```\n");
        Assert.NotNull(Record.Exception(() => ManualPage.Run("```sh\nretrocost solve nowhere\n```\n")));
    }

    // Building pays by 30 − 30/n in year n. One cut in the rents serves all years, so the worst year, 4, sets its size.
    [Fact]
    public void Capacity_expansion() => Near(Math.Pow(0.9, 3) * 22.5, Distance("capacity-expansion.cs"), 1e-5);

    // At each cheap node a stockpile gains 0.5 × 12 − 4.5. The root is cheap, and half of each later period.
    [Fact]
    public void Scenario_tree() => Near(1.5 * (1 + 0.5), Distance("scenario-tree.cs"), 0.01);

    // Only the mix 3/8 is tight, so the costs must stand as 3 to 5.
    [Fact]
    public void Robust_reserves() => Near(3 - (4 * 0.6), Distance("robust-reserves.cs"), 1e-5);

    // A queue cut off far beyond where the policy leads repeats, and so is solved by other programs.
    [Fact]
    public void Queue_admission() =>
        Near(
            Distance("queue-admission.cs"),
            share: 1e-4,
            actual: DecisionProcess
                .Create(0.8, 1, 1, (_, choices) =>
                {
                    for (var n = 0; n <= 40; n++)
                    {
                        choices.Add(
                            $"{n}",
                            "admit",
                            Math.Min(n, 10),
                            ($"{Math.Max(0, n - 1)}", 0.5),
                            ($"{Math.Min(40, n + 1)}", 0.4),
                            ($"{n}", 0.1)
                        );
                        choices.Add(
                            $"{n}",
                            "refuse",
                            Math.Min(n, 10) + 2.4,
                            ($"{Math.Max(0, n - 1)}", 0.5),
                            ($"{n}", 0.5)
                        );
                    }
                })
                .NearestCosts(
                    (_, n) => n is "0" or "1" ? "admit" : "refuse",
                    new()
                    {
                        CostBound = 20,
                        Start = new Dictionary<string, double> { ["0"] = 1 },
                    }
                )
                .Distance
        );

    /// <summary>
    /// Against Ahuja and Orlin's form for a long finite program: the best gain from moving each column by at most its
    /// weight.
    /// </summary>
    [Theory]
    [InlineData("production")]
    [InlineData("network")]
    [InlineData("shortest-path")]
    public void A_staged_example_has_the_distance_of_a_long_finite_program(string example)
    {
        const int Periods = 300;
        var model = ((ProgramProblem)ProblemFile.Read(Folder.Example(example)).Posed).Model;
        var flat = model.Flatten(Periods);
        var plan = Enumerable
            .Range(0, Periods)
            .SelectMany(period =>
                model.PlanAt(period).Value.Select(value => (Value: value, Discount: Math.Pow(model.Discount, period)))
            )
            .ToList();
        var levels = flat.Rows.ConvertAll(row => row.Terms.Sum(term => term.Value * plan[term.Column].Value));
        var moves = new HighsModel(
            [.. flat.Rows.Select((row, i) => levels[i] == row.Lower ? 0 : -1e30)],
            [.. flat.Rows.Select((row, i) => levels[i] == row.Upper ? 0 : 1e30)]
        );
        foreach (var (j, entries) in flat.ByColumn().Index())
        {
            var column = flat.Columns[j];
            moves.AddColumn(
                plan[j].Discount * column.Cost,
                plan[j].Value == column.Lower ? 0 : -1,
                plan[j].Value == column.Upper ? 0 : 1,
                [.. entries]
            );
        }

        using var highs = new HighsSolver();
        Near(-highs.Solve(moves).Objective, Proven(ProblemFile.Read(Folder.Example(example)).NearestCosts()), 1e-5);
    }

    private static double Distance(string example) =>
        double.Parse(
            ManualPage.RunProgram(File.ReadAllText(Folder.Example(example))).Split("Distance: ")[^1],
            CultureInfo.InvariantCulture
        );
}
