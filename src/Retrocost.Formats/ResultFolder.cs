using Retrocost.Formats.Answers;
using Retrocost.Formats.Output;
using Retrocost.Formats.Report;

namespace Retrocost.Formats;

/// <summary>What the folders of all results share: where one may go, and how it is copied.</summary>
public static class ResultFolder
{
    /// <summary>The name of the JSON document in the folder of an answer or a fit.</summary>
    public const string ResultName = ResultJson.FileName;

    private const string WouldLoseInput =
        "this folder holds the problem to be read, and saving there would lose the input that it came from. "
        + "Choose another folder.";

    /// <summary>The library of charts that every report carries, for storing many reports with one copy.</summary>
    public static string ChartScript => HtmlPage.ChartScript;

    /// <summary>Refuses a place in which an answer or a fit cannot be saved. Worth doing before long work.</summary>
    /// <param name="folder">The place.</param>
    /// <param name="problemPath">The problem that is about to be read, which saving must not replace.</param>
    /// <exception cref="InputException">Saving there would fail, or destroy something.</exception>
    public static void CheckForAnswer(string folder, string? problemPath = null) =>
        Check(folder, ResultJson.FileName, problemPath);

    /// <summary>As <see cref="CheckForAnswer"/>, for the result of <see cref="Problem.Forward"/>.</summary>
    /// <exception cref="InputException">Saving there would fail, or destroy something.</exception>
    public static void CheckForForward(string folder, string? problemPath = null) =>
        Check(folder, ForwardJson.FileName, problemPath);

    /// <summary>Saves a result's folder in another place, with the care that saving the result itself takes.</summary>
    /// <exception cref="InputException">The place holds other files, or cannot be written.</exception>
    public static void Copy(string source, string target)
    {
        var result = File.Exists(Path.Combine(source, ResultName)) ? ResultName : ForwardJson.FileName;
        var everythingVisible = new EnumerationOptions { RecurseSubdirectories = true };
        var files = Directory.GetFiles(source, "*", everythingVisible);
        OutputFolder.Write(target, result, create =>
        {
            foreach (var file in files.Order(StringComparer.Ordinal))
            {
                using var copy = create(Path.GetRelativePath(source, file).Replace('\\', '/'));
                CopyText(file, copy);
            }
        });
    }

    private static void CopyText(string file, TextWriter copy)
    {
        using var original = new StreamReader(file);
        var piece = new char[1 << 15];
        while (original.Read(piece) is > 0 and var length)
            copy.Write(piece, 0, length);
    }

    private static void Check(string folder, string result, string? problemPath)
    {
        OutputFolder.Check(folder, result);
        if (problemPath is not null && Directory.Exists(folder) && OutputFolder.Holds(folder, problemPath))
            throw new InputException(folder, 0, WouldLoseInput);
    }
}
