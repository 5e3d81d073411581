using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs;

/// <summary>Finds the columns that a row of a table means: by name, by pattern, or by name without a period.</summary>
internal sealed class ColumnFinder
{
    private readonly ProgramModel model;
    private readonly Cases? cases;
    private readonly List<ColumnPlace> places;
    private readonly Spellings names;
    private readonly Memo<string, List<ColumnPlace>> found = new();
    private ILookup<string, ColumnPlace>? byTitle;

    public ColumnFinder(ProgramModel whole)
    {
        model = whole.Common;
        cases = whole.Cases;
        places = model.Places(model.Timeline.Periods);
        names = Spellings.Of(places.Select(place => model.ColumnName(place.Period, place.Column)));
    }

    public bool IsColumn(string name) => names.Find(name) >= 0;

    /// <summary>The columns of the table's present row, or none after an error. Expanded ones have no cost.</summary>
    /// <param name="table">The table.</param>
    /// <param name="only">The one case that is meant. By default, all are.</param>
    public List<ColumnPlace> Find(Table table, int? only = null)
    {
        var matches = InCommon(table);
        if (cases is null)
            return matches;

        var meant = only is { } own ? [own] : Enumerable.Range(0, cases.Count);
        return
        [
            .. meant.SelectMany(k =>
                matches.Select(place => place with { Column = (k * cases.Columns) + place.Column })
            ),
        ];
    }

    private List<ColumnPlace> InCommon(Table table)
    {
        var name = new Wildcard(table[table.Header[Role.Column]].ToString());
        List<ColumnPlace> matches = [.. found.Get(name.Text, () => Matches(name))];
        if (matches.Count == 0)
        {
            table.Error(name.HasStar ? MatchesNothing(name) : names.Complaint("column", name.Text));
            return matches;
        }

        matches.RemoveAll(place => model.PeriodAt(place.Period).IsExpanded(place.Column));
        if (matches.Count == 0)
            table.Error($"{Words.Quote(name.Text)} is expanded, so it has no cost. Name the columns of its equation.");
        return matches;
    }

    private List<ColumnPlace> Matches(Wildcard name)
    {
        if (names.Find(name.Text) is >= 0 and var exact)
            return [places[exact]];
        if (name.HasStar)
            return [.. places.Where((_, j) => name.Matches(names.Names[j]))];

        byTitle ??= places.ToLookup(place => model.TitleOf(place.Period, place.Column));
        return [.. byTitle[name.Text]];
    }

    private string MatchesNothing(Wildcard pattern)
    {
        var lookalike = names.Names.All.MaxBy(known => known.AsSpan().CommonPrefixLength(pattern.Text));
        return $"the pattern {Words.Quote(pattern.Text)} matches no column. It must match a whole name, in the "
            + $"same letter case, such as {Words.Quote(lookalike)}.";
    }
}
