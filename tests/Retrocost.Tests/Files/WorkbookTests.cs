using System.Text;
using SpreadCheetah;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Retrocost.Tests.Files;

/// <summary>The woodland of <see cref="Folder.Woodland"/>, with one of its tables in a workbook.</summary>
public sealed class WorkbookTests : IDisposable
{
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
        await WriteBook((wait, Wait), (cut, Cut), ("about", [["Made up in 2026"]]));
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
        const int Sector = 512;
        var book = File.ReadAllBytes(Folder.Reference("field/xls-error-cell/costs.xls"));
        var directory = ReadInt32LittleEndian(book.AsSpan(48));
        var links = (ReadInt32LittleEndian(book.AsSpan(76)) + 1) * Sector;
        WriteInt32LittleEndian(book.AsSpan(links + (sizeof(int) * directory)), directory);
        Refused(() => folder.With("costs.xls", book).Problem(("costs", folder["costs.xls"])), "circle");
    }

    [Fact]
    public void An_old_workbook_that_is_cut_short_is_refused()
    {
        var book = File.ReadAllBytes(Folder.Reference("field/xls-error-cell/costs.xls"));
        Refused(() => folder.With("costs.xls", book[..1024]).Problem(("costs", folder["costs.xls"])), "cut short");
    }

    public void Dispose() => folder.Dispose();

    /// <summary>The costs as the records of [MS-XLS], with no container. The last cell, C5, is given.</summary>
    private static byte[] OldWorkbook(byte[] lastCell)
    {
        var rows = Folder.Costs.TrimEnd().Split('\n').Select(line => line.Split(','));
        var cells = rows.SelectMany((row, r) => row.Select((text, c) => Label((byte)r, (byte)c, text))).SkipLast(1);
        var end = Record(0x000A, []);
        var sheetAt = Begin(5).Length + SheetEntry(0).Length + end.Length;
        return [.. Begin(5), .. SheetEntry(sheetAt), .. end, .. Begin(16), .. cells.SelectMany(cell => cell), .. lastCell, .. end];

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
