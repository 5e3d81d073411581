using Retrocost.Estimation;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Output;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Text;

namespace Retrocost.Formats;

/// <summary>Reads problems from files.</summary>
public static class ProblemFile
{
    /// <summary>The name of the manifest that a problem's folder holds.</summary>
    public const string ManifestName = Manifest.FileName;

    /// <summary>Every key that a manifest may have, and that may be given beside one.</summary>
    public static IReadOnlyList<ProblemSetting> Settings { get; } =
        Array.ConvertAll(Setting.All, setting => new ProblemSetting(setting));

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

    /// <summary>Writes a manifest and its tables as one Excel workbook. A model file stays a file.</summary>
    /// <returns>The files that the workbook stands in for.</returns>
    /// <exception cref="InputException">The files cannot be read, or the workbook cannot be written.</exception>
    public static IReadOnlyList<string> WriteWorkbook(string manifestPath, string workbookPath) =>
        WorkbookWriter.Convert(manifestPath, workbookPath);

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

/// <summary>One key of a manifest.</summary>
public sealed class ProblemSetting
{
    private readonly Setting setting;

    internal ProblemSetting(Setting setting) => this.setting = setting;

    /// <summary>The key, such as weightDecay.</summary>
    public string Key => setting.Key;

    /// <summary>The key as a flag, such as --weight-decay.</summary>
    public string Flag => setting.Flag;

    /// <summary>What it does, in a sentence or two.</summary>
    public string Meaning => setting.Meaning;

    /// <summary>Whether its value is the path of a file.</summary>
    public bool IsFile => setting.Type == SettingType.File;

    /// <summary>Whether its value is true or false.</summary>
    public bool IsSwitch => setting.Type == SettingType.Switch;

    /// <summary>Whether it may have several values, which are then given one to a line.</summary>
    public bool IsList => setting.IsList;

    /// <summary>What stands for its value in a line of help: FILE, TEXT, NUMBER, or its choices.</summary>
    public string ValueName =>
        setting switch
        {
            { Choices.Length: > 0 } => string.Join('|', setting.Choices),
            { Type: SettingType.File } => "FILE",
            { Type: SettingType.Text } => "TEXT",
            _ => "NUMBER",
        };
}
