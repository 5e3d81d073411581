using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// The backward sweep in double precision, which turns the iteration's changes into prices that meet every limit,
/// and so into an upper bound.
/// </summary>
internal sealed unsafe class ExactPrices
{
    // A share of a price that is only rounding.
    private const double Rounding = 1e-15;

    // Value iteration on the cycle ends after the discount has fallen this far, if rounding has not ended it sooner.
    private const double LastDiscount = 1e-20;

    private readonly FiniteProgram program;
    private readonly PeriodLayout[] layouts;

    // Each period's columns, in that period's own weight.
    private readonly Pieces[][] pieces;

    public ExactPrices(SweptProcess process, CancellationToken cancellation)
    {
        program = process.Program;
        layouts = process.Layouts;
        var known = new Dictionary<Stage, Pieces[]>(ReferenceEqualityComparer.Instance);
        pieces = Array.ConvertAll(program.Groups, group => PiecesOf(group.Stage, known));
        Prices = new double[program.Rows];
        Leads = new double[program.Columns];
        EvaluateCycle(cancellation);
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

    /// <summary>Sets <see cref="Prices"/> by the point's changes to the basic columns.</summary>
    public void Find(SweepGrid grid, float* point)
    {
        for (var period = program.Horizon - 1; period >= 0; period--)
            PricePeriod(period, point + grid.Periods[period].Offset, grid.CostUnit, withinLimits: true);
    }

    private static Pieces[] PiecesOf(Stage stage, Dictionary<Stage, Pieces[]> known)
    {
        if (!known.TryGetValue(stage, out var pieces))
            known[stage] = pieces = Arrays.Of(stage.Count, column => stage.Split(column, stage.Weight[column]));
        return pieces;
    }

    /// <summary>Value iteration, with no changes but those that the limits force. Any prices are valid.</summary>
    private void EvaluateCycle(CancellationToken cancellation)
    {
        if (program.Cycle == 0)
            return;

        var first = program.Blocks[program.Horizon];
        var prices = Prices.AsSpan(first.Offset, first.Box.Count);
        var change = new double[prices.Length];
        var turns = Math.Log(LastDiscount) / Math.Log(program.Form.Persistence) / program.Cycle;
        for (var turn = 0; turn <= turns + 1 && !cancellation.IsCancellationRequested; turn++)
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
}
