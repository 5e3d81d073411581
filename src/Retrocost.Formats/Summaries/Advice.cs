using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Summaries;

/// <summary>Says how to ask for an answer that is simpler, or comes sooner.</summary>
internal static class Advice
{
    // An answer with changes to more decisions than this cannot be taken in.
    private const int TooManyDecisions = 2 * Digest.ManyDecisions;

    private const string Lasting = "--tie time gives one lasting change for each decision";
    private const string LongSearch =
        $"The search is long because each period may have its own changes. {Lasting}, and sooner.";

    public static string? For(Digest digest)
    {
        var answer = digest.Answer;
        if (answer.Status is SolveStatus.Infeasible or SolveStatus.Truncated || digest.HasParameters)
            return null;
        if (answer.Status == SolveStatus.Stopped)
            return DuringLongSearch(digest.Problem);
        if (digest.Decisions.Count > TooManyDecisions && answer.Solved.Erased is null)
            return $"For a simpler answer: {string.Join("; ", WaysToSimplify(digest))}.";

        var onlyAnswerVaries = digest.Problem.StatedTimeline.Periods == 1 && digest.Timeline.Periods > 1;
        if (onlyAnswerVaries && answer.Changes.Count > 0 && CouldTie(digest.Problem))
            return $"The model is the same in every period, but these changes are not. {Lasting}, and sooner.";
        return null;
    }

    public static string? DuringLongSearch(PosedProblem problem) => CouldTie(problem) ? LongSearch : null;

    private static bool CouldTie(PosedProblem problem) =>
        problem.Timeline.Repeats && !problem.CostMap.HasSharedUnknowns;

    private static IEnumerable<string> WaysToSimplify(Digest digest)
    {
        var controls = digest.Problem.Controls;
        if (controls is { Within: null, Margin: 0 })
            yield return "--within with an allowance for the loss leaves out the changes that matter least";
        if (!controls.TieOverTime && digest.Timeline.Periods > 1)
            yield return Lasting;
        if (digest.Places.HasActions && controls.TieAcross is null or [])
            yield return TieAcross(digest);
        var cost = digest.Problem.Wording.Nouns.Cost;
        yield return $"--parameters asks about a few quantities through which the {cost}s move";
    }

    /// <summary>Keeps apart what tells the changes apart best, if that is a part of the state.</summary>
    private static string TieAcross(Digest digest)
    {
        if (digest.Breakdown is not { Facets: [{ Kind: FacetKind.Part } kept] } || digest.Places.Parts.Count == 1)
            return "--tie time,state gives one change for each action";
        var others = digest.Places.Parts.Names.Where(part => part != kept.Name);
        return $"--tie time,{string.Join(',', others)} gives one for each action and {kept.Name}";
    }
}
