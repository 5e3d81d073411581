using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Models.Processes;

namespace Retrocost.Forward.Conditions;

/// <summary>
/// All that a process's shared unknowns must meet: no choice may beat the policy, and no limit may be passed. There
/// are too many conditions to list, so it finds those that a given point breaks.
/// </summary>
/// <remarks>
/// With a start, the states off the policy's path take their best actions, which depend on the point. Any actions
/// there give a condition that is needed, and those that are best at a point give the strictest there.
/// </remarks>
internal sealed class PolicyConditions
{
    private readonly ProcessProblem problem;
    private readonly ProcessValues solver;
    private readonly bool hasStatesOffPath;
    private LinearValues values;

    /// <param name="problem">A process that repeats or stops, and whose costs move through shared unknowns.</param>
    /// <param name="form">Its inverse form.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    public PolicyConditions(ProcessProblem problem, InverseForm form, CancellationToken cancellation)
    {
        this.problem = problem;
        Program = new(form, form.Tail.Above, Math.Max(1, form.Timeline.Lead));
        solver = new(problem, problem.Timeline, cancellation);
        hasStatesOffPath = problem.HasStatesOffPath(problem.Timeline);
        values = LinearValues.OfGivenPolicy(problem, solver);
    }

    /// <summary>The finite program that holds the whole problem.</summary>
    public FiniteProgram Program { get; }

    public int Unknowns => Program.Blocks[^1].Box.Count;

    /// <summary>The columns that carry the unknowns' weights and limits.</summary>
    public Stage Shared => Program.Groups[^1].Stage;

    /// <summary>
    /// Whether, at the last point, a run off the policy's path gains without end. No condition here shows that.
    /// </summary>
    public bool HasEndlessGain => solver.NeverEndsFrom.Count > 0;

    private IEnumerable<int> Periods => Enumerable.Range(0, problem.Timeline.Periods);

    /// <summary>The finite limits of one column of the shared stage.</summary>
    public IEnumerable<Condition> LimitsOf(int column)
    {
        var rates = new double[Unknowns];
        Shared.Links[0].Matrix.AddColumnTo(rates, column, 1);
        if (double.IsFinite(Shared.Lower[column]))
            yield return new(FiniteProgram.SharedPeriod, column, -Shared.Lower[column], rates) { IsLower = true };
        if (double.IsFinite(Shared.Upper[column]))
            yield return new(FiniteProgram.SharedPeriod, column, Shared.Upper[column], rates.Times(-1));
    }

    public IEnumerable<Condition> BrokenLimits(Probe probe) =>
        Enumerable.Range(0, Shared.Count).SelectMany(LimitsOf).Where(limit => limit.At(probe) < 0);

    /// <summary>The conditions of the choices that beat the policy by more than a slack.</summary>
    public IEnumerable<Condition> BrokenChoices(Probe probe, double slack)
    {
        ChooseOffPath(probe);
        foreach (var period in Periods)
        {
            var stage = Program.Groups[period].Stage;
            foreach (var choice in Winners(period, probe, slack))
                yield return values.ConditionOn(period, choice, stage.MarginOf(choice));
        }
    }

    /// <summary>The program's prices at these unknowns.</summary>
    public double[] Prices(double[] unknowns)
    {
        var probe = new Probe(unknowns);
        ChooseOffPath(probe);
        var prices = new double[Program.Rows];
        foreach (var (period, offset, box) in Program.Blocks)
        {
            var own = period == FiniteProgram.SharedPeriod ? unknowns : values.ValuesAt(period, probe);
            for (var row = 0; row < box.Count; row++)
                prices[offset + row] = Math.Clamp(own[row], box.Lower[row], box.Upper[row]);
        }

        return prices;
    }

