using System.Diagnostics;
using Retrocost.Common;
using Retrocost.Engines;
using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Forward.Conditions;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;
using Retrocost.Results;
using Retrocost.Solving.Inexact;

namespace Retrocost.Solving;

/// <summary>The whole job, from a problem to its answer.</summary>
internal sealed class Solver
{
    // A timer cannot wait much longer than this, and nobody does.
    private static readonly TimeSpan LongestLimit = TimeSpan.FromDays(20);

    private readonly SolveOptions options;
    private readonly Diagnostics notes;
    private readonly EngineChoice engines;
    private readonly CancellationToken cancellation;

    private Solver(SolveOptions options, Diagnostics notes, IEngine? staged, CancellationToken cancellation)
    {
        this.options = options;
        this.notes = notes;
        this.cancellation = cancellation;
        engines = new EngineChoice(options, notes, staged, cancellation);
    }

    private UpperProof? Near { get; init; }

    /// <param name="problem">What to solve.</param>
    /// <param name="options">How.</param>
    /// <param name="cancellation">Stops it with the best answer so far.</param>
    /// <param name="isSideSolve">
    /// Whether it serves another solve, and so needs no ranges and no other readings of a rounded plan.
    /// </param>
    /// <param name="staged">Stands in for the staged engine.</param>
    /// <param name="near">The answer to a model with the same choices and other numbers, from which to start.</param>
    public static Solved Solve(
        PosedProblem problem,
        SolveOptions options,
        CancellationToken cancellation,
        bool isSideSolve = false,
        IEngine? staged = null,
        UpperProof? near = null
    )
    {
        var started = Stopwatch.GetTimestamp();
        SettingRules.Check(options);
        using var limit = WithTimeLimit(options.TimeLimit, cancellation);
        var notes = new Diagnostics();
        notes.Warnings.AddRange(problem.Warnings);
        if (problem.Timeline.IsFinite && options.Horizon is not null)
        {
            notes.Warn("horizon-ignored", "The horizon is ignored, because a finite program has no periods.");
            options = options with { Horizon = null };
        }

        var solver = new Solver(options, notes, staged, limit.Token) { Near = near };
        var attempt = solver.SearchPastDefaults(problem);
        attempt = new Recompletion(solver.SearchPastDefaults, options.Tolerance, notes, limit.Token).Improve(attempt);
        if (attempt.Result.Status == SolveStatus.Stopped)
            notes.Warn("stopped", WhyStopped(attempt.Result, interrupted: cancellation.IsCancellationRequested));
        else if (!isSideSolve && attempt.Losses is null)
            CloseCalls.Weigh(attempt, options, notes, limit.Token);

        if (!isSideSolve)
            attempt = solver.WithRanges(attempt);
        var solveTime = Stopwatch.GetElapsedTime(started);
        return AnswerBuilder.Build(attempt, options, solver.engines.Used, notes, started, Compare, limit.Token);

        Comparison Compare()
        {
            var left = options.TimeLimit - solveTime;
            using var rest = WithTimeLimit(left, cancellation);
            return ComparisonSearch.Find(attempt.Problem, attempt.Result.Status, rest.Token);
        }
    }

    /// <summary>Adds how far the parameters could move. With an allowance, the search has done so itself.</summary>
    private Attempt WithRanges(Attempt attempt)
    {
        if (attempt.Problem.Controls is not { Parameters: not null, Within: null })
            return attempt;

        var wantsJoint = options.Ranges && attempt.Result.Status is SolveStatus.Optimal or SolveStatus.Truncated;
        if (attempt.Problem is ProcessProblem process)
            return wantsJoint ? attempt with { JointRanges = JointRanges.Find(process, notes, cancellation) } : attempt;

        var program = (ProgramProblem)attempt.Problem;
        var horizon = attempt.Result.Horizon;
        return attempt with
        {
            Ranges = new ProgramRanges(program, cancellation).Find(horizon, notes),
            JointRanges = wantsJoint
                ? new ProgramRanges(program, cancellation, isJoint: true).Find(horizon, notes)
                : null,
        };
    }

    /// <summary>Solves the problem, and again wherever its answer shows that a default held it back.</summary>
    private Attempt SearchPastDefaults(PosedProblem problem)
    {
        var attempt = Search(problem);
        if (problem is ProcessProblem)
            return ComeBack.WidenCostBound(attempt, Search, notes);
        return new PriceBounds(Search, options, notes, cancellation).RaiseWhereNeeded(attempt);
    }

    /// <summary>Solves the problem exactly as it is posed.</summary>
    private Attempt Search(PosedProblem problem)
    {
        if (problem.Controls.Within is not null)
            return new InexactSearch(options, SearchHorizons, notes, cancellation).Run(problem);
        if (problem is ProgramProblem { IsInteger: true } program)
            return new IntegerSearch(options, engines, notes, cancellation).Run(program);

        var builder = new FormBuilder(problem);
        if (options.Horizon is null && !builder.TryPrepare(cancellation))
            return new(problem, builder, new SearchResult()) { HasUsedEngine = false };
        if (options.Horizon is null && WithNoEngine(problem, builder.Form) is { } proven)
            return new(problem, builder, proven) { HasUsedEngine = false };
        var search = new HorizonSearch(builder.Form, options, engines, cancellation)
        {
            LeastHorizon = Near?.Program.Horizon ?? 1,
            Start = Near is { Multipliers: { } multipliers } ? new(Near.Program, Near.Prices, multipliers) : null,
        };
        var result = search.Run();
        return new(problem, builder, FreeChanges.Shrink(result, cancellation));
    }

    private SearchResult SearchHorizons(InverseForm form, SolveOptions how, int leastHorizon) =>
        new HorizonSearch(form, how, engines, cancellation) { LeastHorizon = leastHorizon }.Run();

    private SearchResult? WithNoEngine(PosedProblem problem, InverseForm form) =>
        AlreadyOptimal.Prove(problem, form, cancellation)
        ?? LeastPayout.Prove(problem, form, options.Tolerance, cancellation)
        ?? FewUnknowns.Prove(problem, form, options, engines, cancellation);

    public static CancellationTokenSource WithTimeLimit(TimeSpan? time, CancellationToken cancellation)
    {
        var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (time <= TimeSpan.Zero)
            limit.Cancel();
        else if (time < LongestLimit)
            limit.CancelAfter(time.Value);
        return limit;
    }

    private static string WhyStopped(SearchResult result, bool interrupted)
    {
        var cause = result.Reason ?? (interrupted ? "the solve was interrupted" : "the time limit was reached");
        return $"Stopped before the bounds met, because {cause}. The bounds reported still hold.";
    }
}
