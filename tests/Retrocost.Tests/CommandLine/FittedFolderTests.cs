using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Retrocost.Formats;
using Retrocost.Tests.Estimation;

namespace Retrocost.Tests.CommandLine;

/// <summary>What a fitted folder answers, and that no false one verifies.</summary>
public sealed partial class FittedFolderTests : IDisposable
{
    private const string Trips =
        "state,action,chosen,fare\n1,bus,1,1\n1,car,0,2\n2,bus,0,1\n2,car,1,2\n3,bus,1,1\n3,car,0,2\n"
        + "4,bus,1,2\n4,car,0,3\n";

    private readonly Folder folder = new();

    [Theory]
    [InlineData("--noise", "fit")]
    [InlineData("--types", "2", "--varying", "disruption")]
    public void No_figure_of_a_fitted_folder_can_be_edited_unnoticed(params string[] flags)
    {
        FitMachines(flags);
        File.Delete(folder["fitted/.retrocost-files"]);
        Assert.Empty(AnswerFolder.Verify(folder["fitted"]));

        string[] files =
        [
            .. Directory.GetFiles(folder["fitted"]).Select(path => $"fitted/{Path.GetFileName(path)}").Order(),
        ];
        ForSeeds(2 * files.Length, seed =>
        {
            var file = files[seed % files.Length];
            var text = folder.Read(file);
            var figures = Figure()
                .Matches(text[..EndOfFigures(text)])
                .Where(figure => !IsUnchecked(text, figure))
                .ToList();
            var figure = figures[new Random(seed).Next(figures.Count)];
            var edited = (1.02 * double.Parse(figure.Value, CultureInfo.InvariantCulture)) + 0.02;
            folder.With(
                file,
                text.Remove(figure.Index, figure.Length)
                    .Insert(figure.Index, edited.ToString(CultureInfo.InvariantCulture))
            );
            var faults = AnswerFolder.Verify(folder["fitted"]);
            folder.With(file, text);
            Assert.True(faults.Count > 0, $"{file} verifies with {edited} for {figure.Value} at {figure.Index}.");
        });

        static int EndOfFigures(string text) =>
            text.IndexOf("<script", StringComparison.Ordinal) is > 0 and var end ? end : text.Length;

        static bool IsUnchecked(string text, Match figure) =>
            text.AsSpan(0, figure.Index).EndsWith("\"solveSeconds\": ")
            || text.AsSpan(0, figure.Index).EndsWith("\"formatVersion\": ");
    }

    [Fact]
    public void A_stopped_fit_verifies_only_with_the_figures_of_its_estimates()
    {
        FitMachines();
        folder.Edit("fitted/result.json", text => text.Replace("\"optimal\"", "\"stopped\""));
        Assert.NotEmpty(AnswerFolder.Verify(folder["fitted"]));

        var task = ProblemFile.Fit(folder.Path).Fitted.Task;
        var stopped = Retrocost.Estimation.Estimator.StoppedAt(
            task,
            new() { ["disruption"] = 1, ["wear"] = 0.25 },
            [],
            1
        );
        FitFolder.Write(new FitResult(stopped!), folder["stopped"]);
        Assert.Empty(AnswerFolder.Verify(folder["stopped"]));
        folder.Edit("stopped/result.json", text => text.Replace("0.25", "0.5"));
        Assert.NotEmpty(AnswerFolder.Verify(folder["stopped"]));
    }

    [Fact]
    public void A_folder_of_the_first_release_verifies_and_answers_what_if()
    {
        var stored = Path.Combine(Folder.Repository, "tests", "stored", "version-1", "fleet");
        Assert.Empty(AnswerFolder.Verify(stored));
        var whatIf = Outcome.Of("forward", stored, "--set", "breakdown=6000", "--json");
        Near(0.111, Share(whatIf.Json, "replace"), absolute: 5e-4);
        Mentions(whatIf.Error, "no covariance");
    }

    [Fact]
    public void Other_features_and_parameters_move_the_costs_as_setting_the_values_would()
    {
        FitMachines();
        var wear = ProblemFile.Fit(folder.Path).Parameters[1].Value!.Value;
        var tenfold = (10 * wear).ToString("R", CultureInfo.InvariantCulture);
        var set = Forward("--set", $"wear={tenfold}");
        folder
            .With("other.csv", $"parameter,value\nwear,{tenfold}\n")
            .With("dearer.csv", FeaturesOfMachines(wearTimes: 10));

        Assert.True(Math.Abs(Share(set.GetProperty("change"), "replace")) > 0.01);
        Near(Share(set, "replace"), Share(Forward("--parameters", folder["other.csv"]), "replace"), 1e-10);
        Near(Share(set, "replace"), Share(Forward("--features", folder["dearer.csv"]), "replace"), 1e-10);
        Mentions(Outcome.Of("forward", folder["fitted"], "--without", "replace").Output, "before", "after", "100.00%");
    }

    [Fact]
    public void Features_that_name_a_family_reach_each_of_its_levels()
    {
        folder.With("levels.csv", "parameter,value,by\ndisruption,0,\nwear,0,state\n");
        FitMachines("--parameters", folder["levels.csv"]);
        Assert.Empty(AnswerFolder.Verify(folder["fitted"]));
        var same = Forward("--features", folder["features.csv"]);
        Near(Share(same.GetProperty("before"), "replace"), Share(same, "replace"), 1e-10);
    }

    [Fact]
    public void Features_may_list_what_the_log_never_reached_if_its_moves_were_counted()
    {
        FitMachines();
        folder.With("wider.csv", FeaturesOfMachines(wearTimes: 1) + "9,run,0,9\n");
        Mentions(Outcome.Of("forward", folder["fitted"], "--features", folder["wider.csv"]).Error, "unknown state '9'");

        string[] tables = ["--features", folder["wider.csv"], "--discount", "0.9", "--out", folder["fitted"]];
        Assert.Equal(0, Outcome.Of(["fit", folder["log.csv"], .. tables]).Code);
        var same = Forward("--features", folder["wider.csv"]);
        Near(Share(same.GetProperty("before"), "replace"), Share(same, "replace"), 1e-10);
    }

