using System.Globalization;
using System.Text.RegularExpressions;
using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Imports;

/// <summary>
/// A line of a PRISM file: some whole numbers, a probability or a reward, and perhaps an action's name.
/// </summary>
internal readonly record struct PrismLine(int Line, int State, int Choice, int Next, string Number, string? Action);

/// <summary>
/// One of the explicit files of PRISM, whose first line counts what follows, or of Storm, whose transitions begin with
/// the model's type and whose rewards have no first line.
/// </summary>
internal sealed partial class PrismFile
{
    private const int OutcomeWords = 4;

    private int states = SizeLimits.States;
    private int? statedLines;

    private PrismFile(string path) => Path = path;

    public string Path { get; }

    public List<PrismLine> Lines { get; } = [];

    /// <summary>Whether each line has a state alone, and no choice or next state.</summary>
    public bool IsByState { get; private set; }

    /// <summary>The reward structure that a comment names, which may have no name. Null with no such comment.</summary>
    public string? Structure { get; private set; }

    private bool HasCounts => statedLines is not null;

    public static PrismFile ReadTransitions(string path, ReadContext context)
    {
        var file = new PrismFile(path);
        using var lines = new TextLines(path, FileLimits.Model, context);
        var first = file.NextWords(lines) ?? throw new InputException(path, 0, "the file is empty.");
        if (first is [[>= 'A', ..] type])
            RequireDecisions(type, lines);
        else if (first.Length == 3)
            file.ReadCounts(first, lines);
        else
            throw lines.Error(WrongCounts(first.Length));
        file.ReadRest(lines, file.NextWords(lines));
        return file;
    }

    /// <param name="path">The file.</param>
    /// <param name="model">The transitions that it goes with.</param>
    /// <param name="context">How files are spelt.</param>
    public static PrismFile ReadRewards(string path, PrismFile model, ReadContext context)
    {
        var file = new PrismFile(path) { states = model.states };
        using var lines = new TextLines(path, FileLimits.Model, context);
        var first = file.NextWords(lines);
        if (first is null && model.HasCounts)
            throw new InputException(path, 0, "the file is empty.");

        file.IsByState = first?.Length == 2;
        var hasCounts = file.IsByState ? model.HasCounts : first?.Length == 3;
        if (hasCounts)
        {
            file.ReadCounts(first!, lines);
            if (model.HasCounts && file.states != model.states)
                throw lines.Error($"these rewards are for {file.states} states, but the model has {model.states}.");
        }

        file.ReadRest(lines, hasCounts ? file.NextWords(lines) : first);
        return file;
    }

    private static void RequireDecisions(string type, TextLines lines)
    {
        if (!type.Equals("mdp", StringComparison.OrdinalIgnoreCase))
            throw lines.Error($"the model's type is {Words.Quote(type)}, but only an mdp is read.");
    }

    private static int Whole(TextLines lines, string word, int end) =>
        int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number < end
            ? number
            : throw lines.Error($"{Words.Quote(word)} must be a whole number from 0 to the limit of {end - 1}.");

    private static string WrongCounts(int given)
    {
        var chain = given == 2 ? " With two numbers it is a Markov chain, in which nobody decides." : "";
        return $"the first line of a PRISM MDP must count the states, the choices and the lines that follow.{chain}";
    }

    [GeneratedRegex("""^\s*#\s*Reward structure:?\s*"?(?<name>[^"]*)""", RegexOptions.IgnoreCase)]
    private static partial Regex StructureComment();

    private void ReadCounts(string[] counts, TextLines lines)
    {
        states = Whole(lines, counts[0], SizeLimits.States + 1);
        statedLines = Whole(lines, counts[^1], int.MaxValue);
    }

    private void ReadRest(TextLines lines, string[]? first)
    {
        for (var words = first; words is not null; words = NextWords(lines))
            Lines.Add(IsByState ? OfState(lines, words) : OfOutcome(lines, words));
        if (statedLines is { } stated && Lines.Count != stated)
        {
            var complaint =
                $"the first line counts {Words.Count(stated, "line")}, but {Lines.Count} follow. Export the file "
                + "again.";
            throw new InputException(Path, 0, complaint);
        }
    }

    private PrismLine OfState(TextLines lines, string[] words) =>
        words is [var state, var reward]
            ? new(lines.Number, Whole(lines, state, states), 0, 0, reward, null)
            : throw lines.Error("a line must have a state and its reward.");

    private PrismLine OfOutcome(TextLines lines, string[] words)
    {
        if (words.Length is not (OutcomeWords or OutcomeWords + 1))
            throw lines.Error("a line must have a state, a choice, a next state, a number, and perhaps an action.");
        var state = Whole(lines, words[0], states);
        var choice = Whole(lines, words[1], SizeLimits.States);
        var next = Whole(lines, words[2], states);
        return new(lines.Number, state, choice, next, words[3], words.ElementAtOrDefault(OutcomeWords));
    }

    private string[]? NextWords(TextLines lines)
    {
        while (lines.Next())
        {
            var line = lines.Current.ToString();
            var words = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (words is [[not '#', ..], ..])
                return words;
            if (StructureComment().Match(line) is { Success: true } comment)
                Structure = comment.Groups["name"].Value.Trim();
        }
        return null;
    }
}
