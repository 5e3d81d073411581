using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Programs.ModelFiles;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>
/// A plan from a table or a solver's file, or the plans of several cases: each column's value, and how far off that may
/// be.
/// </summary>
internal sealed class PlanFile
{
    private readonly ModelFile model;
    private readonly PlanNames names;
    private readonly Diagnostics diagnostics;
    private readonly bool areUnlistedFree;
    private readonly Solution? solution;
    private readonly Feasibility? feasibility;
    private readonly List<PlanEntry> entries;
    private readonly List<double>? rounding;

    // For each case and each column of the program: the number of its entry, or −1.
    private readonly int[][] listed;

    /// <param name="source">The table or file.</param>
    /// <param name="model">The model that it is a plan of.</param>
    /// <param name="areUnlistedFree">Whether the columns that it leaves out were not observed.</param>
    /// <param name="context">Where errors and warnings go.</param>
    public PlanFile(TableSource source, ModelFile model, bool areUnlistedFree, ReadContext context)
    {
        this.model = model;
        this.areUnlistedFree = areUnlistedFree;
        names = new(model.Written);
        diagnostics = context.Diagnostics;
        File = source.Name;
        solution = source.IsSheet ? null : SolutionFile.Read(File, context);
        if (solution is not null)
        {
            WarnOfDoubts(solution);
            entries = solution.Values;
            rounding = solution.Rounding();
            feasibility = solution.Feasibility;
            AreErrorsKnown = true;
        }
        else
        {
            var table = new PlanTable(source, names, areUnlistedFree, context);
            entries = table.Values;
            rounding = table.Rounding();
            AreErrorsKnown = table.StatesRounding;
            feasibility = table.IsFromSolver && !AreErrorsKnown && !context.IsSaved ? Feasibility.Coarse : null;
            Cases = table.Cases.All;
        }

        listed = Place();
        WarnOfUnlisted();
    }

    public string File { get; }

    /// <summary>Empty for a single plan that names no case.</summary>
    public IReadOnlyList<string> Cases { get; } = [];

    /// <summary>
    /// Whether the file says how far off its values may be. A table's are taken as exact if that is feasible.
    /// </summary>
    public bool AreErrorsKnown { get; }

    /// <summary>Whether the columns that it leaves out are to be completed.</summary>
    public bool NeedsCompleting => areUnlistedFree || solution?.OmitsContinuous == true;

    /// <summary>
    /// By column of the program, whatever its period. One that is left out is 0, unless the model fixes it.
    /// </summary>
    /// <param name="own">The case, or 0.</param>
    /// <param name="program">The program as it is in that case.</param>
    public PlanPeriod PlanOf(int own, FlatProgram program)
    {
        var numbers = listed[own];
        var fixedValues = FixedValues(program);
        var values = Arrays.Of(numbers.Length, j =>
            numbers[j] < 0 ? fixedValues[j] ?? 0 : entries[numbers[j]].Number.Value
        );
        var printed = Array.ConvertAll(numbers, k => k < 0 ? 0 : rounding?[k] ?? 0);
        var plan = new PlanPeriod(values, rounding is null && feasibility is null ? null : [.. printed])
        {
            Unlisted = Arrays.Of(numbers.Length, j =>
                numbers[j] < 0 && fixedValues[j] is null && MayBeUnknown(program.Columns[j])
            ),
        };
        if (feasibility is null)
            return plan;

        new Residues(program, plan, feasibility, DualsOfFile).Cover();
        return plan with { Rounding = printed };
    }

    /// <summary>A solver's file leaves out what is 0, unless it is a MIP start or the user says otherwise.</summary>
    private bool MayBeUnknown(FlatColumn column) =>
        solution is null || areUnlistedFree || (column.IsInteger ? solution.OmitsIntegers : solution.OmitsContinuous);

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

