using System.Text.RegularExpressions;

namespace ClusterOpt.Formats.Text;

internal sealed record TextRow(int Line, string[] Cells)
{
    public int Numbers { get; } = Cells.Count(NumberText.LooksNumeric);
}

/// <summary>What a reader, or its user, knows of a table.</summary>
/// <param name="Limit">Its largest size.</param>
/// <param name="Columns">The number of its columns.</param>
/// <param name="Name">Its sheet in a workbook, or its list in a JSON file.</param>
/// <param name="Cure">How to choose among several.</param>
internal sealed record TableRequest(TableLimit Limit, int? Columns = null, string? Name = null, string Cure = "keep one alone")
{
    public static readonly TableRequest Any = new(TableLimit.General);
}

/// <summary>
/// A table of numbers as people save it. Comments, settings and titles above it are set aside. Any other line that holds numbers
/// is a row, and a row that does not fit is an error.
/// </summary>
internal sealed partial class TextTable
{
    private readonly UserFile _file;
    private readonly NumberText _numbers;
    private readonly string _format;

    public TextTable(UserFile file, List<TextRow> rows, string format, char separator = '\t')
    {
        (_file, _format, Separator) = (file, format, separator);
        var usual = rows.Where(row => row.Numbers > 0 && !IsSetting(row))
            .CountBy(row => (Width: row.Cells.Length, row.Numbers))
            .OrderByDescending(shape => (shape.Value * shape.Key.Numbers, -shape.Key.Width))
            .FirstOrDefault()
            .Key;
        if (usual.Numbers == 0)
            throw file.Error("there are no rows of numbers in this file");
        Width = usual.Width;
        var first = Enumerable.Range(0, rows.Count).First(i => IsData(rows, i, usual.Numbers));
        var last = rows.FindLastIndex(row => row.Numbers > 0 || (row.Cells.Length == Width && row.Cells.Any(IsMissing)));
        (Above, LinesBelow) = (rows[..first], rows.Count - last - 1);
        var headings = Above.FindAll(row => row.Numbers == 0);
        Rows = rows[first..(last + 1)]
            .FindAll(row => row.Numbers > 0 || !headings.Exists(heading => heading.Cells.SequenceEqual(row.Cells)));
        _numbers = new NumberText(Rows.SelectMany(row => row.Cells), expectComma: Separator == ';');
        RefuseDoubts();
    }

    public char Separator { get; }
    public int Width { get; }
    public List<TextRow> Rows { get; }

    /// <summary>Titles, settings and headings.</summary>
    public List<TextRow> Above { get; }

    /// <summary>Whether a line above the table gives the number of its rows.</summary>
    public bool IsCounted => Above.Exists(IsCount);

    public int LinesBelow { get; }

    /// <summary>Each comment line's number and text, without its marker.</summary>
    public List<(int Number, string Text)> Comments { get; private init; } = [];

    public string Dialect => _format + (_numbers.HasDecimalComma ? ", with decimal commas" : "");

    /// <summary>Delimited text, or a sheet of a workbook.</summary>
    public static TextTable Read(UserFile file, TableRequest? request = null)
    {
        request ??= TableRequest.Any;
        if (Workbook.Is(file) && Workbook.Read(file, request) is var (sheet, cells))
            return new TextTable(file, cells, $"the sheet {Quantities.Quote(sheet)} of a workbook");
        var lines = new TextLines(file, request.Limit);
        var separator = lines.Declared ?? Separators.Find([.. lines.Content.Select(line => line.Text)]);
        var rows = Split(separator);
        if (separator == ',' && lines.Declared is null && IsOneColumnWithDecimalCommas(rows, request.Columns))
            rows = Split(separator = ';');
        return new TextTable(file, rows, $"text separated by {Separators.Name(separator)}", separator) { Comments = lines.Comments };

        List<TextRow> Split(char by) =>
            [.. lines.Content.Select(line => new TextRow(line.Number, Separators.Split(line.Text, by))).Where(row => row.Cells.Length > 0)];
    }

    /// <summary>The nearest line above the rows, comment or not, that has a cell for each column and is of the wanted sort.</summary>
    public string[]? Headings(Func<string[], bool> fits)
    {
        var comments = Comments.Where(comment => comment.Number < Rows[0].Line).TakeLast(3);
        return Above
            .TakeLast(4)
            .Reverse()
            .Select(row => row.Cells)
            .Concat(comments.SelectMany(comment => ((char[])[Separator, ' ', ',']).Select(by => Separators.Split(comment.Text, by))))
            .FirstOrDefault(cells => cells.Length == Width && fits(cells));
    }

