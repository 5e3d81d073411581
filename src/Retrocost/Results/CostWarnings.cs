using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Results;

/// <summary>Warns of new costs that follow from how the problem was posed, and not from what it means.</summary>
internal static class CostWarnings
{
    public static void Add(PosedProblem problem, SolveStatus status, NewCosts? costs, Diagnostics notes)
    {
        if (costs is not null)
            WarnOfCosts(problem, costs, notes);

        var hasOtherRemedy = notes.Warnings.Exists(warning => warning.Code == "price-bound-binds");
        if (status == SolveStatus.Infeasible && CouldAllowLoss(problem) && !hasOtherRemedy)
            ProposeLeastLoss(problem, notes);
    }

    private static void WarnOfCosts(PosedProblem problem, NewCosts costs, Diagnostics notes)
    {
        WarnOfCostBound(problem, costs, notes);
        if (problem is ProcessProblem process && costs.Changed > 0)
            WarnOfIdleStates(process, costs, notes);
        if (problem is ProgramProblem { Controls.Parameters: null })
            WarnOfCostsOfZero(problem, costs, notes);
        if (problem is ProgramProblem program && CouldAllowLoss(problem) && MakesThePlanFree(program, costs))
            ProposeAllowance(problem, notes);
    }

    private static bool CouldAllowLoss(PosedProblem problem) => problem.Controls is { Within: null, Margin: 0 };

    private static void ProposeLeastLoss(PosedProblem problem, Diagnostics notes)
    {
        var (cost, plan) = problem.Wording.Nouns;
        notes.Warn(
            "try-within-least",
            $"No allowed {cost}s make the {plan} exactly optimal, as is usual for one that was observed. "
                + "--within least finds those that come closest, and lists the exceptions."
        );
    }

    /// <summary>Whether every column in use that had a cost has none any more.</summary>
    private static bool MakesThePlanFree(ProgramProblem problem, NewCosts costs)
    {
        var hadCost = false;
        foreach (var (period, newCosts) in costs.Periods.Index())
        {
            var oldCosts = problem.CostsAt(period).Cost;
            var plan = problem.Model.PlanAt!(period).Value;
            for (var column = 0; column < newCosts.Length; column++)
            {
                if (plan[column] == 0)
                    continue;
                if (Math.Abs(newCosts[column]) > Tolerances.Condition * Math.Abs(oldCosts[column]))
                    return false;
                hadCost |= oldCosts[column] != 0;
            }
        }

        return hadCost;
    }

    private static void ProposeAllowance(PosedProblem problem, Diagnostics notes) =>
        notes.Warn(
            "plan-made-free",
            $"The answer sets the {problem.Wording.Nouns.Cost} of all that the plan uses to 0, which explains nothing. "
                + "That happens when a plan has a little to spare in every row. To ask that it be only nearly "
                + "optimal, give an allowance such as --within 2%."
        );

    /// <summary>
    /// A column with no cost is mostly there to keep the books, and nobody has a belief about its cost.
    /// </summary>
    private static void WarnOfCostsOfZero(PosedProblem problem, NewCosts costs, Diagnostics notes)
    {
        var changed = costs.ChangedPlaces().ToList();
        var wereZero = changed.FindAll(place => problem.CostsAt(place.Period).Cost[place.Column] == 0);
        if (2 * wereZero.Count <= changed.Count && 2 * wereZero.Sum(Size) <= changed.Sum(Size))
            return;

        var largest = wereZero.MaxBy(Size);
        var noun = problem.Wording.Nouns.Cost;
        notes.Warn(
            "changes-zero-costs",
            $"The answer mostly changes {noun}s of 0 ({wereZero.Count} of {Words.Count(changed.Count, "change")}), "
                + $"such as that of {problem.Wording.Describe(largest.Period, largest.Column)}. To rule that out, "
                + $"give --max-relative-change 1, under which a {noun} of 0 stays 0 and none more than doubles, "
                + "or freeze those columns with a weight of inf in --controls. "
                + "To ask about one thing, use --parameters."
        );

        double Size((int Period, int Column) place)
        {
            var sheet = problem.CostsAt(place.Period);
            return sheet.WeightOf(place.Column)
                * Math.Abs(costs.At(place.Period)[place.Column] - sheet.Cost[place.Column]);
        }
    }

    private static void WarnOfCostBound(PosedProblem problem, NewCosts costs, Diagnostics notes)
    {
        var least = problem.CostBound * (1 - Tolerances.Condition);
        if (costs.Largest < least)
            return;
        var atBound = costs.ChangedPlaces().Where(place => Math.Abs(costs.At(place.Period)[place.Column]) >= least);
        if (atBound.ToList() is not [var first, ..] all)
            return;

        notes.Warn(
            "cost-bound-binds",
            $"The cost bound binds: costBound = {Words.Number(problem.CostBound)} holds back "
                + $"{Words.Count(all.Count, "new " + problem.Wording.Nouns.Cost)}, first that of "
                + $"{problem.Wording.Describe(first.Period, first.Column)}. A larger one may give a smaller distance."
        );
    }

    /// <summary>The quoted names of the states that offer no choice and no cost, but whose cost has changed.</summary>
    public static List<string> ChangedIdleStates(ProcessProblem problem, NewCosts costs)
    {
        var idle = IdleStates.Find(problem.Model);
        if (idle.Count == 0)
            return [];

        var changed = costs.ChangedPlaces().Select(place => problem.MovesAt(place.Period).StateOf(place.Column));
        return [.. idle.Intersect(changed).Order().Select(state => Words.Quote(problem.Model.States[state]))];
    }

    private static void WarnOfIdleStates(ProcessProblem problem, NewCosts costs, Diagnostics notes)
    {
        var names = ChangedIdleStates(problem, costs);
        if (names.Count == 0)
            return;

        var noun = problem.Wording.Nouns.Cost;
        notes.Warn(
            "idle-state-changed",
            $"The answer changes the {noun} of {Words.List(names)}, where there is no choice and no {noun}. "
                + "If the process is over there, make such a state an end: remove its own rows from every table, "
                + "or set until or a discount of 1."
        );
    }
}
