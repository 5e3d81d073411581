using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Models.Losses;
using Retrocost.Models.Programs;
using Retrocost.Results;

namespace Retrocost.Solving.Inexact;

/// <summary>Solves a problem whose policy or plan need only be nearly optimal.</summary>
internal sealed class InexactSearch(
    SolveOptions options,
    FormSearch engines,
    Diagnostics notes,
    CancellationToken cancellation
)
{
    private const string Undecided = "HiGHS could not settle how much the best whole-number plan gains on this one";

    private PenaltySolver? lastSolver;

    public Attempt Run(PosedProblem problem)
    {
        var attempt = problem is ProgramProblem { IsInteger: true } program
            ? WithRivals(program)
            : Solve(problem, options, hint: null);
        if (
            attempt.Result.Status is SolveStatus.Stopped or SolveStatus.Infeasible
            || problem.Controls.Parameters is null
        )
            return attempt;

        var proofs = attempt.Losses!;
        var solver = lastSolver!;
        return attempt with
        {
            JointRanges = options.Ranges ? LossRanges.Find(proofs, solver, notes, cancellation) : null,
            Surface = new(() => LossSurfaces.Of(proofs, solver)),
        };
    }

    private Attempt Solve(PosedProblem problem, SolveOptions how, double? hint)
    {
        var builder = new FormBuilder(problem);
        var solver = new PenaltySolver(new LossModel(problem, builder), how, engines, cancellation);
        lastSolver = solver;
        var search = new LossSearch(solver, how, cancellation) { Hint = hint };
        var result = search.Run();
        return new(problem, builder, result) { Losses = search.Proofs, HasUsedEngine = solver.HasUsedEngine };
    }

    /// <summary>
    /// An integer program's loss is that to the known rivals. Costs stand once no other plan wins by more, and until
    /// then each that does is one more rival.
    /// </summary>
    private Attempt WithRivals(ProgramProblem problem)
    {
        using var search = new RivalSearch(problem, cancellation);
        var quietly = options with { Progress = null };
        var cases = problem.Model.Cases?.Count ?? 1;
        Attempt? latest = null;
        var costs = problem.CostsAt(0).Cost;
        var losses = new double[cases];
        while (true)
        {
            var winners = cancellation.IsCancellationRequested ? null : search.Winners(problem, costs, losses);
            if (winners is null)
                return Unproven(latest ?? Solve(problem, quietly, hint: null));
            if (winners is [] && latest is not null)
                return latest;

            problem = problem.WithRivals([.. problem.Rivals, .. winners]);
            if (winners is not [] && latest is null)
            {
                // The old loss is settled first.
                losses = OldLosses(problem);
                continue;
            }

            latest = Solve(problem, quietly, latest?.Losses!.Nearest?.Form.Penalty.Multiplier);
            if (latest.Result.Status != SolveStatus.Optimal)
                return latest.Result.Status == SolveStatus.Stopped ? Unproven(latest) : latest;
            options.Progress?.Report(new(1, LowerOf(latest), null));
            costs = new NewCosts(latest).At(0);
            losses = latest.Losses!.New!.CaseLosses;
        }
    }

    /// <summary>The least loss is not yet known while rivals are missing, so nothing bounds its distance.</summary>
    private static double LowerOf(Attempt attempt) =>
        attempt.Problem.Controls.Within == Within.Least ? 0 : attempt.Result.Lower;

    private static double[] OldLosses(ProgramProblem problem)
    {
        var model = new LossModel(problem, new FormBuilder(problem));
        var program = new FiniteProgram(model.Form, ProgramKind.Truncation, 1);
        return new PricedLoss(model, new(program, new double[program.Rows], null)).CaseLosses;
    }

    /// <summary>Costs that withstand the known rivals may lose more to others, so only the lower bounds are kept.</summary>
    private Attempt Unproven(Attempt attempt)
    {
        var result = attempt.Result;
        var losses = attempt.Losses! with { New = null, Old = null, OldAtLeast = null };
        if (attempt.Problem.Controls.Within == Within.Least)
            losses = losses with { Nearest = null, Allowance = null };

        result.Lower = LowerOf(attempt);
        result.Status = SolveStatus.Stopped;
        result.Reason = cancellation.IsCancellationRequested ? null : result.Reason ?? Undecided;
        result.Upper = double.PositiveInfinity;
        result.UpperProof = null;
        return attempt with { Losses = losses };
    }
}
