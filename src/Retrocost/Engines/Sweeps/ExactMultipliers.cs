using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// The forward sweep in double precision, which turns the iteration's multipliers into ones that balance every row
/// and keep within their weights as far as they can, and so into a lower bound.
/// </summary>
/// <param name="process">The process.</param>
/// <param name="grid">Where the iteration keeps each column, and in what unit.</param>
/// <param name="prices">The prices of the same point, which say where a repair costs least.</param>
internal sealed unsafe class ExactMultipliers(SweptProcess process, SweepGrid grid, ExactPrices prices)
{
    // A share of a state's multipliers that is only rounding.
    private const double RoundingOfSum = 1e-12;

    // A change that is this near its limit, as a share of it, is at the limit but for single precision.
    private const double NearLimit = 1e-6;

    private readonly FiniteProgram program = process.Program;
    private readonly PeriodLayout[] layouts = process.Layouts;

    /// <summary>
    /// Takes the point's multipliers for the rivals, times a factor a little under 1 that leaves room to repair
    /// them, and works out those of the basic columns.
    /// </summary>
    /// <returns>About the lower bound that they prove.</returns>
    public double Find(float* point, double factor, double[] multipliers)
    {
        var inflow = new double[layouts.Max(layout => layout.States)];
        double bound = 0;
        double share = 1;
        foreach (var (period, offset, stage, weightScale, _) in program.Groups[..program.Horizon])
        {
            var layout = layouts[period];
            var own = multipliers.AsSpan(offset, stage.Count);
            var leads = prices.Leads.AsSpan(offset, stage.Count);
            var columns = new PeriodColumns(prices.PiecesAt(period), leads, own, weightScale);
            var rivals = point + grid.Periods[period].Offset;
            Balance(layout, columns, inflow, rivals, factor * weightScale * grid.WeightUnit);
            bound += columns.Bound(ref share);

            Array.Clear(inflow);
            fixed (double* from = own)
            fixed (double* to = inflow)
                layout.Next.AddProduct(from, to, layout.Discount);
        }

        // The rows balance at any scale, so this brings in those that had no finite limit to be charged at.
        if (share < 1)
            Vectors.Add(multipliers, share - 1, multipliers);
        return share * bound;
    }

    /// <summary>What the distance would gain if the rivals' upper limits all came down by 1.</summary>
    public double PressureOnLimits(double[] multipliers)
    {
        double pressure = 0;
        foreach (var (period, offset, stage, weightScale, _) in program.Groups[..program.Horizon])
        {
            foreach (var column in layouts[period].Columns.AsSpan(layouts[period].Stride))
            {
                if (column != PeriodLayout.Empty)
                    pressure += Math.Max(0, multipliers[offset + column] - (weightScale * stage.Weight[column]));
            }
        }

        return pressure;
    }

    [MethodImpl(Hot.Loop)]
    private static void Balance(PeriodLayout layout, PeriodColumns columns, double[] inflow, float* rivals, double unit)
    {
        var places = layout.Columns;
        for (var state = 0; state < layout.States; state++)
        {
            var rest = inflow[state];
            var size = Math.Abs(rest);
            for (var place = state + layout.Stride; place < places.Length; place += layout.Stride)
            {
                if (places[place] == PeriodLayout.Empty)
                    break;
                var multiplier = columns.Finite(places[place], unit * rivals[place]);
                columns.Multipliers[places[place]] = multiplier;
                rest -= multiplier;
                size += Math.Abs(multiplier);
            }

            var basic = places[state];
            var kept = columns.Uncharged(basic, rest);
            var excess = rest - kept;
            if (excess != 0)
                excess = columns.Spread(excess, basic, layout.FirstColumn[state], layout.FirstColumn[state + 1]);
            columns.Multipliers[basic] = Math.Abs(excess) <= RoundingOfSum * size ? kept : kept + excess;
        }
    }

    /// <summary>One period's columns, while their multipliers are repaired.</summary>
    private readonly ref struct PeriodColumns(
        Pieces[] pieces,
        Span<double> leads,
        Span<double> multipliers,
        double weightScale
    )
    {
        private readonly Span<double> leads = leads;

        public Span<double> Multipliers { get; } = multipliers;

        /// <summary>The nearest multiplier whose charge is finite.</summary>
        [MethodImpl(Hot.Inline)]
        public double Finite(int column, double multiplier)
        {
            ref readonly var piece = ref pieces[column];
            var above = double.MaxNative(multiplier, weightScale * piece.LeastMultiplier);
            return double.MinNative(above, weightScale * piece.MostMultiplier);
        }

        /// <summary>The nearest multiplier within the column's weight, which it may pass at a limit.</summary>
        [MethodImpl(Hot.Inline)]
        public double Uncharged(int column, double multiplier)
        {
            ref readonly var piece = ref pieces[column];
            if (multiplier > weightScale * piece.UpPrice && !IsAtLimit(leads[column], piece.UpRoom))
                return weightScale * piece.UpPrice;
            if (multiplier < -weightScale * piece.DownPrice && !IsAtLimit(-leads[column], piece.DownRoom))
                return -weightScale * piece.DownPrice;
            return multiplier;
        }

        /// <summary>
        /// Hands what the basic column's multiplier has too much or too little to the state's rivals, first to those
        /// where that costs the bound least. Returns what is left, to be charged at the basic column's limit.
        /// </summary>
        [MethodImpl(Hot.Loop)]
        public double Spread(double excess, int basic, int first, int end)
        {
            double sign = Math.Sign(excess);
            var charge = (sign > 0 ? pieces[basic].UpRoom : pieces[basic].DownRoom) - (sign * leads[basic]);
            while (sign * excess > 0)
            {
                var best = basic;
                var leastLoss = charge;
                for (var column = first; column < end; column++)
                {
                    var loss = -sign * leads[column];
                    if (column != basic && loss < leastLoss && sign * Taken(column, excess) > 0)
                    {
                        best = column;
                        leastLoss = loss;
                    }
                }

                if (best == basic)
                    return excess;

                var wanted = Multipliers[best] + excess;
                Multipliers[best] = Uncharged(best, wanted);
                excess = wanted - Multipliers[best];
            }

            return excess;
        }

        /// <summary>
        /// The period's terms of the lower bound. Lowers the share to what all multipliers must be scaled by for
        /// them to be finite.
        /// </summary>
        [MethodImpl(Hot.Loop)]
        public double Bound(ref double share)
        {
            double bound = 0;
            for (var column = 0; column < pieces.Length; column++)
            {
                ref readonly var piece = ref pieces[column];
                var multiplier = Multipliers[column];
                bound += multiplier * leads[column];
                var over = multiplier - (weightScale * piece.UpPrice);
                var under = -multiplier - (weightScale * piece.DownPrice);
                if (double.MaxNative(over, under) <= 0)
                    continue;

                var room = over > 0 ? piece.UpRoom : piece.DownRoom;
                if (double.IsFinite(room))
                    bound -= room * Math.Max(over, under);
                else
                    share = Math.Min(share, Finite(column, multiplier) / multiplier);
            }

            return bound;
        }

        [MethodImpl(Hot.Inline)]
        private static bool IsAtLimit(double change, double room) => room == 0 || change >= room * (1 - NearLimit);

        [MethodImpl(Hot.Inline)]
        private double Taken(int column, double excess) =>
            Uncharged(column, Multipliers[column] + excess) - Multipliers[column];
    }
}
