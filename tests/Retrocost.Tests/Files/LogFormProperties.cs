using System.Globalization;
using Retrocost.Formats;

namespace Retrocost.Tests.Files;

/// <summary>A log, a long file and a table of features read the same however they are saved.</summary>
public sealed class LogFormProperties
{
    private const string Features =
        "state,action,running,renewal\n0,keep,0,0\n0,renew,0,1\n1,keep,1,0\n1,renew,0,1\n"
        + "2,keep,2,0\n2,renew,0,1\n";

    private const string Transitions =
        "state,action,next_state,probability\n0,keep,0,0.5\n0,keep,1,0.5\n0,renew,0,1\n"
        + "1,keep,1,0.5\n1,keep,2,0.5\n1,renew,0,1\n2,keep,2,1\n2,renew,0,1\n";

    private static readonly string[] Modes = ["bus", "car", "rail"];
    private static readonly string[] MissingCodes = ["", "NA", ".", "#N/A", "NaN", "NULL", ".a"];

    [Fact]
    public void A_panel_reads_the_same_under_any_headers_spellings_and_order() => ForSeeds(24, seed =>
        {
            var random = new Random(seed);
            var panel = Panel(random);
            var countsMoves = seed % 2 == 0;
            var clean = Csv(
                "unit,period,state,action",
                panel.Select(row => $"{row.Unit},{row.Time},{row.State},{row.Action}")
            );
            var time = Pick(random, "period", "wave", "timestamp", "seen_on");
            var missing = Pick(random, MissingCodes);
            var saved = panel.Select(AsSaved).ToArray();
            random.Shuffle(saved);

            var expected = FitPanel(clean, countsMoves);
            var fit = FitPanel(Csv($"{Pick(random, "van", "id")},{time},state,decision,n", saved), countsMoves);
            Near(expected.LogLikelihood!.Value, fit.LogLikelihood, 1e-10);
            Assert.Equal(panel.Count(row => row.Action != ""), fit.Decisions);
            Mentions(string.Concat(fit.Warnings), "'n' is ignored");
            Assert.Equal(countsMoves ? 1 : 0, expected.Warnings.Count);

            string AsSaved(Visit row, int place)
            {
                var action = row.Action == "" ? missing : row.Action;
                return $"{UnitSpelt(row.Unit)},{TimeSpelt(row.Time)},{row.State},{action},{place + 1}";
            }

            string UnitSpelt(int unit) => Pick(random, $"{unit}", $"{unit}.0", $"0{unit}");

            string TimeSpelt(int period) =>
                time is "period" or "wave"
                    ? $"{period}"
                    : new DateTime(2024, 2, 20, 8, 0, 0).AddDays(period).ToString("s", CultureInfo.InvariantCulture);
        });

    [Theory]
    [InlineData("count", null)]
    [InlineData("size", "'size' is taken for how often")]
    [InlineData("0", "'0' is taken for how often")]
    [InlineData("freq", "'freq' is taken for how often")]
    public void Counts_stand_for_their_rows_and_a_loose_header_is_named(string header, string? warning)
    {
        var rows = Panel(new(1)).Where(row => row.Action != "").Select(row => $"{row.State},{row.Action}").ToList();
        var counted = rows.CountBy(row => row).Select(row => $"{row.Key},{row.Value}");
        var fit = FitPanel(Csv($"state,action,{header}", counted), countsMoves: false);
        Near(FitPanel(Csv("state,action", rows), countsMoves: false).LogLikelihood!.Value, fit.LogLikelihood, 1e-10);
        Assert.Equal(warning is null ? 0 : 1, fit.Warnings.Count);
        Mentions(string.Concat(fit.Warnings), warning ?? "");
    }

    [Fact]
    public void A_size_beside_each_decision_is_no_count_and_a_bare_weight_is_none_either()
    {
        var rows = Panel(new(2)).Where(row => row.Action != "").ToList();
        var fit = FitPanel(
            Csv("state,action,size,weight", rows.Select(row => $"{row.State},{row.Action},{row.Unit},2")),
            false
        );
        Assert.Equal(rows.Count, fit.Decisions);
        Mentions(fit.Warnings.Single(), "'size' and 'weight' are ignored", "pweight=weight");
    }

    [Fact]
    public void A_counter_under_any_name_orders_the_rows_and_shows_their_gaps()
    {
        var rows = Panel(new(6))
            .Where(row => row.Time != 9)
            .Select(row => $"{row.Unit},{row.Time},{row.State},{row.Action}");
        var fit = FitPanel(Csv("unit,inspection,state,action", rows.Reverse()), countsMoves: true);
        Near(FitPanel(Csv("unit,period,state,action", rows), true).LogLikelihood!.Value, fit.LogLikelihood, 1e-10);
        Mentions(string.Concat(fit.Warnings), "'inspection' is taken for the period", "8 gaps");
    }

