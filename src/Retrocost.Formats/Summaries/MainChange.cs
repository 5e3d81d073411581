using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Summaries;

/// <summary>The change that counts most, in words.</summary>
internal static class MainChange
{
    // Below this share, no change is the main one, and the largest is only an example.
    private const double LeadingShare = 0.25;

    public static string? Of(Digest digest)
    {
        if (digest.HasParameters)
            return null;
        if (digest.Families is [{ Changes.Count: > 1, Share: >= LeadingShare } family, ..])
            return OfFamily(digest, family);
        if (digest.Decisions is not [var main, ..])
            return null;

        var change =
            $"the {digest.Problem.Wording.Nouns.Cost} of {Name(digest, main)} {Move(main)}{When(digest, main)}";
        if (digest.Decisions.Count == 1)
            return Words.Capitalised(change) + ".";
        return main.Share >= LeadingShare ? $"Above all, {change}." : $"No one decision stands out; at most, {change}.";
    }

    private static string OfFamily(Digest digest, ChangeGroup family)
    {
        var opening = digest.Families.Count == 1 ? "The" : "Above all, the";
        var cost = digest.Problem.Wording.Nouns.Cost;
        return $"{opening} {cost} of {Words.Quote(family.Name)} {Move(family)}, in {family.Changes.Count:N0} columns.";
    }

    private static string Name(Digest digest, ChangeGroup group)
    {
        if (digest.Problem.Controls.TieAcross is null or [])
            return Words.Decision(group.Name, group.Action);

        var action = group.Action == StateParts.Any ? "every action" : $"action {Words.Quote(group.Action)}";
        if (group.Name.All(letter => letter is '*' or StateParts.Between))
            return $"{action} in every state";
        var parts = digest.Places.Parts;
        if (parts.Count == 0)
            return $"{action} in state {Words.Quote(group.Name)}";
        var kept = parts.Names.Zip(parts.Of(group.Name)).Where(part => part.Second != StateParts.Any);
        return $"{action} where {Words.List(kept.Select(part => $"{part.First} is {part.Second}"), parts.Count)}";
    }

    private static string Move(ChangeGroup group)
    {
        var changes = group.Changes.Select(change => change.Change).ToList();
        if (changes.Min() < 0 && changes.Max() > 0)
            return $"moves by {Figures.Between(changes, signed: true)}";

        var verb = changes[0] > 0 ? "rises" : "falls";
        var first = group.Changes[0];
        var isOneMove = group.Changes.All(change => change.Old == first.Old && change.New == first.New);
        return isOneMove
            ? $"{verb} from {Words.Number(first.Old)} to {Words.Number(first.New)}"
            : $"{verb} by {Figures.Between(changes.Select(Math.Abs))}";
    }

    private static string When(Digest digest, ChangeGroup group)
    {
        if (digest.Timeline.Periods == 1)
            return "";
        var when = digest.When(group);
        return when.Cell == PeriodRanges.Always ? $" {when.Phrase}" : $", {when.Phrase}";
    }
}
