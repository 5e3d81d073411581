using System.Text.Json;

namespace Retrocost.Tests.Support;

/// <summary>A command with its right result, as tests/reference/README.md describes it.</summary>
/// <param name="set">The folder of its expected.json.</param>
/// <param name="item">Its entry there.</param>
public sealed class ReferenceCase(string set, JsonElement item)
{
    private const string Then = "THEN";
    private const string Saved = "SAVED";

    public string Name => $"{Path.GetFileName(set)}/{Place}: {string.Join(' ', Words)}";

    public string Group => item.GetProperty("group").GetString();

    private JsonElement Expected => item.GetProperty("expect");

    private string Place => item.TryGetProperty("folder", out var folder) ? folder.GetString() : ".";

    private string Home => Path.GetFullPath(Path.Combine(set, Place));

    private string[] Words => Texts(item.GetProperty("args"));

    private string[] Mentioned => Expected.TryGetProperty("mentions", out var words) ? Texts(words) : [];

    /// <summary>The cases of every set in a folder, or none if there is no such folder.</summary>
    public static IEnumerable<ReferenceCase> In(string root) =>
        from set in Directory.Exists(root) ? Directory.GetDirectories(root).Order().ToList() : []
        let listing = Path.Combine(set, "expected.json")
        where File.Exists(listing)
        from item in JsonElement.Parse(File.ReadAllText(listing)).EnumerateArray()
        select new ReferenceCase(set, item);

    /// <summary>Runs the command, asserts all that is expected of it, and returns what it printed.</summary>
    public Outcome Check()
    {
        using var scratch = new Folder();
        var command = LastCommand(scratch["saved"]);
        var hasDistance = Expected.TryGetProperty("distance", out var distance);
        string[] save = hasDistance ? ["--out", scratch["answer"]] : [];
        var outcome = Outcome.Of([.. command, "--json", .. save]);
        var exitCodes = Numbers(item.GetProperty("exit"));
        Assert.True(exitCodes.Contains(outcome.Code), $"Exit code {outcome.Code}: {outcome.Error}");

        // A folder is often named for its fault, and that must not pass for a mention.
        var said = outcome.Error.Replace(Home, "", StringComparison.Ordinal);
        Assert.All(Mentioned, word => Assert.Contains(word, said, StringComparison.OrdinalIgnoreCase));
        if (outcome.Code == 2)
            return outcome;

        foreach (var field in Expected.EnumerateObject().Where(field => field.Name is not ("distance" or "mentions")))
            Matches(field.Value, outcome.Json.GetProperty(field.Name));
        if (hasDistance)
        {
            BoundsHold(distance, outcome);
            var verdict = Outcome.Of("verify", scratch["answer"]);
            Assert.True(verdict.Code == 0, verdict.Output + verdict.Error);
        }
        return outcome;
    }

    private static void Matches(JsonElement expected, JsonElement actual)
    {
        var isNumber = actual.ValueKind == JsonValueKind.Number;
        if (expected.ValueKind == JsonValueKind.Object)
            Assert.All(expected.EnumerateObject(), field => Matches(field.Value, actual.GetProperty(field.Name)));
        else if (isNumber && expected.ValueKind == JsonValueKind.Array)
            Assert.InRange(actual.GetDouble(), expected[0].GetDouble(), expected[1].GetDouble());
        else if (isNumber && expected.ValueKind == JsonValueKind.Number && !expected.TryGetInt64(out _))
            Near(expected.GetDouble(), actual.GetDouble());
        else
            Assert.True(JsonElement.DeepEquals(expected, actual), $"Expected {expected}, but got {actual}.");
    }

    private static void BoundsHold(JsonElement distance, Outcome outcome)
    {
        var ends = Numbers(distance);
        var lower = outcome.Number("lowerBound");
        var upper = outcome.Number("upperBound");
        AtMost(lower, ends[^1], share: 1e-6);
        AtMost(ends[0], upper, share: 1e-6);
        Near(upper, lower, share: 1.01 * outcome.Number("tolerance"), absolute: 1e-8);
    }

    private static List<double> Numbers(JsonElement oneOrMany) =>
        oneOrMany.ValueKind == JsonValueKind.Array
            ? [.. oneOrMany.EnumerateArray().Select(number => number.GetDouble())]
            : [oneOrMany.GetDouble()];

    private static string[] Texts(JsonElement list) => [.. list.EnumerateArray().Select(word => word.GetString())];

    /// <summary>Runs the command before THEN, if there is one, and returns the other.</summary>
    private string[] LastCommand(string saved)
    {
        var words = Array.ConvertAll(Words, word => WholePath(word).Replace(Saved, saved, StringComparison.Ordinal));
        var then = Array.IndexOf(words, Then);
        if (then >= 0)
        {
            var first = Outcome.Of([.. words[..then], "--out", saved]);
            Assert.True(first.Code == 0, $"The first command has exit code {first.Code}: {first.Error}");
        }
        return words[(then + 1)..];
    }

    /// <summary>Tests share one current folder, so each file goes by its whole path.</summary>
    private string WholePath(string word)
    {
        var path = Path.Combine(Home, word);
        return Path.Exists(path) ? path : word;
    }
}
