using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Processes;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Logs;

/// <summary>
/// Reads a decision process that may come with a log, from which its transitions or its policy follow.
/// </summary>
internal sealed class LoggedProcessReader
{
    private readonly Manifest manifest;
    private readonly ReadContext context;
    private readonly Diagnostics diagnostics;
    private readonly StatedProcess stated;

    // The features, where the log's own file holds them.
    private readonly LongFile? featuresInLog;

    // The log, where it had to be read first to count the transitions.
    private LogTable? counted;

    /// <param name="manifest">The settings and the tables.</param>
    /// <param name="context">Where errors and warnings go.</param>
    /// <param name="discount">The discount.</param>
    /// <param name="repeat">The length of the cycle, if it is set.</param>
    /// <param name="controls">The controls that are settings.</param>
    /// <param name="wereCounted">Whether the transitions that are given were once counted from a log.</param>
    public LoggedProcessReader(
        Manifest manifest,
        ReadContext context,
        double discount,
        int? repeat,
        Controls controls,
        bool wereCounted = false
    )
    {
        this.manifest = manifest;
        this.context = context;
        diagnostics = context.Diagnostics;
        var isStatic = discount == 0 && !manifest.Has("transitions");
        var featuresListChoices = isStatic && !HasCostsTable;
        var longFile = ReadLongFile(controls);
        if (longFile is not null)
        {
            featuresInLog = AreFeaturesInLog() ? longFile : null;
            manifest.SetTable("features", longFile.Features(mayChange: featuresListChoices));
        }

        var reader = new ProcessReader(manifest, context);
        if (!manifest.Has("transitions"))
            reader.ImpliedTransitions = isStatic ? ListChoices(reader, controls) : CountMoves();
        if (counted is not null || wereCounted)
            reader.Unlogged = new();

        stated = reader.Read(discount, repeat, controls);
        if (reader.ReadLayout(controls) is { Families: > 0 } layout)
            stated = FamilyAmounts.HandToLevels(stated, layout, !HasCostsTable && !manifest.Has("transitions"));
        if (longFile is not null && !featuresListChoices)
            stated = stated with { Model = longFile.Offers.ApplyTo(stated.Model, stated.Names, diagnostics) };
        WarnOfUnlogged(stated.Names.Unlogged);
        if (reader.Features is { } features && !context.IsSaved)
            CheckCover(features);
    }

    private bool HasCostsTable => manifest.Has("costs") || manifest.Has("rewards");

    /// <param name="takesPolicyFromLog">Whether the log stands in for a policy that is not given.</param>
    public ProcessProblem Pose(bool takesPolicyFromLog)
    {
        var (model, controls) = TypeValuesTable.Apply(stated.Model, stated.Controls, manifest, context);
        if (takesPolicyFromLog && manifest.Has("log") && !manifest.Has("policy"))
        {
            (model, var log) = ReadLog(PossibleChoices.Of(model, diagnostics), needsUnits: false);
            model = LogPolicy.Apply(model, log, diagnostics, context.Cancellation);
        }
        else if (manifest.Has("log") && counted is null)
        {
            // The columns that the settings name may well be the log's, which is not read.
            foreach (var named in context.Columns.Unused)
                named.IsUsed = true;
        }

        if (manifest.Choice("vary") == "costs")
        {
            model = model with { HeldParameters = controls.Parameters };
            controls = controls with { Parameters = null };
        }

        return new(PricedOut.Drop(model, diagnostics), controls, diagnostics.Warnings);
    }

    /// <summary>The process as a fit takes it: under noise, a very dear action may still be chosen.</summary>
    public ProcessProblem PoseUnderNoise()
    {
        var (model, controls) = TypeValuesTable.Apply(stated.Model, stated.Controls, manifest, context);
        return new(PossibleChoices.Of(model, diagnostics), controls, diagnostics.Warnings);
    }

    public FitTask Task(FitOptions options)
    {
        var needsUnits = options.Errors == StandardErrors.Cluster || options.Types > 1;
        var (model, log) = ReadLog(PossibleChoices.Of(stated.Model, diagnostics), needsUnits);
        return new(new ProcessProblem(model, stated.Controls, diagnostics.Warnings), log, options);
    }

    /// <summary>The log's decisions, and the process without the actions that the log marks as not available.</summary>
    public LoggedProcess ReadLog(ProcessModel model, bool needsUnits)
    {
        var needs = new LogNeeds(needsUnits, LogBinding.NeedsPeriods(model), Moves: false);
        var log = counted ?? ReadBesideModel(needs);
        if (log.Rows.LacksActions())
        {
            // Only its unit and its time show whether a row is the last.
            log = counted ?? ReadBesideModel(needs with { Units = true, Periods = true });
            if (log.Rows.Rows[0] is not { Unit: LogRow.None, Period: LogRow.None })
                log.Rows.ExcuseLastRows(log.Times());
        }

        if (featuresInLog is null)
            model = log.Offers.ApplyTo(model, stated.Names, diagnostics);
        var periods = needs.Periods ? new LogPeriods(log.Periods).On(model.Timeline.Labels) : [];
        var binding = new LogBinding(log.Rows, model, diagnostics)
        {
            StateOf = [.. log.Rows.States.All.Select(name => stated.Names.States.Find(name))],
            ActionOf = [.. log.Rows.Actions.All.Select(name => stated.Names.Actions.Find(name))],
        };
        return new(model, binding.Bind(row => periods[row.Period]));
    }

