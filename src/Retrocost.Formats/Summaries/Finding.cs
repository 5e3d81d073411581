using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>What an answer has found, in the few sentences that open the text and the report.</summary>
internal sealed class Finding(Digest digest)
{
    private readonly Answer answer = digest.Answer;
    private readonly PosedProblem problem = digest.Problem;
    private readonly LossText loss = new(digest);
    private readonly ParameterText parameters = new(digest);

    /// <summary>The one sentence to read first.</summary>
    public string Headline
    {
        get
        {
            if (problem.IsRelaxation)
                return OfRelaxation(Sentences[0]);
            return digest.Draws?.Caveat is { } caveat ? $"{Sentences[0][..^1]}, {caveat}." : Sentences[0];
        }
    }

    /// <summary>What follows the headline: what is lost, and what must change.</summary>
    public IEnumerable<string> Lead => Sentences.Skip(1);

    private List<string> Sentences => field ??= [.. Tell().OfType<string>()];

    private string Cost => problem.Wording.Nouns.Cost;
    private string Plan => problem.Wording.Nouns.Plan;
    private string ForEver => AllTime.Of(problem);
    private string Lower => Words.Number(answer.LowerBound, 7);
    private string Upper => Words.Number(answer.UpperBound ?? 0, 7);
    private string FirstPeriods => $"first {Words.Count(answer.Horizon, "period")}";
    private string Distance => ProofText.NameOfDistance(digest);

    /// <summary>What the new costs do, such as "makes the policy optimal for ever".</summary>
    private string Effect => digest.AllowsLoss ? loss.Effect : $"makes the {Plan} optimal{ForEver}";

    private string WhatThatDoes => digest.AllowsLoss ? $", which {Effect}" : "";

    private static string OfRelaxation(string sentence) =>
        $"In the linear relaxation, {char.ToLowerInvariant(sentence[0])}{sentence[1..]}";

    private string?[] Tell()
    {
        if (answer.Status == SolveStatus.Infeasible)
            return digest.AllowsLoss ? loss.OutOfReach() : new RefusalText(digest).Sentences();
        if (answer.Status == SolveStatus.Stopped)
            return Stopped();
        if (answer is { Status: SolveStatus.Truncated, LowerBound: 0 })
            return [NoNeedShownYet(), ChangesWithinHorizon(), MainChange.Of(digest)];
        if (digest.NeedsNoChange)
            return digest.AllowsLoss && answer.OldLoss > 0 ? loss.NothingChanged() : OptimalAlready();
        if (answer.Solved.Erased is { } flat)
            return [flat.Finding, flat.Cause, flat.WayOut, .. AsItStands()];
        if (digest.IsPayout)
            return Incentive();
        if (answer.Status == SolveStatus.Truncated)
            return [.. AsItStands(), ChangesWithinHorizon(), parameters.Belief ?? MainChange.Of(digest)];
        return digest.HasParameters ? Belief() : Changes();
    }

    private string?[] Stopped()
    {
        var isRefuted = answer.LowerBound > 0 && !digest.AllowsLoss;
        var but = isRefuted ? $", but it is proven that the {Plan} is not optimal as it stands" : "";
        var bounds = answer.UpperBound is null
            ? $"The {Distance} is at least {Lower}. No {Cost}s are known yet that work{ForEver}."
            : $"The {Distance} is proven to lie between {Lower} and {Upper}. The {Cost}s at {Upper} work{ForEver}, "
                + $"with {WhatChanges()}.";
        var soFar = parameters.Moves is { } moves ? $"The best found so far is {moves.TrimEnd(',')}." : null;
        return [$"The search stopped early{but}.", bounds, soFar ?? MainChange.Of(digest)];
    }

    private string?[] OptimalAlready() =>
        [
            ForEver == "" ? $"The {Plan} is optimal already." : $"The {Plan} is optimal already,{ForEver}.",
            $"No {Cost} needs to change, so the {Distance} is 0.",
        ];

