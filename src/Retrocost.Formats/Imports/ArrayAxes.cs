using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Imports;

internal enum Axis
{
    Period,
    State,
    Action,
    Next,
}

/// <summary>A place in the arrays of a process. It is 0 on an axis that an array lacks.</summary>
internal readonly record struct Cell(int Period, int State, int Action, int Next = 0);

/// <summary>An array, with which of its axes is which.</summary>
internal sealed class ArrayAxes
{
    private const double LargestMiss = 0.02;

    private readonly int[] sizes = [1, 1, 1, 1];
    private readonly long[] strides = new long[4];

    private ArrayAxes(NumberArray array, Axis[] order, int[] shape)
    {
        Numbers = array;
        Order = order;
        long stride = 1;
        for (var k = order.Length - 1; k >= 0; k--)
        {
            sizes[(int)order[k]] = shape[k];
            strides[(int)order[k]] = stride;
            stride *= shape[k];
        }

        // A sparse array may state any shape.
        if (Choices > FileLimits.Arrays / sizeof(double))
            throw FileLimits.TooLarge(array.Name, FileLimits.Arrays);
    }

    public NumberArray Numbers { get; }

    public Axis[] Order { get; }

    /// <summary>How many actions there are, in all states and periods together.</summary>
    public long Choices => (long)Size(Axis.Period) * Size(Axis.State) * Size(Axis.Action);

    public double this[Cell cell] =>
        Numbers[
            (cell.Period * strides[(int)Axis.Period])
                + (cell.State * strides[(int)Axis.State])
                + (cell.Action * strides[(int)Axis.Action])
                + (cell.Next * strides[(int)Axis.Next])
        ];

    /// <summary>
    /// The array with its axes in this order, or null if its shape does not allow that. A row or a column may stand for
    /// a vector, and a matrix whose rows run through the states and the actions for three axes.
    /// </summary>
    public static ArrayAxes? Of(NumberArray array, Axis[] order)
    {
        var shape = (order, array.Shape) switch
        {
            ([_], [var rows, var columns]) when rows == 1 || columns == 1 => [rows * columns],
            ([Axis.Action, Axis.State, Axis.Next], [var rows, var states]) => [rows / states, states, states],
            ([Axis.State, Axis.Action, Axis.Next], [var rows, var states]) => [states, rows / states, states],
            _ => array.Shape,
        };
        if (shape.Length != order.Length || shape.Aggregate(1L, (product, size) => product * size) != array.Length)
            return null;

        var axes = new ArrayAxes(array, order, shape);
        return axes.Has(Axis.Next) && axes.Size(Axis.Next) != axes.Size(Axis.State) ? null : axes;
    }

    /// <summary>Such as "state × action × next state".</summary>
    public static string Describe(Axis[] order) => string.Join(" × ", order.Select(Header)).Replace('_', ' ');

    public static string Header(Axis axis) => axis == Axis.Next ? "next_state" : axis.ToString().ToLowerInvariant();

    public bool Has(Axis axis) => strides[(int)axis] > 0;

    public int Size(Axis axis) => sizes[(int)axis];

    /// <summary>A cell's number among the <see cref="Choices"/>, as <see cref="Cells"/> lists them.</summary>
    public int ChoiceOf(Cell cell) =>
        (((cell.Period * Size(Axis.State)) + cell.State) * Size(Axis.Action)) + cell.Action;

    /// <summary>Each action of each state in each period.</summary>
    public IEnumerable<Cell> Cells() =>
        from period in Enumerable.Range(0, Size(Axis.Period))
        from state in Enumerable.Range(0, Size(Axis.State))
        from action in Enumerable.Range(0, Size(Axis.Action))
        select new Cell(period, state, action);

    public IEnumerable<Cell> NonZeros() => Numbers.NonZeros().Select(CellAt);

    /// <summary>
    /// Whether it holds probabilities of the next state, or else of the action. What is impossible may have all at 0.
    /// </summary>
    public bool AddsUp()
    {
        var sums = new double[Choices];
        foreach (var cell in NonZeros())
            sums[ChoiceOf(Has(Axis.Next) ? cell : cell with { Action = 0 })] += this[cell];
        return Array.TrueForAll(sums, sum => sum == 0 || Math.Abs(sum - 1) <= LargestMiss);
    }

    /// <summary>Whether the same array gives the same numbers under the other's order.</summary>
    public bool ReadsAlike(ArrayAxes other) =>
        sizes.SequenceEqual(other.sizes) && NonZeros().All(cell => other[cell] == this[cell]);

    /// <summary>Such as "3 states and 2 actions".</summary>
    public string Counts() =>
        Words.List(Order.Order().Except([Axis.Next]).Select(axis => Words.Count(Size(axis), Header(axis))));

    private Cell CellAt(long offset)
    {
        return new(Along(Axis.Period), Along(Axis.State), Along(Axis.Action), Along(Axis.Next));

        int Along(Axis axis) => Has(axis) ? (int)(offset / strides[(int)axis] % Size(axis)) : 0;
    }
}
