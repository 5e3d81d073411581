using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Forward;
using Retrocost.Models.Programs;

namespace Retrocost.Solving;

/// <summary>Costs of an integer program, with the prices and unknown changes that give them.</summary>
internal sealed record CostPoint(double[] Prices, double[] Costs, double Distance)
{
    /// <summary>The point this share of the way to another. Its distance is at most the one stated.</summary>
    public CostPoint Towards(CostPoint other, double share) =>
        new(
            Mix(Prices, other.Prices, share),
            Mix(Costs, other.Costs, share),
            Distance + (share * (other.Distance - Distance))
        );

    private static double[] Mix(double[] from, double[] to, double share) =>
        Arrays.Of(from.Length, k => from[k] + (share * (to[k] - from[k])));
}

/// <summary>
/// Finds costs for an integer solve to return if it is stopped. The costs that work are a convex set, so it bisects the
/// line from the lower bound's costs to costs well inside that set. It runs on a thread of its own, and tells the main
/// search nothing, so a solve that ends does not depend on it.
/// </summary>
internal sealed class WorkingCostsSearch : IDisposable
{
    // Nearer to the lower bound than this factor, a trial is as hard as the main search's own last round.
    private const double Closest = 1.02;

    private readonly CancellationTokenSource end;
    private readonly Task work;
    private volatile Round? latest;
    private volatile CostPoint best;

    /// <param name="problem">The program.</param>
    /// <param name="working">Costs that are known to work.</param>
    /// <param name="findInside">Finds costs under which every other plan loses, if any are allowed.</param>
    /// <param name="delay">How long to wait first, so that a short solve pays nothing.</param>
    /// <param name="cancellation">Ends the search.</param>
    public WorkingCostsSearch(
        ProgramProblem problem,
        CostPoint working,
        Func<CancellationToken, CostPoint?> findInside,
        TimeSpan delay,
        CancellationToken cancellation
    )
    {
        best = working;
        end = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        work = Task.Delay(delay, end.Token)
            .ContinueWith(
                _ => Bisect(problem, findInside(end.Token) ?? working),
                end.Token,
                TaskContinuationOptions.LongRunning,
                TaskScheduler.Default
            );
    }

    public Action<string>? Trace { get; init; }

    /// <summary>The nearest costs that have been shown to work.</summary>
    public CostPoint Best => best;

    /// <summary>Gives it the lower bound's costs, and the program with the rivals that those withstand.</summary>
    public void Follow(ProgramProblem problem, CostPoint lower) => latest = new(problem, lower);

    public void Dispose()
    {
        end.Cancel();
        Task.WaitAny(work);
        end.Dispose();
    }

    private void Bisect(ProgramProblem program, CostPoint inside)
    {
        using var search = new RivalSearch(program, end.Token);
        Round? round = null;
        double failed = 0;
        while (!end.IsCancellationRequested)
        {
            if (latest != round)
            {
                round = latest;
                failed = round!.Lower.Distance;
            }

            if (round is null || best.Distance <= Closest * failed)
            {
                end.Token.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(50));
                continue;
            }

            // The two may be orders of magnitude apart, and the farther from the lower bound, the quicker the proof.
            var (problem, lower) = round;
            var distance = failed > 0 ? best.Distance * Math.Cbrt(failed / best.Distance) : best.Distance / 2;
            var trial = lower.Towards(inside, (distance - lower.Distance) / (inside.Distance - lower.Distance));
            var doesWork = search.IsUnbeaten(problem, trial.Costs);
            var verdict = doesWork ? "work" : "are not shown to work";
            Trace?.Invoke($"integer search: standby costs at {Words.Number(distance)} {verdict}");
            if (doesWork)
                best = trial;
            else
                failed = distance;
        }
    }

    private sealed record Round(ProgramProblem Problem, CostPoint Lower);
}
