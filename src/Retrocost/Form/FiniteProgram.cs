using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>The prices of one period, or the shared unknowns.</summary>
internal sealed record PriceBlock(int Period, int Offset, PriceBox Box)
{
    public int End => checked(Offset + Box.Count);
}

/// <summary>A group's entries in one block of prices.</summary>
internal sealed record Term(int Block, SparseColumns Matrix, double Factor);

/// <summary>The columns of one period, with what their weights are multiplied by.</summary>
internal sealed record ColumnGroup(int Period, int Offset, Stage Stage, double WeightScale, Term[] Terms)
{
    public int End => checked(Offset + Stage.Count);
}

/// <summary>One of the finite programs that bound an inverse form. Periods that repeat share their data.</summary>
internal sealed unsafe class FiniteProgram
{
    /// <summary>The period of the shared unknowns and their columns, which come last.</summary>
    public const int SharedPeriod = -1;

    private readonly double cycleDecay;

    // The periods whose prices are their own, and neither wrapped round nor averaged.
    private readonly int ownPrices;
    private WeightSizes? weights;

    public FiniteProgram(InverseForm form, ProgramKind kind, int horizon)
    {
        Form = form;
        Kind = kind;
        Horizon = horizon;
        Cycle = kind is ProgramKind.Average or ProgramKind.Cycle ? form.Timeline.Cycle : 0;
        cycleDecay = Math.Pow(form.WeightDecay, Cycle);
        var stages = Arrays.Of(horizon + Cycle, form.StageAt);
        if (kind == ProgramKind.Closed)
            stages = [.. stages, form.Tail.ClosingStage!(horizon)];
        var shared = form.Shared?.Invoke(Cycle > 0 ? null : horizon);
        ownPrices = OwnPrices(stages);
        SharedBlock = shared is null ? -1 : ownPrices + Cycle;
        Blocks = MakeBlocks(shared);
        Groups = MakeGroups(stages, shared);
    }

    /// <summary>A program with the periods of another, but other columns and other limits on its prices.</summary>
    public FiniteProgram(FiniteProgram like, PriceBlock[] blocks, ColumnGroup[] groups)
    {
        Form = like.Form with { StageAt = period => groups[period].Stage, Shared = null, Tail = Tail.None };
        Kind = like.Kind;
        Horizon = like.Horizon;
        Cycle = like.Cycle;
        SharedBlock = like.SharedBlock;
        Blocks = blocks;
        Groups = groups;
    }

    public InverseForm Form { get; }
    public ProgramKind Kind { get; }
    public int Horizon { get; }

    /// <summary>The periods after the horizon that stand for a cycle, or 0 if the program has none.</summary>
    public int Cycle { get; }

    public PriceBlock[] Blocks { get; }
    public ColumnGroup[] Groups { get; }
    public int Rows => Blocks is [.., var last] ? last.End : 0;
    public int Columns => Groups is [.., var last] ? last.End : 0;

    public long EntryCount => Groups.Sum(group => group.Terms.Sum(term => (long)term.Matrix.Entries));

    public CostSizes Sizes
    {
        get => field ??= CostSizes.Of(Groups.Select(group => group.Stage));
        init;
    }

    /// <summary>The mean of the weights above 0 within a period.</summary>
    public double MeanWeight => (weights ??= WeightSizes.Of(Groups)).Mean;

    /// <summary>The most that a change of 1 in any cost adds to the distance.</summary>
    public double LargestWeight => (weights ??= WeightSizes.Of(Groups)).Largest;

    /// <summary>The block of the shared unknowns, or −1.</summary>
    public int SharedBlock { get; }

    /// <summary>The periods that have columns.</summary>
    public int Periods => Horizon + (Kind == ProgramKind.Closed ? 1 : Cycle);

    /// <summary>Whether costs that meet its conditions work for ever, or to the end.</summary>
    public bool CoversAllTime =>
        Kind != ProgramKind.Truncation || (Form.Timeline.Stops && Horizon == Form.Timeline.Periods);

    /// <summary>Each column's priced value, Aᵀy.</summary>
    public double[] Values(double[] prices, double[]? into = null, WorkerPool? pool = null)
    {
        var values = into ?? new double[Columns];
        (pool ?? WorkerPool.Alone).Run(Groups.Length, (group, _) => WriteValues(Groups[group], prices, values));
        return values;
    }

    /// <summary>Each row's total, Ax.</summary>
    public double[] Totals(double[] multipliers, double[]? into = null)
    {
        var totals = into ?? new double[Rows];
        Array.Clear(totals);
        fixed (
            double* x = multipliers,
                sums = totals
        )
        {
            foreach (var group in Groups)
            {
                foreach (var term in group.Terms)
                {
                    term.Matrix.AddProduct(x + group.Offset, sums + Blocks[term.Block].Offset, term.Factor);
                }
            }
        }

        return totals;
    }

