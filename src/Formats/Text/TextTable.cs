using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Text;

internal sealed record TextRow(int Line, string[] Cells);

/// <summary>
/// A table of numbers as people save it. Comments and the lines above the table are set aside and counted; once the table
/// has begun, a line that does not fit is an error.
/// </summary>
internal sealed partial class TextTable
{
    private const int MostLines = 1_100_000;

    private readonly UserFile _file;
    private readonly NumberText _numbers;

    /// <param name="file">The file.</param>
    /// <param name="columns">The number of columns, if the user has said.</param>
    public TextTable(UserFile file, int? columns = null)
    {
        _file = file;
        var (lines, declared) = ReadLines();
        Separator = declared ?? Separators.Find([.. lines.Select(line => line.Text)]);
        var rows = Split(lines);
        if (Separator == ',' && declared is null && IsOneColumnWithDecimalCommas(rows, columns))
            (Separator, rows) = (';', [.. lines.Select(line => new TextRow(line.Number, Separators.Split(line.Text, ';')))]);
        var usual = rows.Select(row => (Width: row.Cells.Length, Numbers: row.Cells.Count(NumberText.LooksNumeric)))
            .Where(shape => shape.Numbers > 0)
            .CountBy(shape => shape)
            .OrderByDescending(shape => (shape.Value * shape.Key.Numbers, -shape.Key.Width))
            .FirstOrDefault()
            .Key;
        if (usual.Numbers == 0)
            throw file.Error("there are no rows of numbers in this file");
        var first = rows.FindIndex(row => IsData(row, usual.Width, usual.Numbers));
        var last = rows.FindLastIndex(row => row.Cells.Any(NumberText.LooksNumeric));
        Above = rows[..first];
        Rows = [.. rows[first..(last + 1)].Where(row => !Above.Exists(heading => heading.Cells.SequenceEqual(row.Cells)))];
        if (Rows.Find(row => Summary().IsMatch(row.Cells[0])) is { } total)
            throw file.Error(
                total.Line,
                $"the row {Quantities.Quote(total.Cells[0])} looks like a spreadsheet's summary, not data; remove it, "
                    + "or rename it if it is data"
            );
        LinesBelow = rows.Count - last - 1;
        Width = usual.Width;
        _numbers = new NumberText(Rows.SelectMany(row => row.Cells), expectComma: Separator == ';');
        if (_numbers.Ambiguous is { } cell)
        {
            throw file.Error(
                Rows.First(row => row.Cells.Contains(cell)).Line,
                $"the comma in {cell} could be a decimal mark or a thousands separator; save the file with decimal points, "
                    + "or with semicolons between the columns"
            );
        }
    }

    public char Separator { get; }
    public int Width { get; }
    public List<TextRow> Rows { get; }

    /// <summary>Titles, settings and headings.</summary>
    public List<TextRow> Above { get; }

    public int LinesBelow { get; }

    /// <summary>Each comment line's number and text, without its marker.</summary>
    public List<(int Number, string Text)> Comments { get; } = [];

    public string Dialect => $"text separated by {Separators.Name(Separator)}{(_numbers.HasDecimalComma ? ", with decimal commas" : "")}";

    /// <summary>The columns that mostly hold numbers. The others hold names.</summary>
    public int[] NumericColumns() =>
        [.. Enumerable.Range(0, Width).Where(column => 2 * Rows.Count(row => NumberText.LooksNumeric(Cell(row, column))) >= Rows.Count)];

    /// <summary>A row with more cells than the table has columns cannot be lined up with the rest.</summary>
    public void RefuseLongRows(int columns)
    {
        if (Rows.Find(row => row.Cells.Length > columns) is { } row)
            throw _file.Error(
                row.Line,
                $"this row has {row.Cells.Length} values where the table has {columns}; look for a stray separator or a decimal comma"
            );
    }

    public double Real(TextRow row, int column) => _numbers.Real(Cell(row, column)) ?? throw NotANumber(row, column);

    public Complex Complex(TextRow row, int column) => _numbers.Complex(Cell(row, column)) ?? throw NotANumber(row, column);

    private static string Cell(TextRow row, int column) => column < row.Cells.Length ? row.Cells[column] : "";

