using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>Turns any problem into the inverse form: applies its controls, and turns rewards into costs.</summary>
internal sealed class FormBuilder
{
    private readonly PosedProblem problem;
    private readonly Memo<Source, Stage> stages = new();
    private readonly EndlessTail? endless;

    public FormBuilder(PosedProblem problem)
    {
        this.problem = problem;
        if (!problem.HasPlan)
            throw new InputException($"there is no {problem.Wording.Nouns.Plan} to make optimal. Give one.");

        Weighting = problem.Weighting;

        // With parameters, the controls on how far numbers move act on them and not on the costs.
        var controlsOnCosts = problem.Controls.Parameters is null ? problem.Controls : new Controls();
        Limits = new CostLimits(controlsOnCosts, problem.CostBound);
        Shared = MakeShared();
        endless = problem.Endless is null ? null : new EndlessTail(problem, hasShared: Shared is not null);
        var cache = new PeriodCache<Stage>(problem.Timeline, Make);
        Form = new InverseForm
        {
            Timeline = problem.Timeline,
            Discount = problem.Discount,
            Persistence = problem.Persistence,
            WeightDecay = problem.WeightDecay,

            StageAt = period => cache[period],
            PricesAt = problem.PricesAt,
            Shared = Shared is null ? null : Shared.Part,
            CycleIsExact = Shared is not null && problem.PricesRepeat && problem.Timeline.Repeats,
            LaterDistance = endless is null ? null : horizon => endless.Distance(horizon, cache[horizon]),
        };
        if (Shared is null)
            Form = Weighting.ApplyTo(Form);
    }

    public InverseForm Form { get; }

    public CostLimits Limits { get; }

    public Weighting Weighting { get; }

    public CostMap? Shared { get; }

    /// <summary>Why a model that never repeats has no upper bound, as far as its periods have been built.</summary>
    public string? NoUpperBoundBecause => endless?.NoBoundBecause;

    private CostMap? MakeShared()
    {
        if (problem.Controls.Parameters is not null)
            return problem.WithConditions(new ParameterMap(problem));
        if (problem.Controls.TieOverTime || problem.HasConditionsOnChanges)
            return problem.WithConditions(new TiedMap(problem, Limits, Weighting));
        return null;
    }

    private Stage Make(int period)
    {
        var source = new Source(problem.StructureAt(period), problem.CostsAt(period));
        return stages.Get(source, () => WithShared(period, OwnStage(period, source.Structure, source.Costs)));
    }

    private Stage OwnStage(int period, Structure structure, CostSheet sheet)
    {
        var lower = new double[sheet.Count];
        var upper = new double[sheet.Count];
        var errors = new Diagnostics();
        for (var j = 0; j < sheet.Count; j++)
        {
            var (least, most) = Limits.Combine(problem, period, sheet, j);
            lower[j] = problem.Maximise ? -most : least;
            upper[j] = problem.Maximise ? -least : most;
            if (least <= most)
                endless?.Admit(period, j, least, most);
            else
                errors.Error(sheet.File, sheet.LineOf(j), Conflict(period, j, sheet));
        }

        errors.ThrowIfAny();
        var cost = sheet.Cost.Times(problem.Sign);
        var weight = sheet.Weight ?? Arrays.Filled(sheet.Count, 1.0);
        return new(structure.Links, cost, weight, lower, upper, structure.Positions, problem.Controls.Margin)
        {
            Terminal = structure.Terminal,
        };
    }

    /// <summary>Where there are shared unknowns, a stage's own costs are frozen and move only through them.</summary>
    private Stage WithShared(int period, Stage stage)
    {
        if (Shared is null)
            return stage;

        return stage with
        {
            Links = [.. stage.Links, new Link(Link.Shared, Shared.Amounts(period), -problem.Sign)],
            Weight = Shared.FrozenWeights(stage.Weight),
            Lower = stage.Cost,
            Upper = stage.Cost,
        };
    }

    private string Conflict(int period, int column, CostSheet sheet)
    {
        var name = problem.Wording.CostOf(period, column);
        return Limits.Conflict(name, sheet.Cost[column], sheet.LowerOf(column), sheet.UpperOf(column))!;
    }

    private sealed record Source(Structure Structure, CostSheet Costs);
}
