using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Solving.Refining;

/// <summary>
/// A program as it looks within a window around a primal-dual point, scaled so that the window is 1 wide. Whatever the
/// numbers were, this one's are all ordinary, and it always has a solution, so any engine can solve it.
/// </summary>
internal sealed class CorrectionProgram
{
    // A kink this far off is out of the window's reach.
    private const double Far = 2;

    // A step of this share of the window has reached its edge, and a slope of that share is no rounding.
    private const double NearEdge = 0.99;
    private const double Visible = 1e-7;

    // What an engine leaves between a number and the bound or the slope that it rests on.
    private const double Resting = 1e-11;

    private readonly PrimalDualPoint from;
    private readonly Window window;
    private readonly List<CorrectionColumn>[] pieces;

    public CorrectionProgram(PrimalDualPoint from, Window window)
    {
        this.from = from;
        this.window = window;
        var original = from.Program;
        pieces = Array.ConvertAll(original.Groups, Pieces);
        foreach (var block in Enumerable.Range(0, original.Blocks.Length))
            AddRowSlopes(block);

        var blocks = Array.ConvertAll(original.Blocks, block => block with { Box = Box(block) });
        var groups = new ColumnGroup[pieces.Length];
        for (var g = 0; g < groups.Length; g++)
            groups[g] = Group(original.Groups[g], pieces[g], offset: g == 0 ? 0 : groups[g - 1].End);

        const double Usual = 1 / Window.Room;
        Program = new FiniteProgram(original, blocks, groups) { Sizes = new(Usual, Usual, Far) };
    }

    public FiniteProgram Program { get; }

    /// <summary>Where the correction's solution leads.</summary>
    public PrimalDualPoint Step(double[] prices, double[] multipliers) => new(Prices(prices), Multipliers(multipliers));

    /// <summary>Whether some price stopped at the window's edge, while its row would move it further.</summary>
    public bool HoldsPricesBack(double[] prices, double[] multipliers)
    {
        var totals = Program.Totals(multipliers);
        foreach (var (period, offset, box) in Program.Blocks)
        {
            var visible = Visible * from.Decay(period);
            for (var row = offset; row < offset + box.Count; row++)
            {
                if (Math.Abs(prices[row]) > NearEdge && -totals[row] * prices[row] > visible)
                    return true;
            }
        }

        return false;
    }

    /// <summary>Whether some value stays past a kink only because the window has flattened its slope.</summary>
    public bool HoldsMultipliersBack(double[] prices, double[] multipliers)
    {
        var values = Program.Values(prices);
        foreach (var (_, offset, stage, scale, _) in Program.Groups)
        {
            for (var column = 0; column < stage.Count; column++)
            {
                var isAtEdge = Math.Abs(multipliers[offset + column]) > NearEdge * scale;
                var past = (values[offset + column] - stage.Cost[column]) * Math.Sign(multipliers[offset + column]);
                if (isAtEdge && past > Visible)
                    return true;
            }
        }

        return false;
    }

    private List<CorrectionColumn> Pieces(ColumnGroup group)
    {
        List<CorrectionColumn> own = [];
        List<Kink> kinks = [];
        var unit = window.Multiplier * from.Decay(group.Period);
        for (var column = 0; column < group.Stage.Count; column++)
        {
            var length = PrimalDualPoint.Length(group, column);
            from.Kinks(group, column, kinks);
            foreach (var (k, kink) in kinks.Index())
            {
                var offset = Math.Clamp(kink.Offset / (length * window.Price), -Far, Far);
                var down = Math.Min(1, kink.Down * length / unit);
                var up = Math.Min(1, kink.Up * length / unit);

                // A change that costs nothing more stays in view, so that an engine can still prefer not to make it.
                var isOldCost = k == 0 && Math.Abs(offset) < Far;
                var hasDown = offset > -Far && (down > 0 || (isOldCost && !group.Stage.CostMayExceedValue(column)));
                var hasUp = offset < Far && (up > 0 || (isOldCost && !group.Stage.ValueMayExceedCost(column)));
                if (hasDown && hasUp && down == up)
                {
                    own.Add(new(column, length, offset, up, Position.Own));
                    continue;
                }

                if (hasDown)
                    own.Add(new(column, length, offset, down, Position.AtUpper));
                if (hasUp)
                    own.Add(new(column, length, offset, up, Position.AtLower));
            }
        }

        return own;
    }

    /// <summary>
    /// A row's total is a constant slope on its price, as a column would whose kink is at the price's bound.
    /// </summary>
    private void AddRowSlopes(int block)
    {
        var (_, offset, box) = from.Program.Blocks[block];
        if (HostOf(block) is not var (group, term))
            return;

        var hostUnit = window.Multiplier * from.Decay(from.Program.Groups[group].Period);
        for (var row = 0; row < box.Count; row++)
        {
            var total = from.Lower.Totals[offset + row].Rounded;
            if (total == 0)
                continue;

            var weight = Math.Min(1, Math.Abs(total) / hostUnit);
            var position = total > 0 ? Position.AtLower : Position.AtUpper;
            var toBound = -from.Priced.Price(offset + row).Beyond(box.Cheapest(row, total)) / window.Price;
            pieces[group].Add(new(row, 1, Math.Clamp(toBound, -Far, Far), weight, position) { TermOfRow = term });
        }
    }

