using System.Numerics;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// One period of a decision process as a grid of places, with a slot for each action of each state. The first slot
/// holds the basic column, whose change sets the state's price: the policy's action, or the first of several. The
/// others are its rivals. Periods with the same moves and policy share a layout.
/// </summary>
internal sealed class PeriodLayout
{
    /// <summary>In place of a column where a state has fewer actions than the most.</summary>
    public const int Empty = -1;

    private const double ProbabilitySlack = 1e-6;

    // Beyond so many places for each column, most of a sweep would be spent on empty ones.
    private const int MostPlacesPerColumn = 8;

    // Counted in entries. A part of a sweep is long enough to pay for handing it to another thread.
    private const int WorkPerPlace = 6;
    private const int WorkInPart = 32_000;

    private PeriodLayout(Stage stage, int[] firstColumn, int slots, int nextStates)
    {
        FirstColumn = firstColumn;
        Slots = slots;
        Stride = Padded(States);
        NextStates = nextStates;
        Next = stage.Links is [_, var link] ? link.Matrix : new(new int[stage.Count + 1], [], []);
        Discount = stage.Links is [_, var onward] ? -onward.Factor : 0;
        Columns = Arrays.Filled(Places, Empty);
        for (var state = 0; state < States; state++)
        {
            var basic = BasicColumn(stage, state);
            Columns[state] = basic;
            var place = state + Stride;
            for (var column = firstColumn[state]; column < firstColumn[state + 1]; column++)
            {
                if (column == basic)
                    continue;
                Columns[place] = column;
                place += Stride;
            }
        }

        var work = Next.Entries + ((long)WorkPerPlace * Places);
        Parts = 1 << BitOperations.Log2((ulong)(work / WorkInPart));
    }

    /// <summary>Each state's first column, and at the end the number of columns.</summary>
    public int[] FirstColumn { get; }

    public int States => FirstColumn.Length - 1;

    public int NextStates { get; }

    /// <summary>The places in a slot: the states, padded to whole slices.</summary>
    public int Stride { get; }

    public int Slots { get; }

    public int Places => Slots * Stride;

    /// <summary>The column at each place, slot by slot. A state's basic column is at its own number.</summary>
    public int[] Columns { get; }

    /// <summary>Each column's probabilities, by state of the next period.</summary>
    public SparseColumns Next { get; }

    public double Discount { get; }

    /// <summary>How many parts a sweep of this period is cut into, whatever the threads.</summary>
    public int Parts { get; }

    /// <summary>The layout of a stage, or null unless each of its columns is an action in one state.</summary>
    public static PeriodLayout? Of(Stage stage, int states, int nextStates)
    {
        if (stage.Links is not [{ Ahead: 0, Factor: 1 } own, .. var later])
            return null;
        var movesOn = later is [] || (later is [{ Ahead: 1, Factor: <= 0 and >= -1 } next] && AreMoves(next.Matrix));
        if (!movesOn || FirstColumns(own.Matrix, states) is not { } first)
            return null;

        var slots = Arrays.Of(states, state => first[state + 1] - first[state]).Largest(floor: 1);
        var isCompact = (long)slots * states <= (long)MostPlacesPerColumn * stage.Count;
        return isCompact ? new(stage, first, slots, nextStates) : null;
    }

    public static int Padded(int count) => (count + SlicedMatrix.Width - 1) & -SlicedMatrix.Width;

    /// <summary><see cref="Next"/> with a column for each place.</summary>
    public SparseColumns MovesByPlace()
    {
        var builder = new SparseColumns.Builder(Next.Entries);
        foreach (var column in Columns)
        {
            if (column != Empty)
                builder.AddColumn(Next, column, 1);
            builder.EndColumn();
        }

        return builder.Build();
    }

    /// <summary>Null unless each column is a single 1, and the columns go through all the rows in order.</summary>
    private static int[]? FirstColumns(SparseColumns own, int states)
    {
        List<int> first = [];
        for (var column = 0; column < own.Columns; column++)
        {
            if (own.Start[column + 1] != column + 1 || own.Value[column] != 1)
                return null;
            if (own.Row[column] == first.Count)
                first.Add(column);
            else if (own.Row[column] != first.Count - 1)
                return null;
        }

        return first.Count == states ? [.. first, own.Columns] : null;
    }

    private static bool AreMoves(SparseColumns next)
    {
        for (var column = 0; column < next.Columns; column++)
        {
            double sum = 0;
            for (var k = next.Start[column]; k < next.Start[column + 1]; k++)
            {
                sum += next.Value[k];
                if (next.Value[k] < 0 || sum > 1 + ProbabilitySlack)
                    return false;
            }
        }

        return true;
    }

    /// <summary>Where the policy never comes any column will do, and the cheapest is likeliest to be tight.</summary>
    private int BasicColumn(Stage stage, int state)
    {
        var cheapest = FirstColumn[state];
        for (var column = FirstColumn[state]; column < FirstColumn[state + 1]; column++)
        {
            if (stage.Position[column] == Position.Own)
                return column;
            if (stage.Cost[column] < stage.Cost[cheapest])
                cheapest = column;
        }

        return cheapest;
    }
}
