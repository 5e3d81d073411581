using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>Turns any problem into the inverse form: applies its controls, and turns rewards into costs.</summary>
internal sealed class FormBuilder
{
    private readonly PosedProblem problem;
    private readonly CostMap map;
    private readonly Memo<Source, Stage> stages = new();
    private readonly EndlessTail? endless;

    public FormBuilder(PosedProblem problem)
    {
        this.problem = problem;
        if (!problem.HasPlan)
            throw new InputException($"there is no {problem.Wording.Nouns.Plan} to make optimal. Give one.");

        Weighting = problem.Weighting;
        map = problem.WithConditions(problem.CostMap);
        endless = problem.Endless is null ? null : new EndlessTail(problem);
        var cache = new PeriodCache<Stage>(problem.Timeline, Make);
        Form = map.ApplyTo(
            new InverseForm
            {
                Timeline = problem.Timeline,
                Discount = problem.Discount,
                Persistence = problem.Persistence,
                WeightDecay = problem.WeightDecay,
                StageAt = period => cache[period],
                PricesAt = problem.PricesAt,
                Tail = Tail.Of(
                    problem.Timeline,
                    cycleIsExact: map.HasSharedUnknowns && problem.PricesRepeat,
                    zeroingDistance: endless is null ? null : horizon => endless.Distance(horizon, cache[horizon])
                ),
            }
        );
    }

    public InverseForm Form { get; }

    public Weighting Weighting { get; }

    /// <summary>What the form's shared stage stands for, if it has one.</summary>
    public CostMap? Shared => map.HasSharedUnknowns ? map : null;

    /// <summary>Why a model that never repeats has no upper bound, as far as its periods have been built.</summary>
    public string? NoUpperBoundBecause => endless?.NoBoundBecause;

    /// <summary>
    /// Finds the weights over all time beforehand, where that may take long. Otherwise the form finds them as it needs
    /// them, and cannot be stopped meanwhile.
    /// </summary>
    /// <returns>False if it was cancelled.</returns>
    public bool TryPrepare(CancellationToken cancellation)
    {
        try
        {
            Weighting.Prepare(Form, cancellation);
            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }

    private Stage Make(int period)
    {
        var source = new Source(problem.StructureAt(period), problem.CostsAt(period));
        return stages.Get(source, () =>
            map.ApplyTo(OwnStage(period, source.Structure, source.Costs), period, problem.Sign)
        );
    }

    private Stage OwnStage(int period, Structure structure, CostSheet sheet)
    {
        var lower = new double[sheet.Count];
        var upper = new double[sheet.Count];
        var errors = new Diagnostics();
        for (var j = 0; j < sheet.Count; j++)
        {
            var (least, most) = problem.Limits.Combine(problem, period, sheet, j);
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

    private string Conflict(int period, int column, CostSheet sheet)
    {
        var name = problem.Wording.CostOf(period, column);
        return problem.Limits.Conflict(name, sheet.Cost[column], sheet.LowerOf(column), sheet.UpperOf(column))!;
    }

    private sealed record Source(Structure Structure, CostSheet Costs);
}
