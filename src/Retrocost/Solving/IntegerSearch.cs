using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Models.Programs;
using Retrocost.Results;

namespace Retrocost.Solving;

/// <summary>
/// Solves an integer program: finds the nearest costs under which no known rival beats the plan, searches for rivals
/// that beat it under those, and goes on until there are none. The relaxation's answer stands by for an early stop.
/// </summary>
internal sealed class IntegerSearch(
    SolveOptions options,
    EngineChoice engines,
    Diagnostics notes,
    CancellationToken cancellation
)
{
    private const string Undecided = "HiGHS could not settle whether some whole-number plan beats this one";

    private readonly SolveOptions quietly = options with { Progress = null };
    private readonly LiveBounds? live = options.Progress is null ? null : new(options.Progress);

    public Attempt Run(ProgramProblem problem)
    {
        var relaxed = Solve(problem.Relaxed());
        var latest = Solve(problem);
        using var search = new RivalSearch(problem, cancellation);
        while (latest.Result.Status == SolveStatus.Optimal)
        {
            live?.Show(1, latest.Result.Lower, UpperOf(relaxed));
            if (latest.Result.Lower >= (1 - options.Tolerance) * UpperOf(relaxed))
                return WithCostsOf(relaxed, latest, SolveStatus.Optimal);

            var winners = search.Winners(problem, new NewCosts(latest).At(0), problem.Controls.Margin);
            if (winners is [])
                return latest;
            if (winners is null || cancellation.IsCancellationRequested)
                return Stopped(relaxed, latest, Undecided);

            problem = problem.WithRivals([.. problem.Rivals, .. winners]);
            var next = Solve(problem);
            if (next.Result.Status == SolveStatus.Stopped)
                return Stopped(relaxed, latest, next.Result.Reason);
            latest = next;
        }

        if (latest.Result.Status == SolveStatus.Infeasible)
            return Infeasible(problem, latest);
        return Stopped(relaxed, latest, latest.Result.Reason);
    }

    private static double UpperOf(Attempt attempt) =>
        attempt.Result.UpperProof is null ? double.PositiveInfinity : attempt.Result.Upper;

    /// <summary>Keeps the rivals' lower bound, and takes the relaxation's costs, which no plan at all beats.</summary>
    private static Attempt WithCostsOf(Attempt relaxed, Attempt attempt, SolveStatus status)
    {
        var result = attempt.Result;
        var multipliers = status == SolveStatus.Optimal ? result.UpperProof!.Multipliers : null;
        result.Status = status;
        result.Upper = UpperOf(relaxed);
        result.UpperProof = null;
        if (relaxed.Result.UpperProof is not { } proof)
            return attempt;

        // The two have the same rows. Where the relaxation's costs move freely, their changes are the unknowns.
        var costs = new NewCosts(relaxed);
        var changes = costs.At(0).Zip(relaxed.Problem.CostsAt(0).Cost, (cost, old) => cost - old);
        double[] prices = [.. proof.Prices[..proof.Program.Blocks[0].Box.Count], .. costs.Unknowns ?? changes];
        result.UpperProof = new(
            new FiniteProgram(attempt.Builder.Form, ProgramKind.Truncation, 1),
            prices,
            multipliers
        );
        return attempt;
    }

    private Attempt Solve(ProgramProblem problem)
    {
        var builder = new FormBuilder(problem);
        return new(problem, builder, new HorizonSearch(builder.Form, quietly, engines, cancellation).Run());
    }

    private Attempt Stopped(Attempt relaxed, Attempt latest, string? reason)
    {
        latest.Result.Reason = cancellation.IsCancellationRequested ? null : reason;
        if (relaxed.Result.UpperProof is not null)
            notes.Warn(
                "relaxation-costs",
                "The costs returned are those of the linear relaxation. They work, but nearer ones may too."
            );
        return WithCostsOf(relaxed, latest, SolveStatus.Stopped);
    }

    /// <summary>An easing that withstands the known rivals may fail against others, so the rivals are named.</summary>
    private Attempt Infeasible(ProgramProblem problem, Attempt attempt)
    {
        attempt.Result.FeasibilityRelaxation = null;
        var multipliers = attempt.Result.LowerProof!.Multipliers[^problem.Rivals.Count..];
        var strongest = problem
            .Rivals.Zip(multipliers)
            .Where(rival => rival.Second > 0)
            .OrderByDescending(rival => rival.Second)
            .Select(rival => $"the one with {problem.WholePlan.Describe(rival.First)}")
            .Distinct()
            .Take(3)
            .ToList();
        var culprits = strongest.Count == 0 ? "one with the same whole numbers" : string.Join(", or ", strongest);
        notes.Warn(
            "integer-infeasible",
            $"Whatever is allowed to change, another plan is better, such as {culprits}. "
                + "With --relax, the answer lists an easing of the limits that would do."
        );
        return attempt;
    }
}
