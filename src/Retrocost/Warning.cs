namespace Retrocost;

/// <summary>Something that was noticed in reading or solving, and that the analyst should know.</summary>
/// <param name="Code">What kind of thing, such as "priced-out". It stays the same when the wording changes.</param>
/// <param name="Message">The same for people.</param>
public sealed record Warning(string Code, string Message)
{
    /// <summary>The message.</summary>
    public override string ToString() => Message;

    internal static List<string> Messages(IEnumerable<Warning> warnings) =>
        [.. warnings.Select(warning => warning.Message)];
}
