using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>For each parameter of a program, the changes that make the plan optimal while the others stay.</summary>
internal sealed class ProgramRanges(ProgramProblem problem, CancellationToken cancellation)
{
    private const int MostDoublings = 8;
    private const double Agreement = 1e-7;

    private readonly double[] money = new ParameterMap(problem).Money;

    /// <summary>
    /// Each range, or null for a parameter that cannot do it alone. Null in all if they were not found.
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
        new(new FiniteProgram(new FormBuilder(posed).Form, kind, horizon), cancellation);

    private ChangeRange? RangeOf(int parameter, RangeProgram conditions) =>
        conditions.Of(parameter) is { } range ? new(range.From / money[parameter], range.To / money[parameter]) : null;

    private ChangeRange?[] Within(ProgramKind kind, int horizon)
    {
        using var conditions = Conditions(problem, kind, horizon);
        return Arrays.Of(money.Length, parameter => RangeOf(parameter, conditions));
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
        return Arrays.Of(money.Length, parameter =>
        {
            while (true)
            {
                using var conditions = Conditions(known, ProgramKind.Truncation, 1);
                if (RangeOf(parameter, conditions) is not { } range)
                    return (ChangeRange?)null;

                var winners = Ends(known, parameter, range)
                    .Select(end =>
                        search.Winners(known, end.Costs, end.Margin) ?? throw new OperationCanceledException()
                    )
                    .FirstOrDefault(found => found.Count > 0);
                if (winners is null)
                    return range;
                known = known.WithRivals([.. known.Rivals, .. winners]);
            }
        });
    }

    /// <summary>
    /// The costs at the ends of a range. Where it has no end, the amounts alone count in the long run.
    /// </summary>
    private IEnumerable<RangeEnd> Ends(ProgramProblem known, int parameter, ChangeRange range)
    {
        var selector = Arrays.Of(money.Length, k => k == parameter ? 1.0 : 0);
        var old = known.CostsAt(0).Cost;
        var amounts = Arrays.Of(old.Length, j => known.Model.PeriodAt(0).Features!.Dot(j, selector));
        foreach (var end in (double[])[range.From, range.To])
            yield return double.IsFinite(end) ? At(end) : new(amounts.Times(Math.Sign(end)), Margin: 0);

        if (double.IsInfinity(range.From) && double.IsInfinity(range.To))
            yield return At(0);

        RangeEnd At(double change)
        {
            var costs = Arrays.Of(old.Length, j => new RoundedSum().Plus(1, old[j]).Plus(change, amounts[j]).Value);
            return new(costs, known.Controls.Margin);
        }
    }

    private sealed record RangeEnd(double[] Costs, double Margin);
}
