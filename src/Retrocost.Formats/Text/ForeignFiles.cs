using System.Text;
using System.Text.RegularExpressions;

namespace Retrocost.Formats.Text;

/// <summary>Recognises the files of other tools where text was expected, and says how to convert each.</summary>
internal static partial class ForeignFiles
{
    private const int Inspected = 4096;

    private const string Matlab =
        "this is a MATLAB file, which Retrocost does not read. Save its arrays as CSV tables with writetable, "
        + "or in Python with d = scipy.io.loadmat(FILE) and numpy.savez('model.npz', P=d['P'], R=d['R']).";

    private const string Cassandra =
        "this is a model in Cassandra's MDP or POMDP format, which Retrocost does not read. Make CSV tables of it: "
        + "each T: entry is a row state, action, next_state, probability of the transitions, and each R: entry a row "
        + "state, action, next_state, reward of the rewards.";

    private const string Storm =
        "this is a model in Storm's DRN format, which Retrocost does not read. Export it as explicit .tra and .trew "
        + "files, or make a CSV table with a row state, action, next_state, probability for each move.";

    private const string Archive =
        "this is a workbook or an archive, not a text file. Give a workbook the ending .xlsx and NumPy arrays "
        + "the ending .npz, and unpack any archive but .gz.";

    /// <param name="head">The file's first bytes, unpacked.</param>
    /// <param name="path">Its name.</param>
    public static void Refuse(ReadOnlySpan<byte> head, string path)
    {
        var start = Encoding.Latin1.GetString(head[..Math.Min(head.Length, Inspected)]);
        if (Complaint(start, Path.GetExtension(path).ToUpperInvariant()) is { } complaint)
            throw new InputException(path, 0, complaint);
    }

    private static string? Complaint(string start, string extension)
    {
        var isBinary = start.Contains('\0');
        if (
            Begins("PK\u0003\u0004")
            || Begins("\u00D0\u00CF\u0011\u00E0")
            || Begins("\u00FD7")
            || Bzip().IsMatch(start)
        )
            return Archive;
        if (isBinary && (Begins("MATLAB") || extension == ".MAT"))
            return Matlab;
        if (Begins("PAR1") && isBinary)
            return DataFrame("a Parquet file", "pandas.read_parquet(FILE).to_csv('table.csv', index=False)");
        if (isBinary && (Begins("ARROW1") || Begins("FEA1") || Begins("\u00FF\u00FF\u00FF\u00FF")))
            return DataFrame("an Arrow or Feather file", "pandas.read_feather(FILE).to_csv('table.csv', index=False)");
        if (Begins("\u0089HDF"))
            return DataFrame("an HDF5 file", "pandas.read_hdf(FILE).to_csv('table.csv', index=False)");
        if (start is ['\u0080', >= '\u0002' and <= '\u0005', ..])
            return DataFrame("a Python pickle", "pandas.read_pickle(FILE).to_csv('table.csv', index=False)");
        if (Begins("X\n\0\0\0") || Begins("RDX2\n") || Begins("RDX3\n"))
            return DataFrame("an R data file", "write.csv(table, 'table.csv', row.names = FALSE)");
        if (Begins("\u0093NUMPY"))
            return "this is a NumPy array. Those are read, with the ending .npy, for the transitions, costs, rewards, "
                + "policy, start and terminal values of a decision process. Save any other table as CSV.";
        if (StormHeading().IsMatch(start))
            return Storm;
        var preamble = CassandraKeyword().Matches(start).Select(match => match.Groups["word"].Value).Distinct();
        return preamble.Count() >= 3 ? Cassandra : null;

        bool Begins(string mark) => start.StartsWith(mark, StringComparison.Ordinal);
    }

    private static string DataFrame(string what, string conversion) =>
        $"this is {what}, which Retrocost does not read. Save it as CSV, as with {conversion}.";

    [GeneratedRegex("^@type: ", RegexOptions.Multiline)]
    private static partial Regex StormHeading();

    [GeneratedRegex("^BZh.1")]
    private static partial Regex Bzip();

    [GeneratedRegex(@"^(?<word>discount|values|states|actions|observations) *:", RegexOptions.Multiline)]
    private static partial Regex CassandraKeyword();
}
