using System.Text.RegularExpressions;
using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Programs.ModelFiles;
using Retrocost.Formats.Programs.Plans;
using Retrocost.Formats.Programs.Stages;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs;

/// <summary>Reads a finite or a staged program, with its plan and what may change.</summary>
/// <param name="manifest">Names the files.</param>
/// <param name="context">Where errors go.</param>
/// <param name="discount">Null for a finite program.</param>
/// <param name="repeat">How many of the last periods go on for ever.</param>
internal sealed class ProgramReader(Manifest manifest, ReadContext context, double? discount, int? repeat)
{
    private const double LeastDiscountOfStep = 1e-9;

    private const string OnlyAsPrinted =
        "the plan is feasible only to its printed precision, so rows and bounds count as tight to that precision.";

    private readonly Diagnostics diagnostics = context.Diagnostics;

    public ProgramProblem Read(Controls controls)
    {
        var model = ReadModel();
        if (manifest.Table("controls") is { } limits)
            model = diagnostics.Attempt(() => ControlsTable.Apply(limits, model, context)) ?? model;
        if (manifest.Table("parameters") is { } source)
        {
            var parameters = ParametersTable.Read(source, controls, context);
            controls = controls with { Parameters = parameters };
            diagnostics.ThrowIfAny();
            model = FeaturesTable.Apply(manifest.Table("features")!, model, parameters, context);
        }

        diagnostics.ThrowIfAny();
        if (model.Timeline.Repeats)
        {
            UnsettledRows.Warn(model, diagnostics);
            new EndConditions(model).Warn(diagnostics);
        }

        return Pose(model, controls);
    }

    /// <summary>The model with its plan. An error in the plan waits, so that those in other tables show too.</summary>
    private ProgramModel ReadModel()
    {
        var relax = manifest.Switch("relax");
        var isDiscounted = manifest.Switch("discounted");
        var pattern = discount is null ? null : ReadPeriodPattern();
        diagnostics.ThrowIfAny();
        var path = manifest.File("model")!;
        var planSource = manifest.Table("plan");
        var file = ModelFile.Read(path, isStaged: discount is not null, context);
        var flat = file.Program;
        var isRelaxation = Integrality.Settle(flat, relax, isStaged: discount is not null, diagnostics);
        var expand = new ExpandList(manifest.Text("expand"), flat);
        if (discount is not null)
            file = expand.WithoutTotals(file);

        var split = discount is null ? ProgramSplit.Finite(flat) : SplitIntoStages(flat, pattern, isDiscounted);
        var plan = planSource is null ? null : diagnostics.Attempt(() => new PlanFile(planSource, file, context));
        return expand.Apply(Join(flat, split, plan) with { IsRelaxation = isRelaxation });
    }

    /// <summary>Also brings the costs to the money of their own period.</summary>
    private ProgramSplit SplitIntoStages(FlatProgram flat, Regex? pattern, bool isDiscounted)
    {
        var split = ProgramSplit.Staged(flat, pattern, repeat ?? 1, diagnostics);
        var labels = split.Timeline.Labels;
        if (labels is { Step: 1, PerYear: 4 or 12 })
            PeriodCalendar.WarnUnlessRepeated(labels.PerYear, repeat, diagnostics);

        var factor = labels.PerStep(discount!.Value);
        if (labels.Step > 1 && factor < LeastDiscountOfStep)
            throw new InputException(flat.File, 0, StepTooLong(labels.Step));

        if (isDiscounted)
            Undiscount(flat, split, factor);
        else if (split.LooksDiscounted(factor))
            diagnostics.Warn("looks-discounted", flat.File, 0, LooksDiscounted(factor));
        return split;
    }

    private ProgramModel Join(FlatProgram flat, ProgramSplit split, PlanFile? plan)
    {
        var costs = new CostSheet(Arrays.Of(flat.Columns.Count, j => flat.Columns[j].Cost))
        {
            File = flat.File,
            Lines = Arrays.Of(flat.Columns.Count, j => flat.Columns[j].Line),
        };
        var timeline = split.Timeline;
        var periods = split.Periods(costs);
        var planned = plan is null ? null : split.Periods(plan.Plan);
        return new(timeline, discount ?? 1, flat.Maximise, split.Families, split.Reach, PeriodAt)
        {
            Constant = flat.Constant,
            Integers = [.. Enumerable.Range(0, flat.Columns.Count).Where(j => flat.Columns[j].IsInteger)],
            PlanAt = planned is null ? null : period => planned[timeline.Listed(period)],
            TrustsDigits = plan?.IsRounded != true,
            ErrorsAreKnown = plan?.IsRounded == true,
            File = flat.File,
            PlanFile = plan?.File,
            PeriodPattern = manifest.Text("periodPattern"),
        };

        ProgramPeriod PeriodAt(int period) => periods[timeline.Listed(period)];
    }

    /// <summary>A typed plan is taken as exact, unless it is feasible only as a rounded one.</summary>
    private ProgramProblem Pose(ProgramModel model, Controls controls)
    {
        var asRounded = model with { TrustsDigits = false };
        try
        {
            return new(model, controls, diagnostics.Warnings);
        }
        catch (InputException) when (model.TrustsDigits && asRounded.PlanIsRounded)
        {
            diagnostics.Warn("feasible-as-printed", model.PlanFile, 0, OnlyAsPrinted);
            return new(asRounded, controls, diagnostics.Warnings);
        }
    }

    private Regex? ReadPeriodPattern()
    {
        try
        {
            return PeriodRule.Pattern(manifest.Text("periodPattern"));
        }
        catch (ArgumentException exception)
        {
            manifest.Error("periodPattern", $"periodPattern is not a regular expression: {exception.Message}");
            return null;
        }
    }

    private void Undiscount(FlatProgram flat, ProgramSplit split, double factor)
    {
        foreach (var (j, column) in flat.Columns.Index().Where(column => column.Item.Cost != 0))
        {
            column.Cost /= Math.Pow(factor, split.PeriodOf(j));
            if (SettingRules.IsOrdinary(column.Cost))
                continue;

            var what = $"undiscounted, the cost of {Words.Quote(column.Name)}";
            diagnostics.Error(flat.File, column.Line, SettingRules.Ordinary(what, column.Cost)!);
        }
    }

    private static string StepTooLong(long step) =>
        $"the periods go in steps of {step} and the discount is for one unit, so nothing after the first period would "
        + "count. Give the discount for one unit, or set periodPattern if those numbers are not the periods.";

    private static string LooksDiscounted(double factor) =>
        $"the costs fall by about the discount of {Words.Number(factor)} each period, so they look discounted "
        + "already. If they are, set discounted to true, or they are discounted twice.";
}
