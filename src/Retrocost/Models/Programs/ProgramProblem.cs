using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Programs;

/// <summary>
/// A linear program as a problem. Prices put no condition on an integer column: its <see cref="Rivals"/> do.
/// </summary>
internal sealed class ProgramProblem : PosedProblem
{
    private readonly PeriodCache<Structure> structures;
    private readonly PeriodCache<PriceBox> boxes;
    private readonly PeriodCache<int[]> pricedRows;
    private readonly PeriodCache<double[]> planValues;
    private double? defaultPriceBound;

    public ProgramProblem(ProgramModel model, Controls controls, IEnumerable<Warning> warnings)
        : this(model, controls, warnings, new PlanStanding(model, Reading.AsStated)) { }

    private ProgramProblem(ProgramModel model, Controls controls, IEnumerable<Warning> warnings, PlanStanding standing)
        : base(WithDefaults(controls, model), warnings)
    {
        if (controls.Start is not null)
            throw new InputException("start is for decision processes, not for linear programs.");
        if (controls.Distance == DistanceKind.Payout && model.Timeline.IsEndless)
            throw new InputException("a payout needs a program that is finite or repeats. Use the distance sum.");

        SettingRules.Require(SettingRules.ForProcessesOnly(controls));
        Model = model;
        Standing = standing;
        structures = new(Timeline, MakeStructure);
        boxes = new(Timeline, MakeBox);
        pricedRows = new(Timeline, FindPricedRows);
        planValues = new(Timeline, ValuesOnBounds);
    }

    public ProgramModel Model { get; }

    public PlanStanding Standing { get; }

    public override bool IsInteger => Model.Integers.Length > 0;

    public override bool IsRelaxation => Model.IsRelaxation;

    public override IReadOnlyList<string> CaseNames => Model.Cases?.Names ?? [];

    /// <summary>The whole-number plans that are known, none of which may beat the plan.</summary>
    public IReadOnlyList<Rival> Rivals { get; private init; } = [];

    /// <summary>What the rivals of an integer program are measured against.</summary>
    public WholePlan WholePlan => field ??= new(Model, Standing[0], PlanValues(0));

    public override Timeline StatedTimeline => Model.Timeline;
    public override Timeline Timeline => Standing.Timeline;
    public override double Discount => Model.Discount;
    public override bool Maximise => Model.Maximise;
    public override bool HasPlan => Model.PlanAt is not null;
    public override EndlessBounds? Endless => Model.Endless;
    public override bool HasConditionsOnChanges => IsInteger || Model.Cases is not null;
    public override Wording Wording => field ??= new ProgramWording(this);

    public override double? PriceBound => Timeline.Repeats && double.IsFinite(BoundOnPrices) ? BoundOnPrices : null;

    /// <summary>The problem before a parameter was set to ask what if. Null if none was.</summary>
    public ProgramProblem? BeforeSetting { get; private init; }

    /// <summary>In a finite program, only tie makes one decision of the columns that differ in their period.</summary>
    public NameFamilies? Ties =>
        Controls.TieOverTime && Timeline.IsFinite
            ? field ??= new([.. Model.Common.Families.Select(column => column.Title)], Model.PeriodPattern)
            : null;

    private bool MayLose => Controls.Within is not null;

    private double BoundOnPrices => Controls.PriceBound ?? (defaultPriceBound ??= DefaultPriceBound());

    public override CostSheet CostsAt(int period) => Model.PeriodAt(period).Costs;

    public override Structure StructureAt(int period) => structures[period];

    public override PriceBox PricesAt(int period) => boxes[period];

    /// <summary>A column is the same decision in all cases.</summary>
    public override long DecisionKey(int period, int column)
    {
        var family = Model.PeriodAt(period).Families[column] % Model.Common.Families.Count;
        return Ties?.FamilyOf(family) ?? family;
    }

    /// <summary>The rows of a period that have a price.</summary>
    public int[] PricedRows(int period) => pricedRows[period];

    public NamePattern PricedRow(int period, int row) => Model.PeriodAt(period).Rows[PricedRows(period)[row]].Name;

    /// <summary>The plan's values, exactly whole and exactly on their bounds where they are taken to be.</summary>
    public double[] PlanValues(int period) => planValues[period];

    /// <summary>The value of a row at <see cref="PlanValues"/>.</summary>
    public double Activity(int period, int row)
    {
        var data = Model.PeriodAt(period).Rows[row];
        return data
            .Terms.Where(term => term.Lag <= period)
            .Sum(term => term.Coefficient * PlanValues(period - term.Lag)[Model.ColumnOf(period, data, term)]);
    }

