using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Processes;

/// <summary>
/// A decision process as a problem. A row is a state in a period, a column is a choice, and prices are costs-to-go.
/// An end has no row: what it is worth goes with the choices that lead there.
/// </summary>
internal sealed class ProcessProblem : PosedProblem
{
    private readonly PeriodCache<Onward> onward;
    private readonly PeriodCache<Structure> structures;
    private readonly Memo<(Moves Now, Moves Later), Onward> sharedOnward = new();
    private readonly Memo<(Onward, double[]? Policy, SparseColumns? Features), Structure> sharedStructures = new();
    private readonly StartRows start;
    private readonly Reach? reach;
    private readonly TieGroups ties;
    private readonly Diagnostics errors = new();

    public ProcessProblem(ProcessModel model, Controls controls, IEnumerable<Warning> warnings)
        : this(ParameterLevels.Expand(model, controls), warnings.Union(ProcessControls.Ignored(controls, model))) { }

    private ProcessProblem(ControlledProcess process, IEnumerable<Warning> warnings)
        : base(ProcessControls.WithDefaults(process.Controls, process.Model), warnings)
    {
        var (model, controls) = process;
        Model = model;
        ties = new(model, controls.TieAcross ?? []);
        onward = new(model.Timeline, MakeOnward);
        start = StartRows.Of(model, controls.Start);
        reach = controls.Start is not null && HasPlan ? new Reach(model, Start, NextAt) : null;
        Timeline = reach?.Timeline ?? model.Timeline;
        structures = new(Timeline, MakeStructure);
        _ = StructureAt(Timeline.Sample - 1);
    }

    public ProcessModel Model { get; }

    /// <summary>The probability of each row of the first period.</summary>
    public double[] Start => start.Probabilities;

    /// <summary>The expected terminal value of starting at an end, with the user's sign.</summary>
    public double TerminalAtStart => start.Terminal;

    public override Timeline StatedTimeline => Model.Timeline;
    public override Timeline Timeline { get; }
    public override double Discount => Model.Discount;
    public override bool Maximise => Model.Maximise;
    public override bool HasPlan => Model.PeriodAt(0).Policy is not null;
    public override EndlessBounds? Endless => Model.Endless;
    public override Wording Wording => field ??= new ProcessWording(this);
    public override bool HasActions => true;
    public override bool MustReachAnEnd => Model.MustReachAnEnd;
    public override double? Agreement => Model.Agreement;
    public override bool PricesRepeat => true;
    public override double LargestCost => Math.Max(PricedOut.LargestOther(Model), LargestTerminal);

    public override double Persistence => Model.MustReachAnEnd ? 1 - (1 / ValueBounds.Steps) : Discount;

    public override bool CanEnd =>
        Timeline.HasLastPeriod
        || Model.Ends.Count > 0
        || Model.DistinctPeriods.Any(period => period.Moves.Done is not null);

    public override string Periods => Model.Timeline.Describe(CanEnd ? "to the end" : "for ever") + NamedEnds();

    public double LargestTerminal => Model.Terminal.Count == 0 ? 0 : Model.Terminal.Values.Max(Math.Abs);

    /// <summary>How often the given policy meets each choice.</summary>
    public GivenOccupancies Occupancies => field ??= new(this);

    public GivenValues GivenValues => field ??= new(this);

    private ValueBounds ValueBounds => field ??= new(this);

    /// <summary>A period's choices. After the last period there are none.</summary>
    public Moves MovesAt(int period) => Model.Timeline.IsOver(period) ? Moves.None : Model.PeriodAt(period).Moves;

    /// <summary>Each choice's probabilities, by row of the next period. What they lack of 1 ends the process.</summary>
    public SparseColumns NextAt(int period) => onward[period].Next;

    public Onward OnwardAt(int period) => onward[period];

    /// <summary>Whether the policy must be optimal in this row.</summary>
    public bool Matters(int period, int row) => reach is null || reach[period][row];

    /// <summary>Whether there is a state, in some period of a timeline, to which the policy never leads.</summary>
    public bool HasStatesOffPath(Timeline timeline) =>
        reach is not null && Enumerable.Range(0, timeline.Periods).Any(period => reach[period].Contains(false));

    public override CostSheet CostsAt(int period) => Model.PeriodAt(period).Costs;

    public override long DecisionKey(int period, int column) =>
        Moves.Key(MovesAt(period).StateOf(column), MovesAt(period).Action[column]);

    public override long TieKey(int period, int column) => ties.KeyOf(MovesAt(period), column);

    public override SharedMeaning TieMeaning(int period, int column) => ties.MeaningOf(MovesAt(period), column);