    [Theory]
    [InlineData("available")]
    [InlineData("choice")]
    [InlineData("offered")]
    public void A_flag_beside_each_decision_is_ignored_and_named(string header)
    {
        var rows = Panel(new(7)).Where(row => row.Action != "").ToList();
        var fit = FitPanel(
            Csv($"state,action,{header}", rows.Select(row => $"{row.State},{row.Action},{row.Time % 2}")),
            false
        );
        Assert.Equal(rows.Count, fit.Decisions);
        Mentions(fit.Warnings.Single(), $"'{header}' is ignored");
    }

    [Fact]
    public void A_frequency_that_differs_between_the_alternatives_is_a_feature()
    {
        var rows = Survey(new(8))
            .Select(row => $"{row.Trip},{row.Mode},{(row.IsChosen ? 1 : 0)},{row.Fare},{row.Wait}");
        var fit = FitChoices(Csv("state,action,choice,fare,freq", rows), features: null);
        Assert.Equal(["fare", "freq"], fit.Parameters.Select(parameter => parameter.Name));
        Assert.Equal(30, fit.Decisions);
    }

    [Theory]
    [InlineData("1,3,NA,keep", "the state is missing ('NA')")]
    [InlineData("1,3,0,.", "the action is missing ('.')")]
    [InlineData("NA,3,0,keep", "the unit is missing ('NA')")]
    public void A_missing_value_that_matters_is_refused_with_its_line(string row, string cause)
    {
        var rows = Panel(new(3)).Select(one => $"{one.Unit},{one.Time},{one.State},{one.Action}").ToArray();
        rows[2] = row;
        Refused(() => FitPanel(Csv("unit,period,state,action", rows), countsMoves: true), "log.csv:4", cause);
    }

    [Fact]
    public void A_long_file_reads_as_the_choices_and_features_that_it_holds() => ForSeeds(24, seed =>
        {
            var random = new Random(seed);
            var survey = Survey(random);
            var offered = survey.Where(row => row.IsAvailable).ToList();
            var clean = FitChoices(
                Csv(
                    "state,action,count",
                    offered.Where(row => row.IsChosen).Select(row => $"{row.Trip},{row.Mode},{row.Count}")
                ),
                Csv("state,action,fare,wait", offered.Select(row => $"{row.Trip},{row.Mode},{row.Fare},{row.Wait}"))
            );
            var words = Pick(random, "1 0", "TRUE FALSE", "yes no", "Y N", "1.0 0.0").Split(' ');
            var flag = Pick(random, "chosen", "is_chosen", "choice", "outcome", "took");
            var available = Pick(random, "available", "avail", "av");
            var wait = Pick(random, "wait", "time", "x");
            var header = $"state,action,{flag},{available},fare,{wait},{Pick(random, "count", "freq")}";
            var rows = survey.Select(AsSaved).ToArray();
            if (seed % 3 == 0)
                random.Shuffle(rows);
            var features = Csv(
                "state,action,fare,wait",
                survey.Select(row => $"{row.Trip},{row.Mode},{row.Fare},{row.Wait}")
            );

            var fit = FitChoices(Csv(header, rows), seed % 2 == 0 ? features : null);
            Assert.Empty(clean.Warnings);
            Assert.Equal(2, fit.Parameters.Count);
            Near(clean.LogLikelihood!.Value, fit.LogLikelihood, 1e-10);
            Assert.Equal(flag != "chosen", string.Concat(fit.Warnings).Contains($"'{flag}'", StringComparison.Ordinal));

            string AsSaved(Offer row)
            {
                var taken = survey.Find(other => other.Trip == row.Trip && other.IsChosen)!.Mode;
                var mark = flag == "took" ? taken : Flag(row.IsChosen);
                var fare = row.IsAvailable ? $"{row.Fare}" : "NA";
                return $"{row.Trip},{row.Mode},{mark},{Flag(row.IsAvailable)},{fare},{row.Wait},{row.Count}";
            }

            string Flag(bool isSet) => words[isSet ? 0 : 1];
        });

    [Theory]
    [InlineData("1,bus,1,0,2\n1,car,0,1,3\n", "chosen, but marked as not available")]
    [InlineData("1,bus,1,1,2\n1,car,0,1,3\n1,bus,0,1,5\n1,car,1,1,3\n", "other amounts")]
    [InlineData("1,bus,0,1,2\n1,car,0,1,3\n", "no row of the log is marked as chosen")]
    public void A_long_file_that_contradicts_itself_is_refused(string rows, string cause) =>
        Refused(() => FitChoices("state,action,chosen,available,fare\n" + rows, features: null), cause);

