using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>Patterns with a heading over each column: plain tables, HFSS reports and CST's text export.</summary>
internal static partial class PatternTable
{
    private const string CstComponents = "Abs(Theta)Phase(Theta)Abs(Phi)Phase(Phi)";

    /// <param name="file">The table.</param>
    /// <param name="columns">What the user says that its columns hold, in place of its headings.</param>
    public static FilePattern Read(UserFile file, string? columns)
    {
        var table = TextTable.Read(file);
        if (columns is null && PatternMatrix.Read(file, table) is { } matrix)
            return matrix;
        var names = columns?.Split(',', StringSplitOptions.TrimEntries)
            ?? Headings(table)
            ?? throw file.Error(
                "this is not a pattern from HFSS, CST, Feko, NEC, GRASP or Planet, and no heading names θ or an azimuth; "
                    + PatternColumns.Cure
            );
        if (columns is not null && names.Length != table.Width)
            throw file.Error($"the key 'columns' names {names.Length} columns, and the table has {table.Width}; write skip for the others");
        var headings = Array.ConvertAll(names, name => new PatternHeading(name));
        var blocks = Blocks(table, headings);
        if (table.Rows.Find(row => row.Numbers > 0 && row.Cells.Length > table.Width) is not null)
            table.RefuseLongRows(table.Width);
        if (table.Rows[^1] is var last && last.Cells.Length < table.Width)
            throw file.Error(
                last.Line,
                $"the file is cut short: this row has {last.Cells.Length} of {table.Width} values; export it again"
            );
        FilePattern ReadRows(List<TextRow> rows) =>
            new PatternColumns(file, headings, rows.Count, (row, column) => Value(rows[row], column))
            {
                MentionsDb = columns is null && table.Comments.Any(comment => new PatternHeading(comment.Text).IsDb),
                Polarisations = blocks is null ? null : PolarisationColumn(headings),
            }.Read(table.Dialect);
        return blocks is var (first, second) ? FilePattern.Sum(file, ReadRows(first), ReadRows(second)) : ReadRows(table.Rows);

        double Value(TextRow row, int column) =>
            TextTable.Cell(row, column).ToLowerInvariant() switch
            {
                "-inf" or "-infinity" when headings[column] is { IsLevel: true, IsLoss: false, IsUnsigned: true } or { IsDb: true } =>
                    double.NegativeInfinity,
                "inf" or "infinity" when headings[column].IsLoss => double.PositiveInfinity,
                _ => (table.Quantity(row, column), headings[column]) switch
                {
                    ((var value, "deg" or "°"), var heading) => value.Real / heading.Degrees,
                    ((var value, "db" or "dbi"), { IsDb: true }) => value.Real,
                    ((var value, "v"), { Exponent: 1, IsDb: false } heading) => value.Real / heading.Volts,
                    _ => table.Real(row, column),
                },
            };
    }

    /// <summary>Its headings hold spaces, and each ends with a unit in brackets.</summary>
    public static FilePattern CstText(UserFile file, PatternLines lines)
    {
        while (lines.Next() && lines.Text[0] is '#' or '%' or '!' or '/') { }
        PatternHeading[] headings = [.. CstHeading().Matches(lines.Text).Select(match => new PatternHeading(Tidy(match.Value)))];
        if (headings is not [{ Angle: PatternAngle.Theta }, { Angle: PatternAngle.Phi }, { IsLevel: true }, ..])
            throw lines.Error("the first columns must be Theta, Phi and the total; export the far field in spherical coordinates");
        lines.Next();
        var rows = new List<double[]>();
        var hasComponents = string.Concat(headings.Skip(3).Take(4).Select(heading => heading.Text.Split('[')[0])) == CstComponents;
        while (lines.Next())
            rows.Add(lines.Numbers(hasComponents ? 7 : 3, headings.Length));
        if (rows.Count == 0)
            throw lines.CutShort("it has no rows");
        var total = new PatternColumns(file, headings[..3], rows.Count, (row, column) => rows[row][column]).Read("a CST text export");
        Complex Component(double[] row, int column) =>
            (headings[column].IsDb ? PatternLines.FromDb(row[column]) : Math.Pow(row[column], headings[2].Exponent ?? 1))
            * Phasors.Of(row[column + 1] / 360);
        FileSample WithPhases(FileSample sample, double[] row) =>
            sample with
            {
                AlongTheta = Component(row, 3),
                AlongPhi = Component(row, 5),
            };
        return hasComponents ? total with { Samples = [.. total.Samples.Zip(rows, WithPhases)] } : total;

        static string Tidy(string heading) => string.Concat(heading.Where(letter => !char.IsWhiteSpace(letter)));
    }

    /// <summary>A label or the names of empty columns may follow the headings, as may a row of units.</summary>
    private static string[]? Headings(TextTable table)
    {
        static bool NamesAngle(string[] cells) => cells.Any(cell => new PatternHeading(cell).Angle is not null);
        var above = table.Above.TakeLast(4).LastOrDefault(row => row.Cells.Length >= table.Width && NamesAngle(row.Cells[..table.Width]));
        var longer =
            table.Separator != ' ' ? above?.Cells
            : IsLabelled(above) ? above?.Cells[..table.Width]
            : null;
        var names = table.Headings(NamesAngle) ?? longer;
        return
            names is not null
            && table.Above is [.., _, { Numbers: 0, Cells: var units }]
            && !NamesAngle(units)
            && units.Length == names.Length
            ? [.. names.Zip(units, (name, unit) => unit.Any(char.IsLetter) ? $"{name} ({unit.Trim('(', ')', '[', ']')})" : name)]
            : names;

        bool IsLabelled(TextRow? row) => row is not null && Label(row.Cells[table.Width..]) is not null;
    }

    private static int PolarisationColumn(PatternHeading[] headings) =>
        Array.FindIndex(headings, heading => heading.Text.StartsWith("pol", StringComparison.OrdinalIgnoreCase));

    private static FieldComponent? Label(string[] words) => new PatternHeading(string.Join(' ', words)).Component;

    /// <summary>The rows of two polarisations, which a line of text parts or a column of names tells apart. Null if there is one.</summary>
    private static (List<TextRow> First, List<TextRow> Second)? Blocks(TextTable table, PatternHeading[] headings)
    {
        static bool ArePair(FieldComponent? first, FieldComponent? second) => first != second && first?.Basis == (second?.Basis ?? -1);
        FieldComponent? LabelOf(TextRow row) => Label(row.Cells.Length > table.Width ? row.Cells[table.Width..] : row.Cells);
        if (table.Rows.FindIndex(row => row.Numbers == 0) is > 0 and var parting)
        {
            var between = table.Rows.Skip(parting).TakeWhile(row => row.Numbers == 0).ToArray();
            return table.Above.TakeLast(3).Any(above => between.Any(row => ArePair(LabelOf(above), LabelOf(row))))
                ? (table.Rows[..parting], table.Rows[(parting + between.Length)..])
                : null;
        }
        var column = PolarisationColumn(headings);
        FieldComponent? Named(string name) => Label([name.Length == 1 ? $"{name}-pol" : name]);
        return
            column >= 0
            && table.Rows.GroupBy(row => TextTable.Cell(row, column)).Take(3).ToArray() is [var one, var other]
            && ArePair(Named(one.Key), Named(other.Key))
            ? ([.. one], [.. other])
            : null;
    }

    [GeneratedRegex(@"[^\[\]]+\[[^\]]*\]")]
    private static partial Regex CstHeading();
}
