using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models.Losses;
using Retrocost.Models.Processes;

namespace Retrocost.Solving.Inexact;

/// <summary>
/// The best policy at some values of the shared unknowns. At any other values the given policy loses at least what it
/// does against this one, which is a plane below the loss.
/// </summary>
/// <param name="Unknowns">The values.</param>
/// <param name="Loss">The loss there.</param>
/// <param name="Slope">How the plane rises with each unknown.</param>
/// <param name="Choices">The choices that the best policy makes in each period.</param>
internal sealed record LossPlane(double[] Unknowns, double Loss, double[] Slope, int[][] Choices)
{
    public double At(double[] unknowns) =>
        Loss + Enumerable.Range(0, Slope.Length).Sum(k => Slope[k] * (unknowns[k] - Unknowns[k]));
}

/// <summary>Finds the loss of a decision process's policy at given costs, by policy iteration.</summary>
internal sealed class BestPolicies
{
    private readonly LossModel model;
    private readonly ProcessProblem problem;
    private readonly Timeline timeline;
    private readonly ProcessValues solver;
    private readonly double[] given;
    private double[][]? lastPolicy;

    private BestPolicies(LossModel model, ProcessProblem problem, CancellationToken cancellation)
    {
        this.model = model;
        this.problem = problem;
        problem.Occupancies.Prepare(cancellation);
        var kind = problem.Timeline.Repeats ? ProgramKind.Cycle : ProgramKind.Truncation;
        Program = new(model.Form, kind, Math.Max(1, problem.Timeline.Lead));
        timeline = LossModel.TimelineOf(Program);
        solver = new(problem, timeline, cancellation);
        given =
        [
            .. Enumerable
                .Range(0, Program.Periods)
                .SelectMany(period => model.Totals(timeline, period).Columns.AboveLower),
        ];
    }

    /// <summary>The shortest program that covers all time.</summary>
    public FiniteProgram Program { get; }

    public int Unknowns => Program.SharedBlock < 0 ? 0 : Program.Blocks[^1].Box.Count;

    /// <summary>Null unless the problem is a process whose periods are all known and all count.</summary>
    public static BestPolicies? For(LossModel model, SolveOptions options, CancellationToken cancellation) =>
        model.Problem is ProcessProblem { Timeline.IsEndless: false } process && options.Horizon is null
            ? new(model, process, cancellation)
            : null;

    /// <summary>Solves a penalty whose costs are frozen. Null where the best policy never ends.</summary>
    public PenaltySolution? Solve(PenaltyForm frozen)
    {
        if (PlaneAt(frozen.Penalty.Unknowns ?? new double[Unknowns]) is not { } plane)
            return null;
        var bound = Bound(frozen, [(plane, 1)], []);
        return bound is null ? null : new(SolveStatus.Optimal, CostsAt(plane), bound);
    }

    /// <summary>Null where a policy that never ends does better than all that do.</summary>
    public LossPlane? PlaneAt(double[] unknowns)
    {
        var costs = SignedCosts(unknowns);
        var best = solver.Improve(period => costs[period], keepPolicy: false, lastPolicy);
        if (solver.NeverEndsFrom.Count > 0)
            return null;
        lastPolicy = best.Policy;

        var step = StepTo(best.Policy);
        var slope = new double[Unknowns];
        DoubleDouble loss = 0;
        foreach (var group in Program.Groups.Take(Program.Periods))
        {
            var (_, amounts, factor) = group.Terms[^1];
            for (var choice = 0; choice < group.Stage.Count; choice++)
            {
                var more = step[group.Offset + choice];
                if (more == 0)
                    continue;
                loss = loss.PlusProduct(costs[group.Period][choice], -more);
                if (slope.Length > 0)
                    amounts.AddColumnTo(slope, choice, factor * more);
            }
        }

        return new(unknowns, loss.Normalised().Rounded, slope, Array.ConvertAll(best.Policy, Taken));
    }

    /// <summary>The costs at a plane's own values, with its policy's values as the prices.</summary>
    public PricedLoss CostsAt(LossPlane plane, double[]? multipliers = null)
    {
        var costs = SignedCosts(plane.Unknowns);
        var values = solver.Evaluate(PolicyOf(plane), period => costs[period]);
        double[] prices = [.. Program.Blocks.SelectMany(PricesOf)];
        return new(model, new(Program, prices, null)) { Multipliers = multipliers };

        double[] PricesOf(PriceBlock block) =>
            block.Period == FiniteProgram.SharedPeriod ? plane.Unknowns : values.ValuesAt(block.Period);
    }

    /// <summary>What a mixture of best policies proves, or null if its rows do not balance.</summary>
    /// <param name="form">A penalty under which no cost moves on its own, so that no column is split.</param>
    /// <param name="mixture">The planes, each with its share.</param>
    /// <param name="shared">The multipliers of the shared columns.</param>
    public PenaltyBound? Bound(PenaltyForm form, IEnumerable<(LossPlane Plane, double Share)> mixture, double[] shared)
    {
        var multipliers = new double[Program.Columns];
        foreach (var (plane, share) in mixture)
            Vectors.Add(multipliers, form.Penalty.Multiplier * share, StepTo(PolicyOf(plane)));
        shared.CopyTo(multipliers, given.Length);

        var program = new FiniteProgram(form.Form, Program.Kind, Program.Horizon);
        var proof = LowerProof.Clipped(program, column => multipliers[column]);
        return proof.Bound() is { Balances: true } bound ? new(form, proof, Math.Max(0, bound.Value)) : null;
    }

    private static int[] Taken(double[] policy) => [.. Enumerable.Range(0, policy.Length).Where(j => policy[j] > 0)];

    private double[][] PolicyOf(LossPlane plane) => Arrays.Of(timeline.Periods, period =>
        {
            var policy = new double[problem.MovesAt(period).Count];
            foreach (var choice in plane.Choices[period])
                policy[choice] = 1;
            return policy;
        });

    /// <summary>A policy's occupancies less the given one's: multipliers under which every state balances.</summary>
    private double[] StepTo(double[][] policy)
    {
        var step = new double[Program.Columns];
        foreach (var (period, occupancies) in solver.ChoiceOccupancies(policy).Index())
            occupancies.CopyTo(step, Program.Groups[period].Offset);
        for (var column = 0; column < given.Length; column++)
            step[column] -= given[column];
        return step;
    }

    private double[][] SignedCosts(double[] unknowns) => Arrays.Of(Program.Periods, period =>
        {
            var old = problem.SignedCostsAt(period);
            if (unknowns.Length == 0)
                return old;
            var (_, amounts, factor) = Program.Groups[period].Terms[^1];
            return Arrays.Of(old.Length, choice => old[choice] - (factor * amounts.Dot(choice, unknowns)));
        });
}
