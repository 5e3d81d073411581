using System.IO.Compression;
using System.Text;

namespace Retrocost.Tests.Files;

/// <summary>
/// Files that could pass for something else are read as they are meant, or a message names the cause.
/// </summary>
public sealed class MisreadTests : IDisposable
{
    private const string Rows = "NAME mix\nROWS\n N gain\n N other\n L cap\n";
    private const string Rest = "COLUMNS\n x gain -5 cap 4\n x other 1\n y gain -3 cap 3\nRHS\n R cap 16\n";

    private readonly Folder folder = Folder.Woodland();

    [Theory]
    [InlineData("costs.csv.gz")]
    [InlineData("m.npz")]
    [InlineData("book/problem.xlsx")]
    public void A_packed_file_that_is_flipped_or_cut_gives_the_same_values_or_is_refused(string name)
    {
        Outcome.Of("new", "equipment", folder["book"], "--xlsx");
        folder
            .With("costs.csv.gz", Gzip(Folder.Costs, CompressionLevel.NoCompression))
            .With("m.npz", ImportTests.Forest);
        string[] problem = name.EndsWith(".gz", StringComparison.Ordinal)
            ? [folder.Path, "--costs", folder[name]]
            : [folder[name]];
        string[] forward = ["forward", .. problem, "--discount", "0.9", "--json"];
        var expected = Outcome.Of(forward).Json.GetProperty("values").ToString();
        var whole = File.ReadAllBytes(folder[name]);
        var damaged = 0;
        ForSeeds(60, seed =>
        {
            var random = new Random(seed);
            var at = random.Next(2, whole.Length);
            byte[] flipped = [.. whole[..at], (byte)(whole[at] ^ (1 << random.Next(8))), .. whole[(at + 1)..]];
            folder.With(name, seed % 3 == 0 ? whole[..at] : flipped);
            var outcome = Outcome.Of(forward);
            if (outcome.Code != 2)
                Assert.Equal(expected, outcome.Json.GetProperty("values").ToString());
            damaged += outcome.Error.Contains("damaged", StringComparison.Ordinal) ? 1 : 0;
        });
        Assert.InRange(damaged, 15, int.MaxValue);
    }

    [Fact]
    public void A_gzip_file_may_have_several_members_or_padding_but_no_part_of_one()
    {
        byte[] members = [.. Gzip(Folder.Costs[..30]), .. Gzip(Folder.Costs[30..])];
        var expected = Proven(folder.Problem().NearestCosts());
        Near(expected, Proven(folder.With("costs.csv", members).Problem().NearestCosts()));
        Near(
            expected,
            Proven(folder.With("costs.csv", [.. Gzip(Folder.Costs), .. new byte[50]]).Problem().NearestCosts())
        );
        for (var lost = 1; lost < 30; lost++)
            Refused(() => folder.With("costs.csv", members[..^lost]).Problem(), "damaged");
    }

    [Theory]
    [InlineData(Rows + Rest + "SOS\nENDATA\n", -20)]
    [InlineData(Rows + Rest + "QUADOBJ\nENDATA\n* made by hand\n", -20)]
    [InlineData("OBJNAME other\n" + Rows + Rest + "ENDATA\n", 0)]
    public void An_mps_file_is_read_with_its_empty_sections_and_its_named_objective(string text, double objective) =>
        Near(objective, Forward("m.mps", text).Number("objective"));

    [Theory]
    [InlineData(Rows + Rest + "SOS\n S1 SOS\n x 1\nENDATA\n", "special ordered sets")]
    [InlineData(Rows + Rest + "ENDATA\nNAME mix\nQSECTION gain\n x x 2\nENDATA\n", "quadratic")]
    [InlineData(
        "NAME mix\nROWS\n N gain 2 1 0 0\n N other 1 1 0 0\n L cap\n" + Rest + "ENDATA\n",
        "multiple objectives"
    )]
    [InlineData("OBJNAME Gain\n" + Rows + Rest + "ENDATA\n", "m.mps: OBJNAME is 'Gain'")]
    [InlineData("OBJNAME cap\n" + Rows + Rest + "ENDATA\n", "no row of type N")]
    [InlineData(Rows + "OBJNAME other\n" + Rest + "ENDATA\n", "before ROWS")]
    public void An_mps_file_that_says_more_than_is_read_is_refused(string text, string mention)
    {
        var outcome = Forward("m.mps", text);
        Assert.Equal(2, outcome.Code);
        Mentions(outcome.Error, mention);
    }

    [Fact]
    public void Text_after_the_end_of_an_mps_file_is_named() =>
        Mentions(Forward("m.mps", Rows + Rest + "ENDATA\nIMPORTANCES\nx 2\n").Error, "after ENDATA");

