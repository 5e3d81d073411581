using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Models.Programs;
using Retrocost.Results;

namespace Retrocost.Solving;

/// <summary>
/// Solves an integer program: finds the nearest costs under which no known rival beats the plan, searches for rivals
/// that beat it under those, and goes on until there are none. Costs that are known to work stand by for an early stop.
/// </summary>
internal sealed class IntegerSearch(
    SolveOptions options,
    EngineChoice engines,
    Diagnostics notes,
    CancellationToken cancellation
)
{
    private const string Undecided = "HiGHS could not settle whether some whole-number plan beats this one";

    // An integer column's coefficient of this size multiplies a margin by more than anyone would expect.
    private const double BigCoefficient = 10;

    private static readonly TimeSpan LongSolve = TimeSpan.FromSeconds(10);

    private readonly SolveOptions quietly = options with { Progress = null };
    private readonly LiveBounds? live = options.Progress is null ? null : new(options.Progress);

    public Attempt Run(ProgramProblem problem)
    {
        WarnOfMultipliedMargin(problem);
        var relaxed = PointOf(Solve(problem.Relaxed()));
        var latest = Solve(problem);
        using var search = new RivalSearch(problem, cancellation);
        using var standby = Standby(problem, relaxed);
        while (latest.Result.Status == SolveStatus.Optimal)
        {
            live?.Show(1, latest.Result.Lower, Working()?.Distance ?? double.PositiveInfinity);
            if (latest.Result.Lower >= (1 - options.Tolerance) * relaxed?.Distance)
                return WithCosts(relaxed, latest, SolveStatus.Optimal);

            var lower = PointOf(latest)!;
            standby?.Follow(problem, lower);
            var winners = search.Winners(problem, lower.Costs, problem.Controls.Margin);
            options.Trace?.Invoke(Round(problem, latest, winners));
            if (winners is [])
                return latest;
            if (winners is null || cancellation.IsCancellationRequested)
                return Stopped(Undecided);

            problem = problem.WithRivals([.. problem.Rivals, .. winners]);
            var next = Solve(problem);
            if (next.Result.Status == SolveStatus.Stopped)
                return Stopped(next.Result.Reason);
            latest = next;
        }

        return latest.Result.Status == SolveStatus.Infeasible
            ? Infeasible(problem, latest)
            : Stopped(latest.Result.Reason);

        CostPoint? Working() => standby?.Best ?? relaxed;

        Attempt Stopped(string? reason)
        {
            var working = Working();
            latest.Result.Reason = cancellation.IsCancellationRequested ? null : reason;
            if (working is not null)
                notes.Warn("relaxation-costs", NearerMayWork(isRelaxation: working == relaxed));
            return WithCosts(working, latest, SolveStatus.Stopped);
        }
    }

    /// <summary>
    /// An attempt's costs, with prices as the integer program has them. The relaxation has the same rows, and where its
    /// costs move freely, their changes are the unknowns.
    /// </summary>
    private static CostPoint? PointOf(Attempt attempt)
    {
        if (attempt.Result.UpperProof is not { } proof)
            return null;

        var costs = new NewCosts(attempt);
        var changes = costs.At(0).Zip(attempt.Problem.CostsAt(0).Cost, (cost, old) => cost - old);
        double[] prices = [.. proof.Prices[..proof.Program.Blocks[0].Box.Count], .. costs.Unknowns ?? changes];
        return new(prices, costs.At(0), attempt.Result.Upper);
    }

    /// <summary>
    /// Keeps the rivals' lower bound, and takes costs under which no plan at all is better, if there are any.
    /// </summary>
    private static Attempt WithCosts(CostPoint? working, Attempt attempt, SolveStatus status)
    {
        var result = attempt.Result;
        var multipliers = status == SolveStatus.Optimal ? result.UpperProof!.Multipliers : null;
        result.Status = status;
        result.Upper = working?.Distance ?? double.PositiveInfinity;
        result.UpperProof = working is null
            ? null
            : new(new FiniteProgram(attempt.Builder.Form, ProgramKind.Truncation, 1), working.Prices, multipliers);
        return attempt;
    }

    private static string Round(ProgramProblem problem, Attempt latest, List<Rival>? winners) =>
        $"integer search: {Words.Count(problem.Rivals.Count, "rival")} give the lower bound "
        + $"{Words.Number(latest.Result.Lower)}; "
        + (winners is null ? "undecided" : $"{winners.Count} more win");

    private static string NearerMayWork(bool isRelaxation) =>
        (
            isRelaxation
                ? "The costs returned are those of the linear relaxation."
                : "The costs returned are the nearest that the search had time to check."
        ) + " They work, but nearer ones may too.";

    private WorkingCostsSearch? Standby(ProgramProblem problem, CostPoint? relaxed)
    {
        if (relaxed is null || options.Threads < 2)
            return null;

        var delay = options.TimeLimit / 8 is { } share && share < LongSolve ? share : LongSolve;
        return new(problem, relaxed, token => Inside(problem, token), delay, cancellation) { Trace = options.Trace };
    }

    /// <summary>The relaxation's own costs leave many plans tied. With a margin, all of them lose.</summary>
    private static CostPoint? Inside(ProgramProblem problem, CancellationToken token)
    {
        var strict = problem
            .Relaxed()
            .With(problem.Controls with { Margin = problem.Controls.Margin + problem.TypicalCost });
        var alone = new SolveOptions { Threads = 1 };
        var builder = new FormBuilder(strict);
        var ownEngines = new EngineChoice(alone, new Diagnostics(), null, token);
        return PointOf(new(strict, builder, new HorizonSearch(builder.Form, alone, ownEngines, token).Run()));
    }

    private Attempt Solve(ProgramProblem problem)
    {
        var builder = new FormBuilder(problem);
        return new(problem, builder, new HorizonSearch(builder.Form, quietly, engines, cancellation).Run());
    }

    /// <summary>A margin is for each unit of slack, and switching on a big M opens M units at once.</summary>
    private void WarnOfMultipliedMargin(ProgramProblem problem)
    {
        var model = problem.Model;
        var margin = problem.Controls.Margin;
        var pattern = problem.Standing[0];
        var terms = pattern
            .PricedRows.Where(row => pattern.Rows[row] != Tight.Both)
            .SelectMany(row =>
                model
                    .PeriodAt(0)
                    .Rows[row]
                    .Terms.Select(term => (Row: row, Column: term.Family, Size: Math.Abs(term.Coefficient)))
            )
            .Where(term => model.IsInteger(term.Column) && term.Size >= BigCoefficient)
            .ToList();
        if (margin == 0 || terms.Count == 0)
            return;

        var largest = terms.MaxBy(term => term.Size);
        notes.Warn(
            "margin-multiplied",
            "The margin counts for each unit of slack, so a big M multiplies it: a step in "
                + $"{Words.Quote(model.ColumnName(0, largest.Column))} moves the row "
                + $"{Words.Quote(model.RowName(0, largest.Row))} "
                + $"by {Words.Number(largest.Size)}, and may have to lose {Words.Number(largest.Size * margin)}, not "
                + $"{Words.Number(margin)}. Use a smaller margin, or the smallest M that will do."
        );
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
