using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>A quick reckoning of <see cref="ProvenLower"/> in plain doubles, by which an engine steers.</summary>
/// <param name="Value">The bound, provided that <see cref="Balances"/>.</param>
/// <param name="Size">The sum of the sizes of its terms, which its rounding is relative to.</param>
/// <param name="Imbalance">
/// The largest total in a row whose price has no bound that way, as a share of its terms.
/// </param>
internal readonly record struct LowerBound(double Value, double Size, double Imbalance)
{
    public bool Balances => Imbalance <= Tolerances.Residual;

    /// <summary>See <see cref="ProvenLower.ShowsInfeasible"/>.</summary>
    public bool ShowsInfeasible => Balances && Value > Tolerances.Drop * Size;

    /// <summary>Moves each multiplier into the range where its term is finite.</summary>
    [MethodImpl(Hot.Loop)]
    public static void Clip(FiniteProgram program, double[] multipliers, bool weighted)
    {
        foreach (var (_, offset, stage, weightScale, _) in program.Groups)
        {
            var scale = weighted ? weightScale : 0;
            for (var column = 0; column < stage.Count; column++)
            {
                var pieces = stage.Split(column, scale * stage.Weight[column]);
                ref var multiplier = ref multipliers[offset + column];
                if (multiplier > pieces.MostMultiplier)
                    multiplier = pieces.MostMultiplier;
                else if (multiplier < pieces.LeastMultiplier)
                    multiplier = pieces.LeastMultiplier;
            }
        }
    }

    /// <summary>The bound from clipped multipliers and their row totals.</summary>
    public static LowerBound From(FiniteProgram program, double[] multipliers, double[] totals, bool weighted)
    {
        var columns = OfColumns(program, multipliers, weighted);
        var rows = OfRows(program, multipliers, totals);
        return new(columns.Value + rows.Value, columns.Size, rows.Imbalance);
    }

    [MethodImpl(Hot.Loop)]
    private static LowerBound OfColumns(FiniteProgram program, double[] multipliers, bool weighted)
    {
        double value = 0;
        double size = 0;
        var usual = program.Sizes.Usual;
        foreach (var (_, offset, stage, weightScale, _) in program.Groups)
        {
            var scale = weighted ? weightScale : 0;
            double sum = 0;
            for (var column = 0; column < stage.Count; column++)
            {
                var x = multipliers[offset + column];
                var weight = scale * stage.Weight[column];
                var old = stage.Cost[column];
                var cost = stage.CostFavouredBy(column, x, weight);
                sum += (weight * Math.Abs(cost - old)) + (x * (stage.ShiftOf(column) - cost));
                size += Math.Abs(x) * (usual + Math.Abs(old));
            }

            value += sum;
        }

        return new(value, size, Imbalance: 0);
    }

    [MethodImpl(Hot.Loop)]
    private static LowerBound OfRows(FiniteProgram program, double[] multipliers, double[] totals)
    {
        double value = 0;
        double imbalance = 0;
        RowTerms? terms = null;
        foreach (var (_, offset, box) in program.Blocks)
        {
            for (var row = 0; row < box.Count; row++)
            {
                var total = totals[offset + row];
                if (total == 0)
                    continue;

                var price = box.Cheapest(row, total);
                if (double.IsInfinity(price))
                {
                    terms ??= new RowTerms(program, multipliers, mostCounted: double.PositiveInfinity);
                    imbalance = Math.Max(imbalance, Math.Abs(total) / terms.WithNoise(offset + row));
                    price = box.NearestToZero(row);
                }

                value += price * total;
            }
        }

        return new(value, Size: 0, imbalance);
    }
}

/// <summary>A quick reckoning of <see cref="ProvenCosts"/> in plain doubles, by which an engine steers.</summary>
/// <param name="Distance">The distance within the program's own periods.</param>
/// <param name="WorstMiss">
/// By how much the worst condition misses, as a share of the engine's unit plus its cost.
/// </param>
/// <param name="MissValue">What the misses would add to the distance, judged by the multipliers.</param>
internal readonly record struct UpperBound(double Distance, double WorstMiss, double MissValue)
{
    /// <summary>
    /// The bound from the priced values. A change of at most the share <paramref name="drop"/> is none.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public static UpperBound From(FiniteProgram program, double[] values, double drop, double[] multipliers)
    {
        double distance = 0;
        double worst = 0;
        double missValue = 0;
        var unit = program.Sizes.Usual;
        foreach (var (_, offset, stage, weightScale, _) in program.Groups)
        {
            double sum = 0;
            for (var column = 0; column < stage.Count; column++)
            {
                var old = stage.Cost[column];
                var nearest = stage.Allowed(column, old);
                var size = unit + Math.Abs(old);
                var wanted = stage.Meeting(column, nearest, values[offset + column]);
                var cost = Math.Abs(wanted - nearest) <= drop * size ? nearest : stage.Allowed(column, wanted);
                var miss = Math.Abs(wanted - cost);
                sum += stage.Weight[column] * Math.Abs(cost - old);
                if (miss != 0)
                {
                    worst = Math.Max(worst, miss / size);
                    missValue += miss * Math.Abs(multipliers[offset + column]);
                }
            }

            distance += weightScale * sum;
        }

        return new(distance, worst, missValue);
    }
}
