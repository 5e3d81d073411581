using System.Text.Json;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Checking;

/// <summary>A JSON object of an answer folder. A field that is missing or of the wrong type is named.</summary>
internal sealed class SavedJson(string file, JsonElement element)
{
    public IEnumerable<string> Fields => element.EnumerateObject().Select(member => member.Name);

    public static SavedJson Read(string folder, string name)
    {
        var path = Path.Combine(folder, name);
        using var stream = TextLines.OpenFile(path);
        if (stream.Length > FileLimits.Model)
            throw FileLimits.TooLarge(path, FileLimits.Model);

        try
        {
            using var document = JsonDocument.Parse(stream);
            if (document.RootElement.ValueKind != JsonValueKind.Object)
                throw new InputException(path, 1, "this is not a JSON object.");
            return new(name, document.RootElement.Clone());
        }
        catch (JsonException exception)
        {
            throw new InputException(path, (int)(exception.LineNumber ?? 0) + 1, "this is not valid JSON.");
        }
    }

    public bool Has(string field) => element.TryGetProperty(field, out _);

    public bool IsNull(string field) => Field(field).ValueKind == JsonValueKind.Null;

    public bool HasNumber(string field, double number) =>
        element.TryGetProperty(field, out var value)
        && value.ValueKind == JsonValueKind.Number
        && value.GetDouble() == number;

    public double Number(string field) => NumberOrNull(field) ?? throw Wrong(field, "a number");

    public double? NumberOrNull(string field)
    {
        var value = Field(field);
        if (value.ValueKind == JsonValueKind.Null)
            return null;

        var isNumber = value.ValueKind == JsonValueKind.Number && double.IsFinite(value.GetDouble());
        return isNumber ? value.GetDouble() : throw Wrong(field, "a number");
    }

    /// <summary>Null too for a field that the folder is too old to have.</summary>
    public double? NumberIfAny(string field) => Has(field) ? NumberOrNull(field) : null;

    public int Count(string field)
    {
        var number = Number(field);
        var isCount = double.IsInteger(number) && number is >= 0 and <= int.MaxValue;
        return isCount ? (int)number : throw Wrong(field, "a whole number");
    }

    public bool Switch(string field) =>
        Field(field).ValueKind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => throw Wrong(field, "true or false"),
        };

    public string Text(string field) => Field(field, JsonValueKind.String, "text").GetString()!;

    public List<string> Texts(string field)
    {
        const string Expected = "a list of texts";
        var items = Field(field, JsonValueKind.Array, Expected).EnumerateArray().ToList();
        if (items.Exists(item => item.ValueKind != JsonValueKind.String))
            throw Wrong(field, Expected);
        return items.ConvertAll(item => item.GetString()!);
    }

    /// <summary>Where the item of a list belongs. What a model does not have is empty.</summary>
    public Place Place()
    {
        return new(TextOrEmpty("period") + TextOrEmpty("case"), Text("name"), TextOrEmpty("action"));

        string TextOrEmpty(string field) => Has(field) && !IsNull(field) ? Text(field) : "";
    }

    /// <summary>The member of an enum that a field names.</summary>
    public T Word<T>(string field)
        where T : struct, Enum => Word<T>(field, Json.Word);

    public T Word<T>(string field, Func<T, string> nameOf)
        where T : struct, Enum
    {
        var word = Text(field);
        foreach (var known in Enum.GetValues<T>())
        {
            if (nameOf(known) == word)
                return known;
        }

        throw Wrong(field, $"one of {string.Join(", ", Enum.GetValues<T>().Select(nameOf))}");
    }

    public SavedJson Object(string field) => new(file, Field(field, JsonValueKind.Object, "an object"));

    public List<SavedJson> Objects(string field)
    {
        const string Expected = "a list of objects";
        var items = Field(field, JsonValueKind.Array, Expected).EnumerateArray().ToList();
        if (items.Exists(item => item.ValueKind != JsonValueKind.Object))
            throw Wrong(field, Expected);
        return items.ConvertAll(item => new SavedJson(file, item));
    }

    private JsonElement Field(string field, JsonValueKind kind, string expected)
    {
        var value = Field(field);
        return value.ValueKind == kind ? value : throw Wrong(field, expected);
    }

    /// <summary>Of a field given twice, one reader would take the first and another the last.</summary>
    private JsonElement Field(string field)
    {
        var found = element.EnumerateObject().Where(member => member.NameEquals(field)).ToList();
        return found switch
        {
            [var only] => only.Value,
            [] => throw new InputException(file, 0, $"the field {field} is missing."),
            _ => throw new InputException(file, 0, $"the field {field} is there twice."),
        };
    }

    private InputException Wrong(string field, string expected) => new(file, 0, $"{field} must be {expected}.");
}
