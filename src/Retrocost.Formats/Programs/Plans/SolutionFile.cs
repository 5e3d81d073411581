using Retrocost.Formats.Programs.ModelFiles;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>Tells by its first line which solver wrote a file, and has it read.</summary>
internal static class SolutionFile
{
    /// <param name="text">The whole file.</param>
    /// <param name="first">Its first line that is not empty.</param>
    private delegate Solution Reader(SolutionText text, int first);

    /// <summary>Null if no solver wrote the file.</summary>
    public static Solution? Read(string path, ReadContext context)
    {
        using var lines = new TextLines(path, FileLimits.Model, context);
        var text = new SolutionText(path);
        while (text.Lines is [] or [.., ""])
        {
            if (!AddLine(lines, text))
                return null;
        }

        var first = text.Lines.Count - 1;
        if (ReaderOf(text[first].TrimStart(), isStart: ModelFile.Extension(path) == ".MST") is not { } read)
            return null;

        while (AddLine(lines, text)) { }

        return read(text, first);
    }

    private static bool AddLine(TextLines lines, SolutionText text)
    {
        if (!lines.NextVerbatim())
            return false;

        var isMarkdownFence = lines.Current.StartsWith("```");
        text.Lines.Add(isMarkdownFence ? "" : lines.Current.TrimEnd().ToString());
        return true;
    }

    private static Reader? ReaderOf(string first, bool isStart)
    {
        return first switch
        {
            ['<', ..] => CplexSolution.Read,
            ['{', ..] => GurobiJson.Read,
            "Model status" => HighsSolutionFile.Read,
            "Columns" => HighsSolutionFile.ReadTable,
            _ when Begins("Problem:") => GlpkSolution.ReadReport,
            _ when Begins("c Problem:", "s bas ", "s ipt ", "s mip ") => GlpkSolution.ReadPlain,
            _ when first.Contains("- objective ", StringComparison.Ordinal) => CbcSolution.Read,
            _ when Begins("solution status:", "objective value:", "=o", "=i") => PairedSolution.ReadScip,
            _ when isStart || Begins("# MIP start") => PairedSolution.ReadStart,
            _ when Begins("# Solution", "# Objective") => PairedSolution.ReadGurobi,
            _ => null,
        };

        bool Begins(params string[] starts) => starts.Any(start => first.StartsWith(start, StringComparison.Ordinal));
    }
}
