using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>
/// Judges the rows whose price has no bound. Their totals should be 0, and in floating point nearly are.
/// </summary>
internal sealed class RowBalance
{
    // A row really balances when its total is within this share of its own terms.
    private const double CloseResidual = 1e-12;

    // Multipliers count up to this many times the largest weight, so that huge ones that cancel buy no slack.
    private const double MostTimesWeight = 1e3;

    private readonly DoubleDouble[] totals;
    private readonly List<int> rows;

    public RowBalance(LowerProof proof, DoubleDouble[] totals, List<int> rows, bool weighted)
    {
        this.totals = totals;
        this.rows = rows;
        var mostCounted = weighted ? MostTimesWeight * proof.Program.LargestWeight : double.PositiveInfinity;
        var terms = new RowTerms(proof.Program, proof.Multipliers, mostCounted);
        double worst = 0;
        foreach (var row in rows)
        {
            var total = Math.Abs(totals[row].Rounded);
            var close = CloseResidual * terms.Own(row);
            var allowed = weighted ? Tolerances.Residual * terms.WithNoise(row) : close;
            HoldsClosely &= total <= close;
            Doubt += total * terms.LikelyPrice(row);
            if (total / allowed > worst)
            {
                worst = total / allowed;
                WorstRow = row;
            }
        }

        Holds = worst <= 1;
    }

    public bool Holds { get; }

    public bool HoldsClosely { get; } = true;

    public int WorstRow { get; } = -1;

    /// <summary>What the totals are worth at prices of the size of each row's own costs.</summary>
    public double Doubt { get; }

    public double WorthAt(double[] prices) => rows.Sum(row => Math.Abs(totals[row].Rounded * prices[row]));
}

/// <summary>The sizes of the terms a × x that make up each row's total, against which its balance is judged.</summary>
internal sealed class RowTerms
{
    // An engine leaves noise in multipliers that should be 0, and refinement far less. Both are shares of the largest.
    private const double NoiseShare = 1e-3;
    private const double MinuteShare = 1e-10;

    private readonly Sums[] rows;
    private readonly double largest;

    /// <param name="program">The program.</param>
    /// <param name="multipliers">Its multipliers x.</param>
    /// <param name="mostCounted">No multiplier counts as larger than this.</param>
    public RowTerms(FiniteProgram program, double[] multipliers, double mostCounted)
    {
        rows = new Sums[program.Rows];
        foreach (var multiplier in multipliers)
            largest = double.MaxNative(largest, Math.Abs(multiplier));
        largest = Math.Min(largest, mostCounted);
        foreach (var group in program.Groups)
        {
            foreach (var term in group.Terms)
                Add(group, term, multipliers.AsSpan(group.Offset), rows.AsSpan(program.Blocks[term.Block].Offset));
        }
    }

    /// <summary>Σ|a x|, with room for an engine's noise in every multiplier.</summary>
    public double WithNoise(int row) => rows[row].Counted + (NoiseShare * largest * rows[row].Entries);

    /// <summary>Σ|a x|, with next to no such room.</summary>
    public double Own(int row) => rows[row].Counted + (MinuteShare * largest * rows[row].Entries);

    /// <summary>The size of price that the costs of the row's own columns suggest.</summary>
    public double LikelyPrice(int row) => rows[row].Costs / rows[row].Size;

    [MethodImpl(Hot.Loop)]
    private void Add(ColumnGroup group, Term term, ReadOnlySpan<double> multipliers, Span<Sums> block)
    {
        var (_, matrix, factor) = term;
        for (var column = 0; column < matrix.Columns; column++)
        {
            var multiplier = Math.Abs(multipliers[column]);
            var counted = double.MinNative(multiplier, largest);
            var cost = multiplier * Math.Abs(group.Stage.Cost[column]);
            for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
            {
                var entry = Math.Abs(factor * matrix.Value[k]);
                ref var row = ref block[matrix.Row[k]];
                row.Entries += entry;
                row.Size += entry * multiplier;
                row.Counted += entry * counted;
                row.Costs += cost;
            }
        }
    }

    private struct Sums
    {
        /// <summary>Σ|a|.</summary>
        public double Entries;

        /// <summary>Σ|a x|.</summary>
        public double Size;

        /// <summary>The same, with each multiplier no larger than it may count.</summary>
        public double Counted;

        /// <summary>Σ|c x|.</summary>
        public double Costs;
    }
}
