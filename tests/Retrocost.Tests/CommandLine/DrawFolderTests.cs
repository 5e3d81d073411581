using System.Text.RegularExpressions;
using Retrocost.Formats;

namespace Retrocost.Tests.CommandLine;

/// <summary>The same moves give the same draws however they are stated, and a folder's summary of them is checked.</summary>
public sealed class DrawFolderTests : IDisposable
{
    private const string Counts =
        "state,action,next_state,count\nyoung,wait,young,1\nyoung,wait,old,3\nyoung,cut,young,4\n"
        + "old,wait,young,1\nold,wait,old,3\nold,cut,young,4\n";

    private readonly Folder folder = Folder.Woodland();

    [Fact]
    public void A_table_of_counts_a_log_and_totals_in_code_give_the_same_draws()
    {
        var expected = Distances(folder.Problem().WithCounts((_, _) => 4));
        Assert.True(expected.Distinct().Count() > 2);
        Assert.Equal(expected, Distances(folder.With("transitions.csv", Counts).Problem()));
        folder.Edit("problem.json", text => text.Replace("\"transitions\":", "\"log\":"));
        Assert.Equal(expected, Distances(folder.Problem()));
    }

    [Fact]
    public void Totals_must_fit_the_probabilities() =>
        Refused(() => folder.Problem().WithCounts((_, _) => 6), "'wait' in 'young'", "6 moves");

    // A fire, after which the wood is young, is the feature. Its amount in a draw is that draw's own chance of fire.
    [Fact]
    public void A_feature_by_next_state_moves_with_each_sampled_model()
    {
        var other = Folder.Transitions.Replace("0.25", "0.5").Replace("0.75", "0.5");
        var rows = new[] { Folder.Transitions, other }.SelectMany(
            (table, k) => table.Split('\n')[1..^1].Select(row => $"{k},{row}\n")
        );
        folder.With("transitions.csv", "idoutcome,state,action,next_state,probability\n" + string.Concat(rows));
        folder.With("parameters.csv", "parameter,value\nfire,0\n");
        folder.With("features.csv", "state,action,next_state,parameter,amount\nold,wait,young,fire,1\n");
        foreach (var draw in Solve("all").Draws.All)
            Near(Solve(draw.Name).Parameters[0].Value, draw.Parameters["fire"]);

        Answer Solve(string outcome) =>
            folder
                .Problem(
                    ("outcome", outcome),
                    ("parameters", folder["parameters.csv"]),
                    ("features", folder["features.csv"])
                )
                .NearestCosts();
    }

    [Theory]
    [InlineData("result.json", "(?<=\"median\": )", "1", "not that of the draws")]
    [InlineData("draws.csv", "(?<=\n2,optimal,)", "1", "draws.csv:3")]
    [InlineData("draws.csv", "(?<=\n)3,.*\n", "", "does not have the draws")]
    public void Verify_rejects_what_does_not_follow_from_the_draws(
        string file,
        string pattern,
        string edit,
        string said
    )
    {
        Outcome.Of("solve", folder.With("transitions.csv", Counts).Path, "--draws", "4", "--out", folder["answer"]);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        folder.Edit($"answer/{file}", text => Regex.Replace(text, pattern, edit));
        Mentions(string.Concat(AnswerFolder.Verify(folder["answer"])), said);
    }

    public void Dispose() => folder.Dispose();

    private static List<double> Distances(Problem problem) =>
        [.. problem.NearestCosts(new() { Draws = 8 }).Draws.All.Select(draw => Math.Round(draw.Distance.Value, 4))];
}
