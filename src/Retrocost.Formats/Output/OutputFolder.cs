using System.Text;
using Retrocost.Common;

namespace Retrocost.Formats.Output;

/// <summary>Creates a file, given its path within a folder.</summary>
internal delegate TextWriter CreateFile(string name);

/// <summary>
/// Writes a folder that appears complete or not at all. It keeps a list of its files with their checksums, and
/// replaces an earlier folder only if that holds nothing else.
/// </summary>
internal static class OutputFolder
{
    private const string NothingOverwritten = "Nothing is overwritten: choose a new folder, or remove this one.";

    /// <summary>Refuses a place where writing would fail or destroy something. Worth doing before long work.</summary>
    /// <param name="folder">The place.</param>
    /// <param name="result">The file that marks this kind of folder, which replaces no other kind.</param>
    public static void Check(string folder, string result)
    {
        if (folder.Trim().Length == 0)
            throw new InputException("the folder to write to has no name.");

        var full = Resolve(folder);
        RequireNoFileInTheWay(folder, full);
        try
        {
            Draft.RemoveAbandoned(Path.GetDirectoryName(full), full);
            Draft.RemoveAbandoned(full, full);
            if (Directory.Exists(full))
                RequireReplaceable(folder, full, result);

            // Only trying shows whether a place can be written.
            new Draft(NearestFolder(full), full).Dispose();
        }
        catch (Exception exception) when (WholeFile.IsFileFault(exception))
        {
            throw WholeFile.CannotWrite(folder, exception);
        }
    }

    /// <summary>Whether the path is the folder itself or a file directly in it.</summary>
    public static bool Holds(string folder, string path)
    {
        if (path.Length == 0 || path.Contains('\0'))
            return false;

        var place = File.Exists(path) ? Path.GetDirectoryName(Path.GetFullPath(path))! : path;
        return Resolve(folder) == Resolve(place);
    }

    public static void Write(string folder, string result, Action<CreateFile> write)
    {
        Check(folder, result);
        var full = Resolve(folder);
        try
        {
            using var draft = new Draft(NearestFolder(full), full);
            var checksums = Fill(name => WholeFile.Create(Path.Combine(draft.Content, name)), write);
            WrittenFiles.Record(draft.Content, checksums);
            if (Directory.Exists(full))
            {
                RequireReplaceable(folder, full, result);
                FolderSwap.Replace(draft, full, result);
            }
            else
            {
                Directory.CreateDirectory(Path.GetDirectoryName(full)!);
                Directory.Move(draft.Content, full);
            }
        }
        catch (Exception exception) when (WholeFile.IsFileFault(exception))
        {
            throw WholeFile.CannotWrite(folder, exception);
        }
    }

    /// <summary>
    /// Writes files to the streams that <paramref name="open"/> gives, and returns their checksums by name.
    /// </summary>
    public static Dictionary<string, string> Fill(Func<string, Stream> open, Action<CreateFile> write)
    {
        Dictionary<string, ChecksumStream> files = [];
        write(name =>
        {
            files[name] = new ChecksumStream(open(name));
            return new StreamWriter(files[name], new UTF8Encoding(false), bufferSize: 1 << 15);
        });
        return files.ToDictionary(file => file.Key, file => file.Value.Checksum);
    }

    private static void RequireNoFileInTheWay(string folder, string full)
    {
        for (var above = full; above is not null; above = Path.GetDirectoryName(above))
        {
            if (File.Exists(above))
            {
                var file = above == full ? "this" : above;
                throw new InputException(
                    folder,
                    0,
                    $"{file} is a file, where a folder is needed. Choose another name."
                );
            }
        }
    }

    private static void RequireReplaceable(string folder, string full, string result)
    {
        var written = new WrittenFiles(full);
        if (written.FirstForeign() is { } foreign)
        {
            var cause = $"{Words.Quote(foreign)}, which Retrocost did not write or which has been edited since";
            throw new InputException(folder, 0, $"this folder holds {cause}. {NothingOverwritten}");
        }

        var holdsOtherResult = !written.Lists(result) && Directory.EnumerateFiles(full, "*.json").Any();
        if (holdsOtherResult)
        {
            const string Complaint = $"this folder holds the result of another command. {NothingOverwritten}";
            throw new InputException(folder, 0, Complaint);
        }
    }

    /// <summary>
    /// The folder itself if it exists, since it may be a mount point, and otherwise the nearest above it.
    /// </summary>
    private static string NearestFolder(string full) =>
        Directory.Exists(full) || Path.GetDirectoryName(full) is not { } above ? full : NearestFolder(above);

    private static string Resolve(string folder)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder.Length == 0 ? "." : folder));
        if (!Directory.Exists(full))
            return full;
        return Directory.ResolveLinkTarget(full, returnFinalTarget: true)?.FullName ?? full;
    }
}
