using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Form;
using Lanes = System.Numerics.Vector<double>;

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

/// <summary>An array of whole vectors in a <see cref="Workspace"/>, which can be read by number or by vector.</summary>
internal readonly unsafe struct NativeVector(Workspace memory, int count)
{
    public int Length { get; } = count;

    public double* Data { get; } = memory.Doubles(count);

    public Span<double> Span => new(Data, Length);

    public Vector<double>* Vectors => (Vector<double>*)Data;

    public ref double this[int index]
    {
        [MethodImpl(Hot.Inline)]
        get => ref Data[index];
    }
}

/// <summary>A stretch of one group's columns, or of one block's rows.</summary>
/// <param name="Owner">The group or the block.</param>
/// <param name="First">The number, within its owner, of the first column or row.</param>
/// <param name="Start">Where that lies in the layout.</param>
/// <param name="End">Where the stretch ends, with its padding.</param>
internal sealed record Segment(int Owner, int First, int Start, int End)
{
    /// <summary>Owners are cut at multiples of this, so that a segment's numbers stay in the cache.</summary>
    public const int Longest = 512;
}

/// <summary>Neighbouring segments that are worked on together.</summary>
internal sealed class Batch(Segment[] segments)
{
    private const int Shortest = 256;

    public Segment[] Segments { get; } = segments;

    public int Start { get; } = segments[0].Start;

    public int End { get; } = segments[^1].End;

    /// <summary>Its first vector.</summary>
    public nint From { get; } = segments[0].Start / Lanes.Count;

    /// <summary>The vector after its last.</summary>
    public nint To { get; } = segments[^1].End / Lanes.Count;

    /// <summary>The batches of some groups or blocks, given where each of those starts in the layout.</summary>
    public static Batch[] Covering(int[] owners, int[] starts)
    {
        List<Batch> batches = [];
        List<Segment> open = [];
        foreach (var owner in owners)
        {
            for (var start = starts[owner]; start < starts[owner + 1]; start += Segment.Longest)
            {
                if (open.Count > 0 && (open[^1].End != start || start - open[0].Start >= Shortest))
                {
                    batches.Add(new(open.ToArray()));
                    open.Clear();
                }

                var end = Math.Min(start + Segment.Longest, starts[owner + 1]);
                open.Add(new(owner, start - starts[owner], start, end));
            }
        }

        if (open.Count > 0)
        {
            batches.Add(new(open.ToArray()));
        }

        return batches.ToArray();
    }
}
