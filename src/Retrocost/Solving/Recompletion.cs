using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Forward.Plans;
using Retrocost.Models;
using Retrocost.Models.Programs;
using Retrocost.Results;

namespace Retrocost.Solving;

/// <summary>
/// A plan was completed at its best under the old costs. Where the costs of the completed columns can move, another
/// completion may need less of a change, so it is completed again under the new costs for as long as that helps.
/// </summary>
/// <param name="search">Solves a problem.</param>
/// <param name="tolerance">The share by which a completion must do better.</param>
/// <param name="notes">Where warnings go.</param>
/// <param name="cancellation">Ends the work with the best completion so far.</param>
internal sealed class Recompletion(
    Func<PosedProblem, Attempt> search,
    double tolerance,
    Diagnostics notes,
    CancellationToken cancellation
)
{
    // The new costs leave the completion tied with others. A little further the same way, one of those is best.
    private const double Overshoot = 1e-4;

    private const string OneCompletion =
        "The costs of columns that the plan leaves out can move, so the proof is for this completion alone: another "
        + "may need a smaller change. Freeze those costs with a weight of inf to make it hold for all.";

    public Attempt Improve(Attempt attempt)
    {
        if (attempt.Problem is not ProgramProblem { Model.IsCompleted: true } problem || !CanUnlistedCostsMove(problem))
            return attempt;

        while (IsWorthImproving(attempt) && Again(problem, attempt) is { } next && IsBetter(next, attempt))
            attempt = next;
        if (IsWorthImproving(attempt) || attempt.Result.Status != SolveStatus.Optimal)
            notes.Warn("one-completion", OneCompletion);
        return attempt;
    }

    private static bool IsWorthImproving(Attempt attempt) =>
        attempt.Result.Status == SolveStatus.Optimal && (attempt.Result.Upper > 0 || LeastLoss(attempt) > 0);

    private static double LeastLoss(Attempt attempt) =>
        attempt.Problem.Controls.Within == Within.Least ? attempt.Losses?.LeastLoss ?? 0 : 0;

    private static bool CanUnlistedCostsMove(ProgramProblem problem)
    {
        var model = problem.Model;
        return model
            .Places(model.Timeline.Periods)
            .Exists(place => model.PlanAt!(place.Period).IsUnlisted(place.Column) && CanMove(place));

        bool CanMove(ColumnPlace place)
        {
            var data = model.PeriodAt(place.Period);
            if (problem.Controls.Parameters is not null)
                return data.Features!.RowsOf(place.Column).Length > 0;
            return !data.Costs.IsFrozen(place.Column);
        }
    }

    /// <summary>With the least loss asked for, that comes first.</summary>
    private bool IsBetter(Attempt next, Attempt attempt)
    {
        if (next.Result.Status != SolveStatus.Optimal || LeastLoss(next) > (1 + tolerance) * LeastLoss(attempt))
            return false;
        return LeastLoss(next) < (1 - tolerance) * LeastLoss(attempt)
            || next.Result.Upper < (1 - tolerance) * attempt.Result.Lower;
    }

    private Attempt? Again(ProgramProblem problem, Attempt attempt)
    {
        var costs = new NewCosts(attempt);
        try
        {
            var completed = Completion.Again(problem.Model, Beyond, cancellation);
            return completed is null ? null : search(new ProgramProblem(completed, problem.Controls, problem.Warnings));
        }
        catch (OperationCanceledException)
        {
            return null;
        }

        double[] Beyond(int period)
        {
            var old = problem.CostsAt(period).Cost;
            return Arrays.Of(old.Length, j => costs.At(period)[j] + (Overshoot * (costs.At(period)[j] - old[j])));
        }
    }
}
