using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>Patterns with a heading over each column: plain tables, HFSS reports and CST's text export.</summary>
internal static partial class PatternTable
{
    private const string CstComponents = "Abs(Theta)Phase(Theta)Abs(Phi)Phase(Phi)";

    public static FilePattern Read(UserFile file)
    {
        var table = TextTable.Read(file);
        table.RefuseLongRows(table.Width);
        var names = table.Headings(cells => cells.Any(cell => new PatternHeading(cell).IsTheta))
            ?? throw file.Error(
                "this is not a pattern from HFSS, CST, Feko or NEC, and no heading names θ; for a table, head it 'theta,phi,gain (dB)'"
            );
        var headings = Array.ConvertAll(names, name => new PatternHeading(name));
        if (table.Rows[^1] is var last && last.Cells.Length < table.Width)
            throw file.Error(
                last.Line,
                $"the file is cut short: this row has {last.Cells.Length} of {table.Width} values; export it again"
            );
        return Read(file, table.Dialect, headings, table.Rows.Count, Value);

        double Value(int row, int column) =>
            table.Quantity(table.Rows[row], column) is var (value, unit) && unit is "deg" or "°"
                ? value.Real / headings[column].Degrees
                : table.Real(table.Rows[row], column);
    }

    /// <summary>Its headings hold spaces, and each ends with a unit in brackets.</summary>
    public static FilePattern CstText(UserFile file, PatternLines lines)
    {
        lines.Next();
        PatternHeading[] headings = [.. CstHeading().Matches(lines.Text).Select(match => new PatternHeading(Tidy(match.Value)))];
        if (headings is not [{ IsTheta: true }, { IsPhi: true }, { IsLevel: true }, ..])
            throw lines.Error("the first columns must be Theta, Phi and the total; export the far field in spherical coordinates");
        lines.Next();
        var rows = new List<double[]>();
        var hasComponents = string.Concat(headings.Skip(3).Take(4).Select(heading => heading.Text.Split('[')[0])) == CstComponents;
        while (lines.Next())
            rows.Add(lines.Numbers(hasComponents ? 7 : 3, headings.Length));
        var total = Read(file, "a CST text export", headings[..3], rows.Count, (row, column) => rows[row][column]);
        Complex Component(double[] row, int column) =>
            (headings[column].IsDb ? PatternLines.FromDb(row[column]) : Math.Pow(row[column], headings[2].Exponent ?? 1))
            * Phasors.Of(row[column + 1] / 360);
        return hasComponents
            ? total with
            {
                Samples =
                [
                    .. total.Samples.Zip(rows, (sample, row) =>
                        sample with
                        {
                            AlongTheta = Component(row, 3),
                            AlongPhi = Component(row, 5),
                        }
                    ),
                ],
            }
            : total;

        static string Tidy(string heading) => string.Concat(heading.Where(letter => !char.IsWhiteSpace(letter)));
    }

    private static FilePattern Read(UserFile file, string format, PatternHeading[] headings, int rows, Func<int, int, double> at)
    {
        int[] Columns(Func<PatternHeading, bool> fits) => [.. Enumerable.Range(0, headings.Length).Where(i => fits(headings[i]))];
        string Names(IEnumerable<int> columns) => string.Join(", ", columns.Take(4).Select(i => Quantities.Quote(headings[i].Text)));
        int? Only(Func<PatternHeading, bool> fits) =>
            Columns(fits) switch
            {
                [] => null,
                [var only] => only,
                var several => throw file.Error($"the columns {Names(several)} look alike; rename or remove all but one"),
            };
        var (theta, phi, frequency) = (Only(name => name.IsTheta) ?? 0, Only(name => name.IsPhi), Only(name => name.IsFrequency));
        var levels = Columns(name => name is { IsLevel: true, IsPolarised: false }) is [_, ..] whole
            ? whole
            : Columns(name => name.IsLevel);
        if (levels.Length == 0 || levels.DistinctBy(i => (headings[i].Phi, headings[i].Hertz)).Count() < levels.Length)
        {
            throw file.Error(
                (levels.Length == 0 ? "no column holds a level" : $"any of the columns {Names(levels)} could be the level")
                    + "; keep one for the total field, headed 'gain (dB)', or for linear values 'gain' or 'field'"
            );
        }
        var unit = frequency is { } column
            ? headings[column].FrequencyUnit ?? throw file.Error($"{Names([column])} has no unit; head it as 'frequency (GHz)' is")
            : 0;
        var samples = new List<FileSample>();
        var scale = "dB";
        foreach (var level in levels)
        {
            var heading = headings[level];
            double[] values = [.. Enumerable.Range(0, rows).Select(row => at(row, level))];
            // No linear gain is negative.
            var isDb = heading.IsDb || (heading.Exponent != 1 && values.Any(value => value < 0));
            if (!isDb && heading.Exponent is null)
                throw file.Error($"{Names([level])} could be in dB, a power or a field; head it 'gain (dB)', 'gain' or 'field'");
            var exponent = heading.Exponent ?? 0;
            scale =
                isDb ? "dB"
                : exponent == 1 ? "a linear field"
                : "a linear power";
            samples.AddRange(
                values.Select(
                    (value, row) =>
                        new FileSample(
                            at(row, theta) * headings[theta].Degrees,
                            phi is { } around ? at(row, around) * headings[around].Degrees : heading.Phi,
                            isDb ? PatternLines.FromDb(value) : Math.Pow(value, exponent),
                            frequency is { } given ? at(row, given) * unit : heading.Hertz ?? 0
                        )
                )
            );
        }
        return new FilePattern($"{format}, with {Names(levels[..1])} as {scale}", samples);
    }

    [GeneratedRegex(@"[^\[\]]+\[[^\]]*\]")]
    private static partial Regex CstHeading();
}
