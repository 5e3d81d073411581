using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>The tables of a model solved as it stands.</summary>
internal static class ForwardTables
{
    public static Summary OfLosses(PosedProblem problem, ForwardResult result, int most)
    {
        var isProcess = problem.HasActions;
        var given = $"{problem.Wording.Nouns.Plan} {(isProcess ? "takes" : "has")}";
        var table = new PlacedTable(problem, showsAction: false, given, "better", "loss");
        foreach (var loss in result.Losses.Take(most))
        {
            var when = PeriodRanges.Of(loss.Period, loss.Repeats, problem.Timeline);
            table.Add(new(when, loss.Name), [loss.Given, loss.Better, Words.Number(loss.Amount)]);
        }

        // A process's given and better choices are actions, and a program's are numbers.
        var summary = table.Build(result.Losses.Count);
        return isProcess ? summary with { FirstNumber = summary.FirstNumber + 2 } : summary;
    }

    public static Summary OfCases(ForwardResult result, int most)
    {
        var losing = result.Cases.Where(own => own.Loss > 0).OrderByDescending(own => own.Loss).ToList();
        var rows = losing
            .Take(most)
            .Select(own => new SummaryRow([
                own.Name,
                Words.Number(own.Objective!.Value),
                Words.Number(own.Loss!.Value),
            ]));
        return new(["case", "best", "loss"], 1, [.. rows], Math.Max(0, losing.Count - most));
    }

    /// <summary>
    /// The first period of an optimal policy with its values, or the columns in use of an optimal plan.
    /// </summary>
    public static Summary OfOptimum(PosedProblem problem, ForwardResult result, int most) =>
        problem.HasActions ? OfPolicy(problem, result, most) : OfPlan(problem, result, most);

    private static Summary OfPolicy(PosedProblem problem, ForwardResult result, int most)
    {
        var firstPeriod = result.Plan.TakeWhile(item => item.Period == result.Plan[0].Period).ToList();
        var table = new PlacedTable(problem, showsAction: true, "value", "occupancy");
        foreach (var item in firstPeriod.Take(most))
            table.Add(PlaceOf(problem, item), [Words.Number(result.Values[item.Name]), Words.Number(item.Value)]);
        return table.Build(firstPeriod.Count);
    }

    private static Summary OfPlan(PosedProblem problem, ForwardResult result, int most)
    {
        var inUse = result.Plan.Where(item => item.Value != 0).ToList();
        var table = new PlacedTable(problem, showsAction: false, "value");
        foreach (var item in inUse.Take(most))
            table.Add(PlaceOf(problem, item), [Words.Number(item.Value)]);
        return table.Build(inUse.Count);
    }

    private static Place PlaceOf(PosedProblem problem, PeriodValue item)
    {
        var holdsAlways = item.Repeats && problem.Timeline.Periods == 1;
        return new(holdsAlways ? PeriodRanges.Always : item.Period ?? "", item.Name, item.Action);
    }
}
