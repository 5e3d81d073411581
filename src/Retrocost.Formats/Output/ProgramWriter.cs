using Retrocost.Algebra;
using Retrocost.Formats.Programs;
using Retrocost.Formats.Programs.ModelFiles;
using Retrocost.Formats.Programs.Plans;
using Retrocost.Formats.Tables;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Output;

/// <summary>Writes the model and the tables of a linear program.</summary>
internal sealed class ProgramWriter
{
    private readonly ProgramProblem problem;
    private readonly ProgramModel model;
    private readonly CreateFile create;
    private readonly FlatProgram flat;
    private readonly List<(ColumnPlace Place, string Name)> columns;
    private readonly List<string> files = [];

    public ProgramWriter(ProgramProblem problem, CreateFile create)
    {
        this.problem = problem;
        this.create = create;
        model = problem.Model;
        flat = model.Common.Flatten(model.Timeline.Periods);
        flat.Constant = model.Constant;
        WrittenNames.MakePortable(flat);
        columns = [.. model.Common.Places(model.Timeline.Periods).Zip(flat.Columns.Select(column => column.Name))];
    }

    private int CaseCount => model.Cases?.Count ?? 1;

    /// <summary>Writes them, and returns the names of those that the manifest lists.</summary>
    /// <param name="forSolvers">Whether a model that some solver would misread gets a second file.</param>
    public List<string> Write(bool forSolvers)
    {
        // People get back the format that they gave, where it can hold the model.
        var asLp = (model.File is null || ModelFile.Extension(model.File) == ".LP") && LpWriter.Suits(flat);
        WriteModel(asLp);
        WritePlan();
        WriteCases();
        WriteControls();
        WriteWidened();
        if (problem.Controls.Parameters is { } parameters)
        {
            ParametersTable.Write(parameters, Open("parameters.csv"));
            WriteFeatures(parameters);
        }

        if (forSolvers && PlainModel.IsNeeded(flat, asLp))
        {
            using var plain = create(PlainModel.FileName);
            PlainModel.Write(flat, plain);
        }

        return files;
    }

    private TextWriter Open(string name)
    {
        files.Add(name);
        return create(name);
    }

    private void WriteModel(bool asLp)
    {
        using var writer = Open(asLp ? "model.lp" : "model.mps");
        if (asLp)
            new LpWriter(flat, writer).Write();
        else
            new MpsWriter(flat, writer).Write();
    }

    private int InCase(int own, int column) => (own * (model.Cases?.Columns ?? 0)) + column;

    private string? CaseHeader => model.Cases is null ? null : PlanTable.Case.Name;

    private void WritePlan()
    {
        var isRounded = model.PlanIsRounded;
        using var table = new CsvWriter(Open("plan.csv"), [CaseHeader, "name", "value", isRounded ? "rounding" : null]);
        for (var own = 0; own < CaseCount; own++)
        {
            foreach (var ((period, column), name) in columns)
            {
                var plan = model.PlanAt!(period);
                var j = InCase(own, column);
                table.Text(model.Cases?.Names[own]).Text(name).Number(plan.Value[j]);
                table.Number(plan.Error?[j], isRounded).End();
            }
        }
    }

    private void WriteCases()
    {
        if (model.Cases is not { } cases)
            return;

        var differences = Enumerable.Range(0, cases.Count).SelectMany(own => Differences(cases, own)).ToList();
        if (differences.Count == 0)
            return;

        var hasRanges = differences.Exists(row => (row.RowLower ?? row.RowUpper) is not null);
        using var table = new CsvWriter(Open("cases.csv"), CasesTable.Header(hasRanges));
        foreach (var row in differences)
        {
            table.Text(row.Case).Text(row.Name).Number(row.Rhs);
            WriteLimit(table, row.Lower);
            WriteLimit(table, row.Upper);
            table.Number(row.Cost);
            if (hasRanges)
            {
                WriteLimit(table, row.RowLower);
                WriteLimit(table, row.RowUpper);
            }

            table.End();
        }
    }

    /// <summary>An empty cell keeps the model's limit, so one that is lifted must be spelt out.</summary>
    private static void WriteLimit(CsvWriter table, double? limit)
    {
        if (limit is { } lifted && double.IsInfinity(lifted))
            table.Text(lifted > 0 ? "inf" : "-inf");
        else
            table.Number(limit);
    }

