using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>
/// Where a program's rows and columns lie in the engine's vectors. Each block and group is padded to whole strips.
/// </summary>
internal sealed class Layout
{
    public const int Padding = -1;

    private readonly int[]?[] places;

    /// <param name="program">The program.</param>
    /// <param name="places">For each block, where each row lies within it, or null if they keep their order.</param>
    public Layout(FiniteProgram program, int[]?[] places)
    {
        this.places = places;
        RowStart = new int[program.Blocks.Length + 1];
        for (var block = 0; block < program.Blocks.Length; block++)
        {
            RowStart[block + 1] = checked(RowStart[block] + Strips.Pad(program.Blocks[block].Box.Count));
        }

        ColumnStart = new int[program.Groups.Length + 1];
        for (var group = 0; group < program.Groups.Length; group++)
        {
            ColumnStart[group + 1] = checked(ColumnStart[group] + Strips.Pad(program.Groups[group].Stage.Count));
        }

        PlaceOfRow = new int[program.Rows];
        RowAt = Arrays.Filled(Rows, Padding);
        for (var block = 0; block < program.Blocks.Length; block++)
        {
            for (var row = 0; row < program.Blocks[block].Box.Count; row++)
            {
                var place = RowStart[block] + (places[block]?[row] ?? row);
                PlaceOfRow[program.Blocks[block].Offset + row] = place;
                RowAt[place] = row;
            }
        }
    }

    /// <summary>By block, with the end of the last.</summary>
    public int[] RowStart { get; }

    /// <summary>By group, with the end of the last.</summary>
    public int[] ColumnStart { get; }

    /// <summary>By row, as the program lists them.</summary>
    public int[] PlaceOfRow { get; }

    /// <summary>For each place, the row's number within its block, or <see cref="Padding"/>.</summary>
    public int[] RowAt { get; }

    public int Rows => RowStart[^1];

    public int Columns => ColumnStart[^1];

    /// <summary>Where each row of a block lies within it, or null if they keep their order.</summary>
    public int[]? Places(int block) => places[block];
}
