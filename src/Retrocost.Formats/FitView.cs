using Retrocost.Formats.Answers;
using Retrocost.Formats.Output;
using Retrocost.Formats.Report;
using Retrocost.Formats.Summaries;

namespace Retrocost.Formats;

/// <summary>A fit as people and scripts read it: its text, its JSON, its report and its folder.</summary>
/// <param name="fit">The fit.</param>
public sealed class FitView(FitResult fit) : ResultView
{
    /// <inheritdoc/>
    public override void WriteText(TextWriter output, string? savedIn = null) =>
        TextLayout.Write(output, new FitText(fit).Passages(savedIn));

    /// <inheritdoc/>
    public override void WriteJson(TextWriter output) => FitJson.Write(output, fit);

    /// <summary>Writes report.html.</summary>
    public void WriteReport(TextWriter output) => new FitReport(fit, new HtmlPage(output)).Write();

    /// <inheritdoc/>
    public override void WriteFiles(Func<string, TextWriter> create)
    {
        CreateFile file = create.Invoke;
        file.Write(ResultJson.FileName, WriteJson);
        new FitFiles(fit, file).Write();
        file.Write(HtmlPage.FileName, WriteReport);
    }
}

/// <summary>Saves a fit as a folder that is whole on its own.</summary>
public static class FitFolder
{
    /// <summary>
    /// Writes the result, the estimates and their covariance, the logged and predicted shares, the problem with its
    /// fitted costs, the input and the report. The folder appears complete or not at all.
    /// <see cref="AnswerFolder.Verify"/> checks it, and <see cref="ForwardView.Solve"/> asks what if of it.
    /// </summary>
    /// <exception cref="InputException">The folder holds other files, or cannot be written.</exception>
    public static void Write(FitResult fit, string folder) => new FitView(fit).Save(folder);
}
