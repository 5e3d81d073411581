using System.IO.Compression;
using System.Text;
using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Imports;

/// <summary>
/// The arrays of an .npz file by name, or the one of an .npy file. A sparse array P is the members P.data, P.shape and
/// its indices. In a file of scipy.sparse.save_npz, which is one matrix, they have no such prefix.
/// </summary>
internal sealed class NumpyFile
{
    private const int MostArrays = 1000;

    private static readonly string[] SparseMembers =
        "data shape format coords row col indices indptr offsets _is_array".Split(' ');

    private readonly string path;
    private readonly bool isArchive;
    private readonly List<string> members;
    private readonly Dictionary<string, NumberArray> read = [];

    public NumpyFile(string path)
    {
        this.path = path;
        isArchive = Path.GetExtension(path).Equals(".npz", StringComparison.OrdinalIgnoreCase);
        members = isArchive ? InArchive(MembersOf) : [""];
        Names = [.. members.Select(ArrayOf).Distinct()];
    }

    /// <summary>The names of its arrays. That of a file with one nameless array is empty.</summary>
    public List<string> Names { get; }

    public string Listing => Words.List(Names.Select(name => Words.Quote(name)), 8);

    public static bool Is(string path) => Path.GetExtension(path).ToUpperInvariant() is ".NPY" or ".NPZ";

    /// <summary>The names that are among these: first those spelt exactly so, and then those in any spelling.</summary>
    public IEnumerable<string> Find(string[] usual) =>
        usual
            .Intersect(Names)
            .Union(usual.SelectMany(known => Names.Where(name => Spellings.Bare(name) == Spellings.Bare(known))));

    public NumberArray Read(string name)
    {
        if (!read.TryGetValue(name, out var array))
            read[name] = array = IsSparse(name) ? ReadSparse(name) : ReadDense(name) ?? throw NoArray();
        return array.Length > 0 ? array : throw array.Error("the array is empty.");
    }

    public InputException Error(string complaint) => new(path, 0, complaint);

    private static string NameOf(ZipArchiveEntry entry) =>
        entry.FullName.EndsWith(".npy", StringComparison.Ordinal) ? entry.FullName[..^4] : entry.FullName;

    private static string Member(string array, string part) => array.Length == 0 ? part : $"{array}.{part}";

    private bool IsSparse(string name) =>
        members.Contains(Member(name, "data")) && members.Contains(Member(name, "shape"));

    private string ArrayOf(string member)
    {
        var dot = member.LastIndexOf('.');
        var array = member[..Math.Max(0, dot)];
        return SparseMembers.Contains(member[(dot + 1)..]) && IsSparse(array) ? array : member;
    }

    private string Label(string name) => name.Length == 0 ? path : $"{path}[{name}]";

    private List<string> MembersOf(ZipArchive archive)
    {
        if (archive.Entries.Count > MostArrays)
            throw Error($"the file holds more than the limit of {Words.Count(MostArrays, "array")}.");
        List<string> names = [.. archive.Entries.Select(NameOf)];
        if (names.Find(name => names.IndexOf(name) != names.LastIndexOf(name)) is { } repeated)
            throw Error($"the file holds two arrays named {Words.Quote(repeated)}. Save it again with one.");
        return names;
    }

    private SparseArray ReadSparse(string name) =>
        new(Label(name), part => ReadDense(Member(name, part)), ReadMember(Member(name, "format"), ReadWord));

    private NumpyArray? ReadDense(string member)
    {
        if (isArchive)
            return ReadMember(member, (stream, length) => new NumpyArray(Label(member), stream, length));
        using var file = TextLines.OpenFile(path);
        return new(path, file, file.Length);
    }

    /// <summary>The three letters that follow the header, as bytes or as wide characters.</summary>
    private static string ReadWord(Stream stream, long length)
    {
        var bytes = new byte[Math.Min(length, 1024)];
        stream.ReadExactly(bytes);
        return Encoding.Latin1.GetString(bytes).Split('\n')[^1].Replace("\0", "", StringComparison.Ordinal);
    }

    private T? ReadMember<T>(string member, Func<Stream, long, T> readBytes)
        where T : class =>
        InArchive(archive =>
        {
            if (archive.Entries.FirstOrDefault(entry => NameOf(entry) == member) is not { } entry)
                return null;
            PackedFiles.RequireIntact(entry, Label(member), FileLimits.Arrays);
            using var stream = entry.Open();
            return readBytes(stream, entry.Length);
        });

    private T InArchive<T>(Func<ZipArchive, T> use)
    {
        using var file = TextLines.OpenFile(path);
        try
        {
            using var archive = new ZipArchive(file);
            return use(archive);
        }
        catch (Exception exception)
            when (exception is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw NoArray();
        }
    }

    private InputException NoArray() =>
        Error("the file is damaged, or is no .npz file. Save it again with numpy.savez.");
}
