using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>What one part of a pass has found.</summary>
internal sealed class PassTotals
{
    public StepLimits Limits;
    public double Sum;
    public double Largest;

    [MethodImpl(Hot.Inline)]
    public void Clear()
    {
        Limits = default;
        Sum = 0;
        Largest = 0;
    }

    [MethodImpl(Hot.Inline)]
    public void Add(PassTotals other)
    {
        Limits += other.Limits;
        Sum += other.Sum;
        Largest = Math.Max(Largest, other.Largest);
    }
}

/// <summary>Work on some columns. Their values come in the vectors, and their multipliers go out in the same.</summary>
internal unsafe delegate void ColumnWork(Batch batch, Lanes* vectors, PassTotals totals);

internal delegate void RowWork(Batch batch, PassTotals totals);

/// <summary>
/// One pass over a scope: Aᵀy, work on the columns and A x, batch by batch while each is in the cache, and then work on
/// the rows. The batches fall into parts by their number alone, so the threads make no difference to any sum.
/// </summary>
internal sealed unsafe class FusedPass
{
    /// <summary>Enough for many threads, and few enough that the parts' own totals stay small.</summary>
    public const int MostParts = 32;

    // A part of fewer batches of rows is done sooner than it is handed over.
    private const int RowBatchesPerPart = 4;

    private readonly WorkerPool pool;
    private readonly Batch[] columnBatches;
    private readonly Batch[] rowBatches;
    private readonly int columnParts;
    private readonly int rowParts;
    private readonly BatchedMatrix matrix;
    private readonly NativeVector[] scratch;
    private readonly PassTotals[] partTotals;
    private readonly PassTotals found = new();
    private readonly PartWork columnsPart;
    private readonly PartWork rowsPart;

    // The arguments of the pass that is under way.
    private double* prices;
    private bool addsUp;
    private ColumnWork? onColumns;
    private RowWork? onRows;

    public FusedPass(FactorScope scope, Layout layout, StagedMatrix entries, Workspace memory, WorkerPool pool)
    {
        this.pool = pool;
        columnsPart = ColumnsPart;
        rowsPart = RowsPart;
        columnBatches = Batch.Covering(scope.Groups, layout.ColumnStart);
        rowBatches = Batch.Covering(scope.Blocks, layout.RowStart);
        columnParts = Math.Min(columnBatches.Length, MostParts);
        rowParts = Math.Min((rowBatches.Length + RowBatchesPerPart - 1) / RowBatchesPerPart, MostParts);
        matrix = new(entries, rowBatches, layout.Rows, memory);
        for (var part = 0; part < columnParts; part++)
        {
            matrix.AddPart(columnBatches[ColumnBatchOf(part)..ColumnBatchOf(part + 1)]);
        }

        Products = 2 * ((2 * Length(columnBatches)) + Length(rowBatches));
        scratch = Arrays.Of(pool.Threads, _ => new NativeVector(memory, 2 * Segment.Longest));
        partTotals = Arrays.Of(Math.Max(columnParts, rowParts), _ => new PassTotals());
    }

    /// <summary>The number of products slack × dual.</summary>
    public double Products { get; }

    /// <summary>A x, for the work on the rows in a pass with totals.</summary>
    public Lanes* Totals => matrix.Totals.Vectors;

    /// <summary>Runs one pass.</summary>
    /// <param name="y">The prices whose values the columns get, or null for none.</param>
    /// <param name="columns">The work on the columns.</param>
    /// <param name="rows">The work on the rows, if any.</param>
    /// <param name="withTotals">Whether the columns leave multipliers, whose <see cref="Totals"/> the rows get.</param>
    /// <returns>What all parts found, until the next pass.</returns>
    [MethodImpl(Hot.Loop)]
    public PassTotals Run(double* y, ColumnWork columns, RowWork? rows, bool withTotals = false)
    {
        prices = y;
        onColumns = columns;
        onRows = rows;
        addsUp = withTotals;
        pool.Run(columnParts, columnsPart);
        if (rows is not null)
        {
            pool.Run(rowParts, rowsPart);
        }

        found.Clear();
        foreach (var totals in partTotals)
        {
            found.Add(totals);
            totals.Clear();
        }

        return found;
    }

    private static double Length(Batch[] batches)
    {
        double length = 0;
        foreach (var batch in batches)
        {
            length += batch.End - batch.Start;
        }

        return length;
    }

    [MethodImpl(Hot.Inline)]
    private int ColumnBatchOf(int part) => (int)((long)columnBatches.Length * part / columnParts);

    [MethodImpl(Hot.Inline)]
    private int RowBatchOf(int part) => (int)((long)rowBatches.Length * part / rowParts);

    [MethodImpl(Hot.Loop)]
    private void ColumnsPart(int part, int thread)
    {
        for (var k = ColumnBatchOf(part); k < ColumnBatchOf(part + 1); k++)
        {
            var batch = columnBatches[k];

            // Shifted, so that it is indexed like any vector over the columns.
            var values = scratch[thread].Data - batch.Start;
            if (prices != null)
            {
                NativeMemory.Clear(scratch[thread].Data, (nuint)(batch.End - batch.Start) * sizeof(double));
                matrix.AddValues(k, prices, values);
            }

            onColumns!(batch, (Lanes*)values, partTotals[part]);
            if (addsUp)
            {
                matrix.AddTotals(k, values);
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void RowsPart(int part, int _)
    {
        for (var k = RowBatchOf(part); k < RowBatchOf(part + 1); k++)
        {
            if (addsUp)
            {
                matrix.GatherTotals(k);
            }

            onRows!(rowBatches[k], partTotals[part]);
        }
    }
}
