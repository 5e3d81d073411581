using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>A model, with the policy or plan that someone follows and the controls on what may change.</summary>
internal abstract class PosedProblem
{
    private double? costBound;

    protected PosedProblem(Controls controls, IEnumerable<Warning> warnings)
    {
        SettingRules.Check(controls);
        Controls = Freezing.Apply(controls);
        Warnings = [.. warnings];
    }

    /// <summary>What may change.</summary>
    public Controls Controls { get; }

    /// <summary>What was noticed in reading the problem.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>The periods as they were understood, such as "2015-01 to 2025-12, then the last 12 for ever".</summary>
    public virtual string Periods => StatedTimeline.ToString();

    /// <summary>The timeline of the model's data.</summary>
    public abstract Timeline StatedTimeline { get; }

    /// <summary>The timeline on which the plan's pattern repeats too, which may be longer.</summary>
    public abstract Timeline Timeline { get; }

    /// <summary>Whether it is a process that can end, and so is solved "to the end" and not "for ever".</summary>
    public virtual bool CanEnd => false;

    /// <summary>Whether a column is an action in a state, as in a decision process, and not a quantity.</summary>
    public virtual bool HasActions => false;

    /// <summary>Whether nothing but reaching an end keeps its sums finite.</summary>
    public virtual bool MustReachAnEnd => false;

    /// <summary>Whether some columns are whole numbers, so that rivals take the place of their conditions.</summary>
    public virtual bool IsInteger => false;

    /// <summary>Whether it is the linear relaxation of a model that has such columns.</summary>
    public virtual bool IsRelaxation => false;

    /// <summary>Where several plans are observed, the name of each one's case.</summary>
    public virtual IReadOnlyList<string> CaseNames => [];

    /// <summary>Where the policy was drawn from a log: the share of the log's decisions that it makes.</summary>
    public virtual double? Agreement => null;

    public abstract double Discount { get; }

    public abstract bool Maximise { get; }

    public abstract bool HasPlan { get; }

    public abstract EndlessBounds? Endless { get; }

    public abstract Wording Wording { get; }

    /// <summary>What turns the user's numbers into costs.</summary>
    public double Sign => Maximise ? -1 : 1;

    /// <summary>See <see cref="InverseForm.Persistence"/>.</summary>
    public virtual double Persistence => Discount;

    /// <summary>For one period, as <see cref="Discount"/> is. The settings are for one unit of the labels.</summary>
    public double WeightDecay
    {
        get
        {
            var fallsWithDiscount = Controls.Distance == DistanceKind.Payout && Discount < 1;
            return Controls.WeightDecay is { } decay && !fallsWithDiscount
                ? StatedTimeline.Labels.PerStep(decay)
                : Discount;
        }
    }

    /// <summary>The median cost. It is a scale for arithmetic, and sets no tolerance.</summary>
    public double TypicalCost => Sizes.Median > 0 ? Sizes.Median : 1;

    /// <summary>What stands in for a cost of 0 where a tolerance needs a size.</summary>
    public double SmallestCost => Sizes.Smallest > 0 ? Sizes.Smallest : 1;

    /// <summary>The size of the largest cost.</summary>
    public virtual double LargestCost => Sizes.Largest;

    public Weighting Weighting => field ??= MakeWeighting();

    /// <summary>How the costs may move.</summary>
    public CostMap CostMap => field ??= CostMap.Of(this);

    /// <summary>
    /// The limits on single costs. With parameters, the controls on how far numbers move act on those.
    /// </summary>
    public CostLimits Limits => field ??= new(Controls.Parameters is null ? Controls : new(), CostBound);

    public double CostBound => costBound ??= CostBounds.Of(this);

    /// <summary>The price bound of a staged program that repeats. Null for any other.</summary>
    public virtual double? PriceBound => null;

    /// <summary>Whether <see cref="WithConditions"/> adds any, so that every change must be an unknown.</summary>
    public virtual bool HasConditionsOnChanges => false;

    /// <summary>Whether prices can be taken to repeat whenever the costs do.</summary>
    public virtual bool PricesRepeat => false;

    private CostSpread Sizes => field ??= CostSpread.Of(Timeline.Sample, CostsAt);

    /// <summary>Whether a decision is so dear that the cost bound leaves it out.</summary>
    public virtual bool IsPricedOut(int period, int column) => false;

    /// <summary>The same number in every period for the same decision.</summary>
    public abstract long DecisionKey(int period, int column);

    /// <summary>The same number for all the costs to which a tie gives one change.</summary>
    public virtual long TieKey(int period, int column) => DecisionKey(period, column);

    /// <summary>What the user calls the tied change of this cost.</summary>
    public virtual SharedMeaning TieMeaning(int period, int column)
    {
        var decision = Wording.DecisionAt(period, column);
        return new(decision.Title, decision.Action);
    }

    public abstract CostSheet CostsAt(int period);

    public abstract Structure StructureAt(int period);

    public abstract PriceBox PricesAt(int period);

    public abstract PosedProblem With(Controls controls);

    /// <summary>The same problem with other costs, one array for each period of the timeline.</summary>
    public abstract PosedProblem With(Controls controls, Timeline timeline, IReadOnlyList<double[]> costs);

    /// <summary>The controls with other values for the parameters, if there are any.</summary>
    public Controls ControlsAt(IEnumerable<double> values) =>
        Controls with
        {
            Parameters = Controls.Parameters?.Zip(values, (old, value) => old with { Value = value }).ToList(),
        };

    /// <summary>The unknown changes, with any conditions that the plan puts on them beside those on prices.</summary>
    public virtual CostMap WithConditions(CostMap changes) => changes;

    /// <summary>Other readings of a plan that is known only roughly, each with what it assumes.</summary>
    public virtual IEnumerable<(PosedProblem Problem, string Assumption)> CloseCalls() => [];

    protected virtual Weighting MakeWeighting() => Weighting.Of(this);
}

/// <summary>One period's entries and the plan's position on each column: all of a stage but its costs.</summary>
internal sealed class Structure(Link[] links, Position[] positions, SparseColumns? features = null)
{
    public Link[] Links { get; } = links;

    public Position[] Positions { get; } = positions;

    /// <summary>How much each cost moves with each parameter.</summary>
    public SparseColumns? Features { get; } = features;

    /// <summary>See <see cref="Stage.Terminal"/>.</summary>
    public double[]? Terminal { get; init; }
}

/// <summary>What a column stands for.</summary>
/// <param name="Name">The state, or the column's name with its period.</param>
/// <param name="Action">The action, for a decision process.</param>
/// <param name="Family">The same number in every period for the same decision.</param>
/// <param name="Title">The name without its period.</param>
internal readonly record struct ColumnLabel(string Name, string? Action, long Family, string Title);
