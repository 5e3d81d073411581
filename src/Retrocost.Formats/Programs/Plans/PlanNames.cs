using System.Text.RegularExpressions;
using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>
/// Finds the model's name for one in a plan. Modelling tools rewrite names to suit the LP format, while the plans that
/// people print from them keep the names as they were. A name is found only where one of the model's fits it.
/// </summary>
internal sealed partial class PlanNames(Spellings known)
{
    // From the strictest to the loosest.
    private readonly Spellings[] spellings =
    [
        known,
        new(known.Names, AsGlpkWrites),
        new(known.Names, AsPyomoWrites),
        new(known.Names, WordsOf),
    ];

    /// <summary>The names as the model spells them.</summary>
    public Names Exact => known.Names;

    /// <summary>The number of the entry's row or column, or a negative number.</summary>
    public int Find(PlanEntry entry)
    {
        if (entry.Index is { } index)
            return index < known.Names.Count ? index : Spellings.Unknown;
        return Find(entry.Name);
    }

    public int Find(string name)
    {
        foreach (var spelling in spellings)
        {
            var number = spelling.Find(name);
            if (number != Spellings.Unknown)
                return number;
        }

        return Spellings.Unknown;
    }

    /// <summary>Why the entry's column was not found.</summary>
    public string Complaint(PlanEntry entry)
    {
        if (entry.Index is not null)
            return $"the model has no column number {entry.Name}.";

        var doubtful = Array.Find(spellings, spelling => spelling.Find(entry.Name) == Spellings.Ambiguous);
        return (doubtful ?? known).Complaint("column", entry.Name);
    }

    /// <summary>make[ice-cream,1] is make(ice~cream,1).</summary>
    private static string AsGlpkWrites(string name) => WithRoundBrackets(name).Replace('-', '~');

    /// <summary>make[ice-cream,1] is make(ice_cream_1).</summary>
    private static string AsPyomoWrites(string name) => NotForPyomo().Replace(WithRoundBrackets(name), "_");

    /// <summary>
    /// make[north,1] is make_north,1_ from JuMP, make_('north',_1) from PuLP, and make(north,1)#7 from linopy.
    /// </summary>
    private static string WordsOf(string name)
    {
        var bare = PeriodRule.WithoutLabel(name);
        return Punctuation().Replace(bare is [.., ')' or ']'] ? bare.ToString() : name, " ");
    }

    private static string WithRoundBrackets(string name) => name.Replace('[', '(').Replace(']', ')');

    [GeneratedRegex("[^A-Za-z0-9()]")]
    private static partial Regex NotForPyomo();

    // All but letters, digits and the sign of a negative index.
    [GeneratedRegex(@"(?!(?<=[\[(,])-[0-9])[^\p{L}\p{N}]")]
    private static partial Regex Punctuation();
}
