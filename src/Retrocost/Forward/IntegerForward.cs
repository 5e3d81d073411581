using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Highs;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>Solves an integer program as it stands. It has no prices.</summary>
internal sealed class IntegerForward(ProgramProblem problem, CancellationToken cancellation)
{
    private const string Unsolved =
        "HiGHS could not solve this integer program. Its numbers may span too many orders of magnitude; "
        + "rescale its rows and columns.";

    private readonly ProgramModel model = problem.Model;
    private readonly FlatProgram flat = problem.Model.Flatten(1);
    private readonly double[] costs = problem.CostsAt(0).Cost;

    public ForwardResult Solve()
    {
        using var solver = new IntegerSolver(flat, cancellation);
        solver.SetObjective(costs.Times(problem.Sign / HighsModels.Unit(costs)));
        var outcome = solver.Minimise(problem.HasPlan ? problem.PlanValues(0) : null);
        var status = StatusOf(outcome, solver);
        var best = status is ForwardStatus.Optimal or ForwardStatus.Stopped ? outcome.Values : null;
        var losses = best is not null && problem.HasPlan ? Losses(best) : [];
        var isJudged = problem.HasPlan && (status != ForwardStatus.Stopped || losses.Count > 0);
        return new()
        {
            Status = status,
            PolicyIsOptimal = isJudged ? best is not null && losses.Count == 0 : null,
            Objective = status == ForwardStatus.Optimal ? ValueOf(best!) : null,
            GivenObjective = problem.HasPlan ? ValueOf(problem.PlanValues(0)) : null,
            Plan =
            [
                .. flat.Columns.Zip(best ?? [], (column, value) =>
                    new PeriodValue(null, column.Name, null, value + 0.0, false)
                ),
            ],
            Losses = losses,
        };
    }

    private double ValueOf(double[] values) => model.Constant + values.Zip(costs, (value, cost) => value * cost).Sum();

    private ForwardStatus StatusOf(SearchOutcome outcome, IntegerSolver solver) =>
        outcome.Status switch
        {
            HighsStatus.Optimal => ForwardStatus.Optimal,
            HighsStatus.Infeasible => ForwardStatus.Infeasible,
            HighsStatus.Interrupted or HighsStatus.ReachedLimit => ForwardStatus.Stopped,
            HighsStatus.Unbounded or HighsStatus.NoOptimum when outcome.Values is not null => ForwardStatus.Unbounded,
            HighsStatus.Unbounded or HighsStatus.NoOptimum => UnboundedOrInfeasible(solver),
            _ => throw new InputException(model.File, 0, Unsolved),
        };

    private ForwardStatus UnboundedOrInfeasible(IntegerSolver solver)
    {
        solver.SetObjective(new double[costs.Length]);
        return solver.Minimise(known: null) switch
        {
            { Values: not null } => ForwardStatus.Unbounded,
            { Status: HighsStatus.Interrupted or HighsStatus.ReachedLimit } => ForwardStatus.Stopped,
            _ => ForwardStatus.Infeasible,
        };
    }

    /// <summary>Each separate way in which the optimum does better, under its first integer column.</summary>
    private List<Loss> Losses(double[] best)
    {
        var plan = problem.WholePlan;
        var contest = new Contest(problem, costs, margin: 0);
        var winners = new RivalPieces(flat).Of(plan.RivalAt(best)).Where(contest.IsWonBy);
        return [.. winners.Select(LossTo).OrderByDescending(loss => loss.Amount)];

        Loss LossTo(Rival rival)
        {
            var column = rival.Columns.FirstOrDefault(plan.IsInteger, rival.Columns[0]);
            var given = Words.Number(plan.Values[column]);
            var amount = contest.Gain(rival) * contest.Unit;
            return new(null, flat.Columns[column].Name, given, Words.Number(best[column]), amount, false);
        }
    }
}
