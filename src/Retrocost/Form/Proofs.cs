using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>A program, and the multipliers that bound it from below.</summary>
internal sealed record LowerProof(FiniteProgram Program, double[] Multipliers)
{
    // Shares of the largest multiplier below which the others may be an engine's noise.
    private static readonly double[] NoiseShares = [0, 1e-13, 1e-9, 1e-6];

    /// <summary>What each multiplier has beyond 16 digits, where that was needed.</summary>
    public double[]? Remainders { get; init; }

    public DoubleDouble Multiplier(int column) => DoubleDouble.At(Multipliers, Remainders, column);

    public ProvenLower Bound(bool weighted = true) => new(this, weighted);

    /// <summary>A proof from any multipliers, of which it takes as many as the program has columns.</summary>
    public static LowerProof Clipped(FiniteProgram program, Func<int, DoubleDouble> multiplier, bool weighted = true)
    {
        var rounded = new double[program.Columns];
        double[]? remainders = null;
        foreach (var group in program.Groups)
        {
            var scale = weighted ? group.WeightScale : 0;
            for (var column = 0; column < group.Stage.Count; column++)
            {
                var pieces = group.Stage.Split(column, scale * group.Stage.Weight[column]);
                var clipped = multiplier(group.Offset + column).Clamp(pieces.LeastMultiplier, pieces.MostMultiplier);
                rounded[group.Offset + column] = clipped.Rounded;
                if (clipped.Remainder != 0)
                    (remainders ??= new double[program.Columns])[group.Offset + column] = clipped.Remainder;
            }
        }

        return new(program, rounded) { Remainders = remainders };
    }

    /// <summary>A proof that no allowed costs work, from these multipliers or from them without their noise.</summary>
    public LowerProof? OfInfeasibility()
    {
        var largest = Multipliers.DefaultIfEmpty().Max(Math.Abs);
        return NoiseShares
            .Select(share => Clipped(Program, column => Without(share * largest, column), weighted: false))
            .FirstOrDefault(proof => proof.Bound(weighted: false).ShowsInfeasible);

        DoubleDouble Without(double noise, int column) =>
            Math.Abs(Multipliers[column]) > noise ? Multiplier(column) : 0;
    }
}

/// <summary>A program, the prices that bound it from above, and the multipliers that explain them, if any.</summary>
internal sealed record UpperProof(FiniteProgram Program, double[] Prices, double[]? Multipliers)
{
    /// <summary>What each price has beyond 16 digits, where that was needed.</summary>
    public double[]? Remainders { get; init; }

    /// <summary>The cost of each column that the prices lead to.</summary>
    public double[] Costs
    {
        get => field ??= ProvenCosts.Of(Priced(), Multipliers).Costs;
        init;
    }

    public PricedColumns Priced() => new(Program, Prices, Remainders);

    /// <summary>See <see cref="ExactProducts.SharedChange"/>.</summary>
    public DoubleDouble SharedChange(ColumnGroup group, int column) =>
        ExactProducts.SharedChange(Program, group, column, Prices, Remainders);
}
