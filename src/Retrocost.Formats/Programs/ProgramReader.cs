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
using Retrocost.Forward.Plans;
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

    private const string Relaxed =
        "the integer model is relaxed to a linear one. Costs that make the plan optimal for the relaxation do so for "
        + "the integer model too, if the plan is whole, but a smaller change may be enough there: the lower bound "
        + "holds for the relaxation alone.";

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
            model = ProgramFeatures.Apply(manifest.Table("features")!, model, parameters, context);
        }

        diagnostics.ThrowIfAny();
        if (model.Timeline.Repeats)
        {
            UnsettledRows.Warn(model, diagnostics);
            new EndConditions(model).Warn(diagnostics);
        }

        return new(model, controls, diagnostics.Warnings);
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
        var isRelaxation = Relax(flat, relax);
        var expand = new ExpandList(manifest.Text("expand"), flat);
        if (discount is not null)
            file = expand.WithoutTotals(file);

        var split = discount is null ? ProgramSplit.Finite(flat) : SplitIntoStages(flat, pattern, isDiscounted);
        var common = Join(flat, split) with { IsRelaxation = isRelaxation };
        var areUnlistedFree = manifest.Choice("unlisted") == "free";
        var plan = planSource is null
            ? null
            : diagnostics.Attempt(() => new PlanFile(planSource, file, areUnlistedFree, context));
        if (diagnostics.ErrorCount > 0)
            return WithoutPlan(common, expand, plan);

        var model =
            plan?.Cases.Count > 0 || manifest.Has("cases")
                ? WithCases(common, plan, expand, split)
                : Prepared(expand.Apply(WithPlan(common, plan, plan?.PlanOf(0, flat), split)), plan);
        PlanPreparation.Report(model, diagnostics);
        return model;
    }

    /// <summary>Enough of the model to read the other tables against, where the plan has errors.</summary>
    private static ProgramModel WithoutPlan(ProgramModel common, ExpandList expand, PlanFile? plan)
    {
        var model = expand.Apply(common);
        var hasCases = plan?.Cases.Count > 0 && model.Timeline.IsFinite;
        return hasCases ? new Cases(plan!.Cases, model).Stack([.. plan.Cases.Select(_ => model)]) : model;
    }

    private ProgramModel WithCases(ProgramModel common, PlanFile? plan, ExpandList expand, ProgramSplit split)
    {
        if (discount is not null)
            throw new InputException(
                plan!.File,
                0,
                "only a finite program can have several observed plans. Remove the column 'case', or the discount."
            );
        if (plan?.Cases.Count == 0)
            throw new InputException(
                plan.File,
                0,
                "cases is given, so the plan needs a column 'case' that says which case each row belongs to."
            );

        var cases = CasesTable.Read(manifest.Table("cases"), common, plan?.Cases, context);
        var models = cases.Select(
            (own, k) =>
            {
                var planned = WithPlan(own.Model, plan, plan?.PlanOf(k, own.Model.Flatten(1)), split);
                return Prepared(expand.Apply(planned), plan);
            }
        );
        return new Cases(cases.ConvertAll(own => own.Name), expand.Apply(common)).Stack([.. models]);
    }

    private static ProgramModel WithPlan(ProgramModel model, PlanFile? file, PlanPeriod? plan, ProgramSplit split)
    {
        if (file is null || plan is null)
            return model;

        var hasResidues = plan.Rounding is { } printed && !printed.AsSpan().SequenceEqual(plan.Error);
        return model.WithPlan(split.Periods(plan)) with
        {
            TrustsDigits = !file.AreErrorsKnown && !hasResidues,
            ErrorsAreKnown = file.AreErrorsKnown,
            PlanFile = file.File,
        };
    }

    /// <summary>A saved plan is read as it was solved, with nothing done to it.</summary>
    private ProgramModel Prepared(ProgramModel model, PlanFile? plan)
    {
        if (plan is null || context.IsSaved)
            return model;

        var preparation = new PlanPreparation(diagnostics, context.Cancellation)
        {
            Widens = manifest.Switch("widen"),
            Completes = plan.NeedsCompleting,
        };
        return preparation.Apply(model);
    }

    /// <summary>Relaxes the program if asked to, and says whether that changed it.</summary>
    private bool Relax(FlatProgram program, bool isAsked)
    {
        if (program.Columns.Find(column => column.IsInteger) is not { } first)
            return false;
        if (discount is not null && !isAsked)
            throw new InputException(program.File, first.Line, NoIntegersWithoutEnd(first));
        if (!isAsked)
            return false;

        diagnostics.Warn("relaxed", program.File, first.Line, Relaxed);
        program.Columns.ForEach(column => column.IsInteger = false);
        return true;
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

    private ProgramModel Join(FlatProgram flat, ProgramSplit split)
    {
        var costs = new CostSheet(Arrays.Of(flat.Columns.Count, j => flat.Columns[j].Cost))
        {
            File = flat.File,
            Lines = Arrays.Of(flat.Columns.Count, j => flat.Columns[j].Line),
        };
        var timeline = split.Timeline;
        var periods = split.Periods(costs);
        return new(timeline, discount ?? 1, flat.Maximise, split.Families, split.Reach, PeriodAt)
        {
            Constant = flat.Constant,
            Integers = [.. Enumerable.Range(0, flat.Columns.Count).Where(j => flat.Columns[j].IsInteger)],
            File = flat.File,
            PeriodPattern = manifest.Text("periodPattern"),
        };

        ProgramPeriod PeriodAt(int period) => periods[timeline.Listed(period)];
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

    private static string NoIntegersWithoutEnd(FlatColumn first) =>
        $"the model has integer columns, such as {Words.Quote(first.Name)}, which a staged program cannot have. "
        + "Give --relax to use its linear relaxation, or leave out the discount to solve it as a finite program.";

    private static string StepTooLong(long step) =>
        $"the periods go in steps of {step} and the discount is for one unit, so nothing after the first period would "
        + "count. Give the discount for one unit, or set periodPattern if those numbers are not the periods.";

    private static string LooksDiscounted(double factor) =>
        $"the costs fall by about the discount of {Words.Number(factor)} each period, so they look discounted "
        + "already. If they are, set discounted to true, or they are discounted twice.";
}