    /// <summary>An incentive is something to offer, and says nothing of what anyone believes.</summary>
    private string?[] Incentive()
    {
        var without = digest.Loses is { } loses ? $"Without it, the {Plan} is not optimal: {loses.Clause}." : null;
        string?[] before = digest.AllowsLoss ? [] : [without, digest.Loses?.Totals];
        var paid = digest.Paid == 0 ? "no payout" : $"a payout of {Words.Number(digest.Paid)}";
        if (parameters.Moves is { } moves)
            return [$"{Words.Capitalised(moves)} {Effect}, for {paid}.", .. before];
        return [PayoutHeadline(paid), $"It takes {WhatChanges()}.", MainChange.Of(digest), .. before];
    }

    private string PayoutHeadline(string paid)
    {
        if (digest.Paid == 0)
            return $"It takes no payout: changing what the {Plan} never meets {Effect}.";
        if (digest.PayoutIsWeighted)
            return $"{Words.Capitalised(paid)} {Effect}.";
        return $"The least payout that {Effect} is {Words.Number(digest.Paid)}.";
    }

    private string?[] Belief()
    {
        if (digest.AllowsLoss)
            return
            [
                parameters.Belief,
                loss.PartExplained is { } part ? $"That explains {part}." : null,
                loss.BeforeAndAfter,
            ];

        var before = digest.Loses is { } loses ? $"As it stands, {loses.Clause}." : null;
        return [parameters.Belief, $"That {Effect}.", before, digest.Loses?.Totals];
    }

    private string?[] Changes()
    {
        if (digest.AllowsLoss)
        {
            var part = Words.Capitalised(loss.PartExplained ?? $"most of what the {Plan} loses");
            return [$"{part} is explained by {WhatChanges()}.", MainChange.Of(digest), loss.BeforeAndAfter];
        }

        var becomes = $"It becomes optimal{ForEver} with {WhatChanges()}.";
        if (answer.UpperBound == 0)
            return [$"The {Plan} can be made optimal by free changes alone.", becomes, MainChange.Of(digest)];
        return [.. AsItStands(), becomes, MainChange.Of(digest)];
    }

    private string?[] AsItStands()
    {
        if (digest.Loses is { } loses)
            return [$"The {Plan} is not optimal as it stands: {loses.Clause}.", loses.Totals];
        var margin = problem.Controls.Margin;
        var byMargin = margin > 0 ? $" by the margin of {Words.Number(margin)}" : "";
        return [$"The {Plan} is not optimal{byMargin} as it stands."];
    }

    private string NoNeedShownYet() =>
        $"The {FirstPeriods} alone show no need for any change, while the worth of what follows them is left open.";

    private string? ChangesWithinHorizon() =>
        answer.Changes.Count > 0 ? $"Over the {FirstPeriods}, it takes {WhatChanges()}{WhatThatDoes}." : null;

    /// <summary>A decision has a cost in each period, so there may be more changes than decisions.</summary>
    private string WhatChanges()
    {
        if (digest.HasParameters)
            return $"a change to {Words.Count(parameters.ChangedCount, "parameter")}";
        var changes = answer.Changes.Count;
        if (problem.Timeline.IsFinite)
            return $"a change to {Words.Count(digest.Places.HasCases ? digest.Decisions.Count : changes, Cost)}";

        var decisions = digest.Decisions.Count;
        if (problem.Controls.TieAcross is [_, ..])
            return $"{Words.Count(decisions, "lasting change")}, to {Words.Count(changes, Cost)} in all";
        var which = $"the {Cost}{(decisions == 1 ? "" : "s")} of {Words.Count(decisions, "decision")}";
        if (changes == decisions)
            return $"a change to {which}";
        return $"{(problem.Controls.TieOverTime ? "a lasting change" : Words.Count(changes, "change"))} to {which}";
    }
}
