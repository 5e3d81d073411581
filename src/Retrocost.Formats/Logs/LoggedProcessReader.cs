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

    // The log, where it had to be read first to count the transitions.
    private LogTable? counted;

    public LoggedProcessReader(Manifest manifest, ReadContext context, double discount, int? repeat, Controls controls)
    {
        this.manifest = manifest;
        this.context = context;
        diagnostics = context.Diagnostics;
        var reader = new ProcessReader(manifest, context);
        if (!manifest.Has("transitions"))
        {
            reader.ImpliedTransitions = discount == 0 ? ListChoices(reader, controls) : CountMoves();
            reader.Unlogged = counted is null ? null : new();
        }

        stated = reader.Read(discount, repeat, controls);
        WarnOfUnlogged(stated.Names.Unlogged);
    }

    /// <param name="takesPolicyFromLog">Whether the log stands in for a policy that is not given.</param>
    public ProcessProblem Pose(bool takesPolicyFromLog)
    {
        var model = stated.Model;
        if (takesPolicyFromLog && manifest.Has("log") && !manifest.Has("policy"))
        {
            model = PossibleChoices.Of(model, diagnostics);
            model = LogPolicy.Apply(model, ReadLog(model, needsUnits: false), diagnostics);
        }
        else if (manifest.Has("log") && counted is null)
        {
            // The columns that the settings name may well be the log's, which is not read.
            foreach (var named in context.Columns.Unused)
                named.IsUsed = true;
        }

        var controls = stated.Controls;
        if (manifest.Choice("vary") == "costs")
        {
            model = model with { HeldParameters = controls.Parameters };
            controls = controls with { Parameters = null };
        }

        return new(PricedOut.Drop(model, diagnostics), controls, diagnostics.Warnings);
    }

    public FitTask Task(FitOptions options)
    {
        var model = PossibleChoices.Of(stated.Model, diagnostics);
        var log = ReadLog(model, needsUnits: options.Errors == StandardErrors.Cluster);
        return new(new ProcessProblem(model, stated.Controls, diagnostics.Warnings), log, options);
    }

    private TableSource CountMoves()
    {
        counted = new(manifest.Table("log")!, new(Units: true, Periods: true, Moves: true), context);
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

    private DecisionLog ReadLog(ProcessModel model, bool needsUnits)
    {
        var needs = new LogNeeds(needsUnits, LogBinding.NeedsPeriods(model), Moves: false);
        var log = counted ?? new LogTable(manifest.Table("log")!, needs, context);
        var periods = needs.Periods ? new LogPeriods(log.Periods).On(model.Timeline.Labels) : [];
        var binding = new LogBinding(log.Rows, model, diagnostics)
        {
            StateOf = [.. log.Rows.States.All.Select(name => stated.Names.States.Find(name))],
            ActionOf = [.. log.Rows.Actions.All.Select(name => stated.Names.Actions.Find(name))],
        };
        return binding.Bind(row => periods[row.Period]);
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
