using Retrocost.Form;

namespace Retrocost.Engines;

/// <summary>
/// Prices and multipliers for an engine to start from, listed as their program lists its rows and columns, in the
/// units of <see cref="BestBounds"/>. They need not be feasible.
/// </summary>
internal sealed record StartingPoint(FiniteProgram Program, double[] Prices, double[] Multipliers)
{
    /// <summary>Where a solve ended, or null if it found no prices.</summary>
    public static StartingPoint? After(BestBounds bounds) =>
        bounds.HasPrices ? new(bounds.Program, bounds.Prices, bounds.Multipliers) : null;

    /// <summary>
    /// The same point in a program of the same form at another horizon. Periods past this one's horizon repeat its
    /// cycle, or start at 0 if it has none.
    /// </summary>
    public StartingPoint ExtendedTo(FiniteProgram program)
    {
        if (program == Program)
            return this;

        var prices = new double[program.Rows];
        foreach (var block in program.Blocks)
        {
            if (Counterpart(block) is { } source && source.Box.Count == block.Box.Count)
                Array.Copy(Prices, source.Offset, prices, block.Offset, block.Box.Count);
        }

        var multipliers = new double[program.Columns];
        foreach (var group in program.Groups)
        {
            if (Counterpart(group) is { WeightScale: > 0 } source && source.Stage.Count == group.Stage.Count)
                CopyMultipliers(source, group, multipliers);
        }

        return new(program, prices, multipliers);
    }

    private PriceBlock? Counterpart(PriceBlock block)
    {
        if (block.Period == FiniteProgram.SharedPeriod)
            return Program.SharedBlock < 0 ? null : Program.Blocks[Program.SharedBlock];

        var period = Wrapped(block.Period);
        var periodBlocks = Program.SharedBlock < 0 ? Program.Blocks.Length : Program.SharedBlock;
        return period < periodBlocks ? Program.Blocks[period] : null;
    }

    private ColumnGroup? Counterpart(ColumnGroup group)
    {
        if (group.Period == FiniteProgram.SharedPeriod)
            return Program.SharedBlock < 0 ? null : Program.Groups[^1];

        var period = Wrapped(group.Period);
        return period < Program.Horizon + Program.Cycle ? Program.Groups[period] : null;
    }

    private int Wrapped(int period)
    {
        var beyond = period - Program.Horizon;
        return beyond < 0 || Program.Cycle == 0 ? period : Program.Horizon + (beyond % Program.Cycle);
    }

    /// <summary>Multipliers go with their period's weight.</summary>
    private void CopyMultipliers(ColumnGroup source, ColumnGroup target, double[] multipliers)
    {
        var factor = target.WeightScale / source.WeightScale;
        for (var column = 0; column < target.Stage.Count; column++)
            multipliers[target.Offset + column] = factor * Multipliers[source.Offset + column];
    }
}
