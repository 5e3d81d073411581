using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Engines.Sweeps;

/// <summary>The prices and rooms of eight places. See <see cref="Pieces"/>.</summary>
internal struct PlaceLimits
{
    public Vector256<float> DownPrice;
    public Vector256<float> UpPrice;
    public Vector256<float> DownRoom;
    public Vector256<float> UpRoom;
}

/// <summary>One period as the sweeps read it.</summary>
internal sealed unsafe class GridPeriod
{
    public required PeriodLayout Layout { get; init; }

    /// <summary>Where its places begin in a vector over all periods.</summary>
    public required nint Offset { get; init; }

    /// <summary>What its weights are multiplied by, and so its weight in inner products.</summary>
    public required double WeightScale { get; init; }

    /// <summary>For each place, its probabilities by next state.</summary>
    public required SlicedMatrix Moves { get; init; }

    /// <summary>For each next state, its probabilities by place.</summary>
    public required SlicedMatrix Arrivals { get; init; }

    public required PlaceLimits* Limits { get; init; }

    /// <summary>The limits of the slice that begins at a place of this period.</summary>
    [MethodImpl(Hot.Inline)]
    public static PlaceLimits* At(PlaceLimits* limits, nint place) => limits + (place >>> 3);
}

/// <summary>
/// A process in single precision, which halves the memory that a step moves. Numbers are changes from the old costs'
/// own prices, in units that make them about 1, so seven digits are more than the method reaches.
/// </summary>
internal sealed unsafe class SweepGrid : IDisposable
{
    // Far beyond any change, and far within single precision.
    private const double Vast = 1e25;

    // No rival is taken to lose by more, so that a vast room still stands for a slack without end.
    private const double Hopeless = 1e15;

    private readonly Workspace memory = new();

    /// <param name="process">The process.</param>
    /// <param name="exact">Its prices, still at the old costs.</param>
    public SweepGrid(SweptProcess process, ExactPrices exact)
    {
        var program = process.Program;
        CostUnit = MeanLeadOfWinners(program, exact) ?? program.Sizes.Usual;
        WeightUnit = program.MeanWeight;
        WeightDecay = program.Form.WeightDecay;
        Periods = new GridPeriod[process.Periods];
        var matrices = new Memo<PeriodLayout, (SlicedMatrix Moves, SlicedMatrix Arrivals)>();
        var limits = new Memo<Pieces[], nint>();
        for (var period = 0; period < Periods.Length; period++)
        {
            var layout = process.Layouts[period];
            var pieces = exact.PiecesAt(period);
            var (moves, arrivals) = matrices.Get(layout, () => Slice(layout));
            Periods[period] = new()
            {
                Layout = layout,
                Offset = Places,
                WeightScale = program.Groups[period].WeightScale,
                Moves = moves,
                Arrivals = arrivals,
                Limits = (PlaceLimits*)limits.Get(pieces, () => (nint)LimitsOf(layout, pieces)),
            };
            Places += layout.Places;
        }

        OldLeads = NewVector();
        foreach (var group in program.Groups[..Periods.Length])
            CopyLeads(Periods[group.Period], exact.Leads.AsSpan(group.Offset));
    }

    public GridPeriod[] Periods { get; }

    /// <summary>The length of a vector with a number for each place of each period.</summary>
    public nint Places { get; }

    public double CostUnit { get; }

    public double WeightUnit { get; }

    public double WeightDecay { get; }

    /// <summary>By how much each rival beats the policy under the old costs.</summary>
    public float* OldLeads { get; }

    /// <summary>Zeros for all places, which last as long as the grid.</summary>
    public float* NewVector() => (float*)memory.Integers(Places);

    /// <summary>Zeros for the places of any one period, with room on both sides for a diagonal to overrun.</summary>
    public float* NewPeriodVector()
    {
        var most = Periods.Max(period => Math.Max(period.Layout.Places, period.Layout.NextStates));
        return (float*)memory.Integers(most + (4 * SlicedMatrix.Width)) + (2 * SlicedMatrix.Width);
    }

    public void Copy(float* from, float* to) =>
        Buffer.MemoryCopy(from, to, (long)Places * sizeof(float), (long)Places * sizeof(float));

    public void Dispose() => memory.Dispose();

    private static double? MeanLeadOfWinners(FiniteProgram program, ExactPrices exact)
    {
        double sum = 0;
        double weight = 0;
        foreach (var (_, offset, stage, weightScale, _) in program.Groups[..program.Horizon])
        {
            foreach (var lead in exact.Leads.AsSpan(offset, stage.Count))
            {
                if (lead > 0)
                {
                    sum += weightScale * lead;
                    weight += weightScale;
                }
            }
        }

        return sum > 0 ? sum / weight : null;
    }

    private (SlicedMatrix Moves, SlicedMatrix Arrivals) Slice(PeriodLayout layout)
    {
        var moves = layout.MovesByPlace();
        return (new(moves, memory), new(moves.Transposed(PeriodLayout.Padded(layout.NextStates)), memory));
    }

    [MethodImpl(Hot.Loop)]
    private PlaceLimits* LimitsOf(PeriodLayout layout, Pieces[] pieces)
    {
        var limits = (PlaceLimits*)memory.Integers(4L * layout.Places);
        for (var place = 0; place < layout.Places; place++)
        {
            if (layout.Columns[place] == PeriodLayout.Empty)
                continue;

            var piece = pieces[layout.Columns[place]];
            var slice = GridPeriod.At(limits, place);
            var lane = place % SlicedMatrix.Width;
            ((float*)&slice->DownPrice)[lane] = Narrowed(piece.DownPrice / WeightUnit);
            ((float*)&slice->UpPrice)[lane] = Narrowed(piece.UpPrice / WeightUnit);
            ((float*)&slice->DownRoom)[lane] = Narrowed(piece.DownRoom / CostUnit);
            ((float*)&slice->UpRoom)[lane] = Narrowed(piece.UpRoom / CostUnit);
        }

        return limits;
    }

    [MethodImpl(Hot.Loop)]
    private void CopyLeads(GridPeriod period, ReadOnlySpan<double> leads)
    {
        var columns = period.Layout.Columns;
        for (var place = 0; place < columns.Length; place++)
        {
            if (columns[place] != PeriodLayout.Empty)
                OldLeads[period.Offset + place] = Narrowed(Math.Max(leads[columns[place]] / CostUnit, -Hopeless));
        }
    }

    [MethodImpl(Hot.Inline)]
    private static float Narrowed(double number) => (float)Math.Clamp(number, -Vast, Vast);
}