    /// <summary>Each case as a problem of its own, with no controls and no rivals. Without cases, this one.</summary>
    public ProgramProblem[] EachCase()
    {
        if (Model.Cases is not { } cases)
            return [this];

        return Arrays.Of(cases.Count, k =>
        {
            var model = cases.Slice(Model, k);
            return new ProgramProblem(model, new(), [], new PlanStanding(model, Standing.Reading));
        });
    }

    /// <summary>The same problem with another plan, by the period from 1 and the column's name without it.</summary>
    public ProgramProblem WithPlan(Func<int, string, double> plan)
    {
        if (Model.Cases is not null)
            throw new InputException(
                "this program has a plan for each of several cases, so one plan cannot replace them."
            );

        var values = new PeriodCache<PlanPeriod>(Model.Timeline, period =>
            Model.Ask((n, name) => plan(n, name), period)
        );
        var model = Model with
        {
            PlanAt = period => values[period],
            PlanFile = null,
            AsPrinted = null,
            IsCompleted = false,
        };
        return new(model, Controls, []);
    }

    /// <summary>The same problem with other values of its parameters, and the costs moved with them.</summary>
    public ProgramProblem WithParameterValues(double[] values)
    {
        var parameters = Controls.Parameters!;
        var changes = Arrays.Of(values.Length, k => values[k] - parameters[k].Value);
        var model = Model.WithPeriods(period =>
        {
            var data = Model.PeriodAt(period);
            var costs = Arrays.Of(data.Costs.Count, j => data.Costs.Cost[j] + data.Features!.Dot(j, changes));
            return data with { Costs = data.Costs.WithCosts(costs) };
        });

        // The limits are on what a solve may find, not on what may be asked.
        var set = Arrays.Of(values.Length, k => new Parameter(parameters[k].Name, values[k])
        {
            Weight = parameters[k].Weight,
        });
        return new(model, Controls with { Parameters = set }, Warnings, Standing)
        {
            BeforeSetting = BeforeSetting ?? this,
        };
    }

    public override PosedProblem With(Controls controls) => new ProgramProblem(Model, controls, Warnings, Standing);

    public override PosedProblem With(Controls controls, Timeline timeline, IReadOnlyList<double[]> costs)
    {
        var longer = Model with { Timeline = timeline };
        var model = longer.WithPeriods(period =>
            Model.PeriodAt(period) with
            {
                Costs = CostsAt(period).WithCosts(costs[period]),
            }
        );
        var cases = Model.Cases?.WithNewCosts(CostsAt(0).Cost, costs[0]);
        return new ProgramProblem(model with { Cases = cases, Widened = [], AsPrinted = null }, controls, []);
    }

    public override CostMap WithConditions(CostMap changes) => IsInteger ? new RivalConditions(this, changes) : changes;

    public ProgramProblem WithRivals(IEnumerable<Rival> rivals) =>
        new(Model, Controls, Warnings, Standing) { Rivals = [.. rivals] };

    /// <summary>The same problem with no column held to whole numbers.</summary>
    public ProgramProblem Relaxed() => new(Model with { Integers = [] }, Controls, Warnings, Standing);

    public override IEnumerable<(PosedProblem Problem, string Assumption)> CloseCalls()
    {
        var printed = Model.WithPlanAsPrinted();
        foreach (var (reading, assumption) in Standing.CloseCalls())
            yield return (new ProgramProblem(printed, Controls, [], new PlanStanding(printed, reading)), assumption);
    }

    protected override Weighting MakeWeighting()
    {
        var usual = base.MakeWeighting();
        return Model.Cases is null && Controls.Distance != DistanceKind.Payout ? usual : new ProgramWeighting(this);
    }

    /// <summary>A payout goes by default the way that favours the one who decides.</summary>
    private static Controls WithDefaults(Controls controls, ProgramModel model) =>
        controls is { Distance: DistanceKind.Payout, StatesAllow: false, Parameters: null }
            ? controls with
            {
                Allow = model.Maximise ? Allow.Increase : Allow.Decrease,
            }
            : controls;

    private static double LargestCoefficient(ProgramRow row)
    {
        double largest = 0;
        foreach (var term in row.Terms)
            largest = Math.Max(largest, Math.Abs(term.Coefficient));
        return largest;
    }

