using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Retrocost.Formats.Output;

/// <summary>Writes JSON with no reflection, which would slow the start.</summary>
internal static class Json
{
    public static string Object(Action<Utf8JsonWriter> members, bool indented = true)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        WriteObject(text, members, indented);
        return text.ToString();
    }

    /// <summary>The same, for a document that is too long to hold in memory twice.</summary>
    public static void WriteObject(TextWriter output, Action<Utf8JsonWriter> members, bool indented = true)
    {
        var options = new JsonWriterOptions { Indented = indented, NewLine = "\n" };
        using (var json = new Utf8JsonWriter(new TextSink(output), options))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        output.Write('\n');
    }

    public static void Write(this CreateFile create, string name, string text) =>
        create.Write(name, writer => writer.Write(text));

    public static void Write(this CreateFile create, string name, Action<TextWriter> write)
    {
        using var writer = create(name);
        write(writer);
    }

    /// <summary>A number, or null for one that is missing or infinite.</summary>
    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number + 0.0);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void Object(this Utf8JsonWriter json, string name, Action members)
    {
        json.WriteStartObject(name);
        members();
        json.WriteEndObject();
    }

    public static void Values<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> members) =>
        json.Values(name, items, item =>
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        });

    /// <summary>An enum's member as a word, such as "optimal" or "first-order".</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}

/// <summary>Passes UTF-8 on to a writer of text, piece by piece.</summary>
internal sealed class TextSink(TextWriter output) : IBufferWriter<byte>
{
    private const int PieceLength = 1 << 14;

    private readonly Decoder decoder = Encoding.UTF8.GetDecoder();
    private byte[] bytes = [];
    private char[] characters = [];

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        var length = Math.Max(sizeHint, PieceLength);
        if (bytes.Length < length)
        {
            bytes = new byte[length];
            characters = new char[Encoding.UTF8.GetMaxCharCount(length)];
        }

        return bytes;
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public void Advance(int count)
    {
        var decoded = decoder.GetChars(bytes.AsSpan(0, count), characters, flush: false);
        output.Write(characters, 0, decoded);
    }
}
