using Retrocost.Estimation;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Text;

namespace Retrocost.Formats;

/// <summary>Reads problems from files.</summary>
public static class ProblemFile
{
    /// <summary>
    /// Reads a <c>problem.json</c>, a folder that holds one, a workbook, a transitions table, or an MPS or LP file.
    /// </summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="settings">
    /// Keys of a manifest with their values, which win over those in the file. Paths are relative to the current
    /// folder.
    /// </param>
    /// <exception cref="InputException">The files cannot be used; each error has its file and line.</exception>
    public static Problem Read(string path, IReadOnlyDictionary<string, string>? settings = null) =>
        Read(path, settings, new ReadContext(), Purpose.Any);

    /// <summary>Reads a decision process with a log, and estimates its parameters from that.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="settings">As for <see cref="Read(string, IReadOnlyDictionary{string, string})"/>.</param>
    /// <param name="cancellation">Stops the search, which then returns the likeliest values so far.</param>
    /// <exception cref="InputException">The files cannot be used; each error has its file and line.</exception>
    public static FitResult Fit(
        string path,
        IReadOnlyDictionary<string, string>? settings = null,
        CancellationToken cancellation = default
    ) => Fit(path, settings, new ReadContext(), cancellation);

    internal static Problem Read(
        string path,
        IReadOnlyDictionary<string, string>? settings,
        ReadContext context,
        Purpose purpose
    ) => new(ProblemReader.Read(path, settings, context, purpose));

    internal static FitResult Fit(
        string path,
        IReadOnlyDictionary<string, string>? settings,
        ReadContext context,
        CancellationToken cancellation
    ) => new(Estimator.Fit(ProblemReader.ReadFit(path, settings, context), cancellation));
}
