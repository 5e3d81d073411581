using Retrocost.Common;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Processes;

/// <summary>
/// Reads the tables of a decision process: first the transitions, which give the names, then the rest.
/// </summary>
internal sealed class ProcessReader(Manifest manifest, ReadContext context)
{
    private readonly Diagnostics diagnostics = context.Diagnostics;
    private readonly Dictionary<string, TableSource> sources = [];

    private FeatureLayout? layout;

    /// <summary>The transitions, where the problem gives none and they follow from its other tables.</summary>
    public TableSource? ImpliedTransitions { get; set; }

    /// <summary>See <see cref="ProcessNames.Unlogged"/>.</summary>
    public Unlogged? Unlogged { get; set; }

    /// <summary>The features, once the process is read.</summary>
    public FeaturesTable? Features { get; private set; }

    /// <summary>The parameters, and how the features are laid out. Null if there are none, or after an error.</summary>
    public FeatureLayout? ReadLayout(Controls controls)
    {
        FindSources();
        if (layout is not null)
            return layout;
        var parameters = Optional("parameters", source =>
            ParametersTable.Read(source, controls, context, mayLackValues: manifest.Has("log"))
        );
        if (parameters is not null || !manifest.Has("parameters"))
            layout = Optional("features", source => new FeatureLayout(source, parameters, context));
        return layout;
    }

    public StatedProcess Read(double discount, int? repeat, Controls controls)
    {
        FindSources();
        var transitions = ImpliedTransitions ?? sources["transitions"];
        var rows = diagnostics.Attempt(() => TransitionsReader.Read(transitions, manifest.Text("outcome"), context))!;
        diagnostics.ThrowIfAny();
        var spellings = new TransitionNames(rows, context);
        var names = spellings.Names with { Unlogged = Unlogged };
        ReadLayout(controls);
        var rewards = AreRewards(rows);
        var terminal = Optional("terminal", source => TerminalTable.Read(source, rewards, names, context)) ?? [];
        spellings.ReportSlips(terminal.Keys);
        var held = manifest.Has("until") || discount == 1 ? new HeldComplaints() : null;
        var costs = Optional(rewards ? "rewards" : "costs", source => new CostsTable(source, rewards, names, context));
        var policy = Optional("policy", source => new PolicyTable(source, names, held, context));
        var start = Optional("start", source => StartTable.Read(source, names, terminal.Keys, context));
        var features = layout is null ? null : diagnostics.Attempt(() => new FeaturesTable(layout, names, context));
        Features = features;
        PeriodColumn?[] periodColumns = [rows.Periods, costs?.Periods, policy?.Periods, features?.Periods];
        var timeline = diagnostics.Attempt(() => Place(periodColumns, repeat));

        // Errors in the other tables need not hide those in the sums.
        var canGather = timeline is not null && !spellings.HasUnknownStates;
        var moves = canGather ? MoveGatherer.Gather(rows, spellings, timeline!.Labels, diagnostics) : null;
        diagnostics.ThrowIfAny();

        var join = new PeriodJoin(timeline!, moves!, names, diagnostics);
        var periods = join.Join(costs, policy, features);
        diagnostics.ThrowIfAny();

        var model = new ProcessModel(timeline!, discount, rewards, names.States.Names, names.Actions.Names, PeriodAt)
        {
            Parts = PartsOf(names),
            Evidence = join.Evidence(periods, rows.Models, costs, features, layout?.Parameters ?? []),
            Ends = names.Ends,
            Terminal = terminal,
            PolicyFile = policy?.File,
            StartFile = sources.GetValueOrDefault("start")?.Name,
        };
        model = Completed(model);
        held?.Report(model.Ends, diagnostics);
        diagnostics.ThrowIfAny();

        return new(model, controls with { Start = start, Parameters = layout?.Parameters }, names);

        ProcessPeriod PeriodAt(int period) => periods[timeline!.Listed(period)];
    }