    /// <summary>Gives each entry to its case and column.</summary>
    private int[][] Place()
    {
        var places = Arrays.Of(Math.Max(1, Cases.Count), _ => Arrays.Filled(model.Written.Names.Count, -1));
        List<PlanEntry> unknown = [];
        foreach (var (k, entry) in entries.Index())
        {
            var column = names.Find(entry);
            if (column == Spellings.Unknown && IsTotal(entry.Name))
                diagnostics.Warn("row-left-out", File, entry.Line, "this row is taken for totals, and left out.");
            else if (column < 0)
                unknown.Add(entry);
            else if (Complaint(entry, entries.ElementAtOrDefault(places[entry.Case][column])) is { } complaint)
                diagnostics.Error(File, entry.Line, complaint);
            else
                places[entry.Case][column] = k;
        }

        Report(Cases.Count == 0 ? unknown : [.. unknown.DistinctBy(entry => entry.Name)]);
        return Array.ConvertAll(places, OfProgram);
    }

    /// <summary>
    /// A table that lists only what is not 0 is usual. One that lists a 0 beside those has left the others out.
    /// </summary>
    private void WarnOfUnlisted()
    {
        var isStart = solution?.OmitsContinuous == true;
        var listsZeros = solution is null && entries.DistinctBy(entry => entry.Number.Value == 0).Count() == 2;
        if (areUnlistedFree || !(isStart || listsZeros))
            return;

        var fixedValues = FixedValues(model.Program);
        var unlisted = Enumerable
            .Range(0, fixedValues.Length)
            .Where(j => fixedValues[j] is null && Array.Exists(listed, own => own[j] < 0))
            .Select(j => Words.Quote(model.Program.Columns[j].Name))
            .ToList();
        if (unlisted.Count > 0 && isStart)
            diagnostics.Warn("mip-start", File, 0, "this is a MIP start, so what it leaves out is not taken as 0.");
        else if (unlisted.Count > 0)
            diagnostics.Warn("unlisted-as-zero", File, 0, TakenAsZero(unlisted));
    }

    private static string TakenAsZero(List<string> unlisted) =>
        $"the plan leaves out {Words.Count(unlisted.Count, "column")}, taken as 0: {Words.List(unlisted)}. "
        + "If they were not observed, give --unlisted free.";

    private static bool IsTotal(string name) => Spellings.Bare(name) is "total" or "totals" or "sum" or "grandtotal";

    private static string? Complaint(PlanEntry entry, PlanEntry? earlier)
    {
        var value = entry.Number.Value;
        if (earlier is not null && earlier.Number.Value != value)
            return TwoValues(entry, earlier);
        return SettingRules.IsOrdinary(value)
            ? null
            : SettingRules.Ordinary($"the value of {Words.Quote(entry.Name)}", value);
    }

    private static string TwoValues(PlanEntry entry, PlanEntry earlier) =>
        $"the column {Words.Quote(entry.Name)} has two values, on lines {earlier.Line} and {entry.Line}. Keep one. "
        + "If they belong to two observed plans, head the column that tells those apart 'case'.";

    private void Report(List<PlanEntry> unknown)
    {
        if (unknown is not [var first, .. var others])
            return;

        var list = Words.List(others.Select(entry => $"{Words.Quote(entry.Name)} (line {entry.Line})"), 3);
        var more = others.Count > 0 ? $" The same goes for {Words.Count(others.Count, "more name")}: {list}." : "";
        diagnostics.Error(File, first.Line, names.Complaint(first) + more);
    }

    /// <summary>The value at which its bounds, or an equation of its own, hold each column. Otherwise null.</summary>
    private static double?[] FixedValues(FlatProgram program)
    {
        double?[] values =
        [
            .. program.Columns.Select(column => column.Lower == column.Upper ? column.Lower : (double?)null),
        ];
        foreach (var row in program.Rows)
        {
            if (row is { IsEquation: true, Terms: [var only] } && SettingRules.IsOrdinary(row.Lower / only.Value))
                values[only.Column] = row.Lower / only.Value;
        }

        return values;
    }

    private Duals DualsOfFile()
    {
        var rows = model.Program.Rows;
        var rowNames = new PlanNames(Spellings.Of(rows.Select(row => row.Name)));
        var reducedCosts = Sizes(solution?.ReducedCosts ?? [], names, model.Written.Names.Count);
        return new(OfProgram(reducedCosts), Sizes(solution?.Prices ?? [], rowNames, rows.Count));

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
    private T[] OfProgram<T>(T[] written) => model.Kept is { } kept ? written.Take(kept) : written;
}
