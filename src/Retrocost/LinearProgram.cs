using Retrocost.Common;
using Retrocost.Forward.Plans;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost;

/// <summary>A linear program, finite or without end. Periods count from 1, and a finite program is period 1.</summary>
public sealed class LinearProgram
{
    private readonly DescribedProgram described;
    private readonly ProgramModel model;
    private readonly string[] expanded;
    private readonly bool widens;

    private LinearProgram(DescribedProgram described, ProgramModel model, string[] expanded, bool widens)
    {
        this.described = described;
        this.model = model;
        this.expanded = expanded;
        this.widens = widens;
    }

    /// <summary>Creates a finite program, which may have integer columns.</summary>
    /// <exception cref="InputException">The program is not well formed.</exception>
    public static LinearProgram Create(Action<ProgramStage> describe, bool maximise = false) =>
        Of(1, Timeline.Finite, null, maximise, (_, stage) => describe(stage));

    /// <summary>
    /// Creates a program of <paramref name="periods"/> periods, whose last <paramref name="repeat"/> go on for ever.
    /// </summary>
    /// <exception cref="InputException">The program is not well formed.</exception>
    public static LinearProgram CreateStaged(
        double discount,
        int periods,
        int repeat,
        Action<int, ProgramStage> describe,
        bool maximise = false
    ) => Of(discount, SettingRules.Repeating(periods, repeat), null, maximise, describe);

    /// <summary>Creates a program that never repeats, and may grow. Its periods are built as needed.</summary>
    /// <exception cref="InputException">The program is not well formed.</exception>
    public static LinearProgram CreateEndless(
        double discount,
        EndlessBounds bounds,
        Action<int, ProgramStage> describe,
        bool maximise = false
    ) => Of(discount, SettingRules.Endless(bounds), bounds, maximise, describe);

    /// <summary>
    /// The same program with accounting columns, such as z in min z, z = 3x + 2y, replaced by the equations that
    /// define them, so that the costs in those are the ones that change. A * in a name matches anything.
    /// </summary>
    public LinearProgram Expand(params string[] columns) => new(described, model, [.. expanded, .. columns], widens);

    /// <summary>
    /// The same program, in which each row or bound that a plan breaks is moved to where the plan stands. The problem's
    /// warnings list them.
    /// </summary>
    public LinearProgram Widen() => new(described, model, expanded, widens: true);

    /// <summary>
    /// Finds the nearest costs under which the plan is optimal for ever. Short for <see cref="WithPlan"/> and
    /// <see cref="Problem.NearestCosts"/>.
    /// </summary>
    public Answer NearestCosts(
        Func<int, string, double> plan,
        Controls? controls = null,
        SolveOptions? options = null,
        CancellationToken cancellation = default
    ) => WithPlan(plan, controls).NearestCosts(options, cancellation);

    /// <summary>
    /// Adds a plan: the value of a column in a period. It repeats with the program, and must stay feasible as it does.
    /// </summary>
    /// <exception cref="InputException">The plan is not feasible, or a column cannot be expanded.</exception>
    public Problem WithPlan(Func<int, string, double> plan, Controls? controls = null) =>
        WithPartialPlan((period, column) => plan(period, column), controls);

    /// <summary>
    /// Adds a plan that gives null for the columns that were not observed. They are completed at their best.
    /// </summary>
    /// <exception cref="InputException">No completion is feasible, or a column cannot be expanded.</exception>
    public Problem WithPartialPlan(Func<int, string, double?> plan, Controls? controls = null)
    {
        controls ??= new();
        var notes = new Diagnostics();
        return Pose(Prepare(Described(Planned(model, plan), controls), notes), controls, notes);
    }

    /// <summary>
    /// Adds the plans of several cases of a finite program. They share one set of changes, each of which counts once,
    /// and their loss is the mean over the cases.
    /// </summary>
    /// <exception cref="InputException">The program is not finite, or a plan is not feasible in its case.</exception>
    public Problem WithPlans(IEnumerable<ObservedPlan> plans, Controls? controls = null)
    {
        controls ??= new();
        var observed = plans.ToList();
        var notes = new Diagnostics();
        var cases = new Cases(CaseNames(observed), Described(model, controls));
        var models = observed.ConvertAll(own =>
        {
            var planned = Planned(own.ModelFrom(model), (_, column) => own.Plan(column));
            return Prepare(own.WithAmounts(Described(planned, controls), controls.Parameters), notes);
        });
        return Pose(cases.Stack(models), controls, notes);
    }

    /// <summary>The program with no plan, for <see cref="Problem.Forward"/>.</summary>
    public Problem WithoutPlan() => Pose(Described(model, new()), new(), new());

    private static LinearProgram Of(
        double discount,
        Timeline timeline,
        EndlessBounds? endless,
        bool maximise,
        Action<int, ProgramStage> describe
    )
    {
        if (!timeline.IsFinite)
            SettingRules.Require(SettingRules.Fraction("discount", discount));
        var described = new DescribedProgram(timeline, endless, describe);
        return new(described, described.Model(discount, maximise), [], widens: false);
    }

    private static Problem Pose(ProgramModel prepared, Controls controls, Diagnostics notes)
    {
        PlanPreparation.Report(prepared, notes);
        return new(new ProgramProblem(prepared, controls, notes.Warnings));
    }

    private List<string> CaseNames(List<ObservedPlan> plans)
    {
        if (!model.Timeline.IsFinite)
            throw new InputException("only a finite program can have several observed plans.");
        if (plans.Count == 0)
            throw new InputException("there is no observed plan. Give at least one.");
        if (plans.CountBy(plan => plan.Name).FirstOrDefault(same => same.Value > 1) is { Key: { } twice })
            throw new InputException($"there are two plans for the case {Words.Quote(twice)}. Keep one.");
        return plans.ConvertAll(plan => plan.Name);
    }

    private ProgramModel Planned(ProgramModel bare, Func<int, string, double?> plan)
    {
        var values = new PeriodCache<PlanPeriod>(described.Timeline, period => model.Ask(plan, period));
        return bare with { PlanAt = period => values[period] };
    }

    private ProgramModel Prepare(ProgramModel planned, Diagnostics notes) =>
        new PlanPreparation(notes, CancellationToken.None)
        {
            Widens = widens,
            Completes = !model.Timeline.IsEndless,
        }.Apply(planned);

    /// <summary>With its accounting columns expanded, and its features.</summary>
    private ProgramModel Described(ProgramModel posed, Controls controls)
    {
        if (expanded.Length > 0)
            posed = new Expansion(posed, expanded).Apply();
        return controls.Parameters is { } parameters ? WithFeatures(posed, parameters) : posed;
    }

    private ProgramModel WithFeatures(ProgramModel posed, IReadOnlyList<Parameter> parameters) =>
        posed.WithPeriods(period =>
        {
            var data = posed.PeriodAt(period);
            return data with { Features = CostEntry.Amounts(described.EntriesAt(period), data.Costs.Cost, parameters) };
        });
}