    private IEnumerable<Difference> Differences(Cases cases, int own)
    {
        var data = model.PeriodAt(0);
        foreach (var (i, common) in cases.Common.PeriodAt(0).Rows.Index())
        {
            var row = data.Rows[(own * cases.Rows) + i];
            if (row.Lower == common.Lower && row.Upper == common.Upper)
                continue;

            var difference = new Difference(cases.Names[own], flat.Rows[i].Name);
            var rhs = double.IsFinite(row.Lower) ? row.Lower : row.Upper;
            yield return common.WithRhs(rhs) is { } moved && moved.Lower == row.Lower && moved.Upper == row.Upper
                ? difference with
                {
                    Rhs = rhs,
                }
                : difference with
                {
                    RowLower = row.Lower,
                    RowUpper = row.Upper,
                };
        }

        foreach (var (column, common) in flat.Columns.Index())
        {
            var j = InCase(own, column);
            var difference = new Difference(cases.Names[own], common.Name)
            {
                Lower = Unless(common.Lower, data.Lower[j]),
                Upper = Unless(common.Upper, data.Upper[j]),
                Cost = Unless(common.Cost, data.Costs.Cost[j]),
            };
            if ((difference.Lower ?? difference.Upper ?? difference.Cost) is not null)
                yield return difference;
        }

        static double? Unless(double common, double value) => value == common ? null : value;
    }

    private void WriteControls()
    {
        var controlled = columns.FindAll(column => IsControlled(column.Place));
        if (controlled.Count == 0)
            return;

        using var table = new CsvWriter(Open("controls.csv"), ["name", "weight", "lower", "upper"]);
        foreach (var ((period, j), name) in controlled)
        {
            // Limits differ between cases only where each is frozen at a cost of its own.
            var sheet = problem.CostsAt(period);
            if (Enumerable.Range(0, CaseCount).Any(own => sheet.LowerOf(InCase(own, j)) != sheet.LowerOf(j)))
                table.Text(name).Text("inf").Number(null).Number(null).End();
            else
                table.Text(name).Number(sheet.WeightOf(j)).Number(sheet.LowerOf(j)).Number(sheet.UpperOf(j)).End();
        }
    }

    private bool IsControlled(ColumnPlace place)
    {
        var sheet = problem.CostsAt(place.Period);
        var j = place.Column;
        return sheet.WeightOf(j) != 1 || double.IsFinite(sheet.LowerOf(j)) || double.IsFinite(sheet.UpperOf(j));
    }

    /// <summary>For people. The model's own file has the new limits.</summary>
    private void WriteWidened()
    {
        if (model.Widened.Count == 0)
            return;

        using var table = new CsvWriter(create("widened.csv"), ["name", "kind", "old", "new"]);
        foreach (var limit in model.Widened)
            table.Text(limit.Name).Text(limit.IsRow ? "row" : "column").Number(limit.Old).Number(limit.New).End();
    }

    /// <summary>Shares are written as the amounts that they came to, which stay the same under new costs.</summary>
    private void WriteFeatures(IReadOnlyList<Parameter> parameters)
    {
        using var table = new CsvWriter(Open("features.csv"), [CaseHeader, "name", "parameter", "amount"]);
        var everyCase = model.Cases is null ? null : "";
        var isEmpty = true;
        foreach (var ((period, column), name) in columns)
        {
            var features = model.PeriodAt(period).Features!;
            var amounts = Enumerable
                .Range(0, CaseCount)
                .SelectMany(own =>
                    features.EntriesOf(InCase(own, column)).Select(entry => (own, entry.Row, entry.Value))
                );
            foreach (var same in amounts.GroupBy(amount => amount.Row))
            {
                var isCommon = same.Count(amount => amount.Value == same.First().Value) == CaseCount;
                foreach (var (own, parameter, amount) in isCommon ? same.Take(1) : same)
                    table
                        .Text(isCommon ? everyCase : model.Cases!.Names[own])
                        .Text(name)
                        .Text(parameters[parameter].Name)
                        .Number(amount)
                        .End();
                isEmpty = false;
            }
        }

        // A table with no rows would be refused.
        if (isEmpty)
            table.Text(everyCase).Text(columns[0].Name).Text(parameters[0].Name).Number(0).End();
    }

    /// <summary>A row of the table of cases.</summary>
    private sealed record Difference(string Case, string Name)
    {
        public double? Rhs { get; init; }
        public double? Lower { get; init; }
        public double? Upper { get; init; }
        public double? Cost { get; init; }
        public double? RowLower { get; init; }
        public double? RowUpper { get; init; }
    }
}
