using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>
/// Looks for whole-number plans that beat the given one, in each case of a program. Finding none is what the upper
/// bound rests on.
/// </summary>
internal sealed class RivalSearch : IDisposable
{
    private readonly ProgramProblem[] cases;
    private readonly NeighbourhoodSearch[] searches;
    private readonly int columns;

    public RivalSearch(ProgramProblem problem, CancellationToken cancellation)
    {
        cases = problem.EachCase();
        columns = cases[0].CostsAt(0).Count;
        searches = Array.ConvertAll(cases, own => new NeighbourhoodSearch(own, cancellation));
    }

    /// <summary>New rivals that win: none if the plan is optimal, and null if the search could not tell.</summary>
    /// <param name="problem">The program, with the rivals that the costs are known to withstand.</param>
    /// <param name="costs">The costs, with the user's signs.</param>
    /// <param name="margin">What a rival must lose for each unit of slack that it opens.</param>
    public List<Rival>? Winners(ProgramProblem problem, double[] costs, double margin) =>
        InEachCase(problem, costs, margin, allowances: null, (search, contest) => search.Winners(contest));

    /// <summary>
    /// Each case's best plan, where it is new and better than the given one by more than that case's allowance. Null if
    /// the search could not tell.
    /// </summary>
    public List<Rival>? Winners(ProgramProblem problem, double[] costs, double[] allowances) =>
        InEachCase(problem, costs, margin: 0, allowances, (search, contest) => search.BestWinner(contest));

    /// <summary>
    /// Whether it is shown that no plan wins under these costs. It does not look near the plan first.
    /// </summary>
    public bool IsUnbeaten(ProgramProblem problem, double[] costs) =>
        InEachCase(problem, costs, problem.Controls.Margin, null, (search, contest) => search.AnyWinners(contest))
            is [];

    public void Dispose() => Array.ForEach(searches, search => search.Dispose());

    private List<Rival>? InEachCase(
        ProgramProblem problem,
        double[] costs,
        double margin,
        double[]? allowances,
        Func<NeighbourhoodSearch, Contest, List<Rival>?> find
    )
    {
        var known = problem.Rivals.ToLookup(rival => rival.Columns[0] / columns);
        List<Rival> winners = [];
        var isDecided = true;
        for (var k = 0; k < cases.Length; k++)
        {
            var first = k * columns;
            var contest = new Contest(cases[k], costs[first..(first + columns)], margin)
            {
                Known = [.. known[k].Select(rival => rival.Shifted(-first))],
                Allowance = allowances?[k],
            };
            if (find(searches[k], contest) is { } found)
                winners.AddRange(found.Select(rival => rival.Shifted(first)));
            else
                isDecided = false;
        }

        return isDecided || winners.Count > 0 ? winners : null;
    }
}
