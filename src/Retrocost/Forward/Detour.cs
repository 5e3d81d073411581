using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>
/// The best plan of a staged program among those that rejoin the given one. Such a plan can go on for ever, so the
/// given plan loses at least what the detour saves.
/// </summary>
/// <param name="Periods">The periods in which it may differ.</param>
/// <param name="Saving">The present value of what it saves.</param>
internal sealed record Detour(int Periods, double Saving)
{
    // Later periods, which together count for less than this, are not worth the time.
    private const double SmallestDiscount = 1e-5;

    private const int MostPeriods = 400;
    private const int MostColumns = 20_000;

    /// <summary>Null if none saves anything, or there is no best one.</summary>
    public static Detour? Best(ProgramProblem problem, CancellationToken cancellation)
    {
        var model = problem.Model;
        var free = FreePeriods(model);
        var pinned = model with { PeriodAt = period => period < free ? model.PeriodAt(period) : Pinned(model, period) };
        var result = ProgramForward.Solve(new(pinned, new(), []), free + model.Reach, null, cancellation);
        if (result is not { PolicyIsOptimal: false, GivenObjective: { } given, Objective: { } best })
            return null;

        var saving = problem.Sign * (given - best);
        return saving > 0 ? new(free, saving) : null;
    }

    private static int FreePeriods(ProgramModel model)
    {
        var listed = model.Timeline.Periods;
        var worthwhile = Math.Min(Math.Log(SmallestDiscount) / Math.Log(model.Discount), MostPeriods);
        var affordable = MostColumns / Math.Max(1, model.PeriodAt(listed - 1).Costs.Count);
        return Math.Max(listed, Math.Min((int)worthwhile, affordable));
    }

    private static ProgramPeriod Pinned(ProgramModel model, int period)
    {
        var plan = model.PlanAt!(period).Value;
        return model.PeriodAt(period) with { Lower = plan, Upper = plan };
    }
}
