using System.Globalization;
using Retrocost.Formats;

namespace Retrocost.Tests.Files;

public sealed class LogTests : IDisposable
{
    // Each unit's rows, a period apart.
    private static readonly string[][] Histories =
    [
        ["good,run", "good,run", "worn,run", "worn,fix", "good,fix", "good,run", "worn,fix", "good,run"],
        ["worn,run", "worn,run", "worn,fix", "good,run", "good,run", "worn,fix", "good,run", "worn,run"],
    ];

    private readonly Folder folder = StagedWorkspace();

    public static Folder StagedWorkspace() =>
        new Folder()
            .With("problem.json", """{ "discount": 0.9, "log": "log.csv", "features": "features.csv" }""")
            .With("features.csv", "state,action,wear,repair\ngood,run,0,0\ngood,fix,0,1\nworn,run,1,0\nworn,fix,0,1\n")
            .With("log.csv", "unit,period,state,action\n" + string.Concat(Rows(period => $"{period}")));

    [Fact]
    public void One_who_does_not_look_ahead_has_the_log_odds_as_costs()
    {
        var fit = ProblemFile.Fit(folder.Path, new Dictionary<string, string> { ["discount"] = "0" });
        Near(Math.Log(7), fit.Parameters.Single(estimate => estimate.Name == "repair").Value);
        Near(Math.Log(7), fit.Parameters.Single(estimate => estimate.Name == "wear").Value);
        Assert.Equal(16, fit.Decisions);
    }

    [Fact]
    public void Rows_in_any_order_with_dates_and_other_headers_fit_alike()
    {
        var clean = ProblemFile.Fit(folder.Path);
        var dated = Rows(period =>
            new DateOnly(2024, 12, 20).AddDays(7 * period).ToString("dd/MM/yyyy", CultureInfo.InvariantCulture)
        );
        folder.With(
            "log.csv",
            "depot,Bus,Date,State,Decision\n" + string.Concat(dated.Reverse().Select(row => "north," + row))
        );
        Near(clean.LogLikelihood.Value, ProblemFile.Fit(folder.Path).LogLikelihood, 1e-10);
    }

    [Fact]
    public void No_move_is_counted_across_a_gap()
    {
        folder.With(
            "log.csv",
            "unit,period,state,action\n" + string.Concat(Rows(period => $"{period + (period / 4)}"))
        );
        Mentions(string.Concat(ProblemFile.Fit(folder.Path).Warnings), "12 moves", "2 gaps");
    }

    [Fact]
    public void A_fitted_folder_verifies_and_goes_into_a_what_if_and_an_incentive()
    {
        Assert.Equal(0, Outcome.Of("fit", folder.Path, "--errors", "cluster", "--out", folder["fitted"]).Code);
        Assert.Empty(AnswerFolder.Verify(folder["fitted"]));
        Assert.True(ShareOfFix("--set", "repair=0") > ShareOfFix());

        folder.With("wanted.csv", "state,action\ngood,fix\nworn,fix\n");
        var incentive = Outcome.Of(
            "solve",
            folder["fitted"],
            "--policy",
            folder["wanted.csv"],
            "--distance",
            "payout",
            "--json"
        );
        Assert.True(incentive.Number("distance") > 0);

        folder.Edit("fitted/input/log.csv", text => text + "1,good,fix,5\n");
        Assert.NotEmpty(AnswerFolder.Verify(folder["fitted"]));

        double ShareOfFix(params string[] flags) =>
            Outcome
                .Of(["forward", folder["fitted"], "--json", .. flags])
                .Json.GetProperty("shares")
                .GetProperty("fix")
                .GetDouble();
    }

    [Fact]
    public void Solving_from_a_log_takes_each_state_s_most_frequent_actions()
    {
        using var woodland = Folder.Woodland();
        woodland
            .With("problem.json", Folder.Manifest.Replace("policy", "log"))
            .With("log.csv", "state,action,count\nyoung,wait,6\nold,cut,3\nold,wait,1\n");
        var answer = woodland.Problem().NearestCosts();
        Near(0.9, answer.Agreement);
        using var stated = Folder.Woodland();
        Near(Proven(stated.Problem().NearestCosts()), Proven(answer));
    }

    [Fact]
    public void An_action_that_its_state_lacks_is_refused_with_its_line()
    {
        folder.Edit("log.csv", text => text + "3,1,good,sell\n");
        Refused(
            () => ProblemFile.Fit(folder.Path, new Dictionary<string, string> { ["discount"] = "0" }),
            "log.csv:18",
            "'sell'"
        );
    }

    public void Dispose() => folder.Dispose();

    private static IEnumerable<string> Rows(Func<int, string> label) =>
        Histories.SelectMany(
            (history, unit) => history.Select((decision, period) => $"{unit},{label(period)},{decision}\n")
        );
}
