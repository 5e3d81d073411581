using System.Runtime.ExceptionServices;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Results;

namespace Retrocost.Solving.Draws;

/// <summary>
/// Solves a problem, and then each draw of its counts or each of its sampled models. A draw has its own random numbers
/// and one thread, so the results do not depend on how many run at once.
/// </summary>
internal sealed class DrawSolver
{
    private const int MostDraws = 100_000;

    // A policy that ends in fewer draws than one in so many rests on too few moves for draws to tell anything.
    private const int MostAttempts = 1000;

    private readonly ProcessProblem problem;
    private readonly OtherMoves otherMoves;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellation;
    private int redrawn;

    private DrawSolver(ProcessProblem problem, SolveOptions options, CancellationToken cancellation)
    {
        this.problem = problem;
        this.options = options;
        this.cancellation = cancellation;
        otherMoves = new(problem);
    }

    /// <summary>The proof of the answer to the model as it is given, from which each draw starts.</summary>
    private UpperProof? First { get; init; }

    public static Solved Solve(PosedProblem problem, SolveOptions options, CancellationToken cancellation)
    {
        var evidence = (problem as ProcessProblem)?.Model.Evidence;
        if (options.Draws != 0)
            RequireCounts(problem, options.Draws);
        if (evidence is null)
            return Solver.Solve(problem, options, cancellation);

        using var limit = Solver.WithTimeLimit(options.TimeLimit, cancellation);
        var solved = Solver.Solve(problem, options, cancellation);
        var process = (ProcessProblem)problem;
        var count = Math.Max(options.Draws, evidence.Models.Count);
        if (count == 0)
            return solved with { Warnings = [.. solved.Warnings, .. ChanceWarnings.OfFewCounts(process, solved)] };

        var oldLoss = OldLossOf(solved);
        var solver = new DrawSolver(process, options, limit.Token) { First = solved.Attempt.Result.UpperProof };
        var results = options.Draws > 0 ? solver.SolveDraws(oldLoss) : solver.SolveModels(evidence.Models, oldLoss);
        return solved with { Draws = results, Warnings = [.. solved.Warnings, .. ChanceWarnings.Of(results, count)] };
    }

    private static void RequireCounts(PosedProblem problem, int draws)
    {
        SettingRules.Require(SettingRules.Whole("draws", draws, MostDraws));
        if (problem is not ProcessProblem { Model.Evidence.CountsAt: not null } process)
            throw new InputException(NeedsCounts(problem));

        var fractions = new OtherMoves(process).Counts.SelectMany(period =>
            Enumerable
                .Range(0, period.Moves.Count)
                .Where(choice => !Array.TrueForAll(period.Counts[choice], CountedPeriod.IsWhole))
                .Select(choice => (period.Moves, Choice: choice))
        );
        foreach (var (moves, choice) in fractions)
        {
            throw new InputException(
                moves.File,
                moves.LineOf(choice),
                $"draws need the numbers of moves that were seen, but a count of "
                    + $"{process.Model.Describe(moves, choice)} "
                    + $"is not a whole number of at most {Words.Number(CountedPeriod.LargestCount)}."
            );
        }
    }

    private static string NeedsCounts(PosedProblem problem) =>
        problem switch
        {
            ProcessProblem { Model.Evidence: not null } =>
                "draws and outcome 'all' are two ways to ask how sure an answer is. Give one of them.",
            ProcessProblem =>
                "draws need the numbers of moves that were seen, and these transitions are probabilities. Give them a "
                    + "column count in place of probability, or give a log and no transitions.",
            _ => "draws are for a decision process whose moves are counted, and this is a linear program.",
        };

    private static double? OldLossOf(Solved solved) => solved.Losses?.OldLoss ?? solved.Comparison.Value.OldLoss;

