using Retrocost.Common;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Imports;

/// <summary>
/// Turns what a problem names and is not laid out as a table into tables, which are then read like any other.
/// </summary>
internal static class Importer
{
    /// <summary>Whether the file is the transitions of a process, in another tool's format.</summary>
    public static bool IsModel(string path) => NumpyFile.Is(path) || PrismImport.IsModel(path);

    public static void Apply(Manifest manifest, ReadContext context)
    {
        new NumpyImport(manifest, context.Diagnostics).Apply();
        PrismImport.Apply(manifest, context);
        if (manifest.Workbook is { } own)
            UseSpareSheets(own, manifest, context.Diagnostics);
        if (manifest.NamesFile("transitions", Workbook.IsWorkbook))
            ReadTransitionsBook(manifest.File("transitions")!, manifest);
    }

    private static void UseSpareSheets(Workbook workbook, Manifest manifest, Diagnostics diagnostics)
    {
        var spare = WorkbookSettings.SpareSheets(manifest);
        var lacksModel = !manifest.Has("transitions") && !manifest.Has("model");
        if (lacksModel && new ActionSheets(workbook, spare) is { Sheets.Count: > 0 } actions)
        {
            manifest.SetTable("transitions", actions.Table(manifest.Path));
            spare.RemoveAll(actions.Sheets.Contains);
        }
        foreach (var sheet in spare)
            diagnostics.Warn("sheet-ignored", manifest.Path, 0, WorkbookSettings.IsIgnored(sheet));
    }

    private static void ReadTransitionsBook(string path, Manifest manifest)
    {
        var workbook = Workbook.Read(path);
        var mayBeByAction = workbook.Sheet("transitions") is null && workbook.SheetNames.Count() > 1;
        var actions = mayBeByAction ? new ActionSheets(workbook, workbook.SheetNames) : null;
        manifest.SetTable(
            "transitions",
            actions is { Sheets.Count: > 1 } ? actions.Table(path) : workbook.Only("transitions")
        );
    }
}
