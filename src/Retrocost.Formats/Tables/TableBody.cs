using System.Globalization;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>What lies below a table's header. It can be read any number of times.</summary>
internal sealed class TableBody
{
    private const int SampleRows = 20;

    private readonly bool hasRowNames;

    public TableBody(TableSource source, Header header, TableShape shape, ReadContext context)
    {
        Source = source;
        Header = header;
        Shape = shape;
        Context = context;
        NameColumns = [.. ColumnsOf(shape.All.Where(role => !role.IsNumber))];
        NumberColumns = [.. ColumnsOf(shape.All.Where(role => role.IsNumber)), .. header.Keys ?? []];
        Sample = ReadSample();
        hasRowNames = Sample.Count > 1 && Sample.Index().All(row => IsNumbered(row.Item, row.Index + 1));
        if (hasRowNames)
        {
            Sample = ReadSample();
        }
    }

    public TableSource Source { get; }

    public Header Header { get; }

    public TableShape Shape { get; }

    public ReadContext Context { get; }

    public int[] NameColumns { get; }

    public int[] NumberColumns { get; }

    /// <summary>The first few rows.</summary>
    public List<string[]> Sample { get; }

    public IEnumerable<int> ColumnsOf(IEnumerable<Role> roles) => roles.Where(Header.Has).Select(role => Header[role]);

    /// <summary>All rows, in line with the header.</summary>
    public Rows Open() => Header.Joined.Aggregate(OpenUnjoined(), (rows, parts) => Join(rows, parts));

    /// <summary>The text of every number, but for those that a sheet stores as numbers.</summary>
    public IEnumerable<string> NumberCells()
    {
        using var rows = Open();
        while (rows.Next())
        {
            foreach (var column in NumberColumns.Where(column => !rows.IsStoredNumber(column)))
            {
                yield return rows[column].ToString();
            }
        }
    }

    private JoinedRows Join(Rows rows, int[] parts) =>
        new(rows, parts, whole: parts.Contains(Header[Role.State]) && Header.Has(Role.State) ? Header.WholeState : -1);

    private Rows OpenUnjoined()
    {
        var rows = Source.Open(Header.Separator);
        rows.SkipTo(Header.Line);
        return hasRowNames ? new WithoutRowNames(rows) : rows;
    }

    private List<string[]> ReadSample()
    {
        List<string[]> sample = [];
        using var rows = OpenUnjoined();
        while (sample.Count < SampleRows && rows.Next())
        {
            sample.Add(rows.ToArray());
        }

        return sample;
    }

    /// <summary>R's write.table numbers the rows in a column that has no header.</summary>
    private bool IsNumbered(string[] row, int number) =>
        row.Length == Header.Cells.Length + 1
        && row[^1].Length > 0
        && row[0] == number.ToString(CultureInfo.InvariantCulture);

    private sealed class WithoutRowNames(Rows rows) : Rows
    {
        public override ReadOnlySpan<char> this[int column] => column < 0 ? default : rows[column + 1];

        public override bool Next()
        {
            var any = rows.Next();
            Line = rows.Line;
            Count = Math.Max(0, rows.Count - 1);
            return any;
        }

        public override void Dispose()
        {
            rows.Dispose();
            base.Dispose();
        }
    }
}
