using System.Text.RegularExpressions;

namespace Retrocost.Formats.Tables;

/// <summary>
/// Finds a state that stands in several columns. Each pair such as wear and next_wear in the transitions is one part
/// of it, and the other tables then have the same parts, or some of them.
/// </summary>
internal static partial class StateColumns
{
    // The part that stands in the ordinary columns state and next_state.
    private const string Ordinary = "state";

    // A wider table is a matrix, whose headers are the names of states.
    private const int MostColumns = 500;

    private static readonly string[] PresentMarks = ["from", "current", "old", "state"];
    private static readonly string[] NextMarks = ["next", "new", "to", "prime"];

    /// <param name="header">The header, in which only the columns that the user names have their roles.</param>
    /// <param name="shape">The table's columns.</param>
    /// <param name="known">The parts that an earlier table has shown, if there was one.</param>
    public static void Assign(Header header, TableShape shape, string[]? known)
    {
        if (!shape.All.Contains(Role.State))
        {
            return;
        }

        var hasNext = shape.All.Contains(Role.Next);
        if (header.Has(Role.State))
        {
            header.StateParts = NamedParts(header);
        }
        else
        {
            header.StateParts = known ?? (hasNext ? Pairs(header, shape) : []);
            AssignPresent(header);
        }

        if (hasNext && !header.Has(Role.Next))
        {
            GiveAny(
                header,
                Role.Next,
                Array.ConvertAll(header.StateParts, part => NextColumn(header, Role.Bare(part)))
            );
        }
    }

    private static void AssignPresent(Header header)
    {
        var whole = First(header, Role.State.IsOwnName);
        var columns = Array.ConvertAll(header.StateParts, part => PresentColumn(header, Role.Bare(part)));
        GiveAny(header, Role.State, columns);
        if (whole >= 0 && header.Has(Role.State))
        {
            header.WholeState = whole;
            header.Take(whole);
        }
    }

    private static void GiveAny(Header header, Role role, int[] columns)
    {
        if (Array.Exists(columns, column => column >= 0))
        {
            header.Give(role, columns);
        }
    }

    private static string[] NamedParts(Header header)
    {
        var first = header[Role.State];
        var columns = header.Joined.Find(parts => parts[0] == first) ?? [first];
        return Array.ConvertAll(columns, column => Spelt(header, column, header.Bare[column]));
    }

    /// <summary>The parts in the order of their columns, or none if the state is an ordinary column.</summary>
    private static string[] Pairs(Header header, TableShape shape)
    {
        var hasOrdinary = PresentColumn(header, Ordinary) >= 0;
        var hasOrdinaryNext = NextColumn(header, Ordinary) >= 0;
        if (hasOrdinary != hasOrdinaryNext || header.Cells.Length > MostColumns)
        {
            return [];
        }

        var parts = header
            .Free.SelectMany(column => Unmarked(header.Bare[column], NextMarks))
            .Where(part => CanBePart(part, shape) && PresentColumn(header, part) >= 0)
            .Distinct()
            .ToList();
        if (parts.Count > 0 && hasOrdinary)
        {
            parts.Add(Ordinary);
        }

        return
        [
            .. from part in parts
            let column = PresentColumn(header, part)
            orderby column
            select Spelt(header, column, part),
        ];
    }

    /// <summary>A part as its header spells it, without a unit or a mark such as from_.</summary>
    private static string Spelt(Header header, int column, string part)
    {
        var name = Unit().Replace(header.Cells[column], "");
        if (Role.Bare(name) != part)
            name = PresentMark().Replace(name, "", count: 1);
        return Role.Bare(name) == part ? name : part;
    }

    /// <summary>Also what would part the name in a list of them.</summary>
    [GeneratedRegex(@"(?<=.) *[(\[].*|[,;]")]
    private static partial Regex Unit();

    [GeneratedRegex(@"^(from|current|old|state)[\W_]*|[\W_]*(from|current|old|state)$", RegexOptions.IgnoreCase)]
    private static partial Regex PresentMark();

    /// <summary>An age or a stage can be part of the state. A next_action or a next_period is not.</summary>
    private static bool CanBePart(string part, TableShape shape) =>
        !Role.Period.IsOwnName(part)
        && !Array.Exists(shape.All, role => role != Role.Period && (role.IsOwnName(part) || IsCore(role, part)));

    private static bool IsCore(Role role, string part) =>
        (role == Role.State || role == Role.Action) && role.Matches(part);

    private static int PresentColumn(Header header, string part) =>
        // A written table has both weight and state_weight, where a part has a header that the table needs.
        First(header, word => word == Ordinary + part) is >= 0 and var written
            ? written
            : First(header, word => part == Ordinary ? Role.State.Matches(word) : IsPresent(word, part));

    private static bool IsPresent(string word, string part) => word == part || IsMarked(word, part, PresentMarks);

    private static int NextColumn(Header header, string part) =>
        First(header, word => part == Ordinary ? IsOrdinaryNext(word) : IsMarked(word, part, NextMarks));

    private static bool IsOrdinaryNext(string word) => Role.Next.Matches(word) || IsMarked(word, Ordinary, NextMarks);

    private static int First(Header header, Func<string, bool> test) => header.Find(test).FirstOrDefault(-1);

    private static bool IsMarked(string word, string part, string[] marks) => Unmarked(word, marks).Contains(part);

    /// <summary>What is left of a word without a mark that begins or ends it.</summary>
    private static IEnumerable<string> Unmarked(string word, string[] marks)
    {
        foreach (var mark in marks.Where(mark => word.Length > mark.Length))
        {
            if (word.StartsWith(mark, StringComparison.Ordinal))
            {
                yield return word[mark.Length..];
            }

            if (word.EndsWith(mark, StringComparison.Ordinal))
            {
                yield return word[..^mark.Length];
            }
        }
    }
}
