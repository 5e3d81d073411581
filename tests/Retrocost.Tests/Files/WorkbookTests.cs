using System.Runtime.InteropServices;
using System.Text;
using SpreadCheetah;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Retrocost.Tests.Files;

/// <summary>The woodland of <see cref="Folder.Woodland"/>, with one of its tables in a workbook.</summary>
public sealed class WorkbookTests : IDisposable
{
    private const int Sector = 512;

    private static readonly object[][] Wait =
    [
        ["", "young", "old"],
        ["young", 0.25, 0.75],
        ["old", 0.25, 0.75],
    ];

    private static readonly object[][] Cut =
    [
        ["What felling leads to"],
        ["from", "old", "young", "Total"],
        ["old", "", 1.0, 1.0],
        ["young", 0.0, 1.0, 1.0],
    ];

    private readonly Folder folder = Folder.Woodland();

    private double Distance => Proven(folder.Problem().NearestCosts());

    [Theory]
    [InlineData("wait", "cut")]
    [InlineData("P_wait", "P_cut")]
    public async Task A_sheet_for_each_action_is_the_transitions(string wait, string cut)
    {
        await WriteBook(
            (wait, Wait),
            (cut, Cut),
            (
                "about",
                [
                    ["Made up in 2026"],
                ]
            )
        );
        Near(Distance, Proven(folder.Problem(("transitions", folder["book.xlsx"])).NearestCosts()));
    }

    [Fact]
    public async Task A_sheet_whose_row_does_not_add_up_is_refused_with_its_action()
    {
        await WriteBook(("wait", [Wait[0], Wait[1], ["old", 0.25, 0.25]]), ("cut", Cut));
        Refused(() => folder.Problem(("transitions", folder["book.xlsx"])), "'wait' in 'old'", "0.5");
    }

    [Fact]
    public void An_old_workbook_gives_its_numbers_and_the_stored_results_of_its_formulas()
    {
        folder.With("costs.xls", OldWorkbook(Formula(BitConverter.GetBytes(-2.0))));
        Near(Distance, Proven(folder.Problem(("costs", folder["costs.xls"])).NearestCosts()));
    }

    [Theory]
    [InlineData(2, 0x07, "#DIV/0!")]
    [InlineData(2, 0x17, "#REF!")]
    [InlineData(3, 0, "no stored value")]
    public void A_formula_with_no_number_in_an_old_workbook_is_refused_by_its_address(byte kind, byte code, string said)
    {
        folder.With("costs.xls", OldWorkbook(Formula([kind, 0, code, 0, 0, 0, 0xFF, 0xFF])));
        Refused(() => folder.Problem(("costs", folder["costs.xls"])), "C5", said);
    }

    [Fact]
    public void An_old_workbook_whose_sectors_run_in_a_circle_is_refused()
    {
        var book = OldWorkbook(Formula(BitConverter.GetBytes(-2.0)));
        WriteInt32LittleEndian(book.AsSpan(Sector + (sizeof(int) * 5)), 3);
        Refused(() => folder.With("costs.xls", book).Problem(("costs", folder["costs.xls"])), "circle");
    }

    [Fact]
    public void An_old_workbook_that_is_cut_short_is_refused()
    {
        var book = OldWorkbook(Formula(BitConverter.GetBytes(-2.0)))[..(5 * Sector)];
        Refused(() => folder.With("costs.xls", book).Problem(("costs", folder["costs.xls"])), "cut short");
    }

    public void Dispose() => folder.Dispose();

    /// <summary>A container of [MS-CFB]: its header, a sector of links, one of entries, and eight of records.</summary>
    private static byte[] OldWorkbook(byte[] lastCell)
    {
        const int Last = -2;
        var file = new byte[11 * Sector];
        file.AsSpan(76..(2 * Sector)).Fill(0xFF);
        Convert.FromHexString("D0CF11E0A1B11AE1").CopyTo(file, 0);
        Convert.FromHexString("3E000300FEFF09000600").CopyTo(file, 24);
        Put(44, 1, 1, 0, 4096, Last, 0, Last, 0, 0);
        Put(Sector, -3, Last, 3, 4, 5, 6, 7, 8, 9, Last);
        PutEntry(2 * Sector, "Root Entry", kind: 5, child: 1, start: Last, size: 0);
        PutEntry((2 * Sector) + 128, "Workbook", kind: 2, child: -1, start: 2, size: 8 * Sector);
        Records(lastCell).CopyTo(file, 3 * Sector);
        return file;

        void Put(int at, params int[] numbers) => MemoryMarshal.AsBytes(numbers.AsSpan()).CopyTo(file.AsSpan(at));

        void PutEntry(int at, string name, byte kind, int child, int start, int size)
        {
            Encoding.Unicode.GetBytes(name).CopyTo(file, at);
            file[at + 64] = (byte)(2 * (name.Length + 1));
            file[at + 66] = kind;
            Put(at + 68, -1, -1, child);
            Put(at + 116, start, size);
        }
    }

    /// <summary>The costs as the records of [MS-XLS]. The last cell, C5, is given.</summary>
    private static byte[] Records(byte[] lastCell)
    {
        var rows = Folder.Costs.TrimEnd().Split('\n').Select(line => line.Split(','));
        var cells = rows.SelectMany((row, r) => row.Select((text, c) => Label((byte)r, (byte)c, text))).SkipLast(1);
        var end = Record(0x000A, []);
        var sheetAt = Begin(5).Length + SheetEntry(0).Length + end.Length;
        return
        [
            .. Begin(5),
            .. SheetEntry(sheetAt),
            .. end,
            .. Begin(16),
            .. cells.SelectMany(cell => cell),
            .. lastCell,
            .. end,
        ];

        static byte[] Begin(byte part) => Record(0x0809, [0, 6, part, 0, .. new byte[12]]);
        static byte[] SheetEntry(int at) => Record(0x0085, [.. BitConverter.GetBytes(at), 0, 0, 5, 0, .. "costs"u8]);
        static byte[] Label(byte row, byte column, string text) =>
            Record(0x0204, [row, 0, column, 0, 0, 0, (byte)text.Length, 0, 0, .. Encoding.ASCII.GetBytes(text)]);
    }

    private static byte[] Formula(byte[] result) => Record(0x0006, [4, 0, 2, 0, 0, 0, .. result, .. new byte[8]]);

    private static byte[] Record(ushort kind, byte[] data) =>
        [.. BitConverter.GetBytes(kind), .. BitConverter.GetBytes((ushort)data.Length), .. data];

    private static DataCell CellOf(object value) => value is double number ? new(number) : new((string)value);

    private async Task WriteBook(params (string Name, object[][] Rows)[] sheets)
    {
        await using var file = File.Create(folder["book.xlsx"]);
        await using var book = await Spreadsheet.CreateNewAsync(file);
        foreach (var (name, rows) in sheets)
        {
            await book.StartWorksheetAsync(name);
            foreach (var row in rows)
                await book.AddRowAsync(Array.ConvertAll(row, CellOf));
        }
        await book.FinishAsync();
    }
}
