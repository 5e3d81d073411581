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
    /// <exception cref="InputException">The files cannot be used; each error has its file and line.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public Problem ReadForSolve(CancellationToken cancellation = default) => Read(Purpose.Solve, cancellation);

    /// <summary>Reads a problem that needs no policy or plan, and in which a log is not one.</summary>
    /// <exception cref="InputException">The files cannot be used; each error has its file and line.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public Problem ReadForForward(CancellationToken cancellation = default) => Read(Purpose.Forward, cancellation);

    /// <summary>Reads a decision process with a log, and estimates its parameters from that.</summary>
    /// <param name="cancellation">Stops the search, which then returns the likeliest values so far.</param>
    /// <exception cref="InputException">The files cannot be used; each error has its file and line.</exception>
    public FitResult Fit(CancellationToken cancellation = default) =>
        WithWarnings(context => ProblemFile.Fit(Path, Settings, context, cancellation));

    /// <summary>Gives a reader its context, and passes on the warnings whether or not it succeeds.</summary>
    internal T WithWarnings<T>(Func<ReadContext, T> read)
    {
        var context = new ReadContext();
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

    private Problem Read(Purpose purpose, CancellationToken cancellation) =>
        WithWarnings(context =>
        {
            var problem = ProblemFile.Read(Path, Settings, context, purpose);
            foreach (var warning in problem.CodedWarnings.ToList())
                context.Diagnostics.Warn(warning);
            return problem;
        });
}
