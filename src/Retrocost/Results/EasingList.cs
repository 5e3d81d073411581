using Retrocost.Form;
using Retrocost.Models;

namespace Retrocost.Results;

/// <summary>Names and explains each limit that must give way.</summary>
internal sealed class EasingList(Attempt attempt, FeasibilityRelaxation easing, FiniteProgram program)
{
    private readonly PosedProblem problem = attempt.Problem;
    private readonly Reasons reasons = new(attempt.Problem, program, easing.Multipliers!);

    public static List<LimitEasing> Of(Attempt attempt, FeasibilityRelaxation easing) =>
        easing.Program is { } program
            ? easing.Limits.ConvertAll(new EasingList(attempt, easing, program).Describe)
            : [];

    private LimitEasing Describe(RelaxedLimit eased) =>
        eased.Period == FiniteProgram.SharedPeriod ? OfSharedUnknown(eased) : OfCost(eased);

    private LimitEasing OfSharedUnknown(RelaxedLimit eased)
    {
        var (name, action, offset, unit, period) = attempt.Builder.Shared!.Meaning(eased.Column);
        var hasPeriod = period != FiniteProgram.SharedPeriod;
        return new(name)
        {
            Period = hasPeriod ? ChangeList.Label(problem, period) : null,
            Repeats = hasPeriod && problem.Timeline.InCycle(period),
            Action = action,
            Limit = offset + (unit * eased.Limit),
            Needed = offset + (unit * eased.Needed),
            Why = reasons.OfColumn(program.Groups.Length - 1, eased.Column),
            Title = name,
            PeriodIndex = period,
        };
    }

    private LimitEasing OfCost(RelaxedLimit eased)
    {
        var decision = problem.Wording.DecisionAt(eased.Period, eased.Column);
        return new(decision.Name)
        {
            Period = ChangeList.Label(problem, eased.Period),
            Action = decision.Action,
            Limit = (problem.Sign * eased.Limit) + 0.0,
            Needed = problem.Sign * eased.Needed,
            Repeats = eased.Period >= easing.Lead,
            Why = $"{reasons.OfColumn(eased.Period, eased.Column)}; {Origin(eased)}".TrimStart(';', ' '),
            Title = decision.Title,
            PeriodIndex = eased.Period,
        };
    }

    /// <summary>Which setting a cost's limit comes from, since the user may not have set it.</summary>
    private string Origin(RelaxedLimit eased)
    {
        if (problem.CostMap.HasSharedUnknowns)
            return $"no {problem.CostMap.Noun} will do, so this cost must move on its own";

        var sheet = problem.CostsAt(eased.Period);
        if (sheet.IsFrozen(eased.Column))
            return "it is frozen, by a weight of inf or by equal limits";

        var isUpper = problem.Sign * (eased.Needed - eased.Limit) > 0;
        var own = isUpper ? sheet.UpperOf(eased.Column) : sheet.LowerOf(eased.Column);
        return $"the limit comes from {problem.Limits.Source(problem.Sign * eased.Limit, own, isUpper)}";
    }
}