    private bool AreFeaturesInLog() =>
        manifest.Table("log")?.Name is { } log && manifest.Table("features")!.Name == log;

    /// <summary>The features, where they are a long log. All files that are missing are reported later.</summary>
    private LongFile? ReadLongFile(Controls controls)
    {
        if (context.IsSaved || !manifest.Has("log"))
            return null;
        if (Quietly(() => manifest.Table("features")) is not { } features)
            return null;

        var isLog = Quietly(() => manifest.Table("log"))?.Name == features.Name;
        if (!isLog && !LongFile.IsOne(features, []))
            return null;

        var listed = manifest.Table("parameters") is { } table
            ? ParametersTable.Read(table, controls, context, mayLackValues: true)
            : null;
        var names = listed?.ConvertAll(parameter => parameter.Family ?? parameter.Name);
        return isLog || LongFile.IsOne(features, names ?? []) ? new(features, names, context) : null;

        static TableSource? Quietly(Func<TableSource?> open) => new Diagnostics().Attempt(() => open()!);
    }

    private TableSource CountMoves()
    {
        counted = new(manifest.Table("log")!, new(Units: true, Periods: true, Moves: true), featuresInLog, context);
        return ImpliedTransitions.Counted(counted, manifest.Table("terminal"), context);
    }

    private TableSource ListChoices(ProcessReader reader, Controls controls)
    {
        if ((manifest.Table("costs") ?? manifest.Table("rewards")) is { } costs)
            return ImpliedTransitions.Listed(costs, new([Role.State, Role.Action], [Role.Period]), context);

        var features = reader.ReadLayout(controls);
        diagnostics.ThrowIfAny();
        return ImpliedTransitions.Listed(features!.Source, features.Shape, context);
    }

    private LogTable ReadBesideModel(LogNeeds needs)
    {
        var log = new LogTable(manifest.Table("log")!, needs, featuresInLog, context);
        log.ClearMissingNames(isAction: name => stated.Names.Actions.Find(name) >= 0, isState: _ => true);
        return log;
    }

    /// <summary>Speaks up where the features stop short of the periods, or of names that only the log has.</summary>
    private void CheckCover(FeaturesTable features)
    {
        var timeline = stated.Model.Timeline;
        var listed = features.Periods.Listed;
        var isOneCycle = timeline.Cycle > 1 && listed[^1] + 1 == timeline.Cycle;
        if (features.Periods.Exists && listed[^1] + 1 < timeline.Periods && !isOneCycle)
            diagnostics.Warn("features-carried-on", features.Periods.File, 0, CarriedOn(timeline, listed[^1]));
        if (counted is null || HasCostsTable)
            return;

        var states = features.StatesLeftOut.ToList();
        if (states.Find(state => LogTable.IsMissing(state)) is { } code)
        {
            var row = counted.Rows.Rows.Find(row => counted.Rows.States[row.State] == code);
            var complaint = $"the state is missing ({Words.Quote(code)}). Give it, or remove the row.";
            throw new InputException([counted.Rows.Fault(row, complaint)]);
        }

        WarnOfNamesOnlyInLog("state", states);
        WarnOfNamesOnlyInLog("action", [.. features.ActionsLeftOut]);
    }

    private static string CarriedOn(Timeline timeline, int last) =>
        $"the features stop at {timeline.Labels[last]}, and are taken to go on holding up to "
        + $"{timeline.Labels[timeline.Periods - 1]}{(timeline.Repeats ? " and after" : "")}. If they end there, add a "
        + $"row with an amount of 0 for {timeline.Labels[last + 1]}.";

    private void WarnOfNamesOnlyInLog(string noun, List<string> names)
    {
        if (names.Count == 0)
            return;

        var which = $"the {noun}{(names.Count > 1 ? "s" : "")} {Words.List(names.Select(name => Words.Quote(name)))}";
        diagnostics.Warn(
            "name-only-in-log",
            $"The log has {which}, which the features never name. Check the spelling, or give a row with an "
                + "amount of 0."
        );
    }

    private void WarnOfUnlogged(Unlogged? unlogged)
    {
        if (unlogged?.States.Count > 0)
            diagnostics.Warn(
                "states-not-logged",
                $"Left out, because the log never reaches them: {Words.List(unlogged.States)}."
            );
        if (unlogged?.Choices.Count > 0)
        {
            diagnostics.Warn(
                "actions-not-logged",
                $"The log never takes {Words.List(unlogged.Choices)}, so no moves can be counted there, and the model "
                    + "does not offer that choice. If it was open, this biases the result: give transitions."
            );
        }
    }
}

/// <summary>A process, and the decisions that were made in it.</summary>
internal sealed record LoggedProcess(ProcessModel Model, DecisionLog Log);
