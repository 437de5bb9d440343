using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>Finds the columns of a geometry in a table or a matrix. Where two readings are plausible, it refuses.</summary>
internal sealed partial class GeometryTable(UserFile file, GeometryOptions options)
{
    private static readonly ColumnName[] Axes = Named("x,y,z");

    private readonly ColumnName[]? _given = options.Columns is { } given ? Named(given) : null;

    public static ColumnName[] Named(string names) => ColumnName.Together(names.Split(',').Select(name => ColumnName.Parse(name.Trim())));

    public GeometrySource Read(TextTable table)
    {
        var preamble = string.Join(
            '\n',
            table
                .Comments.Where(comment => comment.Number < table.Rows[0].Line)
                .Select(comment => comment.Text)
                .Concat(table.Above.Select(row => string.Join(' ', row.Cells)))
                .Take(200)
                .Select(line => line[..Math.Min(line.Length, 300)])
        );
        var headings = Columns.Headings(table, Role.X, Role.Y, Role.Z, Role.Longitude, Role.Latitude);
        var known = KnownLayout.Of(Path.GetFileName(file.Name), preamble, table, headings);
        var names = _given ?? known?.Columns ?? headings;
        if (_given is null && known is null && headings is not null && !options.Transpose)
            RefuseHiddenAxis(table, headings);
        var isWide = names is null && IsWide(table.Rows.Count, table.NumericColumns().Length);
        var source =
            options.Transpose || isWide
                ? Read(NumberMatrix.Of(table), table.Dialect, RowNames(table))
                : new GeometrySource(
                    known is null ? table.Dialect : $"{known.Name} ({table.Dialect})",
                    Columns.Of(file, table, Padded(names ?? ByPosition(table), table.Width))
                );
        return source with
        {
            Usual = known?.Columns is not null || _given is null ? known?.Unit : null,
            Mentioned = UnitMention().Matches(preamble).Select(match => LengthUnit.Parse(match.Groups[1].Value)).Distinct().ToArray()
                is [var only]
                ? only
                : null,
            Remark = PassedOver(table, hasHeading: headings is not null) ?? source.Remark,
        };
    }

    public GeometrySource Read(NumberMatrix matrix, string format, ColumnName[]? rowNames = null)
    {
        var turned = options.Transpose || (IsWide(matrix.Rows, matrix.Columns) && _given?.Length != matrix.Columns);
        var byRow = turned ? matrix.Transposed() : matrix;
        if (byRow.Rows > Evaluation.MostElements || byRow.Columns > Evaluation.MostElements)
            throw GeometryFile.TooMany(file, Math.Max(byRow.Rows, byRow.Columns));
        var named = _given ?? (turned ? rowNames : null);
        if (named is null)
        {
            double[] Column(int j) => [.. Enumerable.Range(0, byRow.Rows).Select(i => byRow.At(i, j).Real)];
            RefuseSerials([.. Enumerable.Range(0, Math.Min(byRow.Columns, 4)).Select(Column)], [.. Enumerable.Range(0, byRow.Columns)]);
        }
        var names = Padded(named ?? Axes, byRow.Columns)[..byRow.Columns];
        return new GeometrySource(
            turned ? $"{format}, with an element in each column" : format,
            new Columns(file, names, byRow.Rows, (row, column) =>
                byRow.At(row, column) is var value && (value.Imaginary == 0 || names[column].Role == Role.Amplitude)
                    ? value
                    : throw file.Error("positions must be real numbers, and these are complex; give x and y as columns of their own")
            )
        )
        {
            Remark =
                !turned && _given is null && byRow is { Rows: 2 or 3, Columns: 2 or 3 }
                    ? $"Each row was taken as an element; if each column is, use {options.Name("transpose")}."
                    : null,
        };
    }

    /// <summary>MATLAB keeps positions as 2×N or 3×N.</summary>
    private static bool IsWide(int rows, int columns) => rows <= 3 && columns > 3;

    private static ColumnName[] Padded(ColumnName[] names, int width) =>
        [.. names, .. Enumerable.Repeat(ColumnName.Unnamed, Math.Max(width - names.Length, 0))];

    /// <summary>For a table on its side, whose first column has the headings.</summary>
    private static ColumnName[]? RowNames(TextTable table) =>
        ColumnName.Together(table.Rows.Select(row => ColumnName.Parse(row.Cells[0]))) is var names && names.Any(name => name.IsAxis)
            ? names
            : null;

    private static string? PassedOver(TextTable table, bool hasHeading)
    {
        var text = Math.Max(table.Above.Count - (hasHeading ? 1 : 0) - (table.IsCounted ? 1 : 0), 0) + table.LinesBelow;
        var disabled = table.Comments.Count(comment => new TextRow(0, Separators.Split(comment.Text, table.Separator)).Numbers > 1);
        string?[] parts =
        [
            text > 0 ? $"{text} line{(text > 1 ? "s" : "")} of text above or below the table" : null,
            disabled > 0 ? $"{disabled} comment{(disabled > 1 ? "s" : "")} with numbers" : null,
        ];
        return text + disabled > 0 ? $"Passed over {string.Join(" and ", parts.OfType<string>())}." : null;
    }

