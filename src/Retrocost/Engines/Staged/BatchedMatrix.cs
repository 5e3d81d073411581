using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>
/// The matrix as a <see cref="FusedPass"/> applies it, batch by batch. Each part of the pass adds its share of A x up
/// on its own, in a window on the rows that it touches in each block.
/// </summary>
internal sealed unsafe class BatchedMatrix(StagedMatrix matrix, Batch[] rowBatches, int rows, Workspace memory)
{
    // By batch of columns: its entries. By batch of rows: the windows that overlap it, in the order of their parts.
    private readonly List<Entries[]> entries = [];
    private readonly List<RowWindow>[] overlaps = Arrays.Of(rowBatches.Length, _ => new List<RowWindow>());

    public NativeVector Totals { get; } = new(memory, rows);

    /// <summary>Takes in the batches of columns of the next part.</summary>
    public void AddPart(Batch[] batches)
    {
        Dictionary<int, RowWindow> windows = [];
        foreach (var batch in batches)
        {
            List<Entries> found = [];
            foreach (var segment in batch.Segments)
            {
                foreach (var term in matrix.Terms[segment.Owner])
                {
                    var part = term.Entries.Segments[segment.First / Segment.Longest];
                    if (!windows.TryGetValue(term.Block, out var window))
                    {
                        window = windows[term.Block] = new();
                    }

                    window.Cover(term.Offset + part.FirstRow, term.Offset + part.EndRow);
                    found.Add(new(part, term, segment.Start, window));
                }
            }

            entries.Add(found.ToArray());
        }

        foreach (var window in windows.Values)
        {
            Open(window);
        }
    }

    /// <summary>values += Aᵀ y, for one batch of columns.</summary>
    [MethodImpl(Hot.Loop)]
    public void AddValues(int batch, double* y, double* values)
    {
        foreach (var (part, term, start, _) in entries[batch])
        {
            part.AddValues(y + term.Offset, values + start, term.Factor);
        }
    }

    /// <summary>Adds A x, for one batch of columns, to its part's windows.</summary>
    [MethodImpl(Hot.Loop)]
    public void AddTotals(int batch, double* x)
    {
        foreach (var (part, term, start, window) in entries[batch])
        {
            part.AddTotals(x + start, window.Shifted + term.Offset, term.Factor);
        }
    }

    /// <summary>Adds the windows up into <see cref="Totals"/> for one batch of rows, and leaves them at 0.</summary>
    [MethodImpl(Hot.Loop)]
    public void GatherTotals(int batch)
    {
        var start = rowBatches[batch].Start;
        var end = rowBatches[batch].End;
        NativeMemory.Clear(Totals.Data + start, (nuint)(end - start) * sizeof(double));
        foreach (var window in overlaps[batch])
        {
            var from = (Lanes*)window.Shifted;
            var last = Math.Min(end, window.End) / Lanes.Count;
            for (nint k = Math.Max(start, window.Start) / Lanes.Count; k < last; k++)
            {
                Totals.Vectors[k] += from[k];
                from[k] = default;
            }
        }
    }

    private void Open(RowWindow window)
    {
        if (window.Start >= window.End)
        {
            return;
        }

        window.Shifted = memory.Doubles(window.End - window.Start) - window.Start;
        for (var k = FirstBatchBeyond(window.Start); k < rowBatches.Length && rowBatches[k].Start < window.End; k++)
        {
            overlaps[k].Add(window);
        }
    }

    private int FirstBatchBeyond(int row)
    {
        var low = 0;
        var high = rowBatches.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (rowBatches[middle].End > row)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    /// <summary>One segment's part of a term, where that segment starts, and the window that it adds to.</summary>
    private sealed record Entries(TermEntries Part, StagedTerm Term, int Start, RowWindow RowWindow);

    /// <summary>Totals for a range of whole strips of the layout's rows.</summary>
    private sealed class RowWindow
    {
        public int Start { get; private set; } = int.MaxValue;

        public int End { get; private set; }

        /// <summary>Indexed like any vector over the rows.</summary>
        public double* Shifted { get; set; }

        public void Cover(int start, int end)
        {
            if (start < end)
            {
                Start = Math.Min(Start, start & -Strips.Height);
                End = Math.Max(End, Strips.Pad(end));
            }
        }
    }
}