    /// <summary>
    /// The last group that has entries in a block, and its term with them. Only so can a total arise.
    /// </summary>
    private (int Group, int Term)? HostOf(int block)
    {
        var groups = from.Program.Groups;
        var last = block == from.Program.SharedBlock ? groups.Length - 1 : Math.Min(block, from.Program.Periods - 1);
        var candidates = Enumerable.Range(0, groups.Length).Select(k => (last - k + groups.Length) % groups.Length);
        foreach (var group in candidates)
        {
            var term = Array.FindIndex(groups[group].Terms, term => term.Block == block && term.Factor != 0);
            if (term >= 0)
                return (group, term);
        }

        return null;
    }

    private PriceBox Box(PriceBlock block)
    {
        return new(Limits(block.Box.Lower), Limits(block.Box.Upper));

        double[] Limits(double[] limits) =>
            Arrays.Of(limits.Length, row =>
                Math.Clamp(-from.Priced.Price(block.Offset + row).Beyond(limits[row]) / window.Price, -1, 1)
            );
    }

    private ColumnGroup Group(ColumnGroup original, List<CorrectionColumn> own, int offset)
    {
        var stage = new Stage(
            Links: [],
            Cost: [.. own.Select(piece => piece.Offset)],
            Weight: [.. own.Select(piece => piece.Weight)],
            Lower: Arrays.Filled(own.Count, double.NegativeInfinity),
            Upper: Arrays.Filled(own.Count, double.PositiveInfinity),
            Position: [.. own.Select(piece => piece.Position)],
            Margin: 0
        );
        Term[] terms = [.. original.Terms.Select((term, t) => term with { Matrix = Entries(term, t, own) })];
        return new(original.Period, offset, stage, from.Decay(original.Period), terms);
    }

    private static SparseColumns Entries(Term term, int index, List<CorrectionColumn> own)
    {
        var entries = new SparseColumns.Builder();
        foreach (var piece in own)
        {
            if (piece.TermOfRow is null)
                entries.AddColumn(term.Matrix, piece.Source, 1 / piece.Length);
            else if (piece.TermOfRow == index)
                entries.Add(piece.Source, 1 / term.Factor);
            entries.EndColumn();
        }

        return entries.Build();
    }

    private PricedColumns Prices(double[] steps)
    {
        var prices = new double[steps.Length];
        var remainders = new double[steps.Length];
        foreach (var (_, offset, box) in from.Program.Blocks)
        {
            for (var row = 0; row < box.Count; row++)
            {
                var price = from.Priced.Price(offset + row) + (steps[offset + row] * window.Price);
                price = RestOn([box.Lower[row], box.Upper[row]], price, Resting * window.Price);
                (prices[offset + row], remainders[offset + row]) = price.Clamp(box.Lower[row], box.Upper[row]);
            }
        }

        return new(from.Program, prices, remainders);
    }

    private LowerProof Multipliers(double[] steps)
    {
        var multipliers = Arrays.Of(from.Program.Columns, from.Below.Multiplier);
        foreach (var (g, group) in from.Program.Groups.Index())
        {
            var unit = window.Multiplier * from.Decay(group.Period);
            foreach (var (k, piece) in pieces[g].Index())
            {
                var step = steps[Program.Groups[g].Offset + k] * window.Multiplier / piece.Length;
                if (piece.TermOfRow is null)
                    multipliers[group.Offset + piece.Source] += step;
            }

            for (var column = 0; column < group.Stage.Count; column++)
            {
                var weight = group.WeightScale * group.Stage.Weight[column];
                var within = Resting * unit / PrimalDualPoint.Length(group, column);
                ref var multiplier = ref multipliers[group.Offset + column];
                multiplier = RestOn([0, -weight, weight], multiplier, within);
            }
        }

        return LowerProof.Clipped(from.Program, column => multipliers[column]);
    }

    /// <summary>The nearest of the marks if the value is within so much of it, and otherwise the value.</summary>
    private static DoubleDouble RestOn(ReadOnlySpan<double> marks, DoubleDouble value, double within)
    {
        var resting = value;
        foreach (var mark in marks)
        {
            var distance = Math.Abs(value.Beyond(mark));
            if (distance < within)
            {
                resting = mark;
                within = distance;
            }
        }

        return resting;
    }

    /// <summary>A column of the correction: one or both sides of a kink, or the slope from a row's total.</summary>
    /// <param name="Source">The original column or row.</param>
    /// <param name="Length">What that column's entries are divided by.</param>
    /// <param name="Offset">Where the kink is.</param>
    /// <param name="Weight">The slope beyond it.</param>
    /// <param name="Position">Which sides have that slope.</param>
    private readonly record struct CorrectionColumn(
        int Source,
        double Length,
        double Offset,
        double Weight,
        Position Position
    )
    {
        /// <summary>For a row's slope, the term of its group that holds the row.</summary>
        public int? TermOfRow { get; init; }
    }
}
