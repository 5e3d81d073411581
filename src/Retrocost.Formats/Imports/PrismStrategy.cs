using System.Globalization;
using System.Text.RegularExpressions;
using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Imports;

/// <summary>
/// A strategy as PRISM exports it: on each line a state, = or :, and an action's label or a choice's number. A state is
/// its number, or its variables' values in brackets, as the model's .sta file lists them.
/// </summary>
/// <param name="path">The strategy.</param>
/// <param name="model">The transitions that it goes with.</param>
/// <param name="context">How files are spelt.</param>
internal sealed partial class PrismStrategy(string path, PrismFile model, ReadContext context)
{
    private readonly ILookup<int, PrismLine> choices = model
        .Lines.DistinctBy(line => (line.State, line.Choice))
        .ToLookup(line => line.State);

    private Dictionary<string, int> StatesByValues => field ??= ReadStates();

    public static bool Is(string path, ReadContext context)
    {
        using var lines = new TextLines(path, FileLimits.Table, context);
        return NextEntry(lines)?.Success == true;
    }

    /// <summary>The choices that it takes, each with its own line in place of the model's.</summary>
    public List<PrismLine> Read()
    {
        List<PrismLine> taken = [];
        using var lines = new TextLines(path, FileLimits.Table, context);
        while (NextEntry(lines) is { } entry)
        {
            if (!entry.Success)
                throw lines.Error("a line of a strategy must be a state, = and an action, as in 0=wait.");
            var state = StateOf(entry.Groups["key"].Value, lines);
            if (ChoiceOf(state, entry.Groups["value"].Value, lines) is { } choice)
                taken.Add(choice with { Line = lines.Number });
        }
        return taken;
    }

    private static Match? NextEntry(TextLines lines)
    {
        while (lines.Next())
        {
            if (lines.Current.Trim() is [not '#', ..] line)
                return Entry().Match(line.ToString());
        }
        return null;
    }

    private static string WithoutSpaces(string values) => values.Replace(" ", "", StringComparison.Ordinal);

    [GeneratedRegex(@"^(?<key>[0-9]{1,9}|\([^()]*\))\s*[=:]\s*(?<value>\([^()]*\)|[^\s,;]*)$")]
    private static partial Regex Entry();

    private int StateOf(string key, TextLines lines)
    {
        if (key[0] != '(')
            return int.Parse(key, CultureInfo.InvariantCulture);
        return StatesByValues.TryGetValue(WithoutSpaces(key), out var state)
            ? state
            : throw lines.Error($"the model's .sta file has no state {Words.Quote(key)}.");
    }

    /// <summary>Null where the strategy leaves the choice open, or the state has none.</summary>
    private PrismLine? ChoiceOf(int state, string action, TextLines lines)
    {
        var isUnlabelled = action is "" or "null";
        var matches = choices[state].Where(choice => choice.Action == (isUnlabelled ? null : action)).ToList();
        if (matches.Count == 0 && int.TryParse(action, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
            matches = [.. choices[state].Where(choice => choice.Choice == number)];

        if (matches.Count > 1)
        {
            throw lines.Error(
                $"state {state} has several choices labelled {Words.Quote(action)}. "
                    + "Export the strategy with type=indices."
            );
        }
        if (matches is [var only])
            return only;
        var isOpen = isUnlabelled || action is "?" or "*" or "-" or "-1" or "-2" or "-3";
        return isOpen
            ? null
            : throw lines.Error($"the transitions give state {state} no choice {Words.Quote(action)}.");
    }

    private Dictionary<string, int> ReadStates()
    {
        var list = Path.ChangeExtension(model.Path, ".sta");
        if (!File.Exists(list))
        {
            throw new InputException(
                path,
                0,
                $"the strategy names states by their values, which needs {Path.GetFileName(list)} beside the "
                    + "transitions. Export the states too, or the strategy with states=false."
            );
        }

        Dictionary<string, int> states = [];
        using var lines = new TextLines(list, FileLimits.Model, context);
        while (NextEntry(lines) is { } entry)
        {
            // The first line names the variables.
            if (int.TryParse(entry.Groups["key"].Value, CultureInfo.InvariantCulture, out var state))
                states[WithoutSpaces(entry.Groups["value"].Value)] = state;
        }
        return states;
    }
}