    [Fact]
    public void Types_are_mixed_by_their_shares_and_a_solve_must_pick_one()
    {
        FitMachines("--types", "2", "--varying", "disruption");
        var types = JsonElement.Parse(folder.Read("fitted/result.json")).GetProperty("types");
        var mixed = types
            .EnumerateObject()
            .Sum(type => type.Value.GetProperty("value").GetDouble() * Share(Forward("--type", type.Name), "replace"));
        Near(mixed, Share(Forward(), "replace"), 1e-10);

        folder.With("wanted.csv", "state,action\n0,run\n1,replace\n2,replace\n3,replace\n4,replace\n");
        string[] solve = ["solve", folder["fitted"], "--policy", folder["wanted.csv"], "--json"];
        Mentions(Outcome.Of(solve).Error, "2 types", "--type");
        Assert.True(
            Outcome.Of([.. solve, "--type", "2"]).Number("distance")
                > Outcome.Of([.. solve, "--type", "1"]).Number("distance")
        );
    }

    // Three in four take the bus when the car costs 1 more, so its odds are 3 for each 1 of difference.
    [Fact]
    public void Another_survey_is_scored_and_a_new_mode_gets_its_share()
    {
        folder
            .With("trips.csv", Trips)
            .With("later.csv", "state,action,chosen,fare\n9,bus,0,1\n9,car,0,3\n9,tram,1,2\n");
        string[] fit = ["fit", folder["trips.csv"], "--features", folder["trips.csv"], "--discount", "0"];
        Assert.Equal(new(0, "", ""), Outcome.Of([.. fit, "--out", folder["fitted"]]) with { Output = "" });

        var later = Forward("--features", folder["later.csv"], "--log", folder["later.csv"], "--over", "log");
        Near(3.0 / 13, Share(later, "tram"));
        Near(Math.Log(3.0 / 13), later.GetProperty("logLikelihood").GetDouble());
    }

    [Fact]
    public void Saved_features_that_are_rewards_say_so()
    {
        folder
            .With("trips.csv", Trips)
            .With(
                "comfort.csv",
                "state,action,parameter,reward\n"
                    + string.Concat("1234".Select(trip => $"{trip},bus,seat,1\n{trip},car,seat,0\n"))
            );
        Outcome.Of(
            "fit",
            folder["trips.csv"],
            "--features",
            folder["comfort.csv"],
            "--discount",
            "0",
            "--out",
            folder["fitted"]
        );
        Mentions(folder.Read("fitted/result.json"), "\"estimatesAre\": \"rewards\"");
        Assert.StartsWith(
            "state,action,parameter,reward\n",
            folder.Read("fitted/features.csv"),
            StringComparison.Ordinal
        );
        Near(0.75, Share(Forward("--features", folder["fitted/features.csv"]), "bus"));
    }

    [Fact]
    public void A_time_limit_or_an_interruption_stops_a_what_if_and_a_log_s_policy()
    {
        FitMachines();
        var stopped = Outcome.Of(["forward", folder["fitted"], "--json"], new CancellationToken(canceled: true));
        Assert.Equal(3, stopped.Code);

        folder.With("log.csv", "state,action\n0,run\n");
        var problem = new ProblemSource(folder.Path).ReadForSolve(new CancellationToken(canceled: true));
        Assert.Contains("policy-unfinished", problem.CodedWarnings.Select(warning => warning.Code));
    }

    public void Dispose() => folder.Dispose();

    [GeneratedRegex(@"(?<=[ ,>])[0-9]+(\.[0-9]+)?(?=[,<\n])")]
    private static partial Regex Figure();

    private static double Share(JsonElement result, string action) =>
        result.GetProperty("shares").GetProperty(action).GetDouble();

    private static string ByGrade(string header, Func<int, string> rows) =>
        header + '\n' + string.Concat(Enumerable.Range(0, 5).Select(rows));

    private static string FeaturesOfMachines(int wearTimes) =>
        ByGrade("state,action,disruption,wear", grade => $"{grade},run,0,{wearTimes * grade}\n{grade},replace,1,0\n");

    private JsonElement Forward(params string[] flags)
    {
        var outcome = Outcome.Of(["forward", folder["fitted"], "--json", .. flags]);
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome.Json;
    }

    private void FitMachines(params string[] flags)
    {
        var log = TypesTests.Mixed(new(), seed: 1, units: 60).Select(one => $"{one.Unit},{one.State},{one.Action}\n");
        var moves = ByGrade("state,action,next_state,probability", grade =>
            $"{grade},run,{grade},0.4\n{grade},run,{Math.Min(grade + 1, 4)},0.6\n{grade},replace,0,1\n"
        );
        folder
            .With("transitions.csv", moves)
            .With(
                "costs.csv",
                ByGrade("state,action,cost", grade => $"{grade},run,{grade * grade}e-1\n{grade},replace,3\n")
            )
            .With("features.csv", FeaturesOfMachines(wearTimes: 1))
            .With("log.csv", "unit,state,action\n" + string.Concat(log))
            .With(
                "problem.json",
                """
                { "discount": 0.9, "transitions": "transitions.csv", "costs": "costs.csv",
                  "features": "features.csv", "log": "log.csv" }
                """
            );
        var outcome = Outcome.Of(["fit", folder.Path, "--out", folder["fitted"], .. flags]);
        Assert.True(outcome.Code == 0, outcome.Error);
    }
}
