using Retrocost.Algebra;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>
/// Solves the cases of a program as they stand, one by one, so that the time grows with their number.
/// </summary>
internal static class CasesForward
{
    public static ForwardResult Solve(ProgramProblem problem, CancellationToken cancellation)
    {
        var results = SolveEach(problem, cancellation);
        var before = problem is { BeforeSetting: { } stated, HasPlan: true }
            ? SolveEach(stated, cancellation)
            : results;
        var names = problem.Model.Cases!.Names;
        var isJudged = Array.TrueForAll(results, result => result.PolicyIsOptimal is not null);
        return new()
        {
            Status = results.Max(result => result.Status),
            PolicyIsOptimal = isJudged ? Array.TrueForAll(results, result => result.PolicyIsOptimal == true) : null,
            Objective = Mean(result => result.Objective),
            DualObjective = Mean(result => result.DualObjective),
            GivenObjective = Mean(result => result.GivenObjective),
            Loss = Mean(result => result.Loss),
            Cases = Arrays.Of(names.Count, k => new ForwardCase(names[k], results[k].Objective, results[k].Loss)
            {
                OldLoss = before[k].Loss,
            }),
            Plan = [.. results.SelectMany(result => result.Plan)],
            Prices = [.. results.SelectMany(result => result.Prices)],
            Losses = [.. results.SelectMany(result => result.Losses).OrderByDescending(loss => loss.Amount)],
        };

        double? Mean(Func<ForwardResult, double?> figure) =>
            Array.TrueForAll(results, result => figure(result) is not null) ? results.Average(figure) : null;
    }

    private static ForwardResult[] SolveEach(ProgramProblem problem, CancellationToken cancellation) =>
        Array.ConvertAll(problem.EachCase(), own =>
        {
            cancellation.ThrowIfCancellationRequested();
            var result = own.IsInteger
                ? new IntegerForward(own, cancellation).Solve()
                : ProgramForward.Solve(own, horizon: null, needsNoChange: null, cancellation);
            result.Loss = ProgramForward.LossOf(own, result);
            return result;
        });
}
