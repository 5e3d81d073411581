using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Inverse;

namespace Retrocost.Engines.Staged;

/// <summary>A program's matrix A, with its products split between two threads. Well-filled parts also get a dense copy.</summary>
internal sealed unsafe class StagedMatrix
{
    // Above this share of entries the dense kernels are faster than going entry by entry.
    private const double DenseShare = 0.25;

    private readonly FiniteProgram program;
    private readonly DenseKernels kernels;
    private readonly Team team;
    private readonly int[] halfStart;
    private readonly Numbers otherTotals;
    private readonly Numbers[] columnScratch, stripScratch;
    private readonly Action<int> totalsHalf, valuesHalf;
    private Numbers input, output;

    public StagedMatrix(FiniteProgram program, DenseKernels kernels, Workspace memory, Team team)
    {
        (this.program, this.kernels, this.team) = (program, kernels, team);
        (totalsHalf, valuesHalf) = (TotalsHalf, ValuesHalf);
        Dictionary<SparseColumns, int> firstUse = [];
        List<Strips> copies = [];
        var columns = 0;
        Dense = new Strips[program.Groups.Length][];
        for (var g = 0; g < Dense.Length; g++)
        {
            var terms = program.Groups[g].Terms;
            Dense[g] = new Strips[terms.Length];
            for (var t = 0; t < terms.Length; t++)
            {
                var height = program.Blocks[terms[t].Block].Box.Count;
                if (!IsDense(terms[t].Matrix, height))
                {
                    continue;
                }

                if (firstUse.TryAdd(terms[t].Matrix, copies.Count))
                {
                    copies.Add(Copy(terms[t].Matrix, height, memory));
                }

                var copy = Dense[g][t] = copies[firstUse[terms[t].Matrix]];
                columns = Math.Max(columns, copy.Columns);
                LargestDense = Math.Max(LargestDense, copy.Length);
            }
        }

        halfStart = [0, program.Groups.Length / 2, program.Groups.Length];
        otherTotals = new(memory, program.Rows);
        columnScratch = [new(memory, columns), new(memory, columns)];
        stripScratch = [new(memory, columns * Strips.Height), new(memory, columns * Strips.Height)];
    }

    /// <summary>By group and term: the dense copy, or an empty view.</summary>
    public Strips[][] Dense { get; }

    public long LargestDense { get; }

    public static bool IsDense(SparseColumns matrix, int rows) =>
        rows >= Strips.Height && matrix.Entries > DenseShare * Strips.Pad(rows) * Strips.Pad(matrix.Columns);

    /// <summary>totals ← A x.</summary>
    [MethodImpl(Hot.Loop)]
    public void Totals(Numbers x, Numbers totals)
    {
        (input, output) = (x, totals);
        team.Run(totalsHalf);
        for (nint k = 0, end = totals.Half(1).To; k < end; k++)
        {
            totals.Vectors[k] += otherTotals.Vectors[k];
        }
    }

    /// <summary>values ← Aᵀ y.</summary>
    public void Values(Numbers y, Numbers values)
    {
        (input, output) = (y, values);
        team.Run(valuesHalf);
    }

    [MethodImpl(Hot.Loop)]
    private static Strips Copy(SparseColumns matrix, int rows, Workspace memory)
    {
        int height = Strips.Pad(rows), width = Strips.Pad(matrix.Columns);
        var copy = new Strips(memory.Doubles((long)height * width), height / Strips.Height, width, null);
        for (var column = 0; column < matrix.Columns; column++)
        {
            for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
            {
                copy[matrix.Row[k], column] = matrix.Value[k];
            }
        }

        return copy;
    }

    // A dense copy is padded with zeros, so reading and adding past the end of its block or group changes nothing.
    [MethodImpl(Hot.Loop)]
    private void TotalsHalf(int half)
    {
        var totals = half == 0 ? output : otherTotals;
        totals.Span.Clear();
        for (var g = halfStart[half]; g < halfStart[half + 1]; g++)
        {
            var group = program.Groups[g];
            for (var t = 0; t < group.Terms.Length; t++)
            {
                var (block, matrix, factor) = group.Terms[t];
                double* x = input.Data + group.Offset, sums = totals.Data + program.Blocks[block].Offset;
                if (Dense[g][t].Count > 0)
                {
                    kernels.AddProduct(Dense[g][t], x, sums, factor);
                }
                else
                {
                    matrix.AddProduct(x, sums, factor);
                }
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void ValuesHalf(int half)
    {
        for (var g = halfStart[half]; g < halfStart[half + 1]; g++)
        {
            var group = program.Groups[g];
            var values = output.Data + group.Offset;
            new Span<double>(values, group.Stage.Count).Clear();
            for (var t = 0; t < group.Terms.Length; t++)
            {
                var (block, matrix, factor) = group.Terms[t];
                var y = input.Data + program.Blocks[block].Offset;
                if (Dense[g][t].Count == 0)
                {
                    matrix.AddTransposedProduct(y, values, factor);
                    continue;
                }

                // The next group may belong to the other thread, so its values must not even be rewritten.
                var padded = columnScratch[half];
                padded.Span.Clear();
                kernels.AddTransposedProduct(Dense[g][t], y, padded.Data, factor, stripScratch[half].Data);
                for (var column = 0; column < matrix.Columns; column++)
                {
                    values[column] += padded[column];
                }
            }
        }
    }
}
