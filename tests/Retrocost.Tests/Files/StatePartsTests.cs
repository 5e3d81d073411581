namespace Retrocost.Tests.Files;

/// <summary>The woodland, with a state that is a site and a weight of timber.</summary>
public sealed class StatePartsTests : IDisposable
{
    private const string Moves = """
        from_Site,Weight (t),action,to_site,next_weight,probability
        a,1,wait,a,1,0.25
        a,1,wait,a,2,0.75
        a,1,cut,a,1,1
        a,2,wait,a,1,0.25
        a,2,wait,a,2,0.75
        a,2,cut,a,1,1
        """;

    private readonly Folder folder = Folder
        .Woodland()
        .With("transitions.csv", Moves)
        .With("costs.csv", Folder.Costs.Replace("young", "a|1").Replace("old", "a|2"))
        .With("policy.csv", "site,weight,action\na,1,wait\na,2,cut\n");

    [Fact]
    public void The_parts_keep_their_spelling_through_a_saved_answer()
    {
        Assert.Equal(["Site", "Weight"], folder.Problem().StateParts);
        Assert.Equal(0, Outcome.Of("solve", folder.Path, "--out", folder["answer"]).Code);
        Assert.Equal(["Site", "Weight"], Formats.ProblemFile.Read(folder["answer"]).StateParts);
    }

    [Fact]
    public void A_table_with_a_whole_name_and_its_parts_reads_quietly()
    {
        var expected = Proven(folder.Problem().NearestCosts());
        folder.With(
            "costs.csv",
            "state,Site,state_Weight,action,cost,weight\n"
                + "a|1,a,1,wait,0,1\na|1,a,1,cut,1.5,1\na|2,a,2,wait,-4,1\na|2,a,2,cut,-2,1\n"
        );
        Assert.Empty(folder.Problem().Warnings);
        Near(expected, Proven(folder.Problem().NearestCosts()));
    }

    [Fact]
    public void Another_column_headed_state_may_not_tell_rows_apart()
    {
        folder.With("policy.csv", "state,site,weight,action\nOhio,a,1,wait\nIowa,a,1,cut\nOhio,a,2,cut\n");
        Refused(() => folder.Problem(), "'state' tells this row");
    }

    [Fact]
    public void Parts_that_no_name_has_are_refused()
    {
        using var plain = Folder.Woodland();
        Refused(() => plain.Problem(("stateParts", "site,age")), "2 parts");
    }

    [Fact]
    public void A_tie_must_include_time() => Refused(() => folder.Problem(("tie", "site")), "time,state");

    public void Dispose() => folder.Dispose();
}
