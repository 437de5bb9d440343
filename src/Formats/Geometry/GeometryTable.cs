using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>Finds the columns of a geometry in delimited text, CASA and OSKAR files, and .npy arrays.</summary>
internal static partial class GeometryTable
{
    private static readonly ColumnName[] Axes = [.. "xyz".Select(axis => ColumnName.Parse($"{axis}"))];
    private static readonly ColumnName Unnamed = new("", Role.Other, "");

    public static GeometrySource Read(UserFile file, GeometryOptions options)
    {
        var given = options.Columns?.Split(',').Select(name => ColumnName.Parse(name.Trim())).ToArray();
        if (NumberMatrix.IsNpy(file))
            return FromMatrix(file, NumberMatrix.Read(file), "a NumPy array", given, options);
        var table = new TextTable(file, options.Transpose ? null : given?.Length);
        var preamble = string.Join(
            '\n',
            table
                .Comments.Where(comment => comment.Number < table.Rows[0].Line)
                .Select(comment => comment.Text)
                .Concat(table.Above.Select(row => string.Join(' ', row.Cells)))
                .Take(200)
                .Select(line => line[..Math.Min(line.Length, 300)])
        );
        var name = Path.GetFileName(file.Name).ToLowerInvariant();
        var format =
            name.EndsWith(".cfg", StringComparison.Ordinal) || preamble.Contains("coordsys", StringComparison.OrdinalIgnoreCase)
                ? "a CASA configuration"
            : name == "layout.txt" || name.Contains("oskar", StringComparison.Ordinal) ? "an OSKAR layout"
            : name.EndsWith(".config", StringComparison.Ordinal) && preamble.Contains("diameter_m", StringComparison.Ordinal)
                ? "a friendlyVRI configuration"
            : null;
        var names = given ?? Columns.Headings(table, Role.X, Role.Y, Role.Z);
        var source =
            options.Transpose || (names is null && format is null && IsWide(table.Rows.Count, table.NumericColumns().Length))
                ? FromMatrix(file, NumberMatrix.Of(table), table.Dialect, given, options)
                : new GeometrySource(
                    format is null ? table.Dialect : $"{format} ({table.Dialect})",
                    Columns.Of(
                        file,
                        table,
                        names is null
                            ? ByPosition(file, table, options, format is null)
                            : [.. names, .. Enumerable.Repeat(Unnamed, Math.Max(table.Width - names.Length, 0))]
                    )
                );
        var skipped = table.Above.Count - (names is not null && given is null && table.Above.Count > 0 ? 1 : 0) + table.LinesBelow;
        return source with
        {
            Usual =
                format is not null ? LengthUnit.Metre
                : names?.Select(column => column.Text).Take(4).SequenceEqual(["x", "y", "w_re", "w_im"]) == true && given is null
                    ? LengthUnit.Wavelength
                : null,
            Mentioned = UnitMention().Matches(preamble).Select(match => LengthUnit.Parse(match.Groups[1].Value)).Distinct().ToArray()
                is [var only]
                ? only
                : null,
            Remark =
                skipped > 0 ? $"Passed over {skipped} line{(skipped > 1 ? "s" : "")} of text above or below the table." : source.Remark,
        };
    }

    /// <summary>MATLAB keeps positions as 2×N or 3×N.</summary>
    private static bool IsWide(int rows, int columns) => rows <= 3 && columns > 3;

    private static GeometrySource FromMatrix(
        UserFile file,
        NumberMatrix matrix,
        string format,
        ColumnName[]? given,
        GeometryOptions options
    )
    {
        var turned = options.Transpose || (IsWide(matrix.Rows, matrix.Columns) && given?.Length != matrix.Columns);
        var byRow = turned ? matrix.Transposed() : matrix;
        if (byRow.Rows > Evaluation.MostElements || byRow.Columns > Evaluation.MostElements)
            throw GeometryFile.TooMany(file, Math.Max(byRow.Rows, byRow.Columns));
        ColumnName[] names = [.. (given ?? Axes).Concat(Enumerable.Repeat(Unnamed, byRow.Columns)).Take(byRow.Columns)];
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
                !turned && given is null && byRow is { Rows: 2 or 3, Columns: 2 or 3 }
                    ? $"Each row was taken as an element; if each column is, use {options.Name("transpose")}."
                    : null,
        };
    }

    /// <summary>Without headings, the first columns of numbers are x, y and z. No further column is ever taken for a weight.</summary>
    private static ColumnName[] ByPosition(UserFile file, TextTable table, GeometryOptions options, bool mayBeNumbered)
    {
        var numeric = table.NumericColumns();
        if (table.Above is [.., var heading] && heading.Cells.Length == table.Width && table.Width > 1 && table.Separator != ' ')
        {
            throw file.Error(
                heading.Line,
                $"no heading in {Quantities.Quote(string.Join(',', heading.Cells))} names an x column; rename them, or say what "
                    + $"they hold with {options.Name("columns")}, such as name,x,y,z"
            );
        }
        bool Counts(int column) =>
            table.Real(table.Rows[0], column) is var first and (0 or 1)
            && table.Rows.Index().All(row => table.Real(row.Item, column) == first + row.Index);
        bool Varies(int column) => table.Rows.Exists(row => table.Real(row, column) != table.Real(table.Rows[0], column));
        if (mayBeNumbered && numeric.Length >= 3 && table.Rows.Count > 3 && Counts(numeric[0]) && numeric[1..3].Any(Varies))
        {
            throw file.Error(
                table.Rows[0].Line,
                $"the first column counts the rows, so it could be element numbers or x; "
                    + $"say which with {options.Name("columns")}, such as number,x,y or x,y,z"
            );
        }
        return [.. Enumerable.Range(0, table.Width).Select(column => Axes.ElementAtOrDefault(Array.IndexOf(numeric, column)) ?? Unnamed)];
    }

    /// <summary>"in metres", "units: mm" or "(m)".</summary>
    [GeneratedRegex(
        @"(?:\bin\s+|\bunits?\s*[:=]?\s*|[(\[])(mm|cm|m|(?:milli|centi)?met(?:re|er)s|wavelengths|lambda)(?![\w/])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UnitMention();
}
