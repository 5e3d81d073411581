using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Workbooks;

/// <summary>
/// Rewrites an .xlsx in memory for ExcelDataReader, which does not know Strict Open XML, and which passes off an error
/// or a formula with no stored value as an empty cell. Such cells become text that begins with a mark of ours.
/// </summary>
internal static partial class XlsxRepair
{
    // A character for private use, which no name begins with.
    private const char Mark = '\uE7F3';

    private const string Strict = "http://purl.oclc.org/ooxml/";
    private const string Ordinary = "http://schemas.openxmlformats.org/";

    public static void Apply(MemoryStream workbook, string path)
    {
        RequireIntact(workbook, path);
        using var archive = new ZipArchive(workbook, ZipArchiveMode.Update, leaveOpen: true);
        var parts = archive.Entries.Where(IsXml).ToList();
        var book = parts.Find(part => part.Name == "workbook.xml") is { } found ? TextOf(found) : "";
        if (book.Contains(Strict, StringComparison.Ordinal))
        {
            parts.ForEach(part => Rewrite(part, WithOrdinaryNamespaces));
        }

        // XlsxWriter stores 0 for every formula, and asks the spreadsheet to calculate them when it opens.
        var sheets = parts.FindAll(part => part.FullName.Contains("worksheets/", StringComparison.Ordinal));
        var areZerosUncalculated = CalculatesOnLoad().IsMatch(book) && sheets.TrueForAll(HasOnlyZeroFormulas);
        foreach (var sheet in sheets)
        {
            Rewrite(sheet, xml => FormulaOrError().Replace(xml, cell => Marked(cell, areZerosUncalculated)));
        }
    }

    /// <summary>A cell's value as the reader gives it, with our mark undone.</summary>
    public static object? Unmark(object? value) =>
        value switch
        {
            string and [Mark] => BadCell.Uncalculated,
            string and [Mark, .. var error] => new BadCell(error),
            _ => value,
        };

    private static void RequireIntact(MemoryStream workbook, string path)
    {
        using var archive = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)entry.Length) > FileLimits.Workbook)
        {
            throw FileLimits.TooLarge(path, FileLimits.Workbook);
        }

        foreach (var part in archive.Entries)
        {
            PackedFiles.RequireIntact(part, path, FileLimits.Workbook);
        }
    }

    private static bool IsXml(ZipArchiveEntry entry) => Path.GetExtension(entry.Name) is ".xml" or ".rels";

    private static string WithOrdinaryNamespaces(string xml) =>
        xml.Replace(Strict + "spreadsheetml/", Ordinary + "spreadsheetml/2006/", StringComparison.Ordinal)
            .Replace(Strict + "officeDocument/", Ordinary + "officeDocument/2006/", StringComparison.Ordinal);

    private static bool HasOnlyZeroFormulas(ZipArchiveEntry sheet) =>
        FormulaOrError().Matches(TextOf(sheet)).All(cell => cell.Groups["value"].ValueSpan is "0" or "");

    private static string Marked(Match cell, bool areZerosUncalculated)
    {
        var attributes = cell.Groups["attributes"].Value;
        var type = Type().Match(attributes).Groups["type"].Value;
        var value = cell.Groups["value"];

        // A formula may well give the empty text.
        var isEmptyText = type == "str" && value.Success;
        var isUncalculated = (value.Length == 0 && !isEmptyText) || (areZerosUncalculated && value.Value == "0");
        if (type != "e" && !isUncalculated)
        {
            return cell.Value;
        }

        var prefix = cell.Groups["prefix"].Value;
        var text = type == "e" ? value.Value : "";
        return $"<{prefix}c{Type().Replace(attributes, "")} t=\"str\"><{prefix}v>{Mark}{text}</{prefix}v></{prefix}c>";
    }

    private static string TextOf(ZipArchiveEntry part)
    {
        using var reader = new StreamReader(part.Open());
        return reader.ReadToEnd();
    }

    private static void Rewrite(ZipArchiveEntry part, Func<string, string> change)
    {
        var before = TextOf(part);
        var after = change(before);
        if (after != before)
        {
            using var stream = part.Open();
            stream.SetLength(0);
            stream.Write(Encoding.UTF8.GetBytes(after));
        }
    }

    /// <summary>A cell that has a formula, or whose type is an error.</summary>
    [GeneratedRegex(
        """
            <(?<prefix>(?>\w{1,8}:)?) c (?<attributes>(?>\s[^<>]*)?) (?<!/) > \s*
            (?: <\k<prefix>f (?>[^<>]*) (?: (?<=/)> | >(?>[^<]*)</\k<prefix>f> ) \s* | (?<=\st=["']e["'][^<>]*>\s*) )
            (?: <\k<prefix>v (?>[^<>]*) (?: (?<=/)>(?<value>) | >(?<value>(?>[^<]*))</\k<prefix>v> ) \s* )?
            </\k<prefix>c>
            """,
        RegexOptions.IgnorePatternWhitespace,
        matchTimeoutMilliseconds: 60_000
    )]
    private static partial Regex FormulaOrError();

    [GeneratedRegex("""\st=["'](?<type>\w+)["']""")]
    private static partial Regex Type();

    [GeneratedRegex("""fullCalcOnLoad=["'](1|true)["']""")]
    private static partial Regex CalculatesOnLoad();
}
