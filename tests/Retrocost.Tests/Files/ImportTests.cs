using static Retrocost.Tests.Support.Numpy;

namespace Retrocost.Tests.Files;

/// <summary>Arrays and other tools' files, each holding a forest of three states and two actions.</summary>
public sealed class ImportTests : IDisposable
{
    public const string Tra =
        "3 6 9\n0 0 0 0.25\n0 0 1 0.75\n0 1 0 1\n1 0 0 0.25\n1 0 2 0.75\n1 1 0 1\n2 0 0 0.25\n2 0 2 0.75\n2 1 0 1\n";
    public const string Trew = "# rewards\n3 6 4\n1 1 0 1\n2 0 0 4\n2 0 2 4\n2 1 0 2\n";

    private readonly Folder folder = new Folder().With("policy.csv", "state,action\n0,0\n1,1\n2,1\n");

    public static byte[] Forest { get; } =
        Npz(("P", Npy([2, 3, 3], at => Chance(at[1], at[0], at[2]))), ("R", Npy([3, 2], at => Reward(at[0], at[1]))));

    public static byte[] Moves { get; } = Npy([2, 3, 3], at => Chance(at[1], at[0], at[2]));

    [Theory]
    [InlineData(1, 0, 2, "<f8", false)]
    [InlineData(0, 1, 2, "<f4", false)]
    [InlineData(0, 2, 1, ">f8", true)]
    public void Arrays_are_read_in_each_toolbox_s_order(int state, int action, int next, string type, bool byColumn)
    {
        int[] shape = [3, 3, 3];
        shape[action] = 2;
        File.WriteAllBytes(folder["P.npy"], Npy(shape, at => Chance(at[state], at[action], at[next]), type, byColumn));
        File.WriteAllBytes(folder["R.npy"], Npy(shape, at => Reward(at[state], at[action]), type, byColumn));
        Near(Expected(), Distance(folder["P.npy"], "--rewards", folder["R.npy"]));
    }

    [Fact]
    public void An_archive_holds_the_whole_model()
    {
        File.WriteAllBytes(folder["model.npz"], Forest);
        Near(Expected(), Distance(folder["model.npz"]));
    }

    [Fact]
    public void Axes_that_nothing_settles_are_refused()
    {
        File.WriteAllBytes(folder["P.npy"], Npy([2, 2, 2], at => at[2] == at[0] ? 1 : 0));
        Mentions(Solve(folder["P.npy"]).Error, "as many states as actions");
    }

    [Theory]
    [InlineData("|O", "(2,)", "pickle")]
    [InlineData("<f8", "(900000, 900000, 2)", "limit")]
    [InlineData("<f8", "(9, 9, 2)", "damaged")]
    public void An_array_that_cannot_be_read_is_refused_from_its_header(string type, string shape, string mention)
    {
        File.WriteAllBytes(folder["P.npy"], Header(type, shape, byColumn: false));
        Mentions(Solve(folder["P.npy"]).Error, "P.npy", mention);
    }

    [Fact]
    public void Prism_files_are_read_and_both_kinds_of_reward_add_up()
    {
        folder.With("m.tra", Tra).With("m.trew", Trew);
        Near(Expected(), Distance(folder["m.tra"], "--rewards", folder["m.trew"]));
        folder.With("m.trew", "3 6 3\n1 1 0 1\n2 0 0 2\n2 0 2 2\n").With("m.srew", "3 1\n2 2\n");
        Near(Expected(), Distance(folder["m.tra"], "--rewards", folder["m.trew"]));
        folder.With("m.tra", Tra[..Tra.IndexOf("2 1 0", StringComparison.Ordinal)]);
        Mentions(Solve(folder["m.tra"], "--rewards", folder["m.trew"]).Error, "counts 9 lines, but 8 follow");
    }

