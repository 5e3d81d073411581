using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>For each parameter of a program, the changes that make the plan optimal.</summary>
/// <param name="problem">The program.</param>
/// <param name="cancellation">Ends the work, with a warning.</param>
/// <param name="isJoint">Whether the others move too, within all limits, and do not stay.</param>
internal sealed class ProgramRanges(ProgramProblem problem, CancellationToken cancellation, bool isJoint = false)
{
    private const int MostDoublings = 8;
    private const double Agreement = 1e-7;

    // What each parameter gains for a unit of its unknown.
    private readonly double[] units = Arrays.Of(problem.Controls.Parameters!.Count, k =>
        problem.CostMap.Meaning(k).Unit
    );

    /// <summary>
    /// Each range, or null for a parameter that cannot do it. Null in all if they were not found.
    /// </summary>
    /// <param name="horizon">The horizon at which the answer was found.</param>
    /// <param name="notes">Gets a warning if they are not found.</param>
    public ChangeRange?[]? Find(int horizon, Diagnostics notes)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            if (problem.IsInteger)
                return AmongWholeNumbers();
            return problem.Timeline.Repeats ? ForEver(horizon) : Within(ProgramKind.Truncation, Math.Max(1, horizon));
        }
        catch (OperationCanceledException)
        {
            var cause = cancellation.IsCancellationRequested ? "the solve was stopped first" : "HiGHS failed on them";
            notes.Warn("ranges-not-found", $"The ranges of the parameters were not found, because {cause}.");
            return null;
        }
    }

    private static bool Agree(ChangeRange? inner, ChangeRange? outer)
    {
        if (inner is not { } a || outer is not { } b)
            return inner is null && outer is null;
        return Near(a.From, b.From) && Near(a.To, b.To);

        static bool Near(double x, double y) =>
            x == y || Math.Abs(x - y) <= Agreement * Math.Min(Math.Abs(x), Math.Abs(y));
    }

    private RangeProgram Conditions(ProgramProblem posed, ProgramKind kind, int horizon) =>
        new(new FiniteProgram(new FormBuilder(posed).Form, kind, horizon), isJoint, cancellation);

    private ChangeRange RangeOf(int parameter, RangeEnd from, RangeEnd to) =>
        new(from.Value * units[parameter], to.Value * units[parameter]);

    private ChangeRange?[] Within(ProgramKind kind, int horizon)
    {
        using var conditions = Conditions(problem, kind, horizon);
        return Arrays.Of<ChangeRange?>(units.Length, k =>
            conditions.Of(k) is var (from, to) ? RangeOf(k, from, to) : null
        );
    }

    /// <summary>What Cycle allows works for ever, and what Average rules out does not. They close in.</summary>
    private ChangeRange?[] ForEver(int horizon)
    {
        horizon = Math.Max(horizon, Math.Max(1, problem.Timeline.Lead));
        for (var doublings = 0; ; doublings++, horizon *= 2)
        {
            var inner = Within(ProgramKind.Cycle, horizon);
            var isFarEnough = Math.Pow(problem.Discount, horizon - problem.Timeline.Lead) < Agreement;
            if (isFarEnough || doublings == MostDoublings)
                return inner;
            if (inner.Zip(Within(ProgramKind.Average, horizon), Agree).All(agrees => agrees))
                return inner;
        }
    }

    /// <summary>Narrows each range with the rivals that win at its ends, until none does.</summary>
    private ChangeRange?[] AmongWholeNumbers()
    {
        using var search = new RivalSearch(problem, cancellation);
        var known = problem;
        return Arrays.Of(units.Length, parameter =>
        {
            while (true)
            {
                using var conditions = Conditions(known, ProgramKind.Truncation, 1);
                if (conditions.Of(parameter) is not var (from, to))
                    return (ChangeRange?)null;

                // Two directions without end show nothing of whether any value works.
                var isEndless = double.IsInfinity(from.Value) && double.IsInfinity(to.Value);
                RangeEnd[] ends = isEndless && !isJoint ? [from, to, new(0, new double[units.Length])] : [from, to];
                if (
                    ends.Select(end => WinnersAt(end, known, search)).FirstOrDefault(found => found.Count > 0)
                    is not { } winners
                )
                    return RangeOf(parameter, from, to);
                known = known.WithRivals([.. known.Rivals, .. winners]);
            }
        });
    }

    /// <summary>Where a range has no end, the amounts alone count in the long run.</summary>
    private List<Rival> WinnersAt(RangeEnd end, ProgramProblem known, RivalSearch search)
    {
        var data = known.Model.PeriodAt(0);
        var isFinite = double.IsFinite(end.Value);
        var costs = Arrays.Of(data.Costs.Count, j =>
        {
            var cost = new RoundedSum().Plus(isFinite ? 1 : 0, data.Costs.Cost[j]);
            foreach (var (k, amount) in data.Features!.EntriesOf(j))
                cost = cost.Plus(end.Changes[k] * units[k], amount);
            return cost.Value;
        });
        var winners = search.Winners(known, costs, isFinite ? known.Controls.Margin : 0);
        return winners ?? throw new OperationCanceledException();
    }
}
