using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Programs;

/// <summary>
/// A linear program as a problem. Slack rows have the price 0, so they are left out. Prices put no condition on an
/// integer column: its <see cref="Rivals"/> do.
/// </summary>
internal sealed class ProgramProblem : PosedProblem
{
    private readonly PeriodCache<Structure> structures;
    private readonly PeriodCache<PriceBox> boxes;
    private double? defaultPriceBound;

    public ProgramProblem(ProgramModel model, Controls controls, IEnumerable<Warning> warnings)
        : this(model, controls, warnings, new PlanStanding(model, Reading.AsStated)) { }

    private ProgramProblem(ProgramModel model, Controls controls, IEnumerable<Warning> warnings, PlanStanding standing)
        : base(controls, warnings)
    {
        if (controls.Start is not null)
            throw new InputException("start is for decision processes, not for linear programs.");
        if (controls.Distance == DistanceKind.Payout)
            throw new InputException("a payout is for decision processes, not for linear programs.");

        Model = model;
        Standing = standing;
        structures = new(Timeline, MakeStructure);
        boxes = new(Timeline, MakeBox);
    }

    public ProgramModel Model { get; }

    public PlanStanding Standing { get; }

    public bool IsInteger => Model.Integers.Length > 0;

    /// <summary>The whole-number plans that are known, none of which may beat the plan.</summary>
    public IReadOnlyList<Rival> Rivals { get; private init; } = [];

    /// <summary>What the rivals of an integer program are measured against.</summary>
    public WholePlan WholePlan => field ??= new(Model, Standing[0]);

    public override Timeline StatedTimeline => Model.Timeline;
    public override Timeline Timeline => Standing.Timeline;
    public override double Discount => Model.Discount;
    public override bool Maximise => Model.Maximise;
    public override bool HasPlan => Model.PlanAt is not null;
    public override EndlessBounds? Endless => Model.Endless;
    public override bool HasConditionsOnChanges => IsInteger;
    public override Wording Wording => field ??= new ProgramWording(this);

    public override double? PriceBound => Timeline.Repeats && double.IsFinite(BoundOnPrices) ? BoundOnPrices : null;

    private double BoundOnPrices => Controls.PriceBound ?? (defaultPriceBound ??= DefaultPriceBound());

    public override CostSheet CostsAt(int period) => Model.PeriodAt(period).Costs;

    public override Structure StructureAt(int period) => structures[period];

    public override PriceBox PricesAt(int period) => boxes[period];

    public NamePattern PricedRow(int period, int row) =>
        Model.PeriodAt(period).Rows[Standing[period].PricedRows[row]].Name;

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
        return new ProgramProblem(model, controls, []);
    }

    public override CostMap WithConditions(CostMap changes) => IsInteger ? new RivalConditions(this, changes) : changes;

    public ProgramProblem WithRivals(IEnumerable<Rival> rivals) =>
        new(Model, Controls, Warnings, Standing) { Rivals = [.. rivals] };

    /// <summary>The same problem with no column held to whole numbers.</summary>
    public ProgramProblem Relaxed() => new(Model with { Integers = [] }, Controls, Warnings, Standing);

    public override IEnumerable<(PosedProblem Problem, string Assumption)> CloseCalls()
    {
        foreach (var (reading, assumption) in Standing.CloseCalls())
            yield return (new ProgramProblem(Model, Controls, [], new PlanStanding(Model, reading)), assumption);
    }

    private static double LargestCoefficient(ProgramRow row)
    {
        double largest = 0;
        foreach (var term in row.Terms)
            largest = Math.Max(largest, Math.Abs(term.Coefficient));
        return largest;
    }

    private static Position PositionOf(Tight tight) =>
        tight switch
        {
            Tight.Neither => Position.Own,
            Tight.Lower => Position.AtLower,
            Tight.Upper => Position.AtUpper,
            _ => Position.Fixed,
        };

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
        var box = PriceBox.Within(pattern.PricedRows.Length, 0);
        foreach (var (i, row) in pattern.PricedRows.Index())
        {
            var bound = BoundOnPrice(rows[row]);
            box.Lower[i] = pattern.Rows[row] == Tight.Lower ? Controls.Margin : -bound;
            box.Upper[i] = pattern.Rows[row] == Tight.Upper ? 0 - Controls.Margin : bound;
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
        return new([.. links], positions, Model.PeriodAt(period).Features);
    }

    /// <summary>The entries of a period's columns in the priced rows of a period so many ahead.</summary>
    private List<(int Column, int Row, double Value)> EntriesAhead(int period, int ahead)
    {
        var later = period + ahead;
        var rows = Model.PeriodAt(later).Rows;
        List<(int Column, int Row, double Value)> entries = new(2 * CostsAt(period).Count);
        foreach (var (i, row) in Standing[later].PricedRows.Index())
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
