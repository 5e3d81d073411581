using Retrocost.Algebra;

namespace Retrocost.Models.Programs;

/// <summary>
/// Several cases of one finite program, each with its own plan. They are stacked into one finite program, with a block
/// of columns and rows for each, so that all that solves or checks a finite program serves them too.
/// </summary>
/// <param name="Names">The cases, in the order of their blocks.</param>
/// <param name="Common">The model from which they differ. It has no plan.</param>
internal sealed record Cases(IReadOnlyList<string> Names, ProgramModel Common)
{
    public int Count => Names.Count;

    /// <summary>The columns of one case.</summary>
    public int Columns => Common.PeriodAt(0).Costs.Count;

    /// <summary>The rows of one case.</summary>
    public int Rows => Common.PeriodAt(0).Rows.Length;

    /// <summary>The case of a column of the stacked program.</summary>
    public int OfColumn(int column) => column / Columns;

    public int OfRow(int row) => row / Rows;

    public Range ColumnsOf(int k) => (k * Columns)..((k + 1) * Columns);

    /// <summary>The name that a case's row or column has in the stacked program.</summary>
    public string NameIn(int k, string name) => $"{name} [{Names[k]}]";

    /// <summary>One program of the cases' own models, which have the rows and columns of the common one.</summary>
    public ProgramModel Stack(IReadOnlyList<ProgramModel> models)
    {
        var data = StackData([.. models.Select(model => model.PeriodAt(0))]);
        var stacked = Common with
        {
            Cases = this,
            PeriodAt = _ => data,
            Families = [.. models.SelectMany((model, k) => model.Families.Select(name => Named(k, name)))],
            Integers = [.. models.SelectMany((model, k) => model.Integers.Select(j => (k * Columns) + j))],
            Constant = models.Average(model => model.Constant),
            Widened = [.. models.SelectMany((model, k) => model.Widened.Select(limit => Named(k, limit)))],
        };
        if (models[0].PlanAt is null)
            return stacked;

        var hasPrinted = models.Any(model => model.AsPrinted is not null);
        var printed = hasPrinted ? WithPlans(stacked, [.. models.Select(model => model.AsPrinted ?? model)]) : null;
        return WithPlans(stacked, models) with { AsPrinted = printed };
    }

    /// <summary>One case of the stacked program, as a program of its own.</summary>
    public ProgramModel Slice(ProgramModel stacked, int k)
    {
        var all = stacked.PeriodAt(0);
        var columns = Arrays.Of(Columns, j => (k * Columns) + j);
        var rows = Arrays.Of(Rows, i => all.Rows[(k * Rows) + i] with { Terms = Common.PeriodAt(0).Rows[i].Terms });
        var data = Common.PeriodAt(0) with
        {
            Lower = all.Lower.Take(columns),
            Upper = all.Upper.Take(columns),
            Costs = all.Costs.Take(columns),
            Rows = rows,
            Features = all.Features?.Take(columns),
        };
        var plan = stacked.PlanAt?.Invoke(0).Take(columns);
        return stacked with
        {
            Cases = null,
            PeriodAt = _ => data,
            Families = Array.ConvertAll(columns, j => stacked.Families[j]),
            Integers = stacked.Integers.Length > 0 ? Common.Integers : [],
            PlanAt = plan is null ? null : _ => plan,
            AsPrinted = null,
            Widened = [],
        };
    }

    /// <summary>The common model takes the new cost of the cases that had its old one, where those agree.</summary>
    public Cases WithNewCosts(double[] old, double[] costs)
    {
        var data = Common.PeriodAt(0);
        var common = Arrays.Of(Columns, j =>
        {
            var alike = Enumerable.Range(0, Count).Select(k => (k * Columns) + j);
            var taken = alike.Where(column => old[column] == data.Costs.Cost[j]).Select(column => costs[column]);
            return taken.Distinct().ToList() is [var agreed] ? agreed : data.Costs.Cost[j];
        });
        var changed = data with { Costs = data.Costs.WithCosts(common) };
        return this with { Common = Common with { PeriodAt = _ => changed } };
    }

    private NamePattern Named(int k, NamePattern name) => name with { Prefix = NameIn(k, name.Prefix) };

    private MovedLimit Named(int k, MovedLimit limit) => limit with { Name = NameIn(k, limit.Name) };