    private DrawResults SolveModels(IReadOnlyList<SampledModel> models, double? oldLoss)
    {
        var draws = ForEach(models.Count, k =>
        {
            try
            {
                return SolveOne(models[k].Name, otherMoves.With(models[k].PeriodAt));
            }
            catch (InputException exception)
            {
                var where = $"in the model {Words.Quote(models[k].Name)}, ";
                throw new InputException([
                    .. exception.Errors.Select(error => error with { Message = where + error.Message }),
                ]);
            }
        });
        return new(draws) { MainLoss = oldLoss };
    }

    private DrawResults SolveDraws(double? oldLoss)
    {
        var test = new HeldOutTest(problem, cancellation);
        var results = ForEach(options.Draws, k =>
        {
            var gain = test.Gain(new(options.Seed, stream: 2L * k));
            var model = Redraw(new(options.Seed, stream: (2L * k) + 1));
            return new TestedDraw(
                model is null ? new($"{k + 1}", SolveStatus.Stopped) : SolveOne($"{k + 1}", model),
                gain
            );
        });
        var gains = results.ConvertAll(result => result.Gain);
        double? mean = gains.Count > 0 ? gains.Average() : null;
        var squares = gains.Sum(gain => Math.Pow(gain - mean!.Value, 2));
        return new(results.ConvertAll(result => result.Draw))
        {
            Seed = options.Seed,
            Redrawn = redrawn,
            MainLoss = oldLoss,
            HeldOutLoss = mean,
            HeldOutDeviation = gains.Count > 1 ? Math.Sqrt(squares / (gains.Count - 1)) : null,
        };
    }

    /// <summary>Null if the policy ends in none of many draws.</summary>
    private ProcessModel? Redraw(CountSampler sampler)
    {
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            cancellation.ThrowIfCancellationRequested();
            var counts = otherMoves.Counts.ToDictionary(
                period => period,
                period => Array.ConvertAll(period.Counts, sampler.Redraw)
            );
            var model = otherMoves.With(counts);
            if (!model.MustReachAnEnd || DoesPolicyEnd(model))
                return model;
            Interlocked.Increment(ref redrawn);
        }

        return null;
    }

    private bool DoesPolicyEnd(ProcessModel model)
    {
        var drawn = new ProcessProblem(model, problem.Controls, []);
        var policy = new PolicyValues(drawn, drawn.Timeline, cancellation).GivenPolicy();
        return WaysOut.Of(drawn, drawn.Timeline, policy).Trapped().Count == 0;
    }

    private Draw SolveOne(string name, ProcessModel model)
    {
        var alone = options with
        {
            Threads = 1,
            MemoryLimit = (options.MemoryLimit ?? SizeLimits.Memory) / options.Threads,
            TimeLimit = null,
            Progress = null,
            Trace = null,
            Ranges = false,
        };
        var solved = Solver.Solve(
            new ProcessProblem(model, problem.Controls, []),
            alone,
            cancellation,
            isSideSolve: true,
            near: First
        );
        var oldLoss = OldLossOf(solved);
        cancellation.ThrowIfCancellationRequested();
        var parameters = solved.Costs is null ? [] : solved.Parameters;
        return new(name, solved.Status)
        {
            Distance = solved.UpperBound,
            OldLoss = oldLoss,
            Loss = solved.Losses?.Loss,
            Parameters = parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Value),
        };
    }

    /// <summary>The results in order. After a cancellation, those that were finished.</summary>
    private List<T> ForEach<T>(int count, Func<int, T> solve)
        where T : class
    {
        var results = new T?[count];
        var done = 0;
        var threads = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Min(options.Threads, Environment.ProcessorCount),
        };
        try
        {
            options.DrawProgress?.Report(new(0, count));
            Parallel.For(0, count, threads, k =>
            {
                cancellation.ThrowIfCancellationRequested();
                results[k] = solve(k);
                lock (results)
                    options.DrawProgress?.Report(new(++done, count));
            });
        }
        catch (AggregateException failures)
        {
            if (failures.InnerExceptions.FirstOrDefault(cause => cause is not OperationCanceledException) is { } fault)
                ExceptionDispatchInfo.Throw(fault);
        }

        return [.. results.OfType<T>()];
    }

    private sealed record TestedDraw(Draw Draw, double Gain);
}