    /// <summary>Without headings, the first columns of numbers are x, y and z. No further column is ever taken for a weight.</summary>
    private ColumnName[] ByPosition(TextTable table)
    {
        var numeric = table.NumericColumns();
        var line = table.Above.LastOrDefault(row => row.Numbers == 0);
        if (line?.Cells.Length == table.Width && table.Width > 1 && !(table.Separator == ' ' && line.Cells.Any(TitleWord().IsMatch)))
        {
            throw file.Error(
                line.Line,
                $"no heading in {Quantities.Quote(string.Join(',', line.Cells))} names an x column; rename them, or say what "
                    + $"they hold with {options.Name("columns")}, such as {Suggestion(table.Width, numeric)}"
            );
        }
        if (
            numeric is [var only]
            && Serials.Values(table, only) is { Length: > 2 } values
            && values[0] == values.Length - 1
            && values[0] != values[1..].Max()
        )
        {
            throw file.Error(
                table.Rows[0].Line,
                $"the first value could be an x or the count of the rest; give {options.Name("columns")} as x, or put # before it"
            );
        }
        RefuseSerials([.. numeric.Take(4).Select(column => Serials.Values(table, column))], numeric);
        return [.. Enumerable.Range(0, table.Width).Select(i => Axes.ElementAtOrDefault(Array.IndexOf(numeric, i)) ?? ColumnName.Unnamed)];
    }

    private void RefuseSerials(double[][] values, int[] columns)
    {
        var isSize = Serials.BeginsWithSize(values);
        if ((isSize ? 0 : Serials.Suspect(values)) is not { } suspect)
            return;
        var width = columns[^1] + 1;
        throw file.Error(
            $"column {columns[suspect] + 1} could be {(isSize ? "a diameter" : "element numbers")} or {Axes[suspect].Text}; "
                + $"say which with {options.Name("columns")}: "
                + $"{Suggestion(width, [.. columns.Where((_, i) => i != suspect)])} or {Suggestion(width, columns)}"
        );
    }

    /// <summary>While an axis is missing, a column of fractions beside the others, or with a length unit, could be that axis.</summary>
    private void RefuseHiddenAxis(TextTable table, ColumnName[] names)
    {
        bool Has(params Role[] roles) => names.Any(name => roles.Contains(name.Role));
        int[] axes = [.. Enumerable.Range(0, names.Length).Where(i => names[i].IsAxis)];
        var isWhole = axes.All(axis => Serials.Values(table, axis).All(double.IsInteger));
        var missing =
            !Has(Role.X, Role.Longitude) ? "x"
            : !Has(Role.Y, Role.Latitude) ? "y"
            : "z";
        foreach (var column in table.NumericColumns().Where(column => column < names.Length))
        {
            var (name, values) = (names[column], Serials.Values(table, column));
            var couldBeAxis = name.Role is Role.Other or Role.U or Role.V
                ? (missing != "z" || !Has(Role.Z))
                    && !name.IsAside
                    && (LengthUnit.Parse(name.Unit) is not null || axes.Any(axis => Math.Abs(axis - column) == 1))
                    && (!values.All(double.IsInteger) || (isWhole && column > axes[0] && !Serials.Counts(values)))
                : name.IsHeight && names.Count(other => other.Role == Role.Z) == 1 && names.Any(IsSizeOrAngle);
            if (!couldBeAxis || values.All(value => value == values[0]))
                continue;
            string With(string role) => string.Join(',', names.Select((other, i) => i == column ? role : other.Text.Replace(",", "")));
            throw file.Error(
                $"column {column + 1}, {Quantities.Quote(name.Text)}, could be the {missing} coordinate; say whether it is with "
                    + $"{options.Name("columns")}: \"{With(missing)}\" or \"{With("skip")}\""
            );
        }

        static bool IsSizeOrAngle(ColumnName name) => name.Words is ["width" or "azimuth" or "az"];
    }

    private static string Suggestion(int width, int[] coordinates) =>
        string.Join(
            ',',
            Enumerable.Range(0, Math.Min(width, 8)).Select(i => Axes.ElementAtOrDefault(Array.IndexOf(coordinates, i))?.Text ?? "skip")
        );

    [GeneratedRegex(
        "^(arrays?|positions|layout|coordinates|geometry|antennas|elements|microphones|exported|report|the|of|in)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TitleWord();

    /// <summary>"in metres", "units: mm" or "(m)".</summary>
    [GeneratedRegex(
        @"(?:\bin\s+|\bunits?\s*[:=]?\s*|[(\[])([mcuk]?m|(?:milli|centi)?met(?:re|er)s?|inch(?:es)?|feet|mils?|wavelengths?|lambda)"
            + @"(?![\w/])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UnitMention();
}
