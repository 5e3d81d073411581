using System.CommandLine;
using System.Text.Json;
using Retrocost.Formats;

namespace Retrocost.Cli;

internal sealed class NewCommand : Verb
{
    private readonly Argument<string> example;
    private readonly Argument<string> folder;
    private readonly Option<bool> xlsx;

    public NewCommand()
        : base("new", "List the examples, or write one out to start from.", "retrocost new equipment my-fleet --xlsx")
    {
        example = Place("EXAMPLE", "The example's name. Leave it out to see them all.", optional: true);
        folder = Place("DIR", "Where to write it. By default, a folder of the example's name.", optional: true);
        xlsx = Flag<bool>("--xlsx", "Write one Excel workbook instead of text files.");
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        if (arguments.GetValue(example) is not { } name)
        {
            List(terminal);
            return ExitCode.Done;
        }

        var target = arguments.GetValue(folder) is { Length: > 0 } given ? given : name;
        var chosen = BuiltInExample.Named(name);
        var written = chosen.Write(target, asWorkbook: arguments.GetValue(xlsx));
        var quoted = target.Contains(' ') ? $"\"{target}\"" : target;
        terminal.Say($"Wrote {MessageText.List(written)} in {target}. Next:");
        terminal.Say($"retrocost {chosen.Command} {quoted} --out answer", indent: 2);
        return ExitCode.Done;
    }

    private static void List(Terminal terminal)
    {
        terminal.Say("Examples. Write one out with `retrocost new NAME`, and add --xlsx for a workbook.");
        foreach (var example in BuiltInExample.All())
        {
            terminal.Say();
            terminal.Say(example.Name, indent: 2);
            terminal.Say(example.Description, indent: 6);
        }
    }
}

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
            $"there is no example {MessageText.Quote(name)}.{MessageText.DidYouMean(name, known)} "
                + $"There are {MessageText.List(known)}."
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
