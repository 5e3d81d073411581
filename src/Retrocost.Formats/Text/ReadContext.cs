using System.Text;
using Retrocost.Common;

namespace Retrocost.Formats.Text;

/// <summary>What the files of one problem share while they are read.</summary>
internal sealed class ReadContext
{
    public Diagnostics Diagnostics { get; } = new();

    /// <summary>The code page of files that are not Unicode: as set, or as guessed from the first such file.</summary>
    public Encoding? CodePage { get; set; }

    /// <summary>The decimal mark as set, or 0.</summary>
    public char DecimalMark { get; set; }

    /// <summary>The decimal mark that the last table to show one uses.</summary>
    public SeenMark? SeenDecimalMark { get; set; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// The packed files that were found whole and within a limit on size. Most are opened several times.
    /// </summary>
    public HashSet<(string Path, long Limit)> IntactFiles { get; } = [];

    public NamedColumns Columns { get; } = new();

    public IReadOnlyList<string> Warnings => Warning.Messages(Diagnostics.Warnings);

    /// <summary>
    /// The headers of the columns that together are the state, such as wear and condition, as the settings or the
    /// first table with next states spell them. Empty if the state is an ordinary column, and null until that is known.
    /// </summary>
    public string[]? StateParts { get; set; }

    /// <summary>
    /// Whether these are files that Retrocost wrote, whose names are exact and whose ends are all listed.
    /// </summary>
    public bool IsSaved { get; init; }
}

/// <summary>A decimal mark, with the table that showed it and that table's separator.</summary>
internal sealed record SeenMark(char Mark, string File, char Separator);

/// <summary>The setting <c>columns</c>, in which the user says what a column is: "period=wave, ignore=site".</summary>
internal sealed class NamedColumns
{
    /// <summary>The role of a column that is to be left out.</summary>
    public const string Ignore = "ignore";

    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    private readonly List<NamedColumn> all = [];

    /// <summary>Those that fitted no table that was read.</summary>
    public IEnumerable<NamedColumn> Unused => all.Where(named => !named.IsUsed);

    /// <summary>Adds the entries of the setting, and says whether it has the right form.</summary>
    public bool TryAdd(string setting)
    {
        foreach (var entry in setting.Split([',', ';', '\n'], Tidy))
        {
            if (entry.Split('=', 2, Tidy) is not [var role, var header])
            {
                return false;
            }

            all.Add(new(role, header));
        }

        return true;
    }

    /// <summary>The entries whose role, in bare form, passes the test.</summary>
    public IEnumerable<NamedColumn> For(Func<string, bool> isRole) =>
        all.Where(named => isRole(Spellings.Bare(named.Role)));
}

/// <summary>One entry of the setting. Its header may be several, joined by +.</summary>
internal sealed class NamedColumn(string role, string header)
{
    public string Role { get; } = role;

    public string Header { get; } = header;

    public bool IsUsed { get; set; }

    public override string ToString() => $"{Role}={Header}";
}
