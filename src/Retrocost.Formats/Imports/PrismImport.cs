using System.Globalization;
using Retrocost.Common;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Imports;

/// <summary>
/// Shows the explicit files of PRISM and Storm as tables. States count from 0, and an action is its label or its
/// number.
/// </summary>
internal sealed class PrismImport
{
    private const string StateRewards = ".srew";
    private const string MoveRewards = ".trew";

    private static readonly string[] MoneyKeys = ["costs", "rewards"];

    private readonly Manifest manifest;
    private readonly ReadContext context;
    private readonly PrismFile model;
    private readonly Dictionary<(int State, int Choice), string> actions;

    private PrismImport(Manifest manifest, ReadContext context)
    {
        this.manifest = manifest;
        this.context = context;
        model = PrismFile.ReadTransitions(manifest.File("transitions")!, context);
        actions = NameActions(model.Lines);
    }

    public static bool IsModel(string path) => Has(path, ".tra");

    public static void Apply(Manifest manifest, ReadContext context)
    {
        var money = Array.FindAll(MoneyKeys, key => manifest.NamesFile(key, IsRewards));
        if (manifest.NamesFile("transitions", IsModel))
        {
            new PrismImport(manifest, context).SetTables(money);
        }
        else if (money is [var key, ..])
        {
            const string Complaint = "PRISM's rewards go with its transitions. Give the .tra file as those.";
            throw new InputException(manifest.File(key), 0, Complaint);
        }
    }

    private static bool IsRewards(string path) =>
        Has(path, StateRewards) || Has(path, MoveRewards) || Has(path, ".rew");

    private static bool MayBeStrategy(string path) => !Workbook.IsWorkbook(path) && !FrameFile.Is(path);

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

    private static Dictionary<int, PrismLine> ByState(PrismFile? file)
    {
        Dictionary<int, PrismLine> byState = [];
        foreach (var line in file?.Lines ?? [])
        {
            var isNew = byState.TryAdd(line.State, line);
            if (!isNew)
                throw new InputException(file!.Path, line.Line, $"state {line.State} has two rewards. Keep one.");
        }
        return byState;
    }

    private void SetTables(string[] money)
    {
        foreach (var key in money)
            ReadRewards(key, manifest.File(key)!);
        var moves = model.Lines.Select(line => Row(model.Path, line));
        Set("transitions", model.Path, ["state", "action", "next_state", "probability"], moves);

        if (manifest.NamesFile("policy", MayBeStrategy) && manifest.File("policy") is { } path)
        {
            if (!PrismStrategy.Is(path, context))
                return;
            var taken = new PrismStrategy(path, model, context).Read();
            var rows = taken.Select(line => new MadeRow(
                line.Line,
                Name(line.State),
                actions[(line.State, line.Choice)]
            ));
            Set("policy", path, ["state", "action"], rows);
        }
    }

    /// <summary>A reward structure is the sum of both kinds of file, and either leaves out its zeros.</summary>
    private void ReadRewards(string key, string path)
    {
        List<PrismFile> files = [PrismFile.ReadRewards(path, model, context)];
        if (OtherHalf(files[0]) is { } other)
            files.Add(other);

        var byState = ByState(files.Find(file => file.IsByState));
        LoopInDeadlocks(byState.Values);
        List<MadeRow> rows = [.. actions.Select(action => WholeAction(action.Key.State, action.Value))];
        foreach (var file in files.Where(file => !file.IsByState))
            rows.AddRange(file.Lines.Select(line => Row(file.Path, line)));
        Set(key, path, ["state", "action", "next_state", key[..^1]], rows);

        MadeRow WholeAction(int state, string action) =>
            byState.TryGetValue(state, out var line)
                ? new(line.Line, Name(state), action, "", line.Number)
                : new(0, Name(state), action, "", "0");
    }

    /// <summary>The file of the other kind that has the same name, if it is of the same reward structure.</summary>
    private PrismFile? OtherHalf(PrismFile given)
    {
        var path = Path.ChangeExtension(given.Path, Has(given.Path, StateRewards) ? MoveRewards : StateRewards);
        if (Has(given.Path, ".rew") || !File.Exists(path))
            return null;

        var other = PrismFile.ReadRewards(path, model, context);
        if (other.IsByState && given.IsByState)
            throw new InputException(path, 0, $"this and {Path.GetFileName(given.Path)} both give rewards by state.");
        var name = Path.GetFileName(path);
        if (given.Structure is { } own && other.Structure is { } others && own != others)
        {
            var warning =
                $"{name} is not read: it is the reward structure {Words.Quote(others)}, not {Words.Quote(own)}.";
            context.Diagnostics.Warn("rewards-not-added", given.Path, 0, warning);
            return null;
        }

        context.Diagnostics.Warn("rewards-added", given.Path, 0, $"the rewards in {name} are added, as PRISM does.");
        return other;
    }

    /// <summary>
    /// PRISM lets a state with no choice stay where it is, and earn its reward for ever. One with none is simply an
    /// end.
    /// </summary>
    private void LoopInDeadlocks(IEnumerable<PrismLine> stateRewards)
    {
        var acting = actions.Keys.Select(choice => choice.State).ToHashSet();
        var deadlocks = stateRewards.Where(Earns).Select(line => line.State).Except(acting).ToList();
        foreach (var state in deadlocks)
        {
            model.Lines.Add(new(0, state, 0, state, "1", null));
            actions[(state, 0)] = Name(0);
        }

        if (deadlocks.Count > 0)
        {
            var states = Words.List(deadlocks.Select(Name));
            var warning = $"a state with a reward and no choice gets a move to itself, as in PRISM: {states}.";
            context.Diagnostics.Warn("deadlock", model.Path, 0, warning);
        }

        static bool Earns(PrismLine line) => !PrintedNumber.TryPlain(line.Number, out var reward) || reward.Value != 0;
    }

    private void Set(string key, string path, string[] header, IEnumerable<MadeRow> rows) =>
        manifest.SetTable(key, TableSource.InMemory(path, header, rows));

    private MadeRow Row(string path, PrismLine line) =>
        actions.TryGetValue((line.State, line.Choice), out var action)
            ? new(line.Line, Name(line.State), action, Name(line.Next), line.Number)
            : throw new InputException(
                path,
                line.Line,
                $"the transitions give state {line.State} no choice {line.Choice}."
            );
}
