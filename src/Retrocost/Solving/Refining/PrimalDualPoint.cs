using Retrocost.Form;

namespace Retrocost.Solving.Refining;

/// <summary>One kink of a column's part in the distance, seen from the present prices and multipliers.</summary>
/// <param name="Offset">How far the column's value must rise to reach it.</param>
/// <param name="Down">What each unit of value below it costs.</param>
/// <param name="Up">What each unit of value above it costs.</param>
internal readonly record struct Kink(double Offset, double Down, double Up)
{
    /// <summary>What each unit of the offset costs now. At an optimum, this or the offset is 0.</summary>
    public double Slope => Offset > 0 ? Down : Up;
}

/// <summary>How far the prices, and how far the multipliers, are from an optimum's.</summary>
internal readonly record struct Errors(double Price, double Multiplier);

/// <summary>A program's prices and multipliers to 32 digits, and what keeps them from being optimal.</summary>
/// <remarks>
/// A column's part in the distance is a convex function of its value, with up to three kinks: at its lower limit, its
/// old cost and its upper limit. Taking the multiplier off its slopes and the value off its kinks leaves the same
/// problem, in which all that is already right has cancelled.
/// </remarks>
internal sealed class PrimalDualPoint
{
    private const double Infinity = double.PositiveInfinity;

    public PrimalDualPoint(PricedColumns priced, LowerProof below)
    {
        Priced = priced;
        Below = below;
        Lower = below.Bound();
    }

    public PricedColumns Priced { get; }

    public LowerProof Below { get; }

    public ProvenLower Lower { get; }

    public FiniteProgram Program => Priced.Program;

    /// <summary>Each price as near to 0 as it may be, and every multiplier at 0.</summary>
    public static PrimalDualPoint Origin(FiniteProgram program)
    {
        var prices = new double[program.Rows];
        foreach (var (_, offset, box) in program.Blocks)
        {
            for (var row = 0; row < box.Count; row++)
                prices[offset + row] = box.NearestToZero(row);
        }

        return new(new(program, prices, null), new(program, new double[program.Columns]));
    }

    /// <summary>
    /// Σ|a| over a column's entries, or 1 if it has none: about how far its value moves with the prices.
    /// </summary>
    public static double Length(ColumnGroup group, int column)
    {
        double length = 0;
        foreach (var (_, matrix, factor) in group.Terms)
        {
            for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
                length += Math.Abs(factor * matrix.Value[k]);
        }

        return length > 0 ? length : 1;
    }

    /// <summary>How much smaller a period's multipliers are than the first's.</summary>
    public double Decay(int period)
    {
        if (period == FiniteProgram.SharedPeriod)
            return 1;
        var group = Program.Groups[Math.Min(period, Program.Periods - 1)];
        return Math.Max(1e-100, Math.Max(group.WeightScale, Math.Pow(Program.Form.Discount, group.Period)));
    }

    /// <summary>Replaces <paramref name="kinks"/> by a column's.</summary>
    public void Kinks(ColumnGroup group, int column, List<Kink> kinks)
    {
        var stage = group.Stage;
        var pieces = stage.Split(column, group.WeightScale * stage.Weight[column]);
        var edge = Priced.Edge(group, column);
        var multiplier = Below.Multiplier(group.Offset + column);
        var slopeBelow = pieces.DownRoom == 0 ? -Infinity : -pieces.DownPrice;
        var slopeAbove = pieces.UpRoom == 0 ? Infinity : pieces.UpPrice;
        kinks.Clear();
        if (pieces.IsVacuous)
            return;

        Add(stage.Allowed(column, stage.Cost[column]), slopeBelow, slopeAbove);
        if (pieces.DownRoom is > 0 and < Infinity)
            Add(stage.Lower[column], -Infinity, slopeBelow);
        if (pieces.UpRoom is > 0 and < Infinity)
            Add(stage.Upper[column], slopeAbove, Infinity);

        void Add(double cost, double before, double after)
        {
            var least = -multiplier.Beyond(before);
            var most = -multiplier.Beyond(after);
            var down = Math.Min(most, 0) - Math.Min(least, 0);
            var up = Math.Max(most, 0) - Math.Max(least, 0);
            kinks.Add(new(-edge.Beyond(cost), down, up));
        }
    }

    /// <summary>Blames each fault on the prices or the multipliers, whichever must move less of its window.</summary>
    public Errors ErrorsIn(Window window)
    {
        double ofPrices = 0;
        double ofMultipliers = 0;
        foreach (var (offset, slope) in Faults())
        {
            if (offset / window.Price < slope / window.Multiplier)
                ofPrices = Math.Max(ofPrices, offset);
            else
                ofMultipliers = Math.Max(ofMultipliers, slope);
        }

        return new(ofPrices, ofMultipliers);
    }

    /// <summary>
    /// Each kink or bound that a slope leads down to, and that is not reached: how far off, and how steep.
    /// </summary>
    public IEnumerable<Errors> Faults()
    {
        List<Kink> kinks = [];
        foreach (var group in Program.Groups)
        {
            var decay = Decay(group.Period);
            for (var column = 0; column < group.Stage.Count; column++)
            {
                Kinks(group, column, kinks);
                foreach (var kink in kinks.Where(kink => kink.Offset != 0 && kink.Slope > 0))
                {
                    var length = Length(group, column);
                    yield return new(Math.Abs(kink.Offset) / length, kink.Slope * length / decay);
                }
            }
        }

        foreach (var (period, offset, box) in Program.Blocks)
        {
            var decay = Decay(period);
            for (var row = 0; row < box.Count; row++)
            {
                var total = Lower.Totals[offset + row].Rounded;
                var toBound = Math.Abs(Priced.Price(offset + row).Beyond(box.Cheapest(row, total)));
                if (total != 0 && toBound > 0)
                    yield return new(toBound, Math.Abs(total) / decay);
            }
        }
    }
}
