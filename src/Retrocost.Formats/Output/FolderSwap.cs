using System.Runtime.InteropServices;
using System.Text;

namespace Retrocost.Formats.Output;

/// <summary>Puts a finished draft in the place of a folder that holds nothing but what Retrocost wrote.</summary>
internal static class FolderSwap
{
    private const int CurrentFolder = -100;

    // RENAME_EXCHANGE on Linux, and RENAME_SWAP on macOS.
    private const uint Exchange = 2;

    /// <summary>
    /// Exchanges the two in one step where the system can. A mount point cannot be moved, and the current folder must
    /// stay for the shell that stands in it.
    /// </summary>
    /// <param name="draft">A draft within the folder, and so on its drive.</param>
    /// <param name="folder">The folder.</param>
    /// <param name="result">The file that marks the folder as complete.</param>
    public static void Replace(Draft draft, string folder, string result)
    {
        var mayMove = !OperatingSystem.IsWindows() && !HoldsCurrentFolder(folder);
        if (mayMove && Path.GetDirectoryName(folder) is { } parent && draft.TryMoveTo(parent))
        {
            if (TryExchange(draft.Content, folder))
                return;
        }

        foreach (var step in StepsInPlace(draft.Content, folder, result))
            step();
    }

    /// <summary>
    /// Replaces file by file. The result goes first and comes back last, and until then the list of written files has
    /// both the old and the new. So after any step the folder is complete or no result, and the next run may replace
    /// it.
    /// </summary>
    public static List<Action> StepsInPlace(string draft, string folder, string result)
    {
        var old = new WrittenFiles(folder);
        var written = new WrittenFiles(draft);
        return
        [
            () => old.RecordWith(written, scratch: draft + ".list"),
            .. old.Present().OrderBy(name => name != result).Select<string, Action>(name => () => Remove(name)),
            .. written.Present().OrderBy(name => name == result).Select<string, Action>(name => () => MoveIn(name)),
            () => MoveIn(WrittenFiles.ListName),
        ];

        void Remove(string name)
        {
            File.Delete(Path.Combine(folder, name));
            var inner = Path.GetDirectoryName(Path.Combine(folder, name))!;
            if (name.Contains('/') && !HoldsCurrentFolder(inner) && !Directory.EnumerateFileSystemEntries(inner).Any())
                Directory.Delete(inner);
        }

        void MoveIn(string name)
        {
            var target = Path.Combine(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Move(Path.Combine(draft, name), target, overwrite: true);
        }
    }

    private static bool HoldsCurrentFolder(string folder) =>
        (Environment.CurrentDirectory + Path.DirectorySeparatorChar).StartsWith(
            folder + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        );

    private static bool TryExchange(string draft, string folder)
    {
        if (OperatingSystem.IsWindows())
            return false;

        File.SetUnixFileMode(draft, File.GetUnixFileMode(folder));
        var from = Encoding.UTF8.GetBytes(draft + '\0');
        var to = Encoding.UTF8.GetBytes(folder + '\0');
        try
        {
            return OperatingSystem.IsMacOS()
                ? RenameOnMac(from, to, Exchange) == 0
                : RenameOnLinux(CurrentFolder, from, CurrentFolder, to, Exchange) == 0;
        }
        catch (Exception exception) when (exception is EntryPointNotFoundException or DllNotFoundException)
        {
            return false;
        }
    }

    [DllImport("libc", EntryPoint = "renameat2")]
    private static extern int RenameOnLinux(int fromFolder, byte[] from, int toFolder, byte[] to, uint flags);

    [DllImport("libc", EntryPoint = "renamex_np")]
    private static extern int RenameOnMac(byte[] from, byte[] to, uint flags);
}