    /// <summary>
    /// The program's multipliers that go with multipliers on these conditions. A choice's is followed by the flow that
    /// balances it: along the policy from where the choice leads, less that from its own state. The rows of the
    /// unknowns are left for their own columns to balance.
    /// </summary>
    public double[] Multipliers(IReadOnlyList<(Condition Condition, double Multiplier)> active)
    {
        var multipliers = new double[Program.Columns];
        foreach (var (limit, multiplier) in active.Where(pair => pair.Condition.IsLimit))
            multipliers[Program.Groups[^1].Offset + limit.Column] += limit.IsLower ? -multiplier : multiplier;
        foreach (var same in active.Where(pair => !pair.Condition.IsLimit).GroupBy(pair => pair.Condition.Policy!))
            AddFlows(multipliers, same.Key, same);
        return multipliers;
    }

    /// <summary>The multipliers along a policy that bring the totals in the states' rows to 0.</summary>
    public double[] FlowsThatBalance(DoubleDouble[] totals, double[][] policy)
    {
        var arrivals = solver.ZeroForEachState();
        foreach (var period in Periods)
        {
            var offset = Program.Blocks[InProgram(period)].Offset;
            arrivals[period] = Arrays.Of(arrivals[period].Length, row => -totals[offset + row].Rounded);
        }

        var multipliers = new double[Program.Columns];
        AddVisits(multipliers, policy, arrivals);
        return multipliers;
    }

    private void AddFlows(double[] multipliers, double[][] policy, IEnumerable<(Condition, double)> choices)
    {
        var arrivals = solver.ZeroForEachState();
        foreach (var ((period, choice, _, _), multiplier) in choices)
        {
            multipliers[OffsetOf(period) + choice] += multiplier;
            arrivals[period][problem.MovesAt(period).Own.Row[choice]] -= multiplier;
            var later = arrivals[problem.Timeline.Listed(period + 1)];
            problem.NextAt(period).AddColumnTo(later, choice, problem.Discount * multiplier);
        }

        AddVisits(multipliers, policy, arrivals);
    }

    private void AddVisits(double[] multipliers, double[][] policy, double[][] arrivals)
    {
        var visits = solver.Visits(policy, arrivals);
        foreach (var period in Periods)
        {
            var rows = problem.MovesAt(period).Own.Row;
            var offset = OffsetOf(period);
            for (var choice = 0; choice < rows.Length; choice++)
                multipliers[offset + choice] += policy[period][choice] * visits[period][rows[choice]];
        }
    }

    /// <summary>Where the first period is in the cycle already, the program's cycle has it last.</summary>
    private int InProgram(int period)
    {
        var isRepeatedLater = problem.Timeline.InCycle(period) && period < Program.Horizon;
        return isRepeatedLater ? period + problem.Timeline.Cycle : period;
    }

    private int OffsetOf(int period) => Program.Groups[InProgram(period)].Offset;

    private void ChooseOffPath(Probe probe)
    {
        if (!hasStatesOffPath)
            return;

        var start = Policies.Copy(values.Policy);
        var costs = Arrays.Of(start.Length, period => values.CostsAt(period, probe));
        values = values.With(solver.Improve(period => costs[period], keepPolicy: true, start).Policy, solver);
    }

    /// <summary>
    /// The choices of a randomised policy have leads whose mean is 0, so if none of them wins, they are all level.
    /// </summary>
    private List<int> Winners(int period, Probe probe, double slack)
    {
        var stage = Program.Groups[period].Stage;
        var rows = problem.MovesAt(period).Own.Row;
        var next = problem.NextAt(period);
        var costs = values.CostsAt(period, probe);
        var now = values.ValuesAt(period, probe);
        var later = values.ValuesAt(period + 1, probe);
        var policy = values.Policy[period];
        var discount = problem.Discount;
        List<int> winners = [];
        for (var choice = 0; choice < costs.Length; choice++)
        {
            if (policy[choice] == 1 || stage.Position[choice] == Position.Unreached)
                continue;

            var lead = costs[choice] + (discount * next.Dot(choice, later)) - now[rows[choice]];
            var least = probe.IsDirection ? 0 : stage.MarginOf(choice) - slack - Negligible(stage, choice);
            if (lead < least)
                winners.Add(choice);
        }

        return winners;
    }

    private double Negligible(Stage stage, int choice) =>
        ConditionCheck.Tolerance(Program.Sizes, stage.Margin, stage.Cost[choice])
        * (Tolerances.Drop / Tolerances.Condition);
}