    /// <summary>Replaces <paramref name="entries"/> by one column's entries, one to a row.</summary>
    public void Entries(ColumnGroup group, int column, List<(int Row, double Value)> entries)
    {
        entries.Clear();
        var repeated = false;
        for (var t = 0; t < group.Terms.Length; t++)
        {
            var (block, matrix, factor) = group.Terms[t];
            for (var earlier = 0; earlier < t; earlier++)
            {
                repeated |= group.Terms[earlier].Block == block;
            }

            for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
            {
                entries.Add((Blocks[block].Offset + matrix.Row[k], factor * matrix.Value[k]));
            }
        }

        if (repeated)
        {
            var merged = entries
                .GroupBy(entry => entry.Row, (row, same) => (row, same.Sum(entry => entry.Value)))
                .ToList();
            entries.Clear();
            entries.AddRange(merged);
        }
    }

    private void WriteValues(ColumnGroup group, double[] prices, double[] values)
    {
        Array.Clear(values, group.Offset, group.Stage.Count);
        fixed (
            double* y = prices,
                v = values
        )
        {
            foreach (var term in group.Terms)
            {
                term.Matrix.AddTransposedProduct(y + Blocks[term.Block].Offset, v + group.Offset, term.Factor);
            }
        }
    }

    private int OwnPrices(Stage[] stages)
    {
        var touched = Horizon;
        var reach = 0;
        foreach (var (period, stage) in stages.Index())
        {
            foreach (var link in stage.Links)
            {
                reach = Math.Max(reach, link.Ahead);
                touched = Math.Max(touched, period + link.Ahead + 1);
            }
        }

        return Kind switch
        {
            ProgramKind.Truncation or ProgramKind.Closed => touched,
            ProgramKind.Average => Horizon + reach,
            _ => Horizon,
        };
    }

    private PriceBlock[] MakeBlocks(SharedPart? shared)
    {
        List<PriceBlock> blocks = [];
        var rows = 0;
        for (var period = 0; period < ownPrices + Cycle; period++)
        {
            blocks.Add(new(period, rows, Form.PricesAt(period)));
            rows = blocks[^1].End;
        }

        if (shared is not null)
            blocks.Add(new(SharedPeriod, rows, shared.Prices));
        return [.. blocks];
    }

    private ColumnGroup[] MakeGroups(Stage[] stages, SharedPart? shared)
    {
        // Weights that never fall belong to lasting changes, which count once.
        var firstTurnShare = cycleDecay < 1 ? 1 - cycleDecay : 1;
        List<ColumnGroup> groups = [];
        var columns = 0;
        foreach (var (period, stage) in stages.Index())
        {
            var scale = Math.Pow(Form.WeightDecay, period) / (period < Horizon ? 1 : firstTurnShare);
            groups.Add(new(period, columns, Weighted(stage, period, scale), scale, Terms(period, stage)));
            columns = groups[^1].End;
        }

        if (shared is not null)
            groups.Add(new(SharedPeriod, columns, shared.Stage, 1, Terms(SharedPeriod, shared.Stage)));
        return [.. groups];
    }

    /// <summary>See <see cref="Tail.SummedWeights"/>. A closing stage has its totals as its weights already.</summary>
    private Stage Weighted(Stage stage, int period, double scale)
    {
        if (Form.Tail.SummedWeights is not { } summedWeights)
            return stage;
        if (Kind == ProgramKind.Average)
            summedWeights = Form.Tail.RepeatingWeights ?? summedWeights;

        var timeline = Cycle > 0 ? Form.Timeline with { Lead = Horizon } : Form.Timeline.First(Periods);
        var isClosing = Kind == ProgramKind.Closed && period == Horizon;
        var totals = isClosing ? stage.Weight : summedWeights(timeline, period);
        return stage with { Weight = Array.ConvertAll(totals, total => scale > 0 ? total / scale : 0) };
    }

    private Term[] Terms(int period, Stage stage)
    {
        List<Term> terms = [];
        foreach (var (ahead, matrix, factor) in stage.Links)
        {
            var target = period + ahead;
            if (ahead == Link.Shared)
            {
                terms.Add(new(SharedBlock, matrix, factor));
            }
            else if (Kind == ProgramKind.Average && period >= Horizon)
            {
                // An average that starts among the plain prices is Z(k) = (1 − q) y(k) + q Z(k + p).
                var share = 1.0;
                for (; target < ownPrices; target += Cycle, share *= cycleDecay)
                {
                    terms.Add(new(target, matrix, factor * share * (1 - cycleDecay)));
                }

                terms.Add(new(target, matrix, factor * share));
            }
            else if (target < ownPrices)
            {
                terms.Add(new(target, matrix, factor));
            }
            else if (Kind == ProgramKind.Cycle)
            {
                terms.Add(new(Horizon + ((target - Horizon) % Cycle), matrix, factor));
            }
        }

        return [.. terms];
    }
}
