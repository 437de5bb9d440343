using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>Turns a pattern's headed columns into samples of the total field. Where two readings are plausible, it refuses.</summary>
/// <param name="file">For messages.</param>
/// <param name="headings">One for each column.</param>
/// <param name="rows">The number of rows.</param>
/// <param name="at">The value at a row and a column.</param>
internal sealed class PatternColumns(UserFile file, PatternHeading[] headings, int rows, Func<int, int, double> at)
{
    public const string Cure =
        "say what the columns hold with the key 'columns', such as 'theta,phi,gain (dB)' or "
        + "'azimuth,elevation,skip,co (dB),cross (dB)'";

    private readonly SortedSet<int> _used = [];
    private string _scale = "dB";

    /// <summary>Whether a comment or a title speaks of decibels.</summary>
    public bool MentionsDb { get; init; }

    /// <summary>The column by which these rows were told from the other polarisation's, if there is one.</summary>
    public int? Polarisations { get; init; }

    public FilePattern Read(string format)
    {
        var (direction, faces) = Directions();
        var frequency = Only(name => name.IsFrequency);
        var unit = frequency is { } column
            ? headings[column].FrequencyUnit ?? throw file.Error($"{Names([column])} has no unit; head it as 'frequency (GHz)' is")
            : 0;

        // HFSS may give each cut and each frequency columns of their own.
        int[][] sets = [.. Levels().GroupBy(i => (headings[i].Phi, headings[i].Hertz)).Select(set => Total([.. set]))];
        var samples = new List<FileSample>();
        foreach (var set in sets)
        {
            var (first, fields) = (headings[set[0]], Components(set));
            var hasPhases = fields.Length == 2 && first is { Component.Basis: 0 } and ({ IsRealPart: true } or { IsImaginaryPart: true });
            for (var row = 0; row < rows; row++)
            {
                var (theta, phi) = direction(row);
                var hertz = frequency is { } given ? at(row, given) * unit : first.Hertz ?? 0;
                var total = double.Hypot(fields[0][row].Magnitude, fields.Length > 1 ? fields[1][row].Magnitude : 0);
                var sample = new FileSample(theta, phi ?? first.Phi, total, hertz);
                samples.Add(hasPhases && faces is null ? sample with { AlongTheta = fields[0][row], AlongPhi = fields[1][row] } : sample);
            }
        }
        var unused = Enumerable.Range(0, headings.Length).Except(_used).Where(column => column != Polarisations).ToArray();
        RefuseSweep(samples, unused, sets.Length);
        var isOnePolarisation = sets[0].Select(i => headings[i].Component).Distinct().ToArray() is [not null];
        return new($"{format}, with {Names(sets[0])} as {_scale}{(unused.Length > 0 ? $" (not used: {Names(unused)})" : "")}", samples)
        {
            Faces = faces,
            NamesGain = sets[0].All(i => headings[i].IsGain),
            Remark = isOnePolarisation ? "That is one polarisation, which stands for the total field." : null,
        };
    }

    private int[] Columns(Func<PatternHeading, bool> fits) => [.. Enumerable.Range(0, headings.Length).Where(i => fits(headings[i]))];

    private double[] Values(int column) => [.. Enumerable.Range(0, rows).Select(row => at(row, column))];

    private string Names(int[] columns) =>
        string.Join(", ", columns.Take(4).Select(i => Quantities.Quote(headings[i].Text))) + (columns.Length > 4 ? " and more" : "");

    private int? Only(Func<PatternHeading, bool> fits)
    {
        var columns = Columns(fits);
        if (columns.Length > 1)
            throw file.Error($"the columns {Names(columns)} look alike; rename all but one, or {Cure}");
        _used.UnionWith(columns);
        return columns is [var only] ? only : null;
    }

    /// <summary>Radians are rounded to a hundredth of a degree, since six digits of them miss the poles and the seam.</summary>
    private double[]? Degrees(PatternAngle angle)
    {
        if (Only(name => name.Angle == angle) is not { } column)
            return null;
        var (scale, sign) = (headings[column].Degrees, headings[column].IsReversed && angle != PatternAngle.Theta ? -1 : 1);
        return Array.ConvertAll(Values(column), value => sign * (scale == 1 ? value : Math.Round(value * scale, 2)));
    }

    /// <summary>Azimuth runs from +x towards +y and elevation towards +z, so such a table faces +x unless it has no lower half.</summary>
    private (Func<int, (double Theta, double? Phi)> At, Facing? Faces) Directions()
    {
        if (Degrees(PatternAngle.Theta) is { } thetas)
        {
            var phis = Degrees(PatternAngle.Phi) ?? Degrees(PatternAngle.Azimuth);
            return (row => (thetas[row], phis?[row]), null);
        }
        var (azimuths, elevations) = (Degrees(PatternAngle.Azimuth) ?? Degrees(PatternAngle.Phi), Degrees(PatternAngle.Elevation));
        if (elevations?.Any(elevation => Math.Abs(elevation) > 90.01) == true)
            throw file.Error($"its elevations pass ±90 degrees, so they could be θ; {Cure}");
        if (elevations is null || elevations.All(elevation => elevation == 0))
        {
            return azimuths is not null && headings.Any(name => name.Angle == PatternAngle.Azimuth)
                ? (row => (azimuths[row], 0), Facing.AzimuthCut)
                : throw file.Error($"no heading names θ, or azimuth and elevation; {Cure}");
        }
        if (azimuths is null)
            throw file.Error($"it has elevations but no azimuths; for a pattern that is the same all round, give θ from broadside");
        return (row => (90 - elevations[row], azimuths[row]), elevations.Min() < 0 ? Facing.AzimuthZero : Facing.Unknown);
    }

