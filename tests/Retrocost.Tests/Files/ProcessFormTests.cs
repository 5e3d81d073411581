namespace Retrocost.Tests.Files;

/// <summary>The same woodland in the forms that modellers write.</summary>
public sealed class ProcessFormTests : IDisposable
{
    private readonly Folder folder = Folder.Woodland();

    [Theory]
    [InlineData(
        "transitions.csv",
        "state,action,next_state,n\nyoung,wait,young,2\nyoung,wait,old,6\nyoung,cut,young,7\nold,wait,young,1\n"
            + "old,wait,old,3\nold,cut,young,1\n"
    )]
    [InlineData(
        "transitions.csv",
        "state,action,young,old\nyoung,wait,C,0.75\nyoung,cut,C,0\nold,wait,0.25,C\nold,cut,1,C\n"
    )]
    [InlineData(
        "transitions.csv",
        Folder.Transitions + "old,cut,old,-1e-16\nold,burn,young,0\nold,burn,old,0\nTotal,,,4\n"
    )]
    [InlineData(
        "costs.csv",
        "state,action,next_state,cost\nyoung,cut,young,1.5\nold,wait,young,-16\nold,cut,young,-2\nold,cut,old,99\n"
    )]
    [InlineData("costs.csv", Folder.Costs + "Total,,-4.5\n")]
    [InlineData("policy.csv", ",0\nyoung,wait\nold,cut\n")]
    public void Another_form_gives_the_same_values_and_losses(string file, string text)
    {
        var clean = folder.Problem().Forward();
        var other = folder.With(file, text).Problem().Forward();
        Near(clean.Objective.Value, other.Objective, 1e-12);
        Near(clean.GivenObjective.Value, other.GivenObjective, 1e-12);
    }

    [Theory]
    [InlineData(
        "transitions.csv",
        "state,action,next_state\nyoung,wait,young\nyoung,wait,old\nyoung,cut,young\nold,wait,old\nold,cut,young\n",
        "no column 'probability'"
    )]
    [InlineData(
        "transitions.csv",
        "state,action,young,old\nyoung,wait,C,C\nyoung,cut,1,0\nold,wait,0,1\nold,cut,1,0\n",
        "Keep one C"
    )]
    [InlineData(
        "transitions.csv",
        "state,action,young,old\nyoung,wait,0,0\nyoung,cut,1,0\nold,wait,0,1\nold,cut,1,0\n",
        "add up to 0"
    )]
    [InlineData("costs.csv", "state,move,cost\nyoung,cut,1\nold,cut,2\n", "action=move")]
    [InlineData("policy.csv", "wave,state,action\nA,young,wait\nA,old,cut\nB,young,wait\nB,old,wait\n", "period=wave")]
    [InlineData(
        "policy.csv",
        "age,state,action\n0-4,young,wait\n0-4,old,cut\n10+,young,wait\n10+,old,cut\n",
        "leave a gap"
    )]
    public void What_is_in_doubt_is_refused(string file, string text, string mention) =>
        Refused(() => folder.With(file, text).Problem(), ".csv:", mention);

    [Theory]
    [InlineData("state,cost\nyoung,1\nold,1\n", 5)]
    [InlineData(",0\nyoung,1\nold,1\n", 5)]
    [InlineData("next_state,cost\nyoung,2\nold,2\n", 10)]
    public void A_cost_by_state_alone_holds_for_every_action(string costs, double value) =>
        Near(value, folder.With("costs.csv", costs).Problem().Forward().Values["old"]);

    [Fact]
    public void A_band_holds_from_its_first_age_and_the_open_one_for_ever()
    {
        var problem = folder
            .With("costs.csv", "age,state,cost\n60-61,young,1\n60-61,old,1\n62+,young,0\n62+,old,0\n")
            .Problem();
        Near(1.8, problem.Forward().Values["old"]);
        Assert.Empty(problem.Warnings);
    }

    [Fact]
    public void A_table_may_give_only_some_parts_of_a_state()
    {
        folder
            .With(
                "transitions.csv",
                "wear,day,action,next_wear,next_day\n0,a,run,1,b\n1,b,run,1,a\n1,a,run,1,b\n1,a,fix,0,a\n"
            )
            .With("costs.csv", "wear,cost\n0,1\n1,3\n")
            .With("policy.csv", "wear,day,action\n1,a,run\n");
        Near((13 + 15 + 15) / 3.0, folder.Problem().Forward().GivenObjective);
    }

    public void Dispose() => folder.Dispose();
}
