using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Summaries;

/// <summary>
/// Changes that are told as one: those of a decision in all its periods, or those of a family of columns.
/// </summary>
internal sealed class ChangeGroup(string name, string? action, List<CostChange> changes)
{
    /// <summary>The state, the column without its period, or the family.</summary>
    public string Name => name;

    public string? Action => action;

    public IReadOnlyList<CostChange> Changes => changes;

    /// <summary>Its share of the distance, or 0 where the distance is measured on parameters.</summary>
    public double Share { get; } = changes.Sum(change => change.Share ?? 0);

    private double Size { get; } = changes.Sum(change => Math.Abs(change.Change));

    /// <summary>The reason for the change that counts most.</summary>
    public string Why => changes.MaxBy(change => change.Share ?? Math.Abs(change.Change))!.Why;

    /// <summary>One group for each decision, the largest first.</summary>
    public static List<ChangeGroup> ByDecision(IEnumerable<CostChange> changes) =>
        LargestFirst(
            changes
                .GroupBy(change => change.Family)
                .Select(same => new ChangeGroup(same.First().Title, same.First().Action, [.. same]))
        );

    /// <summary>One group for each name that columns have in common, the largest first.</summary>
    public static List<ChangeGroup> ByName(IEnumerable<CostChange> changes, Func<CostChange, string> nameOf) =>
        LargestFirst(changes.GroupBy(nameOf).Select(same => new ChangeGroup(same.Key, null, [.. same])));

    /// <summary>
    /// One group for each change that a tie shares among decisions, with * for what it is the same across.
    /// </summary>
    public static List<ChangeGroup> ByTie(PosedProblem problem, IEnumerable<CostChange> changes) =>
        LargestFirst(
            from change in changes
            group change by problem.TieKey(change.Place.Period, change.Place.Column) into same
            let tie = problem.TieMeaning(same.First().Place.Period, same.First().Place.Column)
            select new ChangeGroup(tie.Name, tie.Action, [.. same])
        );

    public static List<ChangeGroup> LargestFirst(IEnumerable<ChangeGroup> groups) =>
        [.. groups.OrderByDescending(group => group.Share).ThenByDescending(group => group.Size)];
}

/// <summary>Sums the changes of a finite program by family of columns, such as NewCapacity[UTOPIA,E01,*].</summary>
internal static class ColumnFamilies
{
    /// <summary>
    /// The largest first. Empty where families would say nothing new: in any other model, whose decisions are its
    /// families, and where no two changes share one.
    /// </summary>
    public static List<ChangeGroup> Of(PosedProblem problem, IReadOnlyList<CostChange> changes)
    {
        if (
            problem
            is not ProgramProblem { Timeline.IsFinite: true, Controls.TieOverTime: false, Model.Cases: null } program
        )
            return [];

        var model = program.Model;
        var families = new NameFamilies([.. model.Families.Select(column => column.Title)], model.PeriodPattern);
        var groups = ChangeGroup.ByName(changes, change =>
            Starred(families.All[families.FamilyOf(change.Place.Column)])
        );
        return groups.Count < changes.Count ? groups : [];
    }

    /// <summary>Names with indices but no period, such as ship[a,b], are one family: ship[*].</summary>
    private static string Starred(NameFamily family)
    {
        var name = family.Starred;
        var open = name.AsSpan().IndexOfAny('[', '(');
        var hasOnlyOtherIndices = family.Suffix is null && open > 0 && name[^1] is ']' or ')';
        return hasOnlyOtherIndices ? $"{name[..(open + 1)]}*{name[^1]}" : name;
    }
}
