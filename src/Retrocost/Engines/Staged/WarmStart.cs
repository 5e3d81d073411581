using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>
/// Moves a cold iterate most of the way to an earlier optimum. What is left of the cold start keeps every slack and
/// dual positive, and the products about even.
/// </summary>
internal sealed unsafe class WarmStart(Iterate point, StartingPoint start, ProgramScale scale)
{
    // From much nearer, the iterate would jam against its bounds wherever the program has changed.
    private const double Share = 0.97;

    /// <returns>The new μ.</returns>
    public double Apply(FusedPass whole)
    {
        // The earlier prices pass through a vector that the first iteration overwrites.
        var earlier = point.Diagonal;
        earlier.Span.Clear();
        for (var row = 0; row < start.Prices.Length; row++)
            earlier[point.Layout.PlaceOfRow[row]] = start.Prices[row] / scale.Cost;
        return whole.Run(earlier.Data, MoveColumns, MovePrices).Sum / whole.Products;
    }

    [MethodImpl(Hot.Loop)]
    private void MoveColumns(Batch batch, Lanes* values, PassTotals totals)
    {
        foreach (var segment in batch.Segments)
        {
            var listed = point.Program.Groups[segment.Owner].Offset + segment.First;
            var end = point.EndOfColumns(segment);
            for (var j = segment.Start; j < end; j++)
                Iterate.Lane(ref point.ColumnAt(j).Multiplier, j) = start.Multipliers[listed++] / scale.Weight;
        }

        for (var k = batch.From; k < batch.To; k++)
        {
            var column = point.Columns + k;
            var lowered = column->Target - values[k];
            var products = Approach(ref column->Down, lowered, column->Multiplier);
            products += Approach(ref column->Up, -lowered, -column->Multiplier);
            column->Multiplier *= Share;
            totals.Sum += Vector.Sum(products / column->BarrierWeight);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static Lanes Approach(ref Box side, Lanes value, Lanes multiplier)
    {
        var moves = Vector.LessThan<double>(side.LowSlack, Vector.Create(Box.Distant));
        return side.Approach((value - side.LowSlack) & moves, side.Price + multiplier, Share, out _);
    }

    [MethodImpl(Hot.Loop)]
    private void MovePrices(Batch batch, PassTotals totals)
    {
        for (var k = batch.From; k < batch.To; k++)
        {
            var row = point.Rows + k;
            var distance = (point.Diagonal.Vectors[k] - point.Prices.Vectors[k]) * row->Movable;
            var products = row->Box.Approach(distance, Lanes.Zero, Share, out var move);
            point.Prices.Vectors[k] += move;
            totals.Sum += Vector.Sum(products / row->BarrierWeight);
        }
    }
}
