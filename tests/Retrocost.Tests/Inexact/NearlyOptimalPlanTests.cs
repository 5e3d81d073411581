using Retrocost.Tests.Programs;

namespace Retrocost.Tests.Inexact;

/// <summary>Plans that need only be nearly optimal, against a list of all the plans.</summary>
public sealed class NearlyOptimalPlanTests
{
    [Fact]
    public void An_integer_program_agrees_with_full_enumeration() => ForSeeds(30, seed =>
        {
            var program = WithControls(seed);
            var oldLoss = program.Plans.Max(other => Gain(program, other));
            var allowance = oldLoss * (seed % 3) / 4;
            var answer = program.Pose(new() { Within = Within.Loss(allowance) }).NearestCosts();

            Assert.Empty(answer.Verify());
            Near(oldLoss, answer.OldLoss);
            if (Listed(program, allowance) is { } distance)
                Near(distance, Proven(answer), 1e-5, 1e-7);
            else
                Assert.Equal(SolveStatus.Infeasible, answer.Status);
        });

    [Fact]
    public void The_least_loss_of_an_integer_program_agrees_with_full_enumeration() => ForSeeds(20, seed =>
        {
            var program = WithControls(seed);
            var answer = program.Pose(new() { Within = Within.Least }).NearestCosts();

            var distance = Proven(answer);
            Near(Listed(program, allowance: null).Value, answer.Loss, 1e-5, 1e-5);
            Near(Listed(program, answer.Loss + 1e-9).Value, distance, 1e-5, 1e-6);
        });

    [Fact]
    public void An_allowance_of_0_is_the_exact_problem() => ForSeeds(40, seed =>
        {
            var (program, plan) = Random(seed);
            var controls = new Controls { Allow = (Allow)(seed % 3) };
            var exact = program.NearestCosts(plan, controls);
            var answer = program.NearestCosts(plan, controls with { Within = Within.Loss(0) });

            Assert.Equal(exact.Status, answer.Status);
            Assert.Empty(answer.Verify());
            Near(exact.Distance ?? 0, answer.Distance ?? 0, 1e-5);
        });

    [Fact]
    public void A_linear_program_loses_what_is_said_and_less_allowance_is_farther() => ForSeeds(40, seed =>
        {
            var (program, plan) = Random(seed);
            var nearest = double.PositiveInfinity;
            foreach (var allowance in new[] { 0.1, 1, 5 })
            {
                var answer = program.NearestCosts(plan, new() { Within = Within.Loss(allowance) });
                AtMost(Proven(answer), nearest);
                nearest = answer.Distance.Value;

                var after = answer.WithNewCosts().Forward();
                var loss = Math.Abs(after.GivenObjective.Value - after.Objective.Value);
                AtMost(loss, allowance);
                if (nearest > 0 && answer.OldLoss is not null)
                    Near(loss, answer.Loss, 1e-4);
            }
        });

    [Fact]
    public void A_staged_plan_pays_for_its_slack_in_every_period()
    {
        // Two are made each period and one is needed, so each period loses the cost of one: 3 / (1 − 0.5) in all.
        var program = LinearProgram.CreateStaged(0.5, 1, 1, (_, stage) =>
        {
            stage.Column("make", 3);
            stage.Row("need").Add("make").AtLeast(1);
        });
        var answer = program.NearestCosts((_, _) => 2, new() { Within = Within.Percent(25) });

        Near(6, answer.OldLoss);
        Near(3, answer.Allowance);
        Near(3, Proven(answer), 1e-5);
        Assert.All(answer.Exceptions, part => Assert.Equal("less", part.Better));
    }

    private static SmallIntegerProgram WithControls(int seed)
    {
        var random = new Random(seed);
        var program = new SmallIntegerProgram(random);
        for (var j = 0; j < program.Columns.Count; j++)
        {
            var column = program.Columns[j];
            var room = seed % 2 == 0 ? random.Next(5) : double.PositiveInfinity;
            program.Columns[j] = column with
            {
                Weight = random.Next(1, 4),
                LeastCost = column.Cost - room,
                MostCost = column.Cost + room,
            };
        }

        return program;
    }

    private static IEnumerable<double> Savings(SmallIntegerProgram program, double[] other) =>
        other.Zip(program.Plan, (value, given) => program.Maximise ? value - given : given - value);

    private static double Gain(SmallIntegerProgram program, double[] other) =>
        Savings(program, other).Zip(program.Columns, (saving, column) => saving * column.Cost).Sum();

    /// <summary>The least distance at which no plan gains more than the allowance or, for none, the least loss.</summary>
    private static double? Listed(SmallIntegerProgram program, double? allowance) =>
        LinearProgram
            .Create(stage =>
            {
                stage.Column("loss", allowance is null ? 1 : 0, 0, allowance ?? double.PositiveInfinity);
                foreach (var column in program.Columns)
                {
                    var weight = allowance is null ? 0 : column.Weight;
                    stage.Column($"{column.Name} up", weight, 0, column.MostCost - column.Cost);
                    stage.Column($"{column.Name} down", weight, 0, column.Cost - column.LeastCost);
                }

                foreach (var (k, other) in program.Plans.Index())
                {
                    var row = stage.Row($"plan {k}").Add("loss").AtLeast(Gain(program, other));
                    foreach (var (column, saving) in program.Columns.Zip(Savings(program, other)))
                        row.Add($"{column.Name} up", -saving).Add($"{column.Name} down", saving);
                }
            })
            .WithoutPlan()
            .Forward()
            .Objective;

    /// <summary>A program laid around a plan, with every kind of bound and row, some tight and some not.</summary>
    private static (LinearProgram Program, Func<int, string, double> Plan) Random(int seed)
    {
        var random = new Random(seed);
        var plan = Enumerable.Range(0, random.Next(2, 7)).ToDictionary(j => $"x{j}", _ => (double)random.Next(4));
        var program = LinearProgram.Create(
            stage =>
            {
                foreach (var (name, value) in plan)
                    stage.Column(name, random.Next(-5, 10), value - Room(), value + Room());
                for (var rows = random.Next(1, 5); rows > 0; rows--)
                {
                    var row = stage.Row($"row{rows}");
                    var level = plan.Sum(column => Term(row, column.Key) * column.Value);
                    row.AtLeast(level - Room()).AtMost(level + Room());
                }
            },
            maximise: seed % 2 == 0
        );
        return (program, (_, name) => plan[name]);

        double Room() => random.Next(5) is < 4 and var room ? room : double.PositiveInfinity;

        int Term(StageRow row, string name)
        {
            var coefficient = random.Next(-3, 4);
            row.Add(name, coefficient);
            return coefficient;
        }
    }
}
