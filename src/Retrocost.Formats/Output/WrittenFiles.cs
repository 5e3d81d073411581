namespace Retrocost.Formats.Output;

/// <summary>The list of the files that Retrocost wrote in a folder, with their checksums.</summary>
internal sealed class WrittenFiles
{
    public const string ListName = ".retrocost-files";

    /// <summary>What file browsers leave in any folder that they show.</summary>
    private static readonly string[] Litter = [".DS_Store", "Thumbs.db"];

    private readonly string folder;
    private readonly string[] lines;

    // While a folder is being replaced, a name has the checksums of its old and its new file.
    private readonly ILookup<string, string> checksums;

    public WrittenFiles(string folder)
    {
        this.folder = folder;
        var list = Path.Combine(folder, ListName);
        lines = File.Exists(list) ? File.ReadAllLines(list) : [];
        checksums = lines
            .Select(line => line.Split(' ', 2))
            .Where(entry => entry.Length == 2)
            .ToLookup(entry => entry[1], entry => entry[0]);
    }

    public static void Record(string folder, Dictionary<string, string> checksums) =>
        Write(Path.Combine(folder, ListName), checksums.Select(file => $"{file.Value} {file.Key}"));

    /// <summary>Adds another folder's list to this one's, in one step.</summary>
    /// <param name="other">The other folder's.</param>
    /// <param name="scratch">A free path on the same drive.</param>
    public void RecordWith(WrittenFiles other, string scratch)
    {
        Write(scratch, lines.Union(other.lines));
        File.Move(scratch, Path.Combine(folder, ListName), overwrite: true);
    }

    public bool Lists(string name) => checksums.Contains(name);

    /// <summary>The names of the listed files that the folder has.</summary>
    public List<string> Present() => [.. Entries(new(folder)).OfType<FileInfo>().Select(NameOf).Where(Lists)];

    /// <summary>
    /// Whether a listed file has other text than was written. Line endings do not count, as copying may change them.
    /// </summary>
    public bool HasOtherText(string name)
    {
        if (!Lists(name) || IsUntouched(name))
            return false;

        var text = File.ReadAllText(Path.Combine(folder, name)).Replace("\r\n", "\n", StringComparison.Ordinal);
        return !checksums[name].Contains(ChecksumStream.OfText(text));
    }

    /// <summary>The name of a file or link in the folder that is not as Retrocost wrote it, if there is one.</summary>
    public string? FirstForeign()
    {
        foreach (var entry in Entries(new(folder)))
        {
            var name = NameOf(entry);
            if (name == ListName || Litter.Contains(entry.Name))
                continue;

            var isLink = entry.LinkTarget is not null;
            if (isLink || (entry is FileInfo && !IsUntouched(name)))
                return name;
        }

        return null;
    }

    private static void Write(string path, IEnumerable<string> lines)
    {
        using var list = new StreamWriter(new ChecksumStream(WholeFile.Create(path)));
        foreach (var line in lines)
            list.WriteLine(line);
    }

    /// <summary>All that is in a folder, however deep, but for drafts and for what links lead to.</summary>
    private static IEnumerable<FileSystemInfo> Entries(DirectoryInfo place)
    {
        foreach (var entry in place.EnumerateFileSystemInfos("*", new EnumerationOptions { AttributesToSkip = 0 }))
        {
            if (Draft.IsDraft(entry.Name))
                continue;
            yield return entry;
            if (entry is DirectoryInfo { LinkTarget: null } inner)
            {
                foreach (var deeper in Entries(inner))
                    yield return deeper;
            }
        }
    }

    private string NameOf(FileSystemInfo entry) => Path.GetRelativePath(folder, entry.FullName).Replace('\\', '/');

    private bool IsUntouched(string name) =>
        Lists(name) && checksums[name].Contains(ChecksumStream.Of(Path.Combine(folder, name)));
}
