using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>A value with the unit of its cell, or else of its column's heading.</summary>
internal readonly record struct Cell(Complex Value, string Unit, bool HasOwnUnit = false);

/// <summary>A table's columns by what they mean.</summary>
/// <param name="file">For messages.</param>
/// <param name="names">A name for each column.</param>
/// <param name="rows">The number of rows.</param>
/// <param name="at">The value at a row and a column, and the unit that its cell names.</param>
internal sealed class Columns(UserFile file, ColumnName[] names, int rows, Func<int, int, (Complex Value, string Unit)> at)
{
    private readonly SortedSet<int> _used = [];

    public Columns(UserFile file, ColumnName[] names, int rows, Func<int, int, Complex> at)
        : this(file, names, rows, (row, column) => (at(row, column), "")) { }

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
                && row.Cells.Count(cell => ColumnName.Parse(cell) is { Role: not Role.Other, Qualifier.Length: < 6 })
                    >= Math.Min(2, table.Width)
            );
        var heading = table
            .Above.Where(row => row.Cells.Length >= table.NumericColumns().Length - 1 && row.Numbers == 0 && IsMostlyNames(row))
            .TakeLast(4)
            .Reverse()
            .Concat(comments.Reverse())
            .FirstOrDefault(row => ColumnName.Together(row.Cells.Select(ColumnName.Parse)).Any(name => wanted.Contains(name.Role)));
        if (heading is null)
            return null;
        var units = table.Above.Find(row => row.Line > heading.Line && row.Cells.Any(cell => ColumnName.IsUnit(Bare(cell))))?.Cells ?? [];
        // R writes no heading over its column of row names.
        var shift = table.Width == heading.Cells.Length + 1 && (!table.NumericColumns().Contains(0) || Serials.Counts(table, 0)) ? 1 : 0;
        return ColumnName.Together(
            Enumerable
                .Range(-shift, Math.Max(table.Width, heading.Cells.Length))
                .Select(i => ColumnName.Parse($"{heading.Cells.ElementAtOrDefault(i)} {units.ElementAtOrDefault(i)}".Trim()))
        );

        // A sentence such as "x and y of my array" is no row of headings.
        bool IsMostlyNames(TextRow row) =>
            table.Separator == ' ' ? Math.Abs(row.Cells.Length - table.Width) <= 1 : row.Cells.Length > 1 || table.Width == 1;

        static string Bare(string cell) => cell.Trim('(', ')', '[', ']').ToLowerInvariant();
    }

    public static Columns Of(UserFile file, TextTable table, ColumnName[] names)
    {
        table.RefuseLongRows(Math.Max(names.Length, table.Width));
        return new Columns(file, names, table.Rows.Count, (row, column) =>
            table.Quantity(table.Rows[row], column, mayBeComplex: names[column].Role == Role.Amplitude)
        );
    }

    public bool Has(Role role) => names.Any(name => name.Role == role);

    /// <summary>
    /// Of two columns for one role, the plainer is taken, then the one in the preferred unit. Then, if the wavelength is known, the
    /// one in a unit of length, since wavelengths hold for one frequency only; and otherwise the one without.
    /// </summary>
    public Cell[]? Read(Role role, LengthUnit? preferred = null, bool knowsWavelength = false)
    {
        var best = Enumerable
            .Range(0, names.Length)
            .Where(i => names[i].Role == role)
            .GroupBy(i =>
                (
                    names[i].IsHeight,
                    names[i].Qualifier.Length > 0,
                    preferred is null || LengthUnit.Parse(names[i].Unit) != preferred,
                    preferred is null && knowsWavelength && !names[i].IsMetric,
                    names[i].IsMetric,
                    names[i].Unit.Length > 0
                )
            )
            .MinBy(group => group.Key)
            ?.ToArray();
        if (best is not [var column, ..])
            return null;
        if (best.Skip(1).Any(other => names[other].Unit == names[column].Unit || names[other].Qualifier != names[column].Qualifier))
        {
            throw file.Error(
                $"both {Label(column)} and {Label(best[1])} look like the {role.ToString().ToLowerInvariant()} column; rename or remove one"
            );
        }
        _used.Add(column);
        return
        [
            .. Enumerable
                .Range(0, rows)
                .Select(row => at(row, column))
                .Select(cell => new Cell(cell.Value, cell.Unit.Length > 0 ? cell.Unit : names[column].Unit, cell.Unit.Length > 0)),
        ];
    }

    /// <summary>
    /// Which elements share a channel, if this is a table of ours and any do. Other programs' tables use the word for other things.
    /// </summary>
    public Channels? ReadChannels()
    {
        int Find(string heading) => Array.FindIndex(names, name => name.Text.Equals(heading, StringComparison.OrdinalIgnoreCase));
        if (Find("channel") is not (>= 0 and var column) || Find("label") < 0 || Find("w_re") < 0)
            return null;
        double[] numbers = [.. Enumerable.Range(0, rows).Select(row => at(row, column).Value.Real)];
        if (Array.FindIndex(numbers, number => !double.IsInteger(number) || Math.Abs(number) > int.MaxValue) is >= 0 and var odd)
            throw file.Error(
                $"the channel of element {odd} (counting from 0) is no whole number; number the channels, or remove the column"
            );
        _used.Add(column);
        return new Channels(numbers.Select(number => (int)number)) is var channels && channels.Count < rows ? channels : null;
    }

    /// <summary>Angles, in degrees unless they say radians.</summary>
    public double[]? ReadDegrees(Role role) =>
        Read(role)
            ?.Select(cell =>
                cell.Unit switch
                {
                    "" or "°" or ['d', 'e', 'g', ..] => cell.Value.Real,
                    ['r', 'a', 'd', ..] => double.RadiansToDegrees(cell.Value.Real),
                    _ => throw WrongUnit(role, cell, "deg or rad"),
                }
            )
            .ToArray();

    /// <summary>Unit vectors, or null if there are none or all face +z.</summary>
    public Direction[]? ReadNormals()
    {
        Role[] roles = [Role.NormalX, Role.NormalY, Role.NormalZ];
        if (!roles.Any(Has))
        {
            return ReadDegrees(Role.NormalTheta) is { } thetas && thetas.Any(theta => theta != 0)
                ? [.. thetas.Zip(ReadDegrees(Role.NormalPhi) ?? new double[rows], Direction.FromDegrees)]
                : null;
        }
        if (Array.ConvertAll(roles, role => Read(role)) is not [{ } x, { } y, { } z])
            throw file.Error("a normal needs the three columns nx, ny and nz; add the missing one, or rename the others");
        Direction[] normals =
        [
            .. Enumerable.Range(0, rows).Select(row => new Direction(x[row].Value.Real, y[row].Value.Real, z[row].Value.Real)),
        ];
        if (Array.FindIndex(normals, normal => normal.Length is not (> 1e-9 and < 1e100)) is >= 0 and var zero)
            throw file.Error(
                $"element {zero} (counting from 0) has a zero normal, so it faces nowhere; give nx, ny, nz as 0, 0, 1 to face +z"
            );
        normals = Array.ConvertAll(normals, normal => normal.Unit());
        return normals.All(normal => normal.AngleTo(Direction.Broadside) < 1e-6) ? null : normals;
    }

    /// <summary>From real and imaginary parts, or else from amplitude (linear, dB, volts or watts) and phase.</summary>
    public Complex[]? ReadWeights()
    {
        if (Read(Role.Re) is { } re)
            return Read(Role.Im) is { } im
                ? [.. re.Zip(im, (a, b) => Linear(a) + Complex.ImaginaryOne * Linear(b))]
                : [.. re.Select(Linear)];
        if (Has(Role.Im))
            throw file.Error("there is a column of imaginary parts but none of real parts; name it w_re");
        var (amplitudes, phases) = (Read(Role.Amplitude), ReadDegrees(Role.Phase));
        if (amplitudes?.Where(cell => cell.Value != 0).DistinctBy(cell => cell.Unit.LastOrDefault('v')).Skip(1).Any() == true)
            throw file.Error("the amplitudes mix units of different kinds; give all in one");
        return amplitudes is null && phases is null
            ? null
            :
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(row => (amplitudes is null ? 1 : Linear(amplitudes[row])) * Phasors.Of((phases?[row] ?? 0) / 360)),
            ];
    }

    private Complex Linear(Cell cell) =>
        cell.Unit switch
        {
            "" or "v" => cell.Value,
            "db" or "dbi" => Scalars.FromAmplitudeDb(cell.Value.Real),
            "mv" or "uv" => cell.Value * (cell.Unit == "mv" ? 1e-3 : 1e-6),
            "w" or "mw" or "uw" => Math.Sqrt(
                cell.Value.Real
                    * (
                        cell.Unit == "w" ? 1
                        : cell.Unit == "mw" ? 1e-3
                        : 1e-6
                    )
            ),
            _ when cell.HasOwnUnit => throw WrongUnit(Role.Amplitude, cell, "dB, V or W"),
            _ => cell.Value,
        };

    private BadInputException WrongUnit(Role role, Cell cell, string expected) =>
        file.Error($"the {role.ToString().ToLowerInvariant()} has the unit {Quantities.Quote(cell.Unit)}; give it in {expected}");

    private string Label(int column) => names[column].Text.Length > 0 ? Quantities.Quote(names[column].Text) : $"number {column + 1}";
}
