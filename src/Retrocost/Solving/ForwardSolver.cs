using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Solving;

/// <summary>Solves a problem of either kind with the costs that it has.</summary>
internal static class ForwardSolver
{
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static ForwardResult Solve(PosedProblem problem, int? horizon, CancellationToken cancellation)
    {
        var result = SolveOrStop(problem, horizon, timeLimit: null, cancellation);
        if (result.Status == ForwardStatus.Stopped)
            cancellation.ThrowIfCancellationRequested();
        return result;
    }

    /// <summary>A time limit or a cancellation ends the work with the status that says so.</summary>
    public static ForwardResult SolveOrStop(
        PosedProblem problem,
        int? horizon,
        TimeSpan? timeLimit,
        CancellationToken cancellation
    )
    {
        SettingRules.Check(new SolveOptions { Horizon = horizon, TimeLimit = timeLimit });
        if (problem.Timeline.IsEndless && horizon is null)
            throw new InputException(
                "a model that never repeats can only be solved forward up to a horizon. Give one."
            );

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (timeLimit == TimeSpan.Zero)
            limit.Cancel();
        else if (timeLimit?.TotalMilliseconds < int.MaxValue)
            limit.CancelAfter(timeLimit.Value);
        try
        {
            limit.Token.ThrowIfCancellationRequested();
            return problem is ProcessProblem process
                ? OfProcess(process, horizon, limit.Token)
                : OfProgram((ProgramProblem)problem, horizon, limit.Token);
        }
        catch (OperationCanceledException) when (limit.IsCancellationRequested)
        {
            return new() { Status = ForwardStatus.Stopped };
        }
    }

    private static ForwardResult OfProcess(ProcessProblem process, int? horizon, CancellationToken cancellation)
    {
        var result = ProcessForward.Solve(process, horizon, () => NeedsNoChange(process, cancellation), cancellation);
        if (process.Controls.Noise is null)
            result.Loss = ProgramForward.LossOf(process, result);
        return result;
    }

    private static ForwardResult OfProgram(ProgramProblem program, int? horizon, CancellationToken cancellation)
    {
        if (program.Model.Cases is not null)
            return CasesForward.Solve(program, cancellation);

        var result = program.IsInteger
            ? new IntegerForward(program, cancellation).Solve()
            : ProgramForward.Solve(program, horizon, () => NeedsNoChange(program, cancellation), cancellation);
        if (program.Timeline.IsFinite || horizon is not null)
            result.Loss = ProgramForward.LossOf(program, result);
        return result;
    }

    /// <summary>
    /// The inverse problem's own test, which judges a rounded plan by where it stands, not by its digits.
    /// </summary>
    private static bool NeedsNoChange(ProgramProblem problem, CancellationToken cancellation)
    {
        var model = problem.Model;
        var withoutLimits = model with
        {
            PeriodAt = period => model.PeriodAt(period) with { Costs = new CostSheet(problem.CostsAt(period).Cost) },
        };
        var controls = new Controls { PriceBound = problem.Controls.PriceBound };
        return IsAtDistanceZero(new ProgramProblem(withoutLimits, controls, []), cancellation);
    }

    private static bool NeedsNoChange(ProcessProblem problem, CancellationToken cancellation)
    {
        var withoutLimits = problem.Model.WithEachPeriod(period => period with { Costs = new(period.Costs.Cost) });
        var controls = new Controls { Start = problem.Controls.Start };
        return IsAtDistanceZero(new ProcessProblem(withoutLimits, controls, []), cancellation);
    }

    private static bool IsAtDistanceZero(PosedProblem plain, CancellationToken cancellation)
    {
        var solved = Solver.Solve(plain, new SolveOptions { Tolerance = 1e-3 }, cancellation, isSideSolve: true);
        cancellation.ThrowIfCancellationRequested();
        return solved.UpperBound == 0;
    }
}
