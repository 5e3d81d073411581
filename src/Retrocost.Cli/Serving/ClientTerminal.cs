using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Retrocost.Cli.Serving;

/// <summary>
/// The terminal of a command that runs for Python. Warnings and errors keep their parts, progress is passed on as it
/// comes, and the text is kept until the end.
/// </summary>
internal sealed class ClientTerminal(Replies replies, bool isInteractive)
    : Terminal(new StringWriter(CultureInfo.InvariantCulture), new Log(replies), isInteractive)
{
    /// <summary>Python wants both forms. It removes the folder once it is read, so the text must not name that.</summary>
    public override void Print(
        Action<TextWriter, string?> writeText,
        Action<TextWriter> writeJson,
        bool asJson,
        string? savedIn
    )
    {
        writeText(Output, null);
        if (savedIn is not null)
            return;

        using var document = new StringWriter(CultureInfo.InvariantCulture);
        writeJson(document);
        replies.Send("json", document.ToString());
    }

    public override void Reject(InputError fault) => replies.Send("error", json =>
        {
            json.WriteStartObject();
            json.WriteString("file", fault.File);
            json.WriteNumber("line", fault.Line);
            json.WriteString("message", fault.Message);
            json.WriteEndObject();
        });

    public override void Complain(string kind, string message) => SendCoded("note", kind, message);

    protected override void ShowWarning(Warning warning) => SendCoded("warning", warning.Code, warning.Message);

    private void SendCoded(string reply, string code, string message) => replies.Send(reply, json =>
        {
            json.WriteStartObject();
            json.WriteString("code", code);
            json.WriteString("message", message);
            json.WriteEndObject();
        });

    private sealed class Log(Replies replies) : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(string? value) => replies.Send("log", value ?? "");
    }
}

/// <summary>Sends each reply as a line of its own: a JSON list of its kind and its value.</summary>
internal sealed class Replies(TextWriter output)
{
    private readonly Lock turn = new();

    public void Send(string kind, string text) => Send(kind, json => json.WriteStringValue(text));

    public void Send(string kind, Action<Utf8JsonWriter> writeValue)
    {
        var line = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(line))
        {
            json.WriteStartArray();
            json.WriteStringValue(kind);
            writeValue(json);
            json.WriteEndArray();
        }

        lock (turn)
        {
            // A native library may have left a line of its own unfinished.
            output.Write($"\n{Encoding.UTF8.GetString(line.WrittenSpan)}\n");
            output.Flush();
        }
    }
}
