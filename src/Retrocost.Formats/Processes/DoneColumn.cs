using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Processes;

/// <summary>The column of a transitions table that flags the moves which end the process.</summary>
internal sealed class DoneColumn(Table table)
{
    private readonly int column = table.Header[Role];
    private readonly Names spellings = new();
    private readonly List<bool?> meanings = [];

    public static Role Role { get; } =
        new("done", "terminated terminal isdone isterminal dones terminals terminations");

    /// <summary>Whether the current row's move ends the process.</summary>
    public bool Read()
    {
        if (table[column].IsEmpty)
            return false;

        var spelling = spellings.Add(table[column]);
        if (spelling == meanings.Count)
            meanings.Add(Meaning(spellings[spelling]));
        if (meanings[spelling] is null)
            table.Error($"done is {Words.Quote(table[column])}, but must be true or false, or 1 or 0.");
        return meanings[spelling] == true;
    }

    /// <summary>Whether a cell says yes or no, or null if it says neither.</summary>
    public static bool? Meaning(string cell) => Spellings.Truth(cell);
}