    public override bool IsPricedOut(int period, int column) => Model.IsPricedOut(Model.PeriodAt(period), column);

    /// <summary>
    /// What each choice adds to the sum that is minimised: its cost, and the terminal values it meets.
    /// </summary>
    public double[] SignedCostsAt(int period) => Signed(period, CostsAt(period).Cost);

    /// <summary>For each period, what one unit of a shared unknown adds to <see cref="SignedCostsAt"/>.</summary>
    public Func<int, double[]> SignedAmountsOf(int unknown)
    {
        var unit = new double[CostMap.Count];
        unit[unknown] = Sign;
        return period =>
        {
            var amounts = CostMap.Amounts(period);
            var signed = new double[amounts.Columns];
            for (var choice = 0; choice < signed.Length; choice++)
                signed[choice] = amounts.Dot(choice, unit);
            return signed;
        };
    }

    /// <summary>Like <see cref="SignedCostsAt"/>, for other costs with the user's signs.</summary>
    public double[] Signed(int period, double[] costs)
    {
        if (onward[period].Terminal is { } terminal)
            return Arrays.Of(costs.Length, choice => (Sign * costs[choice]) + terminal[choice]);
        return Maximise ? costs.Times(-1) : costs;
    }

    public override Structure StructureAt(int period)
    {
        var structure = structures[period];
        errors.ThrowIfAny();
        return structure;
    }

    public override PriceBox PricesAt(int period) => ValueBounds.At(period);

    public override PosedProblem With(Controls controls) => new ProcessProblem(Model, controls, Warnings);

    public override PosedProblem With(Controls controls, Timeline timeline, IReadOnlyList<double[]> costs)
    {
        var periods = Arrays.Of(costs.Count, WithNewCosts);
        var model = Model with { Timeline = timeline, PeriodAt = period => periods[timeline.Listed(period)] };
        return new ProcessProblem(model, controls, []);

        ProcessPeriod WithNewCosts(int period) =>
            Model.PeriodAt(period) with
            {
                Costs = CostsAt(period).WithCosts(costs[period]),
            };
    }

    protected override Weighting MakeWeighting() =>
        Controls.Distance == DistanceKind.Payout ? new PayoutWeighting(this) : base.MakeWeighting();

    private string NamedEnds()
    {
        var names = Model.Ends.Order().Select(end => Words.Quote(Model.States[end]));
        return Model.Ends.Count switch
        {
            0 => "",
            1 => $"; {names.Single()} is an end",
            _ => $"; {Words.List(names, most: 8)} are ends",
        };
    }

    private Onward MakeOnward(int period)
    {
        var later = MovesAt(period + 1);
        return sharedOnward.Get((MovesAt(period), later), () => Onward.Of(Model, period, later));
    }

    /// <summary>Periods share a structure wherever their data are the same, as a year apart under until.</summary>
    private Structure MakeStructure(int period)
    {
        if (reach is not null)
            return NewStructure(period);

        var (_, _, policy, features) = Model.PeriodAt(period);
        return sharedStructures.Get((onward[period], policy, features), () => NewStructure(period));
    }

    private Structure NewStructure(int period)
    {
        var (moves, _, policy, features) = Model.PeriodAt(period);
        var own = new Link(0, moves.Own, 1);
        Link[] links = Timeline.IsOver(period + 1) ? [own] : [own, new Link(1, NextAt(period), -Discount)];
        var positions = policy is null ? new Position[moves.Count] : Positions(period, moves, policy);
        return new(links, positions, features) { Terminal = onward[period].Terminal };
    }

    private Position[] Positions(int period, Moves moves, double[] policy)
    {
        var positions = Array.ConvertAll(policy, probability => probability > 0 ? Position.Own : Position.AtLower);
        List<string> gaps = [];
        for (var row = 0; row < moves.States.Length; row++)
        {
            var ofState = positions.AsSpan(moves.FirstChoice[row], moves.CountOf(row));
            if (!Matters(period, row))
                ofState.Fill(Position.Unreached);
            else if (!ofState.Contains(Position.Own))
                gaps.Add(Words.Quote(Wording.RowName(period, row)));
        }

        if (gaps.Count > 0)
            errors.Error(Model.PolicyFile, 0, PolicyHasGaps(gaps, period));
        return positions;
    }

    private string PolicyHasGaps(List<string> states, int period)
    {
        var advice = reach is null
            ? "Give one for every state, or give start so that only the states it reaches need one."
            : "It can lead there from the start, so give one.";
        return $"the policy has no action for {Words.List(states)}{Wording.InPeriod(period)}. {advice}";
    }
}
