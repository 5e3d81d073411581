using Retrocost.Common;

namespace Retrocost.Formats.Imports;

/// <summary>An array of numbers. A number's offset counts through them all with the last axis fastest.</summary>
/// <param name="name">What messages call it.</param>
internal abstract class NumberArray(string name)
{
    public string Name => name;

    public abstract int[] Shape { get; }

    /// <summary>Whether it holds True and False.</summary>
    public abstract bool IsBoolean { get; }

    /// <summary>Such as "2 × 3 × 3".</summary>
    public string Sizes => Shape.Length == 0 ? "a single number" : string.Join(" × ", Shape);

    /// <summary>How many numbers it has, those that a sparse array leaves out included.</summary>
    public long Length => Shape.Aggregate(1L, (product, size) => product * size);

    public abstract double this[long offset] { get; }

    /// <summary>The offsets of the numbers that are not 0, ascending.</summary>
    public abstract IEnumerable<long> NonZeros();

    /// <summary>One of its numbers, with no more digits than the array keeps.</summary>
    public abstract string Spell(double number);

    public InputException Error(string complaint) => new(Name, 0, complaint);

    public InputException Damaged(string how) => Error($"the array is damaged: {how}. Save it again.");
}

/// <summary>
/// An array that lists its entries, in the members that scipy.sparse.save_npz writes: data and shape, with coords, or
/// row and col, or indices and indptr. Entries in the same place add up.
/// </summary>
internal sealed class SparseArray : NumberArray
{
    private const double LargestLength = 1e18;

    private readonly NumberArray data;
    private readonly long[] offsets;
    private readonly double[] values;

    /// <param name="name">What messages call it.</param>
    /// <param name="member">The member of a name, or null if there is none.</param>
    /// <param name="format">SciPy's word for the layout, such as csr, or null if the file has none.</param>
    public SparseArray(string name, Func<string, NumberArray?> member, string? format)
        : base(name)
    {
        if (format is not (null or "coo" or "csr" or "csc"))
            throw Error($"the sparse format {Words.Quote(format)} is not read. Save the matrix after tocsr().");

        data = member("data")!;
        Shape = ShapeIn(member("shape")!);
        offsets = member("indptr") is { } starts
            ? Compressed(starts, Required("indices"), isByColumn: format == "csc")
            : Listed(member("coords") is { } all ? [all] : [Required("row"), Required("col")]);
        values = Algebra.Arrays.Of(offsets.Length, entry => data[entry]);
        Array.Sort(offsets, values);
        var count = AddUpRepeats();
        offsets = offsets[..count];

        NumberArray Required(string part) => member(part) ?? throw Damaged($"it has no {part}");
    }

    public override int[] Shape { get; }

    public override bool IsBoolean => data.IsBoolean;

    public override double this[long offset] => Array.BinarySearch(offsets, offset) is >= 0 and var at ? values[at] : 0;

    public override IEnumerable<long> NonZeros() => offsets.Where((_, entry) => values[entry] != 0);

    public override string Spell(double number) => data.Spell(number);

    private int[] ShapeIn(NumberArray sizes)
    {
        var shape = Algebra.Arrays.Of((int)sizes.Length, axis => Index(sizes[axis], SizeLimits.States * 1000.0));
        if (shape.Contains(0))
            throw Error("the array is empty.");
        if (shape.Aggregate(1.0, (product, size) => product * size) > LargestLength)
            throw Error($"an array of {string.Join(" × ", shape)} is past the limit on size.");
        return shape;
    }

    /// <summary>The arrays together hold each axis's indices in turn.</summary>
    private long[] Listed(NumberArray[] indices)
    {
        var count = data.Length;
        var axesInEach = Shape.Length / indices.Length;
        if (Shape.Length % indices.Length > 0 || Array.Exists(indices, own => own.Length != axesInEach * count))
            throw Damaged("it has not one index on each axis for each number");

        var found = new long[count];
        for (var axis = 0; axis < Shape.Length; axis++)
        {
            var own = indices[axis / axesInEach];
            var first = axis % axesInEach * count;
            for (var entry = 0; entry < count; entry++)
                found[entry] = (found[entry] * Shape[axis]) + Index(own[first + entry], Shape[axis]);
        }
        return found;
    }

    private long[] Compressed(NumberArray starts, NumberArray indices, bool isByColumn)
    {
        if (Shape is not [var rows, var columns])
            throw Damaged("it is compressed by rows, but is no matrix");
        var lines = isByColumn ? columns : rows;
        var isWhole = starts.Length == lines + 1L && starts[0] == 0 && starts[lines] == data.Length;
        if (!isWhole || indices.Length != data.Length)
            throw Damaged("its indices do not fit its shape");

        var found = new long[data.Length];
        var entry = 0;
        for (var line = 0; line < lines; line++)
        {
            for (var end = Index(starts[line + 1], found.Length + 1); entry < end; entry++)
            {
                long across = Index(indices[entry], isByColumn ? rows : columns);
                found[entry] = isByColumn ? (across * columns) + line : ((long)line * columns) + across;
            }
        }
        return found;
    }

    /// <summary>Returns how many entries are left.</summary>
    private int AddUpRepeats()
    {
        var count = 0;
        for (var entry = 0; entry < offsets.Length; entry++)
        {
            if (count > 0 && offsets[entry] == offsets[count - 1])
            {
                values[count - 1] += values[entry];
                continue;
            }
            offsets[count] = offsets[entry];
            values[count++] = values[entry];
        }
        return count;
    }

    private int Index(double number, double end) =>
        double.IsInteger(number) && number >= 0 && number < Math.Min(end, int.MaxValue)
            ? (int)number
            : throw Damaged($"{Words.Number(number)} is out of range for an index or a size");
}
