using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// Sweeps in double precision, which turn the iteration's rough point into prices that meet every limit and
/// multipliers that balance every row.
/// </summary>
internal sealed unsafe class ExactSweeps
{
    // A share of a price, or of a state's multipliers, that is only rounding.
    private const double Rounding = 1e-15;
    private const double RoundingOfSum = 1e-12;

    // A change that is this near its limit, as a share of it, is at the limit but for single precision.
    private const double NearLimit = 1e-6;

    // Value iteration on the cycle ends after the discount has fallen this far, if rounding has not ended it sooner.
    private const double LastDiscount = 1e-20;

    private readonly FiniteProgram program;
    private readonly PeriodLayout[] layouts;

    // Each period's columns, in that period's own weight.
    private readonly Pieces[][] pieces;

    public ExactSweeps(SweptProcess process)
    {
        program = process.Program;
        layouts = process.Layouts;
        var known = new Dictionary<Stage, Pieces[]>(ReferenceEqualityComparer.Instance);
        pieces = Array.ConvertAll(program.Groups, group => PiecesOf(group.Stage, known));
        Prices = new double[program.Rows];
        Leads = new double[program.Columns];
        EvaluateCycle();
        for (var period = program.Horizon - 1; period >= 0; period--)
            PricePeriod(period, changes: null, unit: 0, withinLimits: false);
    }

    /// <summary>At first, the policy's values under the old costs.</summary>
    public double[] Prices { get; }

    /// <summary>By how much each column's priced value exceeds its target at <see cref="Prices"/>.</summary>
    public double[] Leads { get; }

    /// <summary>Whether, in any sweep so far, some state had no price that met the limits of all its columns.</summary>
    public bool HasMetConflict { get; private set; }

    public Pieces[] PiecesAt(int period) => pieces[period];

    /// <summary>The distance of the costs that <see cref="Prices"/> call for, whatever their limits.</summary>
    public double DistanceOfRaising()
    {
        double distance = 0;
        foreach (var (period, offset, stage, weightScale, _) in program.Groups)
        {
            for (var column = 0; column < stage.Count; column++)
            {
                var lead = Leads[offset + column];
                var piece = pieces[period][column];
                distance += weightScale * (lead > 0 ? lead * piece.UpPrice : -lead * piece.DownPrice);
            }
        }

        return distance;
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

    /// <summary>Sweeps back: sets <see cref="Prices"/> by the point's changes to the basic columns.</summary>
    public void FindPrices(SweepGrid grid, float* point)
    {
        for (var period = program.Horizon - 1; period >= 0; period--)
            PricePeriod(period, point + grid.Periods[period].Offset, grid.CostUnit, withinLimits: true);
    }

    /// <summary>
    /// Sweeps forward: takes the point's multipliers for the rivals, times a factor a little under 1 that leaves room
    /// to repair them, and works out those of the basic columns.
    /// </summary>
    /// <returns>About the lower bound that they prove.</returns>
    public double FindMultipliers(SweepGrid grid, float* point, double factor, double[] multipliers)
    {
        var inflow = new double[layouts.Max(layout => layout.States)];
        double bound = 0;
        double share = 1;
        foreach (var (period, offset, stage, weightScale, _) in program.Groups[..program.Horizon])
        {
            var layout = layouts[period];
            var own = multipliers.AsSpan(offset, stage.Count);
            var columns = new PeriodColumns(pieces[period], Leads.AsSpan(offset, stage.Count), own, weightScale);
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

    private static Pieces[] PiecesOf(Stage stage, Dictionary<Stage, Pieces[]> known)
    {
        if (!known.TryGetValue(stage, out var pieces))
            known[stage] = pieces = Arrays.Of(stage.Count, column => stage.Split(column, stage.Weight[column]));
        return pieces;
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

    /// <summary>Value iteration, with no changes but those that the limits force.</summary>
    private void EvaluateCycle()
    {
        if (program.Cycle == 0)
            return;

        var first = program.Blocks[program.Horizon];
        var prices = Prices.AsSpan(first.Offset, first.Box.Count);
        var change = new double[prices.Length];
        var turns = Math.Log(LastDiscount) / Math.Log(program.Form.Persistence) / program.Cycle;
        for (var turn = 0; turn <= turns + 1; turn++)
        {
            prices.CopyTo(change);
            for (var period = program.Periods - 1; period >= program.Horizon; period--)
                PricePeriod(period, changes: null, unit: 0, withinLimits: true);

            Vectors.Add(change, -1, prices);
            if (Vectors.Largest(change) <= Rounding * Vectors.Largest(prices))
                return;
        }
    }

    /// <summary>
    /// A state's price is its basic column's cost-to-go plus the change. Where a limit keeps some column from
    /// following that price, the price follows the column instead.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    private void PricePeriod(int period, float* changes, double unit, bool withinLimits)
    {
        var layout = layouts[period];
        var group = program.Groups[period];
        var columns = pieces[period];
        var leads = Leads.AsSpan(group.Offset, columns.Length);
        for (var column = 0; column < columns.Length; column++)
            leads[column] = -columns[column].Target;
        if (group.Terms is [_, var next])
        {
            fixed (double* later = Prices.AsSpan(program.Blocks[next.Block].Offset))
            fixed (double* values = leads)
                layout.Next.AddTransposedProduct(later, values, -layout.Discount);
        }

        var prices = Prices.AsSpan(program.Blocks[period].Offset, layout.States);
        for (var state = 0; state < prices.Length; state++)
        {
            var first = layout.FirstColumn[state];
            var end = layout.FirstColumn[state + 1];
            var price = (changes is null ? 0 : unit * changes[state]) - leads[layout.Columns[state]];
            if (withinLimits)
                price = WithinLimits(price, columns.AsSpan(first..end), leads[first..end]);

            prices[state] = price;
            for (var column = first; column < end; column++)
                leads[column] += price;
        }
    }

    /// <summary>The nearest price that a state's columns can all follow, given their leads at a price of 0.</summary>
    [MethodImpl(Hot.Inline)]
    private double WithinLimits(double price, Span<Pieces> columns, Span<double> leads)
    {
        var least = double.NegativeInfinity;
        var most = double.PositiveInfinity;
        for (var column = 0; column < columns.Length; column++)
        {
            least = double.MaxNative(least, -columns[column].DownRoom - leads[column]);
            most = double.MinNative(most, columns[column].UpRoom - leads[column]);
        }

        HasMetConflict |= least > most;
        return double.MaxNative(double.MinNative(price, most), least);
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

        /// <summary>The nearest multiplier within the column's weight, which it may pass where it is at a limit.</summary>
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