    public static string Cell(TextRow row, int column) => column < row.Cells.Length ? row.Cells[column] : "";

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

    /// <summary>A value, and the unit that its cell names, if any.</summary>
    public (Complex Value, string Unit) Quantity(TextRow row, int column, bool mayBeComplex = false) =>
        NumberText.WithoutUnit(Cell(row, column)) is var (number, unit)
        && (mayBeComplex ? _numbers.Complex(number) : _numbers.Real(number)) is { } value
            ? (value, unit)
            : throw NotANumber(row, column);

    private static bool IsCount(TextRow row) => row.Cells is [var only] && only.All(char.IsAsciiDigit);

    private static bool IsMissing(string cell) => cell is "?" or "-" or "n/a" or "N/A" or "NA" or "null" or ['#', .., '!' or '?' or 'A'];

    /// <summary>Such as "latitude = -26.7" or "frequency: 28". "A1: 0 0" is a row with a name.</summary>
    private static bool IsSetting(TextRow row) =>
        row.Cells.Contains("=")
        || (row.Numbers < 2 && row.Cells.Any(cell => cell is [not '=', ..] && (cell.Contains('=') || cell.EndsWith(':'))));

    /// <summary>A damaged first row counts as data too, so that it is reported and not skipped as a title.</summary>
    private bool IsData(List<TextRow> rows, int index, int usualNumbers)
    {
        var row = rows[index];
        bool IsHeading(TextRow other) => other.Numbers == 0 && other.Cells.Length == Width && Width > 1;
        if (row.Numbers == 0 || IsSetting(row) || (IsCount(row) && Width > 1))
            return false;
        if (row.Numbers == row.Cells.Length || (row.Cells.Length == Width && row.Numbers >= usualNumbers))
            return true;
        var hasPair = row
            .Cells.Zip(row.Cells.Skip(1))
            .Any(pair => NumberText.LooksNumeric(pair.First) && NumberText.LooksNumeric(pair.Second));
        // What stands above the heading is a preamble. Between spaces, a title with one number may have the table's width by chance.
        return !rows.Skip(index + 1).TakeWhile(next => next.Numbers < usualNumbers || next.Cells.Length < Width).Any(IsHeading)
            && (hasPair || (index > 0 && IsHeading(rows[index - 1])) || (row.Cells.Length == Width && !IsTitle(row)));
    }

    private bool IsTitle(TextRow row) => Separator == ' ' && row.Cells[0].Length > 3 && row.Cells[0].All(char.IsLetter);

    private void RefuseDoubts()
    {
        if (Rows.Find(row => row.Numbers > 0 && Summary().IsMatch(row.Cells[0])) is { } total)
        {
            throw _file.Error(
                total.Line,
                $"the row {Quantities.Quote(total.Cells[0])} looks like a spreadsheet's summary, not data; remove it, "
                    + "or rename it if it is data"
            );
        }
        if (Above.Find(row => IsCount(row) && row.Cells[0].TrimStart('0') != $"{Rows.Count}") is { } count)
        {
            throw _file.Error(
                count.Line,
                $"{Quantities.Quote(count.Cells[0])} is neither a whole row nor the count of the {Rows.Count} rows below; "
                    + "if the file is not cut short, complete the line or put # before it"
            );
        }
        if (_numbers.Ambiguous is { } cell)
        {
            throw _file.Error(
                Rows.First(row => row.Cells.Any(other => NumberText.WithoutUnit(other).Number == cell)).Line,
                $"the comma in {cell} could be a decimal mark or a thousands separator; save the file with decimal points, "
                    + "or with semicolons between the columns"
            );
        }
    }

    private BadInputException NotANumber(TextRow row, int column) =>
        _file.Error(
            row.Line,
            Cell(row, column) is { Length: > 0 } cell
                ? $"column {column + 1} has {Quantities.Quote(cell)}, which is not a finite number; correct it, or put # before the line"
                : $"column {column + 1} has no value; fill it in, or put # before the line"
        );

    [GeneratedRegex(@"^((grand |sub)?totals?|sum|summe|mean|average):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();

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
