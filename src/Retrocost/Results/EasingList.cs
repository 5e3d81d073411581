using Retrocost.Engines;
using Retrocost.Form;
using Retrocost.Models;

namespace Retrocost.Results;

/// <summary>Names and explains each limit that must be eased.</summary>
internal sealed class EasingList(Attempt attempt, FeasibilityRelaxation easing, FiniteProgram program)
{
    // Beyond so many columns, to solve the eased problem would hold up the verdict.
    private const int MostColumnsToJudge = 5_000;

    private readonly PosedProblem problem = attempt.Problem;
    private readonly Reasons reasons = new(attempt.Problem, program, easing.Multipliers!);

    public static List<LimitEasing> Of(Attempt attempt, FeasibilityRelaxation easing) =>
        easing.Program is { } program
            ? easing.Limits.ConvertAll(new EasingList(attempt, easing, program).Describe)
            : [];

    /// <summary>
    /// Whether the nearest costs within the eased limits are flat. False where that is not looked into.
    /// </summary>
    public static bool LeadsToFlatAnswer(Attempt attempt, FeasibilityRelaxation easing, CancellationToken cancellation)
    {
        if (easing.Program is not { Columns: <= MostColumnsToJudge, CoversAllTime: true } like)
            return false;

        var program = new FiniteProgram(attempt.Builder.Form, like.Kind, like.Horizon);
        program = new(
            program,
            program.Blocks,
            Array.ConvertAll(program.Groups, group => Eased(group, easing, like.Cycle))
        );
        var goal = new EngineGoal(Tolerances.Drop, Alone: true, Threads: 1, CleanPrices: true, null, cancellation);
        using var run = new HighsEngine().Solve(program, start: null, goal);
        if (!run.Bounds.HasPrices)
            return false;

        var proof = new UpperProof(program, run.Bounds.Prices, run.Bounds.Multipliers);
        var eased = attempt with
        {
            Result = new() { Status = SolveStatus.Optimal, UpperProof = proof },
        };
        return FlatAnswers.Judge(eased, new NewCosts(eased)) == Flatness.Erased;
    }

    private static ColumnGroup Eased(ColumnGroup group, FeasibilityRelaxation easing, int cycle)
    {
        var repeats = cycle > 0 && group.Period >= easing.Lead;
        var listed = repeats ? easing.Lead + ((group.Period - easing.Lead) % cycle) : group.Period;
        double[] lower = [.. group.Stage.Lower];
        double[] upper = [.. group.Stage.Upper];
        foreach (var (_, column, _, needed) in easing.Limits.Where(limit => limit.Period == listed))
        {
            lower[column] = Math.Min(lower[column], needed);
            upper[column] = Math.Max(upper[column], needed);
        }

        return group with
        {
            Stage = group.Stage with { Lower = lower, Upper = upper },
        };
    }

    private static string Joined(string reason, string? origin) =>
        origin is null ? reason : $"{reason}; {origin}".TrimStart(';', ' ');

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
            Why = Joined(
                reasons.OfColumn(program.Groups.Length - 1, eased.Column),
                problem.CostMap.OriginOfLimit(eased.Column, isUpper: eased.Needed > eased.Limit)
            ),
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
            Why = Joined(reasons.OfColumn(eased.Period, eased.Column), Origin(eased)),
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
        var isUpper = problem.Sign * (eased.Needed - eased.Limit) > 0;
        var column = eased.Column;
        return problem.Limits.Origin(sheet.Cost[column], sheet.LowerOf(column), sheet.UpperOf(column), isUpper);
    }
}
