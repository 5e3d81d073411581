using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>A program's columns at given prices, worked out to 32 digits.</summary>
internal sealed class PricedColumns
{
    private readonly DoubleDouble[] values;

    public PricedColumns(FiniteProgram program, double[] prices, double[]? remainders)
    {
        Program = program;
        Prices = prices;
        Remainders = remainders;
        values = ExactProducts.Values(program, prices, remainders);
    }

    public FiniteProgram Program { get; }

    public double[] Prices { get; }

    public double[]? Remainders { get; }

    public DoubleDouble Price(int row) => DoubleDouble.At(Prices, Remainders, row);

    /// <summary>The cost at which a column's condition is just met.</summary>
    [MethodImpl(Hot.Inline)]
    public DoubleDouble Edge(ColumnGroup group, int column)
    {
        var edge = values[group.Offset + column];
        if (group.Stage.Margin != 0)
            edge += group.Stage.MarginOf(column);
        return group.Stage.Terminal is { } terminal ? edge - terminal[column] : edge;
    }

    /// <summary>What must be added to this cost for the column to meet its condition.</summary>
    [MethodImpl(Hot.Inline)]
    public double Miss(ColumnGroup group, int column, double cost)
    {
        var rise = Edge(group, column).Beyond(cost);
        var mayDiffer = rise > 0 ? group.Stage.ValueMayExceedCost(column) : group.Stage.CostMayExceedValue(column);
        return mayDiffer ? 0 : rise;
    }

    /// <summary>Whether the check allows a column to miss by so much at this cost.</summary>
    public bool Passes(ConditionCheck check, ColumnGroup group, int column, double miss, double cost)
    {
        if (group.Period == FiniteProgram.SharedPeriod)
            return check.Allows(group, column, miss, Math.Abs(cost) + SharedTerms(group, column), 0);

        var moved = (ExactProducts.SharedChange(Program, group, column, Prices, Remainders) + cost).Rounded;
        return check.Allows(group, column, miss, moved, moved - group.Stage.Cost[column]);
    }

    /// <summary>A shared column adds up changes of costs, each of which bears on it.</summary>
    private double SharedTerms(ColumnGroup group, int column)
    {
        double size = 0;
        foreach (var (block, matrix, factor) in group.Terms)
        {
            for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
                size += Math.Abs(factor * matrix.Value[k] * Prices[Program.Blocks[block].Offset + matrix.Row[k]]);
        }

        return size;
    }
}
