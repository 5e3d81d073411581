using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Engines;

/// <summary>
/// A program whose periods are all alike and whose changes last, as the same problem on one period. Where each column
/// has a lasting change of its own, that becomes a plain change of its cost, and needs no row.
/// </summary>
internal sealed class FoldedProgram
{
    private readonly FiniteProgram whole;
    private readonly ColumnGroup shared;

    // What a column's priced value gains for each unit of its own lasting change, or null if it has none of its own.
    private readonly double? tieFactor;

    private FoldedProgram(FiniteProgram whole)
    {
        this.whole = whole;
        shared = whole.Groups[^1];
        var stage = whole.Groups[0].Stage;
        var link = Array.Find(stage.Links, link => link.Ahead == Link.Shared);
        var sharedPart = new SharedPart(shared.Stage, whole.Blocks[whole.SharedBlock].Box);
        var form = whole.Form with
        {
            Timeline = new Timeline(Lead: 0, Cycle: 1, whole.Form.Timeline.Labels),
            PricesAt = _ => whole.Blocks[0].Box,
        };
        if (IsIdentity(link.Matrix, shared.Stage.Count) && IsIdentity(shared.Terms[0].Matrix, stage.Count))
        {
            tieFactor = link.Factor;
            var loose = Unfrozen(stage, -link.Factor);

            // The lasting changes' weights are already summed over all periods.
            form = form with { StageAt = _ => loose, Shared = null, WeightDecay = 0 };
        }
        else
        {
            form = form with { StageAt = _ => stage, Shared = _ => sharedPart };
        }

        Folded = new(form, ProgramKind.Cycle, horizon: 0);
    }

    public FiniteProgram Folded { get; }

    /// <summary>The folded program, or null if this one does not fold.</summary>
    public static FoldedProgram? Of(FiniteProgram program)
    {
        if (program is not { Kind: ProgramKind.Cycle, Form.Tail.IsExact: true, SharedBlock: >= 0 })
        {
            return null;
        }

        var first = program.Groups[0].Stage;
        for (var period = 0; period < program.Periods; period++)
        {
            var box = program.Blocks[period].Box;
            var hasSameBox =
                Same(box.Lower, program.Blocks[0].Box.Lower) && Same(box.Upper, program.Blocks[0].Box.Upper);
            if (!hasSameBox || !IsFrozenLike(program.Groups[period].Stage, first))
            {
                return null;
            }
        }

        return new(program);
    }

    /// <summary>A point of the whole program on one period: its cycle's first prices, and its multipliers added up.</summary>
    public StartingPoint Fold(StartingPoint start)
    {
        var block = whole.Blocks[whole.Horizon];
        var prices = start.Prices[block.Offset..block.End];
        var multipliers = new double[whole.Groups[0].Stage.Count];
        foreach (var group in whole.Groups.Take(whole.Periods))
            Vectors.Add(multipliers, 1, start.Multipliers.AsSpan(group.Offset..group.End));
        if (tieFactor is not null)
            return new(Folded, prices, multipliers);

        var unknowns = start.Prices[whole.Blocks[whole.SharedBlock].Offset..];
        return new(Folded, [.. prices, .. unknowns], [.. multipliers, .. start.Multipliers[shared.Offset..]]);
    }

    /// <summary>
    /// The whole program's prices: the same in every period, and the lasting changes that they call for.
    /// </summary>
    public double[] UnfoldPrices(double[] prices)
    {
        var unfolded = new double[whole.Rows];
        var rows = whole.Blocks[0].Box.Count;
        for (var period = 0; period < whole.Periods; period++)
        {
            prices.AsSpan(0, rows).CopyTo(unfolded.AsSpan(whole.Blocks[period].Offset));
        }

        var changes = unfolded.AsSpan(whole.Blocks[whole.SharedBlock].Offset);
        if (tieFactor is { } factor)
        {
            FindChanges(prices, -1 / factor, changes);
        }
        else
        {
            prices.AsSpan(rows).CopyTo(changes);
        }

        return unfolded;
    }

    /// <summary>The whole program's multipliers, which are spread evenly over its cycle and are 0 before it.</summary>
    public double[] UnfoldMultipliers(double[] multipliers)
    {
        var unfolded = new double[whole.Columns];
        var own = multipliers.AsSpan(0, whole.Groups[0].Stage.Count);
        for (var period = whole.Horizon; period < whole.Periods; period++)
        {
            Vectors.Add(
                unfolded.AsSpan(whole.Groups[period].Offset, own.Length),
                1.0 / (whole.Periods - whole.Horizon),
                own
            );
        }

        if (tieFactor is { } factor)
        {
            Vectors.Add(unfolded.AsSpan(shared.Offset), -factor, own);
        }
        else
        {
            multipliers.AsSpan(own.Length).CopyTo(unfolded.AsSpan(shared.Offset));
        }

        return unfolded;
    }

