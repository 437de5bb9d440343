using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace ClusterOpt.Formats.Text;

/// <summary>One sheet of an Excel workbook, as rows of cells.</summary>
internal static class Workbook
{
    private const int LargestUnpacked = 64 * UserFile.Megabyte;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Is(UserFile file) => file.Bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The named sheet, or the only one that holds a table of numbers.</summary>
    public static (string Sheet, List<TextRow> Rows) Read(UserFile file, TableRequest request)
    {
        var sheets = new List<(string Sheet, List<TextRow> Rows)>();
        try
        {
            RefuseBomb(file);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(file.Bytes));
            do
            {
                var isWanted = request.Name is null || request.Name.Equals(reader.Name, StringComparison.OrdinalIgnoreCase);
                sheets.Add((reader.Name ?? "", isWanted && sheets.Count(HasNumbers) < 2 ? Rows(file, reader, request.Limit) : []));
            } while (reader.NextResult());
        }
        catch (Exception error) when (error is not (BadInputException or OutOfMemoryException))
        {
            throw file.Error("this is not a workbook that can be read: it is damaged, locked or of another kind; save it as CSV");
        }
        return sheets.FindAll(HasNumbers) is [var only]
            ? only
            : throw file.Error(
                $"{(sheets.Exists(HasNumbers) ? "several sheets hold numbers" : "no such sheet holds numbers")} among "
                    + $"{string.Join(", ", sheets.Take(8).Select(sheet => Quantities.Quote(sheet.Sheet)))}; {request.Cure}"
            );

        static bool HasNumbers((string Sheet, List<TextRow> Rows) sheet) =>
            sheet.Rows.Exists(row => row.Cells.Any(NumberText.LooksNumeric));
    }

    private static void RefuseBomb(UserFile file)
    {
        if (file.Bytes[0] != 'P')
            return;
        using var zip = new ZipArchive(new MemoryStream(file.Bytes));
        if (zip.Entries.Sum(entry => (double)entry.Length) > LargestUnpacked)
            throw file.Error(
                $"unpacked, the workbook is larger than the limit of {LargestUnpacked / UserFile.Megabyte} MB; save it as CSV"
            );
    }

    private static List<TextRow> Rows(UserFile file, IExcelDataReader reader, TableLimit limit)
    {
        var (rows, values) = (new List<TextRow>(), 0L);
        for (var line = 1; reader.Read(); line++)
        {
            var width = reader.FieldCount;
            while (width > 0 && Cell(reader, width - 1).Length == 0)
                width--;
            limit.Check(file, rows.Count, width, values += Math.Max(width, reader.FieldCount / 100));
            if (width > 0)
                rows.Add(new TextRow(line, [.. Enumerable.Range(0, width).Select(column => Cell(reader, column))]));
        }
        var margin = rows.Select(row => Array.FindIndex(row.Cells, cell => cell.Length > 0)).DefaultIfEmpty().Min();
        return rows.ConvertAll(row => row with { Cells = row.Cells[margin..] });
    }

    private static string Cell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) is double number
            ? NumberText.Of(number)
            : Convert.ToString(reader.GetValue(column), CultureInfo.InvariantCulture)?.Trim().Replace('\u2212', '-') ?? "";
}
