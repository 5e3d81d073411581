using System.Text;

namespace Retrocost.Tests.Files;

/// <summary>Whatever is done to a file, the run ends in a result or in an error that names a file.</summary>
public sealed class MutationTests
{
    private static readonly string[] Splinters =
    [
        "\n",
        ",",
        ";",
        "\"",
        " ",
        "\t",
        "-",
        "1e999",
        "1e-320",
        "inf",
        "NaN",
        "0",
        "99999999999",
        "(",
        "[",
        "\\",
        "*",
        ":",
        "=",
        "<=",
        "\0",
        "é",
        "%",
        "/",
        "{",
        "End",
        "RHS",
        "_1",
    ];

    [Theory]
    [InlineData("problem.json")]
    [InlineData("transitions.csv")]
    [InlineData("costs.csv")]
    [InlineData("policy.csv")]
    public void Tables_and_manifests(string name)
    {
        using var folder = Folder
            .Woodland()
            .With(
                "costs.csv",
                "month,state,action,cost,weight,lower\n"
                    + string.Concat(
                        Folder.Costs.Split('\n')[1..^1].Select(row => $"2025-01,{row},1,-9\n2025-02,{row},2,\n")
                    )
            );
        Mutate(folder, name, 150, "solve", folder.Path);
    }

    [Theory]
    [InlineData("model.lp", ProgramTests.Lp)]
    [InlineData("model.mps", ProgramTests.Mps)]
    public void Models(string name, string text)
    {
        using var folder = new Folder().With(name, text).With("plan.csv", "name,value\nx,1\n");
        Mutate(folder, name, 400, "solve", folder[name], "--plan", folder["plan.csv"]);
    }

    [Fact]
    public void Staged_models()
    {
        using var folder = new Folder().With("model.lp", File.ReadAllText(Folder.Example("network/model.lp")));
        Mutate(
            folder,
            "model.lp",
            150,
            "solve",
            Folder.Example("network"),
            "--model",
            folder["model.lp"],
            "--horizon",
            "6"
        );
    }

    [Theory]
    [MemberData(nameof(ProgramTests.Solutions), MemberType = typeof(ProgramTests))]
    public void Solutions(string text)
    {
        using var folder = new Folder().With("model.lp", ProgramTests.Lp).With("plan.sol", text);
        Mutate(folder, "plan.sol", 60, "solve", folder["model.lp"], "--plan", folder["plan.sol"]);
    }

    [Theory]
    [InlineData("model.npz", "")]
    [InlineData("P.npy", "rewards.csv")]
    [InlineData("m.tra", "m.trew")]
    public void Arrays_and_prism_files(string model, string rewards)
    {
        using var folder = new Folder()
            .With("policy.csv", "state,action\n0,0\n1,1\n2,1\n")
            .With("rewards.csv", "state,reward\n0,0\n1,1\n2,4\n")
            .With("m.tra", ImportTests.Tra)
            .With("m.trew", ImportTests.Trew);
        File.WriteAllBytes(folder["model.npz"], ImportTests.Forest);
        File.WriteAllBytes(folder["P.npy"], ImportTests.Moves);
        string[] money = rewards == "" ? [] : ["--rewards", folder[rewards]];
        string[] solve = ["solve", folder[model], "--discount", "0.9", "--policy", folder["policy.csv"], .. money];
        Assert.Equal(0, Outcome.Of(solve).Code);
        if (rewards != "")
            Mutate(folder, rewards, 100, solve);
        Mutate(folder, model, 300, solve);
    }

    [Fact]
    public void Workbooks()
    {
        using var folder = new Folder();
        Assert.Equal(0, Outcome.Of("new", "preferences", folder["book"], "--xlsx").Code);
        var book = Path.GetRelativePath(folder.Path, Directory.GetFiles(folder["book"], "*.xlsx").Single());
        Mutate(folder, book, 100, "solve", folder[book]);
    }

    [Theory]
    [InlineData("log.csv")]
    [InlineData("features.csv")]
    public void Logs(string name)
    {
        using var folder = LogTests.StagedWorkspace();
        Mutate(folder, name, 100, "fit", folder.Path);
    }

    private static void Mutate(Folder folder, string name, int seeds, params string[] arguments)
    {
        var original = File.ReadAllBytes(folder[name]);
        ForSeeds(seeds, seed =>
        {
            var (random, bytes) = (new Random(seed), original.ToList());
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(bytes.Count + 1);
                var piece = bytes.GetRange(at, random.Next(Math.Min(12, bytes.Count - at) + 1));
                var kind = random.Next(6);
                bytes.RemoveRange(
                    at,
                    kind switch
                    {
                        0 or 1 => piece.Count,
                        2 when seed % 4 == 0 => bytes.Count - at,
                        _ => 0,
                    }
                );
                bytes.InsertRange(
                    at,
                    kind switch
                    {
                        0 => [],
                        2 => [(byte)random.Next(256)],
                        3 => piece,
                        _ => Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]),
                    }
                );
            }

            File.WriteAllBytes(folder[name], [.. bytes]);
            var outcome = Outcome.Of(arguments);
            Assert.True(
                outcome.Code == 2
                    ? outcome
                        .Error.Split('\n')
                        .Any(line =>
                            line.StartsWith($"error: {Path.GetPathRoot(folder.Path)}", StringComparison.Ordinal)
                        )
                    : outcome.Output.Length > 0,
                outcome.Error
            );
        });
        File.WriteAllBytes(folder[name], original);
    }
}
