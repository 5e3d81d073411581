using System.Globalization;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Output;

namespace Retrocost.Formats;

/// <summary>A result in the forms that the commands give it: as text, as JSON, and as a folder.</summary>
public abstract class ResultView
{
    private protected ResultView() { }

    /// <summary>The name of the JSON document, which also tells one kind of folder from another.</summary>
    private protected virtual string DocumentName => ResultJson.FileName;

    /// <summary>Writes what the terminal shows.</summary>
    /// <param name="output">Where to.</param>
    /// <param name="savedIn">The folder that the text should point to, if the result was saved.</param>
    public abstract void WriteText(TextWriter output, string? savedIn = null);

    /// <summary>Writes what <c>--json</c> prints.</summary>
    public abstract void WriteJson(TextWriter output);

    /// <summary>Writes the files of the folder to some other place, such as an archive.</summary>
    /// <param name="create">Opens a file, given its path within the folder. Each is closed once it is written.</param>
    /// <exception cref="InputException">Files cannot hold the model.</exception>
    public abstract void WriteFiles(Func<string, TextWriter> create);

    /// <summary>Writes the folder, whole or not at all. It replaces an earlier result that is untouched.</summary>
    /// <exception cref="InputException">
    /// The folder holds other files or cannot be written, or files cannot hold the model.
    /// </exception>
    public void Save(string folder) => OutputFolder.Write(folder, DocumentName, create => WriteFiles(create.Invoke));

    /// <summary>The text.</summary>
    public override string ToString()
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        WriteText(text);
        return text.ToString();
    }
}
