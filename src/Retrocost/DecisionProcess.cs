using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost;

/// <summary>A Markov decision process, given as a function of the period, which counts from 1.</summary>
public sealed class DecisionProcess
{
    private readonly ProcessDraft draft;
    private readonly Timeline timeline;
    private readonly double discount;
    private readonly EndlessBounds? endless;
    private readonly Action<int, Choices> describe;
    private readonly PeriodCache<DescribedPeriod> periods;
    private readonly IReadOnlySet<int> ends;

    private DecisionProcess(double discount, Timeline timeline, EndlessBounds? endless, Action<int, Choices> describe)
    {
        Func<string, double, string?> rule = endless is null ? SettingRules.ZeroToOne : SettingRules.Fraction;
        SettingRules.Require(rule("discount", discount));
        this.discount = discount;
        this.timeline = timeline;
        this.endless = endless;
        this.describe = describe;
        draft = new(timeline) { LooksAhead = discount > 0 };
        periods = new(timeline, Describe);
        _ = periods[timeline.Sample - 1];
        ends = draft.Ends(period => periods[period].Moves);
    }

    /// <summary>
    /// Creates a process of <paramref name="periods"/> periods, whose last <paramref name="repeat"/> then go on for
    /// ever, or until it reaches an end. The discount may be 1 where the policy is certain to reach one.
    /// </summary>
    /// <exception cref="InputException">The process is not well formed.</exception>
    public static DecisionProcess Create(double discount, int periods, int repeat, Action<int, Choices> describe) =>
        new(discount, SettingRules.Repeating(periods, repeat), null, describe);

    /// <summary>
    /// Creates a process that stops after <paramref name="periods"/> periods. Only <see cref="Choices.SetTerminal"/>
    /// counts after them, and the discount may be 1.
    /// </summary>
    /// <exception cref="InputException">The process is not well formed.</exception>
    public static DecisionProcess CreateFinite(double discount, int periods, Action<int, Choices> describe) =>
        new(discount, SettingRules.Repeating(periods, repeat: 1).First(periods), null, describe);

    /// <summary>Creates a process that never repeats, and whose states may grow. Periods are built as needed.</summary>
    /// <exception cref="InputException">The process is not well formed.</exception>
    public static DecisionProcess CreateEndless(double discount, EndlessBounds bounds, Action<int, Choices> describe) =>
        new(discount, SettingRules.Endless(bounds), bounds, describe);

    /// <summary>
    /// Finds the nearest costs under which the policy is optimal. Short for <see cref="WithPolicy"/> and
    /// <see cref="Problem.NearestCosts"/>.
    /// </summary>
    public Answer NearestCosts(
        Func<int, string, string?> policy,
        Controls? controls = null,
        SolveOptions? options = null,
        CancellationToken cancellation = default
    ) => WithPolicy(policy, controls).NearestCosts(options, cancellation);

    /// <summary>
    /// Adds a policy, which repeats with the process: the action for a period and a state. It may be null for a state
    /// that has a single action, or that <see cref="Controls.Start"/> does not lead to.
    /// </summary>
    public Problem WithPolicy(Func<int, string, string?> policy, Controls? controls = null) =>
        Pose(PolicyFunction.Of(policy), controls);

    /// <summary>Adds a policy that draws its action by lot. Every action that it may draw must be optimal.</summary>
    public Problem WithRandomisedPolicy(
        Func<int, string, IEnumerable<(string Action, double Probability)>> policy,
        Controls? controls = null
    ) => Pose(new PolicyFunction(policy), controls);

    /// <summary>The process with no policy, for <see cref="Problem.Forward"/>.</summary>
    public Problem WithoutPolicy(Controls? controls = null) => Pose(null, controls);

    /// <summary>
    /// Adds the policy that a log suggests: each state's most frequent action, or all of them where several are level.
    /// A state that the log lacks takes its best action, given the others.
    /// </summary>
    /// <exception cref="InputException">The log has a decision that the process does not offer.</exception>
    public Problem WithLog(IEnumerable<Decision> log, Controls? controls = null)
    {
        var diagnostics = new Diagnostics();
        var model = ModelForLog(controls?.Parameters, diagnostics);
        model = LogPolicy.Apply(model, Bind(log, model, diagnostics), diagnostics);
        return new(new ProcessProblem(PricedOut.Drop(model, diagnostics), controls ?? new(), diagnostics.Warnings));
    }

    /// <summary>
    /// Finds the values of the parameters, within their limits, under which a log is most likely. Each decision is
    /// taken to be the best one after Gumbel noise on every cost, by someone who expects such noise later too.
    /// </summary>
    /// <param name="log">The decisions, in any order.</param>
    /// <param name="parameters">What the costs move with. See <see cref="CostEntry.MovesWith"/>.</param>
    /// <param name="options">The noise, and the kind of standard error.</param>
    /// <param name="cancellation">Stops the search, which then returns the likeliest values so far.</param>
    /// <exception cref="InputException">The log has a decision that the process does not offer.</exception>
    public FitResult Fit(
        IEnumerable<Decision> log,
        IReadOnlyList<Parameter> parameters,
        FitOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var controls = new Controls { Parameters = parameters.Count > 0 ? parameters : null };
        var diagnostics = new Diagnostics();
        var model = ModelForLog(controls.Parameters, diagnostics);
        var decisions = Bind(log, model, diagnostics);
        var task = new FitTask(new(model, controls, diagnostics.Warnings), decisions, options ?? new());
        return new(Estimator.Fit(task, cancellation));
    }

    private static DecisionLog Bind(IEnumerable<Decision> log, ProcessModel model, Diagnostics diagnostics) =>
        new LogBinding(LogRows.Of(log), model, diagnostics).Bind(row => row.Period - 1);

    /// <summary>A period whose moves are those of the one before shares them.</summary>
    private DescribedPeriod Describe(int period)
    {
        var choices = new Choices(draft, period + 1);
        describe(period + 1, choices);
        var described = choices.Build();
        draft.CheckParts(described.Moves);
        var before = period > 0 ? periods[period - 1].Moves : Moves.None;
        return before.SameAs(described.Moves) ? described with { Moves = before } : described;
    }

    private Problem Pose(PolicyFunction? policy, Controls? controls)
    {
        controls ??= new();
        SettingRules.Check(controls);
        var model = Model(controls.Parameters);
        return Problem.Of(policy?.AddTo(model) ?? model, controls);
    }

    private ProcessModel ModelForLog(IReadOnlyList<Parameter>? parameters, Diagnostics diagnostics)
    {
        if (timeline.IsEndless)
            throw new InputException("a log needs a process that repeats or stops, and this one does neither.");
        return PossibleChoices.Of(ImpliedRules.Apply(Model(parameters), diagnostics), diagnostics);
    }

    private ProcessModel Model(IReadOnlyList<Parameter>? parameters)
    {
        var cache = new PeriodCache<ProcessPeriod>(timeline, period =>
        {
            var (moves, entries) = periods[period];
            var sheet = CostEntry.Sheet(entries);
            var features = parameters is null ? null : CostEntry.Amounts(entries, sheet.Cost, parameters);
            return new(moves, sheet, null, features);
        });
        return new(timeline, discount, draft.HasRewards == true, draft.States, draft.Actions, period => cache[period])
        {
            Endless = endless,
            Parts = draft.Parts,
            Ends = ends,
            Terminal = draft.Terminal,
        };
    }
}