    [Theory]
    [InlineData("state,action,parameter,amount\n1,keep,running,1\n2,keep,running,2\n,renew,renewal,1\n")]
    [InlineData("state,action,running,renewal\n1,keep,1,\n2,keep,2,\n*,renew,,1\n")]
    [InlineData("id,state,action,x,total\n1,1,keep,1,0\n2,2,keep,2,0\n3,NA,renew,0,1\n")]
    [InlineData("state,action,running,renewal\n1,keep,1,0\n2,keep,2,0\n1,renew,0,0\n,renew,0,1\n")]
    [InlineData("state,action,next_state,running,renewal\n1,keep,1,2,\n2,,2,2,\n,renew,0,,1\n")]
    public void Features_read_the_same_in_each_of_their_forms(string features)
    {
        var log = Csv(
            "state,action",
            Panel(new(4)).Where(row => row.Action != "").Select(row => $"{row.State},{row.Action}")
        );
        var expected = FitPanel(log, countsMoves: false);
        var fit = FitPanel(log, countsMoves: false, features);
        Assert.Equal(2, fit.Parameters.Count);
        Assert.All(expected.Parameters.Zip(fit.Parameters), pair => Near(pair.First.Value!.Value, pair.Second.Value));
    }

    [Fact]
    public void An_amount_by_state_alone_holds_for_each_action_and_two_for_one_choice_are_refused()
    {
        var log = Csv(
            "state,action",
            Panel(new(5)).Where(row => row.Action != "").Select(row => $"{row.State},{row.Action}")
        );
        var spelledOut = FitPanel(log, false, "state,action,wear\n1,keep,1\n1,renew,1\n2,keep,3\n2,renew,3\n");
        Near(spelledOut.Parameters[0].Value!.Value, FitPanel(log, false, "state,wear\n1,1\n2,3\n").Parameters[0].Value);
        Refused(() => FitPanel(log, false, "state,action,wear\n1,,1\n1,keep,2\n"), "two amounts", "lines 2 and 3");
        Refused(() => FitPanel(log, false, "zone,action,parameter,amount\n1,keep,wear,1\n"), "'zone' holds states");
    }

    [Fact]
    public void Features_that_stop_before_the_other_tables_are_pointed_out()
    {
        using var folder = Folder
            .Woodland()
            .With(
                "policy.csv",
                "age,state,action\n"
                    + string.Concat(Enumerable.Range(60, 4).Select(age => $"{age},young,wait\n{age},old,cut\n"))
            )
            .With("parameters.csv", "parameter,value\nfee,0\n")
            .With("features.csv", "age,action,parameter,amount\n60,cut,fee,1\n61,cut,fee,2\n");
        (string, string)[] tables = [("parameters", folder["parameters.csv"]), ("features", folder["features.csv"])];
        Mentions(folder.Problem(tables).Warnings.Single(), "features stop at 61", "amount of 0 for 62");
        folder.Edit("features.csv", text => text + "62,cut,fee,0\n63,cut,fee,0\n");
        Assert.Empty(folder.Problem(tables).Warnings);
    }

    private static string Pick(Random random, params string[] options) => options[random.Next(options.Length)];

    private static string Csv(string header, IEnumerable<string> rows) =>
        string.Join('\n', rows.Prepend(header)) + '\n';

    /// <summary>Each unit's last row has no action.</summary>
    private static List<Visit> Panel(Random random)
    {
        List<Visit> panel = [];
        for (var unit = 1; unit <= 8; unit++)
        {
            var state = 0;
            for (var time = 1; time <= 25; time++)
            {
                var renews = random.NextDouble() < 0.2 + (0.2 * state);
                var action = renews ? "renew" : "keep";
                panel.Add(new(unit, time, state, time == 25 ? "" : action));
                state = renews ? 0 : Math.Min(2, state + random.Next(2));
            }
        }

        return panel;
    }

    private static List<Offer> Survey(Random random)
    {
        List<Offer> survey = [];
        for (var trip = 1; trip <= 30; trip++)
        {
            var hasCar = random.Next(3) > 0;
            var chosen = Pick(random, hasCar ? Modes : ["bus", "rail"]);
            var count = random.Next(1, 4);
            foreach (var mode in Modes)
                survey.Add(
                    new(
                        trip,
                        mode,
                        mode == chosen,
                        hasCar || mode != "car",
                        random.Next(2, 9),
                        random.Next(2, 9),
                        count
                    )
                );
        }

        return survey;
    }

    private static FitResult FitPanel(string log, bool countsMoves, string features = Features)
    {
        using var folder = new Folder()
            .With("log.csv", log)
            .With("features.csv", features)
            .With("moves.csv", Transitions);
        var moves = countsMoves ? "" : """, "transitions": "moves.csv" """;
        folder.With("problem.json", $$"""{ "discount": 0.9, "log": "log.csv", "features": "features.csv"{{moves}} }""");
        return ProblemFile.Fit(folder.Path);
    }

    /// <summary>Without features of their own, the log holds them.</summary>
    private static FitResult FitChoices(string log, string? features)
    {
        using var folder = new Folder().With("log.csv", log).With("features.csv", features ?? "");
        var table = features is null ? "log.csv" : "features.csv";
        folder.With("problem.json", $$"""{ "discount": 0, "log": "log.csv", "features": "{{table}}" }""");
        return ProblemFile.Fit(folder.Path);
    }

    private sealed record Visit(int Unit, int Time, int State, string Action);

    private sealed record Offer(int Trip, string Mode, bool IsChosen, bool IsAvailable, int Fare, int Wait, int Count);
}
