using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>
/// A data frame as the Python package hands it over, which is many times quicker than printing it as text. A line of
/// JSON gives the number of rows and describes the columns, whose values follow one column after the other: as numbers,
/// or as 32-bit places in a list of levels, with −1 for a missing value.
/// </summary>
internal static class FrameFile
{
    private const string Ending = ".frame";

    public static bool Is(string path) => path.EndsWith(Ending, StringComparison.Ordinal);

    /// <summary>The table, whose header counts as line 1.</summary>
    public static TableSource Open(string path)
    {
        try
        {
            using var file = new BufferedStream(TextLines.OpenFile(path));
            using var layout = JsonDocument.Parse(FirstLine(file));
            var count = layout.RootElement.GetProperty("rows").GetInt32();
            if (count < 0 || count > file.Length)
                throw new InvalidDataException();
            var described = layout.RootElement.GetProperty("columns").EnumerateArray();
            Column[] columns = [.. described.Select(column => ReadColumn(column, count, file))];
            return TableSource.OfCells(path, () => new FrameRows(columns, count));
        }
        catch (Exception exception) when (IsDamage(exception))
        {
            throw new InputException(path, 0, "this is no data frame from Retrocost's Python package. Save it as CSV.");
        }
    }

    private static bool IsDamage(Exception exception) =>
        exception
            is JsonException
                or KeyNotFoundException
                or InvalidOperationException
                or FormatException
                or InvalidDataException
                or EndOfStreamException;

    private static byte[] FirstLine(Stream file)
    {
        List<byte> line = [];
        while (file.ReadByte() is >= 0 and not '\n' and var next)
            line.Add((byte)next);
        return [.. line];
    }

    private static Column ReadColumn(JsonElement column, int count, Stream file)
    {
        var name = column.GetProperty("name").GetString() ?? "";
        return column.GetProperty("type").GetString() switch
        {
            "float64" => new Numbers<double>(name, ReadValues<double>(count, file)),
            "float32" => new Numbers<float>(name, ReadValues<float>(count, file)),
            "int32" => new Numbers<int>(name, ReadValues<int>(count, file)),
            "number" => ReadLevels(isNumber: true),
            "text" => ReadLevels(isNumber: false),
            _ => throw new InvalidDataException(),
        };

        Levels ReadLevels(bool isNumber)
        {
            string[] levels = [.. column.GetProperty("levels").EnumerateArray().Select(text => text.GetString() ?? "")];
            var places = ReadValues<int>(count, file);
            if (places.AsSpan().ContainsAnyExceptInRange(-1, levels.Length - 1))
                throw new InvalidDataException();
            return new(name, isNumber, levels, places);
        }
    }

    private static T[] ReadValues<T>(int count, Stream file)
        where T : struct
    {
        var values = GC.AllocateUninitializedArray<T>(count);
        file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private abstract record Column(string Name, bool IsNumber)
    {
        /// <summary>A cell's text, which may be written into the room that is given for it.</summary>
        public abstract ReadOnlyMemory<char> Text(int row, Memory<char> room);
    }

    private sealed record Levels(string Name, bool IsNumber, string[] Texts, int[] Places) : Column(Name, IsNumber)
    {
        public override ReadOnlyMemory<char> Text(int row, Memory<char> room) =>
            Places[row] < 0 ? default : Texts[Places[row]].AsMemory();
    }

    private sealed record Numbers<T>(string Name, T[] Values) : Column(Name, IsNumber: true)
        where T : INumber<T>
    {
        public override ReadOnlyMemory<char> Text(int row, Memory<char> room)
        {
            var value = Values[row];
            if (T.IsNaN(value))
                return default;
            if (T.IsInfinity(value))
                return (T.IsNegative(value) ? "-inf" : "inf").AsMemory();

            // Adding 0 turns −0 into 0.
            (value + T.Zero).TryFormat(room.Span, out var length, default, CultureInfo.InvariantCulture);
            return room[..length];
        }
    }

    private sealed class FrameRows(Column[] columns, int count) : Rows
    {
        private const int LongestNumber = 32;

        private readonly char[] room = new char[columns.Length * LongestNumber];
        private readonly ReadOnlyMemory<char>[] cells = new ReadOnlyMemory<char>[columns.Length];

        // Printing a number is the dearest step, so each is printed when it is first asked for.
        private readonly int[] lineOfCell = new int[columns.Length];

        private bool IsHeader => Line == 1;

        public override ReadOnlySpan<char> this[int column]
        {
            get
            {
                if ((uint)column >= (uint)Count)
                    return default;
                if (IsHeader)
                    return columns[column].Name;
                if (lineOfCell[column] != Line)
                {
                    var ownRoom = room.AsMemory(column * LongestNumber, LongestNumber);
                    cells[column] = columns[column].Text(Line - 2, ownRoom);
                    lineOfCell[column] = Line;
                }

                return cells[column].Span;
            }
        }

        public override bool IsStoredNumber(int column) =>
            (uint)column < (uint)Count && !IsHeader && columns[column].IsNumber;

        public override bool Next()
        {
            if (Line > count)
                return false;

            Line++;
            Count = columns.Length;
            return true;
        }
    }
}