    private ProgramPeriod StackData(ProgramPeriod[] cases)
    {
        var expanded = cases.SelectMany((data, k) => data.Expanded?.Select(j => (k * Columns) + j) ?? []);
        return new(
            Arrays.Indices(Count * Columns),
            [.. cases.SelectMany(data => data.Lower)],
            [.. cases.SelectMany(data => data.Upper)],
            StackCosts(Array.ConvertAll(cases, data => data.Costs)),
            [.. cases.SelectMany((data, k) => data.Rows.Select(row => Shifted(k, row)))]
        )
        {
            Expanded = expanded.ToHashSet(),
            Features = cases[0].Features is null ? null : StackFeatures(cases),
        };
    }

    private ProgramRow Shifted(int k, ProgramRow row) =>
        row with
        {
            Name = Named(k, row.Name),
            Terms = Array.ConvertAll(row.Terms, term => term with { Family = (k * Columns) + term.Family }),
        };

    private CostSheet StackCosts(CostSheet[] sheets)
    {
        return new([.. sheets.SelectMany(sheet => sheet.Cost)])
        {
            Weight = Joined((sheet, j) => sheet.WeightOf(j)),
            Lower = Joined((sheet, j) => sheet.LowerOf(j)),
            Upper = Joined((sheet, j) => sheet.UpperOf(j)),
            Lines = Joined((sheet, j) => sheet.LineOf(j)),
            File = sheets[0].File,
        };

        T[] Joined<T>(Func<CostSheet, int, T> item) =>
            Arrays.Of(Count * Columns, column => item(sheets[OfColumn(column)], column % Columns));
    }

    private SparseColumns StackFeatures(ProgramPeriod[] cases)
    {
        var features = new SparseColumns.Builder();
        for (var column = 0; column < Count * Columns; column++)
        {
            features.AddColumn(cases[OfColumn(column)].Features!, column % Columns, 1);
            features.EndColumn();
        }

        return features.Build();
    }

    /// <summary>Beside a plan that is rounded, one whose digits are trusted has no errors.</summary>
    private ProgramModel WithPlans(ProgramModel stacked, IReadOnlyList<ProgramModel> models)
    {
        var isAnyRounded = models.Any(model => model.PlanIsRounded);
        var plans = models.Select(model => model.PlanAt!(0)).ToList();
        var errors = models
            .Zip(plans, (model, own) => isAnyRounded && !model.PlanIsRounded ? null : own.Error)
            .ToList();
        var hasErrors = errors.Exists(own => own is not null);
        var plan = new PlanPeriod(
            [.. plans.SelectMany(own => own.Value)],
            hasErrors ? [.. errors.SelectMany(own => own ?? new double[Columns])] : null
        )
        {
            Unlisted = [.. plans.SelectMany(own => own.Unlisted ?? new bool[Columns])],
        };
        return stacked.WithPlan([plan]) with
        {
            TrustsDigits = !isAnyRounded,
            ErrorsAreKnown = models.All(model => model.ErrorsAreKnown),
            IsCompleted = models.Any(model => model.IsCompleted),
            PlanFile = models[0].PlanFile,
        };
    }
}

/// <summary>A finite program while one case's differences are written into it.</summary>
internal sealed class CaseDraft(ProgramModel common)
{
    private readonly ProgramPeriod shared = common.PeriodAt(0);

    public double[] Costs { get; } = [.. common.PeriodAt(0).Costs.Cost];

    public double[] Lower { get; } = [.. common.PeriodAt(0).Lower];

    public double[] Upper { get; } = [.. common.PeriodAt(0).Upper];

    public ProgramRow[] Rows { get; } = [.. common.PeriodAt(0).Rows];

    /// <summary>False if the row has no one right-hand side.</summary>
    public bool TrySetRhs(int row, double value)
    {
        if (shared.Rows[row].WithRhs(value) is not { } moved)
            return false;

        Rows[row] = moved;
        return true;
    }

    public ProgramModel Model()
    {
        var data = shared with { Lower = Lower, Upper = Upper, Rows = Rows, Costs = Sheet() };
        return common with { PeriodAt = _ => data };
    }

    /// <summary>A frozen cost stays frozen, at the case's own value.</summary>
    private CostSheet Sheet()
    {
        var sheet = shared.Costs;
        return new(Costs)
        {
            Weight = sheet.Weight,
            Lower = Arrays.Of(sheet.Count, j => sheet.IsFrozen(j) ? Costs[j] : sheet.LowerOf(j)),
            Upper = Arrays.Of(sheet.Count, j => sheet.IsFrozen(j) ? Costs[j] : sheet.UpperOf(j)),
            File = sheet.File,
            Lines = sheet.Lines,
        };
    }
}
