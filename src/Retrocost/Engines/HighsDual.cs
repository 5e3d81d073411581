using System.Runtime.InteropServices;
using Retrocost.Form;
using Retrocost.Highs;

namespace Retrocost.Engines;

/// <summary>
/// A program's dual, as HiGHS takes it. It has a row for each price, not for each column, and its row duals are the
/// prices. Each multiplier has a part within its weights, and parts beyond them that pay for the cost's limits.
/// </summary>
internal sealed class HighsDual
{
    private const double Infinity = double.PositiveInfinity;

    // HiGHS's tolerances are absolute, so weights are scaled up to keep late periods above them.
    private const double WeightScale = 1e3;

    // A free change gets this weight, so that it is made only where it helps.
    private const double LeastWeight = 1e-11;

    // The program's column that each of the first columns here is a part of.
    private readonly List<int> owners = [];
    private readonly List<(int Row, double Value)> entries = [];

    /// <param name="program">The program.</param>
    /// <param name="scale">Its units.</param>
    /// <param name="perturbation">The size of the <see cref="TieBreak"/> that is added to the weights.</param>
    public HighsDual(FiniteProgram program, ProgramScale scale, double perturbation)
    {
        Program = program;
        PriceUnit = program.Sizes.Usual;
        MultiplierUnit = scale.Weight / WeightScale;
        Model = new HighsModel(new double[program.Rows], new double[program.Rows]);
        foreach (var (g, group) in program.Groups.Index())
        {
            for (var column = 0; column < group.Stage.Count; column++)
            {
                var preference = TieBreak.Preference(program, group, column);
                var weight = (group.Stage.Weight[column] / scale.Weight) + (perturbation * preference);
                AddParts(group, column, WeightScale * Math.Max(LeastWeight, scale.GroupWeight[g] * weight));
            }
        }

        Array.ForEach(program.Blocks, AddPriceBounds);
    }

    public FiniteProgram Program { get; }

    public HighsModel Model { get; }

    public double PriceUnit { get; }

    public double MultiplierUnit { get; }

    public double[] Multipliers(HighsSolution solution)
    {
        var multipliers = new double[Program.Columns];
        for (var k = 0; k < owners.Count; k++)
            multipliers[owners[k]] += solution.Values[k];
        return multipliers;
    }

    private void AddParts(ColumnGroup group, int column, double weight)
    {
        var (target, downPrice, downRoom, upPrice, upRoom) = group.Stage.Split(column, weight);
        Program.Entries(group, column, entries);
        Add(target, downRoom == 0 ? -Infinity : -downPrice, upRoom == 0 ? Infinity : upPrice);
        if (upRoom is > 0 and < Infinity)
            Add(target + upRoom, 0, Infinity);
        if (downRoom is > 0 and < Infinity)
            Add(target - downRoom, -Infinity, 0);

        void Add(double cost, double lower, double upper)
        {
            Model.AddColumn(cost / PriceUnit, lower, upper, CollectionsMarshal.AsSpan(entries));
            owners.Add(group.Offset + column);
        }
    }

    private void AddPriceBounds(PriceBlock block)
    {
        var (_, offset, box) = block;
        for (var row = 0; row < box.Count; row++)
        {
            if (double.IsFinite(box.Lower[row]))
                Model.AddColumn(-box.Lower[row] / PriceUnit, 0, Infinity, [(offset + row, -1)]);
            if (double.IsFinite(box.Upper[row]))
                Model.AddColumn(box.Upper[row] / PriceUnit, 0, Infinity, [(offset + row, 1)]);
        }
    }
}
