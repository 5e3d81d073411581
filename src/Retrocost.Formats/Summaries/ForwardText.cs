using Retrocost.Common;
using Retrocost.Formats.Output;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>What the terminal shows of a model solved as it stands.</summary>
/// <param name="model">The model.</param>
/// <param name="result">Its solution.</param>
/// <param name="judgesAllTime">Whether no horizon was given, so that the verdict counts all time.</param>
internal sealed class ForwardText(Problem model, ForwardResult result, bool judgesAllTime)
{
    private const int MostLines = 12;
    private const int Digits = 10;

    private readonly PosedProblem problem = model.Posed;

    private string Plan => problem.Wording.Nouns.Plan;

    private string Span => result.Horizon is { } periods ? $" over the first {Words.Count(periods, "period")}" : "";

    public IEnumerable<Passage> Passages()
    {
        yield return Passage.Paragraph(Verdict(), Objectives(), EndEffect());
        if (result.Cases.Any(own => own.Loss > 0))
            yield return Passage.Titled("The cases that lose most:", ForwardTables.OfCases(result, MostLines));
        if (result.Losses.Count > 0)
            yield return Passage.Titled($"Where the {Plan} loses:", ForwardTables.OfLosses(problem, result, MostLines));
        if (result is { Status: ForwardStatus.Optimal, Cases: [] } or { Status: ForwardStatus.Optimal, Loss: null })
        {
            var optimum = ForwardTables.OfOptimum(problem, result, MostLines);
            yield return Passage.Titled($"An optimal {Plan}:", optimum, "; --out saves them all");
        }

        if (!problem.Timeline.IsFinite)
            yield return Passage.Paragraph($"Periods: {problem.Periods}.");
    }

    private string? Verdict()
    {
        if (result.PolicyIsOptimal is not { } isOptimal)
            return null;
        if (result.Cases.Count == 0 || result.Loss is null)
            return $"The {Plan} is {(isOptimal ? "" : "not ")}optimal{Scope()}.";

        var optimal = result.Cases.Count(own => own.Loss == 0);
        var text =
            $"The plan is optimal in {optimal} of {Words.Count(result.Cases.Count, "case")}, "
            + $"and loses {Words.Number(result.Loss.Value)} on average";
        var before = result.Cases.Average(own => own.OldLoss);
        return before is { } old && old != result.Loss
            ? $"{text}, against {Words.Number(old)} at the old values."
            : $"{text}.";
    }

    private string Scope()
    {
        if (problem.Timeline.IsFinite)
            return "";
        return judgesAllTime ? AllTime.Of(problem) : Span;
    }

    private string Objectives()
    {
        if (result.Status == ForwardStatus.Stopped)
            return "The search stopped at a limit on time, nodes or memory, or was interrupted, "
                + "so the optimum is not known.";
        if (result.Objective is not { } best)
            return $"The program is {Json.Word(result.Status)}{Span}{InUnsolvedCases()}.";

        var measure = problem switch
        {
            _ when result.Cases.Count > 0 => "mean objective",
            { Timeline.IsFinite: true } => "objective",
            { Discount: 1 } => "expected total",
            _ => "present value",
        };
        var text = $"The best {measure}{Span} is {Words.Number(best, Digits)}";
        if (result.Values.Count > 0)
            text += $", {StartText.From(problem)}";
        if (result.DualObjective is { } dual)
            text += $", and that of the dual {Words.Number(dual, Digits)}";
        if (result.GivenObjective is { } given)
            text += $"; the {Plan} has {Words.Number(given, Digits)}";
        return text + ".";
    }

    private string InUnsolvedCases()
    {
        var unsolved = result.Cases.Where(own => own.Objective is null).Select(own => Words.Quote(own.Name)).ToList();
        return unsolved.Count == 0 ? "" : $" in {Words.Count(unsolved.Count, "case")}: {Words.List(unsolved)}";
    }

    /// <summary>Explains why a plan that is optimal for ever can still lose over the listed periods.</summary>
    private string? EndEffect()
    {
        if (!judgesAllTime || result is not { DualObjective: { } best, GivenObjective: { } own, Horizon: { } listed })
            return null;
        if (Words.Number(best) == Words.Number(own))
            return null;
        return $"All figures count nothing after those {Words.Count(listed, "period")}, so they favour a plan that "
            + "leaves nothing for later. The verdict counts all time.";
    }
}
