using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Inverse;

namespace Retrocost.Engines.Staged;

/// <summary>
/// The interior point of: minimise p α + q β subject to Aᵀy + α − β = target, with α, β and y in boxes.
/// Costs are in units of the largest, and weights in units of their mean.
/// </summary>
internal sealed class Iterate
{
    private const double Unbending = 1e30, Slight = 1e-14;

    public Iterate(FiniteProgram program, Workspace memory)
    {
        int columns = program.Columns, rows = program.Rows;
        (Pull, RowPull) = (new(memory, columns), new(memory, rows));
        (Down, Up, Prices) = (new(memory, columns, Pull), new(memory, columns, Pull), new(memory, rows, RowPull));
        (Multipliers, Values, Target, Softness) = (new(memory, columns), new(memory, columns), new(memory, columns), new(memory, columns));
        Stiffness = new(memory, rows);
    }

    /// <summary>α.</summary>
    public Boxes Down { get; }

    /// <summary>β.</summary>
    public Boxes Up { get; }

    /// <summary>y.</summary>
    public Boxes Prices { get; }

    /// <summary>x.</summary>
    public Numbers Multipliers { get; }

    /// <summary>Aᵀy.</summary>
    public Numbers Values { get; }

    public Numbers Target { get; }

    /// <summary>The weight of each column's period. Aiming products at μ times this makes late periods converge with early ones.</summary>
    public Numbers Pull { get; }

    public Numbers RowPull { get; }

    /// <summary>The give in each column's equation, up to a common factor.</summary>
    public Numbers Softness { get; }

    /// <summary>What each price adds to the diagonal beside its barrier.</summary>
    public Numbers Stiffness { get; }

    /// <summary>The number of products slack × dual.</summary>
    public double Products => 2.0 * ((2 * Target.Length) + Stiffness.Length);

    /// <summary>Starts at the centre, with μ = 1 and the given pull on each group of columns.</summary>
    public void Start(FiniteProgram program, ProgramScale scale, double[] pulls)
    {
        Multipliers.Span.Clear();
        Array.ForEach([Down, Up, Prices], boxes => boxes.ForgetDirection());
        StartColumns(program, scale, pulls);
        StartPrices(program, scale, pulls);
    }

    [MethodImpl(Hot.Loop)]
    private void StartColumns(FiniteProgram program, ProgramScale scale, double[] pulls)
    {
        var perCost = 1 / scale.Cost;
        for (var g = 0; g < program.Groups.Length; g++)
        {
            var group = program.Groups[g];
            double perWeight = scale.GroupWeight[g] / scale.Weight, pull = pulls[g];
            for (int column = 0, j = group.Offset; column < group.Stage.Count; column++, j++)
            {
                var weight = perWeight * group.Stage.Weight[column];
                var pieces = group.Stage.Split(column, weight);
                Pull[j] = group.Period == FiniteProgram.SharedPeriod ? Math.Max(pull, weight) : pull;
                if (pieces.IsVacuous)
                {
                    Ignore(j);
                    continue;
                }

                (Target[j], Softness[j]) = (pieces.Target * perCost, 1 / Pull[j]);
                Down.Start(j, 0, pieces.DownRoom * perCost, 0, pieces.DownPrice);
                Up.Start(j, 0, pieces.UpRoom * perCost, 0, pieces.UpPrice);
            }
        }

        for (var j = program.Columns; j < Target.Length; j++)
        {
            Pull[j] = 1;
            Ignore(j);
        }
    }

    private void StartPrices(FiniteProgram program, ProgramScale scale, double[] pulls)
    {
        RowPull.Span.Fill(1);
        foreach (var block in program.Blocks)
        {
            var pull = block.Period == FiniteProgram.SharedPeriod ? 1 : pulls[Math.Min(block.Period, program.Periods - 1)];
            for (int row = 0, i = block.Offset; row < block.Box.Count; row++, i++)
            {
                RowPull[i] = pull;
                Prices.Start(i, block.Box.Lower[row] / scale.Cost, block.Box.Upper[row] / scale.Cost, 0, 0);
                Stiffness[i] = pull * (Prices.Movable[i] == 0 ? Unbending : Slight);
            }
        }

        for (var i = program.Rows; i < Stiffness.Length; i++)
        {
            Prices.Hold(i, 0);
            Stiffness[i] = Unbending;
        }
    }

    private void Ignore(int column)
    {
        Softness[column] = double.PositiveInfinity;
        Down.Hold(column, 0);
        Up.Hold(column, 0);
    }
}
