using Retrocost.Formats;
using Retrocost.Formats.Text;

namespace Retrocost.Tests.Files;

public sealed class TableTests : IDisposable
{
    private readonly Folder folder = Folder.Woodland();

    [Theory]
    [InlineData(
        "costs.csv",
        "Woodland 2026;;\r\n;;\r\nState;Action;Cost (EUR);\r\nyoung;wait;0;\r\nyoung;cut;1,5;\r\n\r\nold;wait;-4;\r\n"
            + "old;cut;-2;\r\n;;;\r\n"
    )]
    [InlineData("costs.csv", "cost\taction\tstate\r0\twait\tyoung\r3/2\tcut\tyoung\r(4.00)\tWAIT\tOld \r−2\tcut\told")]
    [InlineData(
        "costs.csv",
        "\"\",\"state\",\"action\",\"cost\"\n\"1\",\"young\",\"wait\",$0\n\"2\", \"young\" ,cut,$1.50\n"
            + "3,old,wait,-$4.00\n4,old,cut,$2-\nTotal,,,-4.5\n"
    )]
    [InlineData(
        "costs.csv",
        "\"state\" \"action\" \"cost\"\n\"1\" \"young\" \"wait\" 0\n\"2\" \"young\"  \"cut\" 1.5\n"
            + "\"3\" \"old\" \"wait\" -4\n\"4\" \"old\" \"cut\" -2\n"
    )]
    [InlineData(
        "costs.csv",
        "| state | action | cost |\n|---|---|---|\n| young | wait | 0 |\n| young | cut | 1.500 |\n"
            + "| old | wait | -4 |\n| old | cut | -2 |\n"
    )]
    [InlineData("costs.csv", "state,cut,wait\nyoung,1.5,0\nold,-2,-4\n")]
    [InlineData("costs.csv", "action,cut,wait\nstate,,\nyoung,1.5,0\nold,-2,-4\n")]
    [InlineData("costs.csv", ",wait,cut\nyoung,0,1.5\nold,-4,-2\n")]
    [InlineData(
        "transitions.csv",
        "action,state,young,old\nwait,young,25%,75 %\nwait,old,1/4,3/4\ncut,young,1,\ncut,old,1,0\n"
    )]
    [InlineData(
        "transitions.csv",
        "sep=;\nfrom;decision;to;prob;note\nyoung;wait;young;0,25;\nold;cut;Young;1;x\nyoung;wait;old;0,5\n"
            + "young;cut;young;1\nold;wait;young;0,25\nOld;wait;old;0,75\nyoung;wait;old;0,25\n"
    )]
    [InlineData("policy.csv", "state,action,probability\nyoung,wait,1\nyoung,cut,0\nold,cut,100%\n")]
    [InlineData(
        "problem.json",
        "// typed\n{ Discount: '80%', /* paths */ \"TRANSITIONS\": \".\\transitions.csv\"\n"
            + " \"costs\": \"Costs.CSV\", \"policy\": \"policy.csv\", \"weight_decay\": null, }"
    )]
    public void A_file_as_people_save_it_gives_the_same_result(string name, string text)
    {
        var expected = Fingerprint();
        folder.With(name, text);
        Assert.Equal(expected, Fingerprint());
    }

    [Theory]
    [InlineData("utf-8", "älter 木")]
    [InlineData("utf-16", "älter 木")]
    [InlineData("utf-16BE", "älter 木")]
    [InlineData("windows-1252", "größer")]
    [InlineData("windows-1251", "старый лес")]
    [InlineData("shift_jis", "古い森")]
    public void Encodings_are_found(string encoding, string name)
    {
        Array.ForEach(["transitions.csv", "costs.csv", "policy.csv"], file =>
            File.WriteAllText(folder[file], folder.Read(file).Replace("old", name), Encodings.Named(encoding))
        );
        Assert.Contains(name, folder.Problem().Forward().Values.Keys);
    }

