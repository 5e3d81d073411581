using System.Text.Json;
using Retrocost.Formats;

namespace Retrocost.Cli;

/// <summary>An example that the command carries, as resources named examples/NAME/FILE.</summary>
internal sealed class BuiltInExample(string name, List<string> resources)
{
    private const string WorkbookName = "problem.xlsx";

    public string Name => name;

    public string Description => ReadManifest().GetProperty("description").GetString()!;

    /// <summary>The command to try on it first.</summary>
    public string Command => ReadManifest().TryGetProperty("log", out _) ? "fit" : "solve";

    public static List<BuiltInExample> All()
    {
        var resources = typeof(BuiltInExample).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal);
        var byName = resources.GroupBy(resource => Parts(resource)[1]);
        return [.. byName.Select(files => new BuiltInExample(files.Key, [.. files]))];
    }

    public static BuiltInExample Named(string name)
    {
        var all = All();
        if (all.Find(example => example.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found)
            return found;

        var known = all.ConvertAll(example => example.Name);
        throw new UsageException(
            $"there is no example {Wording.Quote(name)}.{Wording.DidYouMean(name, known)} "
                + $"There are {Wording.List(known)}."
        );
    }

    /// <summary>Makes the files elsewhere first, so that none is written if any would be in the way.</summary>
    /// <returns>The names of the files.</returns>
    public List<string> Write(string target, bool asWorkbook)
    {
        var draft = Directory.CreateTempSubdirectory("retrocost-");
        try
        {
            Unpack(draft.FullName, asWorkbook);
            var files = draft.GetFiles().Select(file => file.Name).Order(StringComparer.Ordinal).ToList();
            foreach (var file in files.Append(ProblemFile.ManifestName))
                RequireAbsent(Path.Combine(target, file));

            Directory.CreateDirectory(target);
            foreach (var file in files)
                File.Copy(Path.Combine(draft.FullName, file), Path.Combine(target, file));
            return files;
        }
        finally
        {
            draft.Delete(recursive: true);
        }
    }

    private static string[] Parts(string resource) => resource.Split('/', '\\');

    private static Stream Open(string resource) => typeof(BuiltInExample).Assembly.GetManifestResourceStream(resource)!;

    private static void RequireAbsent(string path)
    {
        if (Path.Exists(path))
            throw new UsageException(
                $"{path}: this exists already, and nothing is overwritten. Choose another folder."
            );
    }

    private JsonElement ReadManifest()
    {
        using var file = Open(resources.Single(resource => Parts(resource)[^1] == ProblemFile.ManifestName));
        using var manifest = JsonDocument.Parse(file);
        return manifest.RootElement.Clone();
    }

    private void Unpack(string folder, bool asWorkbook)
    {
        foreach (var resource in resources)
        {
            using var file = File.Create(Path.Combine(folder, Parts(resource)[^1]));
            Open(resource).CopyTo(file);
        }

        if (asWorkbook)
        {
            var manifest = Path.Combine(folder, ProblemFile.ManifestName);
            foreach (var takenIn in ProblemFile.WriteWorkbook(manifest, Path.Combine(folder, WorkbookName)))
                File.Delete(takenIn);
        }
    }
}
