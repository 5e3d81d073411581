using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Retrocost.Cli;
using Retrocost.Formats;

namespace Retrocost.Tests.Layers;

/// <summary>Holds the code to the layers that docs/architecture.md shows.</summary>
public sealed class LayerTests
{
    private const string Library = "Retrocost";
    private const string Formats = "Retrocost.Formats";

    /// <summary>From the bottom up. A folder may use only those in earlier rows.</summary>
    private static readonly string[][] LibraryLayers =
    [
        ["Algebra"],
        ["Common"],
        ["Form"],
        ["Models", "Engines"],
        ["Forward", "Verification"],
        ["Results", "Estimation"],
        ["Solving"],
    ];

    private static readonly string[][] FormatsLayers =
    [
        ["Text"],
        ["Workbooks"],
        ["Tables"],
        ["Periods", "Manifests"],
        ["Processes", "Programs", "Imports"],
        ["Logs"],
        ["Reading", "Output"],
        ["Summaries"],
        ["Answers"],
        ["Report", "Checking"],
    ];

    /// <summary>The public types that hand work down. The library's other public types are plain values.</summary>
    private static readonly string[] Faces = ["Problem", "Answer", "DecisionProcess", "LinearProgram"];

    private static readonly Lazy<List<Use>> AllUses = new(FindUses);

    private static List<Use> Uses => AllUses.Value;

    [Fact]
    public void A_folder_of_the_library_uses_only_those_below_it() => Assert.Empty(Upward(Library, LibraryLayers));

    [Fact]
    public void A_folder_of_the_formats_uses_only_those_below_it() => Assert.Empty(Upward(Formats, FormatsLayers));

    [Fact]
    public void No_two_folders_use_each_other_at_any_depth()
    {
        var links = Uses.Select(use => (From: Space(use.From), To: Space(use.To))).ToHashSet();
        var betweenFolders = links.Where(link => link.From != link.To && link.From != Library && link.To != Library);
        Assert.Empty(betweenFolders.Where(link => links.Contains((link.To, link.From))).Select(link => $"{link}"));
    }

    [Fact]
    public void No_folder_uses_its_projects_public_faces()
    {
        var ofLibrary = Within(Library).Where(use => Faces.Contains(use.To.Name) && Space(use.To) == Library);
        var ofFormats = Within(Formats).Where(use => Space(use.To) == Formats);
        Assert.Empty(ofLibrary.Concat(ofFormats).Where(use => Folder(use.From) is not null).Select(Describe));
    }

    [Fact]
    public void The_command_line_uses_the_public_API_alone()
    {
        var ofOthers = Uses.Where(use => Project(use.From) == "Retrocost.Cli" && Project(use.To) != "Retrocost.Cli");
        Assert.NotEmpty(ofOthers);
        Assert.Empty(ofOthers.Where(use => use.To.Visibility != Visibility.Public).Select(Describe));
    }

    private static List<Use> FindUses()
    {
        var code = new ArchLoader()
            .LoadAssemblies(typeof(Problem).Assembly, typeof(ProblemFile).Assembly, typeof(Commands).Assembly)
            .Build();
        var uses = code.Types.SelectMany(type => type.Dependencies.Select(needed => new Use(type, needed.Target)));
        return [.. uses.Where(use => IsOurs(use.From) && IsOurs(use.To)).Distinct()];
    }

    private static IEnumerable<string> Upward(string project, string[][] layers)
    {
        var betweenFolders = Within(project)
            .Where(use => Folder(use.From) is { } from && Folder(use.To) is { } to && from != to)
            .ToList();
        Assert.NotEmpty(betweenFolders);
        return betweenFolders.Where(use => Level(use.To) >= Level(use.From)).Select(Describe);

        int Level(IType type)
        {
            var level = Array.FindIndex(layers, layer => layer.Contains(Folder(type)));
            Assert.True(level >= 0, $"The folder {Folder(type)} of {project} is in no layer.");
            return level;
        }
    }

    private static IEnumerable<Use> Within(string project) =>
        Uses.Where(use => Project(use.From) == project && Project(use.To) == project);

    private static bool IsOurs(IType type) =>
        type is not GenericParameter && Space(type).StartsWith(Library, StringComparison.Ordinal);

    private static string Project(IType type) => type.Assembly.Name.Split(',')[0];

    private static string Space(IType type) => type.Namespace?.FullName ?? "";

    /// <summary>The folder directly under the project, or null for a type that is in none.</summary>
    private static string Folder(IType type) => Space(type)[Project(type).Length..].Split('.').ElementAtOrDefault(1);

    private static string Describe(Use use) => $"{use.From.FullName} uses {use.To.FullName}";

    private sealed record Use(IType From, IType To);
}