    [Theory]
    [InlineData("costs.csv", "old,cut,-2", "old,cut,NA", "costs.csv:5", "'NA'")]
    [InlineData("costs.csv", "old,cut,-2", "old,cut,-2,5", "costs.csv:5", "more cells")]
    [InlineData("costs.csv", "old,cut,-2", "olt,cut,-2", "costs.csv:5", "Did you mean 'old'")]
    [InlineData("costs.csv", "old,cut,-2", "old,wait,-2", "costs.csv:5", "lines 4 and 5")]
    [InlineData("costs.csv", "old,cut,-2\n", "", "costs.csv", "no cost for 'cut' in 'old'")]
    [InlineData("costs.csv", "old,cut,-2", "old,cut,inf", "costs.csv:5", "the policy takes it")]
    [InlineData("costs.csv", "old,cut,-2", "\"old,cut,-2", "costs.csv:5", "never closes")]
    [InlineData("costs.csv", "cost", "reward", "costs.csv:1", "maximised")]
    [InlineData(
        "costs.csv",
        Folder.Costs,
        "state;action;cost\nyoung;wait;0\nyoung;cut;1,500\nold;wait;-4.5\nold;cut;-2,5",
        "costs.csv:3",
        "decimals or thousands"
    )]
    [InlineData("costs.csv", Folder.Costs, "action,young,old\nwait,0,-4\ncut,1.5,-2", "costs.csv:1", "transposed")]
    [InlineData("costs.csv", Folder.Costs, "state,action,cost,weight\nyoung,wait,0,-1", "costs.csv:2", "weight")]
    [InlineData(
        "costs.csv",
        Folder.Costs,
        "state,action,cost,lower,upper\nyoung,wait,0,2,1",
        "costs.csv:2",
        "contradict"
    )]
    [InlineData(
        "costs.csv",
        Folder.Costs,
        "state,action,cost,lower\nyoung,wait,4,-10%",
        "costs.csv:2",
        "maxRelativeChange"
    )]
    [InlineData("costs.csv", Folder.Costs, "state,action,cost,note\nyoung,wait,4,000", "costs.csv:2", "holds a comma")]
    [InlineData(
        "costs.csv",
        Folder.Costs,
        "state,action,cost\nyoung,wait,4.000 €",
        "costs.csv:2",
        "decimals or thousands"
    )]
    [InlineData(
        "costs.csv",
        Folder.Costs,
        "month,state,action,cost\nApr,old,cut,1\nAug,old,cut,1\nJul,old,cut,1",
        "costs.csv:4",
        "Add the year"
    )]
    [InlineData("costs.csv", Folder.Costs, "", "costs.csv", "empty")]
    [InlineData("transitions.csv", "old,wait,old,0.75", "old,wait,old,0.7", "transitions.csv:5", "0.95")]
    [InlineData("transitions.csv", "old,wait,old,0.75", "old,wait,old,0.748", "transitions.csv:5", "0.998", true)]
    [InlineData("transitions.csv", "old,cut,young,1", "old,cut,young,100", "transitions.csv:7", "percentage")]
    [InlineData("transitions.csv", "old,cut,young,1", "old,cut,yuong,1", "transitions.csv:7", "'yuong'")]
    [InlineData(
        "transitions.csv",
        Folder.Transitions,
        "action,state,young,old\nwait,young,0.25,0.25\nwait,old,0.75,0.75\ncut,young,1,1\ncut,old,0,0",
        "transitions.csv:2",
        "transposed"
    )]
    [InlineData("policy.csv", "old,cut\n", "", "policy.csv", "no action for 'old'")]
    [InlineData("problem.json", "0.8", "1.5", "problem.json:1", "at most 1")]
    [InlineData(
        "problem.json",
        "\"discount\"",
        "\"margn\": 1, \"discount\"",
        "problem.json:1",
        "Did you mean 'margin'"
    )]
    [InlineData("problem.json", "policy.csv", "polcy.csv", "problem.json:1", "Did you mean 'policy.csv'")]
    [InlineData("problem.json", "0.8", "[[[[0.8]]]]", "problem.json:1", "nested")]
    public void A_fault_is_named_with_its_place(
        string name,
        string old,
        string typed,
        string place,
        string cause,
        bool isRounding = false
    )
    {
        folder.Edit(name, text => text.Replace(old, typed));
        if (isRounding)
        {
            Mentions(folder.Problem().Warnings.Single(), place, cause);
        }
        else
        {
            Refused(() => folder.Problem(), place, cause);
        }
    }

    [Theory]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5 €", 1234.5)]
    [InlineData("1 234,5", 1234.5)]
    [InlineData("CHF 1'234.50", 1234.5)]
    [InlineData("1,00,000", 100000.0)]
    [InlineData("1,2E-3", 0.0012)]
    [InlineData("($1,200.00)", -1200.0)]
    [InlineData("１２", 12.0)]
    [InlineData("-Inf", double.NegativeInfinity)]
    [InlineData("1,23,4", null)]
    [InlineData("5k", null)]
    [InlineData("--5", null)]
    [InlineData("1/0", null)]
    [InlineData("1-2", null)]
    public void Numbers_are_read_in_their_usual_spellings(string text, double? value) =>
        Assert.Equal(value, PrintedNumber.TryParse(text, out var number, out _) ? number.Value : null);

