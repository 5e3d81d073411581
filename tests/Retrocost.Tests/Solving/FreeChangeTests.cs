namespace Retrocost.Tests.Solving;

public sealed class FreeChangeTests
{
    [Fact]
    public void Where_every_change_is_free_the_nearest_costs_are_found() => ForSeeds(25, seed =>
        {
            var model = new RandomProcess(seed);
            var options = new SolveOptions { Horizon = 4, Engine = Engine.Staged };
            var nearest = model.Pose().NearestCosts(options);
            var free = model.Pose(each: (_, _, _, entry) => entry.Weight(0)).NearestCosts(options);
            Assert.Empty(free.Verify());
            Assert.Equal(0, free.LowerBound);
            var size = free.Changes.Sum(change =>
                Math.Pow(model.Discount, change.Place.Period) * Math.Abs(change.Change)
            );
            Near(nearest.LowerBound, size, share: 1e-5);
        });

    [Theory]
    [InlineData(Engine.Staged)]
    [InlineData(Engine.Highs)]
    public void A_program_makes_its_free_change_no_larger_than_need_be(Engine engine)
    {
        var program = LinearProgram.Create(stage =>
        {
            stage.Column("coal", cost: 5);
            stage.Column("wind", cost: 1).MovesWith("fee");
            stage.Column("gas", cost: 3).MovesWith("tax");
            stage.Row("demand").Add("coal").Add("wind").Add("gas").EqualTo(1);
        });
        var controls = new Controls { Parameters = [new("fee", 0) { Weight = 0, Upper = 100 }, new("tax", 0)] };
        var answer = program.NearestCosts((_, column) => column == "coal" ? 1 : 0, controls, new() { Engine = engine });
        Near(2, Proven(answer));
        Near(4, answer.Parameters[0].Value);
    }
}
