using System.IO.Compression;

namespace ClusterOpt.Tests.Support;

/// <summary>The least of an .xlsx file that a reader needs.</summary>
internal static class Excel
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'",
        Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Workbook(params (string Name, object[][] Rows)[] sheets) => Workbook(isStrict: false, sheets);

    /// <summary>Strict Open XML has other namespaces.</summary>
    public static byte[] Workbook(bool isStrict, params (string Name, object[][] Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                var strict = xml.Replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")
                    .Replace("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument");
                writer.Write(isStrict ? strict : xml);
            }
            var listed = sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>");
            var linked = sheets.Select((_, i) => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/s{i}.xml'/>");
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{string.Concat(listed)}</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + $"{string.Concat(linked)}</Relationships>"
            );
            foreach (var (i, (_, rows)) in sheets.Index())
                Add($"xl/worksheets/s{i}.xml", $"<worksheet {Main}><sheetData>{string.Concat(rows.Select(Row))}</sheetData></worksheet>");
        }
        return bytes.ToArray();
    }

    /// <summary>The table begins at B2, as people often have it.</summary>
    private static string Row(object[] cells, int row) =>
        $"<row r='{row + 2}'>"
        + string.Concat(
            cells.Select(
                (cell, j) =>
                    $"<c r='{(char)('B' + j)}{row + 2}'"
                    + (cell is string ? $" t='inlineStr'><is><t>{cell}</t></is></c>" : $"><v>{cell}</v></c>")
            )
        )
        + "</row>";
}
