using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Highs;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>Solves a linear program, or its first periods, as it stands.</summary>
internal sealed class ProgramForward
{
    private const double BytesPerRowOrColumn = 2000;

    private static readonly (string Solver, string Presolve)[] Methods =
    [
        ("simplex", "on"),
        ("simplex", "off"),
        ("ipm", "on"),
    ];

    private readonly ProgramProblem problem;
    private readonly ProgramModel model;
    private readonly int periods;
    private readonly List<PeriodValue> plan = [];
    private readonly List<PeriodValue> prices = [];
    private readonly List<Loss> losses = [];
    private double dualObjective;

    // What the costs are divided by for HiGHS.
    private double unit;

    private ProgramForward(ProgramProblem problem, int? horizon)
    {
        this.problem = problem;
        model = problem.Model;
        periods = model.Timeline.IsFinite ? 1 : horizon ?? model.Timeline.Periods;
        var perPeriod = model.PeriodAt(0).Rows.Length + problem.CostsAt(0).Count;
        if (BytesPerRowOrColumn * periods * perPeriod >= SizeLimits.Memory)
            throw TooManyPeriods();
    }

    /// <param name="problem">The program.</param>
    /// <param name="horizon">The periods that count. By default, those listed.</param>
    /// <param name="needsNoChange">Whether the plan is optimal for ever. Null to go by its losses.</param>
    /// <param name="cancellation">Cancels the work.</param>
    public static ForwardResult Solve(
        ProgramProblem problem,
        int? horizon,
        Func<bool>? needsNoChange,
        CancellationToken cancellation
    )
    {
        var forward = new ProgramForward(problem, horizon);
        var solution = forward.Optimise(cancellation);
        var isSolved = solution.Status == HighsStatus.Optimal;
        if (isSolved)
            forward.Read(solution);

        if (!problem.HasPlan || solution.Status == HighsStatus.ReachedLimit)
            return forward.Result(solution, isOptimal: null);
        var isJudgedForEver = horizon is null || problem.Timeline.IsFinite;
        if (isJudgedForEver && needsNoChange is not null)
            return forward.Result(solution, needsNoChange());
        return forward.Result(solution, isSolved && forward.losses.Count == 0);
    }

    /// <summary>By how much the given policy or plan is worse than the best one, where both are known.</summary>
    public static double? LossOf(PosedProblem problem, ForwardResult result)
    {
        if (result is not { Status: ForwardStatus.Optimal, GivenObjective: { } given, Objective: { } best })
            return null;
        return result.PolicyIsOptimal == true ? 0 : Math.Max(0, problem.Sign * (given - best));
    }

    private ForwardResult Result(HighsSolution solution, bool? isOptimal)
    {
        var isSolved = solution.Status == HighsStatus.Optimal;
        return new()
        {
            Status = solution.Status switch
            {
                HighsStatus.Optimal => ForwardStatus.Optimal,
                HighsStatus.Infeasible => ForwardStatus.Infeasible,
                HighsStatus.ReachedLimit => ForwardStatus.Stopped,
                _ => ForwardStatus.Unbounded,
            },
            PolicyIsOptimal = isOptimal,
            Horizon = model.Timeline.IsFinite ? null : periods,
            Objective = isSolved ? model.Constant + (problem.Sign * unit * solution.Objective) : null,
            DualObjective = isSolved ? model.Constant + (problem.Sign * dualObjective) : null,
            GivenObjective = problem.HasPlan ? model.Constant + Enumerable.Range(0, periods).Sum(GivenValue) : null,
            Plan = plan,
            Prices = prices,
            Losses = isOptimal == true ? [] : [.. losses.OrderByDescending(loss => loss.Amount)],
        };
    }

    private double GivenValue(int period) =>
        DiscountTo(period)
        * model.PlanAt!(period).Value.Zip(problem.CostsAt(period).Cost, (value, cost) => value * cost).Sum();

    private double DiscountTo(int period) => Math.Max(Math.Pow(model.Discount, period), 1e-300);

    private string? Label(int period) => model.Timeline.IsFinite ? null : model.Timeline.Labels[period];

