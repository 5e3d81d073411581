using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.FirstOrder;

/// <summary>
/// Find prices within their box at which the columns' priced values cost least, each by its own pieces.
/// </summary>
internal sealed record SaddleProblem(Pieces[] Columns, PriceBox Prices)
{
    public static SaddleProblem Of(FiniteProgram program)
    {
        var columns = new Pieces[program.Columns];
        foreach (var group in program.Groups)
        {
            for (var j = 0; j < group.Stage.Count; j++)
            {
                columns[group.Offset + j] = group.Stage.Split(j, group.WeightScale * group.Stage.Weight[j]);
            }
        }

        var prices = PriceBox.Within(program.Rows, 0);
        foreach (var block in program.Blocks)
        {
            block.Box.Lower.CopyTo(prices.Lower, block.Offset);
            block.Box.Upper.CopyTo(prices.Upper, block.Offset);
        }

        return new(columns, prices);
    }
}

/// <summary>A price for each row and a multiplier for each column.</summary>
internal sealed class SaddlePoint(SaddleMatrix matrix)
{
    public double[] Prices { get; } = new double[matrix.Rows.Columns];

    public double[] Multipliers { get; } = new double[matrix.Columns.Columns];

    public void CopyTo(SaddlePoint other)
    {
        Prices.CopyTo(other.Prices, 0);
        Multipliers.CopyTo(other.Multipliers, 0);
    }
}

/// <summary>How far a step went.</summary>
/// <param name="Squares">Its squared length, in the metric of the step sizes.</param>
/// <param name="Largest">The most that it moved a price, or that a priced value missed by.</param>
internal readonly record struct Movement(double Squares, double Largest)
{
    [MethodImpl(Hot.Loop)]
    public static Movement Sum(Movement[] rows, Movement[] columns)
    {
        Movement sum = default;
        foreach (var parts in (ReadOnlySpan<Movement[]>)[rows, columns])
        {
            foreach (var part in parts)
            {
                sum = new(sum.Squares + part.Squares, Math.Max(sum.Largest, part.Largest));
            }
        }

        return sum;
    }
}