    [Fact]
    public void Long_numbers_are_read_to_the_last_bit()
    {
        var random = new Random(1);
        Assert.All(
            Enumerable.Range(0, 50_000).Select(k => $"{random.NextInt64(1L << random.Next(1, 60))}e-{k % 23}"),
            text =>
                Assert.Equal(
                    double.Parse(text, null),
                    PrintedNumber.TryPlain(text, out var number) ? number.Value : double.NaN
                )
        );
    }

    [Theory]
    [InlineData("0,5", null, 1500)]
    [InlineData("0.5", null, 1.5)]
    [InlineData("0", "comma", 1500)]
    public void Other_numbers_or_a_setting_tell_thousands_from_decimals(string other, string? mark, double cost)
    {
        folder.With("costs.csv", $"state;action;cost\nyoung;cut;1.500\nyoung;wait;0\nold;wait;-4\nold;cut;{other}\n");
        Assert.Equal(cost, folder.Problem(mark is null ? [] : [("decimal", mark)]).Posed.CostsAt(0).Cost[1]);
    }

    [Fact]
    public void Names_are_one_unless_the_transitions_use_both_and_NA_is_a_name()
    {
        folder
            .With(
                "transitions.csv",
                "state,action,next_state,probability,cost\n1.0,go,NA,1,1\nNA,go,Old,1,2\nOld,go,old,1,4\nold,go,1,1,8\n"
            )
            .With("policy.csv", "state,action\n1,go\nNA,go\nOld,go\nold,go\n");
        var values = ProblemFile
            .Read(
                folder["transitions.csv"],
                new Dictionary<string, string> { ["discount"] = "0.5", ["policy"] = folder["policy.csv"] }
            )
            .Forward()
            .Values;
        Assert.Equal(["1.0", "NA", "Old", "old"], values.Keys);
        Near(4 / (1 - (1 / 16.0)), values["1.0"], 1e-12);
    }

    [Theory]
    [InlineData("1e9")]
    [InlineData("Inf")]
    public void A_priced_out_action_is_dropped(string cost)
    {
        var expected = Fingerprint();
        folder
            .With("transitions.csv", Folder.Transitions + "old,burn,young,1\n")
            .With("costs.csv", Folder.Costs + $"old,burn,{cost}\n");
        Assert.Equal(expected, Fingerprint());
        Mentions(folder.Problem().Warnings.Single(), "priced out", "'burn' in 'old'");
    }

    [Fact]
    public void Several_models_in_one_file_need_an_outcome()
    {
        folder
            .With(
                "transitions.csv",
                "idstatefrom,idaction,idstateto,idoutcome,probability,reward\n0,0,0,0,1,1\n0,0,0,1,1,3\n"
            )
            .With("problem.json", """{ "discount": 0.5, "transitions": "transitions.csv" }""");
        Refused(() => folder.Problem(), "idoutcome", "--outcome");
        Near(6, folder.Problem(("outcome", "1")).Forward().Values["0"]);
    }

    [Theory]
    [InlineData("year", "2025|2026|2027", "2025 to 2027")]
    [InlineData("age", "0.0|1.0|2.0", "0 to 2")]
    [InlineData("month", "202511|202512|202601", "202511 to 202601")]
    [InlineData("month", "Nov 2025|Dec 2025|Jan 2026", "Nov 2025 to Jan 2026")]
    [InlineData("month", "Nov-25|Dec-25|Jan-26", "2025-11 to 2026-01")]
    [InlineData("month", "Nov|Dec|Jan", "11 to 13")]
    [InlineData("period", "2025M11|2025M12|2026M01", "2025M11 to 2026M01")]
    [InlineData("date", "01/01/2025|01/02/2025|01/03/2025", "2025-01 to 2025-03")]
    [InlineData("date", "1/1/2025|2/1/2025|3/1/2025", "2025-01 to 2025-03")]
    [InlineData("date", "2025-03-31 00:00:00|2025-06-30 00:00:00|2025-09-30 00:00:00", "2025-Q1 to 2025-Q3")]
    [InlineData("date", "45658|45689|45717", "2025-01 to 2025-03")]
    [InlineData("quarter", "Q3 2025|Q4 2025|Q1 2026", "Q3 2025 to Q1 2026")]
    [InlineData("year,month", "2025,11|2025,12|2026,1", "2025-11 to 2026-01")]
    public void Periods_are_read_in_their_usual_spellings(string header, string labels, string timeline)
    {
        WriteCosts(header, labels.Split('|'));
        var problem = folder.Problem(("repeat", "2"));
        Assert.Equal($"{timeline}, then the last 2 for ever", problem.Periods);
        Assert.Equal([0, 1, 2, 1, 2], Enumerable.Range(0, 5).Select(period => problem.Posed.CostsAt(period).Cost[0]));
        AnswerFolder.Write(problem.NearestCosts(), folder["answer"]);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
    }

