using System.Globalization;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Imports;

/// <summary>
/// Shows PRISM's explicit files as tables. States count from 0, and an action is its label or its number.
/// </summary>
internal sealed class PrismImport(Manifest manifest, ReadContext context)
{
    private const string StateRewards = ".srew";
    private const string MoveRewards = ".trew";

    private Dictionary<(int State, int Choice), string> actions = [];

    public static bool IsModel(string path) => Has(path, ".tra");

    public void Apply()
    {
        if (manifest.NamesFile("transitions", IsModel))
            ReadModel(manifest.File("transitions")!);
        foreach (var key in (string[])["costs", "rewards"])
        {
            if (manifest.NamesFile(key, path => Has(path, StateRewards) || Has(path, MoveRewards)))
                ReadRewards(key, manifest.File(key)!);
        }
    }

    private static bool Has(string path, string ending) =>
        Path.GetExtension(path).Equals(ending, StringComparison.OrdinalIgnoreCase);

    private static string Name(int number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>PRISM lets several choices of one state have the same label, and those get their numbers too.</summary>
    private static Dictionary<(int State, int Choice), string> NameActions(List<PrismLine> lines)
    {
        var choices = lines.DistinctBy(line => (line.State, line.Choice)).ToList();
        var uses = choices.CountBy(line => (line.State, line.Action)).ToDictionary();
        return choices.ToDictionary(line => (line.State, line.Choice), Action);

        string Action(PrismLine line)
        {
            if (line.Action is null)
                return Name(line.Choice);
            return uses[(line.State, line.Action)] == 1 ? line.Action : $"{line.Action} {Name(line.Choice)}";
        }
    }

    private void ReadModel(string path)
    {
        var lines = PrismLines.Read(path, isByState: false, context);
        actions = NameActions(lines);
        var rows = lines.Select(line => Row(path, line));
        manifest.SetTable(
            "transitions",
            TableSource.InMemory(path, ["state", "action", "next_state", "probability"], rows)
        );
    }

    /// <summary>A reward structure is the sum of both kinds of file, and either leaves out its zeros.</summary>
    private void ReadRewards(string key, string path)
    {
        if (actions.Count == 0)
            throw new InputException(path, 0, "PRISM's rewards go with its transitions. Give the .tra file as those.");
        var other = Path.ChangeExtension(path, Has(path, StateRewards) ? MoveRewards : StateRewards);
        string[] paths = File.Exists(other) ? [path, other] : [path];
        if (paths.Length > 1)
            context.Diagnostics.Warn(
                "rewards-added",
                path,
                0,
                $"the rewards in {Path.GetFileName(other)} are added, as PRISM does."
            );

        var byState = Array.Find(paths, file => Has(file, StateRewards)) is { } states ? ReadStateRewards(states) : [];
        List<MadeRow> rows = [.. actions.Select(action => WholeAction(action.Key.State, action.Value))];
        if (Array.Find(paths, file => Has(file, MoveRewards)) is { } moves)
            rows.AddRange(PrismLines.Read(moves, isByState: false, context).Select(line => Row(moves, line)));
        manifest.SetTable(key, TableSource.InMemory(path, ["state", "action", "next_state", key[..^1]], rows));

        MadeRow WholeAction(int state, string action) =>
            byState.TryGetValue(state, out var line)
                ? new(line.Line, Name(state), action, "", line.Number)
                : new(0, Name(state), action, "", "0");
    }

    private Dictionary<int, PrismLine> ReadStateRewards(string path)
    {
        Dictionary<int, PrismLine> byState = [];
        foreach (var line in PrismLines.Read(path, isByState: true, context))
        {
            var isNew = byState.TryAdd(line.State, line);
            if (!isNew)
                throw new InputException(path, line.Line, $"state {line.State} has two rewards. Keep one.");
        }
        return byState;
    }

    private MadeRow Row(string path, PrismLine line) =>
        actions.TryGetValue((line.State, line.Choice), out var action)
            ? new(line.Line, Name(line.State), action, Name(line.Next), line.Number)
            : throw new InputException(
                path,
                line.Line,
                $"the transitions give state {line.State} no choice {line.Choice}."
            );
}
