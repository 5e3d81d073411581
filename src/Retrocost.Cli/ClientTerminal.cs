using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Retrocost.Formats;

namespace Retrocost.Cli;

/// <summary>
/// The terminal of a command that runs for Python. Warnings and errors keep their parts, progress is passed on as it
/// comes, and the text is kept until the end.
/// </summary>
internal sealed class ClientTerminal(Replies replies, bool isInteractive)
    : Terminal(new StringWriter(CultureInfo.InvariantCulture), new Log(replies), isInteractive)
{
    /// <summary>Python holds a result's files in memory, so they never reach a folder.</summary>
    public override void Deliver(ResultView view, string? folder, bool asJson)
    {
        view.WriteFiles(name => new FileWriter(name, replies));
        view.WriteText(Output);
    }

    /// <summary>Python wants both forms.</summary>
    public override void Print(Action<TextWriter> writeText, Action<TextWriter> writeJson, bool asJson)
    {
        writeText(Output);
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

    /// <summary>Leaves out the library of charts, which is nearly all of a report. Python asks for it once.</summary>
    private sealed class FileWriter(string name, Replies replies)
        : StreamWriter(new SentFile(name, replies), new UTF8Encoding(false), bufferSize: 1 << 13)
    {
        public override void Write(string? value)
        {
            if (!ReferenceEquals(value, ResultFolder.ChartScript))
                base.Write(value);
        }
    }

    private sealed class SentFile(string name, Replies replies) : OutputStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => replies.SendPiece(name, buffer);
    }

    private sealed class Log(Replies replies) : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(string? value) => replies.Send("log", value ?? "");
    }
}

/// <summary>Sends each reply as a line of its own: a JSON list of its kind and its value.</summary>
internal sealed class Replies(Stream output)
{
    private readonly Lock turn = new();
    private readonly ArrayBufferWriter<byte> reply = new();

    public void Send(string kind, string text) => Send(kind, json => json.WriteStringValue(text));

    /// <summary>The next piece of a file. Its bytes follow the line as they are.</summary>
    public void SendPiece(string file, ReadOnlySpan<byte> piece)
    {
        var length = piece.Length;
        Send("piece", WriteValue, piece);

        void WriteValue(Utf8JsonWriter json)
        {
            json.WriteStartObject();
            json.WriteString("file", file);
            json.WriteNumber("length", length);
            json.WriteEndObject();
        }
    }

    public void Send(string kind, Action<Utf8JsonWriter> writeValue, ReadOnlySpan<byte> afterLine = default)
    {
        lock (turn)
        {
            // A native library may have left a line of its own unfinished.
            reply.ResetWrittenCount();
            reply.Write("\n"u8);
            using (var json = new Utf8JsonWriter(reply))
            {
                json.WriteStartArray();
                json.WriteStringValue(kind);
                writeValue(json);
                json.WriteEndArray();
            }

            reply.Write("\n"u8);
            reply.Write(afterLine);
            output.Write(reply.WrittenSpan);
        }
    }
}