    [Fact]
    public void Gaps_and_missing_repeats_are_warned_of_and_bad_timelines_refused()
    {
        WriteCosts("month", ["2025-01", "2025-04"]);
        Mentions(string.Join(' ', folder.Problem().Warnings), "gap", "2025-02 to 2025-03", "repeat is not set");
        Assert.Equal(
            [0, 0, 0, 1, 1],
            Enumerable.Range(0, 5).Select(period => folder.Problem().Posed.CostsAt(period).Cost[0])
        );
        Refused(() => folder.Problem(("repeat", "2")), "must all be listed");
        folder.With("policy.csv", "period,state,action\n2025-02,young,wait\n2025-02,old,cut\n");
        Refused(() => folder.Problem(), "policy.csv:2", "first period is 2025-01");
        folder.With("policy.csv", Folder.Policy);
        WriteCosts("period", ["1", "2000000000"]);
        Refused(() => folder.Problem(), "limit");
    }

    [Fact]
    public void Numbered_months_are_months()
    {
        WriteCosts("month", ["3", "1", "2"]);
        Mentions(folder.Problem().Warnings.Single(), "months but repeat is not set");
        WriteCosts("quarter", ["3", "4", "1", "2"]);
        Mentions(folder.Problem(("repeat", "4")).Warnings.Single(), "listed from 3", "count on from 4 to 5");
        folder.With("policy.csv", "month,state,action\n1,young,wait\n1,old,cut\n");
        Refused(() => folder.Problem(), "policy.csv", "months", "quarters");
    }

    [Fact]
    public void A_rate_of_interest_is_not_taken_for_the_discount_in_silence()
    {
        Refused(() => folder.Problem(("discount", "5%")), "rate of 5%", "0.952381");
        Mentions(folder.Problem(("discount", "0.05")).Warnings.Single(), "0.952381");
        Assert.Empty(folder.Problem(("discount", "95%")).Warnings);
    }

    [Fact]
    public void One_run_reports_up_to_twenty_errors()
    {
        folder.With(
            "costs.csv",
            Folder.Costs + string.Concat(Enumerable.Range(0, 50).Select(k => $"nowhere{k},cut,1\n"))
        );
        Assert.Equal(20, Assert.Throws<InputException>(() => folder.Problem()).Errors.Count);
    }

    [Fact]
    public void A_file_past_the_limit_is_refused_unread()
    {
        using (var file = File.OpenWrite(folder["costs.csv"]))
        {
            file.SetLength(FileLimits.Table + 1);
        }

        Refused(() => folder.Problem(), "costs.csv", "limit");
    }

    [Fact]
    public void A_packed_file_that_hides_its_size_is_refused_before_it_is_parsed()
    {
        using var member = new MemoryStream();
        using (
            var packed = new System.IO.Compression.GZipStream(
                member,
                System.IO.Compression.CompressionLevel.Optimal,
                leaveOpen: true
            )
        )
        {
            packed.Write(Enumerable.Repeat((byte)'\n', 1 << 20).ToArray());
        }

        File.WriteAllBytes(folder["many.gz"], [.. Enumerable.Repeat(member.ToArray(), 30).SelectMany(bytes => bytes)]);
        Refused(() => new TextLines(folder["many.gz"], 25 << 20, new ReadContext()).Dispose(), "limit");
    }

    public void Dispose() => folder.Dispose();

    private void WriteCosts(string header, string[] labels) =>
        folder.With(
            "costs.csv",
            $"{header},state,action,cost\n"
                + string.Concat(
                    labels.Select(
                        (label, k) =>
                            $"{label},young,wait,{k}\n{label},young,cut,1.5\n{label},old,wait,-4\n{label},old,cut,-2\n"
                    )
                )
        );

    private (double, double?, double?) Fingerprint() =>
        folder.Problem() is var problem
            ? (
                Math.Round(Proven(problem.NearestCosts()), 8),
                problem.Forward().Objective,
                problem.Forward().GivenObjective
            )
            : default;
}