    /// <summary>A damaged first row counts as data too, so that it is reported and not skipped as a title.</summary>
    private static bool IsData(TextRow row, int width, int numbers) =>
        row.Cells.Count(NumberText.LooksNumeric) is var found and > 0
        && !row.Cells.Any(cell => cell.Contains('=', StringComparison.Ordinal) || cell.EndsWith(':'))
        && (
            found == row.Cells.Length
            || (row.Cells.Length == width && (found >= numbers || found > 1 || IsDamagedNumber(row)))
            || (found > 1 && 2 * found > row.Cells.Length)
        )
        && (row.Cells.Length > 1 || width == 1 || !row.Cells[0].All(char.IsAsciiDigit));

    private static bool IsDamagedNumber(TextRow row) =>
        NumberText.LooksNumeric(row.Cells[0]) || row.Cells[0].Length < 4 || row.Cells[0].Any(char.IsAsciiDigit);

    private BadInputException NotANumber(TextRow row, int column) =>
        _file.Error(
            row.Line,
            Cell(row, column) is { Length: > 0 } cell
                ? $"column {column + 1} has {Quantities.Quote(cell)}, which is not a finite number; correct it, or put # before the line"
                : $"column {column + 1} has no value; fill it in, or put # before the line"
        );

    private List<TextRow> Split(List<(int Number, string Text)> lines) =>
        [.. lines.Select(line => new TextRow(line.Number, Separators.Split(line.Text, Separator))).Where(row => row.Cells.Length > 0)];

    private (List<(int Number, string Text)> Lines, char? Declared) ReadLines()
    {
        var text = _file.Text();
        if (text.AsSpan().Count('\n') > MostLines)
            throw _file.Error($"the file has more than the limit of {MostLines} lines");
        var (lines, declared) = (new List<(int, string)>(), (char?)null);
        foreach (var (index, raw) in text.Split('\n').Index())
        {
            var line = raw.Trim(' ', '\uFEFF');
            var bare = line.TrimStart('"', '\t');
            if (line.Trim('"') is ['s', 'e', 'p', '=', var separator])
                declared = separator;
            else if (bare is ['#' or '%' or '!', ..] or ['/', '/', ..] && !SpreadsheetError().IsMatch(bare) && !IsNumberSignHeading(bare))
                Comments.Add((index + 1, bare.TrimStart('#', '%', '!', '/').Trim()));
            else if (TrailingComment().Replace(line, "") is var content && !string.IsNullOrWhiteSpace(content))
                lines.Add((index + 1, content));
        }
        return (lines, declared);
    }

    /// <summary>In "#,x,y" the sign heads a column of element numbers.</summary>
    private static bool IsNumberSignHeading(string line) => line is ['#', ',' or ';', not (',' or ';'), ..];

    [GeneratedRegex(@"^((grand |sub)?totals?|sum|summe|mean|average):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();

    [GeneratedRegex(@"^#(N/A|DIV/0!|NAME\?|NV\b|[A-Z]{3,7}!)")]
    private static partial Regex SpreadsheetError();

    /// <summary>A marker and a space after a number begin a comment. "Antenna #3" and "#N/A" are cells.</summary>
    [GeneratedRegex(@"(?<=[0-9][,;]?[ \t]{0,40})(#|%|//|!)( |$|(?<=[0-9] +.)[a-z]).*")]
    private static partial Regex TrailingComment();

    /// <summary>"0,5" may be one number or two. A single heading, rows without a comma, or a "-0" or "05" give it away.</summary>
    private static bool IsOneColumnWithDecimalCommas(List<TextRow> rows, int? columns)
    {
        var data = rows.Where(row => row.Cells.Any(NumberText.LooksNumeric)).ToArray();
        if (
            data.Length == 0
            || !data.All(row =>
                row.Cells.Length <= 2
                && row.Cells[0].TrimStart('-').All(char.IsAsciiDigit)
                && row.Cells[1..].All(cell => cell.All(char.IsAsciiDigit))
            )
        )
            return false;
        var heading = rows.TakeWhile(row => row != data[0]).LastOrDefault()?.Cells;
        return (columns ?? (heading is [_, _] or [{ Length: <= 16 } and ['x' or 'X', ..]] ? heading.Length : null)) is { } count
            ? count == 1
            : data.Any(row => row.Cells is ["-0", _] or [_, ['0', _, ..]]) || data.Count(row => row.Cells.Length == 1) > 1;
    }
}
