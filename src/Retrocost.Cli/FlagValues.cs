using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Retrocost.Formats;

namespace Retrocost.Cli;

/// <summary>Reads the value of a flag, or null if it is not given. A bad value is bad usage.</summary>
internal static class FlagValues
{
    private const double LongestSeconds = 1e9;

    /// <summary>A number that passes a test.</summary>
    /// <param name="arguments">The command line.</param>
    /// <param name="flag">The flag.</param>
    /// <param name="isAllowed">The test.</param>
    /// <param name="wanted">What passes it, such as "a number above 0".</param>
    public static double? Number(
        this ParseResult arguments,
        Option<string> flag,
        Func<double, bool> isAllowed,
        string wanted
    )
    {
        if (arguments.GetValue(flag) is not { } text)
            return null;
        if (Parse(text) is not { } number)
            throw new UsageException($"{flag.Name} is {MessageText.Quote(text)}, which is not a number.");
        if (!isAllowed(number))
            throw new UsageException($"{flag.Name} must be {wanted}, but is {text}.");
        return number;
    }

    public static TimeSpan? Seconds(this ParseResult arguments, Option<string> flag) =>
        arguments.Number(flag, value => value >= 0, "a number that is not negative") is { } seconds
            ? TimeSpan.FromSeconds(Math.Min(seconds, LongestSeconds))
            : null;

    public static int? Whole(this ParseResult arguments, Option<string> flag, int least, int most = int.MaxValue)
    {
        var wanted = most == int.MaxValue ? $"of at least {least}" : $"from {least} to the limit of {most}";
        return (int?)arguments.Number(flag, IsAllowed, $"a whole number {wanted}");

        bool IsAllowed(double value) => double.IsInteger(value) && value >= least && value <= most;
    }

    public static int? Horizon(this ParseResult arguments, Option<string> flag) => arguments.Whole(flag, least: 1);

    /// <summary>Each NAME=NUMBER that the flag was given.</summary>
    public static List<(string Name, double Value)> Assignments(this ParseResult arguments, Option<string[]> flag)
    {
        List<(string Name, double Value)> assignments = [];
        foreach (var text in arguments.GetValue(flag) ?? [])
        {
            var sign = text.LastIndexOf('=');
            if (sign <= 0 || Parse(text[(sign + 1)..]) is not { } number)
                throw new UsageException(
                    $"{flag.Name} is {MessageText.Quote(text)}, but must be a name and a number, as in fuel=1.5."
                );
            var name = text[..sign].Trim();
            if (assignments.Exists(earlier => earlier.Name == name))
                throw new UsageException($"{flag.Name} gives {MessageText.Quote(name)} two values. Keep one.");
            assignments.Add((name, number));
        }
        return assignments;
    }

    /// <summary>The member of an enum that the flag names.</summary>
    public static T? Choice<T>(this ParseResult arguments, Option<string> flag)
        where T : struct, Enum
    {
        if (arguments.GetValue(flag) is not { } text)
            return null;

        foreach (var choice in Enum.GetValues<T>())
        {
            if (text.Equals(Word(choice), StringComparison.OrdinalIgnoreCase))
                return choice;
        }

        var words = Choices<T>().Split('|');
        var allowed = $"{string.Join(", ", words[..^1])} or {words[^1]}";
        throw new UsageException($"{flag.Name} is {MessageText.Quote(text)}, but must be {allowed}.");
    }

    /// <summary>The members of an enum as help shows them.</summary>
    public static string Choices<T>()
        where T : struct, Enum => string.Join('|', Enum.GetValues<T>().Select(Word));

    /// <summary>An enum's member as the command line spells it, such as first-order.</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;
}
