using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>
/// The interior point of: minimise p α + q β subject to Aᵀy + α − β = target, with α, β and y in boxes.
/// Costs are in units of the largest, and weights in units of their mean.
/// </summary>
internal sealed unsafe class Iterate(FiniteProgram program, Layout layout, ProgramScale scale, Workspace memory)
{
    /// <summary>μ at the start, where each product slack × dual is its barrier weight.</summary>
    public const double FirstMu = 1;

    private readonly NativeVector listedPrices = new(memory, program.Rows);
    private readonly NativeVector listedMultipliers = new(memory, program.Columns);
    private double[] groupWeights = [];
    private InteriorSettings settings = InteriorSettings.Standard;

    public FiniteProgram Program => program;

    public Layout Layout => layout;

    public ColumnLanes* Columns { get; } =
        (ColumnLanes*)memory.Doubles((long)layout.Columns * sizeof(ColumnLanes) / sizeof(Lanes));

    public RowLanes* Rows { get; } = (RowLanes*)memory.Doubles((long)layout.Rows * sizeof(RowLanes) / sizeof(Lanes));

    /// <summary>y. It is kept apart from its slacks, which it would round away.</summary>
    public NativeVector Prices { get; } = new(memory, layout.Rows);

    /// <summary>Θ, one number for each column, as it was last factored.</summary>
    public NativeVector Theta { get; } = new(memory, layout.Columns);

    /// <summary>D, one number for each price, as it was last factored.</summary>
    public NativeVector Diagonal { get; } = new(memory, layout.Rows);

    /// <summary>The number of one row or column, within the vector that holds it.</summary>
    [MethodImpl(Hot.Inline)]
    public static ref double Lane(ref Lanes vector, int index) =>
        ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref vector), (uint)index % (uint)Lanes.Count);

    [MethodImpl(Hot.Inline)]
    public ref ColumnLanes ColumnAt(int index) => ref Columns[(uint)index / (uint)Lanes.Count];

    /// <summary>Where a segment's columns end, without its padding.</summary>
    [MethodImpl(Hot.Inline)]
    public int EndOfColumns(Segment segment) =>
        Math.Min(segment.End, segment.Start + program.Groups[segment.Owner].Stage.Count - segment.First);

    /// <summary>Starts with the given barrier weight on each group of columns.</summary>
    public void Start(FusedPass whole, InteriorSettings interiorSettings, double[] ofGroups)
    {
        settings = interiorSettings;
        groupWeights = ofGroups;
        whole.Run(null, StartColumns, StartRows);
    }

    /// <summary>The barrier weight on a column of a group, before the settings set rivals apart.</summary>
    [MethodImpl(Hot.Inline)]
    public double PlainBarrierWeight(int group, int column)
    {
        var isShared = program.Groups[group].Period == FiniteProgram.SharedPeriod;
        return isShared ? Math.Max(groupWeights[group], Weight(group, column)) : groupWeights[group];
    }

    /// <summary>Prices in the engine's layout, as the program lists them.</summary>
    [MethodImpl(Hot.Loop)]
    public Span<double> Listed(NativeVector prices)
    {
        var places = layout.PlaceOfRow;
        for (var row = 0; row < places.Length; row++)
        {
            listedPrices[row] = prices[places[row]];
        }

        return listedPrices.Span;
    }

    /// <summary>The multipliers, as the program lists them.</summary>
    public Span<double> Multipliers(FusedPass whole)
    {
        whole.Run(null, ListMultipliers, null);
        return listedMultipliers.Span;
    }

    [MethodImpl(Hot.Inline)]
    private double Weight(int group, int column) =>
        scale.GroupWeight[group] / scale.Weight * program.Groups[group].Stage.Weight[column];

    [MethodImpl(Hot.Loop)]
    private void ListMultipliers(Batch batch, Lanes* _, PassTotals __)
    {
        foreach (var segment in batch.Segments)
        {
            var listed = program.Groups[segment.Owner].Offset + segment.First;
            var end = EndOfColumns(segment);
            for (var j = segment.Start; j < end; j++)
            {
                listedMultipliers[listed++] = Lane(ref ColumnAt(j).Multiplier, j);
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void StartColumns(Batch batch, Lanes* _, PassTotals __)
    {
        foreach (var segment in batch.Segments)
        {
            WriteColumns(segment);
        }

        for (var column = Columns + batch.From; column < Columns + batch.To; column++)
        {
            column->Down.Start(default, column->Down.HighSlack, column->BarrierWeight, out var _);
            column->Up.Start(default, column->Up.HighSlack, column->BarrierWeight, out var _);
            column->Multiplier = default;
            column->MultiplierStep = default;
        }
    }

    /// <summary>Writes each column's data, with its room in place of the upper slacks.</summary>
    [MethodImpl(Hot.Loop)]
    private void WriteColumns(Segment segment)
    {
        var group = program.Groups[segment.Owner];
        var perCost = 1 / scale.Cost;
        for (var j = segment.Start; j < segment.End; j++)
        {
            var index = segment.First + j - segment.Start;
            var isPadding = index >= group.Stage.Count;
            var pieces = isPadding ? default : group.Stage.Split(index, Weight(segment.Owner, index));
            var hasEquation = !isPadding && !pieces.IsVacuous;
            var isRival = hasEquation && group.Stage.Position[index] != Position.Own;
            var plainWeight = isPadding ? groupWeights[segment.Owner] : PlainBarrierWeight(segment.Owner, index);
            var weight = isRival ? settings.OnRivals * plainWeight : plainWeight;
            ref var column = ref ColumnAt(j);
            Lane(ref column.BarrierWeight, j) = weight;
            Lane(ref column.RegularisationScale, j) = hasEquation ? 1 / weight : double.PositiveInfinity;
            Lane(ref column.Target, j) = hasEquation ? pieces.Target * perCost : 0;
            Lane(ref column.Down.Price, j) = pieces.DownPrice;
            Lane(ref column.Up.Price, j) = pieces.UpPrice;
            Lane(ref column.Down.HighSlack, j) = hasEquation ? pieces.DownRoom * perCost : 0;
            Lane(ref column.Up.HighSlack, j) = hasEquation ? pieces.UpRoom * perCost : 0;
        }
    }

    [MethodImpl(Hot.Loop)]
    private void StartRows(Batch batch, PassTotals _)
    {
        // The limits pass through two vectors that are about to be overwritten anyway.
        var lower = Prices;
        var upper = Diagonal;
        foreach (var segment in batch.Segments)
        {
            var (period, _, box) = program.Blocks[segment.Owner];
            for (var i = segment.Start; i < segment.End; i++)
            {
                var own = layout.RowAt[i];
                lower[i] = own == Layout.Padding ? 0 : box.Lower[own] / scale.Cost;
                upper[i] = own == Layout.Padding ? 0 : box.Upper[own] / scale.Cost;
            }

            var isShared = period == FiniteProgram.SharedPeriod;
            var weight = Vector.Create(
                isShared ? 1 : settings.OnPrices * groupWeights[Math.Min(period, program.Periods - 1)]
            );
            for (nint k = segment.Start / Lanes.Count; k < segment.End / Lanes.Count; k++)
            {
                var row = Rows + k;
                row->BarrierWeight = weight;
                Prices.Vectors[k] = row->Box.Start(lower.Vectors[k], upper.Vectors[k], weight, out row->Movable);
            }
        }
    }
}
