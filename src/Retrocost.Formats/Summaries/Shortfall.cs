using Retrocost.Common;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Results;

namespace Retrocost.Formats.Summaries;

/// <summary>What the given policy or plan loses against the best one, under the old costs.</summary>
internal sealed class Shortfall(PosedProblem problem, double given, double best)
{
    /// <summary>Null where nothing is lost, or there is no best one to compare with.</summary>
    public static Shortfall? Of(PosedProblem problem, ForwardResult? result)
    {
        if (result is not { PolicyIsOptimal: false, GivenObjective: { } given, Objective: { } best })
            return null;

        var loss = problem.Sign * (given - best);
        var isMoreThanRounding = loss > 1e-12 * Math.Abs(best);
        return isMoreThanRounding ? new(problem, given, best) : null;
    }

    /// <summary>The best plan of a staged program over all time is not known, so a detour stands in for it.</summary>
    public static Shortfall? Of(PosedProblem problem, Comparison comparison)
    {
        if (!comparison.IsCutShort)
            return Of(problem, comparison.Best);
        return comparison.Detour is { } detour ? new(problem, detour.Saving, 0) { Detour = detour } : null;
    }

    public double Loss => Math.Abs(given - best);

    private Detour? Detour { get; init; }

    private string Amount => (Detour is null ? "" : "at least ") + Words.Number(Loss, 4);

    /// <summary>Such as "it costs 1234 more than the best one".</summary>
    public string Clause =>
        problem.Maximise ? $"it earns {Amount} less than the best one" : $"it costs {Amount} more than the best one";

    /// <summary>Such as "That is 52100 against 50866 (+2.4%), in present value from the start."</summary>
    public string Totals
    {
        get
        {
            if (Detour is null)
                return $"That is {Words.Number(given, 7)} against {Words.Number(best, 7)}{Share}{Measure}.";
            var periods = Words.Count(Detour.Periods, "period");
            return $"That much, in present value, is gained by a plan that rejoins it after {periods}.";
        }
    }

    private string Measure => StartText.Measure(problem);

    private string Share
    {
        get
        {
            var haveOneSign = given * best > 0;
            if (!haveOneSign || Loss < 0.001 * Math.Abs(best))
                return "";
            return $" ({Figures.Percent(Loss / Math.Abs(best))} worse)";
        }
    }
}

/// <summary>Names the states from which a process is taken to start.</summary>
internal static class StartText
{
    public static string From(PosedProblem problem) =>
        problem.Controls.Start is null ? "from every state alike" : "from the start";

    /// <summary>
    /// How a total is measured, such as ", in present value from the start". Empty in a finite program.
    /// </summary>
    public static string Measure(PosedProblem problem)
    {
        if (problem.Timeline.IsFinite)
            return "";
        var measure = problem.Discount < 1 ? ", in present value" : ", in total";
        return new Places(problem).HasActions ? $"{measure} {From(problem)}" : measure;
    }
}
