using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Programs.ModelFiles;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>A plan from a table or a solver's file: each column's value, and how far off that may be.</summary>
internal sealed class PlanFile
{
    private readonly ModelFile model;
    private readonly PlanNames names;
    private readonly Diagnostics diagnostics;

    public PlanFile(TableSource source, ModelFile model, ReadContext context)
    {
        this.model = model;
        names = new(model.Written);
        diagnostics = context.Diagnostics;
        File = source.Name;
        if (!source.IsSheet && SolutionFile.Read(File, context) is { } solution)
        {
            WarnOfDoubts(solution);
            Plan = Place(solution.Values, solution.Rounding());
            new Residues(model.Program, Plan, solution.Feasibility, () => DualsOf(solution)).Cover();
            IsRounded = true;
        }
        else
        {
            var table = new PlanTable(source, model.Written.Names, names, context);
            Plan = Place(table.Values, table.Rounding());
            IsRounded = table.StatesRounding;
        }
    }

    public string File { get; }

    /// <summary>By column of the program, whatever its period.</summary>
    public PlanPeriod Plan { get; }

    /// <summary>Whether the values are known to be rounded. A table's are taken as exact if that is feasible.</summary>
    public bool IsRounded { get; }

    private void WarnOfDoubts(Solution solution)
    {
        if (solution.Maximises == true && !model.Program.Maximise)
        {
            Warn(
                "the solver maximised, but the model is a minimisation. GLPK leaves the sense out of the MPS files "
                    + "that it writes: add the lines OBJSENSE and MAX before ROWS, or save the model as an LP file."
            );
        }

        if (solution.Maximises == false && model.Program.Maximise)
            Warn("the solver minimised, but the model is a maximisation. Check that the two belong together.");

        if (solution.Values is [{ Index: not null }, ..])
        {
            Warn(
                "this GLPK file has no names, so its values go to the model's columns in order. It must come from "
                    + "this very model file."
            );
        }

        void Warn(string message) => diagnostics.Warn("plan-may-not-match", File, 0, message);
    }

    /// <summary>Gives each entry to its column. One that is left out is 0, unless the model fixes it.</summary>
    private PlanPeriod Place(List<PlanEntry> entries, List<double>? rounding)
    {
        var listed = new PlanEntry?[model.Written.Names.Count];
        var errors = rounding is null ? null : new double[listed.Length];
        List<PlanEntry> unknown = [];
        foreach (var (k, entry) in entries.Index())
        {
            var column = names.Find(entry);
            if (column == Spellings.Unknown && IsTotal(entry.Name))
            {
                diagnostics.Warn("row-left-out", File, entry.Line, "this row is taken for totals, and left out.");
            }
            else if (column < 0)
            {
                unknown.Add(entry);
            }
            else if (Complaint(entry, listed[column]) is { } complaint)
            {
                diagnostics.Error(File, entry.Line, complaint);
            }
            else
            {
                listed[column] = entry;
                errors?[column] = rounding![k];
            }
        }

        Report(unknown);
        var fixedValues = FixedValues(model.Program);
        var values = Arrays.Of(fixedValues.Length, j => listed[model.Kept?[j] ?? j]?.Number.Value ?? fixedValues[j]);
        return new(values, errors is null ? null : OfProgram(errors));
    }

    private static bool IsTotal(string name) => Spellings.Bare(name) is "total" or "totals" or "sum" or "grandtotal";

    private static string? Complaint(PlanEntry entry, PlanEntry? earlier)
    {
        var value = entry.Number.Value;
        if (earlier is not null && earlier.Number.Value != value)
            return $"the column {Words.Quote(entry.Name)} has two values, on lines {earlier.Line} and {entry.Line}. Keep one.";
        return SettingRules.IsOrdinary(value)
            ? null
            : SettingRules.Ordinary($"the value of {Words.Quote(entry.Name)}", value);
    }

    private void Report(List<PlanEntry> unknown)
    {
        if (unknown is not [var first, .. var others])
            return;

        var list = Words.List(others.Select(entry => $"{Words.Quote(entry.Name)} (line {entry.Line})"), 3);
        var more = others.Count > 0 ? $" The same goes for {Words.Count(others.Count, "more name")}: {list}." : "";
        diagnostics.Error(File, first.Line, names.Complaint(first) + more);
    }

    /// <summary>The value at which its bounds, or an equation of its own, hold each column. Otherwise 0.</summary>
    private static double[] FixedValues(FlatProgram program)
    {
        double[] values = [.. program.Columns.Select(column => column.Lower == column.Upper ? column.Lower : 0)];
        foreach (var row in program.Rows)
        {
            if (row is { IsEquation: true, Terms: [var only] } && SettingRules.IsOrdinary(row.Lower / only.Value))
                values[only.Column] = row.Lower / only.Value;
        }

        return values;
    }

    private Duals DualsOf(Solution solution)
    {
        var rows = model.Program.Rows;
        var rowNames = new PlanNames(Spellings.Of(rows.Select(row => row.Name)));
        var reducedCosts = Sizes(solution.ReducedCosts, names, model.Written.Names.Count);
        return new(OfProgram(reducedCosts), Sizes(solution.Prices, rowNames, rows.Count));

        static double[] Sizes(List<PlanEntry> duals, PlanNames names, int count)
        {
            var sizes = Arrays.Filled(count, Duals.Unknown);
            foreach (var dual in duals)
            {
                if (names.Find(dual) is >= 0 and var number)
                    sizes[number] = Math.Abs(dual.Number.Value);
            }

            return sizes;
        }
    }

    /// <summary>From the columns of the model's file to those that the program has kept.</summary>
    private double[] OfProgram(double[] written) => model.Kept is { } kept ? written.Take(kept) : written;
}