    /// <summary>A design variable may have a level's name, so letters and constant columns count only if there is nothing else.</summary>
    private int[] Levels()
    {
        static int[] Narrowed(int[] all, Predicate<int> fits) => Array.FindAll(all, fits) is [_, ..] some ? some : all;
        bool IsSure(int i) => headings[i].IsNamedLevel || headings[i].Component is not null;
        var levels = Narrowed(Columns(name => name.IsLevel), IsSure);
        return levels.Length > 0
            ? Narrowed(levels, i => IsSure(i) || Values(i).Distinct().Skip(1).Any())
            : throw file.Error($"no column holds a level; head it 'gain (dB)', or for linear values 'gain' or 'field', or {Cure}");
    }

    /// <summary>The columns that make the total field: its own, or else both polarisations of one basis, or else the only one.</summary>
    private int[] Total(int[] set)
    {
        bool IsPart(int i) => headings[i].IsRealPart || headings[i].IsImaginaryPart;
        int[] OneField(int[] columns) =>
            (Array.FindAll(columns, i => !IsPart(i)), Array.FindAll(columns, IsPart)) switch
            {
                (_, [var a, var b]) when headings[a].IsRealPart != headings[b].IsRealPart => [a, b],
                ([var only], []) => [only],
                _ => throw file.Error($"any of the columns {Names(columns)} could be the level; {Cure}"),
            };
        int[][] components = [.. set.GroupBy(i => headings[i].Component).Select(group => group.ToArray())];
        var total = Array.Find(components, columns => headings[columns[0]].Component is null);
        var pair = components.GroupBy(columns => headings[columns[0]].Component?.Basis).FirstOrDefault(basis => basis.Count() == 2);
        if (
            total is not null
            && components is [var one, var other]
            && (headings[one[0]].Component ?? headings[other[0]].Component) is (2, true)
        )
            throw file.Error($"beside a cross-polar column, {Names(total)} could be the total or the co-polar part; {Cure}");
        int[] chosen = total is null && pair is not null ? [.. pair.SelectMany(OneField)] : OneField(total ?? set);
        if (
            chosen.DistinctBy(i => headings[i].IsDb).Count() > 1
            || (pair is null && chosen.DistinctBy(i => headings[i].Component).Count() > 1)
        )
            throw file.Error($"the columns {Names(chosen)} do not make one field; {Cure}");
        _used.UnionWith(chosen);
        return chosen;
    }

    /// <summary>One field for each polarisation in the set.</summary>
    private Complex[][] Components(int[] set) =>
        [.. set.GroupBy(i => headings[i].Component).OrderBy(group => group.Key?.IsSecond).Select(group => Field([.. group]))];

    private Complex[] Field(int[] columns)
    {
        if (columns is [var only])
            return Array.ConvertAll(Magnitudes(only), magnitude => (Complex)magnitude);
        var (re, im) = headings[columns[0]].IsRealPart ? (columns[0], columns[1]) : (columns[1], columns[0]);
        _scale = "the parts of a linear field";
        return [.. Values(re).Zip(Values(im), (x, y) => new Complex(x * headings[re].Volts, y * headings[im].Volts))];
    }

    private double[] Magnitudes(int column)
    {
        var (heading, values) = (headings[column], Values(column));
        var hasNegatives = values.Any(value => value < 0);
        if (heading.IsLoss)
        {
            _scale = "a loss in dB";
            return values.Max() > -values.Min()
                ? Array.ConvertAll(values, loss => PatternLines.FromDb(-loss))
                : throw file.Error($"{Names([column])} names a loss, but its values are negative; if they are gains, head it 'gain (dB)'");
        }
        if (heading.IsDb || (hasNegatives && heading.IsUnsigned))
            return Array.ConvertAll(values, PatternLines.FromDb);
        if (heading.Exponent is not { } exponent || hasNegatives || (MentionsDb && exponent != 1))
            throw file.Error($"{Names([column])} could be in dB, a power or a field; head it 'gain (dB)', 'gain' or 'field', or {Cure}");
        _scale = exponent == 1 ? "a linear field" : "a linear power";
        return Array.ConvertAll(values, value => Math.Pow(value, exponent) * heading.Volts);
    }

    /// <summary>If every direction comes more than once, a column that was not read tells designs apart.</summary>
    private void RefuseSweep(List<FileSample> samples, int[] unused, int sets)
    {
        var directions = samples.DistinctBy(sample => (sample.Theta, sample.Phi, sample.Hertz)).Count();
        if (unused.Length > 0 && 2 * directions <= rows * sets && samples.Distinct().Count() > directions)
            throw file.Error($"each direction comes several times, perhaps for each value of {Names(unused)}; keep the rows of one design");
    }
}