    [Fact]
    public void A_column_may_be_named_like_any_section() => ForSeeds(30, seed =>
        {
            string[] names = ["bin", "gen", "int", "semi", "sos", "end", "bound", "st", "binary", "general"];
            new Random(seed).Shuffle(names);
            var generals = seed % 2 == 0 ? "Generals" : "gen";
            var outcome = Forward(
                "m.lp",
                $"Maximize\n obj: 5 {names[0]} + 4 {names[1]} + 3 {names[2]}\nSubject To\n"
                    + $" cap: 4 {names[0]} + 3 {names[1]} + 2 {names[2]} <= 17\n"
                    + $"{generals}\n {names[0]}\n {names[1]}\n {names[2]}\nEnd\n"
            );
            Near(25, outcome.Number("objective"));
            Assert.Empty(outcome.Error);
        });

    [Fact]
    public void A_column_that_could_be_a_heading_is_named() =>
        Mentions(
            Forward("m.lp", "Maximize\nobj: x + bin\nst\nc: x + bin <= 3\nGenerals\nbin\nx\nEnd\n").Error,
            "indent it"
        );

    [Fact]
    public void True_and_false_are_amounts_and_probabilities_but_no_costs()
    {
        folder.With("parameters.csv", "parameter,value\nfee,0\n");
        folder.With("features.csv", "state,action,parameter,amount\nold,cut,fee,1\nold,wait,fee,0\n");
        (string, string)[] tables = [("parameters", folder["parameters.csv"]), ("features", folder["features.csv"])];
        var expected = Proven(folder.Problem(tables).NearestCosts());
        folder.With("features.csv", "state,action,parameter,amount\nold,cut,fee,True\nold,wait,fee,FALSE\n");
        Near(expected, Proven(folder.Problem(tables).NearestCosts()));
        folder.With("features.csv", "state,action,fee\nold,cut,True\nold,wait,False\n");
        folder.With("policy.csv", "state,wait,cut\nyoung,True,False\nold,False,True\n");
        Near(expected, Proven(folder.Problem(tables).NearestCosts()));
        Refused(() => folder.With("costs.csv", Folder.Costs.Replace("1.5", "True")).Problem(), "not a number");
    }

    [Theory]
    [InlineData("transitions.csv", "probability", "freq", "'freq' for the count")]
    [InlineData("transitions.csv", "next_state", "target", "'target' for the next_state")]
    [InlineData("costs.csv", "cost", "c", "'c' for the cost")]
    public void A_role_that_is_guessed_is_said_unless_the_user_says_it(
        string name,
        string own,
        string loose,
        string said
    )
    {
        folder.Edit(name, text => text.Replace(own, loose));
        Mentions(Assert.Single(folder.Problem().Warnings), said);
        Assert.Empty(folder.Problem(("columns", $"{said.Split(' ')[^1]}={loose}")).Warnings);
    }

    [Theory]
    [InlineData("costs.csv", "x")]
    [InlineData("costs.csv", "total")]
    [InlineData("costs.csv", "value")]
    [InlineData("transitions.csv", "count")]
    public void A_column_that_is_not_read_is_named(string name, string header)
    {
        folder.Edit(name, text =>
            string.Concat(text.Split('\n')[..^1].Select((row, k) => $"{row},{(k == 0 ? header : "2.5")}\n"))
        );
        Mentions(Assert.Single(folder.Problem().Warnings), $"'{header}' is ignored");
    }

    [Fact]
    public void Names_that_counts_cannot_tell_apart_are_named()
    {
        folder.Edit("transitions.csv", text => text.Replace("probability", "count") + "OLD,cut,old,4\n");
        Mentions(Assert.Single(folder.Problem().Warnings), "'OLD' is taken for 'old'");
    }

    [Fact]
    public void A_state_that_only_the_terminal_table_has_is_named()
    {
        folder.With("terminal.csv", "state,cost\noldd,0\n");
        Mentions(Assert.Single(folder.Problem(("terminal", folder["terminal.csv"])).Warnings), "'oldd'", "'old'");
    }

    public void Dispose() => folder.Dispose();

    private static byte[] Gzip(string text, CompressionLevel level = CompressionLevel.Optimal)
    {
        using var file = new MemoryStream();
        using (var packed = new GZipStream(file, level))
            packed.Write(Encoding.UTF8.GetBytes(text));
        return file.ToArray();
    }

    private Outcome Forward(string name, string model) =>
        Outcome.Of("forward", folder.With(name, model)[name], "--json");
}