    private static Tight FiniteLimits(ProgramRow row) =>
        (double.IsFinite(row.Lower) ? Tight.Lower : Tight.Neither)
        | (double.IsFinite(row.Upper) ? Tight.Upper : Tight.Neither);

    private static Position PositionOf(Tight tight) =>
        tight switch
        {
            Tight.Neither => Position.Own,
            Tight.Lower => Position.AtLower,
            Tight.Upper => Position.AtUpper,
            _ => Position.Fixed,
        };

    /// <summary>
    /// A slack row has the price 0 if the plan is optimal, and is left out. If the plan may lose, any row may have a
    /// price, but none in an integer program, whose rivals then carry all the columns.
    /// </summary>
    private int[] FindPricedRows(int period)
    {
        if (!MayLose)
            return Standing[period].PricedRows;
        return IsInteger ? [] : Arrays.Indices(Model.PeriodAt(period).Rows.Length);
    }

    private double[] ValuesOnBounds(int period)
    {
        var data = Model.PeriodAt(period);
        var given = Model.PlanAt!(period).Value;
        return Arrays.Of(given.Length, j => Standing[period].Columns[j] switch
            {
                _ when Model.IsInteger(j) => Math.Round(given[j]),
                Tight.Neither => given[j],
                Tight.Upper => data.Upper[j],
                _ => data.Lower[j],
            });
    }

    private double DefaultPriceBound()
    {
        if (Timeline.IsFinite)
            return double.PositiveInfinity;

        var bound = CostBound / (1 - Discount);
        if (Controls.Margin == 0)
            return bound;

        // The default must at least leave room for the margin on every inequality.
        var rows = Enumerable.Range(0, Timeline.Sample).SelectMany(period => Model.PeriodAt(period).Rows);
        return Math.Max(bound, 2 * Controls.Margin * rows.Select(LargestCoefficient).DefaultIfEmpty().Max());
    }

    private double BoundOnPrice(ProgramRow row)
    {
        if (row.PriceBound is { } stated)
            return stated;
        var largest = LargestCoefficient(row);
        return largest > 0 ? BoundOnPrices / largest : BoundOnPrices;
    }

    private PriceBox MakeBox(int period)
    {
        var pattern = Standing[period];
        var rows = Model.PeriodAt(period).Rows;
        var box = PriceBox.Within(PricedRows(period).Length, 0);
        foreach (var (i, row) in PricedRows(period).Index())
        {
            var bound = BoundOnPrice(rows[row]);
            var limits = MayLose ? FiniteLimits(rows[row]) : pattern.Rows[row];
            box.Lower[i] = limits.HasFlag(Tight.Upper) ? -bound : Controls.Margin;
            box.Upper[i] = limits.HasFlag(Tight.Lower) ? bound : 0 - Controls.Margin;
            if (box.Lower[i] > box.Upper[i])
                throw new InputException(NoRoomForMargin(period, i, bound));
        }

        return box;
    }

    private string NoRoomForMargin(int period, int row, double bound) =>
        $"margin and priceBound contradict each other: the price of {Words.Quote(Wording.RowName(period, row))} "
        + $"may be at most {Words.Number(bound)} in size.";

    private Structure MakeStructure(int period)
    {
        List<Link> links = [];
        for (var ahead = 0; ahead <= Model.Reach; ahead++)
        {
            var entries = EntriesAhead(period, ahead);
            if (entries.Count > 0)
                links.Add(
                    new(ahead, SparseColumns.FromRows(CostsAt(period).Count, entries), Math.Pow(Discount, ahead))
                );
        }

        var positions = Array.ConvertAll(Standing[period].Columns, PositionOf);
        foreach (var column in Model.Integers)
            positions[column] = Position.Fixed;
        if (IsInteger && MayLose)
            Array.Fill(positions, Position.Fixed);
        return new([.. links], positions, Model.PeriodAt(period).Features);
    }

    /// <summary>The entries of a period's columns in the priced rows of a period so many ahead.</summary>
    private List<(int Column, int Row, double Value)> EntriesAhead(int period, int ahead)
    {
        var later = period + ahead;
        var rows = Model.PeriodAt(later).Rows;
        List<(int Column, int Row, double Value)> entries = new(2 * CostsAt(period).Count);
        foreach (var (i, row) in PricedRows(later).Index())
        {
            foreach (var term in rows[row].Terms)
            {
                if (term.Lag == ahead && term.Coefficient != 0)
                    entries.Add((Model.ColumnOf(later, rows[row], term), i, term.Coefficient));
            }
        }

        return entries;
    }
}
