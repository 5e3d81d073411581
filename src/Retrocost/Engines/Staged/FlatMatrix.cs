using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>
/// A scope's entries as one sparse matrix, without the rows whose price is fixed and the columns with no condition.
/// </summary>
internal sealed class FlatMatrix
{
    private const int LeftOut = -1;

    private readonly FiniteProgram program;
    private readonly int[] groups;

    // By row of the program: its number here. By column here: its number within its group.
    private readonly int[] rowNumbers;
    private readonly List<int> columns = [];

    // For each of the scope's groups, the column after its last.
    private readonly int[] groupEnds;

    public FlatMatrix(FiniteProgram program, FactorScope scope, CancellationToken cancellation)
    {
        this.program = program;
        groups = scope.Groups;
        rowNumbers = Arrays.Filled(program.Rows, LeftOut);
        Rows = NumberRows(scope.Blocks);
        groupEnds = new int[groups.Length];
        var builder = new SparseColumns.Builder();
        for (var k = 0; k < groups.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            AddColumns(program.Groups[groups[k]], builder);
            groupEnds[k] = columns.Count;
        }

        Entries = builder.Build();
    }

    public SparseColumns Entries { get; }

    /// <summary>The program's number for each row.</summary>
    public int[] Rows { get; }

    /// <summary>The products of two entries that the lower triangle of A Θ Aᵀ is made of.</summary>
    public double Products { get; private set; }

    public int LongestColumn { get; private set; }

    /// <summary>Where each column lies in a layout.</summary>
    public int[] ColumnPlaces(Layout layout)
    {
        var places = columns.ToArray();
        var column = 0;
        for (var k = 0; k < groups.Length; k++)
        {
            for (; column < groupEnds[k]; column++)
            {
                places[column] += layout.ColumnStart[groups[k]];
            }
        }

        return places;
    }

    private int[] NumberRows(int[] blocks)
    {
        List<int> rows = [];
        foreach (var (_, offset, box) in program.Blocks.Take(blocks))
        {
            for (var row = 0; row < box.Count; row++)
            {
                if (box.Lower[row] < box.Upper[row])
                {
                    rowNumbers[offset + row] = rows.Count;
                    rows.Add(offset + row);
                }
            }
        }

        return rows.ToArray();
    }

    private void AddColumns(ColumnGroup group, SparseColumns.Builder builder)
    {
        for (var column = 0; column < group.Stage.Count; column++)
        {
            if (group.Stage.Position[column] != Position.Fixed)
            {
                AddEntries(group, column, builder);
            }

            var length = builder.OpenEntries;
            if (length > 0)
            {
                builder.EndColumn();
                columns.Add(column);
                Products += length * (length + 1.0) / 2;
                LongestColumn = Math.Max(LongestColumn, length);
            }
        }
    }

    [MethodImpl(Hot.Inline)]
    private void AddEntries(ColumnGroup group, int column, SparseColumns.Builder builder)
    {
        foreach (var (block, matrix, factor) in group.Terms)
        {
            var offset = program.Blocks[block].Offset;
            for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
            {
                var row = rowNumbers[offset + matrix.Row[k]];
                if (row != LeftOut)
                {
                    builder.Add(row, factor * matrix.Value[k]);
                }
            }
        }
    }
}
