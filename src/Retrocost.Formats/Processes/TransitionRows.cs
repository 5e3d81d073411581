using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Processes;

/// <summary>Consecutive rows of the same period, state and action, which all end the process or all do not.</summary>
/// <param name="Period">The number of the period's label.</param>
/// <param name="State">The number of the state's spelling.</param>
/// <param name="Action">The number of the action's spelling.</param>
/// <param name="First">The place of its first outcome.</param>
/// <param name="Line">The line of its first row.</param>
/// <param name="Rounding">How far the printed digits let its probabilities miss.</param>
/// <param name="Cost">Its cost weighted by probability, or NaN if any row has none.</param>
internal record struct Run(int Period, int State, int Action, int First, int Line, float Rounding, double Cost)
{
    /// <summary>The number of its sampled model, where all of them are read.</summary>
    public int Model { get; init; }

    /// <summary>Whether its moves end the process.</summary>
    public bool IsDone { get; init; }

    /// <summary>Whether it is one row whose probability is what the action's others leave.</summary>
    public bool IsRest { get; init; }
}

/// <summary>How a transitions table says how likely each outcome is.</summary>
internal enum Chances
{
    Probabilities,
    Counts,

    /// <summary>It does not, so each action must have one outcome.</summary>
    Certain,
}

/// <summary>A transitions table as it is spelt: runs of rows, each with its outcomes.</summary>
internal sealed class TransitionRows
{
    public required string File { get; init; }

    public required bool IsMatrix { get; init; }

    /// <summary>Whether its own numbers are rewards, or null if it has none.</summary>
    public required bool? Rewards { get; init; }

    public required PeriodColumn Periods { get; init; }

    public required Chances Chances { get; init; }

    /// <summary>Whether any run <see cref="Run.IsRest"/>.</summary>
    public bool HasRest { get; set; }

    /// <summary>The names of the sampled models, where all of them are read.</summary>
    public IReadOnlyList<string> Models { get; set; } = [];

    public Names States { get; } = new();

    public Names Actions { get; } = new();

    public Names NextStates { get; } = new();

    /// <summary>The line on which each next state is first named.</summary>
    public List<int> NextLines { get; } = [];

    public ChunkList<Run> Runs { get; } = new();

    /// <summary>Each outcome's spelling in <see cref="NextStates"/>.</summary>
    public ChunkList<int> Next { get; } = new();

    public ChunkList<double> Probability { get; } = new();

    /// <summary>One past the run's last outcome.</summary>
    public int End(int run) => run + 1 < Runs.Count ? Runs[run + 1].First : Next.Count;

    public double Sum(int run)
    {
        double sum = 0;
        var end = End(run);
        for (var outcome = Runs[run].First; outcome < end; outcome++)
        {
            sum += Probability[outcome];
        }

        return sum;
    }
}

/// <summary>A list that grows without copying, so that millions of rows need no more than their own size.</summary>
internal sealed class ChunkList<T>
    where T : struct
{
    private const int Bits = 15;
    private const int Size = 1 << Bits;

    private readonly List<T[]> chunks = [];

    public int Count { get; private set; }

    public ref T this[int index] => ref chunks[index >> Bits][index & (Size - 1)];

    public void Add(T item)
    {
        if ((Count & (Size - 1)) == 0)
        {
            chunks.Add(GC.AllocateUninitializedArray<T>(Size));
        }

        this[Count++] = item;
    }
}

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
            meanings.Add(Spellings.Truth(spellings[spelling]));
        if (meanings[spelling] is null)
            table.Error($"done is {Words.Quote(table[column])}, but must be true or false, or 1 or 0.");
        return meanings[spelling] == true;
    }
}