    private StateParts PartsOf(ProcessNames names)
    {
        var parts = context.StateParts ?? [];
        if (parts.Length == 0 || (parts is [var only] && Role.State.Matches(Role.Bare(only))))
            return StateParts.None;

        var isJoined = names.States.Names.All.Any(state => state.Split(StateParts.Between).Length == parts.Length);
        if (!isJoined && manifest.Has("stateParts"))
            manifest.Error("stateParts", $"no state's name has {Words.Count(parts.Length, "part")} joined by |.");
        return new(parts);
    }

    private Timeline Place(PeriodColumn?[] columns, int? repeat)
    {
        var name = manifest.Text("periodName") is { } given ? Role.Bare(given) : null;
        if (manifest.Text("until") is not { } until)
        {
            return PeriodCalendar.Place(columns, repeat, diagnostics, name);
        }

        // Nothing goes on for ever, so a missing repeat matters only if there are periods left to fill.
        var timeline = PeriodCalendar.Place(columns, repeat ?? 1, diagnostics, name);
        manifest.Error("until", LastPeriod.Complaint(until, timeline.Labels));
        if (LastPeriod.Count(until, timeline.Labels) > timeline.Periods)
        {
            PeriodCalendar.WarnUnlessRepeated(timeline.Labels.PerYear, repeat, diagnostics);
        }

        return timeline;
    }

    /// <summary>
    /// Stops the process at its last period, and applies the rules that a saved one has been through.
    /// </summary>
    private ProcessModel Completed(ProcessModel model)
    {
        if (manifest.Text("until") is { } until)
        {
            model = model.StoppedAfter((int)LastPeriod.Count(until, model.Timeline.Labels)!.Value);
        }

        return context.IsSaved ? model : ImpliedRules.Apply(model, diagnostics);
    }

    /// <summary>Every missing file is reported, and before any long reading.</summary>
    private void FindSources()
    {
        if (sources.Count > 0)
            return;
        foreach (var setting in Setting.All.Where(setting => setting.IsTable && manifest.Has(setting.Key)))
        {
            if (diagnostics.Attempt(() => manifest.Table(setting.Key)!) is { } source)
            {
                sources[setting.Key] = source;
            }
        }

        diagnostics.ThrowIfAny();
    }

    /// <summary>Reads a table, if the problem has it. Null if it has not, or after an error.</summary>
    private T? Optional<T>(string key, Func<TableSource, T> read)
        where T : class => sources.TryGetValue(key, out var source) ? diagnostics.Attempt(() => read(source)) : null;

    /// <summary>Each table that says whether its numbers are costs or rewards must say the same.</summary>
    private bool AreRewards(TransitionRows rows)
    {
        bool? byTable =
            sources.ContainsKey("rewards") || sources.ContainsKey("costs") ? sources.ContainsKey("rewards") : null;
        if (byTable is { } stated && rows.Rewards == !stated)
            throw BothCostsAndRewards(rows.File, stated);
        if ((byTable ?? rows.Rewards) is not { } areRewards)
            return sources.ContainsKey("features") ? layout?.AreRewards == true : throw NoCosts();
        if (layout?.AreRewards == !areRewards)
            throw BothCostsAndRewards(layout.Source.Name, areRewards);
        return areRewards;
    }

    private InputException NoCosts() =>
        new(
            manifest.Path,
            0,
            "there are no costs. Give a costs or a rewards table, or add a cost or reward column to the transitions."
        );

    private static InputException BothCostsAndRewards(string file, bool tableHasRewards)
    {
        var own = tableHasRewards ? "costs" : "rewards";
        var other = tableHasRewards ? "rewards" : "costs";
        return new(
            file,
            0,
            $"this table has {own}, but a table of {other} is given too. Use one of the two throughout."
        );
    }
}

/// <summary>A process as its tables state it, with the names by which a further table can be read.</summary>
internal sealed record StatedProcess(ProcessModel Model, Controls Controls, ProcessNames Names);
