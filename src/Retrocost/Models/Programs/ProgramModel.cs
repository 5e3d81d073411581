using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Programs;

/// <summary>A column's period, and its number within that.</summary>
internal readonly record struct ColumnPlace(int Period, int Column);

/// <summary>A program, finite or without end, and its plan. Costs are in the money of their own period.</summary>
internal sealed record ProgramModel(
    Timeline Timeline,
    double StatedDiscount,
    bool Maximise,
    IReadOnlyList<NamePattern> Families,
    int Reach,
    Func<int, ProgramPeriod> PeriodAt
)
{
    /// <summary>
    /// For one period. The stated one is for one unit of the labels, which may count in larger steps.
    /// </summary>
    public double Discount => Timeline.Labels.PerStep(StatedDiscount);

    public double Constant { get; init; }

    /// <summary>The columns of a finite program that must be whole numbers, in order.</summary>
    public int[] Integers { get; init; } = [];

    /// <summary>Whether this is the relaxation of a model that has integer columns.</summary>
    public bool IsRelaxation { get; init; }

    public Func<int, PlanPeriod>? PlanAt { get; init; }

    /// <summary>Whether the plan's errors are only a suspicion, so that its values are taken as exact.</summary>
    public bool TrustsDigits { get; init; }

    /// <summary>
    /// Whether a solver or the plan itself vouches for its errors, so that slack within them is none.
    /// </summary>
    public bool ErrorsAreKnown { get; init; }

    /// <summary>
    /// Where a rounded plan has been put on the exact point that it stands for: the model with the plan as it was.
    /// </summary>
    public ProgramModel? AsPrinted { get; init; }

    /// <summary>The cases that this finite program is a stack of, if it is.</summary>
    public Cases? Cases { get; init; }

    /// <summary>The model from which the cases differ, or this one where there are none.</summary>
    public ProgramModel Common => Cases?.Common ?? this;

    /// <summary>What each case counts for in the loss and the objective, which are means over the cases.</summary>
    public double CaseWeight => 1.0 / (Cases?.Count ?? 1);

    /// <summary>The limits that were moved to where the plan stands.</summary>
    public IReadOnlyList<MovedLimit> Widened { get; init; } = [];

    /// <summary>Whether the columns that the plan leaves out were not observed, and have been completed.</summary>
    public bool IsCompleted { get; init; }

    /// <summary>
    /// Rows that reach back out of the cycle see other values the first time round, so they repeat only on this.
    /// </summary>
    public Timeline SettledTimeline => Timeline.Repeats ? Timeline with { Lead = Timeline.Lead + Reach } : Timeline;

    public EndlessBounds? Endless { get; init; }

    /// <summary>The files that the model and the plan came from.</summary>
    public string? File { get; init; }

    public string? PlanFile { get; init; }

    /// <summary>What finds the period in a name, where the usual rule does not.</summary>
    public string? PeriodPattern { get; init; }

    /// <summary>Whether the plan's values are taken to be rounded.</summary>
    public bool PlanIsRounded => !TrustsDigits && PlanAt?.Invoke(0).Error is not null;

    public bool IsInteger(int column) => Integers.Length > 0 && Array.BinarySearch(Integers, column) >= 0;

    public string NameAt(NamePattern name, int period) => name.At(Timeline.Labels, period);

    public string ColumnName(int period, int column) => NameAt(Families[PeriodAt(period).Families[column]], period);

    public string RowName(int period, int row) => NameAt(PeriodAt(period).Rows[row].Name, period);

    /// <summary>A column's name without its period.</summary>
    public string TitleOf(int period, int column) => Families[PeriodAt(period).Families[column]].Title;

    /// <summary>The columns of the first periods, in the order of <see cref="Flatten"/>.</summary>
    public List<ColumnPlace> Places(int periods) =>
        [
            .. Enumerable
                .Range(0, periods)
                .SelectMany(period => Arrays.Of(PeriodAt(period).Costs.Count, j => new ColumnPlace(period, j))),
        ];

    /// <summary>The column that a term of a row in this period uses. It may not reach before the first one.</summary>
    public int ColumnOf(int period, ProgramRow row, RowTerm term)
    {
        var column = PeriodAt(period - term.Lag).ColumnOf(term.Family);
        return column >= 0 ? column : throw new InputException(File, 0, UsesNoColumn(period, row, term));
    }

    /// <summary>The same model with each listed period changed, when it is first needed.</summary>
    public ProgramModel WithPeriods(Func<int, ProgramPeriod> change)
    {
        var periods = new PeriodCache<ProgramPeriod>(Timeline, change);
        return this with { PeriodAt = period => periods[period] };
    }

    /// <summary>The same model with another plan, given for each listed period.</summary>
    public ProgramModel WithPlan(IReadOnlyList<PlanPeriod> plan)
    {
        var listed = Timeline;
        return this with { PlanAt = period => plan[listed.Listed(period)] };
    }

    /// <summary>One period of a plan that is a function, which gives null for what was not observed.</summary>
    public PlanPeriod Ask(Func<int, string, double?> plan, int period)
    {
        var values = Arrays.Of(PeriodAt(period).Costs.Count, column =>
        {
            var name = TitleOf(period, column);
            var value = plan(period + 1, name);
            var what = $"the plan's value for {Words.Quote(name)} in period {period + 1}";
            if (value is null && Timeline.IsEndless)
                throw new InputException($"{what} is missing, and a plan that never repeats cannot be completed.");
            SettingRules.Require(SettingRules.Ordinary(what, value ?? 0));
            return value;
        });
        return new(Array.ConvertAll(values, value => value ?? 0), null)
        {
            Unlisted = Array.ConvertAll(values, value => value is null),
        };
    }

    /// <summary>The model as it is now, with the plan as it was printed.</summary>
    public ProgramModel WithPlanAsPrinted() =>
        AsPrinted is not { } printed
            ? this
            : this with
            {
                PlanAt = printed.PlanAt,
                TrustsDigits = printed.TrustsDigits,
                ErrorsAreKnown = printed.ErrorsAreKnown,
                AsPrinted = null,
            };

    /// <summary>The first periods as one program. Terms that reach before the first period fall away.</summary>
    public FlatProgram Flatten(int periods)
    {
        var flat = new FlatProgram
        {
            File = File,
            Maximise = Maximise,
            Constant = Constant,
        };
        var firstColumn = new int[periods];
        for (var period = 0; period < periods; period++)
        {
            firstColumn[period] = flat.Columns.Count;
            flat.Columns.AddRange(FlatColumns(period));
            foreach (var row in PeriodAt(period).Rows)
                flat.Rows.Add(FlatRow(period, row, firstColumn));
        }

        foreach (var column in Integers)
            flat.Columns[column].IsInteger = true;
        return flat;
    }

    private FlatColumn[] FlatColumns(int period)
    {
        var data = PeriodAt(period);
        return Arrays.Of(data.Costs.Count, j => new FlatColumn(ColumnName(period, j))
        {
            Cost = data.Costs.Cost[j],
            Lower = data.Lower[j],
            Upper = data.Upper[j],
        });
    }

    private FlatRow FlatRow(int period, ProgramRow row, int[] firstColumn)
    {
        var flat = new FlatRow(NameAt(row.Name, period)) { Lower = row.Lower, Upper = row.Upper };
        foreach (var term in row.Terms)
        {
            if (term.Lag <= period)
                flat.Terms.Add((firstColumn[period - term.Lag] + ColumnOf(period, row, term), term.Coefficient));
        }

        return flat;
    }

    private string UsesNoColumn(int period, ProgramRow row, RowTerm term)
    {
        var missing = Words.Quote(NameAt(Families[term.Family], period - term.Lag));
        var fault = $"the row {Words.Quote(NameAt(row.Name, period))} uses {missing}, which is not a column.";
        if (period < Timeline.Periods)
            return fault;
        return $"the cycle is not well formed: as it repeats, {fault} "
            + "Check repeat, and list the model until its periods have settled into their cycle.";
    }
}