    private HighsSolution Optimise(CancellationToken cancellation)
    {
        var program = HighsModels.Relaxation(model.Flatten(periods));
        var sheets = Enumerable.Range(0, periods).Select(problem.CostsAt).ToList();
        double[] costs =
        [
            .. sheets.SelectMany(
                (sheet, period) => sheet.Cost.Select(cost => problem.Sign * cost * DiscountTo(period))
            ),
        ];

        // A unit that shows the small costs beside penalties comes first. A coarser one is easier to solve in.
        double[] units = [HighsModels.Unit(sheets.Distinct().SelectMany(sheet => sheet.Cost)), problem.TypicalCost];
        foreach (var candidate in units)
        {
            unit = candidate;
            for (var column = 0; column < costs.Length; column++)
                program.Cost[column] = costs[column] / unit;
            if (Optimise(program, cancellation) is { } solution)
                return solution;
        }
        throw new InputException(
            model.File,
            0,
            "HiGHS could not solve this program. Its numbers may span too many orders of magnitude; "
                + "rescale its rows and columns."
        );
    }

    private static HighsSolution? Optimise(HighsModel program, CancellationToken cancellation)
    {
        HighsSolution? unconfirmed = null;
        foreach (var (solver, presolve) in Methods)
        {
            using var highs = new HighsSolver()
                .Set("solver", solver)
                .Set("presolve", presolve)
                .Set("dual_feasibility_tolerance", "1e-9")
                .Set("small_matrix_value", "1e-12");
            var solution = highs.Solve(program, cancellation);
            cancellation.ThrowIfCancellationRequested();

            // Presolve is known to call feasible programs infeasible.
            if (solution.Status == HighsStatus.Infeasible && presolve == "on")
                unconfirmed = solution;
            else if (solution.Status != HighsStatus.Failed)
                return solution;
        }

        return unconfirmed;
    }

    private void Read(HighsSolution solution)
    {
        var column = 0;
        var row = 0;
        for (var period = 0; period < periods; period++)
        {
            ReadColumns(period, solution.Values.AsSpan(column), solution.ReducedCosts.AsSpan(column));
            ReadRows(period, solution.RowDuals.AsSpan(row));
            column += problem.CostsAt(period).Count;
            row += model.PeriodAt(period).Rows.Length;
        }
    }

    private void ReadColumns(int period, ReadOnlySpan<double> values, ReadOnlySpan<double> reducedCosts)
    {
        var data = model.PeriodAt(period);
        for (var j = 0; j < data.Costs.Count; j++)
        {
            var name = model.ColumnName(period, j);
            plan.Add(new(Label(period), name, null, values[j] + 0.0, false));
            Level? level = problem.HasPlan ? PlanPattern.ColumnLevel(model, period, j) : null;
            var bound = reducedCosts[j] > 0 ? data.Lower[j] : data.Upper[j];
            Charge(period, name, unit * reducedCosts[j], bound, level, data.Costs.Cost[j]);
        }
    }

    private void ReadRows(int period, ReadOnlySpan<double> duals)
    {
        foreach (var (i, row) in model.PeriodAt(period).Rows.Index())
        {
            var name = model.NameAt(row.Name, period);
            var price = unit * duals[i];
            prices.Add(new(Label(period), name, null, (problem.Sign * price / DiscountTo(period)) + 0.0, false));
            Level? level = problem.HasPlan ? PlanPattern.Activity(model, period, row) : null;
            Charge(period, name, price, price > 0 ? row.Lower : row.Upper, level, cost: 0);
        }
    }

    /// <summary>
    /// The plan's loss is the sum of each price times the plan's distance from the bound that it prices.
    /// </summary>
    private void Charge(int period, string name, double price, double bound, Level? level, double cost)
    {
        if (double.IsInfinity(bound))
            return;
        dualObjective += price * bound;
        if (level is not var (value, size, error, _))
            return;

        var discount = DiscountTo(period);
        var isOffBound = Math.Abs(value - bound) > (Tolerances.Residual * (1 + size)) + error;
        var tolerated = Tolerances.Condition * discount * Math.Max(Math.Abs(cost), problem.SmallestCost);
        if (isOffBound && Math.Abs(price) > Math.Max(tolerated, Tolerances.Drop * unit))
        {
            var loss = price * (value - bound) / discount;
            losses.Add(new(Label(period), name, Words.Number(value), Words.Number(bound), loss, false));
        }
    }

    private InputException TooManyPeriods() =>
        new(
            $"{Words.Count(periods, "period")} of this program are past the limit of "
                + $"{Words.Bytes(SizeLimits.Memory)} of memory. Take a shorter horizon."
        );
}
