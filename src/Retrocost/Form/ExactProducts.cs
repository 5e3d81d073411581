using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>A program's two products to 32 digits, so that large terms that cancel hide nothing.</summary>
internal static class ExactProducts
{
    /// <summary>Each column's priced value, Aᵀy.</summary>
    [MethodImpl(Hot.Loop)]
    public static DoubleDouble[] Values(FiniteProgram program, double[] prices, double[]? remainders)
    {
        var values = new DoubleDouble[program.Columns];
        foreach (var group in program.Groups)
        {
            foreach (var term in group.Terms)
            {
                for (var column = 0; column < term.Matrix.Columns; column++)
                    values[group.Offset + column] += Value(program, term, column, prices, remainders);
            }
        }

        return values;
    }

    /// <summary>What the shared unknowns add to the cost of one of a period's columns.</summary>
    public static DoubleDouble SharedChange(
        FiniteProgram program,
        ColumnGroup group,
        int column,
        double[] prices,
        double[]? remainders
    )
    {
        if (group.Terms is not [.., var last] || last.Block != program.SharedBlock)
            return 0;
        return -Value(program, last, column, prices, remainders);
    }

    /// <summary>The part of a column's priced value that comes from one block of prices.</summary>
    [MethodImpl(Hot.Inline)]
    private static DoubleDouble Value(
        FiniteProgram program,
        Term term,
        int column,
        double[] prices,
        double[]? remainders
    )
    {
        var (block, matrix, factor) = term;
        var offset = program.Blocks[block].Offset;
        DoubleDouble sum = default;
        for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
            sum = sum.PlusProduct(DoubleDouble.At(prices, remainders, offset + matrix.Row[k]), matrix.Value[k]);
        return sum.Normalised() * factor;
    }

    /// <summary>Each row's total, Ax.</summary>
    [MethodImpl(Hot.Loop)]
    public static DoubleDouble[] Totals(FiniteProgram program, double[] multipliers, double[]? remainders)
    {
        var totals = new DoubleDouble[program.Rows];
        foreach (var group in program.Groups)
        {
            foreach (var (block, matrix, factor) in group.Terms)
            {
                var own = totals.AsSpan(program.Blocks[block].Offset);
                for (var column = 0; column < matrix.Columns; column++)
                {
                    var amount = DoubleDouble.At(multipliers, remainders, group.Offset + column) * factor;
                    if (amount.Rounded == 0)
                        continue;
                    for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
                        own[matrix.Row[k]] = own[matrix.Row[k]].PlusProduct(amount, matrix.Value[k]);
                }
            }
        }

        for (var row = 0; row < totals.Length; row++)
            totals[row] = totals[row].Normalised();
        return totals;
    }
}