    private static bool IsFrozenLike(Stage stage, Stage first)
    {
        var hasSameEntries = stage.Links.Length == first.Links.Length;
        for (var k = 0; k < stage.Links.Length && hasSameEntries; k++)
        {
            var (ahead, matrix, factor) = first.Links[k];
            hasSameEntries =
                stage.Links[k].Ahead == ahead
                && stage.Links[k].Factor == factor
                && stage.Links[k].Matrix.SameAs(matrix);
        }

        return hasSameEntries
            && Same(stage.Cost, first.Cost)
            && Same(stage.Lower, first.Cost)
            && Same(stage.Upper, first.Cost)
            && Same(stage.Terminal, first.Terminal)
            && (stage.Position == first.Position || stage.Position.SequenceEqual(first.Position));
    }

    private static bool Same(double[]? a, double[]? b) => a == b || a.AsSpan().SequenceEqual(b);

    private static bool IsIdentity(SparseColumns? matrix, int size) =>
        matrix?.Columns == size && matrix.SameAs(SparseColumns.Selecting(Arrays.Indices(size)));

    /// <summary>
    /// The stage with the weights and limits of its lasting changes, each of which adds so much to a cost.
    /// </summary>
    private Stage Unfrozen(Stage stage, double perChange)
    {
        var lower = new double[stage.Count];
        var upper = new double[stage.Count];
        for (var j = 0; j < stage.Count; j++)
        {
            var oneEnd = stage.Cost[j] + (perChange * shared.Stage.Lower[j]);
            var otherEnd = stage.Cost[j] + (perChange * shared.Stage.Upper[j]);
            lower[j] = Math.Min(oneEnd, otherEnd);
            upper[j] = Math.Max(oneEnd, otherEnd);
        }

        return stage with
        {
            Links = Array.FindAll(stage.Links, link => link.Ahead != Link.Shared),
            Weight = shared.Stage.Weight.Times(1 / Math.Abs(perChange)),
            Lower = lower,
            Upper = upper,
        };
    }

    private void FindChanges(double[] prices, double perCost, Span<double> changes)
    {
        var stage = Folded.Groups[0].Stage;
        var values = Folded.Values(prices);
        for (var j = 0; j < stage.Count; j++)
        {
            var cost = stage.Meeting(j, stage.Allowed(j, stage.Cost[j]), values[j]);
            changes[j] = shared.Stage.Allowed(j, perCost * (cost - stage.Cost[j]));
        }
    }
}

/// <summary>Has another engine solve a program in its folded form, and proves the result on the whole.</summary>
internal sealed class FoldingEngine(IEngine engine, FoldedProgram fold) : IEngine
{
    // The whole program's bounds, and the prices and multipliers on their way there.
    private const long BytesPerNumber = 5 * sizeof(double);

    public Engine Name => engine.Name;

    public long Bytes(FiniteProgram program, bool alone) =>
        engine.Bytes(fold.Folded, alone) + (BytesPerNumber * program.Rows) + (BytesPerNumber * program.Columns);

    public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal)
    {
        var run = new Run(engine.Solve(fold.Folded, start is null ? null : fold.Fold(start), goal), fold, new(program));
        run.Unfold(goal.Accuracy);
        return run;
    }

    private sealed class Run(IEngineRun folded, FoldedProgram fold, BestBounds bounds) : IEngineRun
    {
        public BestBounds Bounds => bounds;

        public Termination Termination => folded.Termination;

        public void Unfold(double allowance)
        {
            var prices = fold.UnfoldPrices(folded.Bounds.Prices);
            bounds.Offer(prices, 1, fold.UnfoldMultipliers(folded.Bounds.Multipliers), 1);
            bounds.OfferClean(prices, 1, allowance);
            if (folded.Bounds.Ray is { } ray)
            {
                bounds.OfferRay(fold.UnfoldMultipliers(ray.Multipliers));
            }
        }

        public void MoveToVertex(double allowance)
        {
            folded.MoveToVertex(allowance);
            bounds.OfferClean(fold.UnfoldPrices(folded.Bounds.Prices), 1, 2 * allowance);
        }

        public void Dispose() => folded.Dispose();
    }
}
