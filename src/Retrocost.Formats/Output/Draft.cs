using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;

namespace Retrocost.Formats.Output;

/// <summary>
/// A hidden folder in which a file or a folder is written before it takes its place. It holds a lock, which the system
/// releases if the run is killed, so a later run can tell that it was abandoned.
/// </summary>
internal sealed partial class Draft : IDisposable
{
    private const string LockName = "lock";

    // Some network drives have no locks, so another target's draft is left alone for as long as writing could take.
    private static readonly TimeSpan LongestWrite = TimeSpan.FromHours(1);

    private readonly FileStream held;
    private string root;

    /// <param name="place">The folder in which it is made.</param>
    /// <param name="target">The whole path of what it is to become.</param>
    public Draft(string place, string target)
    {
        root = Path.Combine(place, Prefix(target) + Path.GetRandomFileName());
        Directory.CreateDirectory(root);
        held = new(Path.Combine(root, LockName), FileMode.CreateNew, FileAccess.Write, FileShare.None);
    }

    /// <summary>The path to write to.</summary>
    public string Content => Path.Combine(root, "new");

    public static bool IsDraft(string name) => Name().IsMatch(name);

    /// <summary>Removes from a folder what killed runs have left there.</summary>
    public static void RemoveAbandoned(string? place, string target)
    {
        if (!Directory.Exists(place))
            return;

        var hiddenToo = new EnumerationOptions { AttributesToSkip = FileAttributes.ReparsePoint };
        foreach (var entry in new DirectoryInfo(place).GetFileSystemInfos(".retrocost-*", hiddenToo))
        {
            var isForTarget = entry.Name.StartsWith(Prefix(target), StringComparison.Ordinal);
            if (IsDraft(entry.Name) && (isForTarget || DateTime.UtcNow - entry.LastWriteTimeUtc > LongestWrite))
                Succeeds(() => RemoveUnlessLocked(entry));
        }
    }

    /// <summary>Moves it to another folder, unless that is on another drive or cannot be written.</summary>
    public bool TryMoveTo(string place)
    {
        var moved = Path.Combine(place, Path.GetFileName(root));
        if (!Succeeds(() => Directory.Move(root, moved)))
            return false;
        root = moved;
        return true;
    }

    /// <summary>What cannot be removed now is removed by a later run.</summary>
    public void Dispose()
    {
        held.Dispose();
        Succeeds(() => Directory.Delete(root, recursive: true));
    }

    private static string Prefix(string target) =>
        $".retrocost-{Crc32.HashToUInt32(Encoding.UTF8.GetBytes(Path.GetFileName(target))):x8}-";

    private static void RemoveUnlessLocked(FileSystemInfo draft)
    {
        var lockFile = Path.Combine(draft.FullName, LockName);
        if (File.Exists(lockFile))
            File.Open(lockFile, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
        if (draft is DirectoryInfo folder)
            folder.Delete(recursive: true);
        else
            draft.Delete();
    }

    private static bool Succeeds(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception exception) when (WholeFile.IsFileFault(exception))
        {
            return false;
        }
    }

    /// <summary>Earlier releases did not name the target.</summary>
    [GeneratedRegex(@"^\.retrocost-([0-9a-f]{8}-)?[a-z0-5]{8}\.[a-z0-5]{3}$")]
    private static partial Regex Name();
}

/// <summary>Writes a file that appears complete or not at all.</summary>
internal static partial class WholeFile
{
    public static void Write(string path, Action<Stream> write)
    {
        var full = Path.GetFullPath(path);
        var place = Path.GetDirectoryName(full);
        if (!Directory.Exists(place))
            throw new InputException(path, 0, "this cannot be written: its folder does not exist.");

        try
        {
            Draft.RemoveAbandoned(place, full);
            using var draft = new Draft(place, full);
            using (var stream = new BufferedStream(new ChecksumStream(Create(draft.Content))))
                write(stream);
            File.Move(draft.Content, full, overwrite: true);
        }
        catch (Exception exception) when (IsFileFault(exception))
        {
            throw CannotWrite(path, exception);
        }
    }

    public static FileStream Create(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return new(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
    }

    public static bool IsFileFault(Exception exception) => exception is IOException or UnauthorizedAccessException;

    /// <summary>The system's message names the draft, of which the user knows nothing.</summary>
    public static InputException CannotWrite(string path, Exception cause)
    {
        var message = DraftPath().Replace(cause.Message, _ => path).TrimEnd('.');
        return new(path, 0, $"this cannot be written: {message}. Choose another place, or make room in this one.");
    }

    [GeneratedRegex(@"[^']*\.retrocost-[0-9a-f]{8}-\w{8}\.\w{3}([/\\](new|lock))?")]
    private static partial Regex DraftPath();
}
