using Retrocost.Formats;

namespace Retrocost.Cli;

/// <summary>
/// Standard output for results, and standard error for the rest. Users' text passes through as text alone.
/// </summary>
internal class Terminal(TextWriter output, TextWriter error, bool isInteractive)
{
    private readonly HashSet<string> warned = [];

    public TextWriter Output { get; } = output;

    /// <summary>The solver's own threads write here too.</summary>
    public TextWriter Error { get; } = TextWriter.Synchronized(error);

    /// <summary>Whether someone watches standard error, so that a line may be redrawn.</summary>
    public bool IsInteractive { get; } = isInteractive;

    /// <summary>Writes a paragraph, wrapped at spaces.</summary>
    public void Say(string text = "", int indent = 0) => MessageText.WriteParagraph(Output, text, indent);

    /// <summary>Saves a result if there is a folder for it, and then prints it.</summary>
    public virtual void Deliver(ResultView view, string? folder, bool asJson)
    {
        if (folder is not null)
            view.Save(folder);
        Print(output => view.WriteText(output, folder), view.WriteJson, asJson);
    }

    /// <summary>Prints a result for people, or for programs.</summary>
    public virtual void Print(Action<TextWriter> writeText, Action<TextWriter> writeJson, bool asJson)
    {
        if (asJson)
            writeJson(Output);
        else
            writeText(Output);
    }

    public virtual void Complain(string kind, string message) =>
        Error.Write($"{kind}: {MessageText.Visible(message)}\n");

    /// <summary>Names a fault in the input or the usage.</summary>
    public virtual void Reject(InputError fault) => Complain("error", fault.ToString());

    public void Reject(string message) => Reject(new InputError(null, 0, message));

    public void Warn(IEnumerable<Warning> warnings)
    {
        foreach (var warning in warnings)
            Warn(warning);
    }

    /// <summary>Shows a warning, unless it has been shown.</summary>
    public void Warn(Warning warning)
    {
        var isNew = warned.Add(warning.Message);
        if (isNew)
            ShowWarning(warning);
    }

    protected virtual void ShowWarning(Warning warning) => Complain("warning", warning.Message);
}