    [Theory]
    [InlineData("m.mat", "MATLAB 5.0 MAT-file\0\0\u0001", "MATLAB")]
    [InlineData("m.parquet", "PAR1\u0015\0", "Parquet")]
    [InlineData("m.arrow", "ARROW1\0\0", "Arrow")]
    [InlineData("m.pomdp", "discount: 0.9\nvalues: reward\nstates: 3\n", "Cassandra")]
    public void Other_tools_files_are_refused_by_name(string name, string start, string mention)
    {
        var outcome = Solve(folder.With(name, start)[name]);
        Assert.Equal(2, outcome.Code);
        Mentions(outcome.Error, mention, "CSV");
        Assert.DoesNotContain("\\u0", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Storm_files_have_no_counts()
    {
        folder.With("m.tra", "mdp" + Tra[Tra.IndexOf('\n')..]).With("m.trew", "1 1 0 1\n2 0 0 2\n2 0 2 2\n");
        Near(Expected(), Distance(folder.With("m.srew", "2 2\n")["m.tra"], "--rewards", folder["m.trew"]));
        folder.With("m.tra", "dtmc\n0 1 1\n");
        Mentions(Solve(folder["m.tra"], "--rewards", folder["m.trew"]).Error, "'dtmc'", "mdp");
    }

    [Theory]
    [InlineData("0=0\n1=1\n2=1\n")]
    [InlineData("0:0\n1:1\n2:1\n")]
    [InlineData("(0,true)=0\n(1,true)=1\n(2,false)=1\n")]
    public void A_prism_strategy_is_a_policy(string strategy)
    {
        folder.With("m.tra", Tra).With("m.trew", Trew).With("policy.csv", strategy);
        folder.With("m.sta", "(age,small)\n0:(0,true)\n1:(1,true)\n2:(2,false)\n");
        Near(Expected(), Distance(folder["m.tra"], "--rewards", folder["m.trew"]));
        folder.With("policy.csv", strategy + "2=fell\n");
        Mentions(Solve(folder["m.tra"], "--rewards", folder["m.trew"]).Error, "policy.csv:4", "'fell'");
    }

    [Fact]
    public void Rewards_of_another_structure_are_not_added()
    {
        folder.With("m.tra", Tra).With("m.trew", "# Reward structure \"timber\"\n" + Trew);
        folder.With("m.srew", "# Reward structure \"age\"\n3 1\n2 9\n");
        Near(Expected(), Distance(folder["m.tra"], "--rewards", folder["m.trew"]));
        Mentions(Solve(folder["m.tra"], "--rewards", folder["m.trew"]).Error, "m.srew is not read", "'age'");
    }

    [Fact]
    public void A_deadlock_earns_its_reward_for_ever()
    {
        folder.With("m.tra", "2 1 1\n0 0 1 1\n").With("m.srew", "2 1\n1 5\n");
        var outcome = Outcome.Of(
            "forward",
            folder["m.tra"],
            "--rewards",
            folder["m.srew"],
            "--discount",
            "0.9",
            "--json"
        );
        Near(0.9 * 5 / (1 - 0.9), outcome.Json.GetProperty("values").GetProperty("0").GetDouble());
        Mentions(outcome.Error, "move to itself");
    }

    [Fact]
    public void The_usual_spelling_of_an_array_wins_and_a_single_number_is_no_table()
    {
        var rewards = Npy([3, 2], at => Reward(at[0], at[1]));
        var model = Npz(
            ("p", Scalar(0.25)),
            ("T", Moves),
            ("r", Vector(1, 2, 3)),
            ("c", Vector(1, 2, 3)),
            ("R", rewards)
        );
        Near(Expected(), Distance(folder.With("m.npz", model)["m.npz"]));
        Mentions(Solve(folder["m.npz"]).Error, "'p' beside", "'r' beside", "'c' beside");
    }

    [Fact]
    public void Two_numbers_that_could_be_the_discount_are_refused()
    {
        folder.With("m.npz", Npz(("P", Moves), ("R", Vector(0, 1, 4)), ("gamma", Scalar(0.9)), ("beta", Scalar(0.5))));
        Mentions(Outcome.Of("forward", folder["m.npz"]).Error, "'gamma' and 'beta'", "--discount");
    }

    // From state 1, felling earns 1 and then what the young wood is worth, and the old wood is worth nothing.
    [Fact]
    public void A_mask_marks_ends_and_is_no_value_of_one()
    {
        var mask = Npy([3], at => at[0] == 2 ? 1 : 0, "|b1");
        folder.With("m.npz", Npz(("P", Moves), ("R", Npy([3, 2], at => Reward(at[0], at[1]))), ("terminal", mask)));
        var outcome = Outcome.Of("forward", folder["m.npz"], "--discount", "0.5", "--json");
        var values = outcome.Json.GetProperty("values");
        Assert.Equal(0, values.GetProperty("2").GetDouble());
        Near(14.0 / 11, values.GetProperty("1").GetDouble());
        Mentions(outcome.Error, "mark the ends");
    }

    public void Dispose() => folder.Dispose();

    private static double Chance(int state, int action, int next)
    {
        if (action == 1)
            return next == 0 ? 1 : 0;
        return (next == 0 ? 0.25 : 0) + (next == Math.Min(2, state + 1) ? 0.75 : 0);
    }

    private static double Reward(int state, int action) => action == 1 ? state : 4 * (state / 2);

    private static double Expected() =>
        Proven(
            DecisionProcess
                .Create(0.9, 1, 1, (_, choices) =>
                {
                    foreach (var (state, action) in Enumerable.Range(0, 6).Select(k => (k / 2, k % 2)))
                        choices.AddReward(
                            $"{state}",
                            $"{action}",
                            Reward(state, action),
                            Enumerable.Range(0, 3).Select(next => ($"{next}", Chance(state, action, next)))
                        );
                })
                .NearestCosts((_, state) => state == "0" ? "0" : "1")
        );

    private Outcome Solve(params string[] arguments) =>
        Outcome.Of(["solve", .. arguments, "--discount", "0.9", "--policy", folder["policy.csv"], "--json"]);

    private double Distance(params string[] arguments)
    {
        var outcome = Solve(arguments);
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome.Number("distance");
    }
}
