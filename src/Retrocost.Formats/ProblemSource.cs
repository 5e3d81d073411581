using Retrocost.Formats.Manifests;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Text;

namespace Retrocost.Formats;

/// <summary>
/// A problem's files and settings, to be read as one of the commands reads them. Unlike <see cref="ProblemFile"/>, it
/// names a missing table at once, and tells the warnings even when reading fails.
/// </summary>
/// <param name="Path">A manifest or its folder, a workbook, a transitions table, or an MPS or LP file.</param>
public sealed record ProblemSource(string Path)
{
    /// <summary>
    /// Keys of <see cref="ProblemFile.Settings"/> with their values, which win over those in the file. Paths are
    /// relative to the current folder.
    /// </summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = new Dictionary<string, string>();

    /// <summary>Receives what was noticed in reading. That often explains the errors.</summary>
    public Action<Warning>? OnWarning { get; init; }

    /// <summary>Reads a problem that has a policy, a plan, or a log that stands in for a policy.</summary>
    /// <param name="cancellation">Cuts short the search for a log's policy, and warns "policy-unfinished".</param>
    /// <exception cref="InputException">The files cannot be used; each error has its file and line.</exception>
    public Problem ReadForSolve(CancellationToken cancellation = default) => Read(Purpose.Solve, cancellation);

    /// <summary>Reads a problem that needs no policy or plan, and in which a log is not one.</summary>
    /// <exception cref="InputException">The files cannot be used; each error has its file and line.</exception>
    public Problem ReadForForward(CancellationToken cancellation = default) => Read(Purpose.Forward, cancellation);

    /// <summary>Reads a decision process with a log, and estimates its parameters from that.</summary>
    /// <param name="cancellation">Stops the search, which then returns the likeliest values so far.</param>
    /// <exception cref="InputException">The files cannot be used; each error has its file and line.</exception>
    public FitResult Fit(CancellationToken cancellation = default) =>
        WithWarnings(context => ProblemFile.Fit(Path, Settings, context, cancellation), cancellation);

    /// <summary>
    /// Finds what the problem is made of, without reading its tables: the result's path is the file itself, and its
    /// settings are all that hold, with paths that are relative to the current folder. A workbook keeps its own sheets.
    /// </summary>
    /// <exception cref="InputException">The settings cannot be read, or name a file that does not exist.</exception>
    public ProblemSource Resolve() =>
        WithWarnings(context =>
        {
            var manifest = ProblemLocation.Stated(Path, context);
            context.Diagnostics.ThrowIfAny();
            var all = new Dictionary<string, string>(Settings);
            foreach (var setting in Setting.All.Where(setting => !all.ContainsKey(setting.Key)))
            {
                if (Resolved(manifest, setting) is { } value)
                    all[setting.Key] = value;
            }

            return this with
            {
                Path = manifest.Path,
                Settings = all,
            };
        });

    /// <summary>Gives a reader its context, and passes on the warnings whether or not it succeeds.</summary>
    internal T WithWarnings<T>(Func<ReadContext, T> read, CancellationToken cancellation = default)
    {
        var context = new ReadContext { Cancellation = cancellation };
        try
        {
            return read(context);
        }
        finally
        {
            if (OnWarning is not null)
                context.Diagnostics.Warnings.ForEach(OnWarning);
        }
    }

    /// <summary>The setting's value, unless it has none or names a part of the manifest's own file.</summary>
    private static string? Resolved(Manifest manifest, Setting setting)
    {
        var value = manifest.Text(setting.Key);
        if (value is null || setting.Type != SettingType.File)
            return value;

        var isOwnPart = value == manifest.Path || manifest.Workbook?.Sheet(value) is not null;
        return isOwnPart ? null : manifest.File(setting.Key);
    }

    private Problem Read(Purpose purpose, CancellationToken cancellation) =>
        WithWarnings(
            context =>
            {
                var problem = ProblemFile.Read(Path, Settings, context, purpose);
                foreach (var warning in problem.CodedWarnings.ToList())
                    context.Diagnostics.Warn(warning);
                return problem;
            },
            cancellation
        );
}
