using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Imports;

/// <summary>
/// An array of plain numbers in NumPy's .npy format. Objects are refused, so nothing is ever unpickled.
/// </summary>
internal sealed partial class NumpyArray : NumberArray
{
    private const int LongestHeader = 1 << 16;
    private const int MostAxes = 8;

    private readonly byte[] data;
    private readonly bool isByColumn;
    private readonly char kind;
    private readonly int width;

    /// <param name="name">What messages call it.</param>
    /// <param name="stream">Its bytes.</param>
    /// <param name="length">How many there are.</param>
    public NumpyArray(string name, Stream stream, long length)
        : base(name)
    {
        var header = ReadHeader(stream);
        var type = NumberType().Match(header);
        if (!type.Success)
            throw NotNumbers(header);
        kind = type.Groups["type"].Value[0];
        width = type.Groups["type"].Value[1] - '0';
        Shape = ShapeIn(header);
        isByColumn = ColumnOrder().IsMatch(header);

        var bytes = Shape.Aggregate((double)width, (product, size) => product * size);
        if (bytes > FileLimits.Arrays)
            throw FileLimits.TooLarge(name, FileLimits.Arrays);
        if (bytes > length)
            throw Damaged("it ends before its last number");
        data = Read(stream, (int)bytes);
        if (type.Groups["order"].Value == ">")
            ReverseEachNumber();
    }

    public override int[] Shape { get; }

    public override bool IsBoolean => kind == 'b';

    public override double this[long offset] =>
        NumberAt(data.AsSpan((int)(isByColumn ? OffsetByColumn(offset) : offset) * width, width));

    public override IEnumerable<long> NonZeros()
    {
        for (long offset = 0, length = Length; offset < length; offset++)
        {
            if (this[offset] != 0)
                yield return offset;
        }
    }

    public override string Spell(double number)
    {
        if (double.IsNaN(number))
            return "NaN";
        var isSingle = kind == 'f' && width <= sizeof(float) && double.IsFinite(number);
        return isSingle ? ((float)number).ToString("R", CultureInfo.InvariantCulture) : Words.Exact(number);
    }

    [GeneratedRegex(@"'descr':\s*'(?<order>[<>|=])(?<type>f[248]|[iu][1248]|b1)'")]
    private static partial Regex NumberType();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex ColumnOrder();

    [GeneratedRegex(@"'shape':\s*\((?:\s*(?<size>[0-9]{1,9})L?\s*(?:,|(?=\))))*\s*\)")]
    private static partial Regex ShapeEntry();

    private string ReadHeader(Stream stream)
    {
        if (Read(stream, 8) is not [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', var version, _])
            throw Error("this is not a NumPy array. Write it with numpy.save, which needs no pickle for numbers.");
        long length =
            version == 1
                ? BinaryPrimitives.ReadUInt16LittleEndian(Read(stream, 2))
                : BinaryPrimitives.ReadUInt32LittleEndian(Read(stream, 4));
        return length <= LongestHeader
            ? Encoding.Latin1.GetString(Read(stream, (int)length))
            : throw Damaged("its header is too long");
    }

    private int[] ShapeIn(string header)
    {
        var entry = ShapeEntry().Match(header);
        var sizes = entry.Groups["size"].Captures;
        if (!entry.Success || sizes.Count > MostAxes)
            throw Damaged("its header gives no shape");
        return [.. sizes.Select(size => int.Parse(size.Value, CultureInfo.InvariantCulture))];
    }

    /// <summary>Where a number stands if the first axis is the fastest, as in Fortran.</summary>
    private long OffsetByColumn(long offset)
    {
        long stored = 0;
        for (var axis = Shape.Length - 1; axis >= 0; axis--)
        {
            offset = Math.DivRem(offset, Shape[axis], out var index);
            stored = (stored * Shape[axis]) + index;
        }
        return stored;
    }

    private void ReverseEachNumber()
    {
        for (var offset = 0; offset < data.Length; offset += width)
            data.AsSpan(offset, width).Reverse();
    }

    private double NumberAt(ReadOnlySpan<byte> bytes) =>
        (kind, width) switch
        {
            ('f', 8) => BinaryPrimitives.ReadDoubleLittleEndian(bytes),
            ('f', 4) => BinaryPrimitives.ReadSingleLittleEndian(bytes),
            ('f', _) => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes),
            ('i', 8) => BinaryPrimitives.ReadInt64LittleEndian(bytes),
            ('i', 4) => BinaryPrimitives.ReadInt32LittleEndian(bytes),
            _ => (double)new System.Numerics.BigInteger(bytes, isUnsigned: kind != 'i'),
        };

    private byte[] Read(Stream stream, int count)
    {
        var bytes = new byte[count];
        return stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count
            ? bytes
            : throw Damaged("it ends too soon");
    }

    private InputException NotNumbers(string header) =>
        header.Contains("'|O'", StringComparison.Ordinal)
            ? Error(
                "the array holds Python objects, such as sparse matrices, and a pickle is never opened because it "
                    + "can run code. Save a list P of them with scipy.sparse.save_npz(FILE, scipy.sparse.vstack(P)), "
                    + "and give --axes action,state,next_state."
            )
            : Error("the array does not hold plain real numbers. Convert it with astype(float).");
}
