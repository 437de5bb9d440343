using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>A table's columns by what they mean.</summary>
/// <param name="file">For messages.</param>
/// <param name="names">A name for each column.</param>
/// <param name="rows">The number of rows.</param>
/// <param name="at">The value at a row and a column.</param>
internal sealed class Columns(UserFile file, ColumnName[] names, int rows, Func<int, int, Complex> at)
{
    private readonly SortedSet<int> _used = [];

    public int Rows => rows;

    /// <summary>The columns that were read and those that were not, in words.</summary>
    public string Account =>
        $"columns {string.Join(", ", _used.Select(Label))}"
        + (
            _used.Count < names.Length
                ? $" (not used: {string.Join(", ", Enumerable.Range(0, names.Length).Except(_used).Take(12).Select(Label))})"
                : ""
        );

    /// <summary>The table's headings: the nearest line above it, comment or not, that names one of the wanted columns.</summary>
    public static ColumnName[]? Headings(TextTable table, params Role[] wanted)
    {
        var comments = table
            .Comments.Where(comment => comment.Number < table.Rows[0].Line)
            .TakeLast(3)
            .SelectMany(comment =>
                ((char[])[table.Separator, ' ', ',']).Select(separator => new TextRow(
                    comment.Number,
                    Separators.Split(comment.Text, separator)
                ))
            )
            .Where(row =>
                row.Cells.Length == table.Width
                && row.Cells.Count(cell => ColumnName.Parse(cell).Role != Role.Other) >= Math.Min(2, table.Width)
            );
        var heading = table
            .Above.Where(row => row.Cells.Length >= table.NumericColumns().Length)
            .TakeLast(4)
            .Reverse()
            .Concat(comments.Reverse())
            .FirstOrDefault(row => row.Cells.Any(cell => wanted.Contains(ColumnName.Parse(cell).Role)));
        if (heading is null)
            return null;
        var units = table.Above.Find(row => row.Line > heading.Line && row.Cells.Any(cell => ColumnName.IsUnit(Bare(cell))))?.Cells ?? [];
        // R writes no heading over its column of row names.
        var shift = table.Width == heading.Cells.Length + 1 && !table.NumericColumns().Contains(0) ? 1 : 0;
        return
        [
            .. Enumerable
                .Range(-shift, Math.Max(table.Width, heading.Cells.Length))
                .Select(i => ColumnName.Parse($"{heading.Cells.ElementAtOrDefault(i)} {units.ElementAtOrDefault(i)}".Trim())),
        ];

        static string Bare(string cell) => cell.Trim('(', ')', '[', ']').ToLowerInvariant();
    }

    public static Columns Of(UserFile file, TextTable table, ColumnName[] names)
    {
        table.RefuseLongRows(Math.Max(names.Length, table.Width));
        return new Columns(file, names, table.Rows.Count, (row, column) =>
            names[column].Role == Role.Amplitude ? table.Complex(table.Rows[row], column) : table.Real(table.Rows[row], column)
        );
    }

    public bool Has(Role role) => names.Any(name => name.Role == role);

    /// <summary>Of two columns for one role, the one in the preferred unit is taken, or else the one without a unit.</summary>
    public (Complex[] Values, string Unit)? Read(Role role, LengthUnit? preferred = null)
    {
        var best = Enumerable
            .Range(0, names.Length)
            .Where(i => names[i].Role == role)
            .GroupBy(i =>
                preferred is not null && LengthUnit.Parse(names[i].Unit) == preferred ? 0
                : names[i].Unit.Length == 0 ? 1
                : 2
            )
            .MinBy(group => group.Key)
            ?.ToArray();
        if (best is not [var column, ..])
            return null;
        if (best.Skip(1).Any(other => names[other].Unit == names[column].Unit))
            throw file.Error(
                $"both {Label(column)} and {Label(best[1])} look like the {role.ToString().ToLowerInvariant()} column; rename or remove one"
            );
        _used.Add(column);
        return ([.. Enumerable.Range(0, rows).Select(row => at(row, column))], names[column].Unit);
    }

    /// <summary>From real and imaginary parts, or else from amplitude (linear or dB) and phase (degrees unless it says radians).</summary>
    public Complex[]? ReadWeights()
    {
        if (Read(Role.Re) is var (re, _))
            return Read(Role.Im) is var (im, _) ? [.. re.Zip(im, (a, b) => new Complex(a.Real, b.Real))] : re;
        if (Has(Role.Im))
            throw file.Error("there is a column of imaginary parts but none of real parts; name it w_re");
        var (amplitudes, phases) = (Read(Role.Amplitude), Read(Role.Phase));
        var turn = phases?.Unit.StartsWith("rad", StringComparison.Ordinal) == true ? Math.Tau : 360;
        return amplitudes is null && phases is null
            ? null
            :
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(row =>
                        (
                            amplitudes is not var (values, unit) ? 1
                            : unit == "db" ? Scalars.FromAmplitudeDb(values[row].Real)
                            : values[row]
                        ) * Phasors.Of((phases?.Values[row].Real ?? 0) / turn)
                    ),
            ];
    }

    private string Label(int column) => names[column].Text.Length > 0 ? Quantities.Quote(names[column].Text) : $"number {column + 1}";
}
