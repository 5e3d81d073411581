using Retrocost.Formats.Imports;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Programs.ModelFiles;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Reading;

/// <summary>
/// Makes a manifest of whatever the user named: a manifest, a folder, a workbook, a table or a model.
/// </summary>
internal static class ProblemLocation
{
    /// <summary>
    /// The settings that the file itself holds, with no flags, and with no table made from another file.
    /// </summary>
    public static Manifest Stated(string path, ReadContext context, string tableKey = "transitions")
    {
        var manifest = new Manifest(Locate(path), context);
        ReadSettings(manifest, context, tableKey);
        return manifest;
    }

    public static Manifest Open(
        string path,
        IReadOnlyDictionary<string, string>? flags,
        ReadContext context,
        Purpose purpose = Purpose.Any
    )
    {
        var isTableTheLog = purpose == Purpose.Fit && flags?.Keys.Any(key => Setting.Find(key)?.Key == "log") != true;
        var manifest = Stated(path, context, isTableTheLog ? "log" : "transitions");
        foreach (var (key, value) in flags ?? new Dictionary<string, string>())
        {
            manifest.Set(key, value, null, 0);
        }

        var isTakenForTable = manifest.Text("transitions") == manifest.Path && !manifest.Has("model");
        if (isTakenForTable && manifest.Has("plan") && !manifest.Has("policy"))
        {
            throw PlanWithoutModel(manifest.Path);
        }

        SharedSettings.ReadSpelling(manifest, context);
        Importer.Apply(manifest, context);

        return manifest;
    }

    private static string Locate(string path)
    {
        var isPossible = path.Length > 0 && !path.Contains('\0');
        if (!isPossible || FileSearch.Find(path) is not { } found)
        {
            var hint = isPossible ? FileSearch.Hint(path) : "";
            throw new InputException(path, 0, $"there is no such file or folder.{hint}");
        }

        if (!Directory.Exists(found))
        {
            return found;
        }

        return FileSearch.Find(Path.Combine(found, Manifest.FileName))
            ?? OnlyWorkbook(found)
            ?? throw new InputException(
                path,
                0,
                $"the folder holds no {Manifest.FileName}. `retrocost new` writes one to start from."
            );
    }

    private static string? OnlyWorkbook(string folder)
    {
        // Excel keeps a file that begins with ~ beside a workbook that is open.
        var workbooks = FileSearch.Siblings(folder).Where(name => Workbook.IsWorkbook(name) && !name.StartsWith('~'));
        return workbooks.ToList() is [var only] ? Path.Combine(folder, only) : null;
    }

    private static void ReadSettings(Manifest manifest, ReadContext context, string tableKey)
    {
        var path = manifest.Path;
        if (ModelFile.Extension(path) is ".JSON" or ".JSONC" or ".JSON5")
        {
            ManifestParser.Read(manifest, context);
        }
        else if (Workbook.IsWorkbook(path))
        {
            WorkbookSettings.Read(manifest);
        }
        else if (Importer.IsModel(path))
        {
            manifest.Set("transitions", path, null, 0);
        }
        else
        {
            manifest.Set(ModelFile.FormatOf(path, context) is null ? tableKey : "model", path, null, 0);
        }
    }

    private static InputException PlanWithoutModel(string path) =>
        new(
            path,
            0,
            "a plan goes with an MPS or LP file, and this is neither. Save the model in one of those formats, "
                + "or give --policy if it is a table of transitions."
        );
}
